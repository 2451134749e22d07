"""Finds which of the cancels and expiries that a FIX venue reports unasked are ones that the rules demand.

It replays the orders, and at each such report looks whether a correct exchange still has the order.
"""

from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress

import pyarrow as pa

from cda_check.checking.compare.verdict import Setup
from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.listener import Listener
from cda_check.logs import cutting as cut
from cda_check.logs.fix.codes import Fate
from cda_check.logs.fix.events import FixEvents
from cda_check.model import BadCell, Command
from cda_check.native import arrays
from cda_check.native.id_column import Ids


def demanded(events: FixEvents, setup: Setup, orders: Callable[[], Batches]) -> Counter[int]:
    """Returns how many such reports are of orders that are rightly gone, by their fate."""
    found = events.found
    cancels = deque(each for each in found.with_fate(Fate.UNASKED) if each[1] and found.fates[each[1] - 1] == Fate.NEW)
    expired = {order for _, order in found.with_fate(Fate.EXPIRY) if found.fates[order - 1] == Fate.NEW}
    if not cancels and not expired:
        return Counter()
    replay = _Replay(setup, cancels, expired)
    with suppress(BadCell):  # only past a fault, which has ended the verdict's replay. The later reports stay in doubt
        for rows in orders():
            replay.take(rows)
        replay.judge_cancels(len(found.fates) + 1)
    return replay.demanded


class _Replay:
    """A replay that stops at each report in doubt. An order's id is the number of the message that entered it."""

    def __init__(self, setup: Setup, cancels: deque[tuple[int, int]], expired: set[int]) -> None:
        """Takes each cancel report's message and order, in turn, and the orders that an expiry report deletes."""
        self.market = setup.market()
        self.exchange = Exchange(Listener(self.market))
        self.cancels, self.expired = cancels, expired
        self.symbols: dict[int, int | None] = dict.fromkeys([*(order for _, order in cancels), *expired])
        self.demanded: Counter[int] = Counter()

    def take(self, rows: pa.RecordBatch) -> None:
        """Carries out a batch. A cancel report is judged before the next new order, and an expiry before its delete."""
        commands, ids, symbols = (batches.column(rows, name) for name in ("command", "id", "symbol"))
        done = row = 0
        while row < rows.num_rows:
            command, order, end = commands[row], ids[row], row + 1
            if command in (Command.BUY, Command.SELL):
                if self.cancels and self.cancels[0][0] < order:
                    done = self._carry_out(rows, done, row)
                    self.judge_cancels(order)
                if order in self.symbols:
                    self.symbols[order] = symbols[row]
            elif command == Command.DELETE and order in self.expired:
                while end < rows.num_rows and commands[end] == Command.DELETE and ids[end] in self.expired:
                    end += 1
                done = self._carry_out(rows, done, row)
                self._judge_expiries(rows.slice(row, end - row))
            row = end
        self._carry_out(rows, done, rows.num_rows)

    def judge_cancels(self, before: int) -> None:
        """Judges the cancel reports that come before this message."""
        while self.cancels and self.cancels[0][0] < before:
            self.demanded[Fate.UNASKED] += not self._is_live(self.cancels.popleft()[1])

    def _judge_expiries(self, deletes: pa.RecordBatch) -> None:
        # Deletes of no order move the books' clocks on.
        self.exchange.take(cut.with_columns(deletes, {"id": arrays.zeros(deletes.num_rows)}))
        for order in batches.column(deletes, "id"):
            self.demanded[Fate.EXPIRY] += order in self.expired and not self._is_live(order)
            self.expired.discard(order)

    def _carry_out(self, rows: pa.RecordBatch, start: int, end: int) -> int:
        if start < end:
            self.exchange.take(rows.slice(start, end - start))
        return end

    def _is_live(self, order: int) -> bool:
        """Returns whether the order is in its book. One of a symbol that was not selected is not."""
        if (symbol := self.symbols[order]) is None:
            return False
        slot = self.market.orders.ids.find(symbol, Ids(pa.record_batch({"id": arrays.integers([order])}), "id"), 0)
        return self.market.orders.is_live(slot)
