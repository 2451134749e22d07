"""The paper's trade book: one matching a line. Its order book is ordinary CSV without a header."""

from __future__ import annotations

from collections.abc import Iterator

from cda_check.model.errors import InputError, shown
from cda_check.read import raw
from cda_check.read.blocks import Block, Text
from cda_check.read.dialect import Dialect
from cda_check.read.raw import Raw

LONGEST_MATCHING = 128 << 20


class PaperTrades:
    separator = ""
    is_paper = True

    def __init__(self, text: Text, dialect: Dialect) -> None:
        self.text = text
        self.dialect = dialect
        self.name = text.source.name
        self.columns = dialect.columns

    def chunks(self) -> Iterator[Block]:
        return self.text.blocks(self.dialect.offset, self.dialect.first_line, "", longest=LONGEST_MATCHING)

    def progress(self) -> float:
        return self.text.source.progress()

    def parse(self, chunk: Block) -> Raw:
        lines, rows = [], []
        for line, matching in enumerate(chunk.data.to_pybytes().replace(b'"', b"").splitlines(), chunk.first_line):
            for trade in matching.split(b";"):
                if trade.strip(b", \t"):
                    cells = trade.rstrip(b", \t").split(b",")
                    if len(cells) != 3:
                        cause = "is not a trade in the paper's layout; expected bid id,ask id,quantity"
                        raise InputError(self.name, f"{shown(trade)} {cause}", line)
                    lines.append(line)
                    rows.append(cells)
        return raw.from_rows(lines, rows, range(3))
