"""JSON Lines: one object a line. Nested fields go by dotted names, and numbers stay as they were written.

Words before the object, such as a logger's time, are named 1, 2 and so on.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from cda_check.model import shown
from cda_check.sources.formats import keyed
from cda_check.sources.formats.keyed_file import Cells, KeyedFile, KeyedRow, numbered, put
from cda_check.sources.table import EMPTY_LIST

STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?')
TOO_DEEP = f"the record nests deeper than {keyed.DEEPEST}, the limit; take the deep fields out"
_OBJECT = re.compile(rb'\{\s*(?:"|\}?$)')
_TRACE = re.compile(rb'\{\s*(?:"|\}?$)|"\s*:|\}[\s,\]]*$|^\[\s*\]?$')
_IN_CSV_QUOTES = re.compile(rb'([^{]*)"(\{\s*"".*\})"')
_ONE_A_LINE = "expected one whole object on each line. Mend the line, or begin it with # if it is a comment"
Lists = list[tuple[str, list[Any]]]  # each with its full name


class _Members(list[tuple[str, Any]]):
    """A JSON object as a list of pairs, which keeps any name that it has twice."""


class JsonLines(KeyedFile):
    """A table with one JSON object on each line."""

    def cells_of(self, line: bytes) -> Cells:
        return cells_of(line)

    def rows_of(self, line: bytes) -> list[KeyedRow]:
        if self.frame.prefix and not has_trace(line) and self.frame.is_data(line):  # the words give the command
            return [KeyedRow(_words(line))]
        words, members = _parsed(line)
        spread = {name: name in self.lists for name in self.spread}
        return list(_rows(members, "", KeyedRow(words), spread, []))

    def lists_of(self, line: bytes) -> Mapping[bytes, Iterable[bytes]]:
        lists: Lists = []
        if has_trace(line):
            list(_rows(_parsed(line)[1], "", KeyedRow({}), dict.fromkeys(self.spread, False), lists))
        found: dict[bytes, Cells] = {}
        for name, items in lists:
            for item in items:
                cells: Cells = {}
                with suppress(ValueError):  # a name that comes twice matters only once the list is spread
                    _flatten(_as_members(item), name + ".", cells, [])
                found.setdefault(_encoded(name), {}).update(cells)
        return found


def has_trace(line: bytes) -> bool:
    """Returns whether the line holds a JSON object, or could be what is left of one."""
    return bool(_TRACE.search(line))


def prefix_of(line: bytes) -> bytes | None:
    """Returns what stands before the line's object, or None if no object begins in it."""
    found = _OBJECT.search(line)
    return line[: found.start()] if found else None


def cells_of(line: bytes) -> Cells:
    """Returns a line's cells with no list spread, or raises ValueError with the cause."""
    cells, members = _parsed(line)
    _flatten(members, "", cells, [])
    return cells


_DECODER = json.JSONDecoder(
    object_pairs_hook=_Members, parse_float=str, parse_int=str, parse_constant=str, strict=False
)
_WORDS = {True: "true", False: "false", None: ""}


def _parsed(line: bytes) -> tuple[Cells, _Members]:
    """Returns the words before a line's object, and the object."""
    if line.endswith(b'"') and (quoted := _IN_CSV_QUOTES.fullmatch(line)):
        line = quoted[1] + quoted[2].replace(b'""', b'"')
    prefix = b"" if line.startswith(b"{") else prefix_of(line)
    # Before a whole object, the remains of another mean that a line end was lost with the rest.
    if prefix is None or re.search(rb'"\s*:|\{$', prefix):
        raise ValueError(f"{shown(line)} is not a JSON object; {_ONE_A_LINE}")
    text = line[len(prefix) :].decode(errors="surrogateescape")
    if text.count("{") + text.count("[") > keyed.DEEPEST:
        _check_depth(text)
    try:
        members = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        where = f"{error.msg.removesuffix(' at')}, character {len(prefix) + error.pos + 1}"
        raise ValueError(f"the line is not JSON ({where}); {_ONE_A_LINE}") from None
    return _words(prefix) if prefix else {}, members


def _words(prefix: bytes) -> Cells:
    return numbered(re.findall(rb"[^\0- ,;|]+", prefix))


def _rows(
    members: _Members, prefix: str, outer: KeyedRow, spread: Mapping[str, bool], others: Lists
) -> Iterator[KeyedRow]:
    """Yields a row for each item of the object's spread lists, or one row if they have none.

    Every row has the cells of `outer` and of the object itself. The lists that are not spread are added to `others`.
    `spread` says of each name whether it is known to be a list, so that a null stands for an empty one.
    """
    cells = dict(outer.cells)
    lists: Lists = []
    _flatten(members, prefix, cells, lists)
    own = [(name, items) for name, items in lists if name in spread]
    nulls = (name for name, is_list in spread.items() if is_list and _encoded(name) not in outer.cells)
    own = own or [(name, []) for name in nulls if cells.get(_encoded(name)) == b""]
    others += [(name, items) for name, items in lists if name not in spread]
    cells |= {_encoded(name): b"" for name, _ in own}
    if not any(items for _, items in own):
        yield KeyedRow(cells, EMPTY_LIST if own else outer.item)
    for name, items in own:
        for number, item in enumerate(items, 1):
            yield from _rows(_as_members(item), name + ".", KeyedRow(cells, number), spread, others)


def _as_members(item: Any) -> _Members:
    """Returns a list's item as an object. One that is no object has its values named 1, 2 and so on."""
    if isinstance(item, _Members):
        return item
    return _Members((str(number), value) for number, value in enumerate(item if isinstance(item, list) else [item], 1))


def _flatten(members: _Members, prefix: str, cells: Cells, lists: Lists) -> None:
    for name, value in members:
        if isinstance(value, _Members):
            _flatten(value, f"{prefix}{name}.", cells, lists)
        elif isinstance(value, list):  # its cell is only "[", to show that it has items
            put(cells, _encoded(prefix + name), b"[" * bool(value))
            lists.append((prefix + name, value))
        else:
            put(cells, _encoded(prefix + name), _encoded(value if isinstance(value, str) else _WORDS[value]))


def _encoded(text: str) -> bytes:
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return text.encode(errors="surrogatepass")


def _check_depth(text: str) -> None:
    depth = 0
    for bracket in re.finditer(r"[][{}]", STRING.sub("", text)):
        if (depth := depth + (1 if bracket[0] in "[{" else -1)) > keyed.DEEPEST:
            raise ValueError(TOO_DEEP)
