"""A report's findings, wrong matchings and harm as Arrow tables."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, get_args, get_type_hints

import pyarrow as pa

from cda_check.model import Finding

_FINDING_COLUMNS = "id rule symbol time order_line order_id owner instruction wrong_matchings message"
_TYPES = {int: pa.int64(), str: pa.string()}


def of(kind: Any, rows: Iterable[tuple[Any, ...]]) -> pa.Table:
    """Returns named tuples of this kind as a table."""
    columns = list(zip(*rows, strict=True)) or [()] * len(kind._fields)
    return _table(kind, dict(zip(kind._fields, columns, strict=True)))


def of_findings(findings: Sequence[Finding]) -> pa.Table:
    return _table(Finding, {name: [getattr(each, name) for each in findings] for name in _FINDING_COLUMNS.split()})


def _table(kind: Any, columns: Mapping[str, Sequence[Any]]) -> pa.Table:
    hints = get_type_hints(kind)
    return pa.table({name: _column(cells, (*get_args(hints[name]), hints[name])[0]) for name, cells in columns.items()})


def _column(cells: Sequence[Any], kind: type) -> pa.Array:
    if kind is not Decimal:
        return pa.array(cells, _TYPES[kind])
    # Arrow finds the digits that the values need.
    return pa.array(cells) if any(cell is not None for cell in cells) else pa.array(cells, pa.decimal128(38, 0))
