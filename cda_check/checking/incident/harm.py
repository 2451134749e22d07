"""Values the harm: the correct day against the logged one, with the same instructions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import reduce

from cda_check.checking.incident import marks
from cda_check.checking.ledger.codes import DUE, GOT
from cda_check.checking.ledger.totals import Totals
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.logs.decode.cells.numbers import EXACT, plain
from cda_check.model import NONE, Side, Unit
from cda_check.model.report import HarmRow, MarkPrice, OwnerHarm


class Harm:
    """The losses of orders and owners, from their totals. All arithmetic is exact."""

    def __init__(self, totals: Totals, context: Context) -> None:
        self.totals = totals
        self.context = context
        self.given = marks.by_symbol(context)
        totals.sum_by_owner()
        self.owners = [totals.owners.at(number) for number in range(1, totals.owner_count + 1)]
        self.prices = {symbol: self._mark(symbol) for symbol in {each.symbol for each in self.owners}}

    def is_exact(self) -> bool:
        """Returns whether every sum has fitted."""
        return not (self.totals.cash.has_overflowed or self.totals.net.has_overflowed)

    def marks(self) -> tuple[MarkPrice, ...]:
        """Returns the mark of each symbol that has harm."""
        found = (
            MarkPrice(self.context.symbol_name(each), price, each in self.given) for each, price in self.prices.items()
        )
        return tuple(sorted(found, key=lambda mark: mark.symbol or ""))

    def by_owner(self) -> tuple[OwnerHarm, ...]:
        """Returns each owner's loss, the largest first."""
        losses: defaultdict[str | None, list[tuple[str | None, Decimal]]] = defaultdict(list)
        orders: defaultdict[str | None, int] = defaultdict(int)
        for number, total in enumerate(self.owners, 1):
            owner, net = self.context.owner_name(total.owner), self.totals.net
            loss = self._loss(total.symbol, net.value(2 * number), net.value(2 * number + 1))
            losses[owner].append((self.context.symbol_name(total.symbol), loss))
            orders[owner] += total.orders
        found = (
            OwnerHarm(
                owner, orders[owner], _sum(loss for _, loss in own), tuple(sorted(own, key=lambda each: each[0] or ""))
            )
            for owner, own in losses.items()
        )
        return tuple(sorted(found, key=lambda harm: (harm.loss.copy_negate(), harm.owner or "")))

    def by_order(self) -> Iterator[HarmRow]:
        """Yields a row for each order whose totals differ, in the order in which they first traded on either day."""
        totals, context = self.totals, self.context
        for number in totals.differing():
            total = totals.table.at(number)
            symbol, sign = total.symbol, 1 if total.side == Side.BID else -1
            due_cash, got_cash = totals.cash.value(2 * number + DUE), totals.cash.value(2 * number + GOT)
            yield HarmRow(
                context.symbol_name(symbol),
                context.label(totals.names.get(number) or str(total.key)).id,
                context.owner_name(total.owner),
                words.name("side", total.side),
                self._scaled(total.due, symbol, Unit.QUANTITY),
                self._scaled(total.got, symbol, Unit.QUANTITY),
                self._scaled(due_cash, symbol, Unit.QUANTITY, Unit.PRICE),
                self._scaled(got_cash, symbol, Unit.QUANTITY, Unit.PRICE),
                self._loss(symbol, sign * (total.due - total.got), sign * (due_cash - got_cash)),
            )

    def _mark(self, symbol: int) -> Decimal:
        last = self.totals.last_prices.at(symbol)
        return self.given.get(symbol, self.context.price(last.due if last.got == NONE else last.got, symbol))

    def _loss(self, symbol: int, quantity: int, cash: int) -> Decimal:
        """Returns the loss of a bid that got this much less quantity than was due, for this much less cash."""
        worth = EXACT.multiply(self._scaled(quantity, symbol, Unit.QUANTITY), self.prices[symbol])
        return plain(EXACT.subtract(worth, self._scaled(cash, symbol, Unit.QUANTITY, Unit.PRICE)))

    def _scaled(self, value: int, symbol: int, *units: Unit) -> Decimal:
        decimals = sum(self.context.plan.scales[unit].decimals(symbol) for unit in units)
        return plain(Decimal(value).scaleb(-decimals, EXACT))


def _sum(losses: Iterable[Decimal]) -> Decimal:
    return plain(reduce(EXACT.add, losses))
