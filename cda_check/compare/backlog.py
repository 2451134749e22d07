"""Logged trades that no matching has claimed yet, in a queue for each symbol."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.model.batches import Ids, TradeBatch
from cda_check.model.codes import BID, NONE
from cda_check.tables.loop import Loop
from cda_check.tables.orders import OrderTable
from cda_check.tables.records import Small, allocate, record

SLICE = 256  # few enough that their orders are still in the cache when the replay meets them
LOOK_AHEAD = 8

# Given the symbol that has run dry and the number of waiting trades: more trades, or None if it has no more.
Supply = Callable[[int, int], TradeBatch | None]


@record
class Trade(ctypes.Structure):
    quantity: int
    price: int
    sequence: int
    line: int
    bid: Small
    ask: Small
    next: Small
    previous: Small


@record
class Queue(ctypes.Structure):
    first: Small
    last: Small
    # The rest is the comparison's, about this symbol's latest instruction.
    turn: int  # its sequence
    latest: int  # the highest sequence among the trades that it claimed
    agreed: int  # matchings so far


class Backlog(Loop):
    """A waiting trade pins its two ids in the order table, so that they compare as slot numbers."""

    def __init__(self, orders: OrderTable, supply: Supply, room: int = 2) -> None:
        self.orders = orders
        self.supply = supply
        self.room = room + 2
        self.records = allocate(Trade, self.room)
        self.at = self.records  # the same memory, typed for compiled code
        self.queue_room = 0
        self.queues = allocate(Queue, 1)
        self.used = self.vacant = self.waiting = self.row = self.size = 0
        self.is_whole = False

    def load_all(self) -> None:
        """Hold the whole trade book, and keep each trade on record after it is claimed."""
        while self._fetch(-1):
            self.run()
        self.is_whole = True

    def loop(self) -> None:
        self._load(self.size)

    def reserve(self, symbol: int) -> None:
        if symbol >= self.queue_room:
            self._grow_queues(symbol)

    def first(self, symbol: int) -> int:
        self.reserve(symbol)
        while not self.queues[symbol].first and self._load_more(symbol):
            pass
        return self.queues[symbol].first

    def after(self, symbol: int, trade: int) -> int:
        while not self.at[trade].next and self._load_more(symbol):
            pass
        return self.at[trade].next

    def party(self, trade: int, side: int) -> int:
        return self.at[trade].bid if side == BID else self.at[trade].ask

    def agreed(self, symbol: int) -> int:
        return self.queues[symbol].agreed

    def remove(self, symbol: int, trade: int) -> None:
        previous = self.at[trade].previous
        following = self.at[trade].next
        if previous:
            self.at[previous].next = following
        else:
            self.queues[symbol].first = following
        if following:
            self.at[following].previous = previous
        else:
            self.queues[symbol].last = previous
        self.waiting -= 1
        if not self.is_whole:
            # Both orders are in the matching that claims the trade, which retires them.
            self.orders.at[self.at[trade].bid].pins -= 1
            self.orders.at[self.at[trade].ask].pins -= 1
            self.at[trade].next = self.vacant
            self.vacant = trade

    def is_spent(self) -> bool:
        return not self.waiting and not self._load_more(-1)

    def _load_more(self, symbol: int) -> bool:
        if self.is_whole or (self.row == self.size and not self._fetch(symbol)):
            return False
        self._load(min(self.size, self.row + SLICE))
        return True

    def _load(self, end: int) -> None:
        for row in range(self.row, end):
            if self.orders.is_large and row + 2 * LOOK_AHEAD < self.size:
                self._look_ahead(row + LOOK_AHEAD, row + 2 * LOOK_AHEAD)
            symbol = self.rows.symbol[row]
            trade = self._append(symbol)
            self.at[trade].bid = self._pin(symbol, self.rows.bid, row)
            self.at[trade].ask = self._pin(symbol, self.rows.ask, row)
            self.at[trade].quantity = self.rows.quantity[row]
            self.at[trade].price = self.rows.price[row]
            self.at[trade].sequence = self.rows.sequence[row]
            self.at[trade].line = self.rows.line[row]
        self.row = end

    def _look_ahead(self, near: int, far: int) -> None:
        self.orders.expect(self.rows.symbol[far], self.rows.bid, far)
        self.orders.expect(self.rows.symbol[far], self.rows.ask, far)
        self.orders.warm(self.rows.symbol[near], self.rows.bid, near)
        self.orders.warm(self.rows.symbol[near], self.rows.ask, near)

    def _pin(self, symbol: int, ids: Ids, row: int) -> int:
        order = self.orders.find_or_add(symbol, ids, row)
        self.orders.at[order].pins += 1
        return order

    def _append(self, symbol: int) -> int:
        self.reserve(symbol)
        trade = self.vacant
        if trade:
            self.vacant = self.at[trade].next
        else:
            self.used += 1
            trade = self.used
            if trade == self.room:
                self._grow()
        last = self.queues[symbol].last
        self.at[trade].previous = last
        self.at[trade].next = 0
        if last:
            self.at[last].next = trade
        else:
            self.queues[symbol].first = trade
        self.queues[symbol].last = trade
        self.waiting += 1
        return trade

    def _fetch(self, symbol: int) -> bool:
        rows = self.supply(symbol, self.waiting)
        if rows is None:
            return False
        self.rows = rows
        self.row = 0
        self.size = self.rows.size
        return True

    def _grow(self) -> None:
        if self.room >= 1 << 30:
            raise MemoryError  # slots are 32 bits wide
        self.room *= 2
        self.records = allocate(Trade, self.room, self.records)
        self.at = self.records

    def _grow_queues(self, symbol: int) -> None:
        self.queues = allocate(Queue, 2 * symbol + 1, self.queues)
        for queue in range(self.queue_room, 2 * symbol + 1):
            self.queues[queue].turn = self.queues[queue].latest = NONE
        self.queue_room = 2 * symbol + 1
