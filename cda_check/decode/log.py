"""One log, of one file or of many, as a stream of batches that can be read again and again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import pyarrow as pa

from cda_check.decode import columns, habits, traits
from cda_check.decode.cells import Unsettled, as_listed, narrowed, numbers
from cda_check.decode.context import Context
from cda_check.decode.decoder import Traits
from cda_check.decode.fields import NUMBERS
from cda_check.decode.lookup import Lookup
from cda_check.decode.part import Part, Sheets
from cda_check.decode.sheet import Column
from cda_check.decode.workers import Workers
from cda_check.model import accounts, arrays, vectors
from cda_check.model.accounts import Account
from cda_check.model.errors import BadCell, InputError
from cda_check.model.places import File, file_of, place
from cda_check.read.dialect import Fit
from cda_check.read.formats import Parts
from cda_check.read.table import Wanted

SAMPLED_PIECES = 8
MOST_VALUES = 50


@dataclass
class Decoded:
    """A piece. One with a doubt has no rows, and nothing after it can be trusted until that is settled."""

    batches: dict[str, pa.RecordBatch] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    doubt: str | None = None


class Log:
    def __init__(self, files: Parts, kinds: Sequence[str], context: Context) -> None:
        self.files = files
        self.name = files.name
        self.kinds = kinds
        self.context = context
        settings = context.settings
        self.tables = list(files.tables(self._fit, settings.encoding, settings.profile.logs[kinds[0]].has_header))
        names = [self.name if table.is_numbered_through else table.name for table in self.tables]
        self.starts = [place(context.files.add(File(name, self.name, "orders" in kinds)), 0) for name in names]
        self.habits = habits.Habits(self.tables[0].separator if self.tables else "", settings)
        self.traits = dict.fromkeys(kinds, Traits())
        self.with_values: set[str] = set()  # among the unread columns
        self.reached = 0  # the part that the latest pass is in
        self.parts = self._make_parts()
        self.is_empty = not self._study()
        self.parts = self._make_parts()
        self._require_same_fields()

    def lookup(self, kind: str) -> Lookup:
        return self.parts[0].decoders[kind].lookup

    def has(self, kind: str, field: str) -> bool:
        return bool(self.parts) and field in self.lookup(kind)

    def pieces(self, workers: Workers) -> Iterator[Decoded]:
        yield Decoded(account=self._preamble())
        for decoded in workers.map(self._decode, self._pieces()):
            self.with_values |= decoded.account.ignored
            yield decoded

    def progress(self) -> float:
        return (self.reached + self.tables[self.reached].progress()) / len(self.tables)

    def part_at(self, place: int) -> Part | None:
        return next((part for part in self.parts if file_of(part.start) == file_of(place)), None)

    def unread(self) -> list[str]:
        """The columns that have values and are not read."""
        return [name for name in self.tables[0].names if name in self.with_values]

    def values(self, name: str) -> set[str]:
        """A few of a column's distinct values, from its first pieces."""
        return {as_listed(cell) for column in self._sample(name) for cell in column.distinct()[0][:MOST_VALUES]}

    def falls(self, name: str) -> bool:
        """Whether a column of whole numbers is seen to step back in its first piece."""
        cells = [as_listed(cell) for column in islice(self._sample(name), 1) for cell in column.distinct()[0]]
        return all(map(str.isdecimal, cells)) and cells != sorted(cells, key=int)

    def settle(self, habit: str, other: Log | None) -> None:
        """By the first cell that shows it. The other log may show the decimal mark too."""
        if habit == "date_order":
            answer = habits.date_order(self._sightings(("timestamp", "date")))
        else:
            answer = habits.decimal_mark(self._sightings((*NUMBERS, "timestamp")))
            if isinstance(answer, BadCell) and other and other.habits.separator == self.habits.separator:
                answer = habits.evident_mark(other._sightings(NUMBERS)) or answer
        if isinstance(answer, BadCell):
            raise answer
        setattr(self.habits, "date_order" if habit == "date_order" else "mark", answer)

    def _sample(self, name: str) -> Iterator[Column]:
        for part, piece, _ in islice(self._pieces(), SAMPLED_PIECES):
            if name in part.table.names and part.table.holds_plain_values(at := part.table.names.index(name)):
                yield Column(part.table.parse(piece, Wanted([at])).cells[at])

    def _fit(self, names: Sequence[str]) -> Fit:
        found = columns.match(self.kinds[0], names, self.context.settings.profile.logs[self.kinds[0]])
        return Fit(not found.missing, len(found.used()))

    def _make_parts(self) -> list[Part]:
        pairs = zip(self.tables, self.starts, strict=True)
        return [Part(table, start, self.traits, self.habits, self.context) for table, start in pairs]

    def _study(self) -> bool:
        """Whether there are any rows."""
        unstudied = set(self.kinds)
        for part, sheets in self._sheets():
            for kind in [kind for kind in unstudied if sheets[kind].size]:
                self.traits[kind] = traits.study(sheets[kind], part.decoders[kind])
                unstudied.remove(kind)
            if not unstudied:
                break
        return self.kinds[0] not in unstudied

    def _require_same_fields(self) -> None:
        for part in self.parts[1:]:
            for kind, decoder in part.decoders.items():
                if odd := decoder.lookup.columns.fields.keys() ^ self.lookup(kind).columns.fields.keys():
                    cause = f"its columns differ from those of {self.tables[0].name}: only one has a {min(odd)}"
                    raise InputError(part.table.name, f"{cause}. Give each part the same", part.table.header_line)

    def _preamble(self) -> Account:
        account = Account(ignored=set(self.with_values))
        for table, start in zip(self.tables, self.starts, strict=True):
            account.records += sum(table.preamble.values())
            account.left_out += Counter(table.preamble)
            if table.titles:
                account.first.setdefault(accounts.TITLE, start + table.titles[0][0])
        return account

    def _pieces(self) -> Iterator[tuple[Part, Any, Wanted]]:
        for self.reached, part in enumerate(self.parts):  # noqa: B020
            wanted = part.wanted(self.with_values)
            yield from ((part, piece, wanted) for piece in part.table.pieces(wanted))

    def _decode(self, job: tuple[Part, Any, Wanted]) -> Decoded:
        part, piece, wanted = job
        account = Account()
        try:
            return Decoded(part.decode(piece, wanted, account), account)
        except Unsettled as doubt:
            return Decoded(doubt=doubt.topic)

    def _sheets(self) -> Iterator[tuple[Part, Sheets]]:
        for part, piece, wanted in self._pieces():
            account = Account()
            sheets = part.sheets(piece, wanted, account)
            self.with_values |= account.ignored
            yield part, sheets

    def _sightings(self, fields: Sequence[str]) -> Iterator[habits.Sighting]:
        """Each distinct cell of these fields, a piece of the file at a time."""
        for part, sheets in self._sheets():
            for kind, sheet in sheets.items():
                lookup = part.decoders[kind].lookup
                for name in filter(lookup.__contains__, fields):
                    cells, indices = lookup.column(sheet, name).distinct()
                    firsts = vectors.regroup(indices, indices, arrays.blank(sheet.size))
                    for cell, row in zip(cells, firsts, strict=True):
                        text = narrowed(cell.decode(errors="replace")).strip()
                        yield sheet.places[row], name, numbers.split_currency(text)[0]
