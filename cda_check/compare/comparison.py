"""The plain comparison: every matching must be the next run of its symbol's trades."""

from __future__ import annotations

from cda_check.compare.backlog import Backlog
from cda_check.compare.canonical import Canonical
from cda_check.model.codes import NONE
from cda_check.preprocess.auditor import Auditor
from cda_check.preprocess.market import Market


class Comparison(Auditor):
    """Halts the replay at the first difference."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool) -> None:
        super().__init__(market)
        self.backlog = backlog
        self.canonical = Canonical(market, backlog, by_line)
        self.shares_sequence = market.rules.shared_sequence

    def finish(self) -> bool:
        """Whether the logs match, once the order book has ended."""
        return not self.halted and self.backlog.is_spent()

    def instruction(self) -> None:
        if self.shares_sequence and self.market.rows.sequence[self.market.row] != NONE:
            symbol = self.market.symbol
            self.backlog.reserve(symbol)
            if self.backlog.queues[symbol].latest >= self.market.rows.sequence[self.market.row]:
                self.late()
            self.backlog.queues[symbol].turn = self.market.rows.sequence[self.market.row]
            self.backlog.queues[symbol].latest = NONE

    def duplicate(self, order: int) -> None:
        self.halted = True

    def matched(self, order: int) -> None:
        self.compare(order, NONE, NONE)

    def uncrossed(self, lowest: int, highest: int) -> None:
        self.compare(0, lowest, highest)

    def compare(self, order: int, lowest: int, highest: int) -> None:
        if self.market.fill_count and not self.halted:
            self.backlog.reserve(self.market.symbol)
            if not self.canonical.claim(order, lowest, highest):
                self.differs(order, lowest, highest)
            else:
                if self.canonical.price != NONE:
                    self.market.low = self.market.high = self.canonical.price
                if self.shares_sequence and NONE < self.canonical.earliest < self._turn():
                    self.early(order)

    def differs(self, order: int, lowest: int, highest: int) -> None:
        self.halted = True

    def early(self, order: int) -> None:
        """A trade of the matching in hand is numbered before its instruction."""
        self.halted = True

    def late(self) -> None:
        """A trade of the symbol's last instruction is numbered after the one in hand."""
        self.halted = True

    def _turn(self) -> int:
        return self.backlog.queues[self.market.symbol].turn
