"""Splits lines that name their own cells. Compiled, keyed.pyx takes this file's place.

A splitter only speeds up plain lines. It declines a block that has any other, and the format's own parser, which is the
definition, takes that. So here every block is declined. A row's cell goes to its name's home plus the row's number.
"""

from collections.abc import Mapping

DEEPEST = 32  # objects and lists within each other


def split_json(
    block: memoryview, size: int, homes: Mapping[bytes, int], starts: memoryview, ends: memoryview, lines: memoryview
) -> int | None:
    """Splits JSON Lines, and returns the number of rows, or None to decline the block.

    `lines` gets each row's line within the block. The other lines are empty.
    """
    return None


def split_pairs(
    block: memoryview,
    size: int,
    separator: int,
    homes: Mapping[bytes, int],
    starts: memoryview,
    ends: memoryview,
    lines: memoryview,
) -> int | None:
    """Splits lines of Key=Value pairs, as `split_json` does JSON."""
    return None
