"""Finds the other side of each fill. `fills.py` makes trades of the pairs."""

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.model import BOUND, NONE, Flaw
from cda_check.model.codes import RowFate
from cda_check.native import arrays
from cda_check.native.loop import Loop

NOBODY = -1
UNKNOWN = -2  # until later rows come
BALANCES = 1
# Rows that disagree may be a total and the first of its parts. So many rows on, no more parts will come.
PATIENCE = 1000
MAX_BLOCK = 1 << 18  # rows that may wait for the totals of their two sides to meet
MAX_TRIED = 16  # rows of the other side, in search of one that agrees


def _last_digit(price: int, most: int) -> int:
    """Returns the largest power of ten that divides the price, up to `most`."""
    digit = 1
    while digit <= most // 10 and price % (digit * 10) == 0:
        digit *= 10
    return digit


class Pairing(Loop):
    """Pairs the fills of one batch, and marks as waiting those that later rows could affect.

    Rows with one key are linked in a chain. The key is a match id, the two orders, or else only the symbol.
    """

    def __init__(
        self, rows: pa.RecordBatch, chains: memoryview, cents: memoryview, is_keyed: bool, is_last: bool
    ) -> None:
        """`cents` has 0.01 as a scaled price, for each symbol."""
        self.cents = cents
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
        self.is_blocked = arrays.zeros(len(cents))
        # For blocks: what each row has left to pair, whether it is in one that failed, and how its price's run adds up.
        self.left, self.has_failed, self.run_balances = (arrays.zeros(self.size) for _ in range(3))
        # Each trade: the row that gives its price, the other row, its quantity and its flaw.
        self.firsts, self.seconds, self.quantities, self.flaws = (arrays.blank(self.size) for _ in range(4))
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
        end = self._end_of_block(row)
        if end == UNKNOWN or self._net(row, end):
            return end != UNKNOWN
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
        end = NOBODY if first == NOBODY else self._end_of_block(row)
        if end != UNKNOWN and self._net(row, end):
            return True
        if not self.is_last and (first == NOBODY or end == UNKNOWN or first > self.size - PATIENCE):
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
        if left or self.quantity[total] <= 0 or not self._has_price_of_parts(total, start):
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

    def _has_price_of_parts(self, total: int, row: int) -> bool:
        """Returns whether a total has its parts' price or, if they have several, their average within a cent."""
        if self.price[total] == NONE:
            return True
        left = self.quantity[total]
        lowest, highest = BOUND, -BOUND
        excess = 0.0
        digit = _last_digit(self.price[total], self.cents[self.symbol[total]])
        while left:
            if row != total:
                left -= self.quantity[row]
                lowest, highest = min(lowest, self.price[row]), max(highest, self.price[row])
                excess += float(self.quantity[row]) * float(self.price[row] - self.price[total])
                digit = _last_digit(self.price[row], digit)
            row = self._after(row)
        if lowest == NONE:  # the trades then have no prices, which is a caveat
            return True
        return lowest <= self.price[total] <= highest and abs(excess) < float(digit) * float(self.quantity[total])

    def _end_of_block(self, start: int) -> int:
        """Returns the first row at which both sides have the same total since `start`, or NOBODY, or UNKNOWN.

        Such a block is several totals and their parts, or an auction with one row for each order. With no key it is
        one side and then the other, or else at one price: a lost row could make any other seem to add up.
        """
        balance = turns = 0
        row = last = start
        while row != NOBODY and not self.has_failed[row] and self.side[row] != NONE and -BOUND < balance < BOUND:
            turns += self.side[row] != self.side[last]
            if turns > 1 and not self.is_keyed:
                if self.run_balances[start] == 0:
                    self._weigh_run(start)
                if self.run_balances[start] != BALANCES or self.price[row] != self.price[start]:
                    return UNKNOWN if self.run_balances[start] == UNKNOWN else NOBODY
            balance += self.quantity[row] if self.side[row] == self.side[start] else -self.quantity[row]
            if balance == 0:
                return row
            last, row = row, self._after(row)
        if row == NOBODY and self._may_go_on(start, last):
            return UNKNOWN
        self._give_up(start, last)
        return NOBODY

    def _weigh_run(self, start: int) -> None:
        """Marks the rows from `start` that have its price with whether their two sides have the same total."""
        balance = 0
        row = last = start
        while row != NOBODY and self.price[row] == self.price[start] and -BOUND < balance < BOUND:
            balance += self.quantity[row] if self.side[row] == self.side[start] else -self.quantity[row]
            last, row = row, self._after(row)
        mark = BALANCES if balance == 0 else UNKNOWN if row == NOBODY and self._may_go_on(start, last) else NOBODY
        row = start
        while row != NOBODY and row <= last:
            self.run_balances[row] = mark
            row = self._after(row)

    def _may_go_on(self, start: int, last: int) -> bool:
        return not self.is_last and last > self.size - PATIENCE and start > self.size - MAX_BLOCK

    def _give_up(self, start: int, last: int) -> None:
        """Marks the opening rows of one side, so that a long run of them is not searched again from each."""
        row = start
        while row != NOBODY and row <= last and last > start + PATIENCE and self.side[row] == self.side[start]:
            self.has_failed[row] = 1
            row = self._after(row)

    def _net(self, start: int, end: int) -> bool:
        """Pairs the two sides of a block, in turn at each price. Returns False, and pairs none, if any is left over."""
        if end == NOBODY:
            return False
        row = start
        while row != NOBODY and row <= end:
            self.left[row] = self.quantity[row]
            row = self._after(row)
        before = self.count
        row = first_open = start
        while row != NOBODY and row <= end:
            if self.side[row] == self.side[start]:
                while first_open < end and (self.side[first_open] == self.side[start] or not self.left[first_open]):
                    first_open = self._after(first_open)
                self._spend(row, first_open, end)
            if self.quantity[row] <= 0 or (self.side[row] == self.side[start] and self.left[row]):
                self.count = before
                self._give_up(start, end)
                return False
            row = self._after(row)
        for trade in range(before, self.count):
            self.fate[self.firsts[trade]] = self.fate[self.seconds[trade]] = RowFate.FOLDED
        return True

    def _spend(self, row: int, other: int, end: int) -> None:
        """Makes trades of a row with those from `other` to `end` that have its price and something left."""
        while other != NOBODY and other <= end and self.left[row] > 0:
            if self.left[other] > 0 and self.price[other] == self.price[row] and self._fit(row, other):
                quantity = min(self.left[row], self.left[other])
                self.left[row] -= quantity
                self.left[other] -= quantity
                # A trade takes its line from the part, not from the total.
                is_part = quantity == self.quantity[row] or quantity != self.quantity[other]
                self._add(row if is_part else other, other if is_part else row, quantity, 0)
            other = self._after(other)

    def _is_part(self, row: int, total: int) -> bool:
        """Returns whether a row could be part of the total. With no key to join them, they must have one price."""
        is_joined = self.is_keyed or self.price[row] == self.price[total]
        return is_joined and self.side[row] != NONE and self._fit(total, row)

    def _after(self, row: int) -> int:
        row = NOBODY if row == NOBODY else self.next[row]
        while row != NOBODY and self.fate[row] != RowFate.OPEN:
            row = self.next[row]
        return row

    def _are_opposite(self, row: int, other: int) -> bool:
        return row != NOBODY and other != NOBODY and (self.side[row] == NONE or self.side[row] != self.side[other])

    def _agree(self, row: int, other: int) -> bool:
        return (
            self._fit(row, other)
            and self.quantity[row] == self.quantity[other]
            and self.price[row] == self.price[other]
        )

    def _fit(self, row: int, other: int) -> bool:
        """Returns whether two rows are of opposite sides, and name no other counterparty than each other."""
        return (
            self._are_opposite(row, other)
            and (self.counterparty[row] == NONE or self.counterparty[row] == self.order[other])
            and (self.counterparty[other] == NONE or self.counterparty[other] == self.order[row])
        )

    def _add(self, first: int, second: int, quantity: int, flaw: int) -> None:
        self.firsts[self.count] = first
        self.seconds[self.count] = second
        self.quantities[self.count] = quantity
        self.flaws[self.count] = flaw
        self.count += 1

    def _pair(self, row: int, other: int, flaw: int) -> bool:
        self._add(row, row if other == NOBODY else other, self.quantity[row], flaw)
        self.fate[row] = RowFate.FOLDED
        if other != NOBODY:
            self.fate[other] = RowFate.FOLDED
        return True
