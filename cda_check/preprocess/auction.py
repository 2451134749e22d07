"""Call auctions: orders collect without trading, and an uncross clears the book at one price."""

from __future__ import annotations

from cda_check.model.codes import ASK, BID, NONE
from cda_check.preprocess.listener import Listener


class Auction:
    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders

    def collect(self) -> None:
        self.market.book.collecting = 1
        self.market.engine.set_auction(self.market.symbol, True)

    def uncross(self) -> None:
        symbol = self.market.symbol
        self.listener.entering(0)
        lowest = highest = NONE
        bid = self.market.best(symbol, BID)
        while bid and self.market.first_crossed(bid):
            ask = self.market.first_crossed(bid)
            lowest = self.orders.at(ask).price
            highest = self.orders.at(bid).price
            quantity = min(self.market.visible(bid), self.market.visible(ask))
            self.market.record(bid, ask, quantity, NONE)
            self.market.execute(bid, quantity)
            self.market.execute(ask, quantity)
            bid = self.market.best(symbol, BID)
        if self.market.fill_count:
            # A bid left above the price, or an ask left below it, would have had to fill.
            ask = self.market.best(symbol, ASK)
            lowest = max(lowest, self.orders.at(bid).price) if bid else lowest
            highest = min(highest, self.orders.at(ask).price) if ask else highest
            self._set_price(min(max(self.market.book.last_price, lowest), highest))
        self.market.book.collecting = 0
        self.market.engine.set_auction(symbol, False)
        self.listener.uncrossed(lowest, highest)
        if self.market.low == NONE:  # stops that arrived during the auction have not been tested yet
            self.market.low = self.market.high = self.market.book.last_price
        self.market.conclude(BID)

    def _set_price(self, price: int) -> None:
        """The nearest to the last price, unless the listener knows which one the exchange chose."""
        self.market.low = self.market.high = price
        for at in range(self.market.fill_count):
            self.market.fills[at].price = price
