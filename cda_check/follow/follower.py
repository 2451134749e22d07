"""Waits for the logs to grow, chooses a lane for them, and passes on what is new."""

import time
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from typing import Protocol

from cda_check.api import open_check
from cda_check.checking import outcome
from cda_check.checking.compare.shards import Inseparable
from cda_check.checking.incident.accepted import Accepted
from cda_check.checking.run import Run
from cda_check.feeds.audit import Audit
from cda_check.follow.feed_lane import FeedLane
from cda_check.follow.lane import Lane, News, RepeatingLane
from cda_check.follow.log_lane import LogLane, Unfit
from cda_check.logs.needs import NeedMore
from cda_check.model import KINDS, BadCell, CheckError, Finding, Settings
from cda_check.model.report import LogNames
from cda_check.sources.files import NamedPath
from cda_check.sources.following import POLL_SECONDS, FollowedLog

SAMPLED = 1 << 18  # bytes from which a plan is inferred. A smaller log is opened afresh whenever it has doubled
SLOW_SECONDS = 1.0
SLOW = "these logs are checked from the start whenever they grow, so findings will come ever later"


class Audience(Protocol):
    """Whoever is told what the follower finds."""

    def findings(self, names: LogNames, findings: Sequence[Finding], more: int, /) -> None: ...
    def note(self, text: str, /) -> None: ...


class Follower:
    """Follows an order log and a trade log, or one log."""

    def __init__(self, logs: Sequence[FollowedLog], settings: Settings, audience: Audience) -> None:
        self.logs = logs
        self.settings = settings
        self.audience = audience
        self.accepted = Accepted(settings.accept)
        self.known = set(self.accepted.ids)  # the ids of findings that are no news
        self.shown: set[object] = set()
        self.said: set[str] = set()
        self.sizes: list[list[int]] = []
        self.lane: Lane | None = None
        self.cleanup = ExitStack()  # of the lane

    def run(self) -> None:
        """Follows the logs until all are pipes that have ended, or else for ever."""
        with closing(self):
            while not all(log.has_ended() for log in self.logs):
                self.look()
                time.sleep(POLL_SECONDS)

    def stop(self) -> None:
        """Completes the copies with what has been written by now."""
        for log in self.logs:
            log.stop()

    def look(self) -> None:
        """Judges what the logs have gained since the last look, if anything."""
        before, self.sizes = self.sizes, [log.sizes() for log in self.logs]
        if self.sizes != before:
            if self.lane and (_stage(self.sizes) != _stage(before) or self.lane.is_stale()):
                self.close()
            began, news = time.monotonic(), self._news()
            self._tell(news)
            if isinstance(self.lane, RepeatingLane) and time.monotonic() - began > SLOW_SECONDS:
                self._say_once(SLOW)

    def close(self) -> None:
        self.lane = None
        self.cleanup.close()

    def so_far(self) -> tuple[NamedPath, NamedPath | None]:
        """Returns the copies of the order log and the trade log."""
        orders, *trades = (log.so_far() for log in self.logs)
        return orders, next(iter(trades), None)

    def is_new(self, finding: Finding) -> bool:
        """Returns whether the finding has yet to be shown. Its id can change while its matching is being logged."""
        return finding.id not in self.shown and _instruction_of(finding) not in self.shown

    def _news(self) -> News:
        """Asks the lane. A lane that fails gives way to a plain check, whose refusals alone are final."""
        if self.lane and not isinstance(self.lane, RepeatingLane):
            with suppress(NeedMore, BadCell, CheckError, Inseparable):
                return self.lane.look()
            self.close()
        if not self.lane:
            with suppress(CheckError, Inseparable, Unfit):
                self.lane = self._quick_lane()
                return self.lane.look()
            self.close()
        self.lane = RepeatingLane(self._open, self.known)
        return self.lane.look()

    def _open(self, cleanup: ExitStack) -> Run | Audit:
        return open_check(*self.so_far(), self.settings, cleanup)

    def _quick_lane(self) -> Lane:
        run = self._open(self.cleanup)
        logs = [run.parts] if isinstance(run, Audit) else [run.logs.files[kind] for kind in KINDS]
        if not all(source.can_be_followed(self.settings.encoding) for log in logs for source, _ in log.sources):
            raise Unfit
        if isinstance(run, Audit):
            return FeedLane(run, self.known, self.cleanup)
        if run.logs.order_log.plan.fix:  # what a request did is known only from a first pass
            raise Unfit
        return LogLane(run.logs, self.known, self.cleanup)

    def _tell(self, news: News) -> None:
        for each in news.undecided:
            self._say_once(f"not judged: {outcome.message(each)}")
        ids = set(news.ids) - self.known
        more = len(ids - {finding.id for finding in news.findings})
        self.known |= ids
        findings = [
            each
            for each in news.findings
            if self.is_new(each)
            and not self.accepted.covers(each.id, each.symbol, each.rule, each.order_line, each.order_id)
        ]
        self.shown.update(key for each in findings for key in (each.id or None, _instruction_of(each)))
        if findings or more:
            self.audience.findings(news.names, findings, more)

    def _say_once(self, text: str) -> None:
        if text not in self.said:
            self.said.add(text)
            self.audience.note(text)


def _stage(sizes: list[list[int]]) -> list[list[int]]:
    return [[min(size, SAMPLED).bit_length() for size in parts] for parts in sizes]


def _instruction_of(finding: Finding) -> object:
    """Returns what tells a finding's instruction from others, though a rotation renames its file."""
    return finding.symbol, finding.order_line or finding.trade_lines, finding.order_id, finding.time
