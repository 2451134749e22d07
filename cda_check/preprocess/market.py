"""The state of a correct exchange: its orders, its books, and the step that it is taking."""

from __future__ import annotations

import ctypes

from cda_check.engines.interface import Engine
from cda_check.engines.port import port_of
from cda_check.model.batches import OrderBatch
from cda_check.model.codes import BID, BOUND, FILLED, NONE, RESTING, TRIGGERED, WAITING
from cda_check.model.errors import BadCell
from cda_check.model.rules import Rules
from cda_check.preprocess.depth import Depth
from cda_check.preprocess.stops import Stops
from cda_check.tables.orders import OrderTable
from cda_check.tables.records import Small, allocate, record

# Only a huge iceberg with a tiny slice gets here, and it would never end.
MOST_FILLS = 1 << 24


@record
class Book(ctypes.Structure):
    time: int  # of the symbol's latest instruction
    fraction: int
    sequence: int
    line: int
    last_price: int
    leaving: Small  # an order whose Delete may yet turn out to be half of a reduction
    collecting: Small  # in a call auction
    icebergs: Small  # resting orders with hidden quantity
    measured: Small  # followed by Depth


@record
class Fill(ctypes.Structure):
    bid: int
    ask: int
    quantity: int  # 0 where self-trade prevention cancelled the resting order
    price: int


class Market:
    """Keeps the engine, the order table and the stops in agreement."""

    rows: OrderBatch

    def __init__(self, engine: Engine, rules: Rules, room: int = 16) -> None:
        self.rules = rules
        self.engine = port_of(engine)
        self.orders = OrderTable(room)
        self.stops = Stops(self.orders, rules.stop_order == "price")
        self.depth = Depth()
        self.book_room = 0
        self.books = allocate(Book, 1)
        self.open_books(0)
        # The instruction in hand. Its position counts instructions from 1.
        self.row = self.symbol = self.line = self.position = 0
        # The matching in hand, and the range of prices that stops are tested against.
        self.fill_room = 4
        self.fills = allocate(Fill, self.fill_room)
        self.fill_count = 0
        self.low = self.high = NONE

    def open_books(self, symbol: int) -> None:
        self.books = allocate(Book, 2 * symbol + 1, self.books)
        for book in range(self.book_room, 2 * symbol + 1):
            self.books[book].time = self.books[book].sequence = self.books[book].last_price = NONE
        self.book_room = 2 * symbol + 1

    def matching(self) -> list[tuple[int, int, int, int]]:
        """The matching in hand: bid, ask, quantity and price."""
        return [
            (self.fills[at].bid, self.fills[at].ask, self.fills[at].quantity, self.fills[at].price)
            for at in range(self.fill_count)
        ]

    def last_price(self, symbol: int) -> int:
        return self.books[symbol].last_price

    def sequence(self) -> int:
        """Of the instruction in hand, or of the last one that had any."""
        return self.books[self.symbol].sequence

    def is_collecting(self) -> bool:
        return self.books[self.symbol].collecting != 0

    def best(self, symbol: int, side: int) -> int:
        return self.engine.best(symbol, side)

    def behind(self, order: int) -> int:
        return self.engine.behind(order)

    def accepts(self, order: int, price: int) -> bool:
        """Whether the price is within the order's limit."""
        if self.orders.at[order].side == BID:
            return price <= self.orders.at[order].price
        return price >= self.orders.at[order].price

    def first_crossed(self, order: int) -> int:
        """The resting order that this one would trade with first, or 0."""
        best = self.engine.best(self.orders.at[order].symbol, 1 - self.orders.at[order].side)
        return best if best and self.accepts(order, self.orders.at[best].price) else 0

    def visible(self, order: int) -> int:
        return self.orders.at[order].open - self.orders.at[order].hidden

    def rest(self, order: int) -> None:
        """Put the order in the book without matching it."""
        self._file(order, self.orders.at[order].open)
        self.settle(order)

    def settle(self, order: int) -> None:
        """The engine has rested all that is open. An iceberg now hides most of it."""
        self.orders.at[order].state = RESTING
        self._measure(order, self.orders.at[order].open)
        if 0 < self.orders.at[order].display < self.orders.at[order].open:
            self._hide(order, self.orders.at[order].open - self.orders.at[order].display)
            self.engine.reduce(order, self.orders.at[order].display)

    def withdraw(self, order: int, state: int) -> None:
        """Take the order out of wherever it is. Its open quantity stays on record."""
        if self.orders.at[order].state == RESTING:
            self.engine.delete(order)
            self._measure(order, -self.orders.at[order].open)
            self._hide(order, 0)
        elif WAITING <= self.orders.at[order].state <= TRIGGERED:
            self.stops.remove(order)
        self.orders.at[order].state = state
        self.orders.at[order].left = self.line

    def reduce(self, order: int, quantity: int) -> None:
        """Lower the open quantity to this positive one, hidden part first. The order keeps its place."""
        cut = self.orders.at[order].open - quantity
        self.orders.at[order].open = quantity
        if self.orders.at[order].state == RESTING:
            self._measure(order, -cut)
            if cut > self.orders.at[order].hidden:
                self.engine.reduce(order, quantity)
            self._hide(order, max(0, self.orders.at[order].hidden - cut))

    def execute(self, order: int, quantity: int) -> None:
        """Trade some of a resting order outside continuous matching."""
        while quantity and self.orders.at[order].state == RESTING:
            part = min(quantity, self.visible(order))
            if part < self.visible(order):
                self.engine.reduce(order, self.visible(order) - part)
            else:
                self.engine.delete(order)
            self.traded(order, part)
            quantity -= part

    def traded(self, order: int, quantity: int) -> None:
        """The engine has traded some of a resting order. An iceberg's next slice goes to the back."""
        self.orders.at[order].open -= quantity
        self.count_traded(order, quantity)
        self._measure(order, -quantity)
        if not self.orders.at[order].open:
            self.orders.at[order].state = FILLED
            self.orders.at[order].left = self.line
        elif not self.visible(order):
            self._hide(order, max(0, self.orders.at[order].open - self.orders.at[order].display))
            self._file(order, self.visible(order))

    def count_traded(self, order: int, quantity: int) -> None:
        # Updates can add quantity without end. Past BOUND, any total leaves nothing open anyway.
        self.orders.at[order].traded = min(BOUND, self.orders.at[order].traded + quantity)

    def record(self, bid: int, ask: int, quantity: int, price: int) -> None:
        if self.fill_count == self.fill_room:
            self._grow_fills()
        self.fills[self.fill_count].bid = bid
        self.fills[self.fill_count].ask = ask
        self.fills[self.fill_count].quantity = quantity
        self.fills[self.fill_count].price = price
        self.fill_count += 1

    def print_price(self, price: int) -> None:
        """A trade at this price belongs to the matching in hand."""
        self.low = price if self.low == NONE else min(self.low, price)
        self.high = max(self.high, price)

    def conclude(self, side: int) -> None:
        """End the matching in hand: trigger stops, and forget the orders that have left."""
        if self.low != NONE:
            self.books[self.symbol].last_price = self.high if side == BID else self.low
            if self.stops.arrivals:
                self.stops.trigger(self.symbol, self.low, self.high)
            self.low = self.high = NONE
        for at in range(self.fill_count):
            self.orders.retire(self.fills[at].bid)
            self.orders.retire(self.fills[at].ask)
        self.fill_count = 0

    def depth_for(self, order: int) -> int:
        """The quantity within the order's limit. The first question starts following this book."""
        if not self.books[self.symbol].measured:
            self.books[self.symbol].measured = 1
            for side in range(2):
                resting = self.engine.best(self.symbol, side)
                while resting:
                    self._measure(resting, self.orders.at[resting].open)
                    resting = self.engine.behind(resting)
        return self.depth.within(2 * self.symbol + 1 - self.orders.at[order].side, self.orders.at[order].price)

    def _file(self, order: int, quantity: int) -> None:
        symbol = self.orders.at[order].symbol
        self.engine.rest(symbol, self.orders.at[order].side, order, self.orders.at[order].price, quantity)

    def _hide(self, order: int, hidden: int) -> None:
        if hidden != self.orders.at[order].hidden:
            self.books[self.orders.at[order].symbol].icebergs += (hidden > 0) - (self.orders.at[order].hidden > 0)
            self.orders.at[order].hidden = hidden

    def _measure(self, order: int, change: int) -> None:
        symbol = self.orders.at[order].symbol
        if self.books[symbol].measured:
            self.depth.add(2 * symbol + self.orders.at[order].side, self.orders.at[order].price, change)

    def _grow_fills(self) -> None:
        if self.fill_room >= MOST_FILLS:
            raise BadCell(self.line, "quantity", f"makes more than {MOST_FILLS:,} trades, the limit for one order")
        self.fill_room *= 2
        self.fills = allocate(Fill, self.fill_room, self.fills)
