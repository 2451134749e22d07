"""The fast engine: a ladder of price levels, each with a linked queue, all in flat arrays.

This file and the tables under it are proved: after any change, run scripts/prove.
"""

from __future__ import annotations

import ctypes

from cda_check.exchange.engines.ladder import Ladders
from cda_check.exchange.engines.port import Port
from cda_check.model.errors import CheckError
from cda_check.model.integers import BID, BOUND
from cda_check.native import machine
from cda_check.native.records import Small, allocate, record

MAX_ORDERS = 1 << 31
MAX_BOOKS = 1 << 30

BAD_SIDE = "a book must be numbered from 0 to 2^30 - 1, and a side be 0 or 1"
BAD_ID = "a new order must be numbered from 1 to 2^31 - 1, and not be resting"
BAD_PRICE = "a price must be within 10^18 of zero"
BAD_QUANTITY = "a quantity must be above zero"
NOT_RESTING = "the order must be resting"


@record
class Level(ctypes.Structure):
    """One price, and the two ends of its queue of orders."""

    price: int
    first: Small
    last: Small


@record
class Resident(ctypes.Structure):
    """A resting order, linked to its neighbours in its level's queue."""

    quantity: int
    level: int  # 0 unless the order is resting
    ahead: Small
    behind: Small


class NativeEngine(Port):
    """The compiled engine. It takes O(1) an operation, plus O(log n) when a price level is made or emptied."""

    def __init__(self) -> None:
        super().__init__()
        self.ladders = Ladders()
        self.level_room = self.room = 4
        self.levels = allocate(Level, self.level_room)
        self.residents = allocate(Resident, self.room)

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self._admit(book, side, order, price, quantity)
        self.taken = 0
        while quantity:
            level = self.ladders.best(2 * book + 1 - side)
            asked = self.levels[level].price
            if not level or (price < asked if side == BID else price > asked):
                self._place(book, side, order, price, quantity)
                break
            resting = self.levels[level].first
            traded = min(quantity, self.residents[resting].quantity)
            self.take(resting, traded)
            quantity -= traded
            self.residents[resting].quantity -= traded
            if not self.residents[resting].quantity:
                self.delete(resting)

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self._admit(book, side, order, price, quantity)
        self._place(book, side, order, price, quantity)

    def delete(self, order: int) -> None:
        level = self._level_of(order)
        if level:
            ahead = self.residents[order].ahead
            behind = self.residents[order].behind
            self.residents[order].level = 0
            if ahead:
                self.residents[ahead].behind = behind
            else:
                self.levels[level].first = behind
            if behind:
                self.residents[behind].ahead = ahead
            else:
                self.levels[level].last = ahead
            if not ahead and not behind:
                self.ladders.remove(level)

    def reduce(self, order: int, quantity: int) -> None:
        self._require_resting(order)
        if quantity <= 0:
            self._refuse(BAD_QUANTITY)
        self.residents[order].quantity = quantity

    def best(self, book: int, side: int) -> int:
        self._require_side(book, side)
        return self.levels[self.ladders.best(2 * book + side)].first

    def behind(self, order: int) -> int:
        self._require_resting(order)
        if self.residents[order].behind:
            return self.residents[order].behind
        return self.levels[self.ladders.after(self.residents[order].level)].first

    def quantity(self, order: int) -> int:
        self._require_resting(order)
        return self.residents[order].quantity

    def set_auction(self, book: int, collecting: bool) -> None:
        """A crossed book is no different here."""

    def expect(self, book: int, side: int, price: int) -> None:
        self.ladders.expect(2 * book + side, price)

    def warm(self, book: int, side: int, order: int, price: int) -> None:
        machine.prefetch(self.levels[min(self.ladders.warm(2 * book + side, price), self.level_room - 1)].price)
        machine.prefetch(self.residents[min(order, self.room - 1)].level)

    def _place(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        """Rests the order at the back of its price's queue."""
        level = self.ladders.level(2 * book + side, price)
        if order >= self.room or level >= self.level_room:
            self._grow(order)
        last = self.levels[level].last
        self.residents[order].quantity = quantity
        self.residents[order].level = level
        self.residents[order].ahead = last
        self.residents[order].behind = 0
        if last:
            self.residents[last].behind = order
        else:
            self.levels[level].price = price
            self.levels[level].first = order
        self.levels[level].last = order

    def _level_of(self, order: int) -> int:
        return self.residents[order].level if 0 <= order < self.room else 0

    def _admit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        """Refuses a new order that is outside the limits within which the proof holds."""
        self._require_side(book, side)
        if not 0 < order < MAX_ORDERS or self._level_of(order):
            self._refuse(BAD_ID)
        if not -BOUND <= price <= BOUND:
            self._refuse(BAD_PRICE)
        if quantity <= 0:
            self._refuse(BAD_QUANTITY)
        self.ladders.require_room()

    def _require_side(self, book: int, side: int) -> None:
        if not (0 <= book < MAX_BOOKS and 0 <= side <= 1):
            self._refuse(BAD_SIDE)

    def _require_resting(self, order: int) -> None:
        if not self._level_of(order):
            self._refuse(NOT_RESTING)

    def _refuse(self, limit: str) -> None:
        raise CheckError(f"the engine refused an order: {limit}. This is a bug in cda-check; please report it")

    def _grow(self, order: int) -> None:
        if order >= self.room:
            self.room = 2 * order
            self.residents = allocate(Resident, self.room, self.residents)
        if self.level_room < self.ladders.room:
            self.level_room = self.ladders.room
            self.levels = allocate(Level, self.level_room, self.levels)
