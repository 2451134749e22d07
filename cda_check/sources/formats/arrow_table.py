"""Tables of typed Arrow columns. A line is a row number."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from cda_check.native import arrays
from cda_check.sources.table import Rows, Table, Wanted

ROWS = 1 << 16
Load = Callable[[], pa.Table]


@dataclass(frozen=True)
class Chunk:
    """A piece of a typed table: which rows it has, and the function that loads them."""

    first_line: int
    lines: int
    load: Load


class TypedTable(Table):
    """The base of the tables whose columns come as Arrow arrays and not as text."""

    def __init__(self, name: str, schema: pa.Schema, rows: int) -> None:
        self.name = name
        self.schema = schema
        self.names = schema.names
        self.rows = rows
        self.rows_read = 0
        self.is_numbered_through = True
        self.first_line = 1

    def loads(self, wanted: Wanted) -> Iterator[tuple[int, Load]]:
        """Yields each piece's number of rows, as the file states it, and the function that loads them."""
        raise NotImplementedError

    def pieces(self, wanted: Wanted) -> Iterator[Chunk]:
        line = self.first_line
        for count, load in self.loads(wanted):
            self.rows_read = line - self.first_line + count
            if count:
                yield Chunk(line, count, load)
            line += count

    def parse(self, piece: Chunk, wanted: Wanted) -> Rows:
        table = piece.load()
        cells = {at: _one_array(table.column(self.names[at])) for at in wanted.columns}
        return Rows(arrays.ramp(piece.first_line, table.num_rows), cells, piece.lines)

    def progress(self) -> float:
        return self.rows_read / max(1, self.rows)

    def holds_plain_values(self, at: int) -> bool:
        return not pa.types.is_nested(self.schema.types[at]) and self.names.count(self.names[at]) == 1


class ArrowTable(TypedTable):
    """An Arrow table that the caller has in memory."""

    def __init__(self, name: str, table: pa.Table) -> None:
        super().__init__(name, table.schema, table.num_rows)
        self.table = table

    def loads(self, wanted: Wanted) -> Iterator[tuple[int, Load]]:
        for start in range(0, self.rows, ROWS):
            yield min(ROWS, self.rows - start), partial(self.table.slice, start, ROWS)


def _one_array(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
