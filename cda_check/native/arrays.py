"""Makes columns of integers in plain memory, and moves between those and Arrow arrays without copying."""

from array import array
from collections.abc import Iterable
from functools import lru_cache

import pyarrow as pa

from cda_check.native import vectors


def blank(size: int) -> memoryview:
    """Returns room for `size` 64-bit integers, which is not cleared."""
    return memoryview(pa.allocate_buffer(8 * size)).cast("q")


def blank_offsets(size: int) -> memoryview:
    """Returns room for `size` 32-bit offsets, which is not cleared."""
    return memoryview(pa.allocate_buffer(4 * size)).cast("i")


def zeros(size: int) -> memoryview:
    return memoryview(bytearray(8 * size)).cast("q")


def copy(values: memoryview) -> memoryview:
    return memoryview(bytearray(values)).cast(values.format)  # type: ignore[call-overload, no-any-return]


def of(values: Iterable[int]) -> memoryview:
    return memoryview(array("q", values))


def ramp(first: int, size: int) -> memoryview:
    """Returns `size` consecutive integers from `first`."""
    out = blank(size)
    vectors.ramp(first, out)
    return out


def take(values: memoryview, rows: memoryview) -> memoryview:
    out = blank(len(rows))
    vectors.gather(values, rows, out)
    return out


def rows_with(values: memoryview, value: int) -> memoryview:
    out = blank(len(values))
    return out[: vectors.find(values, value, True, out)]


def rows_without(values: memoryview, value: int) -> memoryview:
    out = blank(len(values))
    return out[: vectors.find(values, value, False, out)]


def to_arrow(values: memoryview) -> pa.Array:
    return pa.Array.from_buffers(pa.int64(), len(values), [None, pa.py_buffer(values)])


def integers(values: Iterable[int]) -> pa.Array:
    """Returns the values as an Arrow array of 64-bit integers."""
    return to_arrow(of(values))


@lru_cache(maxsize=32)
def scalar(value: int) -> pa.Scalar:
    """Returns the value as an Arrow scalar. Given a plain number, Arrow would look for pandas every time."""
    return integers([value])[0]


def view(column: pa.Array) -> memoryview:
    """Returns the values of a 64-bit column that has no nulls."""
    if not len(column):
        return blank(0)
    start = 8 * column.offset
    return memoryview(column.buffers()[1])[start : start + 8 * len(column)].cast("q")


def text_view(column: pa.Array) -> tuple[memoryview, memoryview]:
    """Returns the offsets and the bytes of a binary column."""
    _, offsets, data = column.buffers()
    start = 4 * column.offset
    return (memoryview(offsets)[start : start + 4 * len(column) + 4].cast("i"), memoryview(data or b"\0").cast("B"))


def constant(value: int, size: int) -> memoryview:
    """Returns a read-only column of one value. It stands in for one that a file lacks, so that no loop has to ask."""
    return _constant(value, 1 << size.bit_length())[:size]


@lru_cache(maxsize=32)
def _constant(value: int, size: int) -> memoryview:
    return memoryview(array("q", [value]) * size).toreadonly()
