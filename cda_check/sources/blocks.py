"""Cuts a text file into blocks of whole rows, which threads can parse apart."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pyarrow as pa

from cda_check.model import InputError
from cda_check.sources.archives import Stream
from cda_check.sources.encodings import Recoded, encoding_of
from cda_check.sources.formats import splitting
from cda_check.sources.source import Source

BLOCK = 1 << 20
ROWS_A_BLOCK = 40_000
FIRST_BLOCK = 1 << 17  # small, because it is parsed twice and by one thread
MAX_LINE_SIZE = 4 << 20
SLACK = 64  # bytes after a block, so that a splitter can load whole vectors
_CLOSERS = b"}\x01"  # a JSON record and a FIX message show their own ends


@dataclass(frozen=True)
class Block:
    """Whole rows of a text file, in the first `size` bytes of a buffer."""

    buffer: pa.Buffer
    size: int
    first_line: int
    lines: int
    quoting: int  # a `Quoting` code
    is_last: bool
    is_unended: bool = False  # the file's last line had no line end, and was given one

    def view(self) -> memoryview:
        """Returns the whole buffer, with the slack after the rows."""
        return memoryview(self.buffer).cast("B")

    def copy(self) -> memoryview:
        """Returns a copy of the whole buffer, which a splitter may write in."""
        copy = memoryview(pa.allocate_buffer(self.buffer.size)).cast("B")
        copy[:] = self.view()
        return copy

    def bytes(self) -> bytes:
        return bytes(self.view()[: self.size])


class Text:
    """A source read as UTF-8 text, whatever its own encoding."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self.source = source
        self.encoding = encoding_of(source.start(), encoding)

    def start(self, size: int) -> bytes:
        """Returns the first `size` bytes of the text."""
        with self.source.open() as stream:
            buffer = memoryview(bytearray(size))
            return bytes(buffer[: fill(self._as_utf8(stream), buffer)])

    @contextmanager
    def open(self, skip: int) -> Iterator[Stream]:
        """Opens a stream of the text from `skip` bytes in."""
        offset = skip * self.source.is_followed
        with self.source.open(offset) as raw:
            stream = self._as_utf8(raw)
            fill(stream, memoryview(bytearray(skip - offset)))
            yield stream

    def block_size(self, row_size: int) -> int:
        """Returns a block size that suits this file, whose rows have about `row_size` bytes.

        Large blocks cost less Python, and small ones less fresh memory, which counts in a short run.
        """
        wanted = min(ROWS_A_BLOCK * row_size, self.source.snapshot.size // 50)
        return min(max(BLOCK // 2, wanted), 4 * BLOCK)

    def blocks(
        self, skip: int, line: int, separator: str, size: int = BLOCK, longest: int = MAX_LINE_SIZE
    ) -> Iterator[Block]:
        """Yields the blocks from `skip` bytes in, which is the start of `line`. No separator means no quoting."""
        code = ord(separator) if separator else 0
        skip, line = self.source.bookmark or (skip, line)
        with self.open(skip) as stream:
            rest = memoryview(b"")
            is_last, step = False, FIRST_BLOCK
            while not is_last:
                buffer = pa.allocate_buffer(len(rest) + max(step, len(rest)) + SLACK)
                data = memoryview(buffer).cast("B")
                data[: len(rest)] = rest
                filled = len(rest) + fill(stream, data[len(rest) : -SLACK])
                is_last = filled < len(data) - SLACK
                if is_last and filled and data[filled - 1] == 0x1A:  # DOS ends a file so
                    filled -= 1
                is_unended = is_last and filled > 0 and data[filled - 1] not in b"\r\n"
                may_be_cut = is_unended and data[filled - 1] not in _CLOSERS
                if is_last and filled and data[filled - 1] != ord("\n"):
                    data[filled] = ord("\n")
                    filled += 1
                end, lines, quoting = splitting.whole_rows(data[:filled], code)
                rest = data[end:filled]
                if may_be_cut and not rest:
                    self.source.unended_line = line + lines - 1
                if end:
                    yield Block(buffer, end, line, lines, quoting, is_last, is_unended)
                skip, line, step = skip + end, line + lines, size
                if self.source.is_followed:
                    self.source.bookmark = skip, line
                if rest and is_last and self.source.may_stop_in_a_row and _is_one_row(bytes(rest), code):
                    self.source.open_line = line
                elif rest and (is_last or len(rest) > longest):
                    raise InputError(self.source.name, _why_unended(rest, is_last, longest), line)

    def _as_utf8(self, stream: Stream) -> Stream:
        return stream if self.encoding == "utf-8" else Recoded(stream, self.encoding, self.source.name)


def _is_one_row(text: bytes, separator: int) -> bool:
    """Returns whether text with an open quote can be the start of one row, and not a stray quote and the rows after."""
    first, *later = (line.count(separator) for line in text.splitlines())
    return all(count < max(2, first) for count in later)


def _why_unended(row: memoryview, is_last: bool, longest: int) -> str:
    if is_last or b"\n" in bytes(row):
        return "a quote opens in this row and never closes. Close it, or get a whole copy if the file is cut short"
    return f"the line is longer than {longest >> 20} MiB, the limit; check the file's line ends"


def fill(stream: Stream, buffer: memoryview) -> int:
    """Reads until the buffer is full or the stream ends, and returns the number of bytes read."""
    filled = 0
    while filled < len(buffer) and (size := stream.readinto(buffer[filled:])):
        filled += size
    return filled
