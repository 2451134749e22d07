"""What every format gives the decoder: columns of cells as they were saved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import pyarrow as pa

from cda_check.native import arrays
from cda_check.sources.spans import Spans

Cells: TypeAlias = Spans | pa.Array
NO_LIST, EMPTY_LIST = 0, -1  # in place of an item's number


class Wanted(NamedTuple):
    """The columns to parse, by their indices among a table's names."""

    columns: Sequence[int]
    repetitive: Sequence[int] = ()  # those with few distinct values


@dataclass
class Rows:
    """The raw rows of one piece: each row's line, the cells of the wanted columns, and what was left out."""

    lines: memoryview
    cells: Mapping[int, Cells]
    records: int  # in the piece, counted apart from parsing it
    left_out: Counter[str] = field(default_factory=Counter)
    widths: memoryview | None = None  # each row's own number of cells, if some have too few or too many
    has_new_names: bool = False  # some row has a name that the table does not list yet
    items: memoryview | None = None  # each row's number in its record's list, from 1, if a list is spread
    first_text: int = 0  # the first line that is left out as text of no known form
    unended: int = 0  # the file's last line, if it has no line end and so may have been cut

    @classmethod
    def of(cls, lines: Sequence[int], rows: Sequence[Sequence[bytes]], wanted: Wanted, records: int) -> Rows:
        """Builds the columns from a list of cells for each row. A cell that a short row lacks is empty."""
        cells = {at: Spans.of([row[at] if at < len(row) else b"" for row in rows]) for at in wanted.columns}
        return cls(arrays.of(lines), cells, records)


class Table:
    """One file seen as columns of cells. A line is the one that an editor shows, or else the row's number."""

    name: str
    names: Sequence[str]
    header_line: int | None = None
    preamble: Mapping[str, int] = MappingProxyType({})  # the lines before the first piece, by reason
    titles: Sequence[tuple[int, list[str]]] = ()  # the title rows that were passed over, each with its line
    separator = ""  # empty where numbers are not in a local spelling
    is_paper = False
    needed = width = 0  # the least and the most cells in a whole row
    is_numbered_through = False  # as a part, its lines go on from those of the part before
    is_keyed = False  # each row names its own columns
    lacks_header = False  # its names are only a row of data
    lists: Mapping[str, Sequence[str]] = MappingProxyType({})  # for each list in the records, the names in its items
    spread: Sequence[str] = ()  # the lists that give a row for each item
    has_items = False  # some of those are lists indeed, and not a typed table's structs

    def pieces(self, wanted: Wanted) -> Iterator[Any]:
        """Yields the file in stretches that are cheap to cut off, and that any thread can parse."""
        raise NotImplementedError

    def parse(self, piece: Any, wanted: Wanted) -> Rows:
        """Returns the raw rows of a piece, with the wanted columns."""
        raise NotImplementedError

    def progress(self) -> float:
        """Returns how much of the file the latest pass has read, from 0 to 1."""
        raise NotImplementedError

    def may_hold(self, piece: Any, line: int) -> bool:
        """Returns whether this line can be in the piece, without parsing it."""
        return bool(piece.first_line <= line < piece.first_line + piece.lines)

    def survey(self) -> None:
        """Reads the whole file to learn every column's name, where the first rows need not have them all."""

    def spread_lists(self, names: Sequence[str]) -> None:
        """Makes a row of each item in these lists. In a typed table, a struct among them is only taken apart."""

    def add_columns(self, names: Sequence[str]) -> None:
        """Adds columns that no row has, and so are empty. Only a keyed table can."""

    def holds_plain_values(self, at: int) -> bool:
        """Returns whether the column can be read as cells. A typed one cannot if it is nested or shares its name."""
        return True


def take(cells: Cells, rows: memoryview) -> Cells:
    """Returns the cells of these rows, as text if Arrow cannot select from their type."""
    if isinstance(cells, Spans):
        return cells.take(rows)
    try:
        return cells.take(arrays.to_arrow(rows))
    except pa.ArrowNotImplementedError:
        return Spans.of_arrow(cells).take(rows)
