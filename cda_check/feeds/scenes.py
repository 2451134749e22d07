"""Puts a fault in a feed into words, with the book as it stood."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from cda_check.feeds.codes import FillFault
from cda_check.feeds.spelling import as_decimal, as_time
from cda_check.model import NONE, Finding, RestingOrder, Side, Trade

_SIDES: dict[int, str] = {Side.BID: "bid", Side.ASK: "ask"}
# Each fault of one fill has a rule and a message, in which `number` is what the judge has found.
FAULTS: dict[int, tuple[str, str]] = {
    FillFault.OVERFILL: ("conservation", "{order} was filled for {quantity}, which is more than it had open."),
    FillFault.GONE: ("conservation", "{order} was filled for {quantity}, but it had left the book at {unit} {number}."),
    FillFault.SIDE: ("conservation", "{order} or its fill is on the same side as the incoming order ({trade})."),
    FillFault.SUM: ("conservation", "This trade's fills add up to {number:,}, but it is for {traded:,} ({trade})."),
    FillFault.UNCROSS: (
        "conservation",
        "This uncross's fills add up to {number:,}, but it is for {traded:,} on each side ({trade}).",
    ),
    FillFault.LOPSIDED: (
        "conservation",
        "This uncross fills {number:,} on one side, but is for {traded:,} on each ({trade}).",
    ),
    FillFault.UPDATE: ("conservation", "{order} was filled for {number}, but the event left it in the book as it was."),
    FillFault.REMAINDER: ("conservation", "{order} was left with {number} open, which is not what its fills leave."),
    FillFault.PRICE: ("trade-price", "{order} was filled at {price}, which is not its price."),
    FillFault.TRADE_PRICE: (
        "trade-price",
        "{order} was filled at {price}, but the trade is at {trade_price} ({trade}).",
    ),
    FillFault.LIMIT: ("trade-price", "{order} was filled in an uncross at {trade_price} ({trade}), beyond its limit."),
}


class Shown(NamedTuple):
    """An order on display."""

    id: int
    side: int
    price: int
    open: int
    place: int


class FeedFill(NamedTuple):
    """A resting order's fill, or else the incoming order's whole trade."""

    place: int
    id: int  # NONE if the feed does not name the order
    side: int
    quantity: int
    price: int
    time: int = 0


class FeedFault(NamedTuple):
    """A finding, with what only its message says: its record's side and size, and the orders that were wronged."""

    finding: Finding
    time: int
    side: int
    quantity: int
    wronged: Sequence[Shown] = ()  # those that were skipped, or the one that was crossed


@dataclass(frozen=True)
class Scene:
    """The best orders of one book at a fault, from which its finding is made."""

    file: str
    unit: str
    has_dates: bool
    symbol: str | None
    bids: Sequence[Shown]
    asks: Sequence[Shown]

    def fault(self, kind: int, fill: FeedFill, order: Shown | None, trade: FeedFill | None, number: int) -> FeedFault:
        """Returns the finding for a `FillFault`."""
        rule, template = FAULTS[kind]
        message = template.format(
            order=self._described(order) if order else f"order {fill.id}",
            quantity=fill.quantity,
            price=_spelled(fill.price),
            unit=self.unit,
            number=number,
            trade=trade and f"{self.unit} {trade.place}",
            traded=trade and trade.quantity,
            trade_price=trade and _spelled(trade.price),
        )
        expected = []
        if order and kind in (FillFault.OVERFILL, FillFault.PRICE):
            expected = [fill._replace(quantity=min(fill.quantity, order.open), price=order.price)]
        return self._of_fill(rule, message, fill, trade, expected, has_diff=bool(expected) or kind == FillFault.GONE)

    def skip(
        self,
        fill: FeedFill,
        order: Shown | None,
        trade: FeedFill | None,
        ahead: Sequence[Shown],
        is_filled_late: bool = False,
    ) -> FeedFault:
        """Returns the finding for a fill that passed over the orders `ahead`. With no `order`, it was undisplayed.

        With `is_filled_late`, the first of them got a partial fill later in the instant.
        """
        first, left, expected = ahead[0], fill.quantity, []
        for each in [*ahead, order] if order else ahead:
            if quantity := min(left, each.open):
                expected.append(FeedFill(0, each.id, each.side, quantity, each.price))
                left -= quantity
        claim = "came first at this price" if first.price == fill.price else "had a better price"
        if order and order.open < fill.quantity and order.price == first.price:
            claim, deed = (
                "was on display",
                f"{self._described(order)} was filled for {fill.quantity}, beyond its display,",
            )
        elif order:
            deed = f"{self._described(order)} was filled for {fill.quantity}"
        else:
            claim, deed = "was on display", f"{fill.quantity} traded at {_spelled(fill.price)} with undisplayed orders"
        others = f", as were {len(ahead) - 1:,} more" if len(ahead) > 2 else ", as was one more" * (len(ahead) - 1)
        fate = "was passed over" if is_filled_late else "was left unfilled"
        message = f"{self._described(first)} {claim}. Yet {deed} while {first.id} {fate}{others}."
        message += f" Only then was {first.id} filled, in part." * is_filled_late
        return self._of_fill("price-time-priority", message, fill, trade, expected, has_diff=True)._replace(
            wronged=ahead
        )

    def crossing(self, time: int) -> FeedFault:
        """Returns the finding for a locked or crossed book, under the newer of its two best orders."""
        older, newer = sorted((self.bids[0], self.asks[0]), key=lambda order: order.place)
        verb = "locks" if older.price == newer.price else "crosses"
        message = f"{self._described(newer)} {verb} {self._described(older)}, and the two were left without trading."
        return self._of_order("positive-spread", message, newer, time)._replace(wronged=[older])

    def duplicate(self, order: Shown, live: Shown, time: int) -> FeedFault:
        """Returns the finding for an order that reuses a live order's id."""
        return self._of_order("duplicate-id", f"The id is still that of {self._described(live)}.", order, time)

    def _of_order(self, rule: str, message: str, order: Shown, time: int) -> FeedFault:
        instruction = f"{_SIDES[order.side].title()} {order.id}, {order.open} @ {_spelled(order.price)}"
        finding = self._finding(rule, message, order.place, time, order.id, instruction, (), (), ())
        return FeedFault(finding, time, order.side, order.open)

    def _of_fill(
        self,
        rule: str,
        message: str,
        fill: FeedFill,
        trade: FeedFill | None,
        expected: Sequence[FeedFill],
        has_diff: bool,
    ) -> FeedFault:
        what = f"Fill of {_SIDES.get(fill.side, 'order')} {fill.id}" if fill.id != NONE else "Trade"
        instruction = f"{what}, {fill.quantity}" + f" @ {_spelled(fill.price)}" * (fill.price != NONE)
        lines = tuple(sorted({fill.place, (trade or fill).place}))
        should, did = (tuple(_trade(each, trade) for each in fills) for fills in (expected, [fill] * has_diff))
        finding = self._finding(rule, message, fill.place, fill.time, fill.id, instruction, lines, should, did)
        return FeedFault(finding, fill.time, fill.side, fill.quantity)

    def _finding(
        self,
        rule: str,
        message: str,
        place: int,
        time: int,
        id: int,
        instruction: str,
        lines: tuple[int, ...],
        expected: tuple[Trade, ...],
        actual: tuple[Trade, ...],
    ) -> Finding:
        bids, asks = (
            tuple(RestingOrder(str(each.id), Decimal(each.open), as_decimal(each.price), each.place) for each in side)
            for side in (self.bids, self.asks)
        )
        message, name = message[0].upper() + message[1:], None if id == NONE else str(id)
        about = rule, self.symbol, place, name, instruction, lines, message
        return Finding(*about, expected, actual, bids, asks, self.file, self.file, time=as_time(time, self.has_dates))

    def _described(self, order: Shown) -> str:
        details = f"{order.open} open @ {_spelled(order.price)}, {self.unit} {order.place}"
        return f"{_SIDES[order.side]} {order.id} ({details})"


def _trade(fill: FeedFill, trade: FeedFill | None) -> Trade:
    """Returns a fill as a trade of the report. A party that the feed does not name has no id."""
    resting, incoming = (str(each.id) if each and each.id != NONE else "" for each in (fill, trade))
    bid, ask = (incoming, resting) if fill.side == Side.ASK else (resting, incoming)
    return Trade(
        bid, ask, Decimal(fill.quantity), None if fill.price == NONE else as_decimal(fill.price), fill.place or None
    )


def _spelled(price: int) -> str:
    return "no price" if price == NONE else f"{as_decimal(price):f}"
