"""The displayed orders of every instrument, as the feed shows them. Nothing here matches orders."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.feeds.codes import MAX_AHEAD, Standing
from cda_check.model import Side
from cda_check.native import arrays, machine
from cda_check.native.heaps import Heaps
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages
from cda_check.native.records import Small, Tiny, allocate, record

REMEMBERED = 1 << 16  # orders that have left


@record
class DisplayedOrder(ctypes.Structure):
    """An order that the feed has shown. Its `state` is a `Standing`."""

    id: int
    price: int
    open: int
    earliest: int  # its priority is somewhere between these two
    latest: int
    place: int  # of the record that put it there
    filled: int  # by trades whose update to the book is still to come
    book: Small
    side: Tiny
    state: Tiny
    unused: Tiny  # these two fill a cache line
    spare: Tiny


class DisplayedOrders(Pages):
    """The `DisplayedOrder` in each slot."""

    at: Callable[[int], DisplayedOrder]
    kind = DisplayedOrder


@record
class Departure(ctypes.Structure):
    """Where an order left its book, kept so that a later fill of it can be blamed."""

    id: int
    book: int
    place: int


class DisplayedBooks:
    """All of one judge's books. Each has four heaps: bids, asks, lifted orders, and those set aside or disputed."""

    def __init__(self) -> None:
        self.ids = IdTable()
        self.orders = DisplayedOrders()
        self.heaps = Heaps()
        self.departures = allocate(Departure, REMEMBERED)
        self.passed = arrays.blank(MAX_AHEAD)
        self.skipped = arrays.blank(MAX_AHEAD)
        self.skips = 0

    def find(self, book: int, id: int) -> int:
        """Returns the slot of the order with this id, or 0."""
        return self.ids.find_number(book, id)

    def warm(self, book: int, id: int) -> int:
        """Prefetches an order, and returns its likely slot."""
        slot = self.ids.guess(book, id)
        machine.prefetch(self.orders.at(slot).id)
        machine.prefetch(self.heaps.entries[slot].rank)
        machine.prefetch(self.heaps.entries[slot].previous)
        return slot

    def add(
        self, book: int, id: int, side: int, price: int, quantity: int, place: int, earliest: int, latest: int
    ) -> int:
        """Queues a new order, whose priority is between `earliest` and `latest`, and returns its slot."""
        slot = self.ids.add_number(book, id)
        self.orders.reserve(slot)
        order = self.orders.at(slot)
        order.id = id
        order.book = book
        order.side = side
        order.price = price
        order.open = quantity
        order.place = place
        order.earliest = earliest
        order.latest = latest
        order.filled = 0
        self._put(slot, Standing.QUEUED)
        return slot

    def move(self, slot: int, state: int) -> None:
        """Changes an order's standing. One that is queued again has the priority that its fields now give it."""
        self.heaps.remove(slot)
        self._put(slot, state)

    def remove(self, slot: int, place: int) -> None:
        """Removes an order, and remembers the place where it left, unless that is 0."""
        order = self.orders.at(slot)
        at = order.id & (REMEMBERED - 1)
        self.departures[at].id = order.id
        self.departures[at].book = order.book
        self.departures[at].place = Standing.IN_DISPUTE if order.state == Standing.IN_DISPUTE else place
        self.heaps.remove(slot)
        self.ids.remove(order.book, order.id, slot)

    def left_at(self, book: int, id: int) -> int:
        """Returns the place where the order left the book, or IN_DISPUTE, or 0 if that is not known."""
        at = id & (REMEMBERED - 1)
        return self.departures[at].place if self.departures[at].id == id and self.departures[at].book == book else 0

    def clear(self, book: int) -> None:
        for heap in range(4 * book, 4 * book + 4):
            while self.heaps.top(heap):
                self.remove(self.heaps.top(heap), 0)

    def best(self, book: int, side: int) -> int:
        """Returns the slot of the first queued order on this side, or 0."""
        return self.heaps.top(4 * book + side)

    def slots(self, book: int, side: int, price: int | None = None) -> list[int]:
        """Returns the slots of the orders on one side, or only at one price, whatever their standing. It is slow."""
        found = []
        roots = [self.heaps.top(4 * book + heap) for heap in (side, 2, 3)]
        waiting = roots.copy()
        while waiting:
            if slot := waiting.pop():
                order = self.orders.at(slot)
                if order.side == side and (price is None or order.price == price):
                    found.append(slot)
                if slot not in roots:  # whose sibling is stale
                    waiting.append(self.heaps.entries[slot].sibling)
                if price is None or self.heaps.entries[slot].rank <= (-price if side == Side.BID else price):
                    waiting.append(self.heaps.entries[slot].child)
        return found

    def is_crossed(self, book: int) -> bool:
        bid = self.best(book, Side.BID)
        return bid != 0 and self.would_cross(book, Side.BID, -self.heaps.entries[bid].rank)

    def would_cross(self, book: int, side: int, price: int) -> bool:
        other = self.best(book, 1 - side)
        return other != 0 and self.heaps.entries[other].rank <= (price if side == Side.BID else -price)

    def lower(self, book: int) -> None:
        """Queues the lifted orders again."""
        while self.heaps.top(4 * book + 2):
            self.move(self.heaps.top(4 * book + 2), Standing.QUEUED)

    def is_first(self, book: int, side: int, price: int, earliest: int, latest: int, own: int) -> bool:
        """Returns whether surely no order but `own` is queued ahead of this price and priority.

        Afterwards the first `skips` entries of `skipped` are the orders that surely are.
        """
        rank = -price if side == Side.BID else price
        passed = self.skips = 0
        is_sure = True
        while True:
            slot = self.best(book, side)
            if not slot or self.heaps.entries[slot].rank > rank:
                break
            order = self.orders.at(slot)
            if order.price == price and (order.earliest > latest or (slot == own and earliest == latest)):
                break
            if passed == MAX_AHEAD:
                is_sure = False
                break
            if slot != own:
                is_sure = False
                if order.price != price or order.latest < earliest:
                    self.skipped[self.skips] = slot
                    self.skips += 1
            self.passed[passed] = slot
            passed += 1
            self.move(slot, Standing.LIFTED)
        for at in range(passed):
            self.move(self.passed[at], Standing.QUEUED)
        return is_sure

    def _put(self, slot: int, state: int) -> None:
        order = self.orders.at(slot)
        order.state = state
        heap = 4 * order.book + (order.side if state == Standing.QUEUED else 2 if state == Standing.LIFTED else 3)
        self.heaps.add(heap, slot, -order.price if order.side == Side.BID else order.price, order.earliest, 1)
