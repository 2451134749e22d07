"""FIX session logs, one message a line. Several are merged by the time that stands before each message."""

import codecs
import re
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import pyarrow as pa

from cda_check.model import InputError, accounts, file_of, line_of, place
from cda_check.native import arrays
from cda_check.sources.blocks import BLOCK, MAX_LINE_SIZE, SLACK, Block, Text
from cda_check.sources.formats import splitting, tags
from cda_check.sources.spans import Spans, room_for
from cda_check.sources.table import Rows, Table, Wanted

TAGS = 100_000  # a column's index is its tag, and 0 is what precedes the message
MAX_LINES = 1 << 15  # in a merged piece
# What QuickFIX keeps beside its message logs.
NO_MESSAGES = re.compile(r".*(\.event(\.[\w.]*)?\.log(\.\w+)?|\.(seqnums|session|header|body))")
_FAULTS = {
    tags.GARBLED: "this is not a whole FIX message; expected one a line, with tags 8, 9 and 35 first and 10 last",
    tags.WRONG_SUM: "the message is garbled: its BodyLength (9) or CheckSum (10) is wrong",
}


@dataclass(frozen=True)
class Lines:
    """A piece of a FIX log: whole lines, from one file or merged from several."""

    buffer: pa.Buffer
    size: int
    places: memoryview  # of each line, with the files numbered from 0

    def texts(self) -> list[bytes]:
        """Returns each line without its line feed."""
        return bytes(memoryview(self.buffer)[: self.size]).split(b"\n")[:-1]


@dataclass
class Moves:
    """Lines that count elsewhere than where they stand. Each is known by its place."""

    texts: dict[int, bytes] = field(default_factory=dict)  # of those that move
    before: dict[int, list[int]] = field(default_factory=dict)  # for a line that stays, those that go before it
    after: dict[int, list[int]] = field(default_factory=dict)

    def applied(self, piece: Lines) -> Lines:
        """Returns the piece without the lines that leave it, and with those that come."""
        if all(moved.keys().isdisjoint(piece.places) for moved in (self.texts, self.before, self.after) if moved):
            return piece
        lines = []
        for at, text in zip(piece.places, piece.texts(), strict=True):
            lines += [(other, self.texts[other]) for other in self.before.get(at, ())]
            lines += [(at, text)] * (at not in self.texts)
            lines += [(other, self.texts[other]) for other in self.after.get(at, ())]
        data = b"".join(text + b"\n" for _, text in lines)
        return Lines(pa.py_buffer(bytearray(data + bytes(SLACK))), len(data), arrays.of(at for at, _ in lines))


def is_fix(line: bytes) -> bool:
    return bool(re.search(rb"(^|[\s:>\]])8=FIXT?\.\d", line))


class FixLogs(Table):
    """One or more FIX session logs as a single table, with a row for each message and a column for each tag."""

    def __init__(self, texts: Sequence[tuple[Text, bytes]]) -> None:
        """Takes each file with its first message. Several files must have a time before their messages."""
        self.texts = [text for text, _ in texts]
        self.files = [text.source.name for text in self.texts]
        self.name = self.files[0]
        self.moves = Moves()
        self.offsets = [len(codecs.BOM_UTF8) * text.start(3).startswith(codecs.BOM_UTF8) for text in self.texts]
        self.key_size = min(line.find(b"8=FIX") for _, line in texts)
        for text, line in texts if len(texts) > 1 else ():
            if not re.match(rb"\W?\d{4}.*\d\d:\d\d:\d\d.*8=FIX", line):
                cause = "its lines do not begin with a time, so sessions cannot be merged; give one log, in order"
                raise InputError(text.source.name, cause, 1)
        # A copy that was edited, for instance to hide names, has no right sums at all.
        self.has_sums = any(_has_right_sum(line) for _, line in texts)

    def pieces(self, wanted: Wanted) -> Iterator[Lines]:
        return (moved for piece in self._as_logged() if len((moved := self.moves.applied(piece)).places))

    def _as_logged(self) -> Iterator[Lines]:
        size = max(BLOCK // 16, 2 * BLOCK // len(self.texts))
        with ExitStack() as cleanup:
            streams = [
                cleanup.enter_context(closing(_blocks(*each, size)))
                for each in zip(self.texts, self.offsets, strict=True)
            ]
            if len(streams) > 1:
                yield from self._merged(streams)
            else:
                yield from (
                    Lines(each.buffer, each.size, arrays.ramp(each.first_line, each.lines)) for each in streams[0]
                )

    def parse(self, piece: Lines, wanted: Wanted, checks_sums: bool = True, shapes: memoryview | None = None) -> Rows:
        """Returns the piece's messages as rows. In `shapes`, those that have the same tags get the same number."""
        width, checks_sums = max(wanted.columns, default=0) + 1, checks_sums and self.has_sums
        homes, starts, ends = room_for(wanted.columns, width, len(piece.places), is_cleared=True)
        data, lines = memoryview(piece.buffer).cast("B"), arrays.blank(len(piece.places) + 1)
        count, comments, fault = tags.split(data, piece.size, homes, checks_sums, starts, ends, lines, shapes)
        if fault:
            at = piece.places[lines[count]]
            raise InputError(self.files[file_of(at)], f"{_FAULTS[fault]}. Get a whole copy of the log", line_of(at))
        cells = {at: Spans(data, starts[homes[at] :][:count], ends[homes[at] :][:count]) for at in wanted.columns}
        left_out = Counter({accounts.COMMENT: comments, accounts.BLANK: len(piece.places) - count - comments})
        return Rows(arrays.take(piece.places, lines[:count]), cells, len(piece.places), left_out)

    def progress(self) -> float:
        return self.texts[0].source.progress()

    def _merged(self, streams: Sequence[Iterator[Block]]) -> Iterator[Lines]:
        """Yields the lines of all the files in pieces, merged by the time before each message."""
        merger = tags.Merger(len(streams), self.key_size)

        def feed(file: int) -> None:
            if block := next(streams[file], None):
                merger.feed(file, block.view()[: block.size], place(file, block.first_line))

        for file in range(len(streams)):
            feed(file)
        while True:
            buffer, places = pa.allocate_buffer(2 * MAX_LINE_SIZE + SLACK), arrays.blank(MAX_LINES)
            out, size, count = memoryview(buffer).cast("B")[:-SLACK], 0, 0
            while size < 2 * BLOCK:
                copied, lines, spent = merger.merge(out[size:], places[count:])
                size, count = size + copied, count + lines
                if spent is None:
                    break
                feed(spent)
            if not count:
                return
            yield Lines(buffer, size, places[:count])


def _blocks(text: Text, offset: int, size: int) -> Generator[Block, None, None]:
    for block in text.blocks(offset, 1, "", size):
        if block.lines != splitting.count_line_feeds(block.view()[: block.size]):
            cause = "a line ends in a bare carriage return; expected a line feed after each message"
            raise InputError(text.source.name, cause, block.first_line)
        yield block


def _has_right_sum(line: bytes) -> bool:
    homes, starts, ends = room_for([], 1, 1, is_cleared=True)
    data = memoryview(line + b"\n" * SLACK)
    return not tags.split(data, len(line) + 1, homes, True, starts, ends, arrays.blank(2))[2]
