"""Typed columns: a Parquet file, a folder of Parquet parts, or an Arrow table. A line is a row number."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pyarrow as pa

from cda_check.model.errors import InputError
from cda_check.read import raw
from cda_check.read.columns import Columns
from cda_check.read.raw import Raw

ROWS = 1 << 16
WHOLE_GROUP = 1 << 18  # a row group up to this size is decoded in one go, by whichever thread is free
WORD_FIELDS = ("command", "side", "type", "time_in_force", "symbol", "owner")


@dataclass(frozen=True)
class Chunk:
    first_line: int
    lines: int
    load: Callable[[], pa.Table]


class TypedFile:
    separator = ""
    is_paper = False

    def __init__(self, name: str, schema: pa.Schema, rows: int, match: Callable[[Sequence[str]], Columns]) -> None:
        self.name = name
        self.rows = rows
        self.rows_read = 0
        self.columns = match(schema.names)
        for at in self.columns.fields.values():
            if pa.types.is_nested(schema.types[at]):
                raise InputError(name, f"holds {schema.types[at]}; expected plain values", column=schema.names[at])
        self.columns.unmodelled = [at for at in self.columns.unmodelled if not pa.types.is_nested(schema.types[at])]

    def chunks(self) -> Iterator[Chunk]:
        self.rows_read = 0
        for count, load in self.pieces():
            self.rows_read += count
            if count:
                yield Chunk(self.rows_read - count + 1, count, load)

    def pieces(self) -> Iterator[tuple[int, Callable[[], pa.Table]]]:
        raise NotImplementedError

    def progress(self) -> float:
        return self.rows_read / max(1, self.rows)

    def parse(self, chunk: Chunk) -> Raw:
        table = chunk.load()
        cells = {at: _one_array(table.column(self.columns.names[at])) for at in self.columns.used()}
        return Raw(raw.numbered(chunk.first_line, table.num_rows), cells)


class ArrowTable(TypedFile):
    def __init__(self, name: str, table: pa.Table, match: Callable[[Sequence[str]], Columns]) -> None:
        super().__init__(name, table.schema, table.num_rows, match)
        self.table = table

    def pieces(self) -> Iterator[tuple[int, Callable[[], pa.Table]]]:
        for start in range(0, self.rows, ROWS):
            yield min(ROWS, self.rows - start), partial(self.table.slice, start, ROWS)


class ParquetParts(TypedFile):
    def __init__(self, name: str, path: str, match: Callable[[Sequence[str]], Columns]) -> None:
        import pyarrow.parquet

        self.parquet = pyarrow.parquet
        self.name = name
        self.root = Path(path)
        self.parts = _parts_of(self.root) if self.root.is_dir() else [self.root]
        if not self.parts:
            raise InputError(name, "this is a folder with no Parquet parts; expected a file, or a folder of parts")
        schemas, rows = [], 0
        for part in self.parts:
            with self._reading(part), self.parquet.ParquetFile(part) as file:
                keys = [(key, pa.string()) for key in self._keys(part) if key not in file.schema_arrow.names]
                schemas.append(pa.schema([*file.schema_arrow, *keys]))
                rows += file.metadata.num_rows
            if set(schemas[-1].names) != set(schemas[0].names):
                raise InputError(self._name_of(part), f"its columns differ from those of {self.parts[0].name}")
        super().__init__(name, schemas[0], rows, match)
        self.wanted = [self.columns.names[at] for at in self.columns.used()]
        self.words = [self.columns.names[at] for field, at in self.columns.fields.items() if field in WORD_FIELDS]

    def pieces(self) -> Iterator[tuple[int, Callable[[], pa.Table]]]:
        for part in self.parts:
            with self._reading(part), self._open(part, None) as file:
                for group in range(file.num_row_groups):
                    count = file.metadata.row_group(group).num_rows
                    if count <= WHOLE_GROUP:
                        yield count, partial(self._read_group, part, file.metadata, group)
                        continue
                    for batch in file.iter_batches(ROWS, [group], self._stored(file), use_threads=False):
                        count -= batch.num_rows
                        yield batch.num_rows, partial(self._complete, part, pa.table(batch), batch.num_rows)
                    if count:
                        raise ValueError("a row group is shorter than the file says")

    def _open(self, part: Path, metadata: Any) -> Any:
        metadata = metadata or self.parquet.read_metadata(part)
        words = [name for name in self.words if name in metadata.schema.names]
        return self.parquet.ParquetFile(
            part, metadata=metadata, read_dictionary=words, pre_buffer=False, page_checksum_verification=True
        )

    def _stored(self, file: Any) -> list[str]:
        return [name for name in self.wanted if name in file.schema_arrow.names]

    def _read_group(self, part: Path, metadata: Any, group: int) -> pa.Table:
        with self._reading(part), self._open(part, metadata) as file:
            table = file.read_row_group(group, self._stored(file), use_threads=False)
        return self._complete(part, table, metadata.row_group(group).num_rows)

    def _complete(self, part: Path, table: pa.Table, count: int) -> pa.Table:
        with self._reading(part):
            table.validate(full=True)
            if table.num_rows != count:
                raise ValueError("a row group is shorter than the file says")
        for key, value in self._keys(part).items():
            if key not in table.schema.names:
                table = table.append_column(key, pa.repeat(value, count))
        return table

    def _keys(self, part: Path) -> dict[str, str]:
        """The columns that a partitioned folder keeps in its paths, as in symbol=ABC/part-0.parquet."""
        folders = [name.partition("=") for name in part.relative_to(self.root).parts[:-1]]
        return {key: unquote(value) for key, equals, value in folders if equals}

    def _name_of(self, part: Path) -> str:
        return self.name if part == self.root else str(part)

    @contextmanager
    def _reading(self, part: Path) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, ValueError) as error:
            cause = " ".join(str(error).replace(str(part), "the file").split())
            raise InputError(self._name_of(part), f"the Parquet file is damaged or cut short ({cause})") from error


def _parts_of(folder: Path) -> list[Path]:
    """In the order of their numbers, so that part-2 comes before part-10."""
    parts = [path for path in folder.rglob("*") if path.is_file()]
    parts = [path for path in parts if not any(name[0] in "._" for name in path.relative_to(folder).parts)]
    if not any(path.suffix.lower() in (".parquet", ".pq", ".parq", "") for path in parts):
        return []
    return sorted(parts, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(30), str(path)))


def _one_array(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
