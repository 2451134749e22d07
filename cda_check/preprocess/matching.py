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
from cda_check.preprocess.auditor import Auditor

# A FOK that has looked at this many orders asks Depth, which then costs every change to that book.
SHORT_WALK = 32


class Matcher:
    def __init__(self, auditor: Auditor) -> None:
        self.auditor = auditor
        self.market = auditor.market
        self.orders = self.market.orders
        rules = self.market.rules
        self.to_limit = rules.market == "to-limit"
        self.cancels_resting = rules.self_trade in ("cancel-resting", "cancel-both")
        self.cancels_incoming = rules.self_trade in ("cancel-incoming", "cancel-both")

    def enter(self, order: int) -> None:
        self.orders.at[order].state = INCOMING
        if self.orders.at[order].type == MARKET:
            self.orders.at[order].price = BOUND if self.orders.at[order].side == BID else -BOUND
        if self.market.is_collecting():
            self.market.rest(order)
        else:
            self.auditor.entering(order)
            if self.orders.at[order].state == INCOMING:
                self._meet_book(order)
            self.auditor.matched(order)
            self.market.conclude(self.orders.at[order].side)
            self.orders.retire(order)

    def _meet_book(self, order: int) -> None:
        if self.to_limit and self.orders.at[order].type == MARKET and self.market.first_crossed(order):
            self.orders.at[order].price = self.orders.at[self.market.first_crossed(order)].price
            self.orders.at[order].type = LIMIT
        if not self.orders.at[order].open:
            self.market.withdraw(order, FILLED)
        elif self.orders.at[order].time_in_force == POST_ONLY and self.market.first_crossed(order):
            self.market.withdraw(order, DROPPED)
        elif self.orders.at[order].time_in_force == FOK and not self._can_fill(order):
            self.market.withdraw(order, KILLED)
        else:
            if self.market.books[self.market.symbol].icebergs or self._is_guarded(order):
                self._pass_obstacles(order)
            if self.orders.at[order].state == INCOMING:
                self._submit(order, self.orders.at[order].open)
            if self.orders.at[order].state == INCOMING:
                self._leave_remainder(order)

    def _submit(self, order: int, quantity: int) -> None:
        """One Buy or Sell."""
        side = self.orders.at[order].side
        self.market.engine.submit(self.market.symbol, side, order, self.orders.at[order].price, quantity)
        for at in range(self.market.engine.taken):
            resting = self.market.engine.takes[at].order
            traded = self.market.engine.takes[at].quantity
            self._record(order, resting, traded)
            self.market.print_price(self.orders.at[resting].price)
            self.market.traded(resting, traded)
            self.market.count_traded(order, traded)
            self.orders.at[order].open -= traded
        if not self.orders.at[order].open:
            self.market.withdraw(order, FILLED)

    def _record(self, order: int, resting: int, quantity: int) -> None:
        if self.orders.at[order].side == BID:
            self.market.record(order, resting, quantity, self.orders.at[resting].price)
        else:
            self.market.record(resting, order, quantity, self.orders.at[resting].price)

    def _leave_remainder(self, order: int) -> None:
        if self.orders.at[order].type == MARKET or self.orders.at[order].time_in_force == IOC:
            self.market.engine.delete(order)
            self.market.withdraw(order, EXPIRED)
        else:
            self.market.settle(order)

    def _pass_obstacles(self, order: int) -> None:
        """Submit the order in parts, each ending where an iceberg refills or its owner's order stands."""
        while self.orders.at[order].state == INCOMING:
            ahead = 0
            resting = self.market.first_crossed(order)
            while resting and not self._is_own(order, resting):
                ahead += self.market.visible(resting)
                if self.orders.at[resting].hidden or ahead >= self.orders.at[order].open:
                    break
                resting = self._next_crossed(order, resting)
            if not resting or ahead >= self.orders.at[order].open:
                break
            if ahead:
                self._submit(order, ahead)
            else:
                self._prevent_self_trade(order, resting)

    def _prevent_self_trade(self, order: int, resting: int) -> None:
        if self.cancels_resting:
            self._record(order, resting, 0)
            self.market.withdraw(resting, SELF_TRADE)
        if self.cancels_incoming:
            self.market.withdraw(order, SELF_TRADE)

    def _can_fill(self, order: int) -> bool:
        wanted = self.orders.at[order].open
        hidden = steps = level = 0
        resting = self.market.first_crossed(order)
        while resting and wanted > 0:
            steps += 1
            if steps == SHORT_WALK:
                if self.market.depth_for(order) < self.orders.at[order].open:
                    return False
                if not self._is_guarded(order):
                    return True
            if self.orders.at[resting].price != level:
                # Refills go to the back of their level, so they count only once the level is passed.
                level = self.orders.at[resting].price
                wanted -= hidden
                hidden = 0
            if not self._is_own(order, resting):
                wanted -= self.market.visible(resting)
                hidden = min(BOUND, hidden + self.orders.at[resting].hidden)
            elif self.cancels_incoming:
                return wanted <= 0
            resting = self._next_crossed(order, resting)
        return wanted <= hidden

    def _next_crossed(self, order: int, resting: int) -> int:
        behind = self.market.behind(resting)
        return behind if behind and self.market.accepts(order, self.orders.at[behind].price) else 0

    def _is_guarded(self, order: int) -> bool:
        return (self.cancels_resting or self.cancels_incoming) and self.orders.at[order].owner != 0

    def _is_own(self, order: int, resting: int) -> bool:
        return self._is_guarded(order) and self.orders.at[order].owner == self.orders.at[resting].owner
