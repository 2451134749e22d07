"""What is common to the formats whose lines name their own cells."""

import codecs
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cda_check.model import InputError, accounts
from cda_check.native import arrays, vectors
from cda_check.sources.blocks import Block, Text
from cda_check.sources.formats import keyed
from cda_check.sources.formats.framing import Frame
from cda_check.sources.spans import Spans, room_for
from cda_check.sources.table import NO_LIST, Rows, Table, Wanted

MAX_NAMES = 2000
ODD_SHARE = 4  # if one line in so many is not plain, the whole block is parsed in Python
Cells = dict[bytes, bytes]


class KeyedRow(NamedTuple):
    """One row of a record."""

    cells: Cells
    item: int = NO_LIST  # as in `Rows.items`


@dataclass
class Keys:
    """The names that a log's lines use. The parts of a folder share them, and each adds its own."""

    names: list[str] = field(default_factory=list)
    lists: dict[str, list[str]] = field(default_factory=dict)  # the full names within each list that is not spread


class KeyedFile(Table):
    """The base of the tables with no header, whose columns are all the names that their lines use."""

    pair_separator = 0  # between the cells of a line, unless it is JSON

    def __init__(self, text: Text, frame: Frame, keys: Keys) -> None:
        """Learns the names in the first block."""
        self.text = text
        self.frame = frame
        self.name = text.source.name
        self.names = self.known = keys.names
        self.lists = self.known_lists = keys.lists
        self.is_keyed = True
        self.titles = [(line, [title.decode(errors="replace")]) for line, title in frame.titles.items()]
        self.preamble = Counter(frame.preamble)
        self._learn_first()

    def cells_of(self, line: bytes) -> Cells:
        """Returns a line's cells by name, or raises ValueError with the cause. This defines the format."""
        raise NotImplementedError

    def rows_of(self, line: bytes) -> list[KeyedRow]:
        """Returns the rows of a line, which are several only if it has a list that is spread."""
        return [KeyedRow(self.cells_of(line))]

    def lists_of(self, line: bytes) -> Mapping[bytes, Iterable[bytes]]:
        """Returns the full names within each of a line's lists that is not spread."""
        return {}

    def pieces(self, wanted: Wanted) -> Iterator[Block]:
        return self.text.blocks(self.frame.offset, self.frame.first_line, "", self.text.block_size(self.frame.row_size))

    def parse(self, piece: Block, wanted: Wanted) -> Rows:
        return self.parse_quickly(piece, wanted) or self.parse_carefully(piece, wanted)

    def parse_quickly(self, block: Block, wanted: Wanted) -> Rows | None:
        """Parses the block with the compiled splitter, and only its odd lines in Python. Returns None to decline."""
        if self.spread:
            return None
        homes, starts, ends = room_for(wanted.columns, len(self.names), block.lines, is_cleared=True)
        lines, odd = arrays.blank(block.lines + 1), arrays.blank(3 * (block.lines // ODD_SHARE + 1))
        data = block.copy() if keyed.has_escapes(block.view(), block.size) else block.view()
        by_name = dict(zip(map(raw_name, self.names), homes, strict=False))
        found = keyed.split(block.view(), data, block.size, self.pair_separator, by_name, starts, ends, lines, odd)
        if found is None or (found[1] and block.is_last):  # what closes a file is judged as a whole
            return None
        count, odd = found[0], odd[: 3 * found[1]]
        cells = {at: Spans(data, starts[homes[at] :][:count], ends[homes[at] :][:count]) for at in wanted.columns}
        rows = Rows(self.lines_at(block, lines[:count]), {**cells}, block.lines)
        rows.left_out[accounts.BLANK] = block.lines - count
        return self._with_odd(rows, cells, block, odd) if odd else rows

    def _with_odd(self, rows: Rows, cells: dict[int, Spans], block: Block, odd: memoryview) -> Rows | None:
        """Returns the rows with the cells of the odd lines, less those that are no records."""
        texts = [
            bytes(block.view()[start:end]).removesuffix(b"\r") for start, end in zip(odd[1::3], odd[2::3], strict=True)
        ]
        if any(b"\r" in text for text in texts):
            return None
        row_of = {rows.lines[row]: row for row in odd[::3]}
        found = {row_of[line]: own[0].cells for line, _, own in self._among(texts, row_of, block, rows)}
        names = list(map(raw_name, self.names))
        if not set(names).issuperset(name for own in found.values() for name in own):
            return None
        data = bytearray(next(iter(cells.values())).data if cells else b"")
        for row, own in found.items():
            for at, spans in cells.items():
                spans.starts[row] = len(data)
                data += own.get(names[at], b"")
                spans.ends[row] = len(data)
        is_left_out = arrays.zeros(len(rows.lines))
        for row in set(odd[::3]) - found.keys():
            is_left_out[row] = 1
        kept = arrays.rows_with(is_left_out, 0)
        rows.cells = {at: Spans(memoryview(data), spans.starts, spans.ends).take(kept) for at, spans in cells.items()}
        rows.lines = arrays.take(rows.lines, kept)
        return rows

    def parse_carefully(self, block: Block, wanted: Wanted) -> Rows:
        """Parses the block a line at a time in Python, and notes whether it has new names."""
        rows, names = Rows(arrays.of([]), {}, block.lines), list(map(raw_name, self.names))
        records = list(self._records(block, rows))
        found = [row for _, _, own in records for row in own]
        rows.lines = arrays.of(line for line, _, own in records for _ in own)
        rows.records += len(found) - len(records)
        rows.cells = {at: Spans.of([row.cells.get(names[at], b"") for row in found]) for at in wanted.columns}
        rows.has_new_names = not set(names).issuperset(name for row in found for name in row.cells)
        rows.items = arrays.of(row.item for row in found) if self.spread else None
        return rows

    def lines_at(self, block: Block, offsets: memoryview) -> memoryview:
        """Returns the numbers in the file of these lines of the block, which count from 0. It may reuse `offsets`."""
        vectors.shift(offsets, block.first_line)
        return offsets

    def survey(self) -> None:
        for block in self.pieces(Wanted([])):
            if not self.parse_quickly(block, Wanted([])):
                self._learn(block)

    def spread_lists(self, names: Sequence[str]) -> None:
        self.spread, self.has_items = (*self.spread, *names), True
        self._learn_first()

    def add_columns(self, names: Sequence[str]) -> None:
        self.known += [name for name in names if name not in self.known]

    def progress(self) -> float:
        return self.text.source.progress()

    def _learn_first(self) -> None:
        if block := next(self.pieces(Wanted([])), None):
            self._learn(block)

    def _learn(self, block: Block) -> None:
        names = dict.fromkeys(map(raw_name, self.known))
        for line, text, rows in self._records(block, Rows(arrays.of([]), {}, 0)):
            for row in rows:
                names |= dict.fromkeys(row.cells)
            if len(names) > MAX_NAMES:
                cause = f"the lines have more than {MAX_NAMES:,} different names, the limit; take out those that vary"
                raise InputError(self.name, cause, line)
            for name, members in self.lists_of(text).items() if b"[" in text else ():
                known = self.known_lists.setdefault(_text(name), [])
                known[:] = list(dict.fromkeys([*known, *map(_text, members)]))[:MAX_NAMES]
        self.known[:] = map(_text, names)

    def _records(self, block: Block, tally: Rows) -> Iterator[tuple[int, bytes, list[KeyedRow]]]:
        """Yields each record's line, text and rows, and enters the other lines in `tally`."""
        texts = block.bytes().splitlines()
        return self._among(texts, self.lines_at(block, arrays.of(range(len(texts)))), block, tally)

    def _among(
        self, texts: list[bytes], lines: Iterable[int], block: Block, tally: Rows
    ) -> Iterator[tuple[int, bytes, list[KeyedRow]]]:
        texts = [text.removeprefix(codecs.BOM_UTF8).strip() for text in texts]
        reasons = self.frame.reasons(texts, block.is_last, block.is_unended)
        for line, text, reason in zip(lines, texts, reasons, strict=True):
            if reason:
                tally.left_out[reason] += 1
                tally.first_text = tally.first_text or line * (reason == accounts.TEXT)
                continue
            try:
                yield line, text, self.rows_of(text)
            except ValueError as error:
                raise InputError(self.name, str(error), line) from None


def put(cells: Cells, name: bytes, value: bytes) -> None:
    """Adds a cell to a line's cells, or raises ValueError if the line has that name already."""
    if name in cells:
        raise ValueError(f'the record has "{name.decode(errors="replace")}" twice; give each name once')
    cells[name] = value


def numbered(words: Iterable[bytes]) -> Cells:
    """Returns the words before a record as cells named 1, 2 and so on."""
    return {b"%d" % number: word for number, word in enumerate(words, 1)}


def raw_name(name: str) -> bytes:
    """Returns a name as the file spells it."""
    return name.encode(errors="surrogateescape")


def _text(name: bytes) -> str:
    return name.decode(errors="surrogateescape")
