"""A whole log in memory, for the steps that must see all of it."""

from __future__ import annotations

from collections.abc import Iterable

import pyarrow as pa

from cda_check.model import arrays, batches

ROWS = 1 << 16


def gather(parts: Iterable[pa.RecordBatch | pa.Table], also: Iterable[str] = ()) -> pa.Table:
    """One table, with every column that any part has. Each column is one array."""
    tables = [pa.table(part) for part in parts]
    names = dict.fromkeys([*(name for table in tables for name in table.schema.names), *also])
    columns = {}
    for name in names:
        kind = pa.large_binary() if name.endswith("_text") else pa.int64()
        chunks = [chunk.cast(kind) for table in tables for chunk in _chunks(table, name)]
        columns[name] = pa.chunked_array(chunks, kind).combine_chunks()
    return pa.table(columns)


def view(table: pa.Table, name: str) -> memoryview:
    if name not in table.schema.names:
        return arrays.constant(batches.default(name), table.num_rows)
    return arrays.view(table.column(name).combine_chunks())


def split(table: pa.Table) -> list[pa.RecordBatch]:
    schema = pa.schema([(name, pa.binary() if name.endswith("_text") else pa.int64()) for name in table.schema.names])
    # Joining a slice copies it, which brings its text's offsets back within 32 bits.
    return [pa.concat_batches([rows]).cast(schema) for rows in table.to_batches(ROWS) if rows.num_rows]


def _chunks(table: pa.Table, name: str) -> list[pa.Array]:
    if name in table.schema.names:
        return list(table.column(name).chunks)
    return [pa.repeat(b"" if name.endswith("_text") else batches.default(name), table.num_rows)]
