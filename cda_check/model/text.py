"""Small help with text. Text from a log stays text."""

from __future__ import annotations

import re
from functools import lru_cache

# Full-width forms, as East Asian keyboards type them.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: " ", 0xFFE5: "¥", 0xFEFF: None}


def narrowed(text: str) -> str:
    return text if text.isascii() else text.translate(_NARROW)


@lru_cache(maxsize=1 << 12)
def fold(name: str) -> str:
    """Letter case, spaces and punctuation do not matter in a word or a column's name."""
    return re.sub(r"[\W_]", "", narrowed(name).casefold())


def visible(text: str) -> str:
    """Control and invisible characters as escapes."""
    if text.isprintable():
        return text
    return "".join(mark if mark.isprintable() else mark.encode("unicode_escape").decode() for mark in text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
