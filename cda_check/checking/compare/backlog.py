"""Logged trades that no matching has claimed yet, in a queue for each symbol."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.exchange.batches import TradeBatch
from cda_check.exchange.orders import OrderTable
from cda_check.model import NO_TAKER, NONE, Side, State
from cda_check.native.id_column import Ids
from cda_check.native.id_table import LOOK_AHEAD
from cda_check.native.loop import Loop
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record

SLICE = 256  # few enough that their orders are still in the cache when the replay meets them

# Given the symbol that has run dry and the number of waiting trades: more trades, or None if it has no more.
Supply = Callable[[int | None, int], TradeBatch | None]


@record
class LoggedTrade(ctypes.Structure):
    """One trade of the trade log, linked into its symbol's queue."""

    quantity: int
    price: int
    sequence: int
    last_sequence: int  # of its later row, if each side has one
    place: int
    bid_number: int  # with `ask_number`, the ids of a trade that pins no orders; or else NONE
    ask_number: int
    flaw: int
    bid: Small
    ask: Small
    next: Small
    previous: Small
    taker: Small  # its side, if the log gives it
    is_unsided: Small  # the bid and the ask may be the other way round


@record
class Stamps(ctypes.Structure):
    """A trade's time, and that of its second row if each side has one."""

    time: int
    fraction: int
    other_time: int
    other_fraction: int


@record
class Queue(ctypes.Structure):
    """One symbol's waiting trades, and how far its comparison has come."""

    # For the comparison:
    turn: int  # the sequence of the symbol's latest instruction
    latest: int  # the highest sequence among the trades that this instruction claimed
    removed: int  # trades so far
    agreed: int  # matchings so far
    agreed_at: int  # the position of the last
    is_set_aside: int  # the symbol's trades are passed over
    first: Small
    last: Small


class LoggedTrades(Pages):
    """The `LoggedTrade` records, by number."""

    at: Callable[[int], LoggedTrade]
    kind = LoggedTrade


class TradeStamps(Pages):
    """The `Stamps` of each trade, by number."""

    at: Callable[[int], Stamps]
    kind = Stamps


class Queues(Pages):
    """The `Queue` of each symbol."""

    at: Callable[[int], Queue]
    kind = Queue

    def __init__(self) -> None:
        super().__init__()
        self.count = 0

    def of(self, symbol: int) -> Queue:
        """Returns the symbol's queue, which it makes if there is none."""
        while self.count <= symbol:
            self.reserve(self.count)
            queue = self.at(self.count)
            queue.turn = queue.latest = NONE
            self.count += 1
        return self.at(symbol)


class Backlog(Loop):
    """Loads logged trades as they are needed, and holds them until a matching claims them.

    A trade is given by its number. While it waits it pins its two ids, so that they compare as slots. Ids that are
    numbers can wait as they are, which spares most trades any look-up.
    """

    def __init__(self, orders: OrderTable, supply: Supply) -> None:
        self.orders = orders
        self.supply = supply
        self.trades = LoggedTrades()
        self.stamps = TradeStamps()  # filled only if `keeps_times` is set, so that a plain check need not
        self.keeps_times = False
        self.queues = Queues()
        self.loaded = self.removed = self.used = self.vacant = self.waiting = self.row = self.size = 0
        self.is_whole = False  # each trade has a number of its own, and can be read after it has left
        self.pins_all = False  # numeric ids too

    def load_all(self) -> None:
        """Loads the whole trade log, and pins the orders that it names for good."""
        self.is_whole = self.pins_all = True
        while self._take(self.supply(None, self.waiting)):
            self.run()

    def loop(self) -> None:
        self._load(self.size)

    def first(self, symbol: int) -> int:
        """Returns the symbol's first waiting trade, or 0. It loads more trades if need be."""
        queue = self.queues.of(symbol)
        while not queue.first and self._load_more(symbol):
            pass
        return queue.first

    def after(self, symbol: int, number: int) -> int:
        """Returns the symbol's next trade after this one, or 0. It loads more trades if need be."""
        trade = self.trades.at(number)
        while not trade.next and self._load_more(symbol):
            pass
        return trade.next

    def orient(self, number: int) -> None:
        """Sets the sides of a trade that gives none from its orders, as far as they have entered."""
        trade = self.trades.at(number)
        bid = self.orders.at(trade.bid)
        ask = self.orders.at(trade.ask)
        if (
            (bid.state == State.UNSEEN or bid.side != Side.BID)
            and (ask.state == State.UNSEEN or ask.side == Side.BID)
            and (bid.state or ask.state)
        ):
            trade.bid, trade.ask = trade.ask, trade.bid
            trade.taker = NO_TAKER if trade.taker == NO_TAKER else 1 - trade.taker

    def party(self, number: int, side: int) -> int:
        """Returns the slot of the trade's order on this side."""
        trade = self.trades.at(number)
        if trade.is_unsided:
            self.orient(number)
        return trade.bid if side == Side.BID else trade.ask

    def reached(self, symbol: int) -> int:
        """Returns the place of the symbol's next trade, if that has been loaded."""
        return self.trades.at(self.queues.of(symbol).first).place

    def agreement(self, symbol: int) -> tuple[int, int]:
        """Returns how many of the symbol's matchings have agreed, and the position of the last."""
        queue = self.queues.of(symbol)
        return queue.agreed, queue.agreed_at

    def claimed(self, symbol: int) -> int:
        """Returns how many of the symbol's trades have left the queue."""
        return self.queues.of(symbol).removed

    def set_aside(self, symbol: int, is_set_aside: bool) -> None:
        """Says whether to pass over the symbol's trades from here on."""
        self.queues.of(symbol).is_set_aside = is_set_aside

    def remove(self, symbol: int, number: int) -> None:
        trade = self.trades.at(number)
        queue = self.queues.at(symbol)
        if trade.previous:
            self.trades.at(trade.previous).next = trade.next
        else:
            queue.first = trade.next
        if trade.next:
            self.trades.at(trade.next).previous = trade.previous
        else:
            queue.last = trade.previous
        self.waiting -= 1
        self.removed += 1
        queue.removed += 1
        if trade.bid_number == NONE and not self.is_whole:  # the matching that claims the trade retires its orders
            self.orders.at(trade.bid).pins -= 1
            self.orders.at(trade.ask).pins -= 1
        if not self.is_whole:
            trade.next = self.vacant
            self.vacant = number

    def is_spent(self, claimed: int = 0) -> bool:
        """Returns whether no trade is left, either waiting or still to be loaded, but for so many claimed ones."""
        return self.waiting == claimed and self.row == self.size and not self._take(self.supply(None, 0))

    def left_over(self) -> set[int]:
        """Returns the symbols that have trades left. It reads the log to its end."""
        symbols = {symbol for symbol in range(self.queues.count) if self.queues.at(symbol).first}
        while self.row < self.size or self._take(self.supply(None, 0)):
            symbols.update(memoryview(self.rows.symbol)[self.row :])
            self.loaded += self.size - self.row
            self.row = self.size
        return symbols

    def _load_more(self, symbol: int) -> bool:
        if self.is_whole or (self.row == self.size and not self._fetch(symbol)):
            return False
        self._load(min(self.size, self.row + SLICE))
        return True

    def _load(self, end: int) -> None:
        for row in range(self.row, end):
            if self.orders.ids.is_large and row + 2 * LOOK_AHEAD < self.size:
                self._look_ahead(row + LOOK_AHEAD, row + 2 * LOOK_AHEAD)
            symbol = self.rows.symbol[row]
            if self.queues.of(symbol).is_set_aside:
                continue
            number = self._append(symbol)
            trade = self.trades.at(number)
            if self.keeps_times:
                self._stamp(number, row)
            trade.bid_number = self.rows.bid.key[row]
            trade.ask_number = self.rows.ask.key[row]
            if self.pins_all or self.rows.is_unsided[row] or trade.bid_number < 0 or trade.ask_number < 0:
                trade.bid = self._pin(symbol, self.rows.bid, row)
                trade.ask = self._pin(symbol, self.rows.ask, row)
                trade.bid_number = NONE
            trade.quantity = self.rows.quantity[row]
            trade.price = self.rows.price[row]
            trade.sequence = self.rows.sequence[row]
            trade.last_sequence = max(trade.sequence, self.rows.last_sequence[row])
            trade.place = self.rows.place[row]
            trade.taker = NO_TAKER if self.rows.taker[row] == NONE else self.rows.taker[row]
            trade.flaw = self.rows.flaw[row]
            trade.is_unsided = self.rows.is_unsided[row]
        self.loaded += end - self.row
        self.row = end

    def _stamp(self, number: int, row: int) -> None:
        self.stamps.reserve(number)
        stamps = self.stamps.at(number)
        stamps.time, stamps.fraction = self.rows.timestamp[row], self.rows.fraction[row]
        stamps.other_time, stamps.other_fraction = self.rows.other_timestamp[row], self.rows.other_fraction[row]

    def _look_ahead(self, near: int, far: int) -> None:
        self.orders.ids.expect(self.rows.symbol[far], self.rows.bid.key[far])
        self.orders.ids.expect(self.rows.symbol[far], self.rows.ask.key[far])
        self.orders.warm(self.rows.symbol[near], self.rows.bid.key[near])
        self.orders.warm(self.rows.symbol[near], self.rows.ask.key[near])

    def _pin(self, symbol: int, ids: Ids, row: int) -> int:
        slot = self.orders.find_or_add(symbol, ids, row)
        self.orders.at(slot).pins += 1
        return slot

    def _append(self, symbol: int) -> int:
        number = self.vacant
        if number:
            self.vacant = self.trades.at(number).next
        else:
            self.used += 1
            number = self.used
            self.trades.reserve(number)
        trade = self.trades.at(number)
        queue = self.queues.of(symbol)
        trade.previous = queue.last
        trade.next = 0
        if queue.last:
            self.trades.at(queue.last).next = number
        else:
            queue.first = number
        queue.last = number
        self.waiting += 1
        return number

    def _fetch(self, symbol: int) -> bool:
        return self._take(self.supply(symbol, self.waiting))

    def _take(self, rows: TradeBatch | None) -> bool:
        if rows is not None:
            self.rows = rows
            self.row = 0
            self.size = rows.size
        return rows is not None
