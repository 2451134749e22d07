"""Remembers the disputed orders that their terms, or self-trade prevention, have cut or kept off the book as logged.

The exchange's book may still have them. There they would stop a post-only order, or one of their owner's, with no
trade to show it.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.exchange.market import Market
from cda_check.native.pages import Pages
from cda_check.native.records import record

KEPT = 64  # the latest, since every entering order is compared with each
LIFETIME = 300  # instructions. A casualty was near the best price, where orders do not last


@record
class Casualty(ctypes.Structure):
    """One such order, and the finding that has put it in dispute."""

    symbol: int
    owner: int
    side: int
    price: int
    finding: int
    position: int


class CasualtyRing(Pages):
    """The `Casualty` records, of which a new one replaces the oldest."""

    at: Callable[[int], Casualty]
    kind = Casualty


class Casualties:
    """The latest casualties of all symbols."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.ring = CasualtyRing()
        self.ring.reserve(KEPT)
        self.count = 0

    def add(self, slot: int, finding: int) -> None:
        """Remembers the order, if there is a finding to doubt its fate."""
        if finding:
            order, casualty = self.market.orders.at(slot), self.ring.at(self.count % KEPT)
            casualty.symbol, casualty.side, casualty.price = order.symbol, order.side, order.price
            casualty.owner, casualty.finding = self.market.terms.at(slot).owner, finding
            casualty.position = self.market.position
            self.count += 1

    def within_reach(self, slot: int, of_any_owner: bool) -> int:
        """Returns the finding of a casualty that the incoming order would meet, of its own owner or of any, or 0."""
        order = self.market.orders.at(slot)
        for age in range(min(self.count, KEPT)):
            casualty = self.ring.at((self.count - 1 - age) % KEPT)
            if casualty.position + LIFETIME < self.market.position:
                break
            is_own = of_any_owner or casualty.owner == self.market.terms.at(slot).owner
            is_opposite = casualty.symbol == order.symbol and casualty.side != order.side
            if is_own and is_opposite and self.market.accepts(slot, casualty.price):
                return casualty.finding
        return 0
