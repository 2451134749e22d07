"""Remembers the disputed orders that their terms, or self-trade prevention, have cut or kept off the book as logged.

The exchange's book may still have them. There they would stop their owner's later orders, with no trade to show it.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.exchange.market import Market
from cda_check.native.pages import Pages
from cda_check.native.records import record

KEPT = 64  # the latest, since every entering order is compared with each


@record
class Casualty(ctypes.Structure):
    """One such order, and the finding that has put it in dispute."""

    symbol: int
    owner: int
    side: int
    price: int
    finding: int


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
        if finding and self.market.terms.at(slot).owner:
            order, casualty = self.market.orders.at(slot), self.ring.at(self.count % KEPT)
            casualty.symbol, casualty.side, casualty.price = order.symbol, order.side, order.price
            casualty.owner, casualty.finding = self.market.terms.at(slot).owner, finding
            self.count += 1

    def within_reach(self, slot: int) -> int:
        """Returns the finding of a casualty that the incoming order would meet, and that has its owner, or 0."""
        order = self.market.orders.at(slot)
        for at in range(min(self.count, KEPT)):
            casualty = self.ring.at(at)
            is_own = casualty.symbol == order.symbol and casualty.owner == self.market.terms.at(slot).owner
            if is_own and casualty.side != order.side and self.market.accepts(slot, casualty.price):
                return casualty.finding
        return 0
