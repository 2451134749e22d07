"""The short order logs that an engine is sent, and the features that they use."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from cda_check.model.errors import CheckError, shown
from cda_check.testing.generate.workloads import COLUMNS, COMPLEX_COLUMNS

ORDER_TYPES = ("market", "ioc", "fok", "post-only", "iceberg", "stop-market", "stop-limit", "hidden", "min-quantity")
FEATURES = ("limit", "delete", "update", *ORDER_TYPES, "self-trade")
GROUPS = {"stop": ("stop-market", "stop-limit"), "all": FEATURES}
SIDES = ("buy", "sell")


class Row(NamedTuple):
    """Its fields are named as the columns."""

    command: str
    id: int
    quantity: int | None = None
    price: int | None = None
    type: str | None = None
    time_in_force: str | None = None
    stop_price: int | None = None
    display_quantity: int | None = None
    owner: str | None = None
    hidden: str | None = None
    min_quantity: int | None = None

    def but(self, changes: Mapping[str, Any]) -> Row:
        return self._replace(**changes)

    def is_new(self) -> bool:
        return self.command in SIDES

    def features(self) -> set[str]:
        """Beyond limit orders."""
        used = {
            self.command: not self.is_new(),
            {"stop": "stop-market"}.get(self.type or "", self.type or ""): self.type,
            self.time_in_force or "": self.time_in_force,
            "iceberg": self.display_quantity,
            "self-trade": self.owner,
            "hidden": self.hidden,
            "min-quantity": self.min_quantity,
        }
        return {name.replace("_", "-") for name, is_used in used.items() if is_used}


Log = tuple[Row, ...]


def features_of(log: Iterable[Row]) -> frozenset[str]:
    return frozenset(name for row in log for name in row.features())


def in_order(features: Collection[str]) -> list[str]:
    return [name for name in FEATURES if name in features]


def parse_features(text: str) -> list[str]:
    names = [
        name for each in text.lower().replace("_", "-").replace(",", " ").split() for name in GROUPS.get(each, [each])
    ]
    for name in sorted(set(names) - set(FEATURES)):
        raise CheckError(f"--features has {shown(name)}; expected some of {', '.join([*FEATURES, *GROUPS])}")
    return in_order({"limit", *names})


def columns_for(features: Collection[str]) -> list[str]:
    """As cda-gen writes them: plain, with --complex, or with --with too."""
    extras = [name.replace("-", "_") for name in ("hidden", "min-quantity") if name in features]
    return [*COLUMNS, *(COMPLEX_COLUMNS if set(features) - {"limit", "delete"} else ()), *extras]


def as_csv(log: Log, columns: Collection[str]) -> str:
    rows = [row._asdict() | {"timestamp": time} for time, row in enumerate(log, 1)]
    lines = [columns, *(["" if row[name] is None else str(row[name]) for name in columns] for row in rows)]
    return "".join(",".join(cells) + "\n" for cells in lines)
