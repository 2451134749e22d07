"""Venue profiles: an exchange's columns, value codes and rules, described in TOML."""

from __future__ import annotations

import datetime
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from cda_check.model.errors import CheckError, InputError
from cda_check.model.rules import CHOICES, SWITCHES, Rules
from cda_check.read.cells import times, words
from cda_check.read.columns import FIELDS

T = TypeVar("T")

SHIPPED = Path(__file__).with_name("venues")
KINDS = ("orders", "trades")
SCALED = ("price", "quantity")
# How a number can stand for a time: the digits after the seconds, and whether the rest is a clock's digits.
TIME_FORMATS = {
    **{f"{unit}seconds": (3 * power, False) for power, unit in enumerate(("", "milli", "micro", "nano"))},
    **{"HHMMSS" + "f" * places: (places, True) for places in range(10)},
}


@dataclass(frozen=True)
class FileProfile:
    columns: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    skip: Mapping[str, frozenset[str]] = field(default_factory=dict)
    shifts: Mapping[str, int] = field(default_factory=dict)  # each scale, as a power of ten


@dataclass(frozen=True)
class Venue:
    rules: Rules = field(default_factory=Rules)
    files: Mapping[str, FileProfile] = field(default_factory=lambda: dict.fromkeys(KINDS, FileProfile()))
    auctions: tuple[tuple[int, int], ...] = ()  # start and end, in seconds of the day
    time_format: str | None = None
    utc_offset: int | None = None
    rebuilds: bool = False

    def is_feed(self) -> bool:
        """Whether some instructions must be taken from the trade file."""
        return self.rebuilds or bool(self.files["trades"].columns.get("event"))

    def with_columns(self, columns: Mapping[str, str]) -> Venue:
        """Keys are fields, for both files, or `orders.FIELD` and `trades.FIELD`."""
        files = dict(self.files)
        for key, name in columns.items():
            kind, _, wanted = key.rpartition(".")
            kinds = [found for found in KINDS if kind in ("", found) and wanted in FIELDS[found]]
            if not kinds:
                known = ", ".join(dict.fromkeys(FIELDS["orders"] + FIELDS["trades"]))
                raise CheckError(f'--column: "{key}" is not a field; expected one of {known}')
            files |= {found: replace(files[found], columns={**files[found].columns, wanted: name}) for found in kinds}
        return replace(self, files=files)


def shipped() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def load(name: str | os.PathLike[str]) -> Venue:
    return _load(os.fspath(name), Path(), [])


def _load(name: str, folder: Path, children: list[Path]) -> Venue:
    import tomllib

    path = SHIPPED / f"{name}.toml" if name in shipped() else folder / name
    if path.resolve() in children:
        raise InputError(str(path), "the profile extends itself")
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        cause = f"no such venue profile ({error.strerror}); expected a TOML file or one of {', '.join(shipped())}"
        raise InputError(str(path), cause) from error
    except ValueError as error:
        raise InputError(str(path), f"the profile is not valid TOML in UTF-8: {error}") from error
    top = _Table(str(path), "", document, ("extends", "rules", *KINDS, "auctions", "time", "rebuild_from_trades"))
    parent = top.get("extends", str, "")
    return _extend(_load(parent, path.parent, [*children, path.resolve()]) if parent else Venue(), top)


class _Table:
    """A TOML table that refuses unknown keys and values of the wrong type."""

    def __init__(self, file: str, prefix: str, entries: dict[str, Any], known: Collection[str] | None) -> None:
        self.file, self.prefix, self.entries = file, prefix, entries
        for key in entries:
            if known is not None and key not in known:
                raise InputError(file, f'unknown key "{prefix}{key}"; expected one of {", ".join(known)}')

    def refuse(self, key: str, expected: str) -> InputError:
        found = f"is {self.entries[key]!r}" if key in self.entries else "is missing"
        return InputError(self.file, f'"{self.prefix}{key}" {found}; expected {expected}')

    def get(self, key: str, kind: type[T], default: T) -> T:
        value = self.entries.get(key, default)
        if not isinstance(value, kind):
            names = {str: "text in quotes", bool: "true or false", dict: "a table", list: "a list", int: "an integer"}
            raise self.refuse(key, names[kind])
        return value

    def table(self, key: str, known: Collection[str] | None) -> _Table:
        return _Table(self.file, f"{self.prefix}{key}.", self.get(key, dict, {}), known)

    def choice(self, key: str, choices: Collection[str]) -> str:
        if self.get(key, str, "") not in choices:
            raise self.refuse(key, "one of " + ", ".join(choices))
        return str(self.entries[key])


def _extend(base: Venue, top: _Table) -> Venue:
    rules = top.table("rules", (*CHOICES, *SWITCHES))
    changes: dict[str, Any] = {
        key: rules.choice(key, CHOICES[key]) if key in CHOICES else rules.get(key, bool, False) for key in rules.entries
    }
    time = top.table("time", ("format", "utc_offset"))
    offset = time.get("utc_offset", str, "")
    if offset and not re.fullmatch(r"[-+](0\d|1[0-4]):[0-5]\d", offset):
        raise time.refuse("utc_offset", 'an offset such as "+08:00"')
    return Venue(
        rules=replace(base.rules, **changes),
        files={
            kind: _extend_file(base.files[kind], kind, top.table(kind, ("columns", "values", "skip", "scale")))
            for kind in KINDS
        },
        auctions=_auctions(top) if "auctions" in top.entries else base.auctions,
        time_format=time.choice("format", TIME_FORMATS) if "format" in time.entries else base.time_format,
        utc_offset=times.utc_offset(offset) if offset else base.utc_offset,
        rebuilds=top.get("rebuild_from_trades", bool, base.rebuilds),
    )


def _extend_file(base: FileProfile, kind: str, top: _Table) -> FileProfile:
    columns, values = top.table("columns", FIELDS[kind]), top.table("values", FIELDS[kind])
    skip, scale = top.table("skip", None), top.table("scale", SCALED)
    for key in scale.entries:
        if not re.fullmatch("10{0,18}", str(scale.get(key, int, 1))):
            raise scale.refuse(key, "a power of ten, such as 1000")
    codes = {key: {**base.values.get(key, {}), **_codes(key, values.table(key, None))} for key in values.entries}
    skipped = {key: frozenset(str(value) for value in skip.get(key, list, [])) for key in skip.entries}
    return FileProfile(
        columns={**base.columns, **{key: columns.get(key, str, "") for key in columns.entries}},
        values={**base.values, **codes},
        skip={key: found for key, found in {**base.skip, **skipped}.items() if found},
        shifts={**base.shifts, **{key: len(str(value)) - 1 for key, value in scale.entries.items()}},
    )


def _codes(name: str, table: _Table) -> dict[str, str]:
    for code in table.entries:
        if name in words.SPELLINGS:
            try:
                words.parse(name, table.get(code, str, ""))
            except ValueError as error:
                raise table.refuse(code, str(error).partition("expected ")[2]) from error
    return {code: table.get(code, str, "") for code in table.entries}


def _auctions(top: _Table) -> tuple[tuple[int, int], ...]:
    found: list[tuple[int, int]] = []
    for entry in top.get("auctions", list, []):
        if not isinstance(entry, dict):
            raise top.refuse("auctions", "tables with a start and an end")
        table = _Table(top.file, "auctions.", entry, ("start", "end"))
        start, end = _second_of_day(table, "start"), _second_of_day(table, "end")
        if start >= end or (found and start < found[-1][1]):
            raise top.refuse("auctions", "auctions in order, each ending after it starts and before the next")
        found.append((start, end))
    return tuple(found)


def _second_of_day(table: _Table, key: str) -> int:
    try:
        time = datetime.time.fromisoformat(str(table.entries.get(key)))
    except ValueError:
        time = None
    if time is None or time.microsecond or time.tzinfo:
        raise table.refuse(key, 'a time of day in whole seconds, such as "09:25:00"')
    return 3600 * time.hour + 60 * time.minute + time.second
