"""What an audit has found so far, over all its files and shards."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from threading import Lock

from cda_check.feeds.scenes import FeedFault
from cda_check.model import Finding, Settings

# Takes a finding's id, symbol, rule, order line and order id.
IsAccepted = Callable[[str, str | None, str, int | None, str | None], bool]


class Tally:
    """The counts of an audit's findings, the id of each, and the earliest in full. The shards' threads share it.

    An accepted finding has an id and a time like any other, but is neither kept nor counted by rule or symbol.
    """

    def __init__(self, settings: Settings, is_accepted: IsAccepted | None = None) -> None:
        self.settings = settings
        self.is_accepted = is_accepted
        self.most = settings.max_findings  # 0 keeps all
        self.met: set[str] = set()
        self.by_rule: Counter[str] = Counter()
        self.by_symbol: Counter[str | None] = Counter()
        self.skips: Counter[int] = Counter()  # by publisher
        self.accepted = 0
        self.lock = Lock()
        self.files: dict[str | None, int] = {}
        self.kept: list[Finding] = []
        self.places: dict[str, tuple[int, int]] = {}  # the file's number and the record's, by a finding's id
        self.repeats: Counter[str] = Counter()  # by the id of the first of equal findings
        self.times: list[tuple[int, str]] = []  # the first and the last, each as a number and in words
        self.listener: Callable[[FeedFault], None] | None = None

    @property
    def count(self) -> int:
        """The number of findings, accepted or not."""
        return len(self.places)

    def admits(self, symbol: str) -> bool:
        """Notes that the feed has this symbol, and returns whether it is selected."""
        with self.lock:
            self.met.add(symbol)
            if is_selected := self.is_selected(symbol):
                self.by_symbol[symbol or None] += 0
            return is_selected

    def is_selected(self, symbol: str) -> bool:
        return not self.settings.is_excepted(symbol) and (not self.settings.symbols or symbol in self.settings.symbols)

    def add(self, fault: FeedFault, publisher: int) -> None:
        finding = fault.finding
        with self.lock:
            id = self._new_id(finding, fault.quantity)
            self.places[id] = self.files.setdefault(finding.order_file, len(self.files)), finding.order_line or 0
            if finding.time:
                times = [*self.times, (fault.time, finding.time)]
                self.times = [min(times), max(times)]
            if self.listener:
                self.listener(fault)
            about = id, finding.symbol, finding.rule, finding.order_line, finding.order_id
            if self.is_accepted and self.is_accepted(*about):
                self.accepted += 1
            else:
                self._keep(replace(finding, id=id), publisher)

    def first(self) -> list[Finding]:
        """Returns the earliest findings in the order of the records, though some were confirmed only later."""
        return sorted(self.kept, key=lambda finding: self.places[finding.id])[: self.most or None]

    def ids(self) -> tuple[str, ...]:
        """Returns the id of every finding, in the order of the records."""
        return tuple(sorted(self.places, key=self.places.__getitem__))

    def _keep(self, finding: Finding, publisher: int) -> None:
        self.by_rule[finding.rule] += 1
        self.by_symbol[finding.symbol] += 1
        self.skips[publisher] += finding.rule == "price-time-priority"
        self.kept.append(finding)
        if self.most and len(self.kept) > 2 * self.most:
            self.kept = self.first()

    def _new_id(self, finding: Finding, quantity: int) -> str:
        """Returns an id from what the finding says, and not from where it is. Equal findings are numbered apart.

        Stored reports have these ids, so what goes into one must not change. That rules out any wording.
        """
        due, done = (
            [(each.bid_id, each.ask_id, str(each.quantity)) for each in trades]
            for trades in (finding.expected, finding.actual)
        )
        content = [finding.symbol, finding.time, finding.rule, finding.order_id, quantity, due, done]
        first = _digest(content, 0)
        self.repeats[first] += 1
        return _digest(content, self.repeats[first] - 1)


def _digest(content: object, repeat: int) -> str:
    return hashlib.sha256(json.dumps([content, repeat]).encode()).hexdigest()[:16]
