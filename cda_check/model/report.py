"""The result of a check, as data. Each report format renders it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from cda_check.model.errors import CheckError

# A finding names the first of these rules that applies. Reports for people add what its breach is called.
RULES = {
    "duplicate-id": "id already in use",
    "auction": "wrong uncross",
    "conservation": "impossible trade",
    "price-time-priority": "trade out of turn",
    "positive-spread": "missed trade",
    "trade-price": "wrong price",
    "late-trade": "trade made out of time",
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
    steps: str | None = None  # of an allocation, from which an expected trade is due


@dataclass(frozen=True)
class RestingOrder:
    """An order in the book, with its open quantity and its line in the order log."""

    id: str
    quantity: Decimal
    price: Decimal
    line: int | None  # None for an order that was rebuilt from the trades
    owner: str | None = None
    in_dispute: bool = False  # an earlier finding has it, so the exchange's book may not
    is_market: bool = False  # its price then only stands for one beyond every limit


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
class MarkPrice:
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


class WrongedOrder(NamedTuple):
    """An order that a wrong matching gave too much, too little or the wrong price. Its prices are means."""

    symbol: str | None
    time: str | None  # the instruction's, as is the line
    order_line: int | None
    order_id: str
    owner: str | None
    due_quantity: Decimal
    got_quantity: Decimal
    due_price: Decimal | None
    got_price: Decimal | None
    finding: str


class HarmRow(NamedTuple):
    """An order whose totals on the logged day are not those of the correct day."""

    symbol: str | None
    order_id: str
    owner: str | None
    side: str
    due_quantity: Decimal
    got_quantity: Decimal
    due_cash: Decimal
    got_cash: Decimal
    loss: Decimal


class ListsWanted(NamedTuple):
    """Which lists a check is to keep, since they cost time and room."""

    wrong_rows: int = 0  # at most
    has_harm: bool = False


NO_LISTS = ListsWanted()


class IncidentLists:
    """The lists that are too long for a report's fields. In this base class they are empty, as for a match."""

    def wronged_orders(self) -> Iterator[WrongedOrder]:
        return iter(())

    def harmed_orders(self) -> Iterator[HarmRow]:
        return iter(())

    def __reduce__(self) -> tuple[Any, ...]:
        """Leaves the lists out of a copy or a pickle, since they rest on temporary files."""
        return MissingLists, ("a copy of a report has no tables; take them from the original",)


@dataclass(frozen=True)
class MissingLists(IncidentLists):
    """Stands in for lists that cannot be had, and says why."""

    cause: str

    def wronged_orders(self) -> Iterator[WrongedOrder]:
        raise CheckError(self.cause)

    def harmed_orders(self) -> Iterator[HarmRow]:
        raise CheckError(self.cause)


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


class LogNames(NamedTuple):
    """What a finding's lines count in, for one that is shown before there is a report."""

    order_file: str
    trade_file: str
    feed: str | None = None
    unit: Literal["line", "record"] = "line"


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
    marks: tuple[MarkPrice, ...] = ()
    finding_ids: Sequence[str] = ()  # of all findings
    findings_accepted: int = 0  # they are counted with the others, but are not among `findings`
    inputs: tuple[InputFile, ...] = ()  # only in a report that is written to a file
    has_only_orders: bool = False  # no instruction is an update, a delete or the like
    lists: IncidentLists = field(default_factory=IncidentLists, compare=False, repr=False)  # for the tables below

    @property
    def trades_not_judged(self) -> int:
        return sum(self.not_judged.values())

    @property
    def new_findings(self) -> int:
        return self.finding_count - self.findings_accepted

    # These import the code that renders a report, which nothing else in this folder may.

    def findings_table(self) -> Any:
        """Returns `findings` as an Arrow table."""
        from cda_check.report import tables

        return tables.of_findings(self.findings)

    def wrong_table(self) -> Any:
        """Returns the rows of `--write-wrong` as an Arrow table. Raises `CheckError` if there are a million or more."""
        from cda_check.report import tables

        return tables.of(WrongedOrder, self.lists.wronged_orders())

    def harm_table(self) -> Any:
        """Returns the rows of `--write-harm` as an Arrow table. Raises `CheckError` if there is no `harm`."""
        from cda_check.report import tables

        return tables.of(HarmRow, self.lists.harmed_orders())

    def _repr_html_(self) -> str:
        from cda_check.report import html

        return html.fragment(self)
