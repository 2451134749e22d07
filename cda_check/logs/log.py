"""One log under a plan: its parts, and one pass that decodes them."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import pyarrow as pa

from cda_check.logs.context import Context
from cda_check.logs.decode import routing
from cda_check.logs.decode.cells import as_listed, is_null
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.part import Part
from cda_check.logs.decode.raw import Column, RawRows
from cda_check.logs.needs import Need, NeedMore
from cda_check.logs.plan import LogPlan
from cda_check.model import LOGS_CHANGED, Account, CheckError, accounts, file_of
from cda_check.model.report import ColumnUse, Undecided
from cda_check.native.workers import Workers
from cda_check.sources.table import Wanted

SAMPLED_PIECES = 8
MAX_SAMPLED = 2000  # values of each column
OWN_NEEDS = (Need.COLUMNS, Need.DECIMAL_MARK, Need.DATE_ORDER)  # the others concern all the logs


class Piece(NamedTuple):
    """A stretch of one part, not yet parsed."""

    part: Part
    stretch: Any
    wanted: Wanted


class Log:
    """One log under a plan. It cuts its parts into pieces, and decodes them on the workers' threads."""

    def __init__(self, plan: LogPlan, context: Context) -> None:
        self.plan = plan
        self.context = context
        self.name = plan.files.name
        self.kinds = list(plan.traits)
        pairs = zip(plan.tables, plan.starts, strict=True)
        self.parts = [Part(table, start, plan.traits, plan.notation, context) for table, start in pairs]
        self.reached = 0  # the part that the latest pass is in
        self.records: int | None = None  # once a pass has counted them
        self.skipped: list[pa.RecordBatch] | None = None  # the orders that the profile skips by id, once looked for

    def lookup(self, kind: str) -> Lookup:
        """Returns the first part's lookup for this kind of row. Every part has the same fields."""
        return self.parts[0].decoders[kind].lookup

    def has(self, kind: str, field: str) -> bool:
        """Returns whether this kind of row has the field."""
        return bool(self.parts) and field in self.lookup(kind)

    def skips_by_id(self) -> bool:
        """Returns whether the profile leaves out orders by naming their ids."""
        return any(part.lookups["orders"].skips_by_id() for part in self.parts)

    def decode(self, workers: Workers, account: Account) -> Generator[dict[str, pa.RecordBatch], None, None]:
        """Yields each piece's rows by their kind, and enters every record in the account. It may raise `NeedMore`."""
        account.ignored |= self.plan.with_values
        for table, start in zip(self.plan.tables, self.plan.starts, strict=True):
            account.records += sum(table.preamble.values())
            account.left_out += Counter(table.preamble)
            if table.titles:
                account.first.setdefault(accounts.TITLE, start + table.titles[0][0])
        try:
            for batches, own in workers.map(_decode, self.pieces(account.ignored)):
                account.add(own)
                yield batches
        except NeedMore as more:
            raise NeedMore(more.need, self.kinds[0] if more.need in OWN_NEEDS else "", more.undecided) from None
        if self.records not in (None, account.records):
            raise CheckError(LOGS_CHANGED)
        self.records = account.records

    def undecided(self) -> Iterator[Undecided]:
        """Reads the log, and yields the symbols with a column or an order type that is not modelled, in order."""
        try:
            for part, stretch, wanted in self.pieces(set()):
                for kind, raw in part.raw_by_kind(stretch, wanted, Account()).items():
                    yield from part.undecided(part.selected(raw, kind, Account()), kind)
        except NeedMore as more:
            raise NeedMore(more.need, self.kinds[0]) from None

    def uses(self, account: Account) -> list[ColumnUse]:
        """Returns what became of each column that is read, or that has values."""
        uses = (part.use_of(at) for part in self.parts for at in range(len(part.table.names)))
        return [use for use in dict.fromkeys(uses) if use.kind == "field" or use.name in account.ignored]

    def pieces(self, with_values: set[str]) -> Iterator[Piece]:
        """Cuts the parts into pieces. An unread column is parsed only until it is among those with values."""
        for self.reached, part in enumerate(self.parts):  # noqa: B020
            wanted = part.wanted(with_values)
            yield from (Piece(part, stretch, wanted) for stretch in part.table.pieces(wanted))

    def all_rows(self) -> Iterator[tuple[Part, RawRows]]:
        """Yields each piece's rows before any is left out."""
        for part, stretch, wanted in self.pieces(set()):
            yield part, RawRows.of(part.table.parse(stretch, wanted), part.start)

    def reports(self) -> Iterator[tuple[Part, RawRows]]:
        """Yields each piece of a log of execution reports: the fills and all other rows that the profile keeps."""
        for part, raw in self.all_rows():
            yield part, routing.without_skipped(raw, "trades", part.lookups["trades"], Account())

    def progress(self) -> float:
        """Returns the fraction of the log that the latest pass has read."""
        if not self.parts:
            return 1.0
        return (self.reached + self.plan.tables[self.reached].progress()) / len(self.parts)

    def part_at(self, place: int) -> Part | None:
        """Returns the last part whose file is the place's own or an earlier one, or None."""
        return next((part for part in reversed(self.parts) if file_of(part.start) <= file_of(place)), None)

    def values(self, name: str) -> set[str]:
        """Returns a column's distinct values in its first pieces."""
        return {text for _, texts in self._sample([name], SAMPLED_PIECES) for text in texts}

    def samples(self, names: Sequence[str]) -> dict[str, set[str]]:
        """Returns the values, apart from nulls, that each of these columns has in the first rows."""
        found: dict[str, set[str]] = {name: set() for name in names}
        for name, texts in self._sample(names, 2):
            found[name].update(text for text in islice(texts, MAX_SAMPLED) if not is_null(text))
        return found

    def falls(self, name: str) -> bool:
        """Returns whether a column of whole numbers steps back in its first piece."""
        cells = [text for _, texts in islice(self._sample([name], SAMPLED_PIECES), 1) for text in texts]
        return all(map(str.isdecimal, cells)) and cells != sorted(cells, key=int)

    def _sample(self, names: Sequence[str], pieces: int) -> Iterator[tuple[str, Iterator[str]]]:
        """Yields, for each of the first pieces and each of these columns, its name and its distinct values in turn."""
        for part, stretch, _ in islice(self.pieces(set()), pieces if names else 0):
            table = part.table
            wanted = [at for at, name in enumerate(table.names) if name in names and table.holds_plain_values(at)]
            for at, cells in table.parse(stretch, Wanted(wanted)).cells.items() if wanted else ():
                yield table.names[at], map(as_listed, Column(cells).distinct()[0])


def _decode(piece: Piece) -> tuple[dict[str, pa.RecordBatch], Account]:
    account = Account()
    return piece.part.decode(piece.stretch, piece.wanted, account), account
