"""An order meets the book: market, IOC, FOK, post-only, icebergs and self-trade prevention."""

from __future__ import annotations

from cda_check.model.codes import (
    BID,
    BOUND,
    DROPPED,
    EXPIRED,
    FILLED,
    FOK,
    INCOMING,
    IOC,
    KILLED,
    LIMIT,
    MARKET,
    POST_ONLY,
    SELF_TRADE,
)
from cda_check.preprocess.listener import Listener

# A FOK that has looked at this many orders asks Depth, which then costs every change to that book.
SHORT_WALK = 32


class Matcher:
    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.terms = self.market.terms
        rules = self.market.rules
        self.to_limit = rules.market == "to-limit"
        self.cancels_resting = rules.self_trade in ("cancel-resting", "cancel-both")
        self.cancels_incoming = rules.self_trade in ("cancel-incoming", "cancel-both")

    def enter(self, slot: int) -> None:
        incoming = self.orders.at(slot)
        incoming.state = INCOMING
        if incoming.type == MARKET:
            incoming.price = BOUND if incoming.side == BID else -BOUND
        if self.market.book.collecting:
            self.market.rest(slot)
        else:
            self.listener.entering(slot)
            if incoming.state == INCOMING:
                self._meet_book(slot)
            self.listener.matched(slot)
            self.market.conclude(incoming.side)
            self.orders.retire(slot)

    def _meet_book(self, slot: int) -> None:
        incoming = self.orders.at(slot)
        if self.to_limit and incoming.type == MARKET and self.market.first_crossed(slot):
            incoming.price = self.orders.at(self.market.first_crossed(slot)).price
            incoming.type = LIMIT
        if not incoming.open:
            self.market.withdraw(slot, FILLED)
        elif incoming.time_in_force == POST_ONLY and self.market.first_crossed(slot):
            self.market.withdraw(slot, DROPPED)
        elif incoming.time_in_force == FOK and not self._can_fill(slot):
            self.market.withdraw(slot, KILLED)
        else:
            if self.market.book.icebergs or self._is_guarded(slot):
                self._pass_obstacles(slot)
            if incoming.state == INCOMING:
                self._submit(slot, incoming.open)
            if incoming.state == INCOMING:
                self._leave_remainder(slot)

    def _submit(self, slot: int, quantity: int) -> None:
        """One Buy or Sell."""
        incoming = self.orders.at(slot)
        self.market.engine.submit(incoming.symbol, incoming.side, slot, incoming.price, quantity)
        for at in range(self.market.engine.taken):
            take = self.market.engine.takes[at]
            self._record(slot, take.order, take.quantity)
            self.market.print_price(self.orders.at(take.order).price)
            self.market.traded(take.order, take.quantity)
            self.market.count_traded(slot, take.quantity)
            incoming.open -= take.quantity
        if not incoming.open:
            self.market.withdraw(slot, FILLED)

    def _record(self, slot: int, resting: int, quantity: int) -> None:
        if self.orders.at(slot).side == BID:
            self.market.record(slot, resting, quantity, self.orders.at(resting).price)
        else:
            self.market.record(resting, slot, quantity, self.orders.at(resting).price)

    def _leave_remainder(self, slot: int) -> None:
        incoming = self.orders.at(slot)
        if incoming.type == MARKET or incoming.time_in_force == IOC:
            self.market.engine.delete(slot)
            self.market.withdraw(slot, EXPIRED)
        else:
            self.market.settle(slot)

    def _pass_obstacles(self, slot: int) -> None:
        """Submit the order in parts, each ending where an iceberg refills or its owner's order stands."""
        incoming = self.orders.at(slot)
        while incoming.state == INCOMING:
            ahead = 0
            resting = self.market.first_crossed(slot)
            while resting and not self._is_own(slot, resting):
                ahead += self.market.visible(resting)
                if self.terms.at(resting).reserve or ahead >= incoming.open:
                    break
                resting = self.market.next_crossed(slot, resting)
            if not resting or ahead >= incoming.open:
                break
            if ahead:
                self._submit(slot, ahead)
            else:
                self._prevent_self_trade(slot, resting)

    def _prevent_self_trade(self, slot: int, resting: int) -> None:
        if self.cancels_resting:
            self._record(slot, resting, 0)
            self.market.withdraw(resting, SELF_TRADE)
        if self.cancels_incoming:
            self.market.withdraw(slot, SELF_TRADE)

    def _can_fill(self, slot: int) -> bool:
        wanted = whole = self.orders.at(slot).open
        reserves = steps = level = 0
        resting = self.market.first_crossed(slot)
        while resting and wanted > 0:
            steps += 1
            if steps == SHORT_WALK:
                if self.market.depth_for(slot) < whole:
                    return False
                if not self._is_guarded(slot):
                    return True
            if self.orders.at(resting).price != level:
                # Refills go to the back of their level, so they count only once the level is passed.
                level = self.orders.at(resting).price
                wanted -= reserves
                reserves = 0
            if not self._is_own(slot, resting):
                wanted -= self.market.visible(resting)
                reserves = min(BOUND, reserves + self.terms.at(resting).reserve)
            elif self.cancels_incoming:
                return wanted <= 0
            resting = self.market.next_crossed(slot, resting)
        return wanted <= reserves

    def _is_guarded(self, slot: int) -> bool:
        return (self.cancels_resting or self.cancels_incoming) and self.terms.at(slot).owner != 0

    def _is_own(self, slot: int, resting: int) -> bool:
        return self._is_guarded(slot) and self.terms.at(slot).owner == self.terms.at(resting).owner
