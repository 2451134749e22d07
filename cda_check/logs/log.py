"""One log, of one file or of many, as a stream of batches that can be read again and again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import pyarrow as pa

from cda_check.logs.context import Context
from cda_check.logs.decode import columns, headers, notation, traits
from cda_check.logs.decode.cells import Unsettled, as_listed, narrowed, numbers
from cda_check.logs.decode.decoder import Traits
from cda_check.logs.decode.fields import NUMBERS
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.part import Part, RawByKind
from cda_check.logs.decode.raw import Column, RawRows
from cda_check.model import accounts
from cda_check.model.accounts import Account
from cda_check.model.errors import BadCell, InputError
from cda_check.model.places import File, file_of, place
from cda_check.native import arrays, vectors
from cda_check.native.workers import Workers
from cda_check.sources.files import LogFiles
from cda_check.sources.formats.dialect import Fit
from cda_check.sources.table import Table, Wanted

SAMPLED_PIECES = 8
MAX_VALUES = 50


@dataclass
class Decoded:
    """A piece. One with a doubt has no rows, and nothing after it can be trusted until that is settled."""

    batches: dict[str, pa.RecordBatch] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    doubt: str | None = None


class Log:
    def __init__(self, files: LogFiles, kinds: Sequence[str], context: Context) -> None:
        self.files = files
        self.name = files.name
        self.kinds = kinds
        self.context = context
        self.tables = self.open_tables()
        self.starts = self.number_files()
        self.notation = notation.Notation(self.tables[0].separator if self.tables else "", context.settings)
        self.with_values: set[str] = set()  # among the unread columns
        self.reached = 0  # the part that the latest pass is in
        self.traits = dict.fromkeys(kinds, Traits())
        self.filled: set[str] = set()  # the kinds that have rows
        self.parts = self._make_parts()
        if not self._prepare():
            self.survey()

    def open_tables(self) -> list[Table]:
        settings = self.context.settings
        return list(self.files.tables(self._fit, settings.encoding, settings.profile.logs[self.kinds[0]].has_header))

    def number_files(self) -> list[int]:
        """The place of each table's line 0."""
        names = [self.name if table.is_numbered_through else table.name for table in self.tables]
        return [place(self.context.files.add(File(name, self.name, "orders" in self.kinds)), 0) for name in names]

    def survey(self) -> None:
        """Where rows name their own columns, read them all for names that the first rows lack."""
        for table in self.tables:
            table.survey()
        self._prepare(is_surveyed=True)

    def has_own_trades(self) -> bool:
        """Whether a file with both kinds of row shows that it is one, even if there was no trade."""
        return "trades" in self.filled or self.has("trades", "bid_id") or self.has("trades", "maker_id")

    def check_pairing(self, trades: int, flawed: int) -> None:
        """Refuse a log whose fills lack their other sides through no fault of the venue."""

    def reservations(self, account: Account) -> Iterator[tuple[str, str, int]]:
        """Caveats that only this kind of log has: each one's kind, text and count."""
        return iter(())

    def lookup(self, kind: str) -> Lookup:
        return self.parts[0].decoders[kind].lookup

    def has(self, kind: str, field: str) -> bool:
        return bool(self.parts) and field in self.lookup(kind)

    def pieces(self, workers: Workers) -> Iterator[Decoded]:
        yield Decoded(account=self._preamble())
        for decoded in workers.map(self._decode, self._pieces(self.with_values)):
            self.with_values |= decoded.account.ignored
            yield decoded

    def progress(self) -> float:
        return (self.reached + self.tables[self.reached].progress()) / len(self.tables)

    def part_at(self, place: int) -> Part | None:
        return next((part for part in reversed(self.parts) if file_of(part.start) <= file_of(place)), None)

    def unread(self) -> list[str]:
        """The columns that have values and are not read."""
        return [name for name in self.tables[0].names if name in self.with_values]

    def values(self, name: str, most: int | None = MAX_VALUES) -> set[str]:
        """A few of a column's distinct values, from its first pieces."""
        return {as_listed(cell) for column in self._sample(name) for cell in column.distinct()[0][:most]}

    def falls(self, name: str) -> bool:
        """Whether a column of whole numbers is seen to step back in its first piece."""
        cells = [as_listed(cell) for column in islice(self._sample(name), 1) for cell in column.distinct()[0]]
        return all(map(str.isdecimal, cells)) and cells != sorted(cells, key=int)

    def settle(self, habit: str, other: Log | None) -> None:
        """By the first cell that shows it. The other log may show the decimal mark too."""
        if habit == "date_order":
            answer = notation.date_order(self._sightings(("timestamp", "date")))
        else:
            answer = notation.decimal_mark(self._sightings((*NUMBERS, "timestamp")))
            if isinstance(answer, BadCell) and other and other.notation.separator == self.notation.separator:
                answer = notation.evident_mark(other._sightings(NUMBERS)) or answer
        if isinstance(answer, BadCell):
            raise answer
        setattr(self.notation, "date_order" if habit == "date_order" else "mark", answer)

    def _sample(self, name: str) -> Iterator[Column]:
        for part, piece, _ in islice(self._pieces(self.with_values), SAMPLED_PIECES):
            if name in part.table.names and part.table.holds_plain_values(at := part.table.names.index(name)):
                yield Column(part.table.parse(piece, Wanted([at])).cells[at])

    def _fit(self, names: Sequence[str]) -> Fit:
        found = columns.match(self.kinds[0], names, self.context.settings.profile.logs[self.kinds[0]])
        return Fit(not found.missing, len(found.used()))

    def _make_parts(self) -> list[Part]:
        pairs = zip(self.tables, self.starts, strict=True)
        return [Part(table, start, self.traits, self.notation, self.context) for table, start in pairs]

    def _prepare(self, is_surveyed: bool = False) -> bool:
        """Match the columns, look at the first rows, and match again by what they show. False if a survey is due."""
        is_final = is_surveyed or not any(table.is_keyed for table in self.tables)
        self.traits, self.filled, self.with_values = dict.fromkeys(self.kinds, Traits()), set(), set()
        steps = [self._note_blanks] * (len(self.kinds) > 1) + [self._study]
        try:
            while steps and self._match(is_final):
                step, before = steps.pop(0), dict(self.traits)
                for part, kind, raw in self._first_raw_rows():
                    self.filled.add(kind)
                    step(part, kind, raw)
                # Barring a guess may bring another column into play.
                steps += [self._study] * any(self.traits[kind].barred != before[kind].barred for kind in self.kinds)
        except Unsettled:
            return False
        if not self._match(is_final):
            return False
        self._require_sides()
        self._require_same_fields()
        return True

    def _match(self, is_final: bool) -> bool:
        self.parts = self._make_parts()
        for part in self.parts:
            for kind in (kind for kind in self.kinds if kind in self.filled or kind == self.kinds[0]):
                if not is_final and part.lookups[kind].columns.missing:
                    return False
                part.check(kind)
        return True

    def _first_raw_rows(self) -> list[tuple[Part, str, RawRows]]:
        found: dict[str, tuple[Part, str, RawRows]] = {}
        for part, raw_by_kind in self._raw_rows():
            found = {kind: (part, kind, raw) for kind, raw in raw_by_kind.items() if raw.size} | found
            if len(found) == len(self.kinds):
                break
        return list(found.values())

    def _note_blanks(self, part: Part, kind: str, raw: RawRows) -> None:
        filled = {at for at, column in raw.columns.items() if column.has_values()}
        self.traits[kind] = Traits(
            blank=frozenset(name for at, name in enumerate(part.table.names) if at not in filled)
        )

    def _study(self, part: Part, kind: str, raw: RawRows) -> None:
        with part.explaining(raw, kind):
            self.traits[kind] = traits.study(raw, part.decoders[kind])

    def _require_sides(self) -> None:
        if "orders" not in self.filled or self.traits["orders"].is_signed:
            return
        if not any(field in self.lookup("orders") for field in ("command", "side", "type")):
            headers.refuse_sideless(self.tables[0], self.context.settings)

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

    def _pieces(self, with_values: set[str]) -> Iterator[tuple[Part, Any, Wanted]]:
        for self.reached, part in enumerate(self.parts):  # noqa: B020
            wanted = part.wanted(with_values)
            yield from ((part, piece, wanted) for piece in part.table.pieces(wanted))

    def _decode(self, job: tuple[Part, Any, Wanted]) -> Decoded:
        part, piece, wanted = job
        account = Account()
        try:
            return Decoded(part.decode(piece, wanted, account), account)
        except Unsettled as doubt:
            return Decoded(doubt=doubt.topic)

    def _raw_rows(self) -> Iterator[tuple[Part, RawByKind]]:
        for part, piece, wanted in self._pieces(set()):
            account = Account()
            raw_by_kind = part.raw_by_kind(piece, wanted, account)
            self.with_values |= account.ignored
            yield part, raw_by_kind

    def _sightings(self, fields: Sequence[str]) -> Iterator[notation.Sighting]:
        """Each distinct cell of these fields, a piece of the file at a time."""
        for part, raw_by_kind in self._raw_rows():
            for kind, raw in raw_by_kind.items():
                lookup = part.decoders[kind].lookup
                for name in filter(lookup.__contains__, fields):
                    cells, indices = lookup.column(raw, name).distinct()
                    firsts = vectors.regroup(indices, indices, arrays.blank(raw.size))
                    for cell, row in zip(cells, firsts, strict=True):
                        text = narrowed(cell.decode(errors="replace")).strip()
                        yield raw.places[row], name, numbers.split_currency(text)[0]
