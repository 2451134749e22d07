"""A column of text, as stretches of a buffer. Splitting a block so copies nothing."""

from __future__ import annotations

import uuid
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import pyarrow as pa

from cda_check.native import arrays, vectors


@dataclass(frozen=True)
class Spans:
    """A column of text cells, each from its start to its end in `data`."""

    data: memoryview
    starts: memoryview
    ends: memoryview

    @classmethod
    def of(cls, cells: Sequence[bytes]) -> Spans:
        offsets = memoryview(array("i", accumulate(map(len, cells), initial=0)))
        return cls(memoryview(b"".join(cells) or b"\0"), offsets[:-1], offsets[1:])

    @classmethod
    def of_arrow(cls, cells: pa.Array) -> Spans:
        """Returns any Arrow column as text, spelled as a CSV file would spell it."""
        if pa.types.is_dictionary(cells.type):
            return cls.of_arrow(cls.of_arrow(cells.dictionary).to_arrow().take(cells.indices))
        if isinstance(cells.type, pa.BaseExtensionType) or pa.types.is_fixed_size_binary(cells.type):
            return cls.of([_spelled(cell) for cell in cells.to_pylist()])
        if not len(cells):
            return cls.of([])
        if cells.type != pa.binary():
            cells = (cells if "binary" in str(cells.type) else cells.cast(pa.string())).cast(pa.binary())
        offsets, data = arrays.text_view(cells.fill_null(b"") if cells.null_count else cells)
        return cls(data, offsets[:-1], offsets[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def cell(self, row: int) -> bytes:
        return bytes(self.data[self.starts[row] : self.ends[row]])

    def take(self, rows: memoryview) -> Spans:
        starts, ends = arrays.blank_offsets(len(rows)), arrays.blank_offsets(len(rows))
        vectors.gather_offsets(self.starts, rows, starts)
        vectors.gather_offsets(self.ends, rows, ends)
        return Spans(self.data, starts, ends)

    def unpadded(self) -> Spans:
        """Returns the cells without the spaces round them, if any of the first few has some.

        The first few can decide, because the parsers take spaces off too, though one cell at a time.
        """
        if all(cell == cell.strip(b" ") for cell in map(self.cell, range(min(3, len(self))))):
            return self
        return self.trimmed(b" ")

    def trimmed(self, marks: bytes) -> Spans:
        """Returns the cells without any of these bytes at either end."""
        spans = Spans(self.data, arrays.copy(self.starts), arrays.copy(self.ends))
        vectors.trim(spans.data, spans.starts, spans.ends, bytes(byte in marks for byte in range(256)))
        return spans

    def has_text(self) -> bool:
        """Returns whether any cell is not empty."""
        return bytes(self.starts) != bytes(self.ends)

    def to_arrow(self) -> pa.Array:
        offsets = arrays.blank_offsets(len(self) + 1)
        packed = vectors.pack(self.data, self.starts, self.ends, offsets)
        return pa.Array.from_buffers(pa.binary(), len(self), [None, pa.py_buffer(offsets), pa.py_buffer(packed)])


def room_for(
    wanted: Sequence[int], width: int, rows: int, is_cleared: bool
) -> tuple[memoryview, memoryview, memoryview]:
    """Returns each column's home, and the starts and ends that a splitter fills.

    A column's home is the index of its first row in the starts and the ends. Unwanted columns share the first stretch.
    """
    homes, size = arrays.zeros(width), (rows + 1) * (len(wanted) + 1)
    for number, at in enumerate(wanted, 1):
        homes[at] = number * (rows + 1)
    starts, ends = (
        memoryview(bytearray(4 * size)).cast("i") if is_cleared else arrays.blank_offsets(size) for _ in "se"
    )
    return homes, starts, ends


def _spelled(cell: object) -> bytes:
    """Returns a cell as text. Fixed-width bytes are padded text if they read as text; 16 that do not are a UUID."""
    if not isinstance(cell, bytes):
        return b"" if cell is None else str(cell).encode()
    text = cell.rstrip(b"\0")
    is_text = text and text.isascii() and text.decode().isprintable()
    return text if is_text else str(uuid.UUID(bytes=cell)).encode() if len(cell) == 16 else cell
