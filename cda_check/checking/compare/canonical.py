"""Tests whether the next logged trades equal a matching, whatever their order and however they are split."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.deadline import Deadline
from cda_check.exchange.market import Market
from cda_check.model import NONE, Side


class Canonical:
    """Marks each order with the quantity that is due, and lets the logged trades pay the marks off."""

    def __init__(self, market: Market, backlog: Backlog, by_line: bool) -> None:
        self.market = market
        self.orders = market.orders
        self.backlog = backlog
        self.trades = backlog.trades
        self.by_line = by_line  # the paper's layout: a line is a whole matching
        self.deadline = Deadline(market, backlog)
        self.is_untimely = False  # a trade of the run that was last claimed misses the deadline
        self.failed_at = 0  # the trade that spoilt the last run, or 0 if the symbol's trades ran out first
        self.earliest = NONE  # the lowest sequence in the run that was last claimed
        self.price = NONE  # and its price, if it was an auction's

    def claim(self, incoming: int, lowest: int, highest: int) -> bool:
        """Takes the run that equals the market's matching off the backlog, and returns whether there was one.

        For an uncross, `incoming` is 0 and any one price from `lowest` to `highest` is right.
        """
        count = self._measure_run(incoming, lowest, highest, self._mark())
        if count < 0:
            for at in range(self.market.fill_count):
                self.orders.at(self.market.fills[at].bid).due = 0
                self.orders.at(self.market.fills[at].ask).due = 0
            return False
        queue = self.backlog.queues.of(self.market.symbol)
        self.earliest = NONE
        self.is_untimely = False
        for _ in range(count):
            if self.deadline.is_on and self.deadline.is_missed(queue.first):
                self.is_untimely = True
            sequence = self.trades.at(queue.first).sequence
            self.earliest = sequence if self.earliest == NONE else min(self.earliest, sequence)
            queue.latest = max(queue.latest, self.trades.at(queue.first).last_sequence)
            self.backlog.remove(self.market.symbol, queue.first)
        queue.agreed += 1
        queue.agreed_at = self.market.position
        return True

    def _mark(self) -> int:
        """Marks each order of the matching with its due quantity, and returns how many are owed something."""
        owed = 0
        for at in range(self.market.fill_count):
            fill = self.market.fills[at]
            if fill.quantity:
                bid = self.orders.at(fill.bid)
                ask = self.orders.at(fill.ask)
                owed += (not bid.due) + (not ask.due)
                bid.due += fill.quantity
                ask.due += fill.quantity
        return owed

    def _measure_run(self, incoming: int, lowest: int, highest: int, owed: int) -> int:
        """Returns how many of the next trades pay every mark off exactly, or -1 if no run does."""
        count = number = place = 0
        self.price = NONE
        while owed:
            number = self.failed_at = self._next(number)
            trade = self.trades.at(number)
            if not number or trade.flaw or (self.by_line and count and trade.place != place):
                return -1
            if trade.bid_number != NONE:
                fill = self.market.fills[min(count, self.market.fill_count - 1)]
                trade.bid = self._slot_of(trade.bid_number, fill.bid)
                trade.ask = self._slot_of(trade.ask_number, fill.ask)
            elif trade.is_unsided:
                self.backlog.orient(number)
            if not (self._pay(trade.bid, Side.BID, trade.quantity) and self._pay(trade.ask, Side.ASK, trade.quantity)):
                return -1
            if not (self._suits(number, incoming) if incoming else self._suits_auction(trade.price, lowest, highest)):
                return -1
            owed -= (not self.orders.at(trade.bid).due) + (not self.orders.at(trade.ask).due)
            place = trade.place
            count += 1
        if self.by_line and count:
            number = self._next(number)
            if number and self.trades.at(number).place == place:
                return -1
        return count

    def _slot_of(self, number: int, likely: int) -> int:
        """Returns the slot of a numeric id. It tries `likely` first, since most logs list the fills as we make them."""
        return (
            likely if self.orders.at(likely).key == number else self.orders.ids.find_number(self.market.symbol, number)
        )

    def _next(self, number: int) -> int:
        return self.backlog.after(self.market.symbol, number) if number else self.backlog.first(self.market.symbol)

    def _pay(self, slot: int, side: int, quantity: int) -> bool:
        order = self.orders.at(slot)
        if order.due < quantity or order.side != side:
            return False
        order.due -= quantity
        return True

    def _suits(self, number: int, incoming: int) -> bool:
        """Returns whether the trade has the incoming order as taker and the resting order's price, where logged."""
        trade = self.trades.at(number)
        side = self.orders.at(incoming).side
        price = self.market.price_between(incoming, trade.ask if side == Side.BID else trade.bid)
        return trade.taker != 1 - side and (trade.price == NONE or trade.price == price)

    def _suits_auction(self, price: int, lowest: int, highest: int) -> bool:
        if self.price == NONE:
            self.price = price
        return price == NONE or (price == self.price and lowest <= price <= highest)
