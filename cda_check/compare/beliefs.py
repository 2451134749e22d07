"""Trades that cannot be judged: those with an unseen order, or with one that a fault has put in dispute."""

from __future__ import annotations

from cda_check.compare.backlog import Backlog
from cda_check.compare.survey import Survey
from cda_check.model.codes import ASK, BID, DISPUTED, INCOMING, LIMIT, MARKET, NONE, RESTING, UNSEEN
from cda_check.preprocess.market import Market


class Beliefs:
    """Believing a trade takes it off the backlog, and its quantity off the order that we can see."""

    def __init__(self, market: Market, backlog: Backlog, survey: Survey) -> None:
        self.market = market
        self.orders = market.orders
        self.backlog = backlog
        self.survey = survey
        self.is_partial = market.rules.partial
        self.to_limit = market.rules.market == "to-limit"
        self.unseen = self.disputed = 0  # trades believed, by reason

    def is_unseen(self, order: int) -> bool:
        return self.is_partial and self.orders.at[order].state == UNSEEN and not self.survey.first(order)

    def is_doubtful(self, order: int) -> bool:
        return self.orders.at[order].state == DISPUTED or self.is_unseen(order)

    def has_unseen(self, trade: int) -> bool:
        return self.is_unseen(self.backlog.at[trade].bid) or self.is_unseen(self.backlog.at[trade].ask)

    def has_doubtful(self, trade: int) -> bool:
        return self.is_doubtful(self.backlog.at[trade].bid) or self.is_doubtful(self.backlog.at[trade].ask)

    def is_premature(self, trade: int) -> bool:
        """Whether one of its orders has yet to appear in the order book."""
        first = max(self.survey.first(self.backlog.at[trade].bid), self.survey.first(self.backlog.at[trade].ask))
        return first > self.market.position

    def believe(self, symbol: int, trade: int) -> None:
        if self.has_unseen(trade):
            self.unseen += 1
        else:
            self.disputed += 1
        self.backlog.remove(symbol, trade)
        quantity = self.backlog.at[trade].quantity
        for side in range(2):
            order = self.backlog.party(trade, side)
            if self.orders.at[order].state == INCOMING:
                self.orders.at[order].open = max(0, self.orders.at[order].open - quantity)
                self.market.count_traded(order, quantity)
            else:
                self.market.execute(order, quantity)

    def believe_matching(self, order: int) -> None:
        """Believe the incoming order's trades with doubtful orders. The rest of it is checked as usual."""
        side = self.orders.at[order].side
        left = self.orders.at[order].open
        trade = self._skip_blind(self.backlog.first(self.market.symbol))
        is_first = True
        while trade and left > 0 and self.backlog.party(trade, side) == order and not self.is_premature(trade):
            following = self.backlog.at[trade].next
            other = self.backlog.party(trade, 1 - side)
            left -= self.backlog.at[trade].quantity
            if left >= 0 and self._could_trade(order, other):
                self._take_price(order, trade, other, is_first)
                self.believe(self.market.symbol, trade)
            is_first = False
            trade = following

    def believe_leading(self, order: int) -> None:
        """Believe the next trades, as long as this doubtful order makes them with orders that have entered."""
        trade = self._skip_blind(self.backlog.first(self.market.symbol))
        while trade and self._meets_resting(trade, order):
            self.market.print_price(self._resting_price(trade))
            self.believe(self.market.symbol, trade)
            trade = self.backlog.first(self.market.symbol)

    def believe_auction(self) -> None:
        """Believe the trades of doubtful orders among those that come next at one price."""
        trade = self.backlog.first(self.market.symbol)
        price = NONE
        while trade and not self.is_premature(trade):
            following = self.backlog.at[trade].next
            if not self._is_blind(trade):
                if price != NONE and self.backlog.at[trade].price != price:
                    break
                price = self.backlog.at[trade].price
            if self.has_doubtful(trade):
                self.believe(self.market.symbol, trade)
            trade = following
        if price != NONE and self.backlog.first(self.market.symbol) == trade:
            self.market.print_price(price)

    def _is_blind(self, trade: int) -> bool:
        return self.is_doubtful(self.backlog.at[trade].bid) and self.is_doubtful(self.backlog.at[trade].ask)

    def _skip_blind(self, trade: int) -> int:
        """Trades between two doubtful orders change nothing that we can see."""
        while trade and self._is_blind(trade):
            self.believe(self.market.symbol, trade)
            trade = self.backlog.first(self.market.symbol)
        return trade

    def _could_trade(self, order: int, other: int) -> bool:
        if self.orders.at[other].state != DISPUTED:
            return self.is_unseen(other)
        return self.orders.at[other].side != self.orders.at[order].side and self.market.accepts(
            order, self.orders.at[other].price
        )

    def _meets_resting(self, trade: int, order: int) -> bool:
        if self.backlog.at[trade].bid == order:
            return self.orders.at[self.backlog.at[trade].ask].state == RESTING
        return self.backlog.at[trade].ask == order and self.orders.at[self.backlog.at[trade].bid].state == RESTING

    def _resting_price(self, trade: int) -> int:
        side = BID if self.orders.at[self.backlog.at[trade].bid].state == RESTING else ASK
        return self.orders.at[self.backlog.party(trade, side)].price

    def _take_price(self, order: int, trade: int, other: int, is_first: bool) -> None:
        price = self.backlog.at[trade].price
        if self.orders.at[other].state == DISPUTED and price == NONE:
            price = self.orders.at[other].price
        if price != NONE:
            self.market.print_price(price)
            if is_first and self.to_limit and self.orders.at[order].type == MARKET:
                self.orders.at[order].price = price
                self.orders.at[order].type = LIMIT
