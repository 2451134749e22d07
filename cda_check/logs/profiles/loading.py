"""Reads a venue's columns, codes and rule options from TOML into a `Profile`."""

import datetime
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from cda_check.logs.decode.cells import as_listed, times, words
from cda_check.logs.profiles.toml import MAX_SIZE, Section, parse
from cda_check.model import CHOICES, FIELDS, OPTIONS, SWITCHES, CheckError, InputError, Unit
from cda_check.model.profile import KINDS, TIME_FORMATS, Join, LogProfile, Profile, SymbolProfile, When
from cda_check.model.rules import OF_WHOLE_LOGS, Rules

SHIPPED = Path(__file__).parent
SCALED = ("price", "quantity")
MAX_EXTENDS = 32
_TOP = ("extends", "rules", "symbols", *KINDS, "auctions", "time", "rebuild_from_trades", "ignore", "header")


def with_options(profile: Profile, columns: Iterable[tuple[str, str]], ignore: Iterable[str]) -> Profile:
    """Returns the profile with the columns that the options name or ignore.

    A column's key is a field, for both files, or `orders.FIELD` or `trades.FIELD`.
    """
    logs = {kind: replace(log, ignore=(*log.ignore, *ignore)) for kind, log in profile.logs.items()}
    for key, name in columns:
        kind, _, wanted = key.rpartition(".")
        kinds = [found for found in ([kind] if kind in logs else () if kind else KINDS) if wanted in FIELDS[found]]
        kinds = ["orders"] if key == "side" else kinds  # a fill's is trades.side
        if not kinds:
            known = ", ".join(FIELDS["orders"] | FIELDS["trades"])
            raise CheckError(f'--column: "{key}" is not a field; expected one of {known}')
        for found in kinds:
            logs[found] = replace(logs[found], columns={**logs[found].columns, wanted: (name,) if name else ()})
    return replace(profile, logs=logs)


def shipped() -> list[str]:
    """Returns the names of the built-in profiles."""
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def load(name: str | os.PathLike[str]) -> Profile:
    """Returns the built-in profile of this name, or else the one at this path, laid over any that it extends."""
    return _load(os.fspath(name), Path(), [])


def _load(name: str, folder: Path, children: list[Path]) -> Profile:
    path = SHIPPED / f"{name}.toml" if name in shipped() else folder / name
    document = _document(path)
    if path.resolve() in children:
        raise InputError(str(path), "the profile extends itself")
    if len(children) > MAX_EXTENDS:
        raise InputError(str(children[0]), f"it extends a chain of more than {MAX_EXTENDS} profiles, the limit")
    top = Section(str(path), "", document, _TOP)
    parent = top.get("extends", str, "")
    return _extend(_load(parent, path.parent, [*children, path.resolve()]) if parent else Profile(), top)


def _document(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            return parse(str(path), file.read(MAX_SIZE + 1))
    except (OSError, ValueError) as error:
        is_absent = isinstance(error, FileNotFoundError)
        cause = "no such venue profile" if is_absent else f"cannot be read ({getattr(error, 'strerror', error)})"
        raise InputError(str(path), f"{cause}; expected a TOML file or one of {', '.join(shipped())}") from error


def _extend(base: Profile, top: Section) -> Profile:
    rules = top.table("rules", OPTIONS)
    changes = {key: _rule(rules, key) for key in rules.entries}
    time = top.table("time", ("format", "utc_offset"))
    offset = time.get("utc_offset", str, "")
    if offset and not re.fullmatch(r"[-+](0\d|1[0-4]):[0-5]\d", offset):
        raise time.refuse("utc_offset", 'an offset such as "+08:00"')
    return Profile(
        rules={**base.rules, **changes},
        logs={**base.logs, **{kind: _extend_log(base.logs[kind], kind, top) for kind in KINDS}},
        auctions=_auctions(top) if "auctions" in top.entries else base.auctions,
        symbols=_symbols(base, top),
        time_format=time.choice("format", TIME_FORMATS) if "format" in time.entries else base.time_format,
        utc_offset=times.utc_offset(offset) if offset else base.utc_offset,
        rebuilds=top.get("rebuild_from_trades", bool, base.rebuilds),
        files=(*base.files, top.file),
    )


def _symbols(base: Profile, top: Section) -> dict[str, SymbolProfile]:
    """Returns the profile's own patterns, and then those that only its base has."""
    patterns, found = top.table("symbols", None), {}
    for pattern in patterns.entries:
        own, inherited = patterns.table(pattern, (*OPTIONS, "auctions")), base.symbols.get(pattern, SymbolProfile())
        rules = {key: _rule(own, key) for key in own.entries if key != "auctions"}
        for key in rules:
            if key in OF_WHOLE_LOGS or rules[key] == "as-traded":
                raise own.refuse(key, "it under [rules], since it is of the logs as a whole")
        auctions = _auctions(own) if "auctions" in own.entries else inherited.auctions
        found[pattern] = SymbolProfile({**inherited.rules, **rules}, auctions)
    return found | {pattern: own for pattern, own in base.symbols.items() if pattern not in found}


def _rule(rules: Section, key: str) -> Any:
    """Returns a rule's value as `Rules` keeps it."""
    if key in SWITCHES:
        return rules.get(key, bool, False)
    if key in CHOICES:
        return rules.choice(key, CHOICES[key])
    value: Any = rules.texts(key) if key == "allocation" and not isinstance(rules.entries[key], str) else None
    if key in ("market_makers", "reference_price") and isinstance(rules.entries[key], dict):
        value = {name: rules.table(key, None).text(name) for name in rules.entries[key]}
    try:
        return getattr(Rules().but({key: rules.text(key) if value is None else value}), key)
    except InputError:
        raise
    except CheckError as error:
        raise InputError(rules.file, f"under [{rules.prefix[:-1]}], {error}") from None


def _extend_log(base: LogProfile, kind: str, top: Section) -> LogProfile:
    own = top.table(kind, ("columns", "values", "skip", "scale", "ignore", "header", "when"))
    columns, values = own.table("columns", FIELDS[kind]), own.table("values", FIELDS[kind])
    skip, scale = own.table("skip", None), own.table("scale", SCALED)
    for key in scale.entries:
        if not re.fullmatch("10{0,18}", str(scale.get(key, int, 1))):
            raise scale.refuse(key, "a power of ten, such as 1000")
    codes = {key: {**base.values.get(key, {}), **_codes(key, values.table(key, None))} for key in values.entries}
    return LogProfile(
        columns={**base.columns, **{key: _columns(kind, columns, key) for key in columns.entries}},
        values={**base.values, **codes},
        skip={key: found for key, found in {**base.skip, **_listed(skip)}.items() if found},
        shifts={**base.shifts, **{key: len(str(value)) - 1 for key, value in scale.entries.items()}},
        ignore=(*base.ignore, *top.texts("ignore"), *own.texts("ignore")),
        when=(*(_when(kind, rule) for rule in own.tables("when", ("cells", "columns", "set"))), *base.when),
        has_header=own.get("header", bool, top.get("header", bool, base.has_header)),
    )


def _columns(kind: str, columns: Section, field: str) -> tuple[str, ...]:
    return _join(kind, columns, field) or tuple(filter(None, columns.texts(field)))


def _join(kind: str, columns: Section, field: str) -> Join | None:
    """Returns the columns that a field joins, or None if its entry is no table."""
    if not isinstance(columns.entries[field], dict):
        return None
    if FIELDS[kind][field].unit not in (Unit.ID, Unit.NAME):
        raise columns.refuse(field, "a column's name; only an id, a symbol or an owner can be joined from several")
    table = columns.table(field, ("join", "separator"))
    if len(names := table.texts("join")) < 2 or not all(names):
        raise table.refuse("join", "a list of two or more columns")
    return Join(names, table.get("separator", str, "") if "separator" in table.entries else None)


def _when(kind: str, rule: Section) -> When:
    cells, columns, values = (
        rule.table("cells", None),
        rule.table("columns", FIELDS[kind]),
        rule.table("set", FIELDS[kind]),
    )
    if not cells.entries or not (columns.entries or values.entries):
        raise rule.refuse("set" if cells.entries else "cells", "cells to test, and columns or set to apply")
    fixed = {key: values.text(key) for key in values.entries}
    for key in fixed.keys() & words.SPELLINGS:
        _require_word(key, values, key)
    return When(_listed(cells), {key: _join(kind, columns, key) or columns.text(key) for key in columns.entries}, fixed)


def _require_word(field: str, table: Section, key: str) -> None:
    try:
        words.parse(field, table.text(key))
    except ValueError as error:
        raise table.refuse(key, words.known(field)) from error


def _listed(table: Section) -> dict[str, frozenset[str]]:
    return {key: frozenset(as_listed(text.encode()) for text in table.texts(key)) for key in table.entries}


def _codes(name: str, table: Section) -> dict[str, str]:
    for code in table.entries if name in words.SPELLINGS else ():
        _require_word(name, table, code)
    return {as_listed(code.encode()): table.text(code) for code in table.entries}


def _auctions(top: Section) -> tuple[tuple[int, int], ...]:
    found: list[tuple[int, int]] = []
    for entry in top.get("auctions", list, []):
        if not isinstance(entry, dict):
            raise top.refuse("auctions", "tables with a start and an end")
        table = Section(top.file, f"{top.prefix}auctions.", entry, ("start", "end"))
        start, end = _second_of_day(table, "start"), _second_of_day(table, "end")
        if start >= end or (found and start < found[-1][1]):
            raise top.refuse("auctions", "auctions in order, each ending after it starts and before the next")
        found.append((start, end))
    return tuple(found)


def _second_of_day(table: Section, key: str) -> int:
    try:
        time = datetime.time.fromisoformat(str(table.entries.get(key)))
    except ValueError:
        time = None
    if time is None or time.microsecond or time.tzinfo:
        raise table.refuse(key, 'a time of day in whole seconds, such as "09:25:00"')
    return 3600 * time.hour + 60 * time.minute + time.second
