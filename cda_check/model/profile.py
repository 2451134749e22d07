"""What a venue profile says, as data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from cda_check.model.fields import ALL_FIELDS, FIELDS, Unit
from cda_check.model.rules import Rules, fits

KINDS = ("orders", "trades")
SEPARATOR = ":"  # between the parts of a joined id, unless the profile gives another
# How a number can stand for a time: the digits after the seconds, and whether the rest is a clock's digits.
TIME_FORMATS = {
    **{f"{unit}seconds": (3 * power, False) for power, unit in enumerate(("", "milli", "micro", "nano"))},
    **{"HHMMSS" + "f" * decimals: (decimals, True) for decimals in range(10)},
}
# The fields of an order that every row would have, if the log has them at all.
_IN_EVERY_ROW = ("command", "side", "id", "quantity", "price", "timestamp", "date", "symbol", "sequence")


def is_occasional(kind: str, name: str) -> bool:
    """Returns whether only some rows have a value for this field, so that a whole day may lack it."""
    return name in FIELDS[kind] and (name not in _IN_EVERY_ROW if kind == "orders" else name == "exec_ref_id")


class Join(tuple[str, ...]):
    """Columns whose cells together make one id or name. A plain tuple of columns lists alternatives instead."""

    separator: str | None  # None unless the profile gives the venue's own

    def __new__(cls, names: Iterable[str], separator: str | None = None) -> Self:
        join = super().__new__(cls, names)
        join.separator = separator
        return join


def names_in(column: str | Join) -> tuple[str, ...]:
    """Returns the names of the columns that a `when` reads for one field."""
    return (column,) if isinstance(column, str) else column


@dataclass(frozen=True)
class When:
    """A rule of a profile for some rows only: those that have one of the listed values in each of `cells`.

    In those rows, the fields in `columns` are read from other columns, and the fields in `set` have fixed values.
    """

    cells: Mapping[str, frozenset[str]]
    columns: Mapping[str, str | Join]
    set: Mapping[str, str]


@dataclass(frozen=True)
class LogProfile:
    """What a profile says about reading one kind of rows: their columns, value codes, scales and rows to skip."""

    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # an empty tuple turns a field off
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    skip: Mapping[str, frozenset[str]] = field(default_factory=dict)
    shifts: Mapping[str, int] = field(default_factory=dict)  # each scale, as a power of ten
    when: tuple[When, ...] = ()
    ignore: tuple[str, ...] = ()
    has_header: bool = True

    def named(self) -> list[str]:
        """Returns every column that the profile reads or tests."""
        in_rules = [
            name for rule in self.when for each in (*rule.cells, *rule.columns.values()) for name in names_in(each)
        ]
        return [*(name for names in self.columns.values() for name in names), *self.skip, *in_rules]


Auctions = tuple[tuple[int, int], ...]  # each one's start and end, in seconds of the day


@dataclass(frozen=True)
class SymbolProfile:
    """What a profile says of the symbols that fit one pattern."""

    rules: Mapping[str, Any] = field(default_factory=dict)
    auctions: Auctions | None = None  # None for those of the venue


@dataclass(frozen=True)
class Profile:
    """A venue's rule options, its auctions and clock, and how to read each of its logs."""

    rules: Mapping[str, Any] = field(default_factory=dict)
    logs: Mapping[str, LogProfile] = field(
        default_factory=lambda: dict.fromkeys((*KINDS, "book", "opening"), LogProfile())
    )
    auctions: Auctions = ()
    symbols: Mapping[str, SymbolProfile] = field(default_factory=dict)  # by pattern. The first that fits counts
    time_format: str | None = None
    utc_offset: int | None = None
    rebuilds: bool = False
    files: tuple[str, ...] = ()  # its own, and those that it extends

    def has_auctions(self) -> bool:
        return bool(self.auctions) or any(own.auctions for own in self.symbols.values())

    def auctions_of(self, symbol: str | None) -> Auctions:
        own = next((own.auctions for pattern, own in self.symbols.items() if fits(symbol, pattern)), None)
        return self.auctions if own is None else own

    def sets(self, option: str) -> bool:
        """Returns whether it gives this rule option, for all symbols or for some."""
        return any(option in rules for rules in (self.rules, *(own.rules for own in self.symbols.values())))

    def as_rules(self) -> Rules:
        by_symbol = tuple((pattern, tuple(own.rules.items())) for pattern, own in self.symbols.items())
        return Rules(**self.rules, by_symbol=by_symbol)

    def separators(self, unit: Unit) -> list[str]:
        """Returns what stands between the parts of the joined fields of this unit, such as the ids."""
        tables = [each for log in self.logs.values() for each in (log.columns, *(rule.columns for rule in log.when))]
        joins = [
            each
            for table in tables
            for name, each in table.items()
            if isinstance(each, Join) and ALL_FIELDS[name].unit is unit
        ]
        return sorted({SEPARATOR if join.separator is None else join.separator for join in joins} - {""})
