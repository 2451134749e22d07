"""Takes a new order on record, and sends it to the book or, if it is a stop, to wait."""

from cda_check.exchange.auction import Auction
from cda_check.exchange.expiry import Expiry
from cda_check.exchange.listener import Listener
from cda_check.exchange.mass_cancel import MassCancel
from cda_check.exchange.matching import Matcher
from cda_check.exchange.terms import ListedTerms
from cda_check.model import BOUND, NONE, OrderType, Side, State
from cda_check.model.codes import Requeue

CROSSED = (
    "crosses an earlier order of the opening book, which only a call auction allows. Give the book as it was when"
    " trading stopped; if the day before left it crossed, give the venue's own book"
)
UNKNOWN = (
    "says that the symbol was left out when this book was written, so its orders are not known. Leave it out again"
    " with --except-symbol, or give the venue's own book"
)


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
        self.has_carried = False  # the batch in hand has rows of an opening book

    def new(self, row: int) -> None:
        """Records and enters the row's new order, unless a live order has its id."""
        slot = self.orders.find_or_add(self.market.symbol, self.market.rows.id, row)
        order = self.orders.at(slot)
        if order.state == State.UNSEEN or self._may_reuse(slot, row):
            order.side = self.market.rows.command[row]
            order.price = self.market.rows.price[row]
            order.open = self.market.rows.quantity[row]
            order.listed_type = OrderType.or_limit(self.market.rows.type[row])
            order.type = OrderType.MARKET if OrderType.is_priced_by_book(order.listed_type) else order.listed_type
            order.time_in_force = self.market.rows.time_in_force[row]
            if self.market.terms.mask:
                self._take_terms(slot, row)
            if self.has_carried and self.market.rows.carried[row]:
                self._carry(slot, row)
            else:
                self.file(slot)
                self.arrive(slot, row)

    def carry_state(self, row: int) -> None:
        """Gives the symbol the last price and the phase that a row of the opening book has."""
        if self.market.rows.not_checked[row] > 0:
            self.market.refuse("not_checked", UNKNOWN, "")
        if self.market.rows.last_price[row] != NONE:
            self.market.book.last_price = self.market.rows.last_price[row]
        if self.market.rows.in_auction[row] > 0 and not self.market.book.collecting:
            self.auction.collect()

    def is_free(self, slot: int) -> bool:
        """Returns whether the id can be given to an order. If a live order has it, the listener is told."""
        if not self.orders.is_live(slot):
            return True
        self.listener.duplicate(slot)
        return not self.orders.is_live(slot)  # a diagnosis may have taken it out

    def file(self, slot: int) -> None:
        """Registers the order with whatever may have to remove it later: expiry, a cancel-all or an uncross."""
        self._file_for_cancels(slot)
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

    def _file_for_cancels(self, slot: int) -> None:
        if self.expiry.is_on:
            self.expiry.file(slot)
        if self.mass_cancel.is_on:
            self.mass_cancel.file(slot)

    def _may_reuse(self, slot: int, row: int) -> bool:
        if self.market.rows.carried[row] and self.orders.is_live(slot):
            self.market.refuse("id", "is in the opening book twice", "each order once")
        return self.is_free(slot)

    def _carry(self, slot: int, row: int) -> None:
        """Puts an order of the opening book back as it stood. It does not match, and triggers nothing."""
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        self.carry_state(row)
        if order.type == OrderType.MARKET:
            order.price = BOUND if order.side == Side.BID else -BOUND
        if not (self.market.book.collecting or OrderType.is_stop(order.type) or self.matcher.may_rest(slot)):
            self.market.refuse("id", "is of a market or immediate order, which cannot rest in a book", "")
        if not (self.market.book.collecting or OrderType.is_stop(order.type)) and self.market.first_crossed(slot):
            self.market.refuse("price", CROSSED, "")
        if self.market.rows.entered_as[row] != NONE:
            order.listed_type = self.market.rows.entered_as[row]
        order.entered_at = self.market.place
        order.stamp = self.market.rows.stamp[row]
        terms.traded = max(0, self.market.rows.traded_quantity[row])
        self._file_for_cancels(slot)
        if self.market.book.collecting and not self.matcher.may_rest(slot):
            self.auction.admit(slot)  # any other may have rested from before the auction, on terms that it would refuse
        if OrderType.is_stop(order.type):
            self.market.stops.wait(slot)
        else:
            shown = min(order.open, terms.display_quantity or order.open)
            if 0 < self.market.rows.shown_quantity[row] < shown:
                shown = self.market.rows.shown_quantity[row]
            self.market.restore(slot, shown)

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
