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
            groups = [self.metadata.row_group(at) for at in range(self.metadata.num_row_groups)]
            chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
            if sum(group.num_rows for group in groups) != self.rows:
                raise ValueError(_SHORT)
            # Arrow cannot read these encodings as a dictionary.
            self.delta_coded = {chunk.path_in_schema for chunk in chunks if "DELTA" in str(chunk.encodings)}
            self._refuse_joined_files(sum(chunk.total_compressed_size for chunk in chunks))

    def loads(self, wanted: Wanted) -> Iterator[tuple[int, Load]]:
        names = [self.names[at] for at in wanted.columns]
        words = [self.names[at] for at in wanted.repetitive if self.names[at] not in self.delta_coded]
        for group in range(self.metadata.num_row_groups):
            count = self.metadata.row_group(group).num_rows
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
        return self._checked(table, self.metadata.row_group(group).num_rows)

    def _checked(self, table: pa.Table, count: int) -> pa.Table:
        with self._failures():
            table.validate(full=True)
            if table.num_rows != count:
                raise ValueError(_SHORT)
        return table

    def _refuse_joined_files(self, described: int) -> None:
        """Raises `InputError` if this is several Parquet files joined end to end.

        The footer would be the last file's. That file then begins within the bytes that the footer does not describe.
        """
        with open(self.path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            if data.find(b"PAR1PAR1", 0, len(data) - described - self.metadata.serialized_size) >= 0:
                raise InputError(self.name, "this is several Parquet files joined; give their folder instead")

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
