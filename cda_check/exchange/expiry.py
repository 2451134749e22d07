"""Orders that leave by the clock: at their expiry time, or at the end of the day."""

from cda_check.exchange.listener import Listener
from cda_check.model import NONE, State
from cda_check.native.queues import PriorityQueues


class Expiry:
    """Removes orders when their time has come. One that has left otherwise stays queued until its slot is reused.

    A time is two integers. So an order waits by its whole time and, once that has come, by its fraction.
    """

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.timed = PriorityQueues()  # two for each symbol
        self.daily = PriorityQueues()
        self.is_on = False

    def file(self, slot: int) -> None:
        """Queues the order for its expiry time and for the end of the day, as its terms ask."""
        symbol = self.market.orders.at(slot).symbol
        terms = self.market.terms.at(slot)
        self.timed.discard(slot)
        self.daily.discard(slot)
        if terms.expire_time:
            self.timed.push(2 * symbol, slot, terms.expire_time)
        if terms.is_day:
            self.daily.push(symbol, slot, 0)

    def advance(self, symbol: int, time: int, fraction: int, day: int) -> None:
        """Removes the symbol's orders that have expired by this time and day."""
        book = self.market.books.at(symbol)
        if day > book.day:
            while book.day != NONE and self.daily.first(symbol):
                self._expire(self.daily.pop(symbol), State.DAY_ENDED)
            book.day = day
        self._expire_near(2 * symbol + 1, time, fraction)
        slot = self.timed.first(2 * symbol)
        while slot and self.market.terms.at(slot).expire_time <= time:
            self.timed.push(2 * symbol + 1, slot, self.market.terms.at(slot).expire_fraction)
            self._expire_near(2 * symbol + 1, time, fraction)
            slot = self.timed.first(2 * symbol)

    def _expire_near(self, queue: int, time: int, fraction: int) -> None:
        while self.timed.first(queue) and self._is_due(self.timed.first(queue), time, fraction):
            self._expire(self.timed.pop(queue), State.TIMED_OUT)

    def _is_due(self, slot: int, time: int, fraction: int) -> bool:
        terms = self.market.terms.at(slot)
        whole: int = terms.expire_time
        return whole < time or (whole == time and terms.expire_fraction <= fraction)

    def _expire(self, slot: int, state: int) -> None:
        if self.market.orders.is_live(slot):
            self.listener.dismiss(slot, state, self.market.place)
