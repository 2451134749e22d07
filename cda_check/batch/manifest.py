"""Reads the manifest: the table that lists the pairs to check."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from cda_check.model import InputError, fold
from cda_check.sources.files import LogFiles
from cda_check.sources.formats.dialect import Fit
from cda_check.sources.spans import Spans
from cda_check.sources.table import Table, Wanted

FIELDS = ("orders", "trades")


class Pair(NamedTuple):
    """One row of the manifest, with absolute paths. Its number counts from 1."""

    number: int
    orders: str
    trades: str | None  # unless one log has both
    label: str

    def report_name(self) -> str:
        """Returns the file name of its JSON report. The number keeps apart days whose files have the same names."""
        stem = re.sub(r"[^\w-]", "_", Path(self.orders).name.partition(".")[0])[:50]
        return f"{self.number:05}-{stem}.json"


def read(path: str, encoding: str | None) -> list[Pair]:
    pairs: list[Pair] = []
    with ExitStack() as cleanup:
        for table in LogFiles(path, "manifest", cleanup).tables(_fit, encoding, has_header=True):
            for names in _rows(table):
                orders, trades = (name and _locate(name, Path(path).parent) for name in names)
                pairs.append(Pair(len(pairs) + 1, orders, trades or None, "  ".join(names).strip()))
    if not pairs:
        raise InputError(path, "there are no pairs to check; expected a header orders,trades, and a pair in each row")
    return pairs


def _rows(table: Table) -> Iterator[list[str]]:
    if not _fit(table.names).is_complete:
        raise InputError(table.name, "expected a header with one column named orders and one named trades", 1)
    wanted = Wanted([list(map(fold, table.names)).index(field) for field in FIELDS])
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
            if any(names) and not names[0]:
                raise InputError(table.name, "the cell is empty; expected a file's path", line, FIELDS[0])
            yield from [names] * any(names)


def _fit(names: Sequence[str]) -> Fit:
    known = sum(list(map(fold, names)).count(field) == 1 for field in FIELDS)
    return Fit(known == len(FIELDS), known)


def _locate(name: str, folder: Path) -> str:
    """Finds a file beside the manifest, or else in the working folder.

    The path is absolute, since a worker's folder is its own.
    """
    found = name if not os.path.exists(folder / name) and os.path.exists(name) else folder / name
    return str(Path(found).absolute())  # `abspath` would take "link/.." for the link's own folder
