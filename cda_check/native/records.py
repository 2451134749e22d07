"""Arrays of fixed-size records: `table[slot].price` works in plain Python and compiles to a C access.

The class is the one source of the layout: the build makes a C struct of it, named with Record after it.
"""

from __future__ import annotations

import contextlib
import ctypes
import mmap
from collections.abc import Sequence
from typing import Any, TypeVar

Small = int  # 32 bits
Tiny = int  # 8 bits
R = TypeVar("R", bound=ctypes.Structure)

WIDTHS = {"int": ctypes.c_int64, "Small": ctypes.c_int32, "Tiny": ctypes.c_int8}
_HUGE_PAGE = 2 << 20


def record(kind: type[R]) -> type[R]:
    """Lays out a structure from its annotations. Put the widest fields first, and leave no padding."""
    kind._fields_ = [(name, WIDTHS[width]) for name, width in kind.__annotations__.items()]
    return kind


def zeros(size: int, old: Any = b"") -> memoryview:
    """Returns `size` bytes that begin with `old` and go on with zeros. A large block costs nothing until touched."""
    if size < _HUGE_PAGE or not hasattr(mmap, "MAP_PRIVATE"):
        memory = memoryview(bytearray(size))
    else:
        try:
            pages = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
        except OSError as error:
            raise MemoryError from error
        with contextlib.suppress(AttributeError, OSError):
            pages.madvise(mmap.MADV_HUGEPAGE)
        memory = memoryview(pages)
    kept = memoryview(old).cast("B")
    memory[: len(kept)] = kept
    return memory


def allocate(kind: type[R], count: int, old: Any = b"") -> Sequence[R]:
    """Returns `count` zeroed records, the first of them copied from `old`."""
    table: Any = (kind * count).from_buffer(zeros(ctypes.sizeof(kind) * count, old))
    return table  # type: ignore[no-any-return]
