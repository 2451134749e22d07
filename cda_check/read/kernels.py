"""Loops over the cells of a column. Compiled, kernels.pyx takes this file's place.

A kernel only speeds up plain cells. It marks any other ODD and leaves it to the parsers in `cells/`,
which are the definition. So here, with nothing to speed up, every cell is odd.
A column of text is its offsets and its bytes.
"""

from __future__ import annotations

import re
from itertools import pairwise

from cda_check.model.codes import NONE

ODD = NONE + 1

_LINE_END = re.compile(rb"\r\n|\r|\n")


def whole_rows(block: memoryview, separator: int) -> tuple[int, int, bool]:
    """Where the last whole row ends, how many lines come before that, and whether the quoting is plain.

    Separator 0 means that the file has no quoting.
    """
    text = bytes(block).removesuffix(b"\r")  # it may be half of a CRLF
    quoted = rb'(?:^|(?<=[%b\r\n])) *"(?:[^"]|"")*+(?:"|\Z)|' % re.escape(bytes([separator]))
    has_quotes = bool(separator) and b'"' in text
    end = max(text.rfind(b"\n"), text.rfind(b"\r")) + 1
    if has_quotes:
        ends = [found.end() for found in re.finditer(quoted + rb"([\r\n])", text) if found[1]]
        end = ends[-1] if ends else 0
    return end, len(_LINE_END.findall(text, 0, end)), not has_quotes


def ramp(first: int, out: memoryview) -> None:
    for row in range(len(out)):
        out[row] = first + row


def find(values: memoryview, value: int) -> list[int]:
    return [row for row, found in enumerate(values) if found == value]


def are_keys(values: memoryview, bound: int) -> bool:
    """Whether each value is empty, or from zero to below the bound."""
    return all(value == NONE or 0 <= value < bound for value in values)


def gather(table: memoryview, indices: memoryview, out: memoryview) -> None:
    for row, index in enumerate(indices):
        out[row] = table[index]


def has_blank(offsets: memoryview, data: memoryview) -> bool:
    return any(not bytes(data[start:end]).strip() for start, end in pairwise(offsets))


def group(offsets: memoryview, data: memoryview, out: memoryview) -> list[bytes]:
    """The distinct cells. Each row gets its cell's index among them."""
    distinct: dict[bytes, int] = {}
    for row, (start, end) in enumerate(pairwise(offsets)):
        out[row] = distinct.setdefault(bytes(data[start:end]), len(distinct))
    return list(distinct)


def numbers(offsets: memoryview, data: memoryview, mark: int, places: memoryview, out: memoryview) -> int:
    """Each number times 10^places. Returns how many cells are odd, as the kernels below do."""
    return _all_odd(out)


def scale(values: memoryview, places: memoryview, out: memoryview) -> int:
    return _all_odd(out)


def times(offsets: memoryview, data: memoryview, mark: int, shift: int, out: memoryview, fractions: memoryview) -> int:
    """Mark 0 allows no decimals in a number, and -1 no numbers. A time with a zone gets `shift` added."""
    return _all_odd(out)


def ids(offsets: memoryview, data: memoryview, is_tidy: bool, out: memoryview) -> tuple[int, int]:
    """Each id's key. Returns how many are odd and how many are text. No cell of a tidy column is odd."""
    if not is_tidy:
        return _all_odd(out), 0
    texts = 0
    for row, (start, end) in enumerate(pairwise(offsets)):
        cell = bytes(data[start:end])
        if re.fullmatch(rb"0|[1-9][0-9]{0,17}", cell):
            out[row] = int(cell)
        else:
            out[row] = -1 - hash(cell) % 2**62 if cell else NONE
            texts += bool(cell)
    return 0, texts


def _all_odd(out: memoryview) -> int:
    for row in range(len(out)):
        out[row] = ODD
    return len(out)
