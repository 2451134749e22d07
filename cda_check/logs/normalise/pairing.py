"""Finds the other side of each fill. `fills.py` makes trades of the pairs."""

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.model import BOUND, NONE, Flaw
from cda_check.model.codes import RowFate
from cda_check.native import arrays
from cda_check.native.loop import Loop

NOBODY = -1
# Rows that disagree may be a total and the first of its parts. So many rows on, no more parts will come.
PATIENCE = 1000
MAX_TRIED = 16  # rows of the other side, in search of one that agrees


class Pairing(Loop):
    """Pairs the fills of one batch, and marks as waiting those that later rows could affect.

    Rows with one key are linked in a chain. The key is a match id, the two orders, or else only the symbol.
    """

    def __init__(self, rows: pa.RecordBatch, chains: memoryview, symbols: int, is_keyed: bool, is_last: bool) -> None:
        self.size = rows.num_rows
        self.chain = chains
        self.is_keyed = is_keyed
        self.is_last = is_last
        self.symbol, self.side, self.quantity, self.price = (
            batches.column(rows, name) for name in ("symbol", "side", "quantity", "price")
        )
        self.order, self.counterparty = (batches.column(rows, name) for name in ("order_id", "counterparty_id"))
        self.fate = arrays.zeros(self.size)
        self.next = arrays.blank(self.size)
        self.heads = arrays.copy(arrays.constant(NOBODY, self.size))
        self.is_blocked = arrays.zeros(symbols)
        # Each trade: the row that gives its terms, the other row, and its flaw.
        self.firsts, self.seconds, self.flaws = (arrays.blank(self.size) for _ in range(3))
        self.count = 0

    def loop(self) -> None:
        for row in range(self.size - 1, -1, -1):
            self.next[row] = self.heads[self.chain[row]]
            self.heads[self.chain[row]] = row
        for row in range(self.size):
            if self.fate[row] == RowFate.OPEN and (self.is_blocked[self.symbol[row]] or not self._settle(row)):
                self.is_blocked[self.symbol[row]] = 1
                self.fate[row] = RowFate.WAITS

    def _settle(self, row: int) -> bool:
        """Pairs a row or gives it a flaw. Returns False instead if later rows could change the answer."""
        other = self._after(row)
        if self._agree(row, other):
            return self._pair(row, other, 0)
        return self._settle_by_key(row) if self.is_keyed else self._settle_in_turn(row, other)

    def _settle_in_turn(self, row: int, second: int) -> bool:
        third = self._after(second)
        fourth = self._after(third)
        if (fourth == NOBODY or row > self.size - PATIENCE) and not self.is_last:
            return False
        first = second
        while first != NOBODY and first < row + PATIENCE and not self._are_opposite(row, first):
            first = self._after(first)
        if self._are_opposite(row, first) and (self._share_out(row, row) or self._share_out(first, row)):
            return True
        # A lost row must not put every later pair out of step.
        if not self._are_opposite(row, second) or (self._agree(second, third) and not self._agree(third, fourth)):
            return self._pair(row, NOBODY, Flaw.LONE_FILL)
        return self._pair(row, second, Flaw.SIDES_DIFFER)

    def _settle_by_key(self, row: int) -> bool:
        first = NOBODY
        other = self._after(row)
        tried = 0
        while other != NOBODY and tried < MAX_TRIED:
            if self._agree(row, other):
                return self._pair(row, other, 0)
            if self._are_opposite(row, other):
                first = other if first == NOBODY else first
                tried += 1
            other = self._after(other)
        if first != NOBODY and (self._share_out(row, row) or self._share_out(first, row)):
            return True
        if not self.is_last and (first == NOBODY or first > self.size - PATIENCE):
            return False
        return self._pair(row, first, Flaw.LONE_FILL if first == NOBODY else Flaw.SIDES_DIFFER)

    def _share_out(self, total: int, start: int) -> bool:
        """Pairs the row `total` with each of the rows from `start` that add up to it. Returns False if none do.

        Some engines log the incoming order once, with the sum of its fills.
        """
        left = self.quantity[total]
        row = start
        while row != NOBODY and left > 0:
            if row != total:
                left = left - self.quantity[row] if self._is_part(row, total) else -BOUND
            row = self._after(row)
        if left or self.quantity[total] <= 0:
            return False
        left = self.quantity[total]
        row = start
        while left:
            following = self._after(row)
            if row != total:
                left -= self.quantity[row]
                self._pair(row, total, 0)
            row = following
        return True

    def _is_part(self, row: int, total: int) -> bool:
        """Returns whether a row could be part of the total. With no key to join them, they must have one price."""
        is_joined = self.is_keyed or self.price[row] == self.price[total]
        return is_joined and self.side[row] != NONE and self._are_opposite(total, row)

    def _after(self, row: int) -> int:
        row = NOBODY if row == NOBODY else self.next[row]
        while row != NOBODY and self.fate[row] != RowFate.OPEN:
            row = self.next[row]
        return row

    def _are_opposite(self, row: int, other: int) -> bool:
        return row != NOBODY and other != NOBODY and (self.side[row] == NONE or self.side[row] != self.side[other])

    def _agree(self, row: int, other: int) -> bool:
        return (
            self._are_opposite(row, other)
            and self.quantity[row] == self.quantity[other]
            and self.price[row] == self.price[other]
            and (self.counterparty[row] == NONE or self.counterparty[row] == self.order[other])
            and (self.counterparty[other] == NONE or self.counterparty[other] == self.order[row])
        )

    def _pair(self, row: int, other: int, flaw: int) -> bool:
        self.firsts[self.count] = row
        self.seconds[self.count] = row if other == NOBODY else other
        self.flaws[self.count] = flaw
        self.count += 1
        self.fate[row] = RowFate.FOLDED
        if other != NOBODY:
            self.fate[other] = RowFate.FOLDED
        return True
