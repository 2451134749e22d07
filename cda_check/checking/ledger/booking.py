"""Applies a logged matching to the book, in the place of the one that the rules demand."""

from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.codes import INCOMING
from cda_check.model import Side, State


class Booking:
    """Takes the claimed trades off the backlog, and their quantities off their orders."""

    def __init__(self, attribution: Attribution) -> None:
        self.attribution = attribution
        self.shares = attribution.shares
        self.due = self.shares.rehearsal
        self.market = attribution.market
        self.orders = attribution.orders
        self.backlog = attribution.backlog
        self.matcher = attribution.matcher
        self.booked = 0

    def enter(self, slot: int) -> None:
        """Books the incoming order's trades. All else that its terms bring about is as in the rehearsal."""
        incoming = self.orders.at(slot)
        copy = self.due.orders.at(INCOMING)
        self._prevent_self_trades(slot)
        incoming.price, incoming.type = copy.price, copy.type
        incoming.open -= self.due.lost
        self.trade()
        if State.is_turned_away(copy.state) or copy.state == State.SPENT:
            self.market.withdraw(slot, copy.state)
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
        self.market.test_stops()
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

    def _prevent_self_trades(self, slot: int) -> None:
        """Cancels or decrements the owner's resting orders as the rehearsal did, unless the log has them trading."""
        for at in range(self.due.fill_count):
            fill = self.due.market.fills[at]
            copy = fill.bid + fill.ask - INCOMING
            if not fill.quantity and not self.shares.got(self.due.origin(copy)):
                self.market.record_against(slot, self.due.origin(copy), 0)
                if self.due.orders.is_live(copy):
                    self.market.reduce(self.due.origin(copy), self.due.orders.at(copy).open)
                else:
                    self.market.withdraw(self.due.origin(copy), self.due.orders.at(copy).state)
