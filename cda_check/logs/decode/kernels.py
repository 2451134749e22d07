"""Loops over the cells of a column. Compiled, kernels.pyx takes this file's place.

A kernel only speeds up plain cells. It marks any other ODD and leaves it to the parsers in `cells/`,
which are the definition. So here, with nothing to speed up, every cell is odd.
A column of text is a buffer, and where each cell starts and ends in it.
"""

from __future__ import annotations

import re

from cda_check.model.integers import NONE

ODD = NONE + 1


def are_keys(values: memoryview, bound: int) -> bool:
    """Whether each value is empty, or from zero to below the bound."""
    return all(value == NONE or 0 <= value < bound for value in values)


def unexpected(data: memoryview, starts: memoryview, ends: memoryview, initials: bytes) -> list[int]:
    """The rows whose first byte is 0 in the table of initials. An empty cell begins with byte 0."""
    firsts = (data[start] if start < end else 0 for start, end in zip(starts, ends, strict=True))
    return [row for row, first in enumerate(firsts) if not initials[first]]


def group(data: memoryview, starts: memoryview, ends: memoryview, out: memoryview) -> list[bytes]:
    """The distinct cells. Each row gets its cell's index among them."""
    distinct: dict[bytes, int] = {}
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        out[row] = distinct.setdefault(bytes(data[start:end]), len(distinct))
    return list(distinct)


def numbers(
    data: memoryview, starts: memoryview, ends: memoryview, mark: int, decimals: memoryview, out: memoryview
) -> int:
    """Each number times 10^places. Returns how many cells are odd, as the kernels below do."""
    return _all_odd(out)


def scale(values: memoryview, decimals: memoryview, out: memoryview) -> int:
    return _all_odd(out)


def times(
    data: memoryview,
    starts: memoryview,
    ends: memoryview,
    mark: int,
    shift: int,
    out: memoryview,
    fractions: memoryview,
) -> int:
    """Mark 0 allows no decimals in a number, and -1 no numbers. A time with a zone gets `shift` added."""
    return _all_odd(out)


def ids(data: memoryview, starts: memoryview, ends: memoryview, is_tidy: bool, out: memoryview) -> tuple[int, int]:
    """Each id's key. Returns how many are odd and how many are text. No cell of a tidy column is odd."""
    if not is_tidy:
        return _all_odd(out), 0
    texts = 0
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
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
