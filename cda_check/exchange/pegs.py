"""Prices the orders that follow the best prices of the venue's own book."""

from cda_check.exchange.market import Market
from cda_check.model import BOUND, NONE, Side
from cda_check.model.codes import Peg

NOT_FOLLOWED = "is not modelled without --pegs own-book. If the symbol's pegs follow another venue, use --except-symbol"
TOO_FINE = "takes a price with more digits than the symbol's others leave room for. Use --except-symbol"


class Pegs:
    """Knows what a peg's price should be, and whether any peg may have to move."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.standings = market.standings

    def require_followed(self) -> None:
        """Leaves the symbol undecided, unless its pegs follow its own book."""
        if not self.market.policy.follows_pegs:
            self.market.give_up("peg", NOT_FOLLOWED)

    def price_of(self, slot: int) -> int:
        """Returns the price that the peg should have now, or NONE if it has nothing to follow."""
        side, terms = self.market.orders.at(slot).side, self.market.terms.at(slot)
        self.require_followed()
        if self._have_quotes_moved():  # then this peg will not be in step with the others
            self.market.book.followed_bid = BOUND
        price = self._followed(terms.peg, side)
        if price == NONE:
            return NONE
        price += 0 if terms.peg_offset == NONE else terms.peg_offset
        if terms.peg_limit != NONE:
            price = min(price, terms.peg_limit) if side == Side.BID else max(price, terms.peg_limit)
        if not -BOUND // 2 < price < BOUND // 2:
            self.market.give_up("peg", TOO_FINE)
        return price

    def may_have_to_move(self) -> bool:
        """Returns whether the quotes have moved under some pegs. It takes it that the caller will now move those."""
        if not (self.standings.has_pegs(self.market.symbol) and self._have_quotes_moved()):
            return False
        self.market.book.followed_bid = self.standings.quoted(self.market.symbol, Side.BID)
        self.market.book.followed_ask = self.standings.quoted(self.market.symbol, Side.ASK)
        return True

    def _have_quotes_moved(self) -> bool:
        bid, ask = (
            self.standings.quoted(self.market.symbol, Side.BID),
            self.standings.quoted(self.market.symbol, Side.ASK),
        )
        return bid != self.market.book.followed_bid or ask != self.market.book.followed_ask

    def _followed(self, peg: int, side: int) -> int:
        own, other = (
            self.standings.quoted(self.market.symbol, side),
            self.standings.quoted(self.market.symbol, 1 - side),
        )
        if peg != Peg.MIDPOINT:
            return own if peg == Peg.PRIMARY else other
        if own == NONE or other == NONE:
            return NONE
        if (own + other) & 1:
            self.market.give_up("peg", TOO_FINE)
        return (own + other) >> 1
