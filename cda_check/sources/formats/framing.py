"""Tells the records of a JSON or Key=Value file from the lines round them: titles, comments and a logger's remarks.

A line is left out only if it could not be a record, even a damaged one. Any other goes on, to be parsed or refused.
"""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cda_check.model import accounts
from cda_check.sources.formats.dialect import MAX_TITLE_ROWS

_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_NUMBER_CELL = re.compile(rb'(?:^|[,;\t|])[ "]*[-+]?\d[\d.]*[ "]*(?=[,;\t|]|$)')
_PROSE = re.compile(rb"(?=.*[A-Za-z\x80-\xff]{2}).*\s")
_RULE = re.compile(rb"[-=+_*~` ]{3,}")


@dataclass(frozen=True)
class Frame:
    """Where a file's records begin, and what may stand among them."""

    offset: int  # of the first record's line, in bytes
    first_line: int
    first: bytes  # the text of that line
    row_size: int
    titles: Mapping[int, bytes]  # by line
    preamble: Mapping[str, int]  # the lines above the first record, by reason
    is_data: Callable[[bytes], object]  # whether a line has any trace of a record
    prefix: bytes = b""  # what stands before the first record, on its line

    def reasons(self, lines: Sequence[bytes], is_last: bool, is_unended: bool) -> list[str | None]:
        """Returns why each of a block's lines is left out, or None for one that must be a record.

        Text may stand anywhere in a logger's file. In another it could be a damaged record, unless it closes the file.
        """
        found: list[str | None] = []
        is_closing, has_remarks = is_last, bool(self.prefix.strip(b"0123456789,;|\t "))
        for line in reversed(lines):
            reason = self._reason(line)
            found.append(None if reason == accounts.TEXT and not (is_closing or has_remarks) else reason)
            is_closing = is_closing and reason is not None
        if is_unended and self.prefix and found[0] == accounts.TEXT:  # it may be the prefix of a record that is lost
            found[0] = None
        return found[::-1]

    @cached_property
    def _shape(self) -> bytes:
        return _shape_of(self.first[: len(self.prefix) + 100])

    def _reason(self, line: bytes) -> str | None:
        if not line or line.startswith(b"#"):
            return accounts.COMMENT if line else accounts.BLANK
        if line in self.titles.values():
            return accounts.TITLE
        if self.is_data(line) or _is_delimited(line) or self._shape.startswith(_shape_of(line)):
            return None
        return accounts.FOOTER if _RULE.fullmatch(line) else accounts.TEXT if _PROSE.match(line) else None


def find(sample: bytes, is_data: Callable[[bytes], object]) -> Frame | None:
    """Returns the frame that begins at the first line with a trace of a record.

    Returns None if there is none, or if a line above it looks like a row of delimited text.
    """
    titles: dict[int, bytes] = {}
    preamble: Counter[str] = Counter()
    row_size = len(sample) // (sample.count(b"\n") + 1)
    for number, found in enumerate(
        _LINE.finditer(sample, len(codecs.BOM_UTF8) * sample.startswith(codecs.BOM_UTF8)), 1
    ):
        line = found[0].strip()
        if not line or line.startswith(b"#"):
            preamble[accounts.COMMENT if line else accounts.BLANK] += 1
        elif is_data(line):
            return Frame(found.start(), number, line, row_size, titles, preamble, is_data)
        elif _is_delimited(line) or len(titles) == MAX_TITLE_ROWS:
            break
        else:
            titles[number] = line
            preamble[accounts.TITLE] += 1
    return None


def _is_delimited(line: bytes) -> bool:
    return len(_NUMBER_CELL.findall(line)) > 1


def _shape_of(text: bytes) -> bytes:
    """Returns the text with each number as 0, so that a line which is cut short before its record can be known."""
    return re.sub(rb"\d+", b"0", text)
