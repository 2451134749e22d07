"""Price ladders: for each side of each book, its prices in order of competitiveness."""

from __future__ import annotations

import ctypes

from cda_check.model.errors import CheckError
from cda_check.model.integers import BID, BOUND
from cda_check.native import machine
from cda_check.native.records import Small, allocate, record, zeros

SPREAD = 16  # memos for each node, so that few prices share one
MAX_MEMOS = 1 << 20
MAX_NODES = 1 << 30


@record
class Node(ctypes.Structure):
    """A node of a crit-bit tree: a level if it is a leaf, or else a fork."""

    key: int  # a level's rank, or the bit that a fork tests
    better: Small  # 0 in a level
    worse: Small
    parent: Small  # in a vacant node, the next vacant node
    ladder: Small  # -1 unless it is a level


@record
class Top(ctypes.Structure):
    """One ladder's root and best level. Both are 0 if it is empty."""

    root: Small
    best: Small


class Ladders:
    """Crit-bit trees whose leaves, the levels, are prices. Ladder `2 * book + side` is one side of a book.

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
        """Returns the ladder's most competitive level, or 0."""
        return self.tops[ladder].best if ladder < self.count else 0

    def after(self, level: int) -> int:
        """Returns the next less competitive level, or 0."""
        node = level
        fork = self.nodes[node].parent
        while fork and self.nodes[fork].worse == node:
            node = fork
            fork = self.nodes[node].parent
        return self._best_under(self.nodes[fork].worse) if fork else 0

    def level(self, ladder: int, price: int) -> int:
        """Returns the level for this price, which it makes if there is none."""
        rank = BOUND - price if ladder & 1 == BID else BOUND + price
        memo = self._memo(ladder, price)
        level = self.recent[memo]
        if self.nodes[level].key != rank or self.nodes[level].ladder != ladder:
            level = self._find_or_add(ladder, rank)
            self.recent[memo] = level
        return level

    def expect(self, ladder: int, price: int) -> None:
        """Prefetches the memo of this price's level."""
        machine.prefetch(self.recent[self._memo(ladder, price)])

    def warm(self, ladder: int, price: int) -> int:
        """Prefetches the level that this price probably has, and returns it. It is the next step after `expect`."""
        level = self.recent[self._memo(ladder, price)]
        machine.prefetch(self.nodes[level].key)
        return level

    def remove(self, level: int) -> None:
        ladder = self.nodes[level].ladder
        if self.tops[ladder].best == level:
            self.tops[ladder].best = self.after(level)
        fork = self.nodes[level].parent
        if fork:
            sibling = self.nodes[fork].worse if self.nodes[fork].better == level else self.nodes[fork].better
            self._replace(ladder, fork, sibling)
            self._vacate(fork)
        else:
            self.tops[ladder].root = 0
        self._vacate(level)

    def require_room(self) -> None:
        """Raises `CheckError` unless there is room for one more price, which takes up to two nodes."""
        if self.used + 2 >= MAX_NODES:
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
        level = self._claim(rank, ladder)
        if nearest:
            self._fork(ladder, nearest, level)
        else:
            self.tops[ladder].root = level
        if not nearest or rank < self.nodes[self.tops[ladder].best].key:
            self.tops[ladder].best = level
        return level

    def _fork(self, ladder: int, nearest: int, level: int) -> None:
        """Hangs the level where its rank first differs from those in the tree."""
        bit = machine.top_bit(self.nodes[level].key ^ self.nodes[nearest].key)
        sibling = self._climb(nearest, self.nodes[level].key)
        fork = self._claim(bit, -1)
        self._replace(ladder, sibling, fork)
        self.nodes[fork].better = sibling if self.nodes[level].key & bit else level
        self.nodes[fork].worse = level if self.nodes[level].key & bit else sibling
        self.nodes[sibling].parent = fork
        self.nodes[level].parent = fork

    def _climb(self, level: int, rank: int) -> int:
        """Returns the subtree in which this rank parts from the level's."""
        node = level
        differing = rank ^ self.nodes[level].key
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
        """Makes an empty cache from prices to levels, which saves the descent for prices in use."""
        self.mask = min(SPREAD * self.room, MAX_MEMOS) - 1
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
