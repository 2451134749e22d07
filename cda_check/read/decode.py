"""Turns a piece of one file into a batch of valid rows."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import pyarrow as pa

from cda_check.model import arrays
from cda_check.model.codes import AUCTION, DELETE, MARKET, STOP, UNCROSS
from cda_check.model.errors import InputError, shown
from cda_check.read import raw
from cda_check.read.cells import ids, is_null, text_of, times, words
from cda_check.read.context import Context
from cda_check.read.convert import Column, Converter
from cda_check.read.habits import Habits
from cda_check.read.raw import File, Raw
from cda_check.read.validate import OrderValidator, TradeValidator
from cda_check.read.venue import TIME_FORMATS
from cda_check.tables.texts import LONGEST_ID

NUMBERS = ("quantity", "price", "stop_price", "display_quantity")
ID_FIELDS = ("id", "bid_id", "ask_id", "maker_id", "taker_id")
Values = dict[str, memoryview]


class Decoder:
    def __init__(self, file: File, kind: str, context: Context) -> None:
        self.file = file
        self.kind = kind
        self.context = context
        self.venue = context.options.venue
        self.profile = self.venue.files[kind]
        self.fields = file.columns.fields
        self.habits = Habits(file.separator, context.options)
        self.convert = Converter(kind, file.name, self.habits, context)
        self.known: defaultdict[str | int, dict[bytes, int]] = defaultdict(dict)
        self.has_symbols = self.has_prices = self.has_clocks = False

    def study(self, first: Raw) -> None:
        """An optional column with nothing in the first rows is as good as absent."""
        filled = {
            field: [cell.strip().decode("latin-1") for cell in self.column(first, field).distinct()[0] if cell.strip()]
            for field in ("symbol", "price", "timestamp")
            if field in self.fields and (field != "timestamp" or "date" in self.fields)
        }
        self.has_symbols = bool(filled.get("symbol"))
        self.has_prices = not all(map(is_null, filled.get("price", [])))
        self._warn_of_missing()
        if filled.get("timestamp"):
            parts = times.split(filled["timestamp"][0])
            self.has_clocks = bool(parts and not parts["date"]) or "HH" in (self.venue.time_format or "")

    def column(self, rows: Raw, field: str) -> Column:
        column = Column(field, rows.cells[self.fields[field]], arrays.view(rows.lines))
        if field in self.profile.values and field not in words.SPELLINGS:
            cells, indices = column.distinct()
            translated = raw.binary([self._translate(field, cell) for cell in cells])
            column.cells = translated.take(arrays.to_arrow(indices))
        return column

    def kept(self, rows: Raw) -> Raw:
        """Without the rows that the profile skips."""
        for at, skipped in self.file.columns.skips.items():
            column = Column("", rows.cells[at], arrays.view(rows.lines))
            rows = _where(rows, column.coded(self.known[at], partial(_is_none_of, skipped)))
        return rows

    def decode(self, rows: Raw) -> pa.RecordBatch:
        if self.context.options.symbols and self.has_symbols:
            rows = _where(rows, self.column(rows, "symbol").coded(self.known["selected"], self._is_selected))
        self._warn_of_unmodelled(rows)
        values = {"line": arrays.view(rows.lines)}
        for field in words.SPELLINGS:
            if field in self.fields:
                values[field] = self.column(rows, field).coded(self.known[field], partial(self._word, field))
        self._add_names(rows, values)
        self._add_numbers(rows, values)
        self._add_times(rows, values)
        columns = {name: arrays.to_arrow(found) for name, found in values.items()} | self._ids(rows, values)
        batch = pa.RecordBatch.from_arrays(list(columns.values()), list(columns))
        needs_sequence = self.venue.rules.shared_sequence or self.venue.is_feed()
        if self.kind == "orders":
            OrderValidator(batch, needs_sequence, self.file.is_paper).run()
        else:
            TradeValidator(batch, needs_sequence, self.has_prices).run()
        return batch

    def _add_names(self, rows: Raw, values: Values) -> None:
        if "type" in values and "time_in_force" not in values:
            values["time_in_force"] = memoryview(bytearray(8 * len(rows.lines))).cast("q")
        if "symbol" in self.fields:
            values["symbol"] = self.column(rows, "symbol").coded(self.known["symbol"], self._symbol)
        if "owner" in self.fields and self.context.wants_owners:
            if clash := self.file.columns.clashes.get("owner"):
                raise InputError(self.file.name, clash)
            values["owner"] = self.column(rows, "owner").coded(self.known["owner"], self._owner)

    def _add_numbers(self, rows: Raw, values: Values) -> None:
        symbols = values.get("symbol") or arrays.constant(0, len(rows.lines))
        for field in NUMBERS:
            if field in self.fields:
                scale = self.context.prices if "price" in field else self.context.quantities
                column = self.column(rows, field)
                values[field] = self.convert.numbers(column, scale, symbols, self._applies(field, values))

    def _applies(self, field: str, values: Values) -> Callable[[int], bool]:
        """Whether the field means anything in a given row."""
        reduces = field == "quantity" and self.venue.rules.delete_quantity == "reduce" and not self.file.is_paper
        if self.kind == "trades":
            return lambda row: reduces or "event" not in values or values["event"][row] == words.TRADE
        idle = (AUCTION, UNCROSS) if reduces else (AUCTION, UNCROSS, DELETE)
        if field == "price" and "type" in values:
            return lambda row: values["command"][row] not in idle and values["type"][row] not in (MARKET, STOP)
        return lambda row: values["command"][row] not in idle

    def _add_times(self, rows: Raw, values: Values) -> None:
        if "sequence" in self.fields:
            column = self.column(rows, "sequence")
            values["sequence"], fractions = self.convert.times(column)
            if fractions is not None:
                row = next(row for row, fraction in enumerate(fractions) if fraction)
                raise column.bad(row, "is not a whole number; expected one as a sequence")
        if "timestamp" in self.fields:
            column = self.column(rows, "timestamp")
            if self.venue.auctions and self.venue.utc_offset is None and column.size and _has_zone(column.cells):
                raise column.bad(0, "has a time zone, and the profile's auctions have none; set time.utc_offset in it")
            values["time"], fractions = self.convert.times(column)
            if fractions is not None:
                values["fraction"] = fractions
            if self.venue.time_format or self.has_clocks:
                self._finish_times(rows, column, values)

    def _finish_times(self, rows: Raw, column: Column, values: Values) -> None:
        from cda_check.read import clocks  # it loads Arrow's compute module, which is slow to import

        if self.venue.time_format:
            places, is_clock = TIME_FORMATS[self.venue.time_format]
            values |= clocks.from_numbers(column, values, places, is_clock, self.convert.utc_offset)
        if self.has_clocks:
            days = self.column(rows, "date").coded(self.known["date"], self._date)
            values["time"] = clocks.on_days(values["time"], days)

    def _ids(self, rows: Raw, values: Values) -> dict[str, pa.Array]:
        found = {}
        for field in ID_FIELDS:
            if field in self.fields:
                keys, text = self.convert.ids(self.column(rows, field))
                found[field] = arrays.to_arrow(keys)
                if text is not None:
                    found[field + "_text"] = text
        if self.kind == "trades" and "bid_id" not in self.fields:
            from cda_check.read import roles

            return roles.by_side(found, values)
        return found

    def _translate(self, field: str, cell: bytes) -> bytes:
        code = _code(cell)
        return self.profile.values[field][code].encode() if code in self.profile.values.get(field, {}) else cell

    def _word(self, field: str, cell: bytes) -> int:
        return words.parse(field, text_of(self._translate(field, cell)))

    def _symbol_name(self, cell: bytes) -> str:
        name = ids.unguarded(text_of(cell))
        if bool(name) != self.has_symbols:
            raise ValueError("is a symbol, but the first rows have none" if name else "expected a symbol in every row")
        if len(name) > LONGEST_ID:
            raise ValueError(f"is longer than {LONGEST_ID:,} characters, the limit for a symbol")
        if name and self.context.symbols.code(name) and self.context.lacks_symbols:
            raise ValueError(f"is a second symbol, but {self.context.lacks_symbols} has no symbol column")
        return name

    def _symbol(self, cell: bytes) -> int:
        return self.context.symbols.codes.get(self._symbol_name(cell), 0)

    def _is_selected(self, cell: bytes) -> int:
        return self._symbol_name(cell) in self.context.options.symbols

    def _owner(self, cell: bytes) -> int:
        code = _code(cell)
        return self.context.owners.code(b"" if is_null(code) else code.encode(errors="surrogateescape"))

    def _date(self, cell: bytes) -> int:
        if not (parts := times.split(_code(cell))) or not parts["date"]:
            raise ValueError("is not a date; expected one such as 2024-01-31")
        return times.parse(parts, self.habits.date_order, 0)[0] // times.DAY * times.DAY

    def _warn_of_missing(self) -> None:
        """A column can be left out, but perhaps it is here under a name that we do not know."""
        columns = self.file.columns
        unused = [name for at, name in enumerate(columns.names) if name and at not in columns.used()]
        if self.kind == "trades" and not self.has_prices:
            is_likely = "price" in self.fields or any(re.search("px|prc|pric", name.lower()) for name in unused)
            field, cause = "price", "no prices were found, so none are checked"
        else:
            is_likely = self.kind == "orders" and bool(unused) and columns.side_is_command
            field, cause = "command", "there is no command column, so every row is a new order"
        if is_likely and field not in self.profile.columns:
            text = f"{self.file.name}: {cause}; name the column with --column {self.kind}.{field}=NAME"
            self.context.note(f"{self.kind} {field}", text)

    def _warn_of_unmodelled(self, rows: Raw) -> None:
        for at in self.file.columns.unmodelled:
            name, topic = self.file.columns.names[at], f"{self.kind} column {at}"
            if self.context.is_news(topic, (self.kind, 1)):
                cells, indices = Column(name, rows.cells[at], arrays.view(rows.lines)).distinct()
                if not all(is_null(_code(cells[index])) for index in set(indices)):
                    text = f"{self.file.name}: column {shown(name)} could change matching, but is not modelled"
                    self.context.note(topic, f"{text}, so it is ignored", (self.kind, 0))


def _code(cell: bytes) -> str:
    """A cell as a profile lists it. A data frame may have turned the code 2 into 2.0."""
    text = cell.decode(errors="surrogateescape").strip()
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def _has_zone(cells: pa.Array) -> bool:
    """Other than UTC, going by the first cell."""
    parts = times.split(_code(raw.as_text(cells[:1])[0].as_py()))
    return bool(parts and re.search("[1-9]", parts["zone"] or ""))


def _is_none_of(skipped: frozenset[str], cell: bytes) -> int:
    return _code(cell) not in skipped


def _where(rows: Raw, wanted: memoryview) -> Raw:
    return rows.filter(arrays.to_arrow(wanted).cast(pa.bool_()))
