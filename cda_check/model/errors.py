"""The ways in which a check ends without a verdict."""

from __future__ import annotations

import errno
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cda_check.model.report import Report


LOGS_CHANGED = "the logs changed while they were read; check a copy"
OUT_OF_MEMORY = "out of memory; allow more, or check fewer symbols at a time with --symbol"
TOO_MANY_FILES = "too many files are open; raise the limit with ulimit -n, or lower --jobs"
_NO_MEMORY = ("bad_alloc", "out of memory", "cannot allocate memory", "failed to map segment", "start new thread")


def shown(value: str | bytes, longest: int = 60) -> str:
    """Returns a value from a log as a message shows it: quoted, and cut short if it is long."""
    text = value.decode(errors="backslashreplace") if isinstance(value, bytes) else value
    return f'"{text}"' if len(text) <= longest else f'"{text[:longest]}..."'


class CheckError(Exception):
    """An error that leaves a check with no verdict. The message says why."""

    report: Report | None = None  # on what could be checked, if only some symbols or --strict stand in the way


class InputError(CheckError):
    """An error in a file that cannot be read without guessing, with the line and the column where known."""

    def __init__(self, file: str, cause: str, line: int | None = None, column: str | None = None) -> None:
        super().__init__(file, cause, line, column)
        self.file = file
        self.cause = cause
        self.line = line
        self.column = column

    def add(self, sentence: str) -> None:
        """Adds a sentence to the cause."""
        self.cause += f" {sentence}" if self.cause.endswith("?") else f". {sentence}"

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        column = "" if self.column is None else f'column "{self.column}": '
        return f"{place}: {column}{self.cause}"


class TooSoon(InputError):
    """An error in a log that is still being written, which its next rows may lift."""


class Complaint(ValueError):
    """What is wrong with one cell, in parts, so that the message can suit an empty cell or a missing column too.

    The problem goes on from the cell's value, as in "is not a number". What is expected goes on from "expected".
    """

    def __init__(self, problem: str, expected: str = "", is_unknown_word: bool = False) -> None:
        super().__init__(problem, expected, is_unknown_word)
        self.problem = problem
        self.expected = expected
        self.is_unknown_word = is_unknown_word

    @classmethod
    def of(cls, problem: str | ValueError, expected: str = "") -> Complaint:
        """Returns the problem as a complaint, unchanged if it is one already."""
        return problem if isinstance(problem, Complaint) else cls(str(problem), expected)

    def __str__(self) -> str:
        return f"{self.problem or 'is not usable'}; expected {self.expected}" if self.expected else self.problem


class Unsupported(Complaint):
    """A complaint about a cell that may be right, but that we cannot judge. It leaves only its symbol undecided."""


class BadCell(Exception):
    """A complaint about the cell with this place and field. The log turns it into an `InputError`."""

    def __init__(self, place: int, field: str, problem: str | Complaint, expected: str = "") -> None:
        super().__init__(place, field, problem, expected)
        self.place = place
        self.field = field
        self.complaint = Complaint.of(problem, expected)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Returns whether the error, or one that caused it, is a lack of memory.

    Libraries that cannot get memory say so in several ways, and some of our errors wrap theirs.
    """
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        if not isinstance(error, CheckError) and any(sign in str(error).lower() for sign in _NO_MEMORY):
            return True
        error = error.__cause__
    return False


def is_out_of_files(error: BaseException | None) -> bool:
    """Returns whether the error, or one that caused it, is the limit on open files. An import has only words for it."""
    while error is not None:
        if getattr(error, "errno", None) in (errno.EMFILE, errno.ENFILE):
            return True
        if isinstance(error, ImportError) and os.strerror(errno.EMFILE) in str(error):
            return True
        error = error.__cause__
    return False


def describe(error: BaseException) -> str:
    """Returns a one-line message for any failure."""
    if is_out_of_memory(error):
        return OUT_OF_MEMORY
    if is_out_of_files(error):
        return TOO_MANY_FILES
    if isinstance(error, CheckError | OSError):
        return str(error)
    return f"internal error, {type(error).__name__}: {error}. Please report it; CDA_CHECK_TRACEBACK=1 shows more"
