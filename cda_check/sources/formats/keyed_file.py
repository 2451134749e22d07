"""What is common to the formats whose lines name their own cells."""

import codecs
from collections import Counter
from collections.abc import Iterator, Mapping

from cda_check.model import InputError, accounts
from cda_check.native import arrays, vectors
from cda_check.sources.blocks import Block, Text
from cda_check.sources.spans import Spans, room_for
from cda_check.sources.table import Rows, Table, Wanted

MAX_NAMES = 2000
Cells = dict[bytes, bytes]


class KeyedFile(Table):
    """The base of the tables with no header, whose columns are all the names that their lines use."""

    def __init__(self, text: Text, sample: bytes, names: list[str]) -> None:
        """Learns the names in the first block. The parts of a folder share `names`, to which each adds its own."""
        self.text = text
        self.name = text.source.name
        self.names = self.known = names
        self.is_keyed = True
        self.offset = len(codecs.BOM_UTF8) * sample.startswith(codecs.BOM_UTF8)
        self.row_size = len(sample) // (sample.count(b"\n") + 1)
        self._learn(next(self.pieces(Wanted([]))))

    def cells_of(self, line: bytes) -> Cells:
        """Returns a line's cells by name, or raises ValueError with the cause. This defines the format."""
        raise NotImplementedError

    def split(self, block: Block, homes: Mapping[bytes, int], *out: memoryview) -> int | None:
        """Runs the format's splitter from keyed.py, and returns the number of rows, or None if it declines."""
        raise NotImplementedError

    def pieces(self, wanted: Wanted) -> Iterator[Block]:
        return self.text.blocks(self.offset, 1, "", self.text.block_size(self.row_size))

    def parse(self, piece: Block, wanted: Wanted) -> Rows:
        return self.parse_quickly(piece, wanted) or self.parse_carefully(piece, wanted)

    def parse_quickly(self, block: Block, wanted: Wanted) -> Rows | None:
        """Parses the block with the compiled splitter. Returns None if that declines it."""
        homes, starts, ends = room_for(wanted.columns, len(self.names), block.lines, is_cleared=True)
        lines = arrays.blank(block.lines + 1)
        count = self.split(block, dict(zip(map(_raw, self.names), homes, strict=False)), starts, ends, lines)
        if count is None:
            return None
        vectors.shift(lines[:count], block.first_line)
        cells = {
            at: Spans(block.view(), starts[homes[at] :][:count], ends[homes[at] :][:count]) for at in wanted.columns
        }
        return Rows(lines[:count], cells, block.lines, Counter({accounts.BLANK: block.lines - count}))

    def parse_carefully(self, block: Block, wanted: Wanted) -> Rows:
        """Parses the block a line at a time in Python, and notes whether it has new names."""
        left_out: Counter[str] = Counter()
        found, names = dict(self._rows(block, left_out)), list(map(_raw, self.names))
        cells = {at: Spans.of([row.get(names[at], b"") for row in found.values()]) for at in wanted.columns}
        has_new_names = not set(names).issuperset(name for row in found.values() for name in row)
        return Rows(arrays.of(found), cells, block.lines, left_out, has_new_names=has_new_names)

    def survey(self) -> None:
        for block in self.pieces(Wanted([])):
            if not self.parse_quickly(block, Wanted([])):
                self._learn(block)

    def progress(self) -> float:
        return self.text.source.progress()

    def _learn(self, block: Block) -> None:
        names = dict.fromkeys(map(_raw, self.known))
        for line, row in self._rows(block, Counter()):
            names |= dict.fromkeys(row)
            if len(names) > MAX_NAMES:
                cause = f"the lines have more than {MAX_NAMES:,} different names, the limit; take out those that vary"
                raise InputError(self.name, cause, line)
        self.known[:] = [name.decode(errors="surrogateescape") for name in names]

    def _rows(self, block: Block, left_out: Counter[str]) -> Iterator[tuple[int, Cells]]:
        for line, text in enumerate(block.bytes().splitlines(), block.first_line):
            text = text.removeprefix(codecs.BOM_UTF8).strip()
            if not text or text.startswith(b"#"):
                left_out[accounts.COMMENT if text else accounts.BLANK] += 1
                continue
            try:
                yield line, self.cells_of(text)
            except ValueError as error:
                raise InputError(self.name, str(error), line) from None


def put(cells: Cells, name: bytes, value: bytes) -> None:
    """Adds a cell to a line's cells, or raises ValueError if the line has that name already."""
    if name in cells:
        raise ValueError(f'the line has "{name.decode(errors="replace")}" twice; give each name once')
    cells[name] = value


def _raw(name: str) -> bytes:
    return name.encode(errors="surrogateescape")
