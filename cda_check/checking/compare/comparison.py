"""The plain comparison: every matching must be the next run of its symbol's trades."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.canonical import Canonical
from cda_check.exchange.listener import Listener
from cda_check.exchange.market import Market
from cda_check.model import NONE, Flaw


class Comparison(Listener):
    """A listener that claims each matching from the backlog, and halts the replay at the first difference."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool) -> None:
        super().__init__(market)
        self.backlog = backlog
        self.canonical = Canonical(market, backlog, by_line)
        self.shares_sequence = market.rules.shared_sequence
        self.in_progress = False  # either log may stop anywhere
        self.has_reports = False  # the trade log may reject orders

    def finish(self) -> bool:
        """Returns whether the logs match, once the order log has ended."""
        return not self.halted and (self.in_progress or self.backlog.is_spent())

    def instruction(self) -> None:
        if self.shares_sequence and self.market.rows.sequence[self.market.row] != NONE:
            queue = self.backlog.queues.of(self.market.symbol)
            if queue.latest >= self.market.rows.sequence[self.market.row]:
                self.late()
            queue.turn = self.market.rows.sequence[self.market.row]
            queue.latest = NONE

    def duplicate(self, slot: int) -> None:
        if self.may_be_rejected():
            self.leave_pending()
        else:
            self.halted = True

    def may_be_rejected(self) -> bool:
        """Returns whether a report that rejects the instruction in hand may have yet to be logged."""
        return self.in_progress and self.has_reports and not self.backlog.first(self.market.symbol)

    def matched(self, slot: int) -> None:
        self.compare(slot, NONE, NONE)

    def uncrossed(self, lowest: int, highest: int) -> None:
        self.compare(0, lowest, highest)

    def compare(self, slot: int, lowest: int, highest: int) -> None:
        """Claims the matching in hand from the backlog, and calls `differs` or `early` if something is wrong."""
        if self.market.fill_count and not self.halted and not self.market.book.is_pending:
            if not self.canonical.claim(slot, lowest, highest):
                if self.in_progress and self.is_unfinished(self.canonical.failed_at, self.market.fill_count):
                    self.leave_pending()
                else:
                    self.differs(slot, lowest, highest)
            else:
                if self.canonical.price != NONE:
                    self.market.low = self.market.high = self.canonical.price
                if self.canonical.is_untimely or (
                    self.shares_sequence
                    and NONE < self.canonical.earliest < self.backlog.queues.at(self.market.symbol).turn
                ):
                    self.early(slot)

    def is_unfinished(self, number: int, fills: int) -> bool:
        """Returns whether the symbol's trades end at this one, or just after it in rows that lack their other sides.

        A matching of so many fills may still be being written then.
        """
        if self.canonical.by_line and self.backlog.first(self.market.symbol):  # a line that has ended is whole
            return False
        has_flaw = not number
        for _ in range(2 * fills + 2):
            if number:
                flaw = self.backlog.trades.at(number).flaw
                has_flaw = has_flaw or flaw in (Flaw.LONE_FILL, Flaw.SIDES_DIFFER)
                number = self.backlog.after(self.market.symbol, number)
        return has_flaw and not number

    def leave_pending(self) -> None:
        """Passes over the symbol in hand from here on, since its trades have yet to be logged."""
        self.market.book.set_aside_at = self.market.position
        self.market.book.is_pending = 1
        self.backlog.queues.of(self.market.symbol).is_set_aside = 1

    def differs(self, slot: int, lowest: int, highest: int) -> None:
        """Halts, since the matching in hand is not the next run of its symbol's trades."""
        self.halted = True

    def early(self, slot: int) -> None:
        """Halts, since a trade of the matching in hand is numbered before its instruction, or misses the deadline."""
        self.halted = True

    def late(self) -> None:
        """Halts, since a trade of the symbol's last instruction is numbered after the one in hand."""
        self.halted = True
