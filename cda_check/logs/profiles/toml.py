"""A strict reading of TOML."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Collection
from typing import Any, TypeVar

from cda_check.model import InputError
from cda_check.sources.encodings import encoding_of

T = TypeVar("T")
MAX_SIZE = 1 << 20
MAX_DEPTH = 32
# The parser takes time and memory by the square of a dotted key's length.
_LONG_KEY = re.compile(
    rf"""^[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{MAX_DEPTH}}}""", re.MULTILINE
)
_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 80


def parse(file: str, data: bytes) -> dict[str, Any]:
    """Returns the tables of a TOML file, which Notepad may have saved as UTF-16."""
    import tomllib

    if len(data) > MAX_SIZE:
        raise InputError(file, f"it is larger than {MAX_SIZE >> 20} MiB, the limit for a profile; check the path")
    too_deep = InputError(file, f"the profile nests deeper than {MAX_DEPTH}, the limit; take the deep key out")
    try:
        text = data.decode(encoding_of(data[:512], None)).removeprefix("\ufeff")
        if _LONG_KEY.search(text):
            raise too_deep
        return tomllib.loads(re.sub(r"\r\n?", "\n", text).removesuffix("\x1a"))
    except RecursionError:
        raise too_deep from None
    except UnicodeError as error:
        raise InputError(file, f"the profile is not UTF-8 ({error}); save it as that") from error
    except ValueError as error:
        raise InputError(file, f"the profile is not valid TOML: {error}") from error


class Section:
    """A TOML table that refuses unknown keys and values of the wrong type."""

    def __init__(self, file: str, prefix: str, entries: dict[str, Any], known: Collection[str] | None) -> None:
        self.file, self.prefix, self.entries = file, prefix, entries
        for key in entries:
            if known is not None and key not in known:
                raise InputError(file, f'unknown key "{prefix}{key}"; expected one of {", ".join(known)}')

    def refuse(self, key: str, expected: str) -> InputError:
        """Returns the error, for the caller to raise, about a key that is missing or has a wrong value."""
        found = f"is {_BRIEF.repr(self.entries[key])}" if key in self.entries else "is missing"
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
