"""Indexes the resting orders in the ways that allocations and pegs need, so that neither has to walk a level."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.exchange.orders import OrderTable
from cda_check.exchange.policy import Policies
from cda_check.model import BOUND, NONE, Side, State
from cda_check.native.groups import Groups
from cda_check.native.heaps import Heaps
from cda_check.native.pages import Pages
from cda_check.native.records import record

PEGGED = 2  # added to a side, for its heap of pegs


@record
class Footing(ctypes.Structure):
    """When an order took its place in the queue, and what it shows. That is 0 unless it is in a level."""

    time: int
    shown: int


@record
class LevelTotal(ctypes.Structure):
    """All that a level shows: exactly `carries * BOUND + rest`."""

    carries: int
    rest: int


class Footings(Pages):
    """The `Footing` of each order, by slot."""

    at: Callable[[int], Footing]
    kind = Footing


class LevelTotals(Pages):
    """The `LevelTotal` of each level, by number."""

    at: Callable[[int], LevelTotal]
    kind = LevelTotal


class Standings:
    """A level here is the displayed orders at one price: the largest first, and by time for each owner and class."""

    def __init__(self, orders: OrderTable, policies: Policies) -> None:
        self.orders = orders
        self.policies = policies
        self.table = Footings()
        self.totals = LevelTotals()
        self.by_size, self.by_owner, self.by_broker, self.customers = Groups(), Groups(), Groups(), Groups()
        self.quotes = Heaps()  # for each side, the orders that pegs follow; and then its pegs
        self.clock = 0

    def enter(self, slot: int) -> None:
        """Hears that the order has gone to the back of its queue."""
        self.leave(slot)
        self.clock += 1
        self._file(slot, self.clock)

    def update(self, slot: int) -> None:
        """Hears that the order has left the book, or may show less."""
        order = self.orders.at(slot)
        if order.state != State.RESTING:
            self.leave(slot)
        elif self.by_size.of(slot):
            self.take(slot, self.table.at(slot).shown - (order.open - self.orders.terms.at(slot).reserve))

    def rename(self, old: int, new: int) -> None:
        """Hears that a resting order has moved to another slot."""
        if self.policies.at(self.orders.at(new).symbol).is_indexed:
            self.leave(old)
            self._file(new, self.table.at(old).time)

    def leave(self, slot: int) -> None:
        if self.quotes.has(slot):
            self.quotes.remove(slot)
        if self.by_size.of(slot):
            self.add_to_total(self.by_size.of(slot), -self.table.at(slot).shown)
            self.table.at(slot).shown = 0
            self.by_size.discard(slot)
            self.by_owner.discard(slot)
            self.by_broker.discard(slot)
            self.customers.discard(slot)

    def take(self, slot: int, quantity: int) -> None:
        """Takes this much off what an order of a level shows. If it has been lifted, it stays so."""
        standing = self.table.at(slot)
        if quantity == standing.shown:
            self.leave(slot)
        elif quantity:
            standing.shown -= quantity
            self.add_to_total(self.by_size.of(slot), -quantity)
            if self.by_size.heaps.has(slot):
                self.by_size.lift(slot)
                self.by_size.lower(slot, -standing.shown, standing.time)

    def shown(self, level: int) -> int:
        """Returns all that the level shows, capped at BOUND."""
        return BOUND if self.totals.at(level).carries else self.totals.at(level).rest

    def quote(self, symbol: int, side: int) -> int:
        """Returns the side's best displayed order that is no peg, or 0."""
        return self.quotes.top(4 * symbol + side)

    def quoted(self, symbol: int, side: int) -> int:
        """Returns that order's price, or NONE."""
        return self.orders.at(self.quote(symbol, side)).price if self.quote(symbol, side) else NONE

    def has_pegs(self, symbol: int) -> bool:
        return self.quotes.top(4 * symbol + PEGGED) != 0 or self.quotes.top(4 * symbol + PEGGED + 1) != 0

    def pegs(self, symbol: int) -> list[int]:
        """Lists the resting pegs: the bids and then the asks, each as they stand."""
        slots = []
        for heap in range(4 * symbol + PEGGED, 4 * symbol + PEGGED + 2):
            while self.quotes.top(heap):
                slots.append(self.quotes.top(heap))
                self.quotes.remove(self.quotes.top(heap))
        for slot in slots:
            self._file_quote(slot)
        return slots

    def _file(self, slot: int, time: int) -> None:
        order = self.orders.at(slot)
        terms = self.orders.terms.at(slot)
        policy = self.policies.at(order.symbol)
        self.table.reserve(slot)
        self.table.at(slot).time = time
        if policy.follows_pegs and (terms.peg or (not terms.hidden and -BOUND < order.price < BOUND)):
            self._file_quote(slot)
        if policy.steps and not terms.hidden:
            shown = self.table.at(slot).shown = order.open - terms.reserve
            level = self.by_size.add(slot, 2 * order.symbol + order.side, order.price + BOUND, -shown, time)
            self.totals.reserve(level)
            self.add_to_total(level, shown)
            if terms.owner:
                self.by_owner.add(slot, level, terms.owner, 0, time)
            if terms.broker and policy.has_brokers:
                self.by_broker.add(slot, level, terms.broker, 0, time)
            if terms.customer and policy.has_customers:
                self.customers.add(slot, level, 0, 0, time)

    def _file_quote(self, slot: int) -> None:
        order = self.orders.at(slot)
        terms = self.orders.terms.at(slot)
        is_behind = terms.hidden != 0 and not self.policies.at(order.symbol).hides_in_turn
        rank = 2 * (-order.price if order.side == Side.BID else order.price) + is_behind
        heap = 4 * order.symbol + PEGGED * (terms.peg != 0) + order.side
        self.quotes.add(heap, slot, rank, self.table.at(slot).time, 1)

    def add_to_total(self, level: int, change: int) -> None:
        total = self.totals.at(level)
        total.rest += change
        if not 0 <= total.rest < BOUND:
            carry = 1 if change > 0 else -1
            total.carries += carry
            total.rest -= carry * BOUND
