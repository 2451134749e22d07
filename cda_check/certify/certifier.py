"""Checks each step of an engine against the three properties, in O(log n) a trade or instruction."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING

from cda_check.model.codes import BID
from cda_check.model.errors import CheckError

if TYPE_CHECKING:
    from cda_check.engines.interface import Engine, Matching


class NotCertified(CheckError):
    """The engine broke a property. That is a bug in cda-check."""


@dataclass(slots=True, eq=False)
class Entry:
    order: int
    book: int
    side: int
    price: int
    quantity: int  # 0 once it has left


@dataclass(slots=True)
class Side:
    """A heap, most competitive first, from which entries that have left are dropped lazily."""

    heap: list[tuple[int, int, Entry]] = field(default_factory=list)
    live: int = 0

    def top(self) -> Entry | None:
        while self.heap and not self.heap[0][2].quantity:
            heappop(self.heap)
        return self.heap[0][2] if self.heap else None

    def forget_one(self) -> None:
        self.live -= 1
        if len(self.heap) > 2 * self.live + 64:
            self.heap = [item for item in self.heap if item[2].quantity]
            heapify(self.heap)


class Certifier:
    """Stands in front of an engine. Its own book is the one that conservation dictates: it never matches."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.entries: dict[int, Entry] = {}
        self.sides: defaultdict[tuple[int, int], Side] = defaultdict(Side)
        self.collecting: set[int] = set()
        self.certified = self.not_certified = 0

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        matching = self.engine.enter(book, side, order, price, quantity)
        incoming = Entry(order, book, side, price, quantity)
        if matching:
            self._settle(incoming, matching)
        if incoming.quantity:
            self._add(incoming)
        self._end_step(book)
        return matching

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.engine.rest(book, side, order, price, quantity)
        self._add(Entry(order, book, side, price, quantity))
        self._end_step(book)

    def delete(self, order: int) -> None:
        self.engine.delete(order)
        if entry := self.entries.get(order):
            self._take(entry, entry.quantity)
            self._end_step(entry.book)

    def reduce(self, order: int, quantity: int) -> None:
        self.engine.reduce(order, quantity)
        self.entries[order].quantity = quantity
        self._end_step(self.entries[order].book)

    def best(self, book: int, side: int) -> int:
        return self.engine.best(book, side)

    def behind(self, order: int) -> int:
        return self.engine.behind(order)

    def quantity(self, order: int) -> int:
        return self.engine.quantity(order)

    def set_auction(self, book: int, collecting: bool) -> None:
        self.engine.set_auction(book, collecting)
        (self.collecting.add if collecting else self.collecting.discard)(book)

    def finish(self) -> None:
        """Each step showed only the top of the engine's book. Now see all of it."""
        for (book, side), ours in self.sides.items():
            order = self.engine.best(book, side)
            for _, _, entry in sorted(item for item in ours.heap if item[2].quantity):
                self._require_same(entry, order)
                order = self.engine.behind(order)
            self._require_same(None, order)

    def _settle(self, incoming: Entry, matching: Matching) -> None:
        traded: defaultdict[int, int] = defaultdict(int)
        for order, quantity in matching:
            resting = self.entries.get(order)
            if resting is None or quantity <= 0 or not _tradable(incoming, resting):
                raise self._failure("conservation", "it made a trade that the orders do not allow")
            traded[order] += quantity
            incoming.quantity -= quantity
            if incoming.quantity < 0 or traded[order] > resting.quantity:
                raise self._failure("conservation", "it traded more than an order had open")
        opposite = self.sides[incoming.book, 1 - incoming.side]
        while traded:
            # An order that is not filled stays on top, so none behind it may have traded.
            best = opposite.top()
            if best is None or best.order not in traded:
                raise self._failure("price-time priority", "it passed over a more competitive order")
            self._take(best, traded.pop(best.order))

    def _end_step(self, book: int) -> None:
        bid, ask = self.sides[book, BID].top(), self.sides[book, 1 - BID].top()
        self._require_same(bid, self.engine.best(book, BID))
        self._require_same(ask, self.engine.best(book, 1 - BID))
        if book in self.collecting:
            self.not_certified += 1
        elif bid and ask and bid.price >= ask.price:
            raise self._failure("positive spread", "it left a bid and an ask that cross")
        else:
            self.certified += 1

    def _require_same(self, entry: Entry | None, order: int) -> None:
        if order != (entry.order if entry else 0) or (entry and self.engine.quantity(order) != entry.quantity):
            raise self._failure("conservation", "its book is not what the trades leave")

    def _add(self, entry: Entry) -> None:
        self.entries[entry.order] = entry
        side = self.sides[entry.book, entry.side]
        time = self.certified + self.not_certified
        heappush(side.heap, (-entry.price if entry.side == BID else entry.price, time, entry))
        side.live += 1

    def _take(self, entry: Entry, quantity: int) -> None:
        entry.quantity -= quantity
        if not entry.quantity:
            del self.entries[entry.order]
            self.sides[entry.book, entry.side].forget_one()

    def _failure(self, broken: str, how: str) -> NotCertified:
        step = self.certified + self.not_certified + 1
        blame = "This is a bug in cda-check, not a fault of the exchange; please report it"
        return NotCertified(f"certification failed at step {step:,}: our engine broke {broken}, as {how}. {blame}")


def _tradable(incoming: Entry, resting: Entry) -> bool:
    bid, ask = (incoming, resting) if incoming.side == BID else (resting, incoming)
    return bid.book == ask.book and bid.side != ask.side and bid.price >= ask.price
