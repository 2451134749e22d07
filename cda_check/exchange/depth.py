"""How much quantity rests at or better than a price, so that a FOK need not walk a deep book."""

from __future__ import annotations

import ctypes

from cda_check.exchange.engines.ladder import Ladders
from cda_check.model.codes import BOUND
from cda_check.native.records import allocate, record


@record
class Sum(ctypes.Structure):
    total: int  # of the rungs under this node, capped at BOUND, which no order reaches
    carries: int  # a rung holds exactly carries * BOUND + rest
    rest: int


class Depth:
    """O(log n) for a change and for a question."""

    def __init__(self) -> None:
        self.ladders = Ladders()
        self.room = self.ladders.room
        self.sums = allocate(Sum, self.room)

    def add(self, ladder: int, price: int, change: int) -> None:
        rung = self._rung(ladder, price)
        self.sums[rung].rest += change
        if not 0 <= self.sums[rung].rest < BOUND:
            carry = 1 if change > 0 else -1
            self.sums[rung].carries += carry
            self.sums[rung].rest -= carry * BOUND
        self._sum_up(rung)

    def within(self, ladder: int, price: int) -> int:
        node = rung = self._rung(ladder, price)
        total = self._held(rung)
        while self.ladders.nodes[node].parent:
            fork = self.ladders.nodes[node].parent
            if self.ladders.nodes[fork].worse == node:
                total = min(BOUND, total + self.sums[self.ladders.nodes[fork].better].total)
            node = fork
        if not self._held(rung):
            self.ladders.remove(rung)
        return total

    def _held(self, rung: int) -> int:
        return BOUND if self.sums[rung].carries else self.sums[rung].rest

    def _sum_up(self, rung: int) -> None:
        self.sums[rung].total = self._held(rung)
        fork = self.ladders.nodes[rung].parent
        while fork:
            better = self.sums[self.ladders.nodes[fork].better].total
            self.sums[fork].total = min(BOUND, better + self.sums[self.ladders.nodes[fork].worse].total)
            fork = self.ladders.nodes[fork].parent
        if not self._held(rung):
            self.ladders.remove(rung)

    def _rung(self, ladder: int, price: int) -> int:
        rung = self.ladders.rung(ladder, price)
        if self.room < self.ladders.room:
            self._grow()
        return rung

    def _grow(self) -> None:
        self.room = self.ladders.room
        self.sums = allocate(Sum, self.room, self.sums)
