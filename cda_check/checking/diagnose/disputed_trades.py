"""Takes on trust the trades of orders that a fault has put in dispute, since they cannot be judged."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.unseen import Unseen
from cda_check.exchange.market import Market
from cda_check.model import NONE, OrderType, Side, State


class DisputedTrades:
    """Finds the trades of disputed orders at each moment at which they can have been made, and takes them on trust."""

    def __init__(self, market: Market, backlog: Backlog, unseen: Unseen) -> None:
        self.market = market
        self.orders = market.orders
        self.backlog = backlog
        self.trades = backlog.trades
        self.unseen = unseen
        self.trusted = 0

    def has_disputed(self, number: int) -> bool:
        """Returns whether the trade has a disputed order, and no flaw."""
        trade = self.trades.at(number)
        return not trade.flaw and (self._is_disputed(trade.bid) or self._is_disputed(trade.ask))

    def trust(self, symbol: int, number: int) -> None:
        """Takes the trade off the backlog, and its quantity off the order that is not in dispute."""
        self.trusted += 1
        self.backlog.remove(symbol, number)
        quantity = self.trades.at(number).quantity
        for side in range(2):
            slot = self.backlog.party(number, side)
            order = self.orders.at(slot)
            if order.state == State.INCOMING:
                order.open = max(0, order.open - quantity)
                self.market.count_traded(slot, quantity)
            else:
                self.market.execute(slot, quantity)

    def on_entry(self, slot: int) -> None:
        """Takes the incoming order's trades with disputed orders on trust. The rest of it is checked as usual."""
        incoming = self.orders.at(slot)
        left = incoming.open
        number = self._skip_blind()
        is_first = True
        while number and left > 0 and self.backlog.party(number, incoming.side) == slot:
            if not self.unseen.has_entered(number):
                break
            other = self.backlog.party(number, 1 - incoming.side)
            following = self.backlog.after(self.market.symbol, number)
            left -= self.trades.at(number).quantity
            if left >= 0 and self.has_disputed(number) and self._could_trade(slot, other):
                self._take_price(slot, number, other, is_first)
                self.trust(self.market.symbol, number)
            is_first = False
            number = following

    def on_update(self, slot: int) -> None:
        """Takes on trust the trades that an update causes for a disputed order, which the exchange may still hold."""
        price = self.market.rows.price[self.market.row]
        if self._is_disputed(slot) and price != NONE and not self.market.book.collecting:
            self.orders.at(slot).price = price
            number = self._skip_blind()
            while number and self.has_disputed(number) and self._resting_against(number, slot):
                self.market.print_price(self.orders.at(self._resting_against(number, slot)).price)
                self.trust(self.market.symbol, number)
                number = self.backlog.first(self.market.symbol)
            self.market.conclude(Side.BID)

    def on_uncross(self) -> None:
        """Takes on trust the trades of disputed orders among those that come next at one price."""
        number = self.backlog.first(self.market.symbol)
        price = NONE
        while number and self.unseen.has_entered(number):
            trade = self.trades.at(number)
            if not self._is_blind(number):
                if price != NONE and trade.price != price:
                    break
                price = trade.price
            following = self.backlog.after(self.market.symbol, number)
            if self.has_disputed(number):
                self.trust(self.market.symbol, number)
            number = following
        if price != NONE and self.backlog.first(self.market.symbol) == number:
            self.market.print_price(price)

    def _is_disputed(self, slot: int) -> bool:
        return self.orders.at(slot).state == State.DISPUTED

    def _is_blind(self, number: int) -> bool:
        trade = self.trades.at(number)
        is_bid_doubtful = self._is_disputed(trade.bid) or self.unseen.is_unseen(trade.bid)
        is_ask_doubtful = self._is_disputed(trade.ask) or self.unseen.is_unseen(trade.ask)
        return is_bid_doubtful and is_ask_doubtful and self.has_disputed(number)

    def _skip_blind(self) -> int:
        """Takes on trust the leading trades between a disputed order and a disputed or unseen one.

        They change nothing that we can see. Returns the next other trade, or 0.
        """
        number = self.backlog.first(self.market.symbol)
        while number and self._is_blind(number):
            self.trust(self.market.symbol, number)
            number = self.backlog.first(self.market.symbol)
        return number

    def _could_trade(self, slot: int, other: int) -> bool:
        disputed = self.orders.at(other)
        return disputed.side != self.orders.at(slot).side and self.market.accepts(slot, disputed.price)

    def _resting_against(self, number: int, slot: int) -> int:
        """Returns the trade's other order if it has this one and the other rests, or else 0."""
        other = self.backlog.party(number, Side.ASK if self.trades.at(number).bid == slot else Side.BID)
        has_it = self.trades.at(number).bid == slot or self.trades.at(number).ask == slot
        return other if has_it and self.orders.at(other).state == State.RESTING else 0

    def _take_price(self, slot: int, number: int, other: int, is_first: bool) -> None:
        """Applies a trusted trade's price to the stops, to an order's amount, and to an order that turns to limit."""
        incoming = self.orders.at(slot)
        price = self.trades.at(number).price
        if price == NONE:
            price = self.orders.at(other).price
        self.market.print_price(price)
        if self.market.terms.at(slot).quote_quantity:
            self.market.charge(slot, price, self.trades.at(number).quantity)
        if is_first and incoming.type == OrderType.MARKET and self.market.turns_to_limit(slot):
            incoming.price = price
            incoming.type = OrderType.LIMIT
