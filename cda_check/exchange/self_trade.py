"""Self-trade prevention: what happens when the next resting order has the incoming one's owner."""

from cda_check.exchange.market import Market
from cda_check.model import Prevention, State


class SelfTrade:
    """Decides whether two orders may trade, and cancels or decrements them if not."""

    def __init__(self, market: Market) -> None:
        self.market = market

    def mode(self, slot: int) -> int:
        """Returns the incoming order's own mode of prevention, or else the venue's. With no owner it is ALLOW."""
        terms = self.market.terms.at(slot)
        return (terms.self_trade or self.market.policy.prevention) if terms.owner else Prevention.ALLOW

    def blocks(self, slot: int, resting: int) -> bool:
        """Returns whether prevention keeps these two orders from trading."""
        return (
            self.mode(slot) != Prevention.ALLOW
            and self.market.terms.at(slot).owner == self.market.terms.at(resting).owner
        )

    def prevent(self, slot: int, resting: int) -> None:
        """Cancels or decrements one or both of the orders, as the incoming one's mode says."""
        mode = self.mode(slot)
        if mode != Prevention.CANCEL_INCOMING:
            self.market.record_against(slot, resting, 0)
        if mode == Prevention.DECREMENT:
            quantity = min(self.market.orders.at(slot).open, self.market.orders.at(resting).open)
            self._decrement(resting, quantity)
            self._decrement(slot, quantity)
        else:
            if mode != Prevention.CANCEL_INCOMING:
                self.market.withdraw(resting, State.SELF_TRADE)
            if mode != Prevention.CANCEL_RESTING:
                self.market.withdraw(slot, State.SELF_TRADE)

    def _decrement(self, slot: int, quantity: int) -> None:
        left = self.market.orders.at(slot).open - quantity
        if left:
            self.market.reduce(slot, left)
        else:
            self.market.withdraw(slot, State.DECREMENTED)
