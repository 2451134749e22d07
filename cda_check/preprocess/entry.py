"""A new order is taken on record, and goes to the book or, if it is a stop, to wait."""

from __future__ import annotations

from cda_check.model.codes import FOK, IOC, LIMIT, MARKET, NONE, STOP, STOP_LIMIT, UNSEEN
from cda_check.preprocess.listener import Listener
from cda_check.preprocess.matching import Matcher


class Entry:
    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.matcher = Matcher(listener)

    def new(self, row: int) -> None:
        if self.market.book.collecting:
            if self.market.rows.type[row] == MARKET:
                self.market.refuse("type", "is not supported inside a call auction")
            if IOC <= self.market.rows.time_in_force[row] <= FOK:
                self.market.refuse("time_in_force", "is not supported inside a call auction")
        slot = self.orders.find_or_add(self.market.symbol, self.market.rows.id, row)
        if self.is_free(slot):
            order = self.orders.at(slot)
            order.side = self.market.rows.command[row]
            order.price = self.market.rows.price[row]
            order.open = self.market.rows.quantity[row]
            order.type = order.listed_type = max(LIMIT, self.market.rows.type[row])
            order.time_in_force = self.market.rows.time_in_force[row]
            if self.market.terms.mask:
                self._take_terms(slot, row)
            self.arrive(slot, row)

    def is_free(self, slot: int) -> bool:
        """Whether the id can be given to an order."""
        if not self.orders.is_live(slot):
            return True
        self.listener.duplicate(slot)
        return not self.orders.is_live(slot)  # a diagnosis may have taken it out

    def arrive(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
        order.entered_at = self.market.place
        order.stamp = self.market.stamp(row)
        if order.type < STOP:
            self.matcher.enter(slot)
        else:
            self.market.stops.wait(slot)
            last = self.market.book.last_price
            if last != NONE and not self.market.book.collecting:
                self.market.stops.trigger(self.market.symbol, last, last)

    def enter_triggered(self) -> None:
        slot = self.market.stops.pop()
        while slot:
            stop = self.orders.at(slot)
            stop.type = LIMIT if stop.type == STOP_LIMIT else MARKET
            self.matcher.enter(slot)
            slot = self.market.stops.pop()

    def _take_terms(self, slot: int, row: int) -> None:
        terms = self.market.terms.at(slot)
        if self.orders.at(slot).state != UNSEEN:  # a doubt about the last order with this id is not about this one
            terms.finding = 0
        terms.traded = 0
        terms.display = max(0, self.market.rows.display_quantity[row])
        terms.stop_price = self.market.rows.stop_price[row]
        terms.owner = self.market.rows.owner[row]
