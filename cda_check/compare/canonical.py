"""Whether the next logged trades equal a matching, whatever their order and however they are split."""

from __future__ import annotations

from cda_check.compare.backlog import Backlog
from cda_check.model.codes import ASK, BID, NONE
from cda_check.preprocess.market import Market


class Canonical:
    """Marks each order with the quantity that is due, and lets the logged trades pay the marks off."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool) -> None:
        self.market = market
        self.orders = market.orders
        self.backlog = backlog
        self.by_line = by_line  # the paper's layout: a line is a whole matching
        self.earliest = NONE  # the lowest sequence in the run that was last claimed
        self.price = NONE  # and its price, if it was an auction's

    def claim(self, order: int, lowest: int, highest: int) -> bool:
        """Take the run that equals the market's matching off the backlog. Order 0 is an uncross."""
        count = self._measure_run(order, lowest, highest, self._mark())
        if count < 0:
            for at in range(self.market.fill_count):
                self.orders.at[self.market.fills[at].bid].due = 0
                self.orders.at[self.market.fills[at].ask].due = 0
            return False
        symbol = self.market.symbol
        self.earliest = NONE
        for _ in range(count):
            trade = self.backlog.queues[symbol].first
            sequence = self.backlog.at[trade].sequence
            self.earliest = sequence if self.earliest == NONE else min(self.earliest, sequence)
            self.backlog.queues[symbol].latest = max(self.backlog.queues[symbol].latest, sequence)
            self.backlog.remove(symbol, trade)
        self.backlog.queues[symbol].agreed += 1
        return True

    def _mark(self) -> int:
        """Returns how many orders are owed something."""
        owed = 0
        for at in range(self.market.fill_count):
            if self.market.fills[at].quantity:
                owed += not self.orders.at[self.market.fills[at].bid].due
                owed += not self.orders.at[self.market.fills[at].ask].due
                self.orders.at[self.market.fills[at].bid].due += self.market.fills[at].quantity
                self.orders.at[self.market.fills[at].ask].due += self.market.fills[at].quantity
        return owed

    def _measure_run(self, order: int, lowest: int, highest: int, owed: int) -> int:
        """How many trades pay every mark off exactly, or -1."""
        count = trade = line = 0
        self.price = NONE
        while owed:
            trade = self._next(trade)
            if not trade or (self.by_line and count and self.backlog.at[trade].line != line):
                return -1
            if not (self._pay(trade, BID) and self._pay(trade, ASK)):
                return -1
            if not self._has_right_price(trade, order, lowest, highest):
                return -1
            owed -= not self.orders.at[self.backlog.at[trade].bid].due
            owed -= not self.orders.at[self.backlog.at[trade].ask].due
            line = self.backlog.at[trade].line
            count += 1
        if self.by_line and count:
            trade = self._next(trade)
            if trade and self.backlog.at[trade].line == line:
                return -1
        return count

    def _next(self, trade: int) -> int:
        return self.backlog.after(self.market.symbol, trade) if trade else self.backlog.first(self.market.symbol)

    def _pay(self, trade: int, side: int) -> bool:
        order = self.backlog.party(trade, side)
        if self.orders.at[order].due < self.backlog.at[trade].quantity or self.orders.at[order].side != side:
            return False
        self.orders.at[order].due -= self.backlog.at[trade].quantity
        return True

    def _has_right_price(self, trade: int, order: int, lowest: int, highest: int) -> bool:
        price = self.backlog.at[trade].price
        if price == NONE:
            return True
        if order:
            return price == self.orders.at[self.backlog.party(trade, 1 - self.orders.at[order].side)].price
        if self.price == NONE:
            self.price = price
        return price == self.price and lowest <= price <= highest
