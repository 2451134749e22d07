"""Rebuilds orders for a venue that lists only what is left of each after its first trades, and nothing if it filled."""

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import OrderBatch
from cda_check.logs import cutting as cut
from cda_check.model import BOUND, NONE, Command, Side
from cda_check.model.codes import RowFate
from cda_check.native import arrays, vectors
from cda_check.native.id_table import LOOK_AHEAD, IdTable
from cda_check.native.loop import Loop


class Rebuilder(Loop):
    """Folds each run of one taker's fills, and its remainder if one follows, into a single order.

    An order that is listed before its fills is not rebuilt: the replay must explain them.
    """

    def __init__(self) -> None:
        self.listed = IdTable()
        self.rebuilt = self.restored = self.folded = 0
        self.has_overflowed = False

    def step(self, rows: pa.RecordBatch, is_last: bool) -> tuple[pa.RecordBatch, pa.RecordBatch]:
        """Returns the rows that are done, and those that wait because a run is still open. It is a `cutting.Step`."""
        changed = {
            name: arrays.copy(batches.column(rows, name)) for name in ("command", "quantity", "price", "sequence")
        }
        rows = cut.with_columns(rows, changed)
        self.rows = OrderBatch(rows)
        self.command, self.quantity, self.price, self.sequence = changed.values()
        self.fate = fate = arrays.zeros(rows.num_rows)
        symbols = vectors.highest(batches.column(rows, "symbol")) + 1
        self.runs = arrays.copy(arrays.constant(-1, symbols))  # each symbol's open run, by its first row
        self.run()
        for symbol in range(symbols if is_last else 0):
            self._close(symbol)
        return cut.having(rows, fate, RowFate.OPEN), cut.having(rows, fate, RowFate.WAITS)

    def loop(self) -> None:
        for row in range(self.rows.size):
            if row + LOOK_AHEAD < self.rows.size:
                self.listed.expect(self.rows.symbol[row + LOOK_AHEAD], self.rows.id.key[row + LOOK_AHEAD])
            symbol = self.rows.symbol[row]
            if self.command[row] != Command.FILL:
                self._take_instruction(symbol, row)
            elif self.rows.side[row] == NONE or self.listed.find(symbol, self.rows.id, row):
                self._fold(row)
            elif self._continues(symbol, row, self.rows.side[row]):
                first = self.runs[symbol]
                self.quantity[first] = self._sum(first, row)
                if (self.price[row] > self.price[first]) == (self.rows.side[row] == Side.BID):
                    self.price[first] = self.price[row]
                self._fold(row)
            else:
                self._close(symbol)
                self.runs[symbol] = row
                self.fate[row] = RowFate.WAITS

    def _take_instruction(self, symbol: int, row: int) -> None:
        if Command.is_new_order(self.command[row]):
            self.listed.find_or_add(symbol, self.rows.id, row)
            if self._continues(symbol, row, self.command[row]):
                first = self.runs[symbol]
                self.quantity[row] = self._sum(first, row)
                self.sequence[row] = self.sequence[first]
                self._fold(first)
                self.runs[symbol] = -1
                self.restored += 1
        self._close(symbol)

    def _continues(self, symbol: int, row: int, side: int) -> bool:
        first = self.runs[symbol]
        return first >= 0 and self.rows.side[first] == side and self.rows.id.are_same(first, row)

    def _close(self, symbol: int) -> None:
        first = self.runs[symbol]
        if first >= 0:
            self.command[first] = self.rows.side[first]
            self.fate[first] = RowFate.OPEN
            self.runs[symbol] = -1
            self.rebuilt += 1

    def _fold(self, row: int) -> None:
        self.fate[row] = RowFate.FOLDED
        self.folded += 1

    def _sum(self, first: int, row: int) -> int:
        total = self.quantity[first] + self.quantity[row]
        self.has_overflowed |= total >= BOUND
        return min(total, BOUND - 1)
