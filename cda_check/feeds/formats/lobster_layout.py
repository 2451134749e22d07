"""Finds LOBSTER's six columns in a text file, which may have titles, a header, a row index or a logger's prefix."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from cda_check.feeds.formats.feed_cells import LOGGER, PREFIX
from cda_check.sources.formats import dialect, quotes

# The columns in LOBSTER's order, each with the headings that people give it, less spaces and punctuation.
HEADINGS = {
    "time": r"(time(stamp)?|ts)(sec(ond)?s?|s)?|sec(ond)?s?",
    "type": r"(event|message|msg|order)?type|event",
    "order_id": r"(order|o)?id|order(ref(erence)?|number|no)?|ref(erence)?",
    "size": r"(order)?size|quantity|qty|shares|vol(ume)?",
    "price": r"price|px",
    "direction": r"(trade|order)?(direction|dir|side)|buysell",
}
FIELDS = tuple(HEADINGS)
# Seconds after midnight, and five integers.
_ROW = re.compile(r"\d{1,5}(\.\d+)?(e\+?0?4)?,[1-7](,-?\d[\d.e+]*){3},-?1")
_NUMBER = re.compile(r"-?\d[\d.e+]*")
_UNNAMED = re.compile(r"(v|x|var|col|column|c|f)?\d")  # what pandas, R and others call a column with no name
_INDEX = re.compile(r"|index|unnamed0|row|x|1")


class LobsterLine(NamedTuple):
    """A line that is not blank, with its offset in bytes."""

    number: int
    start: int
    text: str

    def record(self, separator: str) -> quotes.Record:
        found = next(quotes.records([self.text], separator, self.number))
        return found._replace(cells=[cell.strip() for cell in found.cells])


class Layout(NamedTuple):
    """How to read one message file."""

    dialect: dialect.Dialect
    positions: dict[str, int]  # of each field's column
    has_prefix: bool
    damaged_line: int | None  # above the first whole row
    scopes: dict[str, tuple[int, str]]  # a column that names the stock or the day, and its first cell


def find(sample: bytes, is_named: bool) -> Layout | None:
    """Returns the layout of a message file, or None for any other file.

    Under headings that we do not know, the numbers are LOBSTER's only if the file `is_named` as LOBSTER names it.
    """
    lines = list(islice(_lines(sample), dialect.MAX_TITLE_ROWS + 2))
    rows_of_data = 0
    for at, line in enumerate(lines):
        separators = [each for each in dialect.SEPARATORS if line.text.count(each) >= len(FIELDS) - 1]
        for separator in separators:
            if (start := _start_of_row(lines[at:], separator)) is not None:
                return _layout(lines, at, separator, start, is_named)
        rows_of_data += _is_data(line)
        if rows_of_data > 2:  # a header of numbers and a damaged row, at most
            break
    return None


def _lines(sample: bytes) -> Iterator[LobsterLine]:
    start = len(BOM_UTF8) * sample.startswith(BOM_UTF8)
    for number, raw in enumerate(sample[start:].splitlines(keepends=True), 1):
        if (text := raw.decode(errors="replace")).strip(dialect.SEPARATORS + ' "\r\n'):
            yield LobsterLine(number, start, text)
        start += len(raw)


def _start_of_row(lines: Sequence[LobsterLine], separator: str) -> int | None:
    """Returns the column of the time, if the first line is a row of a message file."""
    cells = lines[0].record(separator).cells
    for start in range(len(cells) - len(FIELDS) + 1):
        row, before = cells[start : start + len(FIELDS)], separator.join(cells[: start + 1])
        time = _unprefixed(row[0])
        if _ROW.fullmatch(",".join(re.sub(r"\.0+$", "", cell.lower()) for cell in [time, *row[1:]])):
            is_bare = time == row[0] and (not start or (start == 1 and _is_indexed(lines, separator)))
            if is_bare or LOGGER.search(before.removesuffix(time)):
                return start if len(cells) <= start + len(FIELDS) + 1 else None  # some files add the participant
    return None


def _is_indexed(lines: Sequence[LobsterLine], separator: str) -> bool:
    """Returns whether the first column numbers the rows, and so is no date or stock."""
    firsts = [line.record(separator).cells[0] for line in lines[:2]]
    return all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)


def _layout(lines: Sequence[LobsterLine], at: int, separator: str, start: int, is_named: bool) -> Layout | None:
    first, above = lines[at], list(lines[:at])
    positions = {name: start + offset for offset, name in enumerate(FIELDS)}
    header, scopes = None, dict[str, int]()
    if above and (found := _header(above[-1].record(separator).cells, start)):
        header, (positions, scopes) = above.pop().record(separator), found
    others = [line for line in above if not _is_data(line) and not line.text.lstrip().startswith("#")]
    if not (header or is_named) and any(sum(map(bool, line.record(separator).cells)) >= len(FIELDS) for line in others):
        return None
    # A row may leave out the participant.
    width = max(len(line.record(separator).cells) for line in lines[at:])
    reading = dialect.Dialect(
        names=[str(number) for number in range(1, width + 1)],
        separator=separator,
        header=header,
        offset=first.start,
        first_line=first.number,
        row_size=len(first.text),
        titles=[(line.number, line.record(separator).cells) for line in above],
    )
    cells = first.record(separator).cells
    firsts = {name: (column, cells[column]) for name, column in scopes.items() if column < len(cells)}
    damaged = next((line.number for line in above if _is_data(line)), None)
    return Layout(reading, positions, _unprefixed(cells[start]) != cells[start], damaged, firsts)


def _header(cells: Sequence[str], start: int) -> tuple[dict[str, int], dict[str, int]] | None:
    """Returns the columns of the fields and of the scopes, or None if these are not the headings of a message file."""
    names = [_folded(cell) for cell in cells]
    # A logger may not have put its prefix before the header.
    for first in dict.fromkeys((start, 0)):
        six = names[first : first + len(FIELDS)]
        if len(six) < len(FIELDS):
            continue
        if LOGGER.search(",".join(cells[: first + 1])):
            six[0] = _folded(_unprefixed(cells[first]))
        elif first and not _INDEX.fullmatch(names[0]):
            continue
        fields = FIELDS if all(map(_UNNAMED.fullmatch, six)) else [_field_of(name) for name in six]
        if set(fields) == set(FIELDS):
            last = names[first + len(FIELDS) :][:1]
            scopes = {name: start + len(FIELDS) for name in last if name in ("symbol", "ticker", "stock", "date")}
            return {name: start + offset for offset, name in enumerate(fields)}, scopes
    return None


def _field_of(name: str) -> str:
    return next((field for field, headings in HEADINGS.items() if re.fullmatch(headings, name)), "")


def _folded(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def _unprefixed(cell: str) -> str:
    return re.sub(PREFIX, "", cell)


def _is_data(line: LobsterLine) -> bool:
    """Returns whether most of a line's cells are numbers, so that it is a row, whole or not, and no title."""
    cells = [cell for each in re.split(f"[{dialect.SEPARATORS}]", line.text) if (cell := each.strip(' "\r\n'))]
    return 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > len(cells)
