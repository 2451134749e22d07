"""Turns a halt or a resume that has no symbol into one for each symbol, so that the symbols stay apart."""

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs import cutting as cut
from cda_check.model import Command
from cda_check.native import arrays, vectors


class Halts:
    """Knows the symbols so far. One that first appears during a halt of all begins with a halt of its own."""

    def __init__(self, opening: list[pa.RecordBatch]) -> None:
        self.symbols = dict.fromkeys(symbol for rows in opening for symbol in batches.column(rows, "symbol"))
        self.is_halted = False
        self.made = self.folded = 0

    def spread(self, rows: pa.RecordBatch) -> pa.RecordBatch:
        """Returns the batch with the rows that take the place of each such halt or resume."""
        symbols, commands, anywhere = (batches.column(rows, name) for name in ("symbol", "command", "anywhere"))
        groups = arrays.blank(rows.num_rows)
        firsts = {*vectors.regroup(symbols, anywhere, groups), *arrays.rows_without(anywhere, 0)}
        parts, done = [], 0
        for row in sorted(firsts):
            if anywhere[row] and commands[row] in (Command.HALT, Command.RESUME):
                self.is_halted = commands[row] == Command.HALT
                self.folded += 1
                parts += [rows.slice(done, row - done), self._copies(rows, row, commands[row], [*self.symbols])]
                done = row + 1
            elif not anywhere[row] and symbols[row] not in self.symbols:
                self.symbols[symbols[row]] = None
                if self.is_halted:
                    parts += [rows.slice(done, row - done), self._copies(rows, row, Command.HALT, [symbols[row]])]
                    done = row
        found = cut.join([*parts, rows.slice(done)]) if parts else rows
        is_needless = "anywhere" in found.schema.names and not vectors.count(batches.column(found, "anywhere"), 1)
        return cut.without(found, "anywhere") if is_needless else found

    def _copies(self, rows: pa.RecordBatch, row: int, command: int, symbols: list[int]) -> pa.RecordBatch:
        """Returns the command for each symbol, with the row's place and time."""
        self.made += len(symbols)
        names = ("place", "timestamp", "fraction", "shown_time", "shown_fraction", "sequence", "day")
        copies = cut.take(
            rows.select([name for name in names if name in rows.schema.names]), arrays.of([row] * len(symbols))
        )
        return cut.with_columns(copies, {"symbol": arrays.of(symbols), "command": arrays.of([command] * len(symbols))})
