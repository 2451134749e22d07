"""Listens to a correct exchange that gets the same instructions as the ledger, for the harm."""

from cda_check.checking.ledger.parts import Parts
from cda_check.checking.ledger.totals import Totals
from cda_check.exchange.listener import Listener
from cda_check.exchange.market import Market
from cda_check.model import NONE


class CorrectDay(Listener):
    """Notes the trades that are due in `parts`. It must be no further on than the logged trades in the totals."""

    def __init__(self, market: Market, totals: Totals, keeps_names: bool) -> None:
        super().__init__(market)
        market.terms.keep()
        self.is_book_sure = False
        self.totals = totals
        self.parts = Parts(keeps_names)
        self.logged_prices: dict[int, int] = {}  # of auctions, by the position of the uncross

    def instruction(self) -> None:
        self.totals.name_owner(self.market.position, self.market.rows.owner[self.market.row])

    def matched(self, slot: int) -> None:
        for at in range(self.market.fill_count):
            fill = self.market.fills[at]
            for side in range(2 if fill.quantity else 0):
                party = fill.ask if side else fill.bid
                birth = self.market.terms.at(party).birth
                self.parts.add(self.market.orders, party, side, birth, fill.quantity, fill.price)

    def uncrossed(self, lowest: int, highest: int) -> None:
        if lowest != NONE:
            self._follow_logged_price(lowest, highest)
        self.matched(0)

    def _follow_logged_price(self, lowest: int, highest: int) -> None:
        """Prices the auction as near to the logged price as the rules allow."""
        price = self.logged_prices.pop(self.market.position, self.market.low)
        self.market.low = self.market.high = min(max(price, lowest), highest)
        for at in range(self.market.fill_count):
            self.market.fills[at].price = self.market.low
