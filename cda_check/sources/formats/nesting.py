"""Takes apart the nested columns of a typed table: a struct's fields go by dotted names, and a list gives rows."""

from collections.abc import Iterator, Sequence

import pyarrow as pa

from cda_check.native import arrays
from cda_check.sources.table import EMPTY_LIST


def is_list(kind: pa.DataType) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def members(name: str, kind: pa.DataType) -> Iterator[tuple[str, Sequence[int]]]:
    """Yields the full name of each plain field in a struct or a list of structs, and the indices that lead to it."""
    inner = kind.value_type if is_list(kind) else kind
    for at, field in enumerate(inner if pa.types.is_struct(inner) else ()):
        if pa.types.is_struct(field.type):
            yield from ((full, (at, *path)) for full, path in members(f"{name}.{field.name}", field.type))
        elif not pa.types.is_nested(field.type):
            yield f"{name}.{field.name}", (at,)


def member(column: pa.Array, path: Sequence[int]) -> pa.Array:
    """Returns a field of a column of structs. It is null wherever its struct is."""
    for at in path:
        column = column.flatten()[at]
    return column


def spread(column: pa.Array) -> tuple[memoryview, memoryview, pa.Array]:
    """Returns a row for each item of a column of lists, and for each record that has none.

    The three results are each row's record, its number as in `Rows.items`, and its item or a null.
    """
    records: list[int] = []
    numbers: list[int] = []
    for record, size in enumerate(column.value_lengths().to_pylist()):
        records += [record] * (size or 1)
        numbers += range(1, size + 1) if size else [EMPTY_LIST]
    stored = iter(range(len(records)))
    indices = pa.array([None if number == EMPTY_LIST else next(stored) for number in numbers], pa.int64())
    return arrays.of(records), arrays.of(numbers), column.flatten().take(indices)
