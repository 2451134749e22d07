"""Words how a wrong matching went against the rules for one order. It does for those that --write-wrong lists."""

from collections import Counter
from collections.abc import Callable
from decimal import Decimal

from cda_check.checking.ledger.codes import rule_of
from cda_check.explain.phrases import Other, Phrases
from cda_check.explain.witness import Witness
from cda_check.logs.context import Context
from cda_check.model import BOUND, NONE, State


class Breaches:
    """Reads the matching that the witness has in hand. `other` describes the order in a slot."""

    def __init__(self, witness: Witness, context: Context, phrases: Phrases, other: Callable[[int], Other]) -> None:
        self.witness = witness
        self.shares = witness.shares
        self.context = context
        self.phrases = phrases
        self.other = other

    def of(self, slot: int, finding: int) -> str | None:
        """Returns the words for the order in this slot, or None if it got what it was due."""
        rows = self.witness.wrong_rows
        rows.sum_cash()
        numbers = [each for side in range(2) if (each := self.shares.find(slot, side)) and rows.is_wronged(each)]
        numbers.sort(key=lambda each: not self.is_wrong_side(slot, self.shares.table.at(each).side))
        return "; ".join(self._of_share(each, finding) for each in numbers) or None

    def is_wrong_side(self, slot: int, side: int) -> bool:
        """Returns whether the order is known to be of the other side."""
        order = self.shares.orders.at(slot)
        return order.state != State.UNSEEN and order.side != side

    def _of_share(self, number: int, finding: int) -> str:
        share, phrases = self.shares.table.at(number), self.phrases
        if self.is_wrong_side(share.slot, share.side):
            return phrases.wrong_side(share.side)
        if share.due == share.got:
            return self._of_prices(share.slot, share.side) or phrases.broke(
                rule_of(self.witness.docket.filed.at(finding).breach)
            )
        due, got = self._quantity(share.due), self._quantity(share.got)
        rivals = [  # those on its side whose error is the opposite of its own
            self.other(each.slot)
            for each in map(self.shares.table.at, range(1, self.shares.count + 1))
            if each.side == share.side
            and (each.got - each.due) * (share.got - share.due) < 0
            and not self.is_wrong_side(each.slot, each.side)
        ]
        if not rivals:
            return phrases.misfilled(due, got)
        if got < due:
            return phrases.passed_over(rivals, due, got)
        return f"{phrases.out_of_turn(rivals)}: {phrases.misfilled(due, got)}"

    def _of_prices(self, slot: int, side: int) -> str | None:
        """Words the prices of an order that got the right quantity, unless they are right too."""
        witness, phrases = self.witness, self.phrases
        due: Counter[int] = Counter()
        got: Counter[int] = Counter()
        implied: Counter[int] = Counter()  # as `got`, but with the book's price where the log has none
        for *parties, quantity, price in witness.due.matching():
            if quantity and parties[side] == slot:
                due[witness.wrong_rows.due_price(price)] += quantity
        for number in witness.attribution.numbers():
            trade = witness.backlog.trades.at(number)
            if (trade.bid, trade.ask)[side] == slot:
                got[trade.price] += trade.quantity
                implied[self.shares.price_of(number) if trade.price == NONE else trade.price] += trade.quantity
        if not due or due == implied:
            return None
        if BOUND in got or -BOUND in got:
            return phrases.filled_otherwise(self._fills(due), "the log has an infinite price")
        if NONE in got:
            return phrases.filled_otherwise(self._fills(due), "traded with orders at other prices")
        if len(due) == len(got) == 1:
            return phrases.mispriced(self._fills(due)[0][1], self._fills(got)[0][1])
        return phrases.filled_otherwise(self._fills(due), f"got {phrases.fills(self._fills(got))}")

    def _fills(self, by_price: Counter[int]) -> list[tuple[Decimal, Decimal]]:
        symbol = self.witness.symbol
        return [(self._quantity(quantity), self.context.price(price, symbol)) for price, quantity in by_price.items()]

    def _quantity(self, quantity: int) -> Decimal:
        return self.context.quantity(quantity, self.witness.symbol)
