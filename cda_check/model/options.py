"""An option is a dataclass field. The command line, the Python API and profiles all read its declaration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from cda_check.model.errors import CheckError


@dataclass(frozen=True)
class Option:
    default: Any
    help: str
    choices: Sequence[str] = ()
    metavar: str | None = None
    least: int | None = None  # of a whole number
    each: str | None = None  # for a list, the flag that adds one item


def option(default: Any, help: str, **details: Any) -> Any:
    return field(default=default, metadata={"option": Option(default, help, **details)})


def choice(values: str, help: str) -> Any:
    """The first value is the default."""
    return option(values.split()[0], help, choices=tuple(values.split()))


def options_of(kind: Any) -> dict[str, Option]:
    return {found.name: found.metadata["option"] for found in fields(kind) if "option" in found.metadata}


def validate(holder: Any) -> None:
    for name, declared in options_of(holder).items():
        value = getattr(holder, name)
        if declared.choices and value != declared.default and value not in declared.choices:
            raise CheckError(f"{name} is {value!r}; expected one of {', '.join(declared.choices)}")
        if declared.least is not None and value is not None and value < declared.least:
            raise CheckError(f"{name} is {value}; expected {declared.least} or more")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
