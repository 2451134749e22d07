"""The engine interface as compiled code calls it: without the GIL, so with no lists."""

from __future__ import annotations

import ctypes

from cda_check.exchange.engines.interface import Engine, Matching
from cda_check.native.records import allocate, record


@record
class Take(ctypes.Structure):
    order: int
    quantity: int


class Port:
    """`submit` is `Engine.enter`, but leaves the matching in the first `taken` slots of `takes`."""

    def __init__(self) -> None:
        self.take_room = 4
        self.takes = allocate(Take, self.take_room)
        self.taken = 0

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        self.submit(book, side, order, price, quantity)
        return [(self.takes[index].order, self.takes[index].quantity) for index in range(self.taken)]

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        raise NotImplementedError

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        raise NotImplementedError

    def delete(self, order: int) -> None:
        raise NotImplementedError

    def reduce(self, order: int, quantity: int) -> None:
        raise NotImplementedError

    def best(self, book: int, side: int) -> int:
        raise NotImplementedError

    def behind(self, order: int) -> int:
        raise NotImplementedError

    def quantity(self, order: int) -> int:
        raise NotImplementedError

    def set_auction(self, book: int, collecting: bool) -> None:
        """A crossed book is no different to most engines."""

    def expect(self, book: int, side: int, price: int) -> None:
        """This price is some rows away. Only the native engine is fast enough to care about the cache."""

    def warm(self, book: int, side: int, order: int, price: int) -> None:
        """The order and the price are a few rows away."""

    def take(self, order: int, quantity: int) -> None:
        if self.taken == self.take_room:
            self._grow_takes()
        self.takes[self.taken].order = order
        self.takes[self.taken].quantity = quantity
        self.taken += 1

    def _grow_takes(self) -> None:
        self.take_room *= 2
        self.takes = allocate(Take, self.take_room, self.takes)


class Bridge(Port):
    """The port of an engine in plain Python. Each call takes the GIL."""

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.engine = engine

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.taken = 0
        for resting, traded in self.engine.enter(book, side, order, price, quantity):
            self.take(resting, traded)

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.engine.rest(book, side, order, price, quantity)

    def delete(self, order: int) -> None:
        self.engine.delete(order)

    def reduce(self, order: int, quantity: int) -> None:
        self.engine.reduce(order, quantity)

    def best(self, book: int, side: int) -> int:
        return self.engine.best(book, side)

    def behind(self, order: int) -> int:
        return self.engine.behind(order)

    def quantity(self, order: int) -> int:
        return self.engine.quantity(order)

    def set_auction(self, book: int, collecting: bool) -> None:
        self.engine.set_auction(book, collecting)


def port_of(engine: Engine) -> Port:
    return engine if isinstance(engine, Port) else Bridge(engine)
