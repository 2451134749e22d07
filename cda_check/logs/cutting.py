"""Helpers that join, cut and hold back batches."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.model import Command
from cda_check.native import arrays

ROWS = 1 << 16
PAUSE = pa.record_batch({})  # in the stream of a log that is followed: there is no more for now. Stages pass it on

# Takes rows, and whether they are the last. Returns those that are done, and those that must wait for more.
Step = Callable[[pa.RecordBatch, bool], tuple[pa.RecordBatch, pa.RecordBatch]]


def join(parts: Sequence[pa.RecordBatch]) -> pa.RecordBatch:
    """Concatenates batches. The result has every column that any of them has."""
    if len(parts) == 1:
        return parts[0]
    names = list(dict.fromkeys(name for part in parts for name in part.schema.names))
    return pa.record_batch([pa.concat_arrays([cells(part, name) for part in parts]) for name in names], names)


def cells(rows: pa.RecordBatch, name: str) -> pa.Array:
    """Returns a column as an Arrow array, filled with its default if the batch lacks it."""
    if name in rows.schema.names:
        return rows.column(name)
    return pa.repeat(b"", rows.num_rows) if name.endswith("_text") else arrays.to_arrow(batches.column(rows, name))


def take(rows: pa.RecordBatch, indices: memoryview) -> pa.RecordBatch:
    """Returns the rows at these indices."""

    def taken(column: pa.Array) -> pa.Array:
        if column.type == pa.int64():  # faster than Arrow's, whose compute module is also slow to import
            return arrays.to_arrow(arrays.take(arrays.view(column), indices))
        return column.take(arrays.to_arrow(indices))

    return pa.RecordBatch.from_arrays(list(map(taken, rows.columns)), schema=rows.schema)


def having(rows: pa.RecordBatch, values: memoryview, value: int) -> pa.RecordBatch:
    """Returns the rows whose entry in `values` equals `value`."""
    return only(rows, arrays.rows_with(values, value))


def only(rows: pa.RecordBatch, indices: memoryview) -> pa.RecordBatch:
    """Returns the rows at these indices, which must rise. If they are all the rows, nothing is copied."""
    return rows if len(indices) == rows.num_rows else take(rows, indices)


def is_new_order(rows: pa.RecordBatch) -> pa.Array:
    """Returns a mask of the rows that enter an order."""
    import pyarrow.compute as pc

    return pc.is_in(rows["command"], arrays.integers(filter(Command.is_new_order, Command)))


def with_columns(rows: pa.RecordBatch, columns: Mapping[str, memoryview]) -> pa.RecordBatch:
    """Returns the batch with these columns added or replaced."""
    found = dict(zip(rows.schema.names, rows.columns, strict=True))
    found |= {name: arrays.to_arrow(values) for name, values in columns.items()}
    return pa.record_batch(found)


def with_names(rows: pa.RecordBatch, names: Mapping[str, str]) -> pa.RecordBatch:
    """Returns only the columns in `names`, and their text columns, under their new names."""
    pairs = [(old + suffix, new + suffix) for old, new in names.items() for suffix in ("", "_text")]
    return pa.record_batch({new: rows[old] for old, new in pairs if old in rows.schema.names})


def without(rows: pa.RecordBatch, *names: str) -> pa.RecordBatch:
    """Returns the batch without these columns."""
    return rows.select([name for name in rows.schema.names if name not in names])


def pieces(rows: pa.RecordBatch) -> Iterator[pa.RecordBatch]:
    """Yields the batch in slices of at most `ROWS` rows."""
    return (rows.slice(start, ROWS) for start in range(0, rows.num_rows, ROWS))


def groups(stream: Batches, size: int) -> Iterator[pa.RecordBatch]:
    """Yields the batches joined so that each but the last has at least `size` rows."""
    parts: list[pa.RecordBatch] = []
    for rows in stream:
        parts.append(rows)
        if count(parts) >= size:
            yield join(parts)
            parts = []
    yield from [join(parts)] if parts else []


def staged(stream: Batches, step: Step) -> Iterator[pa.RecordBatch]:
    """Runs a step over a stream, and yields the rows that it has done with.

    Rows that wait come round again before the next ones. The more wait, the more are gathered, so time is linear.
    """
    parts: list[pa.RecordBatch] = []
    waiting = 0
    for rows in stream:
        parts += [rows] * bool(rows.num_rows)
        if parts and (rows is PAUSE or count(parts) >= 2 * waiting):
            done, held = step(join(parts), False)
            parts, waiting = [held] * bool(held.num_rows), held.num_rows
            yield from pieces(done)
        yield from [PAUSE] * (rows is PAUSE)
    if parts:
        yield from pieces(step(join(parts), True)[0])


def count(parts: Iterable[pa.RecordBatch]) -> int:
    """Returns the number of rows in all the batches."""
    return sum(rows.num_rows for rows in parts)
