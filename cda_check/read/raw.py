"""What every kind of file gives the decoder: columns of cells as they were saved."""

from __future__ import annotations

import uuid
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Protocol

import pyarrow as pa

from cda_check.model import arrays
from cda_check.read import kernels
from cda_check.read.columns import Columns


@dataclass(frozen=True)
class Raw:
    lines: pa.Array
    cells: dict[int, pa.Array]  # by position in the header

    def filter(self, mask: pa.Array) -> Raw:
        return Raw(self.lines.filter(mask), {at: cells.filter(mask) for at, cells in self.cells.items()})


class File(Protocol):
    name: str
    columns: Columns
    separator: str  # empty where numbers are not in a local spelling
    is_paper: bool

    def chunks(self) -> Iterator[Any]:
        """Cheap pieces of the file, in order. Each knows its `first_line` and how many `lines` it has."""

    def parse(self, chunk: Any) -> Raw:
        """The costly part, which any thread may do."""

    def progress(self) -> float:
        """How much of the file the latest pass has read, from 0 to 1."""


def numbered(first: int, count: int) -> pa.Array:
    lines = arrays.blank(count)
    kernels.ramp(first, lines)
    return arrays.to_arrow(lines)


def binary(cells: Sequence[bytes]) -> pa.Array:
    offsets = array("i", accumulate(map(len, cells), initial=0))
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(cells))]
    return pa.Array.from_buffers(pa.binary(), len(cells), buffers)


def from_rows(lines: Sequence[int], rows: Sequence[Sequence[bytes]], used: Sequence[int]) -> Raw:
    return Raw(arrays.integers(lines), {at: binary([row[at] for row in rows]) for at in used})


def as_text(cells: pa.Array) -> pa.Array:
    """Any column as bytes with no nulls, spelled as a CSV file would spell it."""
    if pa.types.is_dictionary(cells.type):
        return as_text(as_text(cells.dictionary).take(cells.indices))
    if cells.type != pa.binary():
        if isinstance(cells.type, pa.BaseExtensionType) or cells.type == pa.binary(16):
            values = [uuid.UUID(bytes=cell) if isinstance(cell, bytes) else cell for cell in cells.to_pylist()]
            return binary([b"" if value is None else str(value).encode() for value in values])
        is_bytes = "binary" in str(cells.type)
        cells = (cells if is_bytes else cells.cast(pa.string())).cast(pa.binary())
    return cells.fill_null(b"") if cells.null_count else cells
