"""Reads Parquet files."""

import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from cda_check.model import InputError
from cda_check.model.errors import is_out_of_memory
from cda_check.sources.formats import parquet_footer
from cda_check.sources.formats.arrow_table import ROWS, Load, TypedTable
from cda_check.sources.table import Wanted

WHOLE_GROUP = 1 << 18  # a row group up to this size is decoded in one go, by whichever thread is free
_SHORT = "a row group is shorter than the file says"


class ParquetFile(TypedTable):
    """A Parquet file, read by row groups. One that is damaged or cut short is refused."""

    def __init__(self, name: str, path: str) -> None:
        self.name = name
        self.path = path
        self.metadata: Any = None
        with self._open([]) as file:
            self.metadata = file.metadata
            super().__init__(name, file.schema_arrow, self.metadata.num_rows)
            size = self.metadata.serialized_size
            with open(path, "rb") as stored, mmap.mmap(stored.fileno(), 0, access=mmap.ACCESS_READ) as data:
                self.footer = parquet_footer.read(data[-8 - int.from_bytes(data[-8:-4], "little") : -8])
                # The footer of files joined end to end is the last one's, which begins in what it does not describe.
                if data.find(b"PAR1PAR1", 0, max(0, len(data) - self.footer.stored_size - size)) >= 0:
                    raise InputError(name, "this is several Parquet files joined; give their folder instead")
            if sum(self.footer.group_sizes) != self.rows or min(self.footer.group_sizes, default=0) < 0:
                raise ValueError(_SHORT)

    def loads(self, wanted: Wanted) -> Iterator[tuple[int, Load]]:
        names = self.stored_names(wanted.columns)
        # Arrow cannot read a delta encoding as a dictionary.
        words = [self.names[at] for at in wanted.repetitive if self.names[at] not in self.holders]
        words = [name for name in words if name not in self.footer.delta_coded]
        for group, count in enumerate(self.footer.group_sizes):
            if count <= WHOLE_GROUP:
                yield count, partial(self._read_group, group, names, words)
                continue
            with self._open(words) as file:
                for batch in file.iter_batches(ROWS, [group], names, use_threads=False):
                    count -= batch.num_rows
                    yield batch.num_rows, partial(self._checked, pa.table(batch), batch.num_rows)
                if count:
                    raise ValueError(_SHORT)

    def _read_group(self, group: int, names: list[str], words: list[str]) -> pa.Table:
        with self._open(words) as file:
            table = file.read_row_group(group, names, use_threads=False)
        return self._checked(table, self.footer.group_sizes[group])

    def _checked(self, table: pa.Table, count: int) -> pa.Table:
        with self._failures():
            table.validate(full=True)
            if table.num_rows != count:
                raise ValueError(_SHORT)
        return table

    @contextmanager
    def _open(self, words: list[str]) -> Iterator[Any]:
        # As bytes, since Arrow takes a path in text for UTF-8.
        with self._failures(), pa.OSFile(os.fsencode(self.path)) as source:
            yield pq.ParquetFile(
                source, metadata=self.metadata, read_dictionary=words, pre_buffer=False, page_checksum_verification=True
            )

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, ValueError) as error:
            if is_out_of_memory(error):
                raise
            cause = " ".join(str(error).replace(self.path, "the file").split())
            advice = "get a whole copy, or save it again"
            raise InputError(self.name, f"the Parquet file is damaged or cut short ({cause}); {advice}") from error
