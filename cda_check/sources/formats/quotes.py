"""Parses delimited text with any quoting, a row at a time. This is the definition that the faster ways must meet."""

import csv
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cda_check.model import InputError
from cda_check.sources.blocks import MAX_LINE_SIZE


class Record(NamedTuple):
    """One row of delimited text: the number of its first line, the text of its lines, and its cells."""

    line: int
    lines: Sequence[str]
    cells: list[str]


def records(lines: Sequence[str], separator: str, first_line: int) -> Iterator[Record]:
    """Yields the rows that these lines make. A quoted cell may run over several lines."""
    csv.field_size_limit(max(csv.field_size_limit(), 4 * MAX_LINE_SIZE))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    for cells in reader:
        yield Record(first_line + done, lines[done : reader.line_num], cells)
        done = reader.line_num


def refuse_swallowed_rows(record: Record, separator: str, width: int, name: str) -> None:
    """Raises `InputError` if a row of several lines looks like several rows, or is wrongly quoted.

    Two stray quotes make one cell of all the rows between them, and the result can still be valid CSV.
    """
    whole = sum(_looks_whole(line.split(separator), width) for line in record.lines)
    try:
        list(csv.reader(record.lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        whole = 2
    if whole > 1:
        last = record.line + len(record.lines) - 1
        cause = f"a quote opens in this row and closes on line {last}, which would make one cell of several rows"
        raise InputError(name, f"{cause}. Remove the stray quotes, or the line ends in that cell", record.line)


def _looks_whole(cells: list[str], width: int) -> bool:
    numbers = sum(cell.strip(' "')[:1].isdigit() for cell in cells)
    return len(cells) == width or (len(cells) > width and numbers > 1)
