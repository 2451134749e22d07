"""The rows of the order logs that cda-gen writes and cda-test sends."""

from __future__ import annotations

import csv
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import accumulate
from typing import Any

from cda_check.model import ALL_FIELDS, Unit

COLUMNS = ("command", "id", "timestamp", "quantity", "price")
COMPLEX_COLUMNS = ("type", "time_in_force", "stop_price", "display_quantity", "owner")
SIDES = ("buy", "sell")

Price = int | Decimal


@dataclass(slots=True)
class Row:
    """One instruction. Its cells are named as in the table of fields."""

    command: str
    id: int  # 0 if it names no order
    quantity: int | None = None
    price: Price | None = None
    symbol: int = 0
    type: str | None = None
    time_in_force: str | None = None
    stop_price: Price | None = None
    display_quantity: int | None = None
    owner: str | None = None
    is_tied: bool = False  # it has the timestamp of the row before
    extras: dict[str, Any] = field(default_factory=dict)  # any other field's cell

    def __hash__(self) -> int:
        return hash((self.command, self.id, self.quantity, self.price))

    def get(self, name: str) -> Any:
        """Returns the cell of any field, or None if it is empty."""
        return getattr(self, name) if name in _OWN else self.extras.get(name)

    def but(self, **changes: Any) -> Row:
        """Returns a copy with these cells changed."""
        own = {name: changes.pop(name) for name in _OWN.intersection(changes)}
        return replace(self, **own, extras={name: cell for name, cell in (self.extras | changes).items() if cell})

    def is_new(self) -> bool:
        return self.command in SIDES

    def is_stop(self) -> bool:
        return self.type not in (None, "market")


OrderLog = tuple[Row, ...]
_OWN = frozenset(Row.__slots__)


def symbol_name(symbol: int) -> str:
    return f"S{symbol + 1:04}"


def cells_of(log: OrderLog, name: str) -> list[Any]:
    """Returns one column as it is written, with None for an empty cell. Timestamps count from 1."""
    if name == "timestamp":
        return list(accumulate(int(not (at and row.is_tied)) for at, row in enumerate(log)))
    if name in ("id", "symbol"):
        return [row.id or None if name == "id" else symbol_name(row.symbol) for row in log]
    return [getattr(row, name) for row in log] if name in _OWN else [row.extras.get(name) for row in log]


def as_csv(log: OrderLog, columns: Collection[str]) -> str:
    """Returns the rows as CSV, under a header."""
    cells = (["" if cell is None else str(cell) for cell in cells_of(log, name)] for name in columns)
    return "".join(",".join(line) + "\n" for line in (columns, *zip(*cells, strict=True)))


def from_csv(text: str) -> tuple[OrderLog, list[str]]:
    """Reads what `as_csv` has written, and returns the log and its columns. Raises `ValueError` for other text."""
    header, *lines = csv.reader(text.splitlines())
    try:
        records = [dict(zip(header, line, strict=True)) for line in lines]
        times = [record.pop("timestamp") for record in records]
        log = tuple(
            Row("", 0, is_tied=at > 0 and times[at] == times[at - 1]).but(
                **{name: _value(name, cell) for name, cell in record.items() if cell}
            )
            for at, record in enumerate(records)
        )
    except (KeyError, ArithmeticError) as error:
        raise ValueError(text) from error
    if not (log and as_csv(log, header).splitlines() == text.splitlines()):
        raise ValueError(text)
    return log, header


def _value(name: str, cell: str) -> object:
    if name == "symbol":
        return int(cell.removeprefix("S")) - 1
    if ALL_FIELDS[name].unit is Unit.PRICE and "." in cell:
        return Decimal(cell)
    return int(cell) if name == "id" or ALL_FIELDS[name].unit.is_decimal() else cell
