"""Reads the manifest: the table that lists the pairs to check."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from cda_check.logs.profiles import loading
from cda_check.model import InputError, fold, shown
from cda_check.sources.files import LogFiles
from cda_check.sources.formats.dialect import Fit
from cda_check.sources.spans import Spans
from cda_check.sources.table import Table, Wanted

REQUIRED = ("orders", "trades")
OPTIONS = ("venue", "book", "opening_book")  # each takes the place of the option of that name
COLUMNS = (*REQUIRED, "name", *OPTIONS)


class Pair(NamedTuple):
    """One row of the manifest, with absolute paths. Its number counts from 1."""

    number: int
    orders: str
    trades: str | None  # unless one log has both
    label: str  # its name, or else its files
    options: dict[str, str]  # those of `OPTIONS` that the row gives

    def report_name(self) -> str:
        """Returns the file name of its JSON report. The number keeps apart days whose files have the same names."""
        stem = re.sub(r"[^\w-]", "_", Path(self.orders).name.partition(".")[0])[:50]
        return f"{self.number:05}-{stem}.json"


def read(path: str, encoding: str | None) -> list[Pair]:
    pairs: list[Pair] = []
    with ExitStack() as cleanup:
        for table in LogFiles(path, "manifest", cleanup).tables(_fit, encoding, has_header=True):
            for cells in _rows(table):
                pairs.append(_pair(len(pairs) + 1, cells, Path(path).parent))
    if not pairs:
        raise InputError(path, "there are no pairs to check; expected a header orders,trades, and a pair in each row")
    return pairs


def _pair(number: int, cells: dict[str, str], folder: Path) -> Pair:
    paths = {column: _locate(cell, folder) for column, cell in cells.items() if column != "name"}
    if cells.get("venue") in loading.shipped():
        paths["venue"] = cells["venue"]
    label = cells.get("name") or "  ".join(cells[column] for column in REQUIRED if column in cells)
    options = {column: paths[column] for column in OPTIONS if column in paths}
    return Pair(number, paths["orders"], paths.get("trades"), label, options)


def _columns(table: Table) -> list[str]:
    """Returns what each column of the header is, or "" for one with no name. Refuses one that would not be read."""
    if not _fit(table.names).is_complete:
        raise InputError(table.name, "expected a header with one column named orders and one named trades", 1)
    known = {fold(column): column for column in COLUMNS} | {"": ""}
    found: list[str] = []
    for name in table.names:
        if (column := known.get(fold(name))) is None:
            cause = f"a manifest has no such column; expected one of {', '.join(COLUMNS)}. Rename it, or remove it"
            raise InputError(table.name, cause, _header_line(table), name)
        if column and column in found:
            raise InputError(table.name, "the header has this column twice; remove one", _header_line(table), name)
        found.append(column)
    return found


def _header_line(table: Table) -> int:
    return max((line for line, _ in table.titles), default=0) + 1


def _rows(table: Table) -> Iterator[dict[str, str]]:
    """Yields each row's cells that are not empty, by column."""
    header = _columns(table)
    wanted = Wanted(list(range(len(header))))
    for line, cells in table.titles:
        if not cells[0].startswith("#") and sum("." in cell or "/" in cell for cell in cells) > 1:
            raise InputError(
                table.name, "this line stands above the header, but looks like a pair; move it below", line
            )
    for rows in (table.parse(piece, wanted) for piece in table.pieces(wanted)):
        columns = [cells if isinstance(cells, Spans) else Spans.of_arrow(cells) for cells in rows.cells.values()]
        for row, line in enumerate(rows.lines):
            names = [os.fsdecode(column.cell(row)).strip() for column in columns]
            if rows.widths is not None and rows.widths[row] > table.width:
                raise InputError(
                    table.name, f'the row has too many cells. A path with "{table.separator}" needs quotes', line
                )
            given = {column: name for column, name in zip(header, names, strict=True) if name}
            if "" in given:
                cause = f"{shown(given[''])} is in a column with no name; name it in the header, or remove it"
                raise InputError(table.name, cause, line)
            if given and "orders" not in given:
                raise InputError(table.name, "the cell is empty; expected a file's path", line, "orders")
            yield from [given] * bool(given)


def _fit(names: Sequence[str]) -> Fit:
    known = sum(list(map(fold, names)).count(field) == 1 for field in REQUIRED)
    return Fit(known == len(REQUIRED), known)


def _locate(name: str, folder: Path) -> str:
    """Finds a file beside the manifest, or else in the working folder.

    The path is absolute, since a worker's folder is its own.
    """
    found = name if not os.path.exists(folder / name) and os.path.exists(name) else folder / name
    return str(Path(found).absolute())  # `abspath` would take "link/.." for the link's own folder
