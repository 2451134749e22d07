"""Finds the rows and cells of delimited text. Compiled, splitting.pyx takes this file's place."""

import re

from cda_check.model.codes import Quoting

_LINE_END = re.compile(rb"\r\n|\r|\n")


def whole_rows(block: memoryview, separator: int) -> tuple[int, int, int]:
    """Returns where the last whole row ends, how many lines come before that, and what quotes the block has.

    Separator 0 means that the file has no quoting.
    """
    text = bytes(block).removesuffix(b"\r")  # it may be half of a CRLF
    quoted = rb'(?:^|(?<=[%b\r\n])) *"(?:[^"]|"")*+(?:"|\Z)|' % re.escape(bytes([separator]))
    has_quotes = bool(separator) and b'"' in text
    end = max(text.rfind(b"\n"), text.rfind(b"\r")) + 1
    if has_quotes:
        ends = [found.end() for found in re.finditer(quoted + rb"([\r\n])", text) if found[1]]
        end = ends[-1] if ends else 0
    return end, len(_LINE_END.findall(text, 0, end)), Quoting.ANY_QUOTES if has_quotes else Quoting.NO_QUOTES


def split(
    block: memoryview,
    unquoted: memoryview | None,
    size: int,
    separator: int,
    line: int,
    homes: memoryview,
    needed: int,
    starts: memoryview,
    ends: memoryview,
    lines: memoryview,
    widths: memoryview,
) -> tuple[int, int, int] | None:
    """Splits a block. A row's nth cell goes to `homes[n]` plus the row's number.

    If the block has quotes, `unquoted` is a copy of it, in which the cells are left without them.
    Returns the numbers of rows, of empty lines, and of rows with too few or too many cells. It declines a block in
    which one row may have swallowed others and, uncompiled, every block.
    """
    return None


def count_line_feeds(block: memoryview) -> int:
    return bytes(block).count(b"\n")
