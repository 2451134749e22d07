"""Delimited text: Arrow parses the regular blocks, and Python's csv module the others."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.csv

from cda_check.model import arrays
from cda_check.model.errors import InputError
from cda_check.read import kernels, raw
from cda_check.read.blocks import BLOCK, LONGEST_LINE, Block, Text
from cda_check.read.columns import Columns
from cda_check.read.dialect import Dialect
from cda_check.read.raw import Raw

ROWS_A_BLOCK = 60_000


class CsvFile:
    def __init__(self, text: Text, dialect: Dialect) -> None:
        self.text = text
        self.dialect = dialect
        self.name = text.source.name
        self.columns: Columns = dialect.columns
        self.separator = dialect.separator
        self.is_paper = dialect.is_paper
        self.used = self.columns.used()
        # Arrow makes a row of bare separators. This column shows one.
        self.never_blank = self.columns.fields.get("command", self.columns.fields.get("quantity", self.used[0]))
        self.width = len(self.columns.names)
        self.needed = max(at for at, name in enumerate(self.columns.names) if name.strip()) + 1
        self.read_options = pyarrow.csv.ReadOptions(
            column_names=[str(at) for at in range(self.width)], use_threads=False, block_size=1 << 30
        )
        self.parse_options = pyarrow.csv.ParseOptions(delimiter=self.separator)
        self.convert_options = pyarrow.csv.ConvertOptions(
            column_types={str(at): pa.binary() for at in self.used}, include_columns=[str(at) for at in self.used]
        )

    def chunks(self) -> Iterator[Block]:
        # Large blocks cost less Python, and small ones less fresh memory, which counts in a short run.
        wanted = min(ROWS_A_BLOCK * self.dialect.row_size, os.path.getsize(self.text.source.path) // 50)
        size = min(max(BLOCK // 2, wanted), 4 * BLOCK)
        return self.text.blocks(self.dialect.offset, self.dialect.first_line, self.separator, size)

    def progress(self) -> float:
        return self.text.source.progress()

    def parse(self, chunk: Block) -> Raw:
        return (self._parse_regular(chunk) if chunk.is_plain else None) or self._parse_carefully(chunk)

    def _parse_regular(self, block: Block) -> Raw | None:
        """None unless each line is one full row, or empty."""
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block.data), self.read_options, self.parse_options, self.convert_options
            )
        except pa.ArrowInvalid:
            return None
        if table.num_rows == block.lines:
            lines = raw.numbered(block.first_line, block.lines)
        else:
            numbered = enumerate(block.data.to_pybytes().splitlines(), block.first_line)
            lines = arrays.integers([line for line, text in numbered if text])
        if table.num_rows != len(lines) or table.column(0).num_chunks != 1 or not lines:
            return None
        cells = {at: _unpadded(column.chunk(0)) for at, column in zip(self.used, table.columns, strict=True)}
        return None if kernels.has_blank(*arrays.text_view(cells[self.never_blank])) else Raw(lines, cells)

    def _parse_carefully(self, block: Block) -> Raw:
        csv.field_size_limit(max(csv.field_size_limit(), 4 * LONGEST_LINE))
        # Latin-1 carries any bytes through unchanged.
        text = io.StringIO(block.data.to_pybytes().decode("latin-1"), newline="")
        reader = csv.reader(text, delimiter=self.separator, skipinitialspace=True)
        lines, rows = [], []
        line = block.first_line
        for row in reader:
            cells = [cell.encode("latin-1") for cell in row]
            if any(cell.strip() for cell in cells):
                self._check_width(cells, line)
                lines.append(line)
                rows.append(cells)
            line = block.first_line + reader.line_num
        return raw.from_rows(lines, rows, self.used)

    def _check_width(self, cells: list[bytes], line: int) -> None:
        counts = f"{len(cells)} {'cell' if len(cells) == 1 else 'cells'}; expected {self.needed}"
        if len(cells) < self.needed:
            raise InputError(self.name, f"the row is cut short: it has {counts}", line, self.columns.names[len(cells)])
        if any(cell.strip() for cell in cells[self.width :]):
            raise InputError(self.name, f'the row has {counts}. A cell with "{self.separator}" needs quotes', line)


def _unpadded(cells: pa.Array) -> pa.Array:
    """The parsers take spaces off too, but one cell at a time."""
    if all(cell == cell.strip(b" ") for cell in cells[:3].to_pylist()):
        return cells
    import pyarrow.compute as pc

    return pc.ascii_trim(cells.view(pa.string()), " ").view(pa.binary())
