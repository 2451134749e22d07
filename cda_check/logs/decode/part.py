"""One file of a log: takes each piece from cells to batches, and accounts for its rows."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import pyarrow as pa

from cda_check.logs.context import Context
from cda_check.logs.decode import columns, headers, items, routing, unmodelled, widths
from cda_check.logs.decode.decoder import Decoder
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.non_rows import NonRows
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.raw import RawRows, Refused
from cda_check.logs.needs import Need, NeedMore
from cda_check.logs.plan import Traits
from cda_check.model import (
    Account,
    BadCell,
    InputError,
    LogProfile,
    Settings,
    Unit,
    accounts,
    fold,
    line_of,
    named,
    shown,
    unread,
)
from cda_check.model.errors import Unsupported
from cda_check.model.report import ColumnUse, Undecided
from cda_check.native import arrays, vectors
from cda_check.sources.table import Table, Wanted

RawByKind = dict[str, RawRows]  # by kind of row
_REPETITIVE = named(lambda field: field.unit in (Unit.WORD, Unit.NAME))


def profile_for(kind: str, is_one_file: bool, settings: Settings) -> LogProfile:
    """Returns the profile for one kind of row.

    In one file, the profile's columns for orders serve the trades too, unless they have their own.
    """
    own, orders = settings.profile.logs[kind], settings.profile.logs["orders"]
    if kind != "trades" or not is_one_file:
        return own
    shared = ("symbol", "timestamp", "date", "sequence", "quantity", "price", "side", "id")
    names = {"order_id" if name == "id" else name: found for name, found in orders.columns.items() if name in shared}
    if own.columns.keys() & {"bid_id", "maker_id"}:
        names = {name: found for name, found in names.items() if name not in ("order_id", "side")}
    values = {name: codes for name, codes in orders.values.items() if name in shared}
    return replace(
        own, columns={**names, **own.columns}, values={**values, **own.values}, shifts={**orders.shifts, **own.shifts}
    )


class Part:
    """One table of a log, with a decoder for each kind of row that it holds."""

    def __init__(
        self, table: Table, start: int, traits: Mapping[str, Traits], notation: Notation, context: Context
    ) -> None:
        """Matches the table's columns for each kind of row. `start` is the place of its line 0."""
        self.table = table
        self.start = start
        self.context = context
        self.name = context.files.at(start).name
        self.shown_time = len(table.names) - 1 if any(own.shows_time for own in traits.values()) else None
        names = table.names[: self.shown_time]
        self.decoders: dict[str, Decoder] = {}
        for kind, own in traits.items():
            profile = profile_for(kind, len(traits) > 1, context.settings)
            if table.is_paper:
                profile = replace(
                    profile, columns={name: () for name, at in profile.columns.items() if not at}, skip={}
                )
            found = columns.match(
                kind,
                names,
                profile,
                own.barred | context.settings.idle_fields() - ({"peg"} if kind == "opening" else set()),
                own.blank,
                len(traits) > 1 or table.is_keyed,
            )
            own = replace(own, is_paper=table.is_paper)
            self.decoders[kind] = Decoder(kind, Lookup(found, profile), own, notation, context)
        self.lookups = {kind: decoder.lookup for kind, decoder in self.decoders.items()}
        self.first = next(iter(traits))
        self.non_rows = NonRows(table, self.first, self.lookups[self.first]) if table.width else None
        matched = [lookup.columns for lookup in self.lookups.values()]
        self.used = set[int]().union(*(found.used() for found in matched), range(len(names), len(table.names)))
        self.unread = [at for at in range(len(table.names)) if at not in self.used]
        self.waived = {at for at in self.unread if self._is_waived(at)}
        plain = (at for at in self.unread if at not in self.waived and table.holds_plain_values(at))
        self.unmodelled = [at for at in plain if "orders" in traits and unread.is_unmodelled(self.label(at))]
        self.repetitive = [at for found in matched for name in _REPETITIVE for at in found.fields.get(name, ())]

    def check(self, kind: str) -> None:
        """Refuses the table if its columns do not serve for this kind of row, or if a title looks like a row."""
        headers.check(self.table, kind, self.lookups[kind].columns, self.context.settings)
        if self.non_rows and kind == self.first:
            self.non_rows.check_titles()

    def wanted(self, with_values: set[str]) -> Wanted:
        """Returns the columns to parse. An unread one is parsed until it shows a value: an empty one hides nothing."""
        watched = [at for at in self.unread if self.label(at) not in with_values and self.table.holds_plain_values(at)]
        watched += items.list_columns(self.table)
        return Wanted(sorted({*self.used, *watched, *self.unmodelled, *[0] * bool(self.non_rows)}), self.repetitive)

    def label(self, at: int) -> str:
        """Returns what messages call the column at this index."""
        return self.table.names[at] or f"column {at + 1}"

    def use_of(self, at: int) -> ColumnUse:
        """Returns what becomes of the column at this index."""
        use = partial(ColumnUse, self.context.files.at(self.start).log, self.label(at))
        if at in self.used or at in self.waived:
            return use("field" if at in self.used else "waived")
        if at in self.unmodelled:
            return use("unmodelled")
        is_index = at == 0 and not self.table.names[0]  # as a data frame writes it
        return use("no-bearing" if is_index or unread.has_no_bearing(self.label(at), self.first) else "unknown")

    def _is_waived(self, at: int) -> bool:
        return any(
            at in lookup.columns.waived or fold(self.label(at)) in map(fold, lookup.profile.ignore)
            for lookup in self.lookups.values()
        )

    def raw_by_kind(self, piece: Any, wanted: Wanted, account: Account) -> RawByKind:
        """Parses a piece, and returns its raw rows of each kind, less those that are left out."""
        rows = self.table.parse(piece, wanted)
        account.records += rows.records
        account.left_out += rows.left_out
        if rows.first_text:
            account.first.setdefault(accounts.TEXT, self.start + rows.first_text)
        if rows.has_new_names:
            raise NeedMore(Need.COLUMNS)
        raw = RawRows.of(rows, self.start)
        with self.explaining(raw, self.first):
            raw_by_kind = routing.split(raw, self.lookups, account) if len(self.lookups) > 1 else {self.first: raw}
        for kind, raw in raw_by_kind.items():
            with self.explaining(raw, kind):
                raw_by_kind[kind] = self._kept(raw, kind, piece, account)
        return raw_by_kind

    def _kept(self, raw: RawRows, kind: str, piece: Any, account: Account) -> RawRows:
        lookup = self.lookups[kind]
        raw = routing.without_reports(routing.without_skipped(raw, kind, lookup, account), lookup, account)
        if self.non_rows and kind == self.first:
            whole = partial(self.table.parse, piece, Wanted(range(self.table.width)))
            raw = self.non_rows.strip(raw, whole, piece.is_last, account)
        if raw.widths is not None:
            widths.check(raw, kind, lookup, self.table)
        raw = items.kept(raw, kind, lookup, self.table, account)
        for at in self.unread if raw.size else ():
            if not self.table.holds_plain_values(at) or (at in raw.columns and raw.columns[at].has_values()):
                account.ignored.add(self.label(at))
        return raw

    def decode(self, piece: Any, wanted: Wanted, account: Account) -> dict[str, pa.RecordBatch]:
        """Returns a batch for each kind of row in the piece, and enters its records in the account."""
        batches, rejected, raw_by_kind = {}, self.context.plan.rejected, self.raw_by_kind(piece, wanted, account)
        if account.has_rejections and rejected is None and "orders" not in raw_by_kind:
            raise NeedMore(Need.REJECTIONS)
        for kind, raw in raw_by_kind.items():
            if rejected and kind == "orders":
                raw = routing.without_rejected(raw, rejected, account)
            if not raw.size:
                continue
            raw = self.selected(raw, kind, account)
            for found in self.undecided(raw, kind) if self.unmodelled else ():
                raise NeedMore(Need.UNDECIDED, undecided=found)
            with self.explaining(raw, kind):
                batches[kind] = self.decoders[kind].decode(raw, account)
            if kind == "orders" and self.shown_time is not None:
                batches[kind] = self.decoders[kind].times.shown(batches[kind], raw.columns[self.shown_time])
            account.used += batches[kind].num_rows
        return batches

    def selected(self, raw: RawRows, kind: str, account: Account) -> RawRows:
        """Returns the rows of the symbols that are checked, and enters the others in the account."""
        with self.explaining(raw, kind):
            return self.decoders[kind].selected(raw, account)

    def undecided(self, raw: RawRows, kind: str) -> Iterator[Undecided]:
        """Yields each symbol of the selected rows that has a column or an order type that is not modelled."""
        for row, symbol, column, cause in unmodelled.first_rows(raw, self.decoders[kind], self.unmodelled):
            file, line = self.context.files.at(raw.places[row]).name, line_of(raw.places[row])
            yield Undecided(symbol, "value" if column in self.used else "column", file, line, self.label(column), cause)

    def set_aside(self, raw: RawRows, kind: str, refused: Refused) -> NeedMore:
        """Returns the need to leave out the symbol of a row that is not supported."""
        decoder, error = self.decoders[kind], self._error(raw, kind, refused)
        symbol = decoder.symbol_name(decoder.symbol_cells(raw).cell(refused.row))
        found = Undecided(symbol, "value", error.file, error.line, error.column, error.cause)
        return NeedMore(Need.UNDECIDED, undecided=found)

    def find(self, place: int) -> tuple[RawRows, int, str] | None:
        """Returns the raw rows, the row's index and the kind at a place, or None.

        The file is read again, so that a clean one need not keep its text.
        """
        wanted = self.wanted(set())
        for piece in self.table.pieces(wanted):
            if self.table.may_hold(piece, place - self.start):
                for kind, raw in self.raw_by_kind(piece, wanted, Account()).items():
                    for row in arrays.rows_with(raw.places, place):
                        return raw, row, kind
        return None

    def explain(self, bad: BadCell) -> InputError:
        """Returns the error for a bad cell, which quotes the cell if its row can be found again."""
        # Where a line has several rows, the place does not say whose cell it is.
        if (found := self.find(bad.place)) and vectors.count(found[0].places, bad.place) == 1:
            return self._error(found[0], found[2], Refused(found[1], bad.field, bad.complaint))
        return InputError(self.name, f"the {bad.field} {bad.complaint}", line_of(bad.place))

    @contextmanager
    def explaining(self, raw: RawRows, kind: str) -> Iterator[None]:
        """Turns a `Refused` about these rows into an error that names the file, the line and the column.

        A row that is only unsupported needs its symbol set aside instead.
        """
        try:
            yield
        except Refused as refused:
            if isinstance(refused.complaint, Unsupported):
                raise self.set_aside(raw, kind, refused) from None
            raise self._error(raw, kind, refused) from None

    def _error(self, raw: RawRows, kind: str, refused: Refused) -> InputError:
        lookup, field, complaint = self.decoders[kind].lookup, refused.field, refused.complaint
        line, name = line_of(raw.places[refused.row]), self.context.files.at(raw.places[refused.row]).name
        if field not in lookup and field in ("bid_id", "ask_id"):
            field = "maker_id"
        if field not in lookup:
            advice = f"Name it with --column {kind}.{field}=NAME"
            missing = f"there is no {field} column; expected {complaint.expected}. {advice}"
            return InputError(name, missing if complaint.expected else f"the row {complaint}", line)
        is_merged = field in lookup.columns.clashes
        column = raw.columns[lookup.columns.fields[field][0]] if is_merged else lookup.column(raw, field)
        if cell := column.cell(refused.row).strip():
            advice = f". Say what it means in a profile's {kind}.values.{field}, or skip its rows"
            cause = f"{shown(cell)} {complaint}" + advice * complaint.is_unknown_word
        elif mixed := items.mixed_forms(raw, refused.row, field, kind, lookup, self.table):
            return mixed
        else:
            cause = "the cell is empty; " + (f"expected {complaint.expected}" if complaint.expected else str(complaint))
        source = lookup.source_of(raw, field, refused.row)
        return InputError(name, items.which_item(raw, refused.row, source, self.table) + cause, line, source)
