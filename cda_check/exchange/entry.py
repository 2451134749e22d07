"""Takes a new order on record, and sends it to the book or, if it is a stop, to wait."""

from cda_check.exchange.auction import Auction
from cda_check.exchange.expiry import Expiry
from cda_check.exchange.listener import Listener
from cda_check.exchange.mass_cancel import MassCancel
from cda_check.exchange.matching import Matcher
from cda_check.exchange.pegs import Pegs
from cda_check.exchange.terms import ListedTerms
from cda_check.model import BOUND, NONE, OrderType, Side, State
from cda_check.model.codes import Pause, Requeue

CROSSED = (
    "crosses an earlier order of the opening book, which only a call auction allows. Give the book as it was when"
    " trading stopped; if the day before left it crossed, give the venue's own book"
)
IN_AUCTION = "is not supported inside a call auction or a halt, where the best prices may cross"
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
        self.pegs = Pegs(self.market)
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
        pause = Pause.AUCTION * (self.market.rows.in_auction[row] > 0) | Pause.HALT * (
            self.market.rows.is_halted[row] > 0
        )
        if pause & ~self.market.book.collecting:
            self.auction.collect(pause)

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
        if OrderType.is_stop(order.type):
            self._wait(slot)
        elif self.market.terms.at(slot).peg:
            order.state = State.INCOMING
            if self.market.book.collecting:
                self.market.give_up("peg", IN_AUCTION)
            self._enter_peg(slot, self.pegs.price_of(slot))
        else:
            self.matcher.enter(slot)

    def enter_triggered(self) -> None:
        """Sends the triggered stops to the book in turn, and those that they trigger too."""
        slot = self.market.stops.pop()
        while slot:
            stop = self.orders.at(slot)
            stop.type = OrderType.MARKET if OrderType.takes_any_price(stop.type) else OrderType.LIMIT
            self.matcher.enter(slot)
            slot = self.market.stops.pop()

    def follow_quotes(self) -> None:
        """Triggers the stops that the best prices have reached, and moves the pegs until none has to."""
        if self.market.policy.triggers_by_quote:
            self.market.test_stops()
            self.enter_triggered()
        while not self.market.book.collecting and self.pegs.may_have_to_move():
            self._move_pegs()

    def _move_pegs(self) -> None:
        for slot in self.market.standings.pegs(self.market.symbol):
            if self.orders.at(slot).state == State.RESTING:
                price = self.pegs.price_of(slot)
                if price != self.orders.at(slot).price:
                    self._enter_peg(slot, price)
                    if self.market.policy.triggers_by_quote:
                        self.market.test_stops()
                    self.enter_triggered()

    def _enter_peg(self, slot: int, price: int) -> None:
        if price == NONE:
            self.listener.dismiss(slot, State.UNPEGGED, self.market.place)
        else:
            if self.orders.at(slot).state == State.RESTING:
                self.listener.moving(slot)
                self.market.withdraw(slot, State.INCOMING)
            self.orders.at(slot).price = price
            self.matcher.enter(slot)

    def _wait(self, slot: int) -> None:
        self.market.stops.wait(slot, NONE)
        price = NONE if self.market.book.collecting else self.market.trigger_price(self.orders.at(slot).side)
        is_refusable = self.market.policy.rejects_reached and price != NONE and not self.market.stops.trails(slot)
        if is_refusable and self.market.stops.is_reached(slot, price, price):
            self.listener.dismiss(slot, State.REACHED, self.market.place)
        else:
            self.market.test_stops()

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
        if self.market.rows.entered_as[row] != NONE:
            order.listed_type = self.market.rows.entered_as[row]
        if terms.peg:
            self._carry_peg(slot, row)
        if not (self.market.book.collecting or OrderType.is_stop(order.type) or self.matcher.may_rest(slot)):
            self.market.refuse("id", "is of a market or immediate order, which cannot rest in a book", "")
        if not (self.market.book.collecting or OrderType.is_stop(order.type)) and self.market.first_crossed(slot):
            self.market.refuse("price", CROSSED, "")
        order.entered_at = self.market.place
        order.stamp = self.market.rows.stamp[row]
        terms.traded = max(0, self.market.rows.traded_quantity[row])
        self._file_for_cancels(slot)
        if self.market.book.collecting and not self.matcher.may_rest(slot):
            self.auction.admit(slot)  # any other may have rested from before the auction, on terms that it would refuse
        if OrderType.is_stop(order.type):
            self.market.stops.wait(slot, self.market.rows.trailed_price[row])
        else:
            shown = min(order.open, self.market.slice_of(slot) or order.open)
            if 0 < self.market.rows.shown_quantity[row] < shown and not self.market.policy.keeps_slices:
                shown = self.market.rows.shown_quantity[row]
            self.market.restore(slot, shown)
            if self.market.rows.is_top[row] > 0 and self.market.policy.has_top:
                self.market.crown(slot)

    def _carry_peg(self, slot: int, row: int) -> None:
        if self.orders.at(slot).price == NONE:
            self.market.refuse("price", "is not a price", "the one at which the peg stands")
        self.market.terms.at(slot).peg_limit = self.market.rows.peg_limit[row]
        self.pegs.require_followed()

    def _take_terms(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        if order.state == State.UNSEEN or not self.market.rows.reenters[row]:
            terms.finding = 0  # the last order in this slot may have been in dispute, but this one is not
        terms.birth = self.market.position
        order.requeue = Requeue.ENTERED
        ListedTerms.take(terms, self.market.rows, row)
        terms.traded = 0
        terms.peg_limit = order.price
        if not OrderType.takes_any_price(order.listed_type):
            terms.quote_quantity = 0
