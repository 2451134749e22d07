"""JSON Lines: one object a line. Nested fields go by dotted names, and numbers stay as they were written."""

import json
import re
from collections.abc import Mapping
from typing import Any

from cda_check.sources.blocks import Block
from cda_check.sources.formats import keyed
from cda_check.sources.formats.keyed_file import Cells, KeyedFile, put

_STRINGS = re.compile(r'"(?:[^"\\]|\\.)*+"?')
_ONE_A_LINE = "expected one whole object on each line. `jq -c` writes them so, and `jq -c '.[]'` those of a list"


class _Members(list[tuple[str, Any]]):
    """A JSON object as a list of pairs, which keeps any name that it has twice."""


class JsonLines(KeyedFile):
    """A table with one JSON object on each line."""

    def split(self, block: Block, homes: Mapping[bytes, int], *out: memoryview) -> int | None:
        return keyed.split_json(block.view(), block.size, homes, *out)

    def cells_of(self, line: bytes) -> Cells:
        text = line.decode(errors="surrogateescape")
        if text.count("{") + text.count("[") > keyed.DEEPEST:
            _check_depth(text)
        try:
            found = _DECODER.decode(text)
        except json.JSONDecodeError as error:
            raise ValueError(f"the line is not JSON ({error.msg}, character {error.pos + 1}); {_ONE_A_LINE}") from None
        if not isinstance(found, _Members):
            raise ValueError(f"the line is not a JSON object; {_ONE_A_LINE}")
        cells: Cells = {}
        _flatten(found, "", cells)
        return cells


def is_json(line: bytes) -> bool:
    """Returns whether the line begins as a JSON object does, or a list of them."""
    return bool(re.match(rb'\{\s*("|\}|$)|\[\s*(\{|$)', line))


_DECODER = json.JSONDecoder(
    object_pairs_hook=_Members, parse_float=str, parse_int=str, parse_constant=str, strict=False
)
_WORDS = {True: "true", False: "false", None: ""}


def _flatten(members: _Members, prefix: str, cells: Cells) -> None:
    for name, value in members:
        if isinstance(value, _Members):
            _flatten(value, f"{prefix}{name}.", cells)
        else:  # a list is kept only as "[", to show that it has items
            text = value if isinstance(value, str) else "[" * bool(value) if isinstance(value, list) else _WORDS[value]
            put(cells, _encoded(prefix + name), _encoded(text))


def _encoded(text: str) -> bytes:
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return text.encode(errors="surrogatepass")


def _check_depth(text: str) -> None:
    depth = 0
    for bracket in re.finditer(r"[][{}]", _STRINGS.sub("", text)):
        if (depth := depth + (1 if bracket[0] in "[{" else -1)) > keyed.DEEPEST:
            raise ValueError(f"the line nests deeper than {keyed.DEEPEST}, the limit; take the deep fields out")
