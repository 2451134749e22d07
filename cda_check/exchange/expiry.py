"""Orders that leave by the clock: at their expiry time, or at the end of the day."""

from __future__ import annotations

from cda_check.exchange.engines.native import NativeEngine
from cda_check.exchange.listener import Listener
from cda_check.model.codes import ASK, BID, BOUND, DAY_ENDED, NONE, TIMED_OUT


class Expiry:
    """Like the stops, it files orders in engines that never match. One that has left stays until its slot is reused.

    A time has more digits than a price. So orders are filed by their whole time, as asks, and once that has come by
    their fraction, as bids.
    """

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.timed = NativeEngine()
        self.daily = NativeEngine()
        self.is_on = False
        self.origin = NONE

    def file(self, slot: int) -> None:
        order = self.market.orders.at(slot)
        expires = self.market.terms.at(slot).expires
        self.timed.delete(slot)
        self.daily.delete(slot)
        if expires:
            self.origin = expires if self.origin == NONE else self.origin
            self.timed.rest(order.symbol, ASK, slot, self._key(expires), 1)
        if order.is_day:
            self.daily.rest(order.symbol, ASK, slot, 0, 1)

    def advance(self, symbol: int, time: int, fraction: int, day: int) -> None:
        book = self.market.books.at(symbol)
        if day > book.day:
            slot = self.daily.best(symbol, ASK) if book.day != NONE else 0
            while slot:
                self.daily.delete(slot)
                self._expire(slot, DAY_ENDED)
                slot = self.daily.best(symbol, ASK)
            book.day = day
        self._expire_near(symbol, time, fraction)
        slot = self.timed.best(symbol, ASK)
        while slot and self.market.terms.at(slot).expires <= time:
            self.timed.delete(slot)
            self.timed.rest(symbol, BID, slot, -self.market.terms.at(slot).expires_fraction, 1)
            self._expire_near(symbol, time, fraction)
            slot = self.timed.best(symbol, ASK)

    def _expire_near(self, symbol: int, time: int, fraction: int) -> None:
        slot = self.timed.best(symbol, BID)
        while slot and self._is_due(slot, time, fraction):
            self.timed.delete(slot)
            self._expire(slot, TIMED_OUT)
            slot = self.timed.best(symbol, BID)

    def _is_due(self, slot: int, time: int, fraction: int) -> bool:
        terms = self.market.terms.at(slot)
        return terms.expires < time or (terms.expires == time and terms.expires_fraction <= fraction)

    def _expire(self, slot: int, state: int) -> None:
        if self.market.orders.is_live(slot):
            self.listener.dismiss(slot, state, self.market.place)

    def _key(self, time: int) -> int:
        """Nanoseconds since 1970 are too many for a price. Those within 31 years of each other keep their order."""
        return max(-BOUND, min(BOUND, time - self.origin))
