"""Stop orders: waiting outside the book, then queuing to enter it."""

from cda_check.exchange.orders import OrderTable
from cda_check.model import Side, State
from cda_check.native.queues import PriorityQueues

# After these two, each symbol has a queue of waiting stops for each side.
TO_ENTER = 0
BY_ARRIVAL = 1  # sorts the stops that one matching triggers


class Stops:
    """Holds the waiting stops, nearest first, and the triggered ones, in the order in which they enter."""

    def __init__(self, orders: OrderTable, by_price: bool) -> None:
        self.orders = orders
        self.by_price = by_price
        self.queues = PriorityQueues()
        self.arrivals = 0

    def wait(self, slot: int) -> None:
        """Puts a stop among the waiting ones."""
        order = self.orders.at(slot)
        terms = self.orders.terms.at(slot)
        self.arrivals += 1
        terms.arrival = self.arrivals
        order.state = State.WAITING
        distance = terms.stop_price if order.side == Side.BID else -terms.stop_price
        self.queues.push(self._queue_of(order.symbol, order.side), slot, distance)

    def remove(self, slot: int) -> None:
        self.queues.discard(slot)

    def reached(self, symbol: int, side: int, low: int, high: int) -> list[int]:
        """Lists the waiting stops that trades between these prices would trigger, nearest first."""
        return self.queues.front(self._queue_of(symbol, side), lambda slot: self.is_reached(slot, low, high))

    def is_reached(self, slot: int, low: int, high: int) -> bool:
        """Returns whether trades between these prices would trigger the stop."""
        stop_price: int = self.orders.terms.at(slot).stop_price
        return high >= stop_price if self.orders.at(slot).side == Side.BID else low <= stop_price

    def trigger(self, symbol: int, low: int, high: int) -> None:
        """Queues to enter the stops that trades between these prices reach."""
        for side in range(2):
            stop = self.queues.first(self._queue_of(symbol, side))
            while stop and self.is_reached(stop, low, high):
                self.orders.at(stop).state = State.TRIGGERED
                self.queues.push(BY_ARRIVAL, stop, 0 if self.by_price else self.orders.terms.at(stop).arrival)
                stop = self.queues.first(self._queue_of(symbol, side))
        while self.queues.first(BY_ARRIVAL):
            self.queues.push(TO_ENTER, self.queues.first(BY_ARRIVAL), 0)

    def pop(self) -> int:
        """Takes the next triggered stop off the queue, or returns 0."""
        return self.queues.pop(TO_ENTER)

    def _queue_of(self, symbol: int, side: int) -> int:
        return 2 + 2 * symbol + side
