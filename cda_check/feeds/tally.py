"""What an audit has found so far, over all its files and shards."""

from collections import Counter
from threading import Lock

from cda_check.model import Finding, Settings


class Tally:
    """The counts of an audit's findings, and the earliest findings in full. The shards' threads share it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.most = settings.max_findings  # 0 keeps all
        self.met: set[str] = set()
        self.by_rule: Counter[str] = Counter()
        self.by_symbol: Counter[str | None] = Counter()
        self.skips: Counter[int] = Counter()  # by publisher
        self.lock = Lock()
        self.files: dict[str | None, int] = {}
        self.kept: list[Finding] = []

    def admits(self, symbol: str) -> bool:
        """Notes that the feed has this symbol, and returns whether it is selected."""
        with self.lock:
            self.met.add(symbol)
            if self.settings.is_excepted(symbol) or (self.settings.symbols and symbol not in self.settings.symbols):
                return False
            self.by_symbol[symbol or None] += 0
            return True

    def add(self, finding: Finding, publisher: int) -> None:
        with self.lock:
            self.by_rule[finding.rule] += 1
            self.by_symbol[finding.symbol] += 1
            self.skips[publisher] += finding.rule == "price-time-priority"
            self.files.setdefault(finding.order_file, len(self.files))
            self.kept.append(finding)
            if self.most and len(self.kept) > 2 * self.most:
                self.kept = self.first()

    def first(self) -> list[Finding]:
        """Returns the earliest findings in the order of the records, though some were confirmed only later."""
        ordered = sorted(self.kept, key=lambda finding: (self.files[finding.order_file], finding.order_line))
        return ordered[: self.most or None]
