"""Finds a text file's header and separator, or that it is in the paper's layout."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from cda_check.read.columns import Columns

SEPARATORS = ",;\t|"
SAMPLE = 1 << 20  # bytes in which the header must end
MOST_TITLE_ROWS = 200

PAPER_COLUMNS = {
    "orders": ("command", "id", "timestamp", "quantity", "price"),
    "trades": ("bid_id", "ask_id", "quantity"),
}
_PAPER_TRADE = re.compile(r'"?[^,;]+,[^,;]+, *"?\d[\d.]*"? *(;|,*$)')
# With no header to end them, title rows must look nothing like a damaged first row.
_TITLE = re.compile(r'"?#.*|(?=.*[^\W\d]{2})[^,;\t|]+ [^,;\t|]+[,;\t|]*|"[^"]* [^"]*"[,;\t|]*')
_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


@dataclass(frozen=True)
class Dialect:
    columns: Columns
    separator: str
    header_line: int
    offset: int  # of the first row, in bytes
    first_line: int
    row_size: int
    is_paper: bool = False


def find(sample: bytes, kind: str, match: Callable[[Sequence[str]], Columns]) -> Dialect | None:
    """The likeliest reading, whose columns may have a problem. None if the file is blank."""
    best: Dialect | None = None
    paper: Dialect | None = None
    separators, only_titles = SEPARATORS, True
    row_size = len(sample) // (sample.count(b"\n") + 1)
    for count, (line, start, end, text) in enumerate(_lines(sample)):
        if declared := re.fullmatch(r'"?sep=([\t -~])"?[,;\t|]*', text.strip(" "), re.IGNORECASE):
            separators = declared[1]
            continue
        for separator in [found for found in separators if found in text] or separators[:1]:
            names = _split(text, separator)
            dialect = Dialect(match(names), separator, line, end, line + 1, row_size)
            if not dialect.columns.missing:
                return dialect
            if only_titles and not paper and _is_paper(kind, text, names):
                names = list(PAPER_COLUMNS[kind])
                columns = Columns(names, {name: at for at, name in enumerate(names)})
                paper = Dialect(columns, separator, line, start, line, row_size, is_paper=True)
            if best is None or _score(dialect) > _score(best):
                best = dialect
        only_titles = only_titles and bool(_TITLE.fullmatch(text))
        if count >= MOST_TITLE_ROWS or (paper and count > 20):
            break
    return paper if paper and best and len(best.columns.fields) < 2 else best


def _score(dialect: Dialect) -> tuple[int, int]:
    return len(dialect.columns.fields), -dialect.header_line


def _lines(sample: bytes) -> Iterator[tuple[int, int, int, str]]:
    first = len(codecs.BOM_UTF8) if sample.startswith(codecs.BOM_UTF8) else 0
    for line, found in enumerate(_LINE.finditer(sample, first), 1):
        text = found[0].rstrip(b"\r\n").decode(errors="replace")
        if text.strip(SEPARATORS + ' "\x1a\ufeff'):
            yield line, found.start(), found.end(), text


def _split(text: str, separator: str) -> list[str]:
    try:
        return [name.strip() for name in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [text]


def _is_paper(kind: str, text: str, cells: list[str]) -> bool:
    if kind == "trades":
        return bool(_PAPER_TRADE.match(text))
    return kind == "orders" and len(cells) >= 5 and not any(cells[5:]) and cells[0].lower() in ("buy", "sell", "del")
