"""Self-trade prevention: what happens when the next resting order has the incoming one's owner."""

from __future__ import annotations

from cda_check.exchange.market import Market
from cda_check.model.codes import (
    ALLOW,
    CANCEL_BOTH,
    CANCEL_INCOMING,
    CANCEL_RESTING,
    DECREMENT,
    DECREMENTED,
    SELF_TRADE,
)

MODES = {
    "allow": ALLOW,
    "cancel-resting": CANCEL_RESTING,
    "cancel-incoming": CANCEL_INCOMING,
    "cancel-both": CANCEL_BOTH,
    "decrement": DECREMENT,
}


class SelfTrade:
    def __init__(self, market: Market) -> None:
        self.market = market
        self.usual = MODES[market.rules.self_trade]

    def mode(self, slot: int) -> int:
        """The incoming order's own, or else the venue's."""
        return (self.market.orders.at(slot).self_trade or self.usual) if self.market.terms.at(slot).owner else ALLOW

    def blocks(self, slot: int, resting: int) -> bool:
        return self.mode(slot) != ALLOW and self.market.terms.at(slot).owner == self.market.terms.at(resting).owner

    def prevent(self, slot: int, resting: int) -> None:
        mode = self.mode(slot)
        if mode != CANCEL_INCOMING:
            self.market.record_against(slot, resting, 0)
        if mode == DECREMENT:
            quantity = min(self.market.orders.at(slot).open, self.market.orders.at(resting).open)
            self._decrement(resting, quantity)
            self._decrement(slot, quantity)
        else:
            if mode != CANCEL_INCOMING:
                self.market.withdraw(resting, SELF_TRADE)
            if mode != CANCEL_RESTING:
                self.market.withdraw(slot, SELF_TRADE)

    def _decrement(self, slot: int, quantity: int) -> None:
        left = self.market.orders.at(slot).open - quantity
        if left:
            self.market.reduce(slot, left)
        else:
            self.market.withdraw(slot, DECREMENTED)
