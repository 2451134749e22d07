"""Call auctions: orders collect without trading, and an uncross clears the book at one price."""

from cda_check.exchange import auction_price
from cda_check.exchange.listener import Listener
from cda_check.model import BOUND, NONE, OrderType, Side, State, TimeInForce
from cda_check.model.errors import BadCell, Unsupported
from cda_check.native.queues import PriorityQueues

UNSUPPORTED = "is not supported inside a call auction. If the venue rejected the order, use a profile's skip"


class Auction:
    """Starts and uncrosses the call auctions of all symbols."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.immediate = PriorityQueues()  # each symbol's IOC and market orders

    def collect(self) -> None:
        """Starts an auction in the symbol in hand."""
        self.market.book.collecting = 1
        self.market.engine.set_auction(self.market.symbol, True)

    def admit(self, slot: int) -> None:
        """Refuses an order that an auction does not support, and notes one whose remainder expires at the uncross."""
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        self.immediate.discard(slot)
        if not OrderType.is_stop(order.type):
            if order.time_in_force == TimeInForce.FOK:
                self._refuse("time_in_force")
            if order.listed_type == OrderType.OWN_BEST:
                self._refuse("type")
            if terms.min_quantity:
                self._refuse("min_quantity")
            if terms.quote_quantity:
                self._refuse("quote_quantity")
            if order.type == OrderType.MARKET or order.time_in_force == TimeInForce.IOC:
                self.immediate.push(order.symbol, slot, 0)

    def _refuse(self, field: str) -> None:
        raise BadCell(self.market.rows.place[self.market.row], field, Unsupported(UNSUPPORTED))

    def uncross(self) -> None:
        """Ends the auction: trades the best bid with the best ask while they cross, all at one price."""
        self.listener.entering(0)
        self.lowest = self.highest = NONE
        if not self.listener.fills_auctions:
            self._cross()
        self._expire_remainders()
        self.market.book.collecting = 0
        self.market.engine.set_auction(self.market.symbol, False)
        self.listener.uncrossed(self.lowest, self.highest)
        if self.market.low == NONE:  # stops that arrived during the auction have not been tested yet
            self.market.low = self.market.high = self.market.book.last_price
        self.market.conclude(Side.BID)

    def _cross(self) -> None:
        bid = self.market.best(self.market.symbol, Side.BID)
        while bid and self.market.first_crossed(bid):
            ask = self.market.first_crossed(bid)
            self.lowest = self.orders.at(ask).price
            self.highest = self.orders.at(bid).price
            quantity = min(self.market.visible(bid), self.market.visible(ask))
            self.market.record(bid, ask, quantity, NONE)
            self.market.execute(bid, quantity)
            self.market.execute(ask, quantity)
            bid = self.market.best(self.market.symbol, Side.BID)
        if self.market.fill_count:
            self._set_price()

    def _set_price(self) -> None:
        """Prices the matching at the allowed price nearest to the last price.

        A listener that knows which one the exchange chose may replace it.
        """
        last = self.market.book.last_price
        self.lowest, self.highest = auction_price.allowed(self.market, self.lowest, self.highest, last)
        self.market.book.undecided += self.lowest < self.highest
        if last == NONE:
            last = self.lowest if self.lowest > -BOUND else self.highest if self.highest < BOUND else 0
        self.market.low = self.market.high = min(max(last, self.lowest), self.highest)
        for at in range(self.market.fill_count):
            self.market.fills[at].price = self.market.low

    def _expire_remainders(self) -> None:
        slot = self.immediate.pop(self.market.symbol)
        while slot:
            order = self.orders.at(slot)
            # Its slot may have been reused.
            is_immediate = order.type == OrderType.MARKET or order.time_in_force == TimeInForce.IOC
            if order.state == State.RESTING and is_immediate and order.symbol == self.market.symbol:
                self.market.withdraw(slot, State.EXPIRED)
                self.market.record(slot, slot, 0, NONE)  # so that it is forgotten with the matching
            slot = self.immediate.pop(self.market.symbol)
