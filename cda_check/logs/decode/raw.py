"""One piece of a file, as the decoder sees it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import pyarrow as pa

from cda_check.logs.decode import kernels
from cda_check.logs.decode.cells import as_listed, is_null
from cda_check.model import NONE, Complaint
from cda_check.native import arrays, vectors
from cda_check.sources import table
from cda_check.sources.spans import Spans

_NO_NULL = bytes(chr(byte) not in "nN#<\\-" for byte in range(256))


class Refused(Exception):
    """A complaint about a cell that is known by its row among those in hand."""

    def __init__(self, row: int, field: str, problem: str | ValueError, expected: str = "") -> None:
        super().__init__(row, field, problem, expected)
        self.row = row
        self.field = field
        self.complaint = Complaint.of(problem, expected)


class Column:
    """The cells of one column of a piece, as text or as a typed Arrow array."""

    def __init__(self, cells: table.Cells) -> None:
        self.cells = cells
        self.size = len(cells)
        self.type: pa.DataType = pa.binary() if isinstance(cells, Spans) else cells.type
        self._spans = cells if isinstance(cells, Spans) else None
        self._distinct: tuple[Sequence[bytes], memoryview] | None = None

    @classmethod
    def constant(cls, text: str, size: int) -> Column:
        """Returns a column with this text in every row."""
        return cls(Spans.of([text.encode()]).take(arrays.constant(0, size)))

    @property
    def spans(self) -> Spans:
        """Returns the cells as text. A typed column is spelled out on first use."""
        if self._spans is None:
            self._spans = Spans.of_arrow(self.cells)
        return self._spans

    @property
    def text(self) -> tuple[memoryview, memoryview, memoryview]:
        """Returns the buffer and each cell's start and end in it, as the kernels take them."""
        return self.spans.data, self.spans.starts, self.spans.ends

    def cell(self, row: int) -> bytes:
        """Returns one cell's text, without spelling out a whole typed column."""
        return (
            self.cells.cell(row) if isinstance(self.cells, Spans) else Spans.of_arrow(self.cells[row : row + 1]).cell(0)
        )

    def typed(self) -> pa.Array:
        """Returns the Arrow array of a column that is known to be typed."""
        return self.cells

    def integers(self) -> memoryview | None:
        """Returns the values if the column is typed as integers that fit in 64 bits, or else None."""
        if not pa.types.is_integer(self.type):
            return None
        try:
            cells = self.typed() if self.type == pa.int64() else self.typed().cast(pa.int64())
        except pa.ArrowInvalid:
            return None
        return arrays.view(cells.fill_null(NONE) if cells.null_count else cells)

    def distinct(self) -> tuple[Sequence[bytes], memoryview]:
        """Returns the distinct cells in the order in which they first come, and each row's index among them."""
        if self._distinct is None:
            self._distinct = self._group()
        return self._distinct

    def coded(self, field: str, parse: Callable[[bytes], int]) -> memoryview:
        """Returns `parse` of each row's cell, for a column with few distinct cells. It parses each of those once."""
        cells, indices = self.distinct()
        codes: list[int] = []
        try:
            codes.extend(map(parse, cells))
        except ValueError as error:
            raise Refused(arrays.rows_with(indices, len(codes))[0], field, error) from None
        return arrays.take(arrays.of(codes), indices)

    def mend(
        self,
        field: str,
        outs: Sequence[memoryview],
        parse: Callable[[int], Sequence[int]],
        by: Sequence[memoryview] = (),
    ) -> None:
        """Parses the rows that a kernel has left odd in the first output, and writes the results to the outputs.

        It calls `parse` once for each combination of a cell and the values in `by`.
        """
        rows = arrays.rows_with(outs[0], kernels.ODD)
        groups = Column(self.spans.take(rows)).distinct()[1]
        for values in [arrays.take(values, rows) for values in by] or [groups]:
            finer = arrays.blank(len(rows))
            firsts, groups = vectors.regroup(groups, values, finer), finer
        parsed: list[Sequence[int]] = []
        try:
            parsed.extend(parse(rows[first]) for first in firsts)
        except ValueError as error:
            raise Refused(rows[firsts[len(parsed)]], field, error) from None
        for out, found in zip(outs, zip(*parsed, strict=True), strict=False):
            vectors.scatter(arrays.take(arrays.of(found), groups), rows, out)

    def respelled(self, spell: Callable[[bytes], bytes]) -> Column:
        """Returns a column with `spell` applied to each cell."""
        cells, indices = self.distinct()
        return Column(Spans.of([spell(cell) for cell in cells]).take(indices))

    def unless(self, conditions: memoryview, other: Column) -> Column:
        """Returns this column with the other's cells in the rows whose condition is not 0."""
        import pyarrow.compute as pc

        mask = arrays.to_arrow(conditions).cast(pa.bool_())
        return Column(Spans.of_arrow(pc.if_else(mask, other.spans.to_arrow(), self.spans.to_arrow())))

    def or_else(self, other: Column) -> Column:
        """Returns this column with the other's cells where its own are empty."""
        import pyarrow.compute as pc

        return self.unless(arrays.view(pc.equal(self.spans.to_arrow(), b"").cast(pa.int64())), other)

    def first_difference(self, other: Column) -> int:
        """Returns the first row in which the two columns differ, or -1."""
        import pyarrow.compute as pc

        return int(pc.index(pc.equal(self.spans.to_arrow(), other.spans.to_arrow()), False).as_py())

    def without_nulls(self) -> Column:
        """Returns the column with words such as NaN and NULL made empty, for an id that may be absent.

        Most such columns have no cell that even begins like one, and are returned as they are.
        """
        if self._spans is None or not kernels.unexpected(*self.text, _NO_NULL):
            return self
        return self.respelled(lambda cell: b"" if is_null(as_listed(cell)) else cell)

    def has_values(self) -> bool:
        """Returns whether any cell is neither empty nor a word for null."""
        if not isinstance(self.cells, Spans) and self.cells.null_count == self.size:
            return False
        return not all(is_null(as_listed(cell)) for cell in self.distinct()[0])

    def _group(self) -> tuple[Sequence[bytes], memoryview]:
        found = arrays.blank(self.size)
        if not pa.types.is_dictionary(self.type):
            return kernels.group(*self.text, found), found
        # A dictionary may list values that no row has.
        entries, indices = Spans.of_arrow(self.typed().dictionary), self.typed().indices.cast(pa.int64())
        codes = arrays.view(indices.fill_null(NONE) if indices.null_count else indices)
        firsts = vectors.regroup(codes, codes, found)
        return [b"" if codes[row] == NONE else entries.cell(codes[row]) for row in firsts], found


class RawRows:
    """The rows of a piece as columns of cells, with each row's place."""

    def __init__(self, places: memoryview, columns: dict[int, Column], widths: memoryview | None = None) -> None:
        self.places = places
        self.size = len(places)
        self.columns = columns  # by index in the header
        self.widths = widths
        self.commands: memoryview | None = None  # kept, since several steps ask for them
        self.items: memoryview | None = None  # as in `table.Rows`
        self.unended = 0  # the place of the file's last line, if that has no line end

    @classmethod
    def of(cls, rows: table.Rows, start: int) -> RawRows:
        """Wraps a table's parsed rows, and turns their lines into places. `start` is the place of the file's line 0."""
        if start:
            vectors.shift(rows.lines, start)
        raw = cls(rows.lines, {at: Column(cells) for at, cells in rows.cells.items()}, rows.widths)
        raw.items, raw.unended = rows.items, rows.unended and start + rows.unended
        return raw

    def only(self, rows: memoryview) -> RawRows:
        """Returns the rows at these indices, which must rise."""
        if len(rows) == self.size:
            return self
        columns = {at: Column(table.take(column.cells, rows)) for at, column in self.columns.items()}
        raw = RawRows(arrays.take(self.places, rows), columns, self.widths and arrays.take(self.widths, rows))
        raw.commands = self.commands and arrays.take(self.commands, rows)
        raw.items, raw.unended = self.items and arrays.take(self.items, rows), self.unended
        return raw
