"""Tables of typed Arrow columns. A line is a row number."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from cda_check.model import InputError, shown
from cda_check.native import arrays
from cda_check.sources.formats import nesting
from cda_check.sources.table import Rows, Table, Wanted, take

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
        nested = {field.name: dict(nesting.members(field.name, field.type)) for field in schema}
        self.paths = {name: paths for name, paths in nested.items() if paths and self.names.count(name) == 1}
        self.lists = {name: list(paths) for name, paths in self.paths.items()}
        self.holders: dict[str, str] = {}  # for a field of a nested column that is taken apart, that column
        self.spread_list = ""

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
        stored = {name: _one_array(table.column(name)) for name in self.stored_names(wanted.columns)}
        rows = Rows(arrays.ramp(piece.first_line, table.num_rows), {}, piece.lines)
        if self.spread_list:
            records, rows.items, items = nesting.spread(stored.pop(self.spread_list))
            rows.lines, rows.records = arrays.take(rows.lines, records), piece.lines + len(records) - table.num_rows
            stored = {name: take(cells, records) for name, cells in stored.items()} | {self.spread_list: items}
        rows.cells = {at: self._cells(self.names[at], stored) for at in wanted.columns}
        return rows

    def stored_names(self, columns: Sequence[int]) -> list[str]:
        """Returns the stored columns that must be loaded to give those at these indices."""
        names = [self.holders.get(self.names[at], self.names[at]) for at in columns]
        return list(dict.fromkeys(names + [self.spread_list] * bool(self.spread_list)))

    def spread_lists(self, names: Sequence[str]) -> None:
        self.spread = (*self.spread, *names)
        for name in filter(self.paths.__contains__, names):
            if nesting.is_list(self.schema.field(name).type):
                if self.spread_list:
                    both = f"{shown(self.spread_list)} and {shown(name)}"
                    raise InputError(self.name, f"the columns named are in two lists, {both}; expected them in one")
                self.spread_list, self.has_items = name, True
            self.holders |= dict.fromkeys(self.paths[name], name)
            self.names = [*(each for each in self.names if each != name), *self.paths[name]]

    def progress(self) -> float:
        return self.rows_read / max(1, self.rows)

    def holds_plain_values(self, at: int) -> bool:
        name = self.names[at]
        if self.names.count(name) > 1:
            return False
        return name in self.holders or not pa.types.is_nested(self.schema.field(name).type)

    def _cells(self, name: str, stored: dict[str, pa.Array]) -> pa.Array:
        holder = self.holders.get(name)
        return nesting.member(stored[holder], self.paths[holder][name]) if holder else stored[name]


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
