"""Declares options as dataclass fields. The command line, the Python API and profiles all read the declarations."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from enum import Flag, auto
from typing import Any

from cda_check.model.errors import CheckError


class Applies(Flag):
    """What an option bears on, beyond the check of an exchange's two logs."""

    ONLY_HERE = 0
    DECODING = auto()  # another value needs the files decoded again
    READING = auto()  # a command that repeats the check needs it, and it is no rule
    FEEDS = auto()  # the audit of a public feed takes it
    ENGINES = auto()  # cda-test takes it


@dataclass(frozen=True)
class Option:
    """The declaration of one option: its default, its help, the values that it takes and what it bears on."""

    default: Any
    help: str
    choices: Sequence[str] = ()
    metavar: str | None = None
    least: int | None = None  # the lowest value allowed, for a whole number
    each: str | None = None  # for a list, the flag that adds one item
    applies: Applies = Applies.ONLY_HERE
    features: Sequence[str] = ()  # a rule can matter only to orders that use one of these


def option(default: Any, help: str, **details: Any) -> Any:
    """Declares an option, as a dataclass field. `details` are the other fields of `Option`."""
    return field(default=default, metadata={"option": Option(default, help, **details)})


def choice(values: str, help: str, **details: Any) -> Any:
    """Declares an option that takes one of these space-separated values. The first is the default."""
    return option(values.split()[0], help, choices=tuple(values.split()), **details)


def options_of(kind: Any) -> dict[str, Option]:
    """Returns the options that a dataclass declares, by name."""
    return {found.name: found.metadata["option"] for found in fields(kind) if "option" in found.metadata}


def applying_to(scope: Applies, kind: Any) -> list[str]:
    """Returns the names of the class's options that bear on this scope."""
    return [name for name, declared in options_of(kind).items() if scope in declared.applies]


def validate(holder: Any) -> None:
    """Raises `CheckError` if an option's value is of the wrong kind, is not among its choices, or is too small."""
    for name, declared in options_of(holder).items():
        value = getattr(holder, name)
        if declared.choices and value != declared.default and value not in declared.choices:
            raise CheckError(f"{name} is {value!r}; expected one of {', '.join(declared.choices)}")
        if declared.default is False and value not in (True, False):
            raise CheckError(f"{name} is {value!r}; expected true or false")
        if declared.each and not all(isinstance(item, str | tuple) for item in value):
            raise CheckError(f"{name} is {list(value)!r}; expected text")
        if declared.least is not None and value is not None and value < declared.least:
            raise CheckError(f"{name} is {value}; expected {declared.least} or more")


def flag(name: str) -> str:
    """Returns the command-line flag for an option's name."""
    return "--" + name.replace("_", "-")
