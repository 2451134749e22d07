"""A strict reading of TOML."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, TypeVar

from cda_check.model import InputError

T = TypeVar("T")


class Section:
    """A TOML table that refuses unknown keys and values of the wrong type."""

    def __init__(self, file: str, prefix: str, entries: dict[str, Any], known: Collection[str] | None) -> None:
        self.file, self.prefix, self.entries = file, prefix, entries
        for key in entries:
            if known is not None and key not in known:
                raise InputError(file, f'unknown key "{prefix}{key}"; expected one of {", ".join(known)}')

    def refuse(self, key: str, expected: str) -> InputError:
        """Returns the error, for the caller to raise, about a key that is missing or has a wrong value."""
        found = f"is {self.entries[key]!r}" if key in self.entries else "is missing"
        return InputError(self.file, f'"{self.prefix}{key}" {found}; expected {expected}')

    def get(self, key: str, kind: type[T], default: T) -> T:
        """Returns a key's value or the default, and refuses a value of another type."""
        value = self.entries.get(key, default)
        if not isinstance(value, kind):
            names = {str: "text in quotes", bool: "true or false", dict: "a table", list: "a list", int: "an integer"}
            raise self.refuse(key, names[kind])
        return value

    def table(self, key: str, known: Collection[str] | None) -> Section:
        """Returns the table under a key, which is empty if absent. With `known` as None, it may have any keys."""
        return Section(self.file, f"{self.prefix}{key}.", self.get(key, dict, {}), known)

    def choice(self, key: str, choices: Collection[str]) -> str:
        """Returns a key's value, which must be one of the choices."""
        if self.get(key, str, "") not in choices:
            raise self.refuse(key, "one of " + ", ".join(choices))
        return str(self.entries[key])

    def texts(self, key: str) -> list[str]:
        """Returns a key's list of plain values, or its single value, as a list of texts."""
        value = self.entries.get(key, [])
        values = value if isinstance(value, list) else [value]
        if any(isinstance(each, list | dict) for each in values):
            raise self.refuse(key, "a list of texts or numbers")
        return [str(each) for each in values]

    def text(self, key: str) -> str:
        """Returns a key's plain value as text."""
        if isinstance(self.entries[key], list | dict):
            raise self.refuse(key, "text in quotes")
        return str(self.entries[key])

    def tables(self, key: str, known: Collection[str]) -> list[Section]:
        """Returns the array of tables under a key."""
        if not all(isinstance(entry, dict) for entry in self.get(key, list, [])):
            raise self.refuse(key, f"tables, each under [[{self.prefix}{key}]]")
        return [Section(self.file, f"{self.prefix}{key}.", entry, known) for entry in self.get(key, list, [])]
