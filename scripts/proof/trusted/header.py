"""Reads the .pxd files, for the layout of the objects and for which methods can raise. Any other line is refused."""

from __future__ import annotations

import io
import re
import tokenize
from collections.abc import Iterator
from dataclasses import dataclass, field

from proof.trusted.source import Source, module_of
from proof.trusted.state import Refused, require

_NAMES = r"(\w+(?: , \w+)*)"
_METHOD = (
    r"cp?def (?:inline )?(void|int|i64) (\w+) \( self((?: , (?:i64|i32|bint|str) \w+)*)(?: ,)? \)"
    r" (except \?? ?- 1|noexcept) (?:nogil|with gil)"
)
_HARMLESS = (
    rf"cimport cython|@ cython \. final|i(32|64) {_NAMES}|cdef object engine"
    r"|from cda_check \. (native cimport machine|native \. machine cimport (i32 , )?i64"
    r"|exchange \. engines \. ladder cimport Ladders|exchange \. engines \. port cimport Port)"
)


def logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each one's depth and tokens, so that comments and formatting make no difference."""
    words: list[str] = []
    depth = 0
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        depth += (token.type == tokenize.INDENT) - (token.type == tokenize.DEDENT)
        if token.type == tokenize.NEWLINE and words:
            yield depth, " ".join(words)
            words = []
        elif token.type != tokenize.COMMENT and token.string.strip():
            words.append(token.string)


@dataclass(frozen=True)
class Signature:
    returns_number: bool
    can_raise: bool  # or else an exception is printed, and the program goes on
    minus_one_raises: bool
    truths: frozenset[str]  # the parameters that are declared as bint


@dataclass
class Headers:
    """Fields are named with the class that declares them."""

    signatures: dict[str, Signature] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)
    tables: dict[str, str | None] = field(default_factory=dict)  # the record; None for plain 32-bit integers
    structs: set[str] = field(default_factory=set)
    links: dict[str, str] = field(default_factory=dict)  # the class of the object that the field holds

    def read(self, file: str, text: str, source: Source) -> None:
        require(not re.search(r"#\s*(cython|distutils)\s*:", text), f"{file}: a compiler directive")
        scope, owner = source.scopes[module_of(file)], ""
        # Or the calls would go to machine.py, which is not what is modelled.
        has_machine = (0, "from cda_check . native cimport machine") in logical_lines(text)
        require(has_machine or "machine" not in scope, f"{file}: `machine` is not cimported")
        for depth, line in logical_lines(text):
            if found := re.fullmatch(r"cdef class (\w+)(?: \( (\w+) \))? :", line):
                owner = found[1]
                require(source.bases.get(owner) == list(filter(None, [found[2]])), f"{file}: the base of {owner}")
            elif not depth and (found := re.fullmatch(rf"cdef (i64|str) {_NAMES}", line)):
                kind = int if found[1] == "i64" else str
                for name in found[2].split(" , "):  # in C it would be 0, if the source did not bind it
                    require(type(scope.get(name)) is kind, f"{file}: the source has no such {name}")
            elif found := re.fullmatch(_METHOD, line):
                name, parameters = f"{owner}.{found[2]}", [each.split()[1] for each in found[3].split(",")[1:]]
                is_same = name in source.methods and source.methods[name].parameters() == parameters
                require(is_same, f"{file}: {name} differs from the source")
                require(name not in self.signatures, f"{file}: a second {name}")
                truths = frozenset(re.findall(r"bint (\w+)", found[3]))
                self.signatures[name] = Signature(
                    found[1] == "i64", found[4] != "noexcept", found[4] == "except - 1", truths
                )
            elif found := re.fullmatch(r"cdef struct (\w+)Record :", line):
                is_own = found[1] in scope and found[1] in source.records and found[1] not in self.structs
                require(is_own, f"{file}: {found[1]}Record is not the one struct of a record here")
                self.structs.add(found[1])
            elif found := re.fullmatch(rf"cdef i(?:32|64) {_NAMES}", line):
                require(depth, f"{file}: a narrow constant")
                self.numbers += [f"{owner}.{name}" for name in found[1].split(" , ")]
            elif found := re.fullmatch(r"cdef (?:(\w+)Record|i32) \[ : : 1 \] (\w+)", line):
                require(depth, f"{file}: a global array")
                self.tables[f"{owner}.{found[2]}"] = found[1]
            elif depth and line == "cdef Ladders ladders":
                self.links[f"{owner}.ladders"] = "Ladders"
            elif not re.fullmatch(_HARMLESS, line):
                raise Refused(f"{file}: `{line}` is not understood")
