"""Small helpers for text: folding names, wording counts, and escaping so that text from a log stays text."""

import re
from functools import lru_cache

# Full-width forms, as East Asian keyboards type them.
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: " ", 0xFFE5: "¥", 0xFEFF: None}


def narrowed(text: str) -> str:
    """Returns the text with its full-width characters in their ordinary forms, and no byte order marks."""
    return text if text.isascii() else text.translate(_NARROW)


@lru_cache(maxsize=1 << 12)
def fold(name: str) -> str:
    """Returns a word or a column's name as it is compared: without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", narrowed(name).casefold())


def visible(text: str) -> str:
    """Returns the text with its control and invisible characters as escapes."""
    if text.isprintable():
        return text
    return "".join(mark if mark.isprintable() else mark.encode("unicode_escape").decode() for mark in text)


def counted(count: int, noun: str) -> str:
    """Returns a count with its noun, as in "1 trade" or "1,200 trades"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
