"""The plain comparison: every matching must be the next run of its symbol's trades."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.canonical import Canonical
from cda_check.exchange.listener import Listener
from cda_check.exchange.market import Market
from cda_check.model import NONE


class Comparison(Listener):
    """A listener that claims each matching from the backlog, and halts the replay at the first difference."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool) -> None:
        super().__init__(market)
        self.backlog = backlog
        self.canonical = Canonical(market, backlog, by_line)
        self.shares_sequence = market.rules.shared_sequence

    def finish(self) -> bool:
        """Returns whether the logs match, once the order log has ended."""
        return not self.halted and self.backlog.is_spent()

    def instruction(self) -> None:
        if self.shares_sequence and self.market.rows.sequence[self.market.row] != NONE:
            queue = self.backlog.queues.of(self.market.symbol)
            if queue.latest >= self.market.rows.sequence[self.market.row]:
                self.late()
            queue.turn = self.market.rows.sequence[self.market.row]
            queue.latest = NONE

    def duplicate(self, slot: int) -> None:
        self.halted = True

    def matched(self, slot: int) -> None:
        self.compare(slot, NONE, NONE)

    def uncrossed(self, lowest: int, highest: int) -> None:
        self.compare(0, lowest, highest)

    def compare(self, slot: int, lowest: int, highest: int) -> None:
        """Claims the matching in hand from the backlog, and calls `differs` or `early` if something is wrong."""
        if self.market.fill_count and not self.halted:
            if not self.canonical.claim(slot, lowest, highest):
                self.differs(slot, lowest, highest)
            else:
                if self.canonical.price != NONE:
                    self.market.low = self.market.high = self.canonical.price
                if (
                    self.shares_sequence
                    and NONE < self.canonical.earliest < self.backlog.queues.at(self.market.symbol).turn
                ):
                    self.early(slot)

    def differs(self, slot: int, lowest: int, highest: int) -> None:
        """Halts, since the matching in hand is not the next run of its symbol's trades."""
        self.halted = True

    def early(self, slot: int) -> None:
        """Halts, since a trade of the matching in hand is numbered before its instruction."""
        self.halted = True

    def late(self) -> None:
        """Halts, since a trade of the symbol's last instruction is numbered after the one in hand."""
        self.halted = True
