"""Reads a queue from a judge's books, and keeps count of what is ahead of one order in it."""

from typing import NamedTuple

from cda_check.feeds.books import DisplayedBooks
from cda_check.feeds.codes import Standing


class Queued(NamedTuple):
    """A copy of a `DisplayedOrder`."""

    id: int
    side: int
    price: int
    open: int
    place: int
    earliest: int
    latest: int
    state: int

    @property
    def may_have_left(self) -> bool:
        return self.state == Standing.SET_ASIDE

    def is_ahead_of(self, other: "Queued") -> bool:
        """Returns whether it surely ranks before another order at its price."""
        return self.latest < other.earliest


def read_order(books: DisplayedBooks, book: int, id: int) -> Queued | None:
    slot = books.find(book, id)
    return _read(books, slot) if slot else None


def read_side(books: DisplayedBooks, book: int, side: int, price: int | None = None) -> list[Queued]:
    """Returns the orders on one side, or only at one price, in no order."""
    return [_read(books, slot) for slot in books.slots(book, side, price)]


class Front:
    """The orders at one order's price that may be ahead of it. `ahead` and `count` sum those that surely are."""

    def __init__(self, own: Queued, level: list[Queued]) -> None:
        self.own = own
        self.orders: dict[int, Queued] = {}
        self.ahead = self.count = 0
        self.joins = 0  # how often an id has been added to `orders`
        for order in level:
            self.put(order.id, order)

    @property
    def is_uncertain(self) -> bool:
        return len(self.orders) > self.count

    def ahead_with(self, id: int) -> int:
        """Returns the open quantity of the order with this id, if it is surely ahead, or else 0."""
        order = self.orders.get(id)
        return order.open if order and order.is_ahead_of(self.own) else 0

    def put(self, id: int, order: Queued | None) -> None:
        """Takes in how the order with this id now stands."""
        self._count(id, -1)
        was_in = self.orders.pop(id, None)
        if order and self._may_be_ahead(order):
            self.orders[id] = order
            self.joins += not was_in
            self._count(id, 1)

    def _may_be_ahead(self, order: Queued) -> bool:
        is_alongside = (order.side, order.price) == (self.own.side, self.own.price) and order.id != self.own.id
        return is_alongside and order.open > 0 and not order.may_have_left and not self.own.is_ahead_of(order)

    def _count(self, id: int, sign: int) -> None:
        if quantity := self.ahead_with(id):
            self.ahead += sign * quantity
            self.count += sign


def _read(books: DisplayedBooks, slot: int) -> Queued:
    order = books.orders.at(slot)
    return Queued(order.id, order.side, order.price, order.open, order.place, order.earliest, order.latest, order.state)
