"""A first look at the order book: when each id of the trade book enters, if it ever does."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable

import pyarrow as pa

from cda_check.model.batches import OrderBatch
from cda_check.model.codes import DELETE, MARKET, NONE, SELL, STOP, UPDATE
from cda_check.tables.loop import Loop
from cda_check.tables.orders import OrderTable
from cda_check.tables.records import allocate, record

LOOK_AHEAD = 8


@record
class Entries(ctypes.Structure):
    first: int  # the position of its first new order; 0 if it has none
    last: int  # of its last new order or update


class Survey(Loop):
    """Made once the trade book's ids are in the order table, and before any others."""

    def __init__(self, orders: OrderTable) -> None:
        self.orders = orders
        self.size = orders.used + 1
        self.entries = allocate(Entries, self.size)
        self.position = 0
        # Which rule options could make a difference to this order book.
        self.has_updates = self.has_market = self.has_stops = self.has_delete_quantities = False

    def take(self, batches: Iterable[pa.RecordBatch]) -> Survey:
        for rows in batches:
            self.rows = OrderBatch(rows)
            self.run()
        return self

    def has_trades(self, order: int) -> bool:
        return order < self.size

    def first(self, order: int) -> int:
        return self.entries[order].first if order < self.size else 0

    def last(self, order: int) -> int:
        return self.entries[order].last if order < self.size else 0

    def loop(self) -> None:
        for row in range(self.rows.size):
            if row + LOOK_AHEAD < self.rows.size:
                self.orders.expect(self.rows.symbol[row + LOOK_AHEAD], self.rows.id, row + LOOK_AHEAD)
            self.position += 1
            command = self.rows.command[row]
            if command <= UPDATE:
                order = self.orders.find(self.rows.symbol[row], self.rows.id, row)
                if order:
                    self.entries[order].last = self.position
                    if command <= SELL and not self.entries[order].first:
                        self.entries[order].first = self.position
                self.has_updates |= command == UPDATE
                self.has_market |= MARKET <= self.rows.type[row] <= STOP
                self.has_stops |= self.rows.type[row] >= STOP
            elif command == DELETE:
                self.has_delete_quantities |= self.rows.quantity[row] != NONE
