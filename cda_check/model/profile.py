"""What a venue profile says, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

KINDS = ("orders", "trades")
# How a number can stand for a time: the digits after the seconds, and whether the rest is a clock's digits.
TIME_FORMATS = {
    **{f"{unit}seconds": (3 * power, False) for power, unit in enumerate(("", "milli", "micro", "nano"))},
    **{"HHMMSS" + "f" * decimals: (decimals, True) for decimals in range(10)},
}


@dataclass(frozen=True)
class When:
    """A rule of a profile for some rows only: those that have one of the listed values in each of `cells`.

    In those rows, the fields in `columns` are read from other columns, and the fields in `set` have fixed values.
    """

    cells: Mapping[str, frozenset[str]]
    columns: Mapping[str, str]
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


@dataclass(frozen=True)
class Profile:
    """A venue's rule options, its auctions and clock, and how to read each of its logs."""

    rules: Mapping[str, Any] = field(default_factory=dict)
    logs: Mapping[str, LogProfile] = field(default_factory=lambda: dict.fromkeys((*KINDS, "book"), LogProfile()))
    auctions: tuple[tuple[int, int], ...] = ()  # start and end, in seconds of the day
    time_format: str | None = None
    utc_offset: int | None = None
    rebuilds: bool = False
    files: tuple[str, ...] = ()  # its own, and those that it extends
