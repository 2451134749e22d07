"""Two first passes, which find for each id of the trade log how often it trades, and which rows enter it."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator

import pyarrow as pa

from cda_check.checking.ledger.time_span import TimeSpan
from cda_check.exchange.batches import Batches, OrderBatch, TradeBatch
from cda_check.exchange.market import Market
from cda_check.model import BOUND, NONE, Command, OrderType, State
from cda_check.model.codes import Pause
from cda_check.native.id_table import LOOK_AHEAD, IdTable
from cda_check.native.loop import Loop
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record

OPEN_ENDED = (1 << 31) - 1  # as a stop, as a peg or in an auction, an order can meet the book with no row of its own


@record
class TradedId(ctypes.Structure):
    """An id of the trade log. Its entries are the rows that enter or update an order with it."""

    trades: Small  # that have yet to be booked
    first: Small  # the position of its first new order; 0 if it has none
    last: Small  # of its last entry, or OPEN_ENDED
    upcoming: Small  # the number of its next `LaterEntry`
    tail: Small  # and of its last
    symbol: Small


@record
class LaterEntry(ctypes.Structure):
    """An entry other than the id's first new order."""

    price: int  # NONE if it stays as it is, or BOUND if there is no telling
    position: Small
    next: Small
    command: Small
    unused: Small


@record
class Link(ctypes.Structure):
    """The number of another record, or 0."""

    next: Small


@record
class EntryMoment(ctypes.Structure):
    """Where an instruction is in the order log, its time, and the id that it enters."""

    position: int
    place: int
    time: int
    fraction: int
    key: int
    symbol: Small
    number: Small  # of its `TradedId`


class LaterEntries(Pages):
    """The `LaterEntry` records, from 1."""

    at: Callable[[int], LaterEntry]
    kind = LaterEntry


class Links(Pages):
    """A `Link` for each number."""

    at: Callable[[int], Link]
    kind = Link


class EntryMoments(Pages):
    """The `EntryMoment` of each order's latest entry, by slot."""

    at: Callable[[int], EntryMoment]
    kind = EntryMoment


class TradedIds(Pages):
    """The `TradedId` records, by the numbers that `Schedule.ids` gives."""

    at: Callable[[int], TradedId]
    kind = TradedId


class TradeCount(Loop):
    """The pass over the trade log. A text id counts by its hash alone: a collision could only misplace a finding."""

    def __init__(self, market: Market, trades: Batches, likely_ids: int) -> None:
        self.market = market
        self.ids = IdTable(max(16, likely_ids))  # to grow would touch twice the memory
        self.records = TradedIds()
        self.total = 0
        for rows in trades:
            self.rows = TradeBatch(rows)
            self.run()

    def loop(self) -> None:
        for row in range(self.rows.size):
            if row + LOOK_AHEAD < self.rows.size:
                self.ids.expect(self.rows.symbol[row + LOOK_AHEAD], self.rows.bid.key[row + LOOK_AHEAD])
                self.ids.expect(self.rows.symbol[row + LOOK_AHEAD], self.rows.ask.key[row + LOOK_AHEAD])
            self.market.turn_to(self.rows.symbol[row])
            if not self.market.book.set_aside_at:
                self.total += 1
                self._count(self.rows.symbol[row], self.rows.bid.key[row])
                self._count(self.rows.symbol[row], self.rows.ask.key[row])

    def _count(self, symbol: int, key: int) -> None:
        number = self.ids.find_number(symbol, key) or self.ids.add_number(symbol, key)
        self.records.reserve(number)
        self.records.at(number).trades += 1
        self.records.at(number).symbol = symbol


class Latecomers(Loop):
    """A pass over a trade log that may be ahead of the order log, which finds the ids that have yet to be entered.

    They are the unknown ids that first appear after their symbol's last trade between two known ones.
    """

    def __init__(self, ids: IdTable, records: TradedIds) -> None:
        self.ids = ids
        self.records = records
        self.settled = Links()  # by symbol: the highest number of an id, as of that trade
        self.highest = 0

    def enter_at(self, position: int, trades: Batches) -> None:
        """Gives each such id an entry at this position."""
        for rows in trades:
            self.rows = TradeBatch(rows)
            self.run()
        for number in range(1, self.ids.used + 1):
            traded = self.records.at(number)
            if not traded.first and number > self.settled.at(traded.symbol).next:
                traded.first, traded.last = position, OPEN_ENDED

    def loop(self) -> None:
        for row in range(self.rows.size):
            bid = self.ids.find_number(self.rows.symbol[row], self.rows.bid.key[row])
            ask = self.ids.find_number(self.rows.symbol[row], self.rows.ask.key[row])
            self.highest = max(self.highest, bid, ask)
            self.settled.reserve(self.rows.symbol[row])
            if self.records.at(bid).first and self.records.at(ask).first:
                self.settled.at(self.rows.symbol[row]).next = self.highest


class Schedule(Loop):
    """Knows when the trade log's ids enter. In the replay, it keeps an order on record while trades still name it."""

    def __init__(self, market: Market, trades: Batches, likely_ids: int) -> None:
        counted = TradeCount(market, trades, likely_ids)
        self.market = market
        self.orders = market.orders
        self.ids = counted.ids
        self.records = counted.records
        self.trades = counted.total
        self.later = LaterEntries()
        self.moments = EntryMoments()
        self.numbers = Links()  # by position: the `TradedId` that it enters. To look it up again would miss the cache
        self.collecting = Links()  # by symbol: why it is, as a `Pause`
        self.position = self.later_count = self.unknown_ids = 0
        self.day = TimeSpan()

    def reading(self, orders: Batches) -> Iterator[pa.RecordBatch]:
        """Notes the entries among these instructions, and passes them on."""
        for rows in orders:
            self.rows = OrderBatch(rows)
            self.run()
            self.day.cover_rows(self.rows)
            yield rows

    def loop(self) -> None:
        for row in range(self.rows.size):
            if row + LOOK_AHEAD < self.rows.size:
                self.ids.expect(self.rows.symbol[row + LOOK_AHEAD], self.rows.id.key[row + LOOK_AHEAD])
            self.position = self.rows.position[row] or self.position + 1
            self.collecting.reserve(self.rows.symbol[row])
            command = self.rows.command[row]
            if Command.sets_terms(command):
                self._note_entry(row)
            elif command in (Command.AUCTION, Command.HALT):
                self.collecting.at(self.rows.symbol[row]).next |= (
                    Pause.AUCTION if command == Command.AUCTION else Pause.HALT
                )
            elif Command.may_uncross(command):
                self.collecting.at(self.rows.symbol[row]).next &= (
                    Pause.HALT if command == Command.UNCROSS else Pause.AUCTION
                )

    # In the replay

    def begin(self) -> None:
        """Hears of the instruction in hand, and notes its moment if it enters an id that trades."""
        self.numbers.reserve(self.market.position)
        row, number = self.market.row, self.numbers.at(self.market.position).next
        traded = self.records.at(number)
        if traded.trades and 0 < traded.first <= self.market.position:
            slot = self.orders.find_or_add(self.market.symbol, self.market.rows.id, row)
            self.orders.at(slot).pins += traded.first == self.market.position
            self.moments.reserve(slot)
            moment = self.moments.at(slot)
            moment.position, moment.place = self.market.position, self.market.place
            moment.time, moment.fraction = self.market.rows.timestamp[row], self.market.rows.fraction[row]
            moment.key, moment.symbol, moment.number = self.orders.at(slot).key, self.market.symbol, number

    def count_off(self, slot: int) -> None:
        """Hears that one of the id's trades has been booked."""
        traded = self.records.at(self._number(slot))
        traded.trades -= 1
        if not traded.trades:
            self.unknown_ids += not traded.first
            self.orders.at(slot).pins -= 0 < traded.first <= self.market.position

    def first(self, slot: int) -> int:
        """Returns the position of the id's first new order, or 0 if it has none or never trades."""
        return self.records.at(self._number(slot)).first

    def is_unborn(self, slot: int) -> bool:
        """Returns whether the id has yet to appear in the order log, and will."""
        return self.orders.at(slot).state == State.UNSEEN and self.first(slot) > self.market.position

    def upcoming(self, slot: int) -> int:
        """Returns the position of the id's next entry, or 0. A waiting stop or a peg may enter at once."""
        if self.is_live_peg(slot) or State.is_pending_stop(self.orders.at(slot).state):
            return self.market.position
        return self.first(slot) if self.is_unborn(slot) else self.later.at(self.next_entry(slot)).position

    def is_live_peg(self, slot: int) -> bool:
        return self.orders.at(slot).state in (State.INCOMING, State.RESTING) and self.market.terms.at(slot).peg != 0

    def next_entry(self, slot: int) -> int:
        """Returns the number of the id's first `LaterEntry` after the instruction in hand that can reach it, or 0."""
        traded = self.records.at(self._number(slot))
        while traded.upcoming and self.later.at(traded.upcoming).position <= self.market.position:
            traded.upcoming = self.later.at(traded.upcoming).next
        number = traded.upcoming
        while (
            number
            and self.later.at(number).command == Command.UPDATE
            and State.is_cancelled(self.orders.at(slot).state)
        ):
            number = self.later.at(number).next
        return number

    def last(self, slot: int) -> int:
        """Returns the last position at which the id can come in and trade."""
        last: int = self.records.at(self._number(slot)).last
        return BOUND if last == OPEN_ENDED else last

    def _number(self, slot: int) -> int:
        order = self.orders.at(slot)
        moment = self.moments.at(slot if slot < self.moments.room else 0)
        if moment.number and moment.key == order.key and moment.symbol == order.symbol:
            return moment.number
        return self.ids.find_number(order.symbol, order.key)

    def _note_entry(self, row: int) -> None:
        key = self.rows.id.key[row]
        original = self.rows.orig_id.key[row]
        number = self.ids.find_number(self.rows.symbol[row], original if key == NONE else key)
        if number:
            traded = self.records.at(number)
            self.numbers.reserve(self.position)
            self.numbers.at(self.position).next = number * (key != NONE)
            if not traded.first and (Command.is_new_order(self.rows.command[row]) or NONE != original != key != NONE):
                traded.first = self.position
            else:
                self._add_later(number, row)
            traded.last = max(traded.last, self.position)
            if self._is_open_ended(row):
                traded.last = OPEN_ENDED

    def _is_open_ended(self, row: int) -> bool:
        if self.collecting.at(self.rows.symbol[row]).next:
            return True
        return OrderType.is_stop(self.rows.type[row]) or self.rows.peg[row] != 0

    def _add_later(self, number: int, row: int) -> None:
        self.later_count += 1
        self.later.reserve(self.later_count)
        entry = self.later.at(self.later_count)
        entry.position, entry.command, entry.price = self.position, self.rows.command[row], self.rows.price[row]
        if OrderType.has_no_limit(self.rows.type[row]) or self._is_open_ended(row):
            entry.price = BOUND
        traded = self.records.at(number)
        self.later.at(traded.tail).next = self.later_count * (traded.tail != 0)
        traded.upcoming = traded.upcoming or self.later_count
        traded.tail = self.later_count
