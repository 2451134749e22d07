"""Where a row stands. A place is one integer: the number of its file, and its line in that file."""

from __future__ import annotations

from typing import NamedTuple

LINE_BITS = 40
NOWHERE = 0


def place(file: int, line: int) -> int:
    return file << LINE_BITS | line


def file_of(place: int) -> int:
    return place >> LINE_BITS


def line_of(place: int) -> int:
    return place & (1 << LINE_BITS) - 1


class File(NamedTuple):
    name: str
    log: str  # the name of the log that it is, or is a part of
    has_orders: bool


class Files:
    """The files of one check. The order log's come first."""

    def __init__(self) -> None:
        self.files: list[File] = []

    def add(self, file: File) -> int:
        self.files.append(file)
        return len(self.files) - 1

    def at(self, place: int) -> File:
        return self.files[file_of(place)]

    def order_line(self, place: int) -> int | None:
        return line_of(place) if place and self.at(place).has_orders else None

    def exact(self, place: int) -> str:
        return f"{self.at(place).name}:{line_of(place)}"

    def brief(self, place: int) -> str:
        """For a sentence about the order log, which need not name it."""
        file = self.at(place)
        which = f" of {file.name}" if file.name != file.log else "" if file.has_orders else " of the trades"
        return f"line {line_of(place)}{which}"
