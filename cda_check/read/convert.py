"""Turns one column of cells into integers: a kernel takes the plain cells, and a parser the rest."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache, partial
from itertools import repeat

import pyarrow as pa

from cda_check.model import arrays
from cda_check.model.codes import BOUND, NONE
from cda_check.model.errors import BadCell, shown
from cda_check.read import kernels, raw
from cda_check.read.cells import ids, is_null, numbers, text_of, times
from cda_check.read.context import Context
from cda_check.read.habits import Habits
from cda_check.read.scales import Scale

_UNITS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_NO_PRICE = ("mkt", "market")


class Column:
    """One field's cells in one piece of a file."""

    def __init__(self, field: str, cells: pa.Array, lines: memoryview) -> None:
        self.field = field
        self.cells = cells
        self.lines = lines
        self.size = len(cells)

    def text(self) -> tuple[memoryview, memoryview]:
        self.cells = raw.as_text(self.cells)
        return arrays.text_view(self.cells)

    def integers(self) -> memoryview | None:
        """The values, if the column is typed as integers that fit."""
        if not pa.types.is_integer(self.cells.type):
            return None
        try:
            cells = self.cells if self.cells.type == pa.int64() else self.cells.cast(pa.int64())
        except pa.ArrowInvalid:
            return None
        return arrays.view(cells.fill_null(NONE) if cells.null_count else cells)

    def distinct(self) -> tuple[Sequence[bytes], memoryview]:
        """The distinct cells, and each row's index among them."""
        if pa.types.is_dictionary(self.cells.type):
            indices = self.cells.indices.cast(pa.int64())
            cells = raw.as_text(self.cells.dictionary).to_pylist() + [b""] * bool(indices.null_count)
            return cells, arrays.view(indices.fill_null(len(cells) - 1) if indices.null_count else indices)
        found = arrays.blank(self.size)
        return kernels.group(*self.text(), found), found

    def coded(self, known: dict[bytes, int], parse: Callable[[bytes], int]) -> memoryview:
        """For a column with few distinct cells. `known` remembers their codes."""
        cells, indices = self.distinct()
        used: set[int] | None = None
        for index in [] if known.keys() >= set(cells) else range(len(cells)):
            if cells[index] not in known:
                used = used or set(indices)  # a Parquet dictionary may list values that no row has
                if index in used:
                    try:
                        known[cells[index]] = parse(cells[index])
                    except ValueError as error:
                        raise self.bad(kernels.find(indices, index)[0], error) from None
        out = arrays.blank(self.size)
        kernels.gather(memoryview(array("q", map(known.get, cells, repeat(NONE)))), indices, out)
        return out

    def mend(self, out: memoryview, parse: Callable[[int, bytes], int]) -> None:
        """Parse the cells that a kernel has marked as odd."""
        offsets, data = self.text()
        row = 0
        try:
            for row in kernels.find(out, kernels.ODD):
                out[row] = parse(row, bytes(data[offsets[row] : offsets[row + 1]]))
        except ValueError as error:
            raise self.bad(row, error) from None

    def bad(self, row: int, cause: object) -> BadCell:
        return BadCell.in_row(self.lines, row, self.field, str(cause))


class Converter:
    """Reads numbers, ids and times according to one file's habits."""

    def __init__(self, kind: str, name: str, habits: Habits, context: Context) -> None:
        self.kind = kind
        self.name = name
        self.habits = habits
        self.context = context
        self.venue = context.options.venue
        self.utc_offset = self.venue.utc_offset or 0
        self.read_number = lru_cache(maxsize=1 << 16)(self._read_number)

    def numbers(self, column: Column, scale: Scale, symbols: memoryview, applies: Callable[[int], bool]) -> memoryview:
        shift = self.venue.files[self.kind].shifts.get("price" if "price" in column.field else "quantity", 0)
        if (values := column.integers()) is not None:
            kernel = partial(kernels.scale, values)
        else:
            kernel = partial(kernels.numbers, *column.text(), self.habits.mark_code())
        out = arrays.blank(column.size)

        def parse(row: int, cell: bytes) -> int:
            if not cell or (not applies(row) and text_of(cell).lower() in _NO_PRICE):
                return NONE
            value, was_noisy = self.read_number(cell, self.habits.mark)
            if value is None:
                return NONE
            value = value.scaleb(-shift, numbers.EXACT)
            if not applies(row):
                return scale.filler(value, symbols[row])
            if was_noisy:
                self._note_noise(column.lines[row], cell, value)
            return scale.integer(value, symbols[row])

        if scale.convert(kernel, symbols, shift, out):
            column.mend(out, parse)
        return out

    def ids(self, column: Column) -> tuple[memoryview, pa.Array | None]:
        """The keys, and the ids' text unless all are integers."""
        out = arrays.blank(column.size)
        if pa.types.is_floating(column.cells.type):
            column.cells = _whole_floats(column)
        elif pa.types.is_decimal(column.cells.type):
            with suppress(pa.ArrowInvalid):  # as text, a zero with decimals would be 0E-9
                column.cells = column.cells.cast(pa.decimal256(76, 0))
        values = column.integers()
        if values is not None and kernels.are_keys(values, BOUND):
            return values, None
        odd, texts = kernels.ids(*column.text(), False, out)
        if odd:
            cells, rows = column.cells.to_pylist(), kernels.find(out, kernels.ODD)

            def tidy(row: int, cell: bytes) -> int:
                cells[row] = ids.parse(text_of(cell), self.habits.groupers()).encode()
                return 0

            column.mend(out, tidy)
            column.cells = raw.binary(cells)
            keys = arrays.blank(column.size)
            texts += kernels.ids(*column.text(), True, keys)[1]
            for row in rows:  # the others are not tidy: 12.0 is still so spelled
                out[row] = keys[row]
        return out, column.cells if texts else None

    def times(self, column: Column) -> tuple[memoryview, memoryview | None]:
        """Whole units, and their fractions if there may be any."""
        # A timetable must know what a number means.
        takes_numbers = column.field == "sequence" or not self.venue.auctions or bool(self.venue.time_format)
        if takes_numbers and (values := column.integers()) is not None:
            return values, None
        if pa.types.is_timestamp(column.cells.type) or pa.types.is_duration(column.cells.type):
            return self._typed_times(column.cells)
        out, fractions = arrays.blank(column.size), arrays.blank(column.size)

        def parse(row: int, cell: bytes) -> int:
            whole, fractions[row] = self._read_time(text_of(cell), takes_numbers)
            return whole

        mark = self.habits.mark_code() if takes_numbers else -1
        if kernels.times(*column.text(), mark, self.utc_offset, out, fractions):
            column.mend(out, parse)
        return out, None if kernels.are_keys(fractions, 1) else fractions

    def _typed_times(self, cells: pa.Array) -> tuple[memoryview, memoryview]:
        import pyarrow.compute as pc

        per_second, ticks = _UNITS[cells.type.unit], cells.cast(pa.int64())
        whole = pc.divide(ticks, per_second)
        fractions = pc.multiply(pc.subtract(ticks, pc.multiply(whole, per_second)), 10**18 // per_second)
        if getattr(cells.type, "tz", None):
            whole = pc.add(whole, self.utc_offset)
        return arrays.view(whole.fill_null(NONE)), arrays.view(fractions.fill_null(0))

    def _read_time(self, text: str, takes_numbers: bool) -> tuple[int, int]:
        if is_null(text):
            return NONE, 0
        if numbers.readings(text):
            if not takes_numbers:
                raise ValueError("is a number, and auctions need the time of day; set time.format in the profile")
            return times.of_number(numbers.parse(text, self.habits.mark, self.habits.point_is_usual))
        if not (parts := times.split(text)):
            raise ValueError("is not a time; expected a number, a date and time, or a time of day such as 09:30:00")
        return times.parse(parts, self.habits.date_order, self.utc_offset)

    def _read_number(self, cell: bytes, mark: str | None) -> tuple[Decimal | None, bool]:
        text = text_of(cell)
        if is_null(text):
            return None, False
        value = numbers.parse(text, mark, self.habits.point_is_usual)
        short = value if self.context.options.exact else numbers.without_noise(value)
        return short, short != value

    def _note_noise(self, line: int, cell: bytes, value: Decimal) -> None:
        if self.context.is_news("noise", (self.kind, line)):
            text = f"{self.name}:{line}: read {shown(cell)} as {value:f}, and other floating-point noise likewise"
            self.context.note("noise", f"{text}; --exact turns this off", (self.kind, line))


def _whole_floats(column: Column) -> pa.Array:
    """A data frame turns integer ids into floats as soon as one is missing."""
    import pyarrow.compute as pc

    exact_below = 2.0 ** {16: 11, 32: 24, 64: 53}[column.cells.type.bit_width]
    cells = column.cells.cast(pa.float64())
    cells = pc.if_else(pc.is_nan(cells), None, cells)
    if (row := pc.index(pc.greater_equal(pc.abs(cells), exact_below), True).as_py()) >= 0:
        raise column.bad(row, "is a float too large to hold an id exactly; expected ids saved as integers or text")
    return cells.cast(pa.int64()) if pc.all(pc.equal(pc.floor(cells), cells), min_count=0).as_py() else cells
