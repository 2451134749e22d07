"""Tracks how much quantity rests at or better than a price, so that a FOK need not walk a deep book."""

from __future__ import annotations

import ctypes

from cda_check.exchange.engines.ladder import Ladders
from cda_check.model import BOUND
from cda_check.native.records import allocate, record


@record
class Sum(ctypes.Structure):
    """The quantity at or under one node of a ladder."""

    total: int  # of the levels under this node, capped at BOUND, which no order reaches
    carries: int  # a level holds exactly carries * BOUND + rest
    rest: int


class Depth:
    """Sums of resting quantity by price, on ladders of its own. A change and a question each take O(log n)."""

    def __init__(self) -> None:
        self.ladders = Ladders()
        self.room = self.ladders.room
        self.sums = allocate(Sum, self.room)

    def add(self, ladder: int, price: int, change: int) -> None:
        """Changes the quantity that rests at this price."""
        level = self._level(ladder, price)
        self.sums[level].rest += change
        if not 0 <= self.sums[level].rest < BOUND:
            carry = 1 if change > 0 else -1
            self.sums[level].carries += carry
            self.sums[level].rest -= carry * BOUND
        self._sum_up(level)

    def within(self, ladder: int, price: int) -> int:
        """Returns the quantity that rests at this price or better, capped at BOUND."""
        node = level = self._level(ladder, price)
        total = self._held(level)
        while self.ladders.nodes[node].parent:
            fork = self.ladders.nodes[node].parent
            if self.ladders.nodes[fork].worse == node:
                total = min(BOUND, total + self.sums[self.ladders.nodes[fork].better].total)
            node = fork
        if not self._held(level):
            self.ladders.remove(level)
        return total

    def _held(self, level: int) -> int:
        return BOUND if self.sums[level].carries else self.sums[level].rest

    def _sum_up(self, level: int) -> None:
        self.sums[level].total = self._held(level)
        fork = self.ladders.nodes[level].parent
        while fork:
            better = self.sums[self.ladders.nodes[fork].better].total
            self.sums[fork].total = min(BOUND, better + self.sums[self.ladders.nodes[fork].worse].total)
            fork = self.ladders.nodes[fork].parent
        if not self._held(level):
            self.ladders.remove(level)

    def _level(self, ladder: int, price: int) -> int:
        level = self.ladders.level(ladder, price)
        if self.room < self.ladders.room:
            self._grow()
        return level

    def _grow(self) -> None:
        self.room = self.ladders.room
        self.sums = allocate(Sum, self.room, self.sums)
