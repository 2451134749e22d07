"""Exact harm: each order's totals on the correct day, against its totals in the log."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from tests.simulator.dress import Dress
from tests.simulator.exchange import played

NOTHING = (Fraction(0), Fraction(0))


@dataclass(frozen=True, order=True)
class Harm:
    """One order whose totals differ. The fields are the columns of --write-harm."""

    symbol: str
    order_id: str
    owner: str
    side: str
    due_quantity: Fraction
    got_quantity: Fraction
    due_cash: Fraction
    got_cash: Fraction
    loss: Fraction


class Damages:
    """A day against its logged trades, which are by default its own exchange's."""

    def __init__(self, day, trades=None):
        self.day, self.logged = day, day.exchange.trades() if trades is None else trades
        self.correct = played(day.rows, day.rules, self.logged)

    def last_prices(self):
        return {trade.symbol: trade.price for trade in self.logged}

    def unsettled_symbols(self):
        """Returns the symbols that have more than one correct day, since an auction could take several prices."""
        return {symbol for symbol, book in self.correct.books.items() if book.had_choice_of_price}

    def harms(self, marks=None, dress=None):
        """Returns each order's harm, sorted, as a dress would spell it. `marks` has the prices that are given."""
        marks, dress = self.last_prices() | (marks or {}), dress or Dress()
        ignored = {step for step, outcome in enumerate(self.correct.outcomes) if outcome.is_ignored}
        due, got = self._totals(self.correct.trades(), ignored, dress), self._totals(self.logged, (), dress)
        found = []
        for step in due.keys() | got.keys():
            (due_quantity, due_cash), (got_quantity, got_cash) = due.get(step, NOTHING), got.get(step, NOTHING)
            if (due_quantity, due_cash) != (got_quantity, got_cash):
                row = self.day.rows[step]
                mark = Fraction(dress.price(marks[row.symbol], row.symbol))
                loss = ((due_quantity - got_quantity) * mark - (due_cash - got_cash)) * (-1) ** (row.command == "sell")
                totals = due_quantity, got_quantity, due_cash, got_cash
                found.append(Harm(row.symbol, dress.id(row.id), row.owner, row.command, *totals, loss))
        return sorted(found)

    def _totals(self, trades, ignored, dress):
        """Each order's quantity and cash, by the step that entered it. An id means the latest order that took it."""
        by_step, entered, totals = defaultdict(list), {}, {}
        for trade in trades:
            by_step[trade.step].append(trade)
        for step, row in enumerate(self.day.rows):
            if row.command in ("buy", "sell") and step not in ignored:
                entered[row.symbol, row.id] = step
            for trade in by_step[step]:
                quantity = Fraction(dress.quantity(trade.quantity, trade.symbol))
                cash = quantity * Fraction(dress.price(trade.price, trade.symbol))
                for order in (entered[trade.symbol, trade.bid], entered[trade.symbol, trade.ask]):
                    before = totals.get(order, NOTHING)
                    totals[order] = before[0] + quantity, before[1] + cash
        return totals
