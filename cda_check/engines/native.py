"""The fast engine: a ladder of price levels, each with a linked queue, all in flat arrays."""

from __future__ import annotations

import ctypes

from cda_check.engines.port import Port
from cda_check.model.codes import BID
from cda_check.tables import machine
from cda_check.tables.ladder import Ladders
from cda_check.tables.records import Small, allocate, record


@record
class Level(ctypes.Structure):
    price: int
    first: Small
    last: Small


@record
class Resident(ctypes.Structure):
    quantity: int
    level: int  # 0 unless the order is resting
    ahead: Small
    behind: Small


class NativeEngine(Port):
    """O(1) an operation, plus O(log n) when a price level is made or emptied."""

    def __init__(self) -> None:
        super().__init__()
        self.ladders = Ladders()
        self.level_room = self.room = 4
        self.levels = allocate(Level, self.level_room)
        self.residents = allocate(Resident, self.room)

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.taken = 0
        while quantity:
            level = self.ladders.best(2 * book + 1 - side)
            asked = self.levels[level].price
            if not level or (price < asked if side == BID else price > asked):
                self.rest(book, side, order, price, quantity)
                break
            resting = self.levels[level].first
            traded = min(quantity, self.residents[resting].quantity)
            self.take(resting, traded)
            quantity -= traded
            self.residents[resting].quantity -= traded
            if not self.residents[resting].quantity:
                self.delete(resting)

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        level = self.ladders.rung(2 * book + side, price)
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

    def delete(self, order: int) -> None:
        level = self.residents[order].level if order < self.room else 0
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
        self.residents[order].quantity = quantity

    def best(self, book: int, side: int) -> int:
        return self.levels[self.ladders.best(2 * book + side)].first

    def behind(self, order: int) -> int:
        if self.residents[order].behind:
            return self.residents[order].behind
        return self.levels[self.ladders.after(self.residents[order].level)].first

    def quantity(self, order: int) -> int:
        return self.residents[order].quantity

    def set_auction(self, book: int, collecting: bool) -> None:
        """A crossed book is no different here."""

    def expect(self, book: int, side: int, price: int) -> None:
        self.ladders.expect(2 * book + side, price)

    def warm(self, book: int, side: int, order: int, price: int) -> None:
        machine.prefetch(self.levels[min(self.ladders.warm(2 * book + side, price), self.level_room - 1)].price)
        machine.prefetch(self.residents[min(order, self.room - 1)].level)

    def _grow(self, order: int) -> None:
        if order >= self.room:
            self.room = 2 * order
            self.residents = allocate(Resident, self.room, self.residents)
        if self.level_room < self.ladders.room:
            self.level_room = self.ladders.room
            self.levels = allocate(Level, self.level_room, self.levels)
