"""The ways in which a check ends without a verdict."""

from __future__ import annotations

from bisect import bisect_left

_SORT = "If the file is out of order, use --sort"
TIME_BACKWARDS = f"is earlier than on line {{}}: time runs backwards. {_SORT}; past midnight, add dates"
SEQUENCE_BACKWARDS = f"is lower than on line {{}}: the sequence runs backwards. {_SORT}"


def shown(value: str | bytes, longest: int = 60) -> str:
    """A value from a log, quoted for a message."""
    text = value.decode(errors="backslashreplace") if isinstance(value, bytes) else value
    return f'"{text}"' if len(text) <= longest else f'"{text[:longest]}..."'


class CheckError(Exception):
    """There is no verdict. The message says why."""


class InputError(CheckError):
    """A file cannot be read without guessing."""

    def __init__(self, file: str, cause: str, line: int | None = None, column: str | None = None) -> None:
        super().__init__(file, cause, line, column)
        self.file = file
        self.cause = cause
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        column = "" if self.column is None else f'column "{self.column}": '
        return f"{place}: {column}{self.cause}"


class BadCell(Exception):
    """Raised by code that knows a cell's line and field. The file turns it into an `InputError`.

    The cause goes on from the cell's value: "is not a number; expected ...".
    """

    @classmethod
    def in_row(cls, lines: memoryview, row: int, field: str, cause: str) -> BadCell:
        return cls(lines[row], field, cause, row - bisect_left(lines, lines[row]))

    def __init__(self, line: int, field: str, cause: str, place: int = 0) -> None:
        super().__init__(line, field, cause, place)
        self.place = place  # how many rows come before it on the same line
        self.line = line
        self.field = field
        self.cause = cause


def describe(error: BaseException) -> str:
    """Any failure, in one line."""
    if isinstance(error, CheckError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError):
        return str(error)
    return f"internal error, {type(error).__name__}: {error}. Please report it; CDA_CHECK_TRACEBACK=1 shows more"
