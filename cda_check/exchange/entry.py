"""Takes a new order on record, and sends it to the book or, if it is a stop, to wait."""

from cda_check.exchange.auction import Auction
from cda_check.exchange.expiry import Expiry
from cda_check.exchange.listener import Listener
from cda_check.exchange.mass_cancel import MassCancel
from cda_check.exchange.matching import Matcher
from cda_check.exchange.terms import ListedTerms
from cda_check.model import NONE, OrderType, State
from cda_check.model.codes import Requeue


class OrderEntry:
    """Enters new orders, updated orders and triggered stops."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.matcher = Matcher(listener)
        self.auction = Auction(listener)
        self.expiry = Expiry(listener)
        self.mass_cancel = MassCancel(listener)

    def new(self, row: int) -> None:
        """Records and enters the row's new order, unless a live order has its id."""
        slot = self.orders.find_or_add(self.market.symbol, self.market.rows.id, row)
        order = self.orders.at(slot)
        if order.state == State.UNSEEN or self.is_free(slot):
            order.side = self.market.rows.command[row]
            order.price = self.market.rows.price[row]
            order.open = self.market.rows.quantity[row]
            order.listed_type = OrderType.or_limit(self.market.rows.type[row])
            order.type = OrderType.MARKET if OrderType.is_priced_by_book(order.listed_type) else order.listed_type
            order.time_in_force = self.market.rows.time_in_force[row]
            if self.market.terms.mask:
                self._take_terms(slot, row)
            self.file(slot)
            self.arrive(slot, row)

    def is_free(self, slot: int) -> bool:
        """Returns whether the id can be given to an order. If a live order has it, the listener is told."""
        if not self.orders.is_live(slot):
            return True
        self.listener.duplicate(slot)
        return not self.orders.is_live(slot)  # a diagnosis may have taken it out

    def file(self, slot: int) -> None:
        """Registers the order with whatever may have to remove it later: expiry, a cancel-all or an uncross."""
        if self.expiry.is_on:
            self.expiry.file(slot)
        if self.mass_cancel.is_on:
            self.mass_cancel.file(slot)
        if self.market.book.collecting:
            self.auction.admit(slot)

    def arrive(self, slot: int, row: int) -> None:
        """Stamps the order with this row's place and time, and sends it to the book or, if it is a stop, to wait."""
        order = self.orders.at(slot)
        order.entered_at = self.market.place
        order.stamp = self.market.stamp(row)
        if not OrderType.is_stop(order.type):
            self.matcher.enter(slot)
        else:
            self.market.stops.wait(slot)
            last = self.market.book.last_price
            if last != NONE and not self.market.book.collecting:
                self.market.stops.trigger(self.market.symbol, last, last)

    def enter_triggered(self) -> None:
        """Sends the triggered stops to the book in turn, and those that they trigger too."""
        slot = self.market.stops.pop()
        while slot:
            stop = self.orders.at(slot)
            stop.type = OrderType.LIMIT if stop.type == OrderType.STOP_LIMIT else OrderType.MARKET
            self.matcher.enter(slot)
            slot = self.market.stops.pop()

    def _take_terms(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        if order.state == State.UNSEEN or not self.market.rows.reenters[row]:
            terms.finding = 0  # the last order in this slot may have been in dispute, but this one is not
        terms.birth = self.market.position
        order.requeue = Requeue.ENTERED
        ListedTerms.take(terms, self.market.rows, row)
        terms.traded = 0
        if not OrderType.takes_any_price(order.listed_type):
            terms.quote_quantity = 0
