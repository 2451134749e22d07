"""The plain comparison, for symbols that share nothing: one that differs is set aside, and the others go on."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.comparison import Comparison
from cda_check.exchange.market import Market


class Triage(Comparison):
    """A comparison that sets a symbol aside at its first difference, instead of halting."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool) -> None:
        super().__init__(market, backlog, by_line)
        self.wants_only_matchings = not self.shares_sequence

    def resume(self) -> None:
        self.market.book.set_aside_at = self.market.position
        self.backlog.queues.of(self.market.symbol).is_set_aside = 1
        self.halted = False

    def set_aside(self) -> set[int]:
        """Returns the symbols that have had a difference."""
        books = self.market.books
        return {each for each in range(books.count) if books.at(each).set_aside_at and not books.at(each).is_pending}

    def differing(self) -> set[int]:
        """Returns the symbols that were set aside or have trades left, once the order log has ended."""
        left_over = self.backlog.left_over()
        return self.set_aside() if self.in_progress else self.set_aside() | left_over
