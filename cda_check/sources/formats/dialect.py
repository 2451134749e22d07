"""Finds a text file's header and separator, or that it is in the paper's layout."""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from cda_check.sources.formats import quotes

SEPARATORS = ",;\t|"
SAMPLE = 1 << 20  # bytes in which the header must end
MAX_TITLE_ROWS = 200
MAX_HEADER_SIZE = 50  # lines, where headings have line ends in them
MAX_LATE_COLUMNS = 64  # in a file with no header, beyond those of its first rows

PAPER_ORDERS = ("command", "id", "timestamp", "quantity", "price")
PAPER_TRADES = ("bid_id", "ask_id", "quantity")
_PAPER_TRADE = re.compile(r'"?[^,;]+,[^,;]+, *"?\d[\d.]*"? *(;|,*$)')
# With no header to end them, title rows must look nothing like a damaged first row.
_TITLE = re.compile(r'"?#.*|(?=.*[^\W\d]{2})[^,;\t|]+ [^,;\t|]+[,;\t|]*|"[^"]* [^"]*"[,;\t|]*')
_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_NUMBER = re.compile(r"[-+]?\d[\d.,:]*")


class Fit(NamedTuple):
    """How well a row would serve as the header."""

    is_complete: bool
    known: int  # how many of its names are recognised
    has_command: bool = False  # one of them says what a row does


Judge = Callable[[Sequence[str]], Fit]


class SampleLine(NamedTuple):
    """A line from the start of a file, with its offsets in bytes."""

    number: int
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Dialect:
    """How to read a delimited file: its column names, its separator, and where its rows begin."""

    names: Sequence[str]
    separator: str
    header: quotes.Record | None
    offset: int  # of the first row, in bytes
    first_line: int
    row_size: int
    titles: Sequence[tuple[int, list[str]]] = ()
    is_paper: bool = False

    def has_numbers_for_names(self) -> bool:
        """Returns whether a name in the header is a number, which suggests that it is a row of data."""
        return self.header is not None and any(_NUMBER.fullmatch(name) for name in self.names)


def find(sample: bytes, judge: Judge, has_header: bool = True) -> Dialect | None:
    """Returns the likeliest dialect of the sample, whose header may be unfit, or None if the file is blank."""
    lines = list(_lines(sample))
    row_size = len(sample) // (sample.count(b"\n") + 1)
    readings = list(_readings(lines, judge, row_size, has_header))
    if not readings:
        return None
    fit, best = max(readings, key=_merit) if has_header else readings[0]
    if not has_header:
        best = _widened(_numbered(lines, [found for _, found in readings]), judge)
    elif not fit.is_complete and fit.known < 2:
        best = _as_paper(lines, [found for _, found in readings]) or best
    above = [line for line in _filled(lines) if line.number < (best.header.line if best.header else best.first_line)]
    return replace(best, titles=[(line.number, _record([line], best.separator).cells) for line in above])


def has_only_titles(sample: bytes) -> bool:
    """Returns whether no line could be a header or a row, and they are few enough for a header to follow."""
    lines = _filled(list(_lines(sample)))
    is_title = (_TITLE.fullmatch(line.text.rstrip("\r\n")) or line.text.lower().startswith("sep=") for line in lines)
    return len(lines) <= MAX_TITLE_ROWS and all(is_title)


def _readings(lines: list[SampleLine], judge: Judge, row_size: int, has_header: bool) -> Iterator[tuple[Fit, Dialect]]:
    """Yields a reading with each of the first rows as the header, by each separator, until one is complete."""
    separators = SEPARATORS
    for line in _filled(lines)[: MAX_TITLE_ROWS + 1]:
        if declared := re.fullmatch(r'"?sep=([\t -~])"?[,;\t|]*', line.text.strip(" \r\n"), re.IGNORECASE):
            separators = declared[1]
            continue
        for separator in [found for found in separators if found in line.text] or separators[:1]:
            header = _record(lines[line.number - 1 :][:MAX_HEADER_SIZE], separator)
            last = lines[line.number + len(header.lines) - 2]
            fit = judge(header.cells) if has_header else Fit(False, 0)
            yield fit, Dialect(header.cells, separator, header, last.end, last.number + 1, row_size)
            if fit.is_complete:
                return


def _merit(reading: tuple[Fit, Dialect]) -> tuple[bool, bool, int, bool]:
    """Returns the key by which readings are ranked. Among equals the first wins.

    A row of data is no header just because one of its cells says buy.
    """
    fit, found = reading
    is_wide = sum(map(bool, found.names)) > 1
    return fit.is_complete, is_wide and not found.has_numbers_for_names(), fit.known, is_wide


def _first_rows(lines: list[SampleLine], readings: list[Dialect]) -> list[tuple[SampleLine, Dialect]]:
    """Returns the readings of the first line that is surely no title."""
    pairs = [(lines[found.header.line - 1], found) for found in readings if found.header]
    first = next((line for line, _ in pairs if not _TITLE.fullmatch(line.text.rstrip("\r\n"))), None)
    return [(line, found) for line, found in pairs if line is first]


def _as_paper(lines: list[SampleLine], readings: list[Dialect]) -> Dialect | None:
    """Returns the paper's layout if the first row is one of its orders or trades, or else None."""
    for line, found in _first_rows(lines, readings):
        cells = found.names
        is_order = len(cells) >= 5 and not any(cells[5:]) and cells[0].lower() in ("buy", "sell", "del")
        if is_order or _PAPER_TRADE.match(line.text.rstrip("\r\n")):
            names = PAPER_ORDERS if is_order else PAPER_TRADES
            return Dialect(names, found.separator, None, line.start, line.number, found.row_size, is_paper=True)
    return None


def _numbered(lines: list[SampleLine], readings: list[Dialect]) -> Dialect:
    """Returns a dialect with no header. Its columns are 1, 2 and so on, as far as the widest of the first rows."""
    pairs = _first_rows(lines, readings) or [(_filled(lines)[0], readings[0])]
    line, first = max(pairs, key=lambda pair: len(pair[1].names))
    width = max(len(found.names) for found in readings if found.separator == first.separator)
    names = [str(number) for number in range(1, width + 1)]
    return Dialect(names, first.separator, None, line.start, line.number, first.row_size)


def _widened(found: Dialect, judge: Judge) -> Dialect:
    """Adds the further numbered columns that a profile reads, since the rows that have them may come late or never."""
    names = [str(number) for number in range(1, len(found.names) + MAX_LATE_COLUMNS + 1)]
    if judge(found.names).is_complete or not judge(names).is_complete:
        return found
    width = next(width for width in range(len(found.names), len(names) + 1) if judge(names[:width]).is_complete)
    return replace(found, names=names[:width])


def _lines(sample: bytes) -> Iterator[SampleLine]:
    first = len(codecs.BOM_UTF8) if sample.startswith(codecs.BOM_UTF8) else 0
    filled = 0
    for number, found in enumerate(_LINE.finditer(sample, first), 1):
        line = SampleLine(number, found.start(), found.end(), found[0].decode(errors="replace"))
        yield line
        if (filled := filled + len(_filled([line]))) > MAX_TITLE_ROWS + MAX_HEADER_SIZE:
            return


def _filled(lines: list[SampleLine]) -> list[SampleLine]:
    return [line for line in lines if line.text.strip(SEPARATORS + ' "\x1a\ufeff\r\n')]


def _record(lines: list[SampleLine], separator: str) -> quotes.Record:
    found = next(quotes.records([line.text for line in lines], separator, lines[0].number))
    return found._replace(cells=[cell.strip() for cell in found.cells])
