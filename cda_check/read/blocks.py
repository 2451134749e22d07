"""Cuts a text file into blocks of whole rows, which threads can parse apart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from cda_check.model.errors import InputError
from cda_check.read import kernels
from cda_check.read.source import Recoded, Source, Stream, encoding_of

BLOCK = 1 << 20
FIRST_BLOCK = 1 << 17  # small, because it is parsed twice and by one thread
LONGEST_LINE = 4 << 20


@dataclass(frozen=True)
class Block:
    data: pa.Buffer
    first_line: int
    lines: int
    is_plain: bool  # any quotes enclose whole cells


class Text:
    def __init__(self, source: Source, encoding: str | None) -> None:
        self.source = source
        self.encoding = encoding_of(source.start(), encoding)

    def start(self, size: int) -> bytes:
        with self.source.open() as stream:
            buffer = memoryview(bytearray(size))
            return bytes(buffer[: _fill(self._as_utf8(stream), buffer)])

    def blocks(
        self, skip: int, line: int, separator: str, size: int = BLOCK, longest: int = LONGEST_LINE
    ) -> Iterator[Block]:
        """From `skip` bytes in, which is the start of this line. No separator means no quoting."""
        code = ord(separator) if separator else 0
        with self.source.open() as raw:
            stream = self._as_utf8(raw)
            _fill(stream, memoryview(bytearray(skip)))
            rest = memoryview(b"")
            is_last, step = False, FIRST_BLOCK
            while not is_last:
                buffer = pa.allocate_buffer(len(rest) + max(step, len(rest)) + 1)
                data = memoryview(buffer).cast("B")
                data[: len(rest)] = rest
                filled = len(rest) + _fill(stream, data[len(rest) : -1])
                is_last = filled < len(data) - 1
                if is_last and filled and data[filled - 1] == 0x1A:  # DOS ends a file so
                    filled -= 1
                if is_last and filled and data[filled - 1] != ord("\n"):
                    data[filled] = ord("\n")
                    filled += 1
                end, lines, is_plain = kernels.whole_rows(data[:filled], code)
                rest = data[end:filled]
                if end:
                    yield Block(buffer.slice(0, end), line, lines, is_plain)
                line, step = line + lines, size
                if rest and (is_last or len(rest) > longest):
                    raise InputError(self.source.name, _why_unended(rest, is_last, longest), line)

    def _as_utf8(self, stream: Stream) -> Stream:
        return stream if self.encoding == "utf-8" else Recoded(stream, self.encoding, self.source.name)


def _why_unended(row: memoryview, is_last: bool, longest: int) -> str:
    if is_last or b"\n" in bytes(row):
        return "a quote opens in this row and never closes; is the file cut short?"
    return f"the line is longer than {longest >> 20} MiB, the limit"


def _fill(stream: Stream, buffer: memoryview) -> int:
    filled = 0
    while filled < len(buffer) and (size := stream.readinto(buffer[filled:])):
        filled += size
    return filled
