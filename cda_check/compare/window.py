"""The comparison for an order book that is only a window of the trading day."""

from __future__ import annotations

from cda_check.compare.backlog import Backlog
from cda_check.compare.beliefs import Beliefs
from cda_check.compare.comparison import Comparison
from cda_check.compare.survey import Survey
from cda_check.model.codes import BID, DISPUTED, NONE
from cda_check.preprocess.market import Market
from cda_check.tables.records import zeros


class Window(Comparison):
    """Needs the whole trade book in the backlog, and a survey of the order book."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool, survey: Survey) -> None:
        super().__init__(market, backlog, by_line)
        self.beliefs = Beliefs(market, backlog, survey)
        # For each symbol, its last trade between two seen orders. What follows may be after the window.
        self.symbols = backlog.queue_room
        self.last_judged = zeros(8 * self.symbols + 8).cast("q")
        if market.rules.partial:
            for trade in range(1, self.backlog.used + 1):
                if not self.beliefs.has_unseen(trade):
                    self.last_judged[self.market.orders.at[self.backlog.at[trade].bid].symbol] = trade

    def finish(self) -> bool:
        for symbol in range(self.symbols):
            trade = self.backlog.first(symbol)
            while trade and self.beliefs.has_unseen(trade):
                self.beliefs.believe(symbol, trade)
                trade = self.backlog.first(symbol)
        return Comparison.finish(self)

    def instruction(self) -> None:
        Comparison.instruction(self)
        if self.shares_sequence and self.beliefs.is_partial and not self.market.is_collecting():
            trade = self.backlog.first(self.market.symbol)
            while trade and self.backlog.at[trade].sequence < self._turn() and self.beliefs.has_unseen(trade):
                self.beliefs.believe(self.market.symbol, trade)
                trade = self.backlog.first(self.market.symbol)

    def missed(self, order: int) -> None:
        """The exchange may still hold a doubtful order, and an update may make it trade."""
        if order and self.beliefs.is_doubtful(order) and not self.market.is_collecting():
            price = self.market.rows.price[self.market.row]
            if price != NONE:
                if self.market.orders.at[order].state == DISPUTED:
                    self.market.orders.at[order].price = price
                self.beliefs.believe_leading(order)
                self.market.conclude(BID)

    def entering(self, order: int) -> None:
        if order:
            if self.beliefs.is_partial:
                self._catch_up(order)
            self.beliefs.believe_matching(order)
        else:
            self.beliefs.believe_auction()

    def _catch_up(self, order: int) -> None:
        """Believe what unseen orders did before this one trades: an unseen stop enters without a row."""
        symbol = self.market.symbol
        side = self.market.orders.at[order].side
        trade = self.backlog.first(symbol)
        while (
            trade
            and self.beliefs.has_unseen(trade)
            and not self.beliefs.is_premature(trade)
            and self.backlog.party(trade, side) != order
            and (self._is_past(trade) or (trade < self.last_judged[symbol] and self.market.first_crossed(order)))
        ):
            self.beliefs.believe(symbol, trade)
            trade = self.backlog.first(symbol)

    def _is_past(self, trade: int) -> bool:
        """Whether no order that we can see has anything left to lose by it."""
        bid = self.backlog.at[trade].bid
        return not self.market.orders.is_live(bid) and not self.market.orders.is_live(self.backlog.at[trade].ask)
