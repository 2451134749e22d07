"""The base of a port that stands between the market and the engine, and changes one thing about what passes."""

from cda_check.exchange.engines.port import Port


class Relay(Port):
    """A port that passes the market's calls on to an inner one, and translates between slots and handles."""

    def __init__(self, inner: Port) -> None:
        super().__init__()
        self.inner = inner

    def handle(self, slot: int) -> int:
        """Returns the number by which the engine knows this order."""
        return slot

    def slot(self, handle: int) -> int:
        """Returns the slot of the order that the engine knows by this number."""
        return handle

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.inner.submit(book, side, self.handle(order), price, quantity)
        self.taken = 0
        for at in range(self.inner.taken):
            self.take(self.slot(self.inner.takes[at].order), self.inner.takes[at].quantity)

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.inner.rest(book, side, self.handle(order), price, quantity)

    def delete(self, order: int) -> None:
        self.inner.delete(self.handle(order))

    def reduce(self, order: int, quantity: int) -> None:
        self.inner.reduce(self.handle(order), quantity)

    def best(self, book: int, side: int) -> int:
        return self.slot(self.inner.best(book, side))

    def behind(self, order: int) -> int:
        return self.slot(self.inner.behind(self.handle(order)))

    def set_auction(self, book: int, collecting: bool) -> None:
        self.inner.set_auction(book, collecting)
