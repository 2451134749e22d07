"""The engine interface as compiled code calls it: without the GIL, so with no lists."""

from __future__ import annotations

import ctypes

from cda_check.exchange.engines.interface import Engine, Matching
from cda_check.native.records import allocate, record


@record
class Take(ctypes.Structure):
    """One trade of a matching: the resting order and the quantity."""

    order: int
    quantity: int


class Port:
    """The base of whatever the market calls as an engine. It has the methods of `Engine`, and `submit`."""

    def __init__(self) -> None:
        self.take_room = 4
        self.takes = allocate(Take, self.take_room)
        self.taken = 0

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        self.submit(book, side, order, price, quantity)
        return [(self.takes[index].order, self.takes[index].quantity) for index in range(self.taken)]

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        """Does what `Engine.enter` does, but leaves the matching in the first `taken` records of `takes`."""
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
        """Does nothing by default, since a crossed book is no different to most engines."""

    def expect(self, book: int, side: int, price: int) -> None:
        """Hears that this price is some rows away. Only the native engine is fast enough to care about the cache."""

    def warm(self, book: int, side: int, order: int, price: int) -> None:
        """Hears that the order and the price are a few rows away, so that they can be prefetched."""

    def take(self, order: int, quantity: int) -> None:
        """Adds a trade to the matching in `takes`."""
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
    """Returns the engine itself if it is a port, or else a `Bridge` to it."""
    return engine if isinstance(engine, Port) else Bridge(engine)
