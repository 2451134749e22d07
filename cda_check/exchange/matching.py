"""Takes an order through the book: it is priced, admitted or turned away, matched, and then rests or expires."""

from cda_check.exchange.allocation import Allocator
from cda_check.exchange.amounts import Budget
from cda_check.exchange.liquidity import Liquidity
from cda_check.exchange.listener import Listener
from cda_check.exchange.self_trade import SelfTrade
from cda_check.model import BOUND, NONE, OrderType, Prevention, Side, State, TimeInForce


class Matcher:
    """Applies an incoming order's type and terms around the engine's plain matching."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.terms = self.market.terms
        self.self_trade = SelfTrade(self.market)
        self.liquidity = Liquidity(self.market, self.self_trade)
        self.allocator = Allocator(self.market)

    def enter(self, slot: int) -> None:
        """Matches the order and tells the listener. During an auction it only rests the order."""
        incoming = self.orders.at(slot)
        incoming.state = State.INCOMING
        if incoming.type == OrderType.MARKET:
            incoming.price = BOUND if incoming.side == Side.BID else -BOUND
        if self.market.book.collecting:
            self.market.rest(slot)
        else:
            if incoming.listed_type == OrderType.OWN_BEST and incoming.type == OrderType.MARKET:
                self._take_price(slot, self.market.best(incoming.symbol, incoming.side))
            self.listener.entering(slot)
            if incoming.state == State.INCOMING:
                self._meet_book(slot)
            self.listener.matched(slot)
            had_triggered = self.market.stops.triggered
            self.market.conclude(incoming.side)
            if not State.is_live(incoming.state):
                self.orders.retire(slot)
            elif self.market.policy.holds_remainder and self.market.stops.triggered != had_triggered:
                self.market.withdraw(slot, State.INCOMING)
                self.market.stops.hold(slot)
            elif (
                self.market.policy.has_top
                and incoming.open >= self.market.policy.top_minimum
                and self.market.is_alone_at_best(slot)
            ):
                self.market.crown(slot)

    def leave(self, slot: int) -> None:
        """Rests or expires what is left of an incoming order whose trades a listener has made."""
        self.terms.at(slot).min_quantity = 0
        if not self.orders.at(slot).open:
            self.market.withdraw(slot, State.FILLED)
        elif self.may_rest(slot):
            self.market.rest(slot)
        else:
            self.market.withdraw(slot, State.EXPIRED)

    def may_rest(self, slot: int) -> bool:
        order = self.orders.at(slot)
        has_place = order.type != OrderType.MARKET or (
            self.market.policy.rests_markets != 0
            and OrderType.takes_any_price(order.listed_type)
            and not self.terms.at(slot).quote_quantity
        )
        return has_place and not TimeInForce.is_immediate(order.time_in_force)

    def _meet_book(self, slot: int) -> None:
        incoming = self.orders.at(slot)
        if incoming.type == OrderType.MARKET and self.market.turns_to_limit(slot):
            self._take_price(slot, self.market.first_crossed(slot))
        self.allocator.count = 0
        refusal = self._refusal(slot)
        if refusal:
            self.market.withdraw(slot, refusal)
        elif self.terms.at(slot).quote_quantity:
            self._spend(slot)
        else:
            if self.market.policy.steps:
                self._allocate(slot)
            elif self.market.book.icebergs or (
                self.terms.at(slot).owner and self.self_trade.mode(slot) != Prevention.ALLOW
            ):
                self._pass_obstacles(slot)
            if incoming.state == State.INCOMING:
                self._submit(slot, incoming.open)
            if incoming.state == State.INCOMING:
                self._leave_remainder(slot)

    def _take_price(self, slot: int, resting: int) -> None:
        """Makes the order a limit order at the price of `resting`, unless that is 0."""
        if resting:
            incoming = self.orders.at(slot)
            incoming.price = self.market.price_between(slot, resting)
            if incoming.price == NONE:
                self.market.lack_price()
            incoming.type = OrderType.LIMIT

    def _refusal(self, slot: int) -> int:
        """Returns the state in which the order leaves without trading, or 0 if it may go on."""
        incoming = self.orders.at(slot)
        terms = self.terms.at(slot)
        if not incoming.open:
            return State.FILLED
        if incoming.listed_type == OrderType.OWN_BEST and incoming.type == OrderType.MARKET:
            return State.UNPRICED
        if incoming.time_in_force == TimeInForce.POST_ONLY and self.market.first_crossed(slot):
            return State.DROPPED
        if incoming.time_in_force == TimeInForce.FOK and not self.liquidity.can_trade(slot, incoming.open):
            return State.KILLED
        if terms.min_quantity:
            if not self.liquidity.can_trade(slot, max(0, terms.min_quantity - terms.traded)):
                return State.TOO_LITTLE
            terms.min_quantity = 0
        return 0

    def _submit(self, slot: int, quantity: int) -> None:
        """Sends this much of the order to the engine as one Buy or Sell, and records the trades."""
        incoming = self.orders.at(slot)
        self.market.engine.submit(incoming.symbol, incoming.side, slot, incoming.price, quantity)
        self.market.record_takes(slot)

    def _leave_remainder(self, slot: int) -> None:
        if self.may_rest(slot):
            self.market.settle(slot)
        else:
            self.market.engine.delete(slot)
            self.market.withdraw(slot, State.EXPIRED)

    def _pass_obstacles(self, slot: int) -> None:
        """Submits the order in parts, each ending where an iceberg refills or its owner's order stands."""
        incoming = self.orders.at(slot)
        while incoming.state == State.INCOMING:
            ahead = 0
            resting = self.market.first_crossed(slot)
            while resting and not self.self_trade.blocks(slot, resting):
                ahead += self.market.visible(resting)
                if self.terms.at(resting).reserve or ahead >= incoming.open:
                    break
                resting = self.market.next_crossed(slot, resting)
            if not resting or ahead >= incoming.open:
                break
            if ahead:
                self._submit(slot, ahead)
            else:
                self.self_trade.prevent(slot, resting)

    def _allocate(self, slot: int) -> None:
        """Takes the order through the levels that it crosses. In each it meets its owner's orders first."""
        incoming = self.orders.at(slot)
        while incoming.state == State.INCOMING and (first := self.market.first_crossed(slot)):
            if own := self._blocking(slot, first):
                self.self_trade.prevent(slot, own)
            else:
                self._fill(slot, first, min(incoming.open, self.allocator.on_offer(first)))

    def _blocking(self, slot: int, first: int) -> int:
        """Returns the order that self-trade prevention meets before the next trade, or 0."""
        if self.self_trade.mode(slot) == Prevention.ALLOW:
            return 0
        return self.allocator.first_of(first, self.terms.at(slot).owner)

    def _fill(self, slot: int, first: int, quantity: int) -> None:
        """Trades this much of what is on offer from the first order on."""
        if self.allocator.is_shared(first, quantity):
            incoming = self.orders.at(slot)
            if self.market.certifier is not None:
                self.market.announce(slot, quantity)
            self.allocator.share(first, quantity, self.terms.at(slot).broker)
            while resting := self.allocator.pop():
                self.market.allot(slot, resting, self.allocator.share_of(resting))
            if not incoming.open:
                self.market.withdraw(slot, State.FILLED)
        else:
            self._submit(slot, quantity)

    def _spend(self, slot: int) -> None:
        """Submits a market order by amount, one fill or one level's share at a time."""
        incoming, budget = self.orders.at(slot), Budget(self.market, slot)
        while incoming.state == State.INCOMING:
            resting = self.market.first_crossed(slot)
            if not resting:
                self.market.withdraw(slot, State.EXPIRED)
            elif (price := self.market.price_between(slot, resting)) == NONE:
                self.market.lack_price()
            elif self._blocking(slot, resting) and not budget.is_spent(price):
                self.self_trade.prevent(slot, self._blocking(slot, resting))
            elif quantity := budget.spend(price, min(incoming.open, self.allocator.on_offer(resting))):
                self._fill(slot, resting, quantity)
            else:
                self.market.withdraw(slot, State.SPENT)
