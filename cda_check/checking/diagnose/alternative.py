"""An alternative: other settings to try on the logs, and the flags or profile lines that apply them."""

import json
import shlex
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from cda_check.model import Settings, flag
from cda_check.model.combinations import conflict


class Alternative(NamedTuple):
    """Other settings to try on the logs, with the words for its hint."""

    remedy: str  # the words that follow "with" in the hint
    settings: Settings
    cause: str = ""  # what it would mean, as a sentence
    is_rule: bool = False  # rather than a way to read the logs
    is_counted: bool = True  # if the logs do not match, it is worth knowing whether they have fewer findings
    family: str = ""  # once one of a family matches, the others are not tried


def with_rules(settings: Settings, changes: Mapping[str, str], cause: str = "") -> list[Alternative]:
    """Returns the alternative that changes these rule options, or none if they make no sense with the others."""
    rules = settings.rules.but(changes)
    if any(map(conflict, rules.variants)):
        return []
    remedy = " ".join(f"{flag(name)} {value}" for name, value in changes.items())
    return [Alternative(remedy, replace(settings, rules=rules), cause, is_rule=True)]


def reading(settings: Settings, cause: str, **by_kind: Mapping[str, str]) -> Alternative:
    """Returns the alternative that reads these fields of each kind of log from these columns."""
    flags = []
    for kind, columns in by_kind.items():
        settings = changed(settings, kind, columns)
        flags += [f"--column {kind}.{field}={quoted(name)}" for field, name in columns.items()]
    return Alternative(" ".join(flags), settings, cause)


def skipping(settings: Settings, cause: str, kind: str, name: str, values: list[str]) -> Alternative:
    """Returns the alternative that leaves out the rows with one of these values in a column."""
    skip = {**settings.profile.logs[kind].skip, name: frozenset(values)}
    remedy = f"a profile that has {kind}.skip = {{ {toml(name)} = {toml(values)} }}"
    return Alternative(remedy, changed(settings, kind, skip=skip), cause)


def changed(
    settings: Settings,
    kind: str,
    columns: Mapping[str, str] | None = None,
    values: Mapping[str, Mapping[str, str]] | None = None,
    **others: Any,
) -> Settings:
    """Returns the settings with these columns, codes and other keys changed in one kind's profile."""
    log = settings.profile.logs[kind]
    named = {field: (name,) if name else () for field, name in (columns or {}).items()}
    log = replace(log, columns={**log.columns, **named}, values={**log.values, **(values or {})}, **others)
    return replace(settings, profile=replace(settings.profile, logs={**settings.profile.logs, kind: log}))


def quoted(name: str) -> str:
    """Returns a name as a shell takes it."""
    return shlex.quote(name) if name else ""


def toml(value: str | list[str]) -> str:
    """Returns a value as a profile spells it."""
    return json.dumps(value, ensure_ascii=False)
