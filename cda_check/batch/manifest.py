"""The list of pairs."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from cda_check.model import arrays
from cda_check.model.errors import InputError
from cda_check.read import dialect
from cda_check.read.blocks import Text
from cda_check.read.cells.words import fold
from cda_check.read.columns import Columns
from cda_check.read.csv_file import CsvFile
from cda_check.read.source import Source

FIELDS = ("orders", "trades")


class Pair(NamedTuple):
    number: int
    orders: str
    trades: str
    label: str

    def report_name(self) -> str:
        """The number keeps apart days whose files have the same names."""
        stem = re.sub(r"[^\w-]", "_", Path(self.orders).name.partition(".")[0])[:50]
        return f"{self.number:05}-{stem}.json"


def read(path: str, encoding: str | None) -> list[Pair]:
    with ExitStack() as cleanup:
        text = Text(Source(path, path, cleanup), encoding)
        found = dialect.find(text.start(dialect.SAMPLE), "manifest", _match)
        if found is None or found.columns.missing:
            raise InputError(path, "expected a header with one column named orders and one named trades", 1)
        file = CsvFile(text, found)
        pairs: list[Pair] = []
        for rows in map(file.parse, file.chunks()):
            cells = [rows.cells[found.columns.fields[field]].to_pylist() for field in FIELDS]
            for line, *row in zip(arrays.view(rows.lines), *cells, strict=True):
                names = [os.fsdecode(cell).strip() for cell in row]
                if not all(names):
                    raise InputError(path, "the cell is empty; expected a file's path", line, FIELDS[names.index("")])
                orders, trades = (_locate(name, Path(path).parent) for name in names)
                pairs.append(Pair(len(pairs) + 1, orders, trades, "  ".join(names)))
    if not pairs:
        raise InputError(path, "there are no pairs to check")
    return pairs


def _match(names: Sequence[str]) -> Columns:
    folded = [fold(name) for name in names]
    fields = {field: folded.index(field) for field in FIELDS if folded.count(field) == 1}
    return Columns(names, fields, missing=[field for field in FIELDS if field not in fields])


def _locate(name: str, folder: Path) -> str:
    """Beside the manifest, or else in the working folder. Absolute, since a worker's folder is its own."""
    return os.path.abspath(name if not os.path.exists(folder / name) and os.path.exists(name) else folder / name)
