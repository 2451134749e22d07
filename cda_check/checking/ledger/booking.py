"""Applies a logged matching to the book, in the place of the one that the rules demand."""

from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.codes import INCOMING
from cda_check.checking.ledger.rehearsal import Rehearsal
from cda_check.model import OrderType, Side, State


class Booking:
    """Takes the claimed trades off the backlog, and their quantities off their orders."""

    def __init__(self, attribution: Attribution) -> None:
        self.attribution = attribution
        self.shares = attribution.shares
        self.market = attribution.market
        self.orders = attribution.orders
        self.backlog = attribution.backlog
        self.matcher = attribution.matcher
        self.booked = 0

    def enter(self, slot: int, rehearsal: Rehearsal) -> None:
        """Books the incoming order's trades. The rehearsal shows what else its terms bring about."""
        incoming = self.orders.at(slot)
        copy = rehearsal.orders.at(INCOMING)
        fate = copy.state if self.shares.got(slot) <= self._traded_in(rehearsal) else State.RESTING
        self._prevent_self_trades(slot, rehearsal)
        if incoming.type == OrderType.MARKET and self.market.turns_to_limit(slot):
            self._take_price(slot, rehearsal)
        incoming.open -= min(incoming.open, rehearsal.lost)
        self.trade()
        if State.is_turned_away(fate) or fate == State.SPENT:
            self.market.withdraw(slot, fate)
        else:
            self.matcher.leave(slot)

    def trade(self) -> None:
        """Books the claimed trades, and adds them to the market's matching in hand."""
        for at in range(self.attribution.count):
            number = self.attribution.claims.at(at).number
            price = self.shares.price_of(number)
            bid, ask = self.backlog.party(number, Side.BID), self.backlog.party(number, Side.ASK)
            self.market.record(bid, ask, self.backlog.trades.at(number).quantity, price)
            self.market.print_price(price)
            self._take_off(number)

    def stray(self) -> None:
        """Books one trade that no instruction has claimed, apart from any matching in hand."""
        number = self.attribution.claims.at(0).number
        bid, ask = self.backlog.party(number, Side.BID), self.backlog.party(number, Side.ASK)
        self.market.book.last_price = self.shares.price_of(number)
        self._take_off(number)
        self.market.stops.trigger(self.market.symbol, self.market.book.last_price, self.market.book.last_price)
        self.orders.retire(bid)
        self.orders.retire(ask)

    def _take_off(self, number: int) -> None:
        quantity = self.backlog.trades.at(number).quantity
        for side in range(2):
            slot = self.backlog.party(number, side)
            self.attribution.schedule.count_off(slot)
            if self.orders.is_live(slot) and self.orders.at(slot).side == side:
                self._fill(slot, min(quantity, self.orders.at(slot).open))
        self.backlog.remove(self.market.symbol, number)
        self.booked += 1

    def _fill(self, slot: int, quantity: int) -> None:
        order = self.orders.at(slot)
        if order.state == State.RESTING:
            self.market.execute(slot, quantity)
        else:
            order.open -= quantity
            self.market.count_traded(slot, quantity)
            if State.is_pending_stop(order.state) and not order.open:
                self.market.withdraw(slot, State.FILLED)

    def _traded_in(self, rehearsal: Rehearsal) -> int:
        """Returns what the incoming order traded in the rehearsal, the trades that were taken on trust included."""
        before: int = self.market.terms.at(rehearsal.origin(INCOMING)).traded
        return rehearsal.market.terms.at(INCOMING).traded - before

    def _prevent_self_trades(self, slot: int, rehearsal: Rehearsal) -> None:
        """Cancels or decrements the owner's resting orders as the rehearsal did, unless the log has them trading."""
        for at in range(rehearsal.fill_count):
            fill = rehearsal.market.fills[at]
            copy = fill.bid + fill.ask - INCOMING
            if not fill.quantity and not self.shares.got(rehearsal.origin(copy)):
                self.market.record_against(slot, rehearsal.origin(copy), 0)
                if rehearsal.orders.is_live(copy):
                    self.market.reduce(rehearsal.origin(copy), rehearsal.orders.at(copy).open)
                else:
                    self.market.withdraw(rehearsal.origin(copy), rehearsal.orders.at(copy).state)

    def _take_price(self, slot: int, rehearsal: Rehearsal) -> None:
        """Turns a market order into a limit order: at its first logged price, or else as the rehearsal did."""
        incoming = self.orders.at(slot)
        if self.attribution.count:
            incoming.price, incoming.type = self.shares.price_of(self.attribution.claims.at(0).number), OrderType.LIMIT
        else:
            incoming.price, incoming.type = rehearsal.orders.at(INCOMING).price, rehearsal.orders.at(INCOMING).type
