"""Loops over the cells of a column. Compiled, kernels.pyx takes this file's place.

A kernel only speeds up plain cells. It marks any other ODD and leaves it to the parsers in `cells/`,
which are the definition. So here, with nothing to speed up, every cell is odd.
A column of text is a buffer, and where each cell starts and ends in it.
"""

import re

from cda_check.model import NONE

ODD = NONE + 1


def are_keys(values: memoryview, bound: int) -> bool:
    """Returns whether each value is empty, or from zero to below the bound."""
    return all(value == NONE or 0 <= value < bound for value in values)


def unexpected(data: memoryview, starts: memoryview, ends: memoryview, initials: bytes) -> list[int]:
    """Returns the rows whose first byte is 0 in the table of initials. An empty cell begins with byte 0."""
    firsts = (data[start] if start < end else 0 for start, end in zip(starts, ends, strict=True))
    return [row for row, first in enumerate(firsts) if not initials[first]]


def group(data: memoryview, starts: memoryview, ends: memoryview, out: memoryview) -> list[bytes]:
    """Returns the distinct cells, and writes each row's index among them to `out`."""
    distinct: dict[bytes, int] = {}
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        out[row] = distinct.setdefault(bytes(data[start:end]), len(distinct))
    return list(distinct)


def numbers(
    data: memoryview, starts: memoryview, ends: memoryview, mark: int, decimals: memoryview, out: memoryview
) -> int:
    """Writes each number times 10^decimals to `out`, and returns how many cells are odd."""
    return _all_odd(out)


def scale(values: memoryview, decimals: memoryview, out: memoryview) -> int:
    """Writes each integer times 10^decimals to `out`, and returns how many are odd."""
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
    """Writes each time's whole units to `out` and the rest to `fractions`, and returns how many cells are odd.

    Mark 0 allows no decimals in a number, and -1 no numbers. A time with a zone gets `shift` added.
    """
    return _all_odd(out)


def cut_seconds(
    data: memoryview,
    starts: memoryview,
    ends: memoryview,
    head_ends: memoryview,
    tail_starts: memoryview,
    seconds: memoryview,
    fractions: memoryview,
) -> None:
    """Cuts the seconds out of each cell that has a clock such as 9:30:05.25, which leaves a head and a tail.

    Any other cell is all head, and has no seconds.
    """
    for row, end in enumerate(ends):
        head_ends[row] = tail_starts[row] = end
        seconds[row] = fractions[row] = 0


def ids(data: memoryview, starts: memoryview, ends: memoryview, is_tidy: bool, out: memoryview) -> tuple[int, int]:
    """Writes each id's key to `out`, and returns how many are odd and how many are text.

    No cell of a tidy column is odd.
    """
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
