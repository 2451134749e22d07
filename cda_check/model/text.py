"""Small help with text. Text from a log stays text."""

from __future__ import annotations


def visible(text: str) -> str:
    """Control and invisible characters as escapes."""
    if text.isprintable():
        return text
    return "".join(mark if mark.isprintable() else mark.encode("unicode_escape").decode() for mark in text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
