"""Parses ids. They stay as typed, apart from what a spreadsheet or a data frame does to an integer."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal

from cda_check.native.texts import MAX_ID_SIZE

_ROUNDED = re.compile(r"-?\d(?:[.,]\d+[eE]\+?|[eE]\+)\d+", re.ASCII)
_EXACT = 15  # digits that a spreadsheet keeps
_WHOLE = re.compile(r"(-?(?:0|[1-9]\d*))[.,]0+", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,\u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]0+)?", re.ASCII)
# Our own CSV puts an apostrophe before text that a spreadsheet would run as a formula.
_GUARDED = re.compile(r"'+[-+=@]")
# It also marks text with control characters so, and writes each of them, and each backslash, as \u{1b}.
ESCAPED = "'\\u{}"
_ESCAPE = re.compile(r"\\u\{((?:10|[0-9a-f])?[0-9a-f]{1,4})\}")


def parse(text: str, grouper: str) -> str:
    """Returns an id without the thousands marks or zero decimals that an export added. Refuses a rounded one.

    `grouper` holds the marks that can separate thousands in this file.
    """
    if len(text.encode()) > MAX_ID_SIZE:
        raise ValueError(f"is longer than {MAX_ID_SIZE:,} bytes, the limit for an id")
    if _ROUNDED.fullmatch(text):
        return _in_full(text)
    if (grouped := _GROUPED.fullmatch(text)) and (grouped[1] in grouper or grouped[1].isspace()):
        return re.split("[.,]", text.replace(grouped[1], ""))[0]
    if whole := _WHOLE.fullmatch(text):
        return whole[1]
    return unguarded(text)


def _in_full(text: str) -> str:
    """Returns an id such as 1.234E+03 as an integer. Refuses one that does not show every digit."""
    with suppress(ArithmeticError):
        number = Decimal(text.replace(",", "."))
        if number.adjusted() < min(len(number.as_tuple().digits), _EXACT) and number == int(number):
            return str(int(number))
    raise ValueError("is an id that a spreadsheet has rounded, or may have; export the file again with ids as text")


def mark_in(text: str) -> str:
    """Returns the point or comma of an id that could be a number with thousands marks, or else no text."""
    grouped = _GROUPED.fullmatch(text)
    return grouped[1].strip() if grouped else ""


def unguarded(text: str) -> str:
    """Returns text without the apostrophe and the escapes with which our own CSV guards it."""
    if text.startswith(ESCAPED):
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text[len(ESCAPED) :])
    return text[1:] if _GUARDED.match(text) else text


def without_zeros(text: str, separators: Sequence[str] = ()) -> str:
    """Returns text of digits without its leading zeros, and any other text as it is.

    Given the separators of joined ids, it does so for each part.
    """
    if separators:
        return separators[0].join(without_zeros(part, separators[1:]) for part in text.split(separators[0]))
    return (text.lstrip("0") or "0") if text.isdigit() else text
