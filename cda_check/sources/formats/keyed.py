"""Splits lines that name their own cells. Compiled, keyed.pyx takes this file's place.

The splitter only speeds up plain lines. It leaves any other to the format's own parser, which is the definition. So
here every block is declined. A row's cell goes to its name's home plus the row's number.
"""

from collections.abc import Mapping

DEEPEST = 32  # objects and lists within each other


def split(
    original: memoryview,
    block: memoryview,
    size: int,
    separator: int,
    homes: Mapping[bytes, int],
    starts: memoryview,
    ends: memoryview,
    lines: memoryview,
    odd: memoryview,
) -> tuple[int, int] | None:
    """Splits lines of Key=Value pairs or, with separator 0, JSON Lines. Returns the numbers of rows and of odd rows.

    If the original has escapes, `block` is a copy, in which they are undone. `lines` gets each row's line within the
    block; the other lines are empty. `odd` gets the row, start and end of each line that is not plain. If that is
    full, the block is declined with None.
    """
    return None


def has_escapes(block: memoryview, size: int) -> bool:
    return b"\\" in bytes(block[:size])
