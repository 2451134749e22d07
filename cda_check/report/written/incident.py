"""Writes the lists of an incident: the orders in its wrong matchings, and the harm to each order."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from cda_check.report import atomic
from cda_check.report.written import table


def write(path: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Writes the rows as CSV, or as Parquet if the path says so."""

    def spelled(cell: object) -> object:
        return (
            f"{cell:f}" if isinstance(cell, Decimal) else table.as_text(cell, path) if isinstance(cell, str) else cell
        )

    with atomic.replacing(path) as draft, table.rows_to(draft, path, header) as writer:
        writer.writerows(map(spelled, row) for row in rows)
