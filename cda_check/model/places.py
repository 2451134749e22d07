"""Places, which say where a row came from. A place is one integer: the number of a file, and a line in that file."""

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
    """One file of a check, and the log to which it belongs."""

    name: str
    log: str  # the name of the log that it is, or is a part of
    has_orders: bool
    is_book: bool = False


class Files:
    """The files of one check, by the numbers that places use. The order log's come first."""

    def __init__(self) -> None:
        self.files: list[File] = []

    def add(self, file: File) -> int:
        """Adds the file, and returns its number."""
        self.files.append(file)
        return len(self.files) - 1

    def at(self, place: int) -> File:
        return self.files[file_of(place)]

    def order_line(self, place: int) -> int | None:
        """Returns the place's line if it is in a file of orders, or else None."""
        return line_of(place) if place and self.at(place).has_orders else None

    def exact(self, place: int) -> str:
        """Returns the place as file:line."""
        return f"{self.at(place).name}:{line_of(place)}"

    def brief(self, place: int) -> str:
        """Returns the place as "line 7", for a sentence about the order log. It says which file only if it must."""
        file = self.at(place)
        which = (
            f" of {file.name}" if file.name != file.log or file.is_book else "" if file.has_orders else " of the trades"
        )
        return f"line {line_of(place)}{which}"
