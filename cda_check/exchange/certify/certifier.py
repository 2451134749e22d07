"""Checks each step of an engine against the three properties, in O(log n) a trade or instruction."""

from cda_check.exchange.engines.interface import Engine
from cda_check.exchange.engines.port import Port, port_of
from cda_check.model import CheckError, Side
from cda_check.native.heaps import Heaps
from cda_check.native.records import zeros

NOT_ALLOWED = "conservation, as it made a trade that the orders do not allow"
TOO_MUCH = "conservation, as it traded more than an order had open"
OTHER_BOOK = "conservation, as its book is not what the trades leave"
PASSED_OVER = "price-time priority, as it passed over a more competitive order"
WORSE_PRICE = "price priority, as it gave a share to an order that does not have the best price"
NOT_SHARED = "conservation, as the shares of an order do not add up to what it traded"
CROSSED = "positive spread, as it left a bid and an ask that cross"


class NotCertified(CheckError):
    """Raised when the engine breaks a property. That is a bug in cda-check."""


class Certifier(Port):
    """A port that checks the engine behind it. Its own book is the one that conservation dictates: it never matches.

    Heap `2 * book + side` is one side of a book. An ask's rank is its price and a bid's the negative, so two orders
    can trade if their ranks sum to 0 or less.
    """

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.engine = port_of(engine)
        self.heaps = Heaps()
        self.books = 1
        self.collecting = zeros(self.books)
        self.clock = self.certified = self.not_certified = 0
        # While an order is being shared out: what is left of it, and the heap and the rank that it may trade with.
        self.owed = self.owed_heap = self.owed_rank = 0

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self._require(not self.owed, NOT_SHARED)
        self.engine.submit(book, side, order, price, quantity)
        rank = -price if side == Side.BID else price
        opposite = 2 * book + 1 - side
        self.taken = 0
        for at in range(self.engine.taken):
            take = self.engine.takes[at]
            self._admit(opposite, rank, take.order, take.quantity, quantity)
            self.take(take.order, take.quantity)
            quantity -= take.quantity
        self._settle(opposite)
        if quantity:
            self._add(2 * book + side, order, rank, quantity)
        self._end_step(book)

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.engine.rest(book, side, order, price, quantity)
        self._add(2 * book + side, order, -price if side == Side.BID else price, quantity)
        self._end_step(book)

    def delete(self, order: int) -> None:
        self.engine.delete(order)
        if self.heaps.has(order):
            self._admit_share(order, self.heaps.entries[order].quantity)
            self.heaps.remove(order)
            self._end_step(self.heaps.entries[order].heap >> 1)

    def reduce(self, order: int, quantity: int) -> None:
        self.engine.reduce(order, quantity)
        self._require(self.heaps.has(order), OTHER_BOOK)
        self._admit_share(order, self.heaps.entries[order].quantity - quantity)
        self.heaps.entries[order].quantity = quantity
        self._end_step(self.heaps.entries[order].heap >> 1)

    def announce(self, book: int, side: int, price: int, quantity: int) -> None:
        """Hears that the next reductions and Deletes are the shares of this much of an incoming order."""
        self._require(not self.owed, NOT_SHARED)
        best = self.heaps.top(2 * book + 1 - side)
        self.owed, self.owed_heap, self.owed_rank = quantity, 2 * book + 1 - side, self.heaps.entries[best].rank
        self._require(best != 0 and self.owed_rank + (-price if side == Side.BID else price) <= 0, NOT_ALLOWED)

    def best(self, book: int, side: int) -> int:
        return self.engine.best(book, side)

    def behind(self, order: int) -> int:
        return self.engine.behind(order)

    def quantity(self, order: int) -> int:
        return self.engine.quantity(order)

    def expect(self, book: int, side: int, price: int) -> None:
        self.engine.expect(book, side, price)

    def warm(self, book: int, side: int, order: int, price: int) -> None:
        self.engine.warm(book, side, order, price)

    def set_auction(self, book: int, collecting: bool) -> None:
        self.engine.set_auction(book, collecting)
        if book >= self.books:
            self._make_room(book)
        self.collecting[book] = collecting

    def finish(self) -> None:
        """Compares all of the engine's book with ours, which uses ours up. Each step showed only the top."""
        self._require(not self.owed, NOT_SHARED)
        for heap in range(self.heaps.count):
            order = self.engine.best(heap >> 1, heap & 1)
            self._require_on_top(heap, order)
            while order:
                self.heaps.remove(order)
                order = self.engine.behind(order)
                self._require_on_top(heap, order)

    def _add(self, heap: int, order: int, rank: int, quantity: int) -> None:
        self.clock += 1
        self.heaps.add(heap, order, rank, self.clock, quantity)

    def _admit(self, heap: int, rank: int, resting: int, quantity: int, left: int) -> None:
        """Checks and notes one trade of the incoming order, which has this rank and this much left."""
        self._require(self.heaps.has(resting) and quantity > 0, NOT_ALLOWED)
        entry = self.heaps.entries[resting]
        self._require(entry.heap == heap and entry.rank + rank <= 0, NOT_ALLOWED)
        self._require(quantity <= left and quantity <= entry.quantity - entry.traded, TOO_MUCH)
        self.heaps.entries[resting].traded += quantity

    def _admit_share(self, order: int, quantity: int) -> None:
        """Checks what an order loses, if that is a share. The allocation need not go by time, but must go by price."""
        if self.owed:
            entry = self.heaps.entries[order]
            self._require(entry.heap == self.owed_heap and quantity > 0, NOT_ALLOWED)
            self._require(entry.rank == self.owed_rank, WORSE_PRICE)
            self._require(quantity <= self.owed, TOO_MUCH)
            self.owed -= quantity

    def _settle(self, heap: int) -> None:
        """Takes the trades off from the top. An order that is not filled stays, so none behind may have traded."""
        best = self.heaps.top(heap)
        while self.heaps.entries[best].traded:
            self.heaps.entries[best].quantity -= self.heaps.entries[best].traded
            self.heaps.entries[best].traded = 0
            if not self.heaps.entries[best].quantity:
                self.heaps.remove(best)
                best = self.heaps.top(heap)
        for at in range(self.taken):
            self._require(not self.heaps.entries[self.takes[at].order].traded, PASSED_OVER)

    def _end_step(self, book: int) -> None:
        """Checks the top of the engine's book against ours and, outside an auction, that the spread is positive."""
        bid = self.engine.best(book, Side.BID)
        ask = self.engine.best(book, Side.ASK)
        self._require_on_top(2 * book + Side.BID, bid)
        self._require_on_top(2 * book + Side.ASK, ask)
        if book < self.books and self.collecting[book]:
            self.not_certified += 1
        else:
            self._require(
                not bid or not ask or self.heaps.entries[bid].rank + self.heaps.entries[ask].rank > 0, CROSSED
            )
            self.certified += 1

    def _require_on_top(self, heap: int, order: int) -> None:
        self._require(order == self.heaps.top(heap), OTHER_BOOK)
        if order:
            self._require(self.engine.quantity(order) == self.heaps.entries[order].quantity, OTHER_BOOK)

    def _require(self, holds: bool, broken: str) -> None:
        if not holds:
            self._fail(broken)

    def _fail(self, broken: str) -> None:
        step = self.certified + self.not_certified + 1
        blame = "This is a bug in cda-check, not a fault of the exchange; please report it"
        raise NotCertified(f"certification failed at step {step:,}: our engine broke {broken}. {blame}")

    def _make_room(self, book: int) -> None:
        self.books = 2 * book
        self.collecting = zeros(self.books, self.collecting)
