"""Stop orders: waiting outside the book, then queuing to enter it."""

from __future__ import annotations

from cda_check.engines.native import NativeEngine
from cda_check.model.codes import ASK, BID, TRIGGERED, WAITING
from cda_check.tables.orders import OrderTable

SCRATCH = 0


class Stops:
    """Keeps its orders in the books of an engine that never matches, which is a set of priority queues.

    A buy stop is filed as an ask, so that the lowest stop price comes first, and a sell stop as a bid.
    The scratch book's asks sort one matching's stops by arrival, and its bids are the queue.
    """

    def __init__(self, orders: OrderTable, by_price: bool) -> None:
        self.orders = orders
        self.by_price = by_price
        self.files = NativeEngine()
        self.arrivals = 0

    def wait(self, order: int) -> None:
        self.arrivals += 1
        self.orders.at[order].arrival = self.arrivals
        self.orders.at[order].state = WAITING
        book = self.orders.at[order].symbol + 1
        self.files.rest(book, 1 - self.orders.at[order].side, order, self.orders.at[order].stop_price, 1)

    def remove(self, order: int) -> None:
        self.files.delete(order)

    def nearest(self, symbol: int, side: int) -> int:
        """The waiting stop that a moving price reaches first."""
        return self.files.best(symbol + 1, 1 - side)

    def behind(self, order: int) -> int:
        return self.files.behind(order)

    def is_reached(self, order: int, low: int, high: int) -> bool:
        if self.orders.at[order].side == BID:
            return high >= self.orders.at[order].stop_price
        return low <= self.orders.at[order].stop_price

    def trigger(self, symbol: int, low: int, high: int) -> None:
        """Queue the stops that trades between these prices reach."""
        for side in range(2):
            order = self.nearest(symbol, side)
            while order and self.is_reached(order, low, high):
                self.files.delete(order)
                self.orders.at[order].state = TRIGGERED
                if self.by_price:
                    self.files.rest(SCRATCH, BID, order, 0, 1)
                else:
                    self.files.rest(SCRATCH, ASK, order, self.orders.at[order].arrival, 1)
                order = self.nearest(symbol, side)
        order = self.files.best(SCRATCH, ASK)
        while order:
            self.files.delete(order)
            self.files.rest(SCRATCH, BID, order, 0, 1)
            order = self.files.best(SCRATCH, ASK)

    def pop(self) -> int:
        """The next triggered stop, or 0."""
        order = self.files.best(SCRATCH, BID)
        if order:
            self.files.delete(order)
        return order
