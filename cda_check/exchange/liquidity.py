"""Works out how much of an order could trade at once, which a fill-or-kill order must know before it trades at all."""

from cda_check.exchange.market import Market
from cda_check.exchange.self_trade import SelfTrade
from cda_check.model import BOUND, Prevention

# A walk that has looked at this many orders asks Depth, which then costs every change to that book.
SHORT_WALK = 32


class Liquidity:
    """Looks through the book on behalf of an incoming order, without trading."""

    def __init__(self, market: Market, self_trade: SelfTrade) -> None:
        self.market = market
        self.self_trade = self_trade

    def can_trade(self, slot: int, needed: int) -> bool:
        """Returns whether `needed` of the order could trade at once, given icebergs and self-trade prevention."""
        mode = self.self_trade.mode(slot)
        spare = self.market.orders.at(slot).open - needed  # what decrements may take
        # An allocation meets the owner's orders first in their level, so a level counts only once it is passed.
        is_met_first = self.market.policy.steps != 0 and mode != Prevention.ALLOW
        found = in_level = reserves = steps = level = 0
        resting = self.market.first_crossed(slot)
        while resting and spare >= 0:
            steps += 1
            if steps == SHORT_WALK:
                if self.market.depth_for(slot) < needed:
                    return False
                if mode == Prevention.ALLOW:
                    return True
            order = self.market.orders.at(resting)
            if order.price != level or self.market.yields(resting):
                # Refills go behind all that is displayed at their price, so they count only once that is passed.
                level = order.price
                found += reserves
                found += in_level
                reserves = in_level = 0
            if found >= needed:
                break
            if not self.self_trade.blocks(slot, resting):
                if is_met_first:
                    in_level = min(BOUND, in_level + self.market.visible(resting))
                else:
                    found += self.market.visible(resting)
                reserves = min(BOUND, reserves + self.market.terms.at(resting).reserve)
            elif mode == Prevention.DECREMENT:
                spare -= order.open
            elif mode != Prevention.CANCEL_RESTING:
                return False
            resting = self.market.next_crossed(slot, resting)
        return spare >= 0 and found + in_level + reserves >= needed
