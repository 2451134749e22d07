"""Pairing heaps of orders, for the certifier, for feeds and for `PriorityQueues`.

No engine may use them, as the certifier checks engines.
"""

from __future__ import annotations

import ctypes

from cda_check.native import machine
from cda_check.native.records import Small, allocate, record, zeros


@record
class HeapNode(ctypes.Structure):
    """One order's keys and its links within a heap."""

    rank: int  # the lower, the more competitive
    time: int
    quantity: int  # 0 unless the order is in the book
    traded: int  # in the current matching
    heap: Small
    child: Small
    sibling: Small
    previous: Small  # its elder sibling, or else its parent


class Heaps:
    """Numbered heaps, each with its lowest rank and then time on top. An operation takes O(log n), amortised."""

    def __init__(self) -> None:
        self.room = self.count = 4
        self.entries = allocate(HeapNode, self.room)
        self.roots = zeros(4 * self.count).cast("i")

    def has(self, order: int) -> bool:
        return 0 < order < self.room and self.entries[order].quantity != 0

    def top(self, heap: int) -> int:
        """Returns the order on top of the heap, or 0 if it is empty."""
        return self.roots[heap] if heap < self.count else 0

    def warm_neighbours(self, order: int) -> None:
        """Starts to load into the cache the nodes that removing the order would touch."""
        machine.prefetch(self.entries[self.entries[order].previous].child)
        machine.prefetch(self.entries[self.entries[order].sibling].previous)
        machine.prefetch(self.entries[self.entries[order].child].rank)
        machine.prefetch(self.entries[self.entries[order].child].sibling)

    def add(self, heap: int, order: int, rank: int, time: int, quantity: int) -> None:
        if order >= self.room or heap >= self.count:
            self._grow(heap, order)
        self.entries[order].rank = rank
        self.entries[order].time = time
        self.entries[order].quantity = quantity
        self.entries[order].heap = heap
        self.entries[order].child = 0
        self.roots[heap] = self._meld(self.roots[heap], order)

    def remove(self, order: int) -> None:
        heap = self.entries[order].heap
        self.entries[order].quantity = 0
        children = self._meld_children(order)
        if self.roots[heap] == order:
            self.roots[heap] = children
        else:
            self._replace(order, children)

    def _replace(self, order: int, heir: int) -> None:
        """Puts the heir where the order was among its siblings. With no heir, the next of them moves up."""
        previous = self.entries[order].previous
        sibling = self.entries[order].sibling
        self.entries[heir].sibling = sibling
        self.entries[sibling].previous = heir
        heir = heir or sibling
        self.entries[heir].previous = previous
        if self.entries[previous].child == order:
            self.entries[previous].child = heir
        else:
            self.entries[previous].sibling = heir

    def _meld(self, first: int, second: int) -> int:
        """Joins two roots, either of which may be 0, and returns the new root."""
        if not first or not second:
            return first + second
        if self._precedes(second, first):
            first, second = second, first
        self.entries[second].sibling = self.entries[first].child
        self.entries[self.entries[first].child].previous = second
        self.entries[second].previous = first
        self.entries[first].child = second
        return first

    def _meld_children(self, order: int) -> int:
        """Joins the order's children, in pairs from the first and then the pairs from the last. Returns the root."""
        pairs = root = 0
        first = self.entries[order].child
        while first:
            second = self.entries[first].sibling
            rest = self.entries[second].sibling if second else 0
            pair = self._meld(first, second)
            self.entries[pair].sibling = pairs
            pairs = pair
            first = rest
        while pairs:
            pair = pairs
            pairs = self.entries[pair].sibling
            root = self._meld(root, pair)
        return root

    def _precedes(self, order: int, other: int) -> bool:
        if self.entries[order].rank != self.entries[other].rank:
            return self.entries[order].rank < self.entries[other].rank
        return self.entries[order].time < self.entries[other].time

    def _grow(self, heap: int, order: int) -> None:
        if order >= self.room:
            self.room = 2 * order
            self.entries = allocate(HeapNode, self.room, self.entries)
        if heap >= self.count:
            self.count = 2 * heap
            self.roots = zeros(4 * self.count, self.roots).cast("i")
