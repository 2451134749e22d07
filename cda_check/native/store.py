"""Keeps batches that must wait: in memory while they are few, and then in a temporary file."""

import tempfile
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, NamedTuple, TypeAlias

import pyarrow as pa

from cda_check.model import CheckError

BUDGET = 64 << 20  # bytes


class OnDisk(NamedTuple):
    """Where a batch is in the temporary file, and the schema by which to read it back."""

    offset: int
    size: int
    schema: pa.Schema


Handle: TypeAlias = pa.RecordBatch | OnDisk


class Store:
    """Keeps batches in memory up to BUDGET bytes, and the rest in a temporary file."""

    def __init__(self) -> None:
        self.room = BUDGET
        self.schemas: dict[pa.Schema, pa.Schema] = {}  # one copy of each, for many handles
        self.disk: IO[bytes] | None = None
        self.lock = threading.Lock()  # for the file

    def put(self, rows: pa.RecordBatch) -> Handle:
        """Keeps the batch, in memory if there is room, and returns the handle that fetches it."""
        if self.room >= (size := rows.get_total_buffer_size()):
            self.room -= size
            return rows
        return self.put_on_disk(rows)

    def put_on_disk(self, rows: pa.RecordBatch) -> Handle:
        """Keeps the batch in the file. Any thread may call it."""
        data = rows.serialize()
        try:
            with self.lock:
                self.disk = self.disk or tempfile.TemporaryFile()  # noqa: SIM115
                handle = OnDisk(self.disk.seek(0, 2), data.size, self.schemas.setdefault(rows.schema, rows.schema))
                self.disk.write(data)
                self.disk.flush()
        except OSError as error:
            raise CheckError(f"a temporary file cannot be written: {error.strerror}; set TMPDIR elsewhere") from error
        return handle

    def get(self, handle: Handle) -> pa.RecordBatch:
        """Returns the batch, which stays in the store."""
        if not isinstance(handle, OnDisk) or self.disk is None:
            return handle
        with self.lock:
            self.disk.seek(handle.offset)
            return pa.ipc.read_record_batch(pa.py_buffer(self.disk.read(handle.size)), handle.schema)

    def pop(self, handle: Handle) -> pa.RecordBatch:
        """Returns the batch for the last time, and gives its memory back to the budget."""
        self.room += 0 if isinstance(handle, OnDisk) else handle.get_total_buffer_size()
        return self.get(handle)

    def close(self) -> None:
        if self.disk:
            with suppress(OSError):  # it tries a failed write again, and would hide that write's error
                self.disk.close()


class Fork:
    """Splits one stream of (orders, trades) in two. What one reader is not ready for waits in the store."""

    def __init__(self, pairs: Iterator[tuple[pa.RecordBatch | None, pa.RecordBatch | None]], store: Store) -> None:
        self.pairs = pairs
        self.store = store
        self.queues: dict[int, deque[Handle]] = {0: deque(), 1: deque()}

    def branch(self, side: int) -> Iterator[pa.RecordBatch]:
        """Yields the first batch of each pair if `side` is 0, or the second if it is 1."""
        while True:
            while self.queues[side]:
                yield self.store.pop(self.queues[side].popleft())
            if (pair := next(self.pairs, None)) is None:
                return
            if 1 - side in self.queues and pair[1 - side]:
                self.queues[1 - side].append(self.store.put(pair[1 - side]))
            if pair[side]:
                yield pair[side]

    def drop(self, side: int) -> None:
        """Stops keeping batches for a branch that nobody will read."""
        del self.queues[side]
