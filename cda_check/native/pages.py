"""Tables whose records never move, so that code can give one a name: `order = orders.at(slot)`.

Each subclass has an `at` of its own in its .pxd, which compiled code uses in place of the one here.
"""

import ctypes
import mmap
from collections.abc import Sequence
from typing import Any, cast

import pyarrow as pa

from cda_check.native import arrays
from cda_check.native.records import allocate, zeros

PAGE_BITS = 16  # as in pages.pxd
_INTEGERS = {1: pa.int8(), 4: pa.int32(), 8: pa.int64()}
MAX_SLOTS = 1 << 30  # a slot must fit 32 bits


def _sparse_page(kind: Any) -> Any:
    """Returns a page of records that avoids huge pages, since clearing those would be most of a short replay."""
    try:
        memory = mmap.mmap(-1, ctypes.sizeof(kind) << PAGE_BITS, access=mmap.ACCESS_COPY)
    except OSError as error:
        raise MemoryError from error
    return (kind * (1 << PAGE_BITS)).from_buffer(memory)


class Pages:
    """A table of records by slot, which grows a page at a time."""

    kind = cast(Any, None)  # each subclass names its record

    def __init__(self) -> None:
        self.pages: list[Sequence[Any]] = []
        self.addresses = zeros(8 * (MAX_SLOTS >> PAGE_BITS)).cast("q")
        self.room = 0
        self.mask = -1  # a subclass sets 0 to make all slots share one record
        self.grow(0)

    def at(self, slot: int, /) -> Any:
        slot &= self.mask
        return self.pages[slot >> PAGE_BITS][slot & (1 << PAGE_BITS) - 1]

    def record(self, slot: int) -> Any:
        """Returns the record as a Python object, in compiled code too."""
        return self.at(slot)

    def copy(self, table: "Pages", source: int, target: int, /) -> None:
        """Copies a record from a table of the same kind."""
        ctypes.pointer(self.at(target))[0] = table.at(source)

    def column(self, name: str, count: int) -> memoryview:
        """Returns a field of the first `count` records, all of whose fields must be 64 bits wide."""
        first, step = getattr(self.kind, name).offset // 8, ctypes.sizeof(self.kind) // 8
        cells = bytearray()
        for page in range((count >> PAGE_BITS) + 1 if count else 0):
            size = min(count - (page << PAGE_BITS), 1 << PAGE_BITS)
            if size:
                cells += (
                    memoryview(cast(Any, self.pages[page])).cast("B").cast("q")[first : size * step : step].tobytes()
                )
        return memoryview(cells).cast("q")

    def fields(self, slots: memoryview) -> dict[str, pa.Array]:
        """Returns the records of these slots, as a 64-bit column for each field."""
        import pyarrow.compute as pc

        data, size = pa.py_buffer(b"".join(cast(Any, self.pages))), ctypes.sizeof(self.kind)
        offsets = pc.multiply(pc.bit_wise_and(arrays.to_arrow(slots), arrays.scalar(self.mask)), arrays.scalar(size))
        columns = {}
        for name, _ in (field for kind in self.kind.__mro__ for field in vars(kind).get("_fields_", ())):
            field = getattr(self.kind, name)
            cells = pa.Array.from_buffers(_INTEGERS[field.size], data.size // field.size, [None, data])
            indices = pc.divide(pc.add(offsets, arrays.scalar(field.offset)), arrays.scalar(field.size))
            columns[name] = cells.take(indices).cast(pa.int64())
        return columns

    def reserve(self, slot: int) -> None:
        """Makes sure that the table has a record for this slot."""
        if slot >= self.room:
            self.grow(slot)

    def grow(self, slot: int) -> None:
        """Adds pages until the table has a record for this slot."""
        if slot >= MAX_SLOTS:
            raise MemoryError
        while self.room <= slot:
            page: Any = allocate(self.kind, 1 << PAGE_BITS) if self.pages else _sparse_page(self.kind)
            self.addresses[len(self.pages)] = ctypes.addressof(page)
            self.pages.append(page)
            self.room += 1 << PAGE_BITS
