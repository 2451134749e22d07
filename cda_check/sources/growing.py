"""Reads a file that is still being written, and so may stop at any byte, as far as its last whole line."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from cda_check.sources import archives
from cda_check.sources.archives import Stream

STEP = 1 << 16


class Head(io.RawIOBase):
    """The first `size` bytes of a stream. It never asks for more, since an unfinished archive would fail there."""

    def __init__(self, stream: Stream, size: int) -> None:
        self.stream = stream
        self.left = size

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not (wanted := memoryview(buffer).cast("B")[: self.left]):
            return 0
        size: int = getattr(self.stream, "readinto1", self.stream.readinto)(wanted)
        self.left -= size
        return size


class _Watched(io.RawIOBase):
    """A file that notes when it is asked for more than it has. Arrow has one error for that and for damage."""

    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.has_run_out = False

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        found = self.file.read(size)
        self.has_run_out = not found
        return found


class Unpacking:
    """The bytes of an archive, as far as it has been written. Damage before its end is an error as ever."""

    def __init__(self, kind: str, file: BinaryIO, name: str) -> None:
        self.kind, self.file, self.name = kind, file, name
        self.is_unfinished = False  # known once `chunks` has ended

    def chunks(self) -> Iterator[bytes]:
        if self.kind == "zstd":
            yield from self._zstd_chunks()
            return
        stream = archives.unpack(self.kind, self.file, self.name)
        try:
            while chunk := stream.read1(STEP):
                yield chunk
        except EOFError:
            self.is_unfinished = True

    def _zstd_chunks(self) -> Iterator[bytes]:
        """A read that fails loses what it had unpacked, so the last step is taken again, a byte at a time."""
        done = 0
        for last_step in (STEP, 1):
            self.file.seek(0)
            watched = _Watched(self.file)
            stream = archives.unpack(self.kind, watched, self.name)
            try:
                for at in range(0, done, STEP):
                    stream.read(min(STEP, done - at))
                while chunk := stream.read(last_step):
                    done += len(chunk)
                    yield chunk
                return
            except OSError:
                if not watched.has_run_out:
                    raise
                self.is_unfinished = True


class AnyEnd:
    """Stands in for `LineEnds` in a binary feed, whose reader knows where a record ends."""

    def in_file(self, file: BinaryIO, size: int) -> int:
        return size

    def in_chunks(self, chunks: Iterator[bytes]) -> tuple[int, int]:
        size = sum(map(len, chunks))
        return size, size


class LineEnds:
    """Finds line ends among the raw bytes of a text."""

    def __init__(self, encoding: str, start: bytes, marks: str = "\r\n") -> None:
        if encoding in ("utf-16", "utf-32"):
            is_big = start.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE))
            is_big |= sys.byteorder == "big" and not start.startswith(codecs.BOM_UTF16_LE)
            encoding += "-be" if is_big else "-le"
        self.marks = [each.encode() for each in marks]
        with suppress(UnicodeError):
            self.marks = [each.encode(encoding).removeprefix(codecs.BOM_UTF8) for each in marks]
        self.width = len(self.marks[0])

    def in_file(self, file: BinaryIO, size: int) -> int:
        """Returns the offset after the last line end in so many bytes of a file, or 0."""
        for start in reversed(range(0, size, STEP)):
            file.seek(start)
            if end := self._last(file.read(min(STEP, size - start))):
                return start + end
        return 0

    def in_chunks(self, chunks: Iterator[bytes]) -> tuple[int, int]:
        """Returns that offset in a stream, and the stream's size."""
        end, size, rest = 0, 0, b""
        for chunk in chunks:
            data = rest + chunk
            if last := self._last(data):
                end = size - len(rest) + last
            size += len(chunk)
            rest = data[len(data) - size % self.width :]
        return end, size

    def _last(self, data: bytes) -> int:
        found = 0
        for mark in self.marks:
            at = data.rfind(mark)
            while at > 0 and at % self.width:  # these bytes are parts of two other characters
                at = data.rfind(mark, 0, at + self.width - 1)
            found = max(found, at + self.width if at >= 0 else 0)
        return found
