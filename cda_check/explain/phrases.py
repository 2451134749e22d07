"""The words for what happens to an order and its queue, the same for logs and for feeds.

Any order but the one that is asked about is an `Other`, and only `Phrases` puts one into words. So --anonymise holds
everywhere, as long as no finding's message is quoted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from cda_check.model import RULES, Side
from cda_check.model.story import QueuedOrder

Quantity = Decimal | int
_SIDES: dict[int | None, str] = {Side.BID: "buy", Side.ASK: "sell"}


class Other(NamedTuple):
    """Another order than the one that is asked about. What the log does not say of it is None."""

    id: str | None = None
    side: int | None = None
    owner: str | None = None


def amount(quantity: Quantity) -> str:
    """Returns a quantity with its thousands set apart, as in "1,200"."""
    return f"{Decimal(quantity):,f}"


def sized(quantity: Quantity, price: Decimal | None) -> str:
    """Returns a quantity at a price, as in "200 @ 50.00"."""
    return amount(quantity) + ("" if price is None else f" @ {price:f}")


@dataclass(frozen=True)
class Phrases:
    """The wording of a story's events and breaches. With `anonymise` it has no other order's id or owner."""

    anonymise: bool = False

    def other(self, order: Other) -> str:
        """Returns "sell 130" or "sell 130 of M07", or else "a sell" or "another order"."""
        side = _SIDES.get(order.side)
        if self.anonymise or not order.id:
            return f"a {side}" if side else "another order"
        return f"{side or 'order'} {order.id}" + (f" of {order.owner}" if order.owner else "")

    def others(self, orders: Sequence[Other]) -> str:
        """Returns the one order as `other` does, or the number of several."""
        return self.other(orders[0]) if len(orders) == 1 else f"{len(orders):,} orders"

    def queued(
        self, id: str, quantity: Decimal, price: Decimal | None, line: int | None, owner: str | None
    ) -> QueuedOrder:
        """Returns an order as the book at one time lists it."""
        return QueuedOrder(None if self.anonymise else id, quantity, price, line, None if self.anonymise else owner)

    # What happens to the order itself.

    def entered(
        self, side: int, quantity: Quantity | None, price: Decimal | None, terms: str = "", verb: str = "entered"
    ) -> str:
        """Words a new order. One with no price is a market order, and `terms` are such as "IOC"."""
        what = "at market" if quantity is None else sized(quantity, price) + " at market" * (price is None)
        return f"{verb}, {_SIDES[side]} {what}" + (f", {terms}" if terms else "")

    def rested(self, side: int, quantity: Quantity, price: Decimal) -> str:
        """Words what an incoming order leaves in the book, where a feed has not shown it enter."""
        return f"rested, {_SIDES[side]} {sized(quantity, price)}"

    def in_snapshot(self, side: int, quantity: Quantity, price: Decimal) -> str:
        return f"in a snapshot, {_SIDES[side]} {sized(quantity, price)}"

    def first_shown(self, side: int, quantity: Quantity, price: Decimal) -> str:
        return f"first shown by an update, {_SIDES[side]} {sized(quantity, price)}"

    def increased(self, quantity: Quantity) -> str:
        return f"increased to {amount(quantity)}"

    def reduced(self, quantity: Quantity) -> str:
        return f"reduced to {amount(quantity)}"

    def repriced(self, quantity: Quantity, price: Decimal | None) -> str:
        return f"repriced, {sized(quantity, price)}"

    def updated(self) -> str:
        return "updated, with the same quantity and price"

    def replaced(self, new_id: str, quantity: Quantity, price: Decimal | None) -> str:
        """Words a replacement under a new id, which is still the order's own and so is never hidden."""
        return f"replaced as {new_id}, {sized(quantity, price)}"

    def refreshed(self, quantity: Quantity) -> str:
        return f"showed its next {amount(quantity)}"

    def triggered(self) -> str:
        return "triggered"

    def filled(self, quantity: Quantity, price: Decimal | None, against: Sequence[Other] = ()) -> str:
        return f"filled {sized(quantity, price)}" + (f" against {self.others(against)}" if against else "")

    def logged_as(self, side: int, quantity: Quantity, price: Decimal | None, against: Sequence[Other]) -> str:
        """Words a trade that has the order on the other side than its own, and so does not fill it."""
        return f"logged as a {_SIDES[side]} of {sized(quantity, price)} against {self.others(against)}"

    def fills(self, fills: Sequence[tuple[Decimal, Decimal]]) -> str:
        """Returns quantities at their prices, as in "5 @ 10 and 5 @ 12"."""
        return " and ".join(sized(*each) for each in fills)

    def filled_on_arrival(self, quantity: Quantity, price: Decimal | None) -> str:
        return f"{self.filled(quantity, price)} as the incoming order"

    def cancelled(self, why: str = "") -> str:
        """Words the order's end. `why` is such as "by self-trade prevention"."""
        return f"cancelled {why}".rstrip()

    def expired(self) -> str:
        return "expired"

    def cleared(self) -> str:
        return "left when the feed cleared the book"

    def displaced(self) -> str:
        return "gave way to a new order with its id"

    # What happens to the queue ahead of it.

    def took(self, taker: Other, quantity: Quantity) -> str:
        """Words an incoming order's trades with the orders ahead."""
        return f"{self.other(taker)} took {amount(quantity)}"

    def uncross_took(self, quantity: Quantity) -> str:
        return f"the uncross took {amount(quantity)}"

    def cancelled_ahead(self, orders: Sequence[Other], quantity: Quantity) -> str:
        return f"{self.others(orders)} cancelled {amount(quantity)} ahead"

    def left_ahead(self, orders: Sequence[Other], quantity: Quantity) -> str:
        """Words orders ahead that expired, or that a cancel-all took."""
        return f"{self.others(orders)} left with {amount(quantity)} ahead"

    def reduced_ahead(self, order: Other, by: Quantity) -> str:
        return f"{self.other(order)} was reduced by {amount(by)} ahead"

    def increased_ahead(self, order: Other, by: Quantity) -> str:
        return f"{self.other(order)} was increased by {amount(by)} ahead"

    def moved_away(self, order: Other, quantity: Quantity) -> str:
        """Words an order ahead that was repriced, or went to the back of the queue."""
        return f"{self.other(order)} gave up its place, with {amount(quantity)}"

    def joined_ahead(self, order: Other, quantity: Quantity) -> str:
        return f"{self.other(order)} joined ahead, with {amount(quantity)}"

    # What happens elsewhere in the book, and is told only for a breach.

    def other_filled(self, order: Other, quantity: Quantity) -> str:
        return f"{self.other(order)} was filled for {amount(quantity)}"

    def met(self, order: Other) -> str:
        return f"{self.other(order)} came in"

    def crossed(self) -> str:
        return "the best bid and ask met"

    # How the exchange went against the rules.

    def passed_over(self, favoured: Sequence[Other], due: Quantity | None = None, got: Quantity = 0) -> str:
        """Words a fill that the order was due, and that went to the `favoured` orders, or to none."""
        what = f"passed over for {self.others(favoured)}" if favoured else "passed over"
        return what if due is None else f"{what}: {self.misfilled(due, got)}"

    def out_of_turn(self, skipped: Sequence[Other]) -> str:
        return "filled out of turn" + (f", before {self.others(skipped)}" if skipped else "")

    def misfilled(self, due: Quantity, got: Quantity) -> str:
        return f"it was due {amount(due)}, and got {amount(got)}"

    def mispriced(self, due: Decimal, got: Decimal) -> str:
        return f"it was due the price {due:f}, and got {got:f}"

    def filled_otherwise(self, due: Sequence[tuple[Decimal, Decimal]], instead: str) -> str:
        return f"it was due {self.fills(due)}, but {instead}"

    def wrong_side(self, side: int) -> str:
        return f"it is a {_SIDES[1 - side]}, and the log has it as a {_SIDES[side]}"

    def left_crossed(self, order: Other) -> str:
        return f"left without a trade, though it met the price of {self.other(order)}"

    def broke(self, rule: str) -> str:
        """Words a breach of which only the rule is known."""
        return f"{RULES[rule]} ({rule})"
