"""Reads delimited text. If the splitter declines a block, Arrow takes regular quoting, and Python the rest."""

import io
from collections import Counter
from collections.abc import Iterator

import pyarrow as pa

from cda_check.model import accounts
from cda_check.model.codes import Quoting
from cda_check.native import arrays
from cda_check.sources.blocks import Block, Text
from cda_check.sources.formats import quotes, splitting
from cda_check.sources.formats.dialect import Dialect
from cda_check.sources.spans import Spans, room_for
from cda_check.sources.table import Cells, Rows, Table, Wanted


class DelimitedText(Table):
    """The base of the tables that a `Dialect` describes. It accounts for the lines before the first row."""

    def __init__(self, text: Text, dialect: Dialect) -> None:
        self.text = text
        self.dialect = dialect
        self.name = text.source.name
        self.names = dialect.names
        self.titles = dialect.titles
        self.is_paper = dialect.is_paper
        self.lacks_header = dialect.has_numbers_for_names()
        self.header_line = dialect.header.line if dialect.header else dialect.first_line
        header, titles = len(dialect.header.lines) if dialect.header else 0, len(dialect.titles)
        blank = dialect.first_line - 1 - header - titles
        self.preamble = Counter({accounts.HEADER: header, accounts.TITLE: titles, accounts.BLANK: blank})

    def progress(self) -> float:
        return self.text.source.progress()


class CsvFile(DelimitedText):
    """A table of delimited text, with one separator between its cells."""

    def __init__(self, text: Text, dialect: Dialect) -> None:
        super().__init__(text, dialect)
        self.separator = dialect.separator
        self.width = len(self.names)
        self.needed = max((at for at, name in enumerate(self.names) if name), default=0) + 1
        if dialect.header and len(dialect.header.lines) > 1:
            quotes.refuse_swallowed_rows(dialect.header, self.separator, self.width, self.name)

    def pieces(self, wanted: Wanted) -> Iterator[Block]:
        size = self.text.block_size(self.dialect.row_size)
        return self.text.blocks(self.dialect.offset, self.dialect.first_line, self.separator, size)

    def parse(self, piece: Block, wanted: Wanted) -> Rows:
        rows = self.split(piece, wanted) if piece.quoting == Quoting.NO_QUOTES or self.separator != " " else None
        if rows is None and piece.quoting != Quoting.ANY_QUOTES:
            rows = self.parse_regular(piece, wanted)
        rows = rows or self.parse_carefully(piece, wanted)
        rows.unended = piece.first_line + piece.lines - 1 if piece.is_unended else 0
        return rows

    def split(self, block: Block, wanted: Wanted) -> Rows | None:
        """Splits a block, and copies it only if it has quotes. Returns None if the splitter declines."""
        homes, starts, ends = room_for(wanted.columns, self.width, block.lines, is_cleared=False)
        data, lines, widths = block.view(), arrays.blank(block.lines + 1), arrays.blank(block.lines + 1)
        unquoted = None if block.quoting == Quoting.NO_QUOTES else block.copy()
        out = starts, ends, lines, widths
        found = splitting.split(
            data, unquoted, block.size, ord(self.separator), block.first_line, homes, self.needed, *out
        )
        if found is None:
            return None
        count, blank, odd = found
        cells: dict[int, Cells] = {
            at: Spans(unquoted or data, starts[homes[at] :][:count], ends[homes[at] :][:count]).unpadded()
            for at in wanted.columns
        }
        left_out = Counter({accounts.BLANK: blank, accounts.CONTINUED: block.lines - count - blank})
        return Rows(lines[:count], cells, block.lines, +left_out, widths[:count] if odd else None)

    def parse_regular(self, block: Block, wanted: Wanted) -> Rows | None:
        """Parses the block with Arrow. Returns None unless each line is one full row, or empty."""
        import pyarrow.csv

        names = [str(at) for at in wanted.columns]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block.buffer.slice(0, block.size)),
                pyarrow.csv.ReadOptions(
                    column_names=[str(at) for at in range(self.width)], use_threads=False, block_size=1 << 30
                ),
                pyarrow.csv.ParseOptions(delimiter=self.separator),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.binary()), include_columns=names),
            )
        except pa.ArrowInvalid:
            return None
        lines, blank = arrays.ramp(block.first_line, block.lines), 0
        if table.num_rows != block.lines:
            texts = block.bytes().splitlines()
            lines, blank = arrays.of(line for line, text in zip(lines, texts, strict=True) if text), texts.count(b"")
        if table.num_rows != len(lines) or table.column(0).num_chunks != 1 or not lines:
            return None
        cells: dict[int, Cells] = {at: Spans.of_arrow(table[str(at)].chunk(0)).unpadded() for at in wanted.columns}
        return Rows(lines, cells, block.lines, Counter({accounts.BLANK: blank}))

    def parse_carefully(self, block: Block, wanted: Wanted) -> Rows:
        """Parses the block in Python, which is slow but takes any quoting and rows of any width."""
        # Latin-1 carries any bytes through unchanged.
        texts = io.StringIO(block.bytes().decode("latin-1"), newline="").readlines()
        left_out: Counter[str] = Counter()
        lines, cells, widths = [], [], []
        for record in quotes.records(texts, self.separator, block.first_line):
            if len(record.lines) > 1:
                quotes.refuse_swallowed_rows(record, self.separator, self.width, self.name)
                left_out[accounts.CONTINUED] += len(record.lines) - 1
            if record.cells:
                lines.append(record.line)
                cells.append([cell.encode("latin-1") for cell in record.cells])
                widths.append(self._width(record.cells))
            else:
                left_out[accounts.BLANK] += 1
        rows = Rows.of(lines, cells, wanted, block.lines)
        rows.left_out = left_out
        rows.widths = None if all(self.needed <= width <= self.width for width in widths) else arrays.of(widths)
        return rows

    def _width(self, cells: list[str]) -> int:
        """Returns the row's number of cells. Empty cells beyond the header's do not count."""
        beyond = [at for at in range(self.width, len(cells)) if cells[at].strip(" \t")]
        return beyond[-1] + 1 if beyond else min(len(cells), self.width)
