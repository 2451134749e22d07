"""JSON whose records do not keep to one a line: an array of objects, or objects that are pretty-printed.

The file is streamed, and each record is put on a line of its own, to be parsed as JSON Lines.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from cda_check.model import InputError, shown
from cda_check.model.codes import Quoting
from cda_check.native import arrays
from cda_check.sources.archives import Stream
from cda_check.sources.blocks import BLOCK, FIRST_BLOCK, MAX_LINE_SIZE, SLACK, Block, fill
from cda_check.sources.formats.jsonl_file import STRING, TOO_DEEP, JsonLines
from cda_check.sources.table import Wanted

_SPACE = re.compile(r"[ \t\r\n]*")
_ONE_LINE = bytes.maketrans(b"\t\r\n", b"   ")
_SKIPPER = json.JSONDecoder(parse_int=len, parse_float=len, strict=False)  # only finds where a value ends
_LONGEST_WORD = len("-Infinity")


@dataclass(frozen=True, kw_only=True)
class RecordBlock(Block):
    """Records that have been put one on each line, with the number that messages give each."""

    numbers: memoryview


class JsonFile(JsonLines):
    """A table of JSON objects in any layout.

    A record goes by the line on which it begins. Where several begin on one, each takes the next number, so those of
    an array on one line count from 1.
    """

    def pieces(self, wanted: Wanted) -> Iterator[Block]:
        with self.text.open(self.frame.offset) as stream:
            records: list[str] = []
            numbers: list[int] = []
            size, most, number = 0, FIRST_BLOCK, 0
            for line, record in _RecordReader(stream, self.name, self.frame.first_line).records():
                if size >= most:
                    yield _block(records, numbers, is_last=False)
                    records, numbers, size, most = [], [], 0, BLOCK
                records.append(record)
                numbers.append(number := max(line, number + 1))
                size += len(record)
            if records:
                yield _block(records, numbers, is_last=True)

    def lines_at(self, block: Block, offsets: memoryview) -> memoryview:
        assert isinstance(block, RecordBlock)
        return arrays.take(block.numbers, offsets)

    def may_hold(self, piece: RecordBlock, line: int) -> bool:
        return piece.numbers[0] <= line <= piece.numbers[-1]


def begins(sample: bytes) -> bool:
    """Returns whether the text begins as an array of objects, or with an object that does not end with its line."""
    text = sample.decode("latin-1").lstrip()
    if re.match(r"\[\s*(\{|\]\s*$|$)|\{[ \t]*[\r\n]", text):
        return True
    try:
        end = _SKIPPER.raw_decode(text)[1] if text.startswith("{") else 0
    except (ValueError, RecursionError):
        return len(text) > BLOCK // 2 and "\n" not in text  # its first line goes on beyond the sample
    return bool(end and (re.search(r"[\r\n]", text[:end]) or re.match(r"[ \t]*[,{]", text[end:])))


def _block(records: list[str], numbers: list[int], is_last: bool) -> Block:
    data = b"".join(record.encode("latin-1").translate(_ONE_LINE) + b"\n" for record in records)
    buffer = pa.py_buffer(data + bytes(SLACK))
    return RecordBlock(
        buffer, len(data), numbers[0], len(records), Quoting.NO_QUOTES, is_last, numbers=arrays.of(numbers)
    )


class _RecordReader:
    """Walks a stream of objects and arrays of objects. It holds the text as Latin-1, which keeps any bytes."""

    def __init__(self, stream: Stream, name: str, line: int) -> None:
        self.stream = stream
        self.name = name
        self.line = line
        self.text = ""
        self.at = 0

    def records(self) -> Iterator[tuple[int, str]]:
        """Yields each object's first line and its text."""
        while mark := self._next_mark():
            if mark == "[":
                yield from self._items()
            elif mark in ",\x1a":  # DOS ends a file with the latter
                self.at += 1
            else:
                yield self._record()

    def _items(self) -> Iterator[tuple[int, str]]:
        self.at += 1
        is_separated = True
        while (mark := self._next_mark()) != "]":
            if not mark:
                raise InputError(
                    self.name, "the JSON array never closes, so it is cut short; get a whole copy", self.line
                )
            if is_separated:
                yield self._record()
            elif mark == ",":
                self.at += 1
            else:
                raise self._unexpected("a comma or the ] that closes the array")
            is_separated = not is_separated
        self.at += 1

    def _record(self) -> tuple[int, str]:
        if self.text[self.at] != "{":
            raise self._unexpected("an object, whose names say what its values are")
        while True:
            try:
                end = _SKIPPER.raw_decode(self.text, self.at)[1]
            except RecursionError:
                raise InputError(self.name, TOO_DEEP, self.line) from None
            except json.JSONDecodeError as error:
                self._read_more_or_refuse(error)
            else:
                found = self.line, self.text[self.at : end]
                self._move_to(end)
                return found

    def _read_more_or_refuse(self, error: json.JSONDecodeError) -> None:
        string = STRING.match(self.text, error.pos)
        may_go_on = (string.end() if string else error.pos) + _LONGEST_WORD >= len(self.text)
        if may_go_on and len(self.text) - self.at > MAX_LINE_SIZE:
            cause = f"the record is longer than {MAX_LINE_SIZE >> 20} MiB, the limit"
            raise InputError(self.name, f"{cause}. If it wraps the list of rows, take that out: jq .NAME", self.line)
        if not (may_go_on and self._read_more()):
            self._move_to(error.pos)
            cause = f"this is not valid JSON ({error.msg.removesuffix(' at')}); mend it, or get a whole copy"
            raise InputError(self.name, cause, self.line)

    def _next_mark(self) -> str:
        """Moves past white space, and returns the next character, or no text at the end."""
        while True:
            space = _SPACE.match(self.text, self.at)
            if space and space.end() > self.at:
                self._move_to(space.end())
            if self.at < len(self.text) or not self._read_more():
                return self.text[self.at : self.at + 1]

    def _move_to(self, end: int) -> None:
        self.line += self.text.count("\n", self.at, end) or self.text.count(
            "\r", self.at, end - (end == len(self.text))
        )
        self.at = end

    def _read_more(self) -> bool:
        buffer = memoryview(bytearray(BLOCK))
        if size := fill(self.stream, buffer):
            self.text, self.at = self.text[self.at :] + str(buffer[:size], "latin-1"), 0
        return bool(size)

    def _unexpected(self, expected: str) -> InputError:
        found = self.text[self.at : self.at + 40].encode("latin-1").splitlines()[0]
        return InputError(self.name, f"the JSON goes on with {shown(found, 30)}; expected {expected}", self.line)
