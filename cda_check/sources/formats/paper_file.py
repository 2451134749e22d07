"""The paper's trade log: one matching a line. Its order log is ordinary CSV without a header."""

from collections import Counter
from collections.abc import Iterator

from cda_check.model import InputError, accounts, shown
from cda_check.sources.blocks import Block
from cda_check.sources.formats.csv_file import DelimitedText
from cda_check.sources.table import Rows, Wanted

MAX_MATCHING_SIZE = 128 << 20


class PaperTrades(DelimitedText):
    """A trade log in the paper's layout. A record is what stands between semicolons and line ends."""

    def pieces(self, wanted: Wanted) -> Iterator[Block]:
        return self.text.blocks(self.dialect.offset, self.dialect.first_line, "", longest=MAX_MATCHING_SIZE)

    def parse(self, piece: Block, wanted: Wanted) -> Rows:
        text = piece.bytes().replace(b'"', b"")
        left_out: Counter[str] = Counter()
        lines, trades = [], []
        for line, matching in enumerate(text.splitlines(), piece.first_line):
            for trade in matching.split(b";"):
                cells = trade.rstrip(b", \t").split(b",")
                if len(cells) == 3:
                    lines.append(line)
                    trades.append(cells)
                elif not trade.strip(b", \t") or trade.startswith(b"#"):
                    left_out[accounts.COMMENT if trade.startswith(b"#") else accounts.BLANK] += 1
                else:
                    cause = "is not a trade in the paper's layout; expected bid id,ask id,quantity, or else a header"
                    raise InputError(self.name, f"{shown(trade)} {cause}", line)
        rows = Rows.of(lines, trades, wanted, piece.lines + text.count(b";"))
        rows.left_out = left_out
        return rows
