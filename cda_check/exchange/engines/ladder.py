"""Price ladders: for each side of each book, its prices in order of competitiveness."""

from __future__ import annotations

import ctypes

from cda_check.model.codes import BID, BOUND
from cda_check.model.errors import CheckError
from cda_check.native import machine
from cda_check.native.records import Small, allocate, record, zeros

SPREAD = 16  # memos for each node, so that few prices share one
MOST_MEMOS = 1 << 20
MOST_NODES = 1 << 30


@record
class Node(ctypes.Structure):
    key: int  # a rung's rank, or the bit that a fork tests
    better: Small  # 0 in a rung
    worse: Small
    parent: Small  # in a vacant node, the next vacant node
    ladder: Small  # -1 unless it is a rung


@record
class Top(ctypes.Structure):
    root: Small
    best: Small


class Ladders:
    """Crit-bit trees whose leaves, the rungs, are prices. Ladder `2 * book + side` is one side of a book.

    Such a tree never needs rebalancing and is at most 62 deep, so no input makes it slow.
    Users keep their own data for a node in an array with `room` slots.
    """

    def __init__(self) -> None:
        self.room = 8
        self.nodes = allocate(Node, self.room)
        self.used = 0
        self.vacant = 0
        self.count = 2
        self.tops = allocate(Top, self.count)
        self._make_memos()
        self.nodes[0].ladder = -1

    def best(self, ladder: int) -> int:
        return self.tops[ladder].best if ladder < self.count else 0

    def after(self, rung: int) -> int:
        """The next less competitive rung."""
        node = rung
        fork = self.nodes[node].parent
        while fork and self.nodes[fork].worse == node:
            node = fork
            fork = self.nodes[node].parent
        return self._best_under(self.nodes[fork].worse) if fork else 0

    def rung(self, ladder: int, price: int) -> int:
        """The rung for this price, made if there is none."""
        rank = BOUND - price if ladder & 1 == BID else BOUND + price
        memo = self._memo(ladder, price)
        rung = self.recent[memo]
        if self.nodes[rung].key != rank or self.nodes[rung].ladder != ladder:
            rung = self._find_or_add(ladder, rank)
            self.recent[memo] = rung
        return rung

    def expect(self, ladder: int, price: int) -> None:
        machine.prefetch(self.recent[self._memo(ladder, price)])

    def warm(self, ladder: int, price: int) -> int:
        """The next step after `expect`: warm the rung that this price probably has, and return it."""
        rung = self.recent[self._memo(ladder, price)]
        machine.prefetch(self.nodes[rung].key)
        return rung

    def remove(self, rung: int) -> None:
        ladder = self.nodes[rung].ladder
        if self.tops[ladder].best == rung:
            self.tops[ladder].best = self.after(rung)
        fork = self.nodes[rung].parent
        if fork:
            sibling = self.nodes[fork].worse if self.nodes[fork].better == rung else self.nodes[fork].better
            self._replace(ladder, fork, sibling)
            self._vacate(fork)
        else:
            self.tops[ladder].root = 0
        self._vacate(rung)

    def require_room(self) -> None:
        """For one more price, which takes up to two nodes."""
        if self.used + 2 >= MOST_NODES:
            self._refuse()

    def _refuse(self) -> None:
        raise CheckError("the books hold 2^29 different prices, the limit; check fewer symbols at a time with --symbol")

    def _memo(self, ladder: int, price: int) -> int:
        return machine.scatter(price, ladder) & self.mask

    def _find_or_add(self, ladder: int, rank: int) -> int:
        if ladder >= self.count or self.used + 2 >= self.room:
            self._grow(ladder)
        # New prices are mostly near the best, so start there and climb only as far as needed.
        nearest = self._climb(self.tops[ladder].best, rank)
        while self.nodes[nearest].better:
            nearest = self.nodes[nearest].worse if rank & self.nodes[nearest].key else self.nodes[nearest].better
        if nearest and self.nodes[nearest].key == rank:
            return nearest
        rung = self._claim(rank, ladder)
        if nearest:
            self._fork(ladder, nearest, rung)
        else:
            self.tops[ladder].root = rung
        if not nearest or rank < self.nodes[self.tops[ladder].best].key:
            self.tops[ladder].best = rung
        return rung

    def _fork(self, ladder: int, nearest: int, rung: int) -> None:
        """Hang the rung where its rank first differs from those in the tree."""
        bit = machine.top_bit(self.nodes[rung].key ^ self.nodes[nearest].key)
        sibling = self._climb(nearest, self.nodes[rung].key)
        fork = self._claim(bit, -1)
        self._replace(ladder, sibling, fork)
        self.nodes[fork].better = sibling if self.nodes[rung].key & bit else rung
        self.nodes[fork].worse = rung if self.nodes[rung].key & bit else sibling
        self.nodes[sibling].parent = fork
        self.nodes[rung].parent = fork

    def _climb(self, rung: int, rank: int) -> int:
        """The subtree in which this rank parts from the rung's."""
        node = rung
        differing = rank ^ self.nodes[rung].key
        while self.nodes[node].parent and self.nodes[self.nodes[node].parent].key <= differing:
            node = self.nodes[node].parent
        return node

    def _replace(self, ladder: int, old: int, new: int) -> None:
        parent = self.nodes[old].parent
        self.nodes[new].parent = parent
        if not parent:
            self.tops[ladder].root = new
        elif self.nodes[parent].better == old:
            self.nodes[parent].better = new
        else:
            self.nodes[parent].worse = new

    def _best_under(self, node: int) -> int:
        while self.nodes[node].better:
            node = self.nodes[node].better
        return node

    def _claim(self, key: int, ladder: int) -> int:
        node = self.vacant
        if node:
            self.vacant = self.nodes[node].parent
        else:
            self.used += 1
            node = self.used
        self.nodes[node].key = key
        self.nodes[node].ladder = ladder
        self.nodes[node].better = 0
        self.nodes[node].parent = 0
        return node

    def _vacate(self, node: int) -> None:
        self.nodes[node].ladder = -1
        self.nodes[node].parent = self.vacant
        self.vacant = node

    def _make_memos(self) -> None:
        """They save the descent for prices in use."""
        self.mask = min(SPREAD * self.room, MOST_MEMOS) - 1
        self.recent = zeros(4 * self.mask + 4).cast("i")

    def _grow(self, ladder: int) -> None:
        self.require_room()
        if ladder >= self.count:
            self.count = 2 * ladder
            self.tops = allocate(Top, self.count, self.tops)
        if self.used + 2 >= self.room:
            self.room *= 2
            self.nodes = allocate(Node, self.room, self.nodes)
            self._make_memos()
