"""Counts a log's records as if they were money: what came in must equal what was used plus what was left out."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from cda_check.model.errors import CheckError

# Why a record was left out. These words are keys in the JSON report.
HEADER = "header"
BLANK = "blank"
CONTINUED = "continued"  # a further line of a row
TITLE = "title"
COMMENT = "comment"
UNITS = "units"
FOOTER = "footer"
TEXT = "text"  # closing lines of no known form
SKIPPED = "skipped"
REPORT = "report"  # a row among the fills that only reports on an order
REJECTED = "rejected"
OTHER_SYMBOL = "other-symbol"
UNDECIDED = "undecided"  # of a symbol that cannot be judged
OTHER_MESSAGE = "other-message"  # in a feed, about no order, trade or halt


class Unbalanced(CheckError):
    """The error for records that were lost or counted twice, which points to a bug or to a log that changed."""

    def __init__(self, what: str, came: int, went: int) -> None:
        blame = "so there is no verdict. If no log changed meanwhile, this is a bug in cda-check; please report it"
        super().__init__(f"{what}: {came:,} records came in, but {went:,} are accounted for, {blame}")


@dataclass
class Account:
    """The count of the records of one log, or of one piece of it, each used or left out for a reason."""

    records: int = 0  # counted apart from parsing them
    used: int = 0
    left_out: Counter[str] = field(default_factory=Counter)
    first: dict[str, int] = field(default_factory=dict)  # for some reasons, the first place
    skips_met: set[tuple[str, str]] = field(default_factory=set)  # kind of row, column
    ignored: set[str] = field(default_factory=set)  # columns that have values and are not read
    roaming_deletes: int = 0  # with no symbol, counted only where some symbols may be left out
    has_rejections: bool = False  # among the reports that were left out
    has_endings: bool = False  # likewise, a cancel or an expiry
    currencies: dict[tuple[int, str], int] = field(default_factory=dict)  # (symbol, sign): its first place

    def leave_out(self, reason: str, count: int = 1, place: int = 0) -> None:
        """Counts records as left out for this reason, and keeps the first place that is given for it."""
        if count:
            self.left_out[reason] += count
            if place:
                self.first.setdefault(reason, place)

    def add(self, later: Account) -> None:
        """Adds the account of a later piece. The earlier of two first places stands."""
        self.records += later.records
        self.used += later.used
        self.has_endings |= later.has_endings
        self.roaming_deletes += later.roaming_deletes
        self.left_out += later.left_out
        self.first = later.first | self.first
        self.skips_met |= later.skips_met
        self.ignored |= later.ignored
        for key, place in later.currencies.items():
            self.currencies.setdefault(key, place)

    def balance(self, name: str) -> None:
        """Raises `Unbalanced` unless every record is used or left out."""
        if self.records != self.used + self.left_out.total():
            raise Unbalanced(name, self.records, self.used + self.left_out.total())
