"""Works out which of an auction's possible prices the venue's rule allows."""

from decimal import Decimal

from cda_check.exchange.market import Market
from cda_check.model import BOUND, NONE, Side

# The rules that round do not say to what. This is the coarsest tick of the venues that have them, and a finer
# tick's answer lies within the range that it allows.
TICK = Decimal("0.01")


def allowed(market: Market, lowest: int, highest: int, last: int) -> tuple[int, int]:
    """Returns the lowest and the highest right price for an auction, once its book is uncrossed.

    `lowest` and `highest` are the limits of the last ask and bid that traded, and `last` is the last price before.
    """
    bid, ask = (_best_limit(market, side) for side in (Side.BID, Side.ASK))
    rule = market.own_rules().auction_price
    if rule == "most-volume":
        return lowest, highest
    if rule == "surplus-then-reference" and not market.rules.partial:
        limits = [lowest, highest, *(market.orders.at(slot).price for slot in (bid, ask) if slot)]
        lowest, highest = _least_surplus(
            market, {each for each in limits if lowest <= each <= highest and abs(each) < BOUND}
        )
        return (lowest, highest) if last == NONE else (min(max(last, lowest), highest),) * 2
    # A bid left above the price, or an ask left below it, would have had to fill.
    lowest = max(lowest, market.orders.at(bid).price) if bid else lowest
    highest = min(highest, market.orders.at(ask).price) if ask else highest
    if rule == "any" or lowest >= highest or market.rules.partial:  # a window may not show the last price
        return min(lowest, highest), highest
    tick = int(TICK / market.units.price(1, market.symbol)) or 1
    bids, asks = _left_at(market, bid, lowest), _left_at(market, ask, highest)
    if rule == "surplus-then-midpoint":
        if -BOUND in (lowest, -highest):
            return lowest, highest
        if bids != asks:
            return (lowest, lowest) if bids < asks else (highest, highest)
        middle = (lowest + highest) // 2
        return max(lowest, middle // tick * tick), min(highest, -(-(lowest + highest) // (2 * tick)) * tick)
    if last == NONE:
        return lowest, highest
    price = min(max(last, lowest), highest)
    if rule == "surplus-then-last" and price == lowest and bids:
        return lowest, min(highest, lowest + tick)
    if rule == "surplus-then-last" and price == highest and asks:
        return max(lowest, highest - tick), highest
    return price, price


def _least_surplus(market: Market, limits: set[int]) -> tuple[int, int]:
    """Returns Xetra's range, from the limits that trade the most. Others further from the spread leave more over."""
    surpluses = {price: _left_for(market, Side.BID, price) - _left_for(market, Side.ASK, price) for price in limits}
    least = min(map(abs, surpluses.values()), default=0)
    if not least:
        even = [price for price, surplus in surpluses.items() if not surplus]
        return min(even, default=-BOUND), max(even, default=BOUND)
    bids_over, asks_over = ([price for price in limits if surpluses[price] == each] for each in (least, -least))
    return max(bids_over or [min(asks_over)]), min(asks_over or [max(bids_over)])


def _left_for(market: Market, side: int, price: int) -> int:
    """Returns the quantity that is left on a side, and that would trade at this price."""
    total, slot = 0, market.best(market.symbol, side)
    while slot and market.accepts(slot, price):
        total += market.orders.at(slot).open
        slot = market.behind(slot)
    return total


def _best_limit(market: Market, side: int) -> int:
    """Returns the side's best resting order that has a limit, or 0."""
    slot = market.best(market.symbol, side)
    while slot and abs(market.orders.at(slot).price) == BOUND:
        slot = market.behind(slot)
    return slot


def _left_at(market: Market, slot: int, price: int) -> int:
    """Returns the quantity that is open at this price, from this order back."""
    total = 0
    while slot and market.orders.at(slot).price == price:
        total += market.orders.at(slot).open
        slot = market.behind(slot)
    return total
