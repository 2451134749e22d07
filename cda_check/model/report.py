"""The result of a check, as data. Each report format renders it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

# A finding names the first of these rules that applies. Reports for people add what its breach is called.
RULES = {
    "duplicate-id": "id already in use",
    "auction": "wrong uncross",
    "conservation": "impossible trade",
    "price-time-priority": "trade out of turn",
    "positive-spread": "missed trade",
    "trade-price": "wrong price",
    "late-trade": "trade numbered out of turn",
}


@dataclass(frozen=True)
class Trade:
    """A trade in a finding: one that was expected, or one that was logged."""

    bid_id: str
    ask_id: str
    quantity: Decimal
    price: Decimal | None
    line: int | None = None  # in the trade log, for a logged trade
    trade_id: str | None = None
    bid_owner: str | None = None
    ask_owner: str | None = None


@dataclass(frozen=True)
class RestingOrder:
    """An order in the book, with its open quantity and its line in the order log."""

    id: str
    quantity: Decimal
    price: Decimal
    line: int | None  # None for an order that was rebuilt from the trades
    owner: str | None = None
    in_dispute: bool = False  # an earlier finding has it, so the exchange's book may not


@dataclass(frozen=True)
class Finding:
    """One fault. `bids` and `asks` are the best resting orders just before it, best first."""

    rule: str
    symbol: str | None
    order_line: int | None
    order_id: str | None
    instruction: str
    trade_lines: tuple[int, ...]
    message: str
    expected: tuple[Trade, ...]
    actual: tuple[Trade, ...]
    bids: tuple[RestingOrder, ...]
    asks: tuple[RestingOrder, ...]
    # The files that have those lines. They differ from the report's where a log is a folder of text files.
    order_file: str | None = None
    trade_file: str | None = None
    id: str = ""  # it stays the same when the logs grow or are checked again
    time: str | None = None  # the instruction's, as is the owner
    owner: str | None = None
    wrong_matchings: int = 1  # its own, and those that follow from it


@dataclass(frozen=True)
class Pattern:
    """Wrong matchings that seem to have one cause."""

    description: str
    count: int
    symbols: tuple[str, ...]
    first_time: str | None
    last_time: str | None


@dataclass(frozen=True)
class OwnerHarm:
    """What one owner lost against the correct day. A gain is negative, and orders with no owner count as one."""

    owner: str | None
    orders: int  # whose totals differ
    loss: Decimal
    loss_by_symbol: tuple[tuple[str | None, Decimal], ...]


@dataclass(frozen=True)
class Mark:
    """The price at which a symbol's missed and extra quantities are valued."""

    symbol: str | None
    price: Decimal
    is_given: bool  # by --mark, or else it is the last logged price


@dataclass(frozen=True)
class Period:
    """One of the equal steps into which the timeline cuts the day."""

    start: str  # a time or, in a log that has none, such as "instruction 1,201"
    wrong_matchings: int
    findings: int


@dataclass(frozen=True)
class InputFile:
    """A file that was checked. A pipe or a table in memory has no size and no digest."""

    name: str
    size: int | None
    sha256: str | None


@dataclass(frozen=True)
class Caveat:
    """Something that was not checked. It is `asked` if an option or the profile says so."""

    kind: str
    message: str
    asked: bool
    file: str | None = None
    count: int | None = None


@dataclass(frozen=True)
class Undecided:
    """A symbol that was not judged, with the first cell that stood in the way. No symbol means all of them."""

    symbol: str | None
    kind: Literal["column", "value"]  # the column is not modelled, or a field has a value that is not
    file: str
    line: int | None
    column: str | None
    cause: str


@dataclass(frozen=True)
class ColumnUse:
    """What became of one column, or FIX tag, that has values."""

    file: str
    name: str
    kind: Literal["field", "no-bearing", "waived", "unmodelled", "unknown"]


@dataclass(frozen=True)
class RowCount:
    """The count of one log's lines or rows. Each is used, or left out for a reason."""

    file: str
    records: int
    used: int
    left_out: Mapping[str, int]


@dataclass(frozen=True, kw_only=True)
class Report:
    """The result of a check or an audit. `findings` holds the first few, and `finding_count` counts them all."""

    verdict: Literal["match", "mismatch", "undecided"]
    order_file: str
    trade_file: str
    engine: str
    rule_flags: tuple[str, ...]  # the rule options that are not at their defaults
    orders: int
    trades: int
    not_judged: Mapping[str, int]  # trades, by reason: unseen, disputed, unrelated, and more for a feed
    finding_count: int
    findings: tuple[Finding, ...]
    findings_by_rule: Mapping[str, int]
    findings_by_symbol: Mapping[str | None, int]  # every symbol that was checked
    unrelated: bool  # the files do not seem to belong together, so not every fault was counted
    suggestions: tuple[str, ...]
    orders_rebuilt: int
    orders_restored: int
    steps_certified: int | None
    steps_not_certified: int | None
    notes: tuple[str, ...]
    caveats: tuple[Caveat, ...] = ()
    rows: tuple[RowCount, ...] = ()
    feed: str | None = None  # its format and venue, if this is the audit of a feed. Its trades are then executions
    unit: Literal["line", "record"] = "line"  # what the findings' lines count
    undecided: tuple[Undecided, ...] = ()
    columns: tuple[ColumnUse, ...] = ()
    wrong_matchings: int = 0
    first_time: str | None = None  # of the wrong matchings
    last_time: str | None = None
    timeline: tuple[Period, ...] = ()
    patterns: tuple[Pattern, ...] = ()  # the largest first
    harm: tuple[OwnerHarm, ...] | None = None  # the largest loss first. None where it cannot be worked out
    marks: tuple[Mark, ...] = ()
    finding_ids: Sequence[str] = ()  # of all findings
    findings_accepted: int = 0  # they are counted with the others, but are not among `findings`
    inputs: tuple[InputFile, ...] = ()  # only in a report that is written to a file

    @property
    def trades_not_judged(self) -> int:
        return sum(self.not_judged.values())

    @property
    def new_findings(self) -> int:
        return self.finding_count - self.findings_accepted
