"""One file of a log: takes each piece from cells to batches, and accounts for its rows."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import pyarrow as pa

from cda_check.decode import columns, headers
from cda_check.decode.cells import words
from cda_check.decode.cells.words import fold
from cda_check.decode.context import Context
from cda_check.decode.decoder import Decoder, Traits
from cda_check.decode.furniture import Furniture
from cda_check.decode.habits import Habits
from cda_check.decode.lookup import Lookup, is_one_of
from cda_check.decode.sheet import Refused, Sheet
from cda_check.model import accounts, arrays, vectors
from cda_check.model.accounts import Account
from cda_check.model.errors import BadCell, InputError, shown
from cda_check.model.places import file_of, line_of
from cda_check.read.table import Table, Wanted

Sheets = dict[str, Sheet]  # by kind of row
_REPETITIVE = (*words.SPELLINGS, "symbol", "owner")


class Part:
    def __init__(
        self, table: Table, start: int, traits: Mapping[str, Traits], habits: Habits, context: Context
    ) -> None:
        """`start` is the place of its line 0."""
        self.table = table
        self.start = start
        self.name = context.files.at(start).name
        self.decoders: dict[str, Decoder] = {}
        for kind, own in traits.items():
            profile = context.settings.profile.logs[kind]
            if table.is_paper:
                profile = replace(
                    profile, columns={name: () for name, at in profile.columns.items() if not at}, skip={}
                )
            found = columns.match(kind, table.names, profile, own.barred)
            headers.check(table, kind, found, context.settings)
            lookup = Lookup(found, profile)
            self.decoders[kind] = Decoder(kind, lookup, replace(own, is_paper=table.is_paper), habits, context)
        first = next(iter(self.decoders.values()))
        self.furniture = Furniture(table, first.kind, first.lookup) if table.width else None
        if self.furniture:
            self.furniture.check_titles()
        matched = [decoder.lookup.columns for decoder in self.decoders.values()]
        self.used = set[int]().union(*(found.used() for found in matched))
        self.unread = [at for at in range(len(table.names)) if at not in self.used]
        self.repetitive = [at for found in matched for name in _REPETITIVE for at in found.fields.get(name, ())]

    def wanted(self, with_values: set[str]) -> Wanted:
        """An unread column is looked at until it shows a value: an empty one can hide nothing."""
        watched = [at for at in self.unread if self.label(at) not in with_values and self.table.holds_plain_values(at)]
        return Wanted(sorted({*self.used, *watched, *[0] * bool(self.furniture)}), self.repetitive)

    def label(self, at: int) -> str:
        return self.table.names[at] or f"column {at + 1}"

    def sheets(self, piece: Any, wanted: Wanted, account: Account) -> Sheets:
        """The piece's rows of each kind, less those that are left out."""
        rows = self.table.parse(piece, wanted)
        account.records += rows.records
        account.left_out += rows.left_out
        ((kind, decoder),) = self.decoders.items()
        sheet = self._without_skipped(Sheet.of(rows, self.start), decoder, account)
        if self.furniture:
            whole = partial(self.table.parse, piece, Wanted(range(self.table.width)))
            sheet = self.furniture.strip(sheet, whole, piece.is_last, account)
        if sheet.widths is not None:
            self._check_widths(sheet)
        for at in self.unread if sheet.size else ():
            if not self.table.holds_plain_values(at) or (at in sheet.columns and sheet.columns[at].has_values()):
                account.ignored.add(self.label(at))
        return {kind: sheet}

    def decode(self, piece: Any, wanted: Wanted, account: Account) -> dict[str, pa.RecordBatch]:
        batches = {}
        for kind, sheet in self.sheets(piece, wanted, account).items():
            with self._explaining(sheet, kind):
                sheet = self.decoders[kind].selected(sheet, account)
            with self._explaining(sheet, kind):
                batches[kind] = self.decoders[kind].decode(sheet, account)
            account.used += batches[kind].num_rows
        return batches

    def find(self, place: int) -> tuple[Sheet, int, str] | None:
        """The sheet, row and kind at a place. It is read again, so that a clean file need not keep its text."""
        wanted, line = self.wanted(set()), line_of(place)
        for piece in self.table.pieces(wanted) if file_of(place) == file_of(self.start) else ():
            if piece.first_line <= line < piece.first_line + piece.lines:
                for kind, sheet in self.sheets(piece, wanted, Account()).items():
                    if (row := bisect_left(sheet.places, place)) < sheet.size and sheet.places[row] == place:
                        return sheet, row, kind
        return None

    def explain(self, bad: BadCell) -> InputError:
        if found := self.find(bad.place):
            return self._error(found[0], found[2], Refused(found[1], bad.field, bad.cause))
        return InputError(self.name, f"the {bad.field} {bad.cause}", line_of(bad.place))

    def _without_skipped(self, sheet: Sheet, decoder: Decoder, account: Account) -> Sheet:
        for name, values in decoder.lookup.profile.skip.items():
            at = decoder.lookup.columns.position(name)
            is_skipped = is_one_of(sheet.columns[at], values)
            for row in arrays.rows_with(is_skipped, 1) if sheet.widths is not None else ():
                is_skipped[row] = sheet.widths is None or not sheet.widths[row] <= at < self.table.width  # no such cell
            if count := vectors.count(is_skipped, 1):
                account.leave_out(accounts.SKIPPED, count)
                account.skips_met.add((decoder.kind, fold(name)))
                sheet = sheet.only(arrays.rows_with(is_skipped, 0))
        return sheet

    def _check_widths(self, sheet: Sheet) -> None:
        table = self.table
        for place, width in zip(sheet.places, sheet.widths or (), strict=False):
            counts = f"{width} {'cell' if width == 1 else 'cells'}; expected {table.needed}"
            if width < table.needed:
                cause = f"the row is cut short: it has {counts}. Complete it, or begin it with # if it is a comment"
                raise InputError(self.name, cause, line_of(place), table.names[width])
            if width > table.width:
                cause = f'the row has {counts}. A cell with "{table.separator}" needs quotes'
                raise InputError(self.name, cause, line_of(place))

    @contextmanager
    def _explaining(self, sheet: Sheet, kind: str) -> Iterator[None]:
        try:
            yield
        except Refused as refused:
            raise self._error(sheet, kind, refused) from None

    def _error(self, sheet: Sheet, kind: str, refused: Refused) -> InputError:
        lookup, field, cause = self.decoders[kind].lookup, refused.field, refused.cause
        line = line_of(sheet.places[refused.row])
        if field not in lookup and field.endswith("_id"):
            field = "maker_id"
        if field not in lookup:
            expected = cause.partition("expected ")[2]
            missing = f"there is no {field} column; expected {expected}. Name it with --column {kind}.{field}=NAME"
            return InputError(self.name, missing if expected else f"the row {cause}", line)
        cell = lookup.column(sheet, field).cell(refused.row).strip()
        if not cell:
            cause = "the cell is empty; " + cause[max(0, cause.find("expected")) :]
        elif cause.startswith("is not a known"):
            cause = f"{shown(cell)} {cause}. Say what it means in a profile's {kind}.values.{field}, or skip its rows"
        else:
            cause = f"{shown(cell)} {'is not usable; ' if cause.startswith('expected') else ''}{cause}"
        return InputError(self.name, cause, line, lookup.columns.name_of(field))
