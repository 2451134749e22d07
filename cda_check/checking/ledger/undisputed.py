"""Shows the book without the orders that are in dispute, however many of those have piled up at its top."""

from cda_check.exchange.engines.port import Port
from cda_check.exchange.market import Market
from cda_check.exchange.relay import Relay


class Mirror(Relay):
    """A relay that keeps a second engine's queues in step. While `is_turned` is set, it acts on that one alone.

    No order may trade through it, and the second engine does not follow quantities.
    """

    def __init__(self, inner: Port, second: Port) -> None:
        super().__init__(inner)
        self.second = second
        self.is_turned = False

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.rest(book, side, order, price, quantity)

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.inner.rest(book, side, order, price, quantity)
        self.second.rest(book, side, order, price, quantity)

    def delete(self, order: int) -> None:
        self.second.delete(order)
        if not self.is_turned:
            self.inner.delete(order)

    def best(self, book: int, side: int) -> int:
        return self.second.best(book, side) if self.is_turned else self.inner.best(book, side)

    def behind(self, order: int) -> int:
        return self.second.behind(order) if self.is_turned else self.inner.behind(order)

    def expect(self, book: int, side: int, price: int) -> None:
        self.inner.expect(book, side, price)
        self.second.expect(book, side, price)

    def warm(self, book: int, side: int, order: int, price: int) -> None:
        self.inner.warm(book, side, order, price)
        self.second.warm(book, side, order, price)


class BookWalk:
    """Walks a side of the book in hand, best first."""

    def __init__(self, market: Market) -> None:
        self.market = market

    def next(self, side: int, slot: int) -> int:
        """Returns the order behind this one, or the best if the slot is 0. After the last it returns 0."""
        return self.market.behind(slot) if slot else self.market.best(self.market.symbol, side)

    def shows(self, slot: int) -> bool:
        """Returns whether the walk would meet this resting order."""
        return True


class UndisputedWalk(BookWalk):
    """A walk that passes over disputed orders. It drops each from the mirror, so as to meet it only once."""

    def __init__(self, market: Market, engine: Port) -> None:
        """Puts a mirror, on this spare engine, in front of the market's. The market must have no orders yet."""
        super().__init__(market)
        self.mirror = market.engine = Mirror(market.engine, engine)

    def next(self, side: int, slot: int) -> int:
        self.mirror.is_turned = True
        found = BookWalk.next(self, side, slot)
        while self.market.orders.dispute_of(found):
            self.market.engine.delete(found)
            found = BookWalk.next(self, side, slot)
        self.mirror.is_turned = False
        return found

    def shows(self, slot: int) -> bool:
        return not self.market.orders.dispute_of(slot)
