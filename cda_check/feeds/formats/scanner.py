"""Turns the whole records in a block of bytes into events. Each binary format has a subclass."""

from cda_check.feeds.events import Events
from cda_check.native.loop import Loop
from cda_check.sources.archives import Stream
from cda_check.sources.source import Source

DAMAGED = "The file is damaged; get a sound copy"
LARGE_ID = "its order id is 2^63 or more, which is beyond the limit. " + DAMAGED


class Damaged(Exception):
    """The error for a record that cannot be read, which begins `at` bytes into the block."""

    def __init__(self, at: int, cause: str) -> None:
        super().__init__(at, cause)
        self.at = at
        self.cause = cause


class Scanner(Loop):
    """The loop over a block's records. A subclass gives `length` and `read`."""

    def __init__(self, shortest: int) -> None:
        self.shortest = shortest  # of the records that make an event
        self.records = self.passed_over = 0

    def can_begin(self, source: Source) -> bool:
        """Returns whether all that comes before the records has been written."""
        return True

    def begin(self, stream: Stream) -> int:
        """Reads what comes before the records, and returns its size."""
        return 0

    def is_end_marker(self, rest: bytes) -> bool:
        """Returns whether the bytes after the last whole record are the format's own mark of the end."""
        return False

    def scan(self, data: memoryview) -> tuple[Events, int]:
        """Returns the events in a block, and how many of its bytes were whole records."""
        self.data = data
        self.at = 0
        self.end = len(data)
        self.events = Events(self.end // self.shortest)
        self.run()
        return self.events, self.at

    def loop(self) -> None:
        while self.at < self.end:
            length = self.length()
            if not length or self.at + length > self.end:
                break
            before = self.events.size
            self.read(length)
            self.passed_over += self.events.size == before
            self.records += 1
            self.at += length

    def length(self) -> int:
        """Returns the length of the record in hand, or 0 if the block ends too soon to tell."""
        raise NotImplementedError

    def read(self, length: int) -> None:
        """Adds the event of the record in hand, if it makes one."""
        raise NotImplementedError

    def text(self, at: int, size: int) -> str:
        """Returns the symbol at this offset in the record in hand, without its padding."""
        return symbol_of(bytes(self.data[self.at + at : self.at + at + size]))

    def refuse(self, cause: str, value: int) -> None:
        """Raises `Damaged` for the record in hand. The cause may show the value as {number} or as {letter}."""
        raise Damaged(self.at, cause.format(number=value, letter=ascii(chr(value & 0xFF))))


def symbol_of(padded: bytes) -> str:
    return padded.partition(b"\0")[0].strip().decode(errors="backslashreplace")
