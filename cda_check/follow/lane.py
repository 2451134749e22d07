"""What every way of watching gives the follower, and the way that suits any log."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import NamedTuple

from cda_check.checking.run import Run
from cda_check.feeds.audit import Audit
from cda_check.model import Finding
from cda_check.model.errors import TooSoon
from cda_check.model.report import LogNames, Undecided


class News(NamedTuple):
    """What one look at the logs has found."""

    names: LogNames
    ids: Sequence[str] = ()  # of findings, known or not
    findings: Sequence[Finding] = ()  # the first of those that are not known
    undecided: Sequence[Undecided] = ()


class Lane:
    """Finds what is wrong in the logs so far, each time that it is asked."""

    def look(self) -> News:
        raise NotImplementedError

    def is_stale(self) -> bool:
        """Returns whether the logs have changed so that they must be opened afresh."""
        return False


class RepeatingLane(Lane):
    """Checks the logs from the start at every look."""

    def __init__(self, opened: Callable[[ExitStack], Run | Audit], known: set[str]) -> None:
        self.opened = opened
        self.known = known

    def look(self) -> News:
        with suppress(TooSoon), ExitStack() as cleanup:
            run = self.opened(cleanup)
            run.accepted.ids |= self.known
            if isinstance(run, Run):
                run.gives_hints = False
            report = run.report()
            names = LogNames(report.order_file, report.trade_file, report.feed, report.unit)
            return News(names, report.finding_ids, report.findings, report.undecided)
        return News(LogNames("", ""))
