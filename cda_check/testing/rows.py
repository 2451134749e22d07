"""The rows of the order logs that cda-gen writes and cda-test sends."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

COLUMNS = ("command", "id", "timestamp", "quantity", "price")
COMPLEX_COLUMNS = ("type", "time_in_force", "stop_price", "display_quantity", "owner")
SIDES = ("buy", "sell")


@dataclass(slots=True)
class Row:
    """One instruction. Its cells are named as in the table of fields."""

    command: str
    id: int  # 0 if it names no order
    quantity: int | None = None
    price: int | None = None
    symbol: int = 0
    type: str | None = None
    time_in_force: str | None = None
    stop_price: int | None = None
    display_quantity: int | None = None
    owner: str | None = None
    extras: dict[str, Any] = field(default_factory=dict)  # any other field's cell

    def __hash__(self) -> int:
        return hash((self.command, self.id, self.quantity, self.price))

    def get(self, name: str) -> Any:
        """Returns the cell of any field, or None if it is empty."""
        return getattr(self, name) if name in self.__slots__ else self.extras.get(name)

    def but(self, **changes: Any) -> Row:
        """Returns a copy with these cells changed."""
        own = {name: changes.pop(name) for name in self.__slots__ if name in changes}
        return replace(self, **own, extras={name: cell for name, cell in (self.extras | changes).items() if cell})

    def is_new(self) -> bool:
        return self.command in SIDES


OrderLog = tuple[Row, ...]


def as_csv(log: OrderLog, columns: Collection[str]) -> str:
    """Returns the rows as CSV, under a header. Their timestamps count from 1."""
    rows = (row.but(timestamp=time) for time, row in enumerate(log, 1))
    lines = [columns, *(["" if row.get(name) is None else str(row.get(name)) for name in columns] for row in rows)]
    return "".join(",".join(cells) + "\n" for cells in lines)
