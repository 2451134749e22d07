"""Stop orders: waiting outside the book, then queuing to enter it."""

from __future__ import annotations

from cda_check.exchange.engines.native import NativeEngine
from cda_check.exchange.orders import OrderTable
from cda_check.model.codes import ASK, BID, TRIGGERED, WAITING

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

    def wait(self, slot: int) -> None:
        order = self.orders.at(slot)
        terms = self.orders.terms.at(slot)
        self.arrivals += 1
        terms.arrival = self.arrivals
        order.state = WAITING
        self.files.rest(order.symbol + 1, 1 - order.side, slot, terms.stop_price, 1)

    def remove(self, slot: int) -> None:
        self.files.delete(slot)

    def nearest(self, symbol: int, side: int) -> int:
        """The waiting stop that a moving price reaches first."""
        return self.files.best(symbol + 1, 1 - side)

    def behind(self, slot: int) -> int:
        return self.files.behind(slot)

    def is_reached(self, slot: int, low: int, high: int) -> bool:
        stop_price = self.orders.terms.at(slot).stop_price
        return high >= stop_price if self.orders.at(slot).side == BID else low <= stop_price

    def trigger(self, symbol: int, low: int, high: int) -> None:
        """Queue the stops that trades between these prices reach."""
        for side in range(2):
            stop = self.nearest(symbol, side)
            while stop and self.is_reached(stop, low, high):
                self.files.delete(stop)
                self.orders.at(stop).state = TRIGGERED
                if self.by_price:
                    self.files.rest(SCRATCH, BID, stop, 0, 1)
                else:
                    self.files.rest(SCRATCH, ASK, stop, self.orders.terms.at(stop).arrival, 1)
                stop = self.nearest(symbol, side)
        stop = self.files.best(SCRATCH, ASK)
        while stop:
            self.files.delete(stop)
            self.files.rest(SCRATCH, BID, stop, 0, 1)
            stop = self.files.best(SCRATCH, ASK)

    def pop(self) -> int:
        """The next triggered stop, or 0."""
        stop = self.files.best(SCRATCH, BID)
        if stop:
            self.files.delete(stop)
        return stop
