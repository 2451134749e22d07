"""A correct exchange: carries out each row of the order book, and tells an auditor what follows."""

from __future__ import annotations

from collections.abc import Iterable

import pyarrow as pa

from cda_check.model import errors
from cda_check.model.batches import OrderBatch
from cda_check.model.codes import (
    AUCTION,
    DELETE,
    DELETED,
    DISPUTED,
    FOK,
    INCOMING,
    IOC,
    LIMIT,
    MARKET,
    NONE,
    RESTING,
    SELL,
    STOP,
    STOP_LIMIT,
    UNSEEN,
    UPDATE,
    WAITING,
)
from cda_check.preprocess.auction import Auction
from cda_check.preprocess.auditor import Auditor
from cda_check.preprocess.matching import Matcher
from cda_check.tables import machine
from cda_check.tables.loop import Loop

LOOK_AHEAD = 8  # rows between asking for a cache line and needing it

# What a row can be refused for, given the rows before it.
TIME_BACKWARDS = 0
SEQUENCE_BACKWARDS = 1
TYPE_IN_AUCTION = 2
CONDITION_IN_AUCTION = 3
NEW_SIDE = 4
NEW_DISPLAY = 5
NEW_CONDITION = 6
NEW_TYPE = 7
NO_REDUCTION = 8
UNCHANGEABLE = "differs from the order's; an update can change only quantity, price and stop price"
REFUSALS = (
    ("timestamp", errors.TIME_BACKWARDS),
    ("sequence", errors.SEQUENCE_BACKWARDS),
    ("type", "is not supported inside a call auction"),
    ("time_in_force", "is not supported inside a call auction"),
    ("side", UNCHANGEABLE),
    ("display_quantity", UNCHANGEABLE),
    ("time_in_force", UNCHANGEABLE),
    ("type", UNCHANGEABLE),
    ("quantity", "takes nothing off; with --delete-quantity reduce, expected a quantity above zero, or none"),
)


class Exchange(Loop):
    def __init__(self, auditor: Auditor) -> None:
        self.auditor = auditor
        self.market = auditor.market
        self.orders = self.market.orders
        self.matcher = Matcher(auditor)
        self.auction = Auction(auditor)
        self.keeps_place = self.market.rules.update_priority == "keep"
        self.updates_total = self.market.rules.update_quantity == "total"
        self.deletes_reduce = self.market.rules.delete_quantity == "reduce"
        self.short_delete = 0  # the first line whose ignored quantity was below the open one

    def replay(self, batches: Iterable[pa.RecordBatch], to_the_end: bool = False) -> None:
        """Stops when the auditor halts, unless told to go on."""
        self.to_the_end = to_the_end
        for rows in batches:
            self.rows = self.market.rows = OrderBatch(rows)
            self.run()
            if self.auditor.halted and not to_the_end:
                return
        for symbol in range(self.market.book_room):
            self._finish_delete(symbol)

    def loop(self) -> None:
        for row in range(self.rows.size):
            if self.orders.is_large and row + 2 * LOOK_AHEAD < self.rows.size:
                self._look_ahead(row + LOOK_AHEAD, row + 2 * LOOK_AHEAD)
            self._take(row)
            if self.auditor.halted and not self.to_the_end:
                break

    def _look_ahead(self, near: int, far: int) -> None:
        if not far & 7:  # among so many misses, the processor loses track of the columns
            row = min(far + 2 * LOOK_AHEAD, self.rows.size - 1)
            machine.prefetch(self.rows.line[row])
            machine.prefetch(self.rows.symbol[row])
            machine.prefetch(self.rows.time[row])
            machine.prefetch(self.rows.sequence[row])
            machine.prefetch(self.rows.command[row])
            machine.prefetch(self.rows.id.key[row])
            machine.prefetch(self.rows.quantity[row])
            machine.prefetch(self.rows.price[row])
        self.orders.expect(self.rows.symbol[far], self.rows.id, far)
        self.market.engine.expect(self.rows.symbol[far], self.rows.command[far] & 1, self.rows.price[far])
        order = self.orders.warm(self.rows.symbol[near], self.rows.id, near)
        self.market.engine.warm(self.rows.symbol[near], self.rows.command[near] & 1, order, self.rows.price[near])

    def _take(self, row: int) -> None:
        symbol = self.rows.symbol[row]
        if symbol >= self.market.book_room:
            self.market.open_books(symbol)
        self.market.row = row
        self.market.symbol = symbol
        self.market.position += 1
        if self._steps_back(row):
            self._reduce_in_place(row)
        else:
            self._finish_delete(symbol)
            self._advance(row)
            self._carry_out(row)

    def _carry_out(self, row: int) -> None:
        command = self.rows.command[row]
        if command <= SELL:
            self._new(row)
        elif command == DELETE:
            self._delete(row)
        elif command == UPDATE:
            self._update(row)
        elif command == AUCTION:
            self.auction.collect()
        else:
            self.auction.uncross()
        if self.market.stops.arrivals:
            self._enter_triggered()

    def _steps_back(self, row: int) -> bool:
        time = self.rows.time[row]
        if time == self.market.books[self.market.symbol].time:
            return self.rows.fraction[row] < self.market.books[self.market.symbol].fraction
        return NONE < time < self.market.books[self.market.symbol].time

    def _advance(self, row: int) -> None:
        symbol = self.market.symbol
        self.market.line = self.rows.line[row]
        if self.rows.sequence[row] != NONE:
            if self.rows.sequence[row] < self.market.books[symbol].sequence:
                self._refuse(row, SEQUENCE_BACKWARDS)
            self.market.books[symbol].sequence = self.rows.sequence[row]
        if self.rows.time[row] != NONE:
            self.market.books[symbol].time = self.rows.time[row]
            self.market.books[symbol].fraction = self.rows.fraction[row]
        self.market.books[symbol].line = self.market.line
        self.auditor.instruction()

    def _new(self, row: int) -> None:
        if self.market.is_collecting():
            if self.rows.type[row] == MARKET:
                self._refuse(row, TYPE_IN_AUCTION)
            if IOC <= self.rows.time_in_force[row] <= FOK:
                self._refuse(row, CONDITION_IN_AUCTION)
        order = self.orders.find_or_add(self.market.symbol, self.rows.id, row)
        is_taken = self.orders.is_live(order)
        if is_taken:
            self.auditor.duplicate(order)
            is_taken = self.orders.is_live(order)  # a diagnosis may have taken it out
        if not is_taken:
            if self.orders.at[order].state != UNSEEN:
                self.orders.at[order].finding = 0
            self.orders.at[order].side = self.rows.command[row]
            self.orders.at[order].price = self.rows.price[row]
            self.orders.at[order].open = self.rows.quantity[row]
            self.orders.at[order].traded = 0
            self.orders.at[order].type = self.rows.type[row]
            self.orders.at[order].time_in_force = self.rows.time_in_force[row]
            self.orders.at[order].display = max(0, self.rows.display_quantity[row])
            self.orders.at[order].stop_price = self.rows.stop_price[row]
            self.orders.at[order].owner = self.rows.owner[row]
            self._arrive(order, row)

    def _arrive(self, order: int, row: int) -> None:
        self.orders.at[order].line = self.market.line
        self.orders.at[order].time = self.rows.time[row]
        self.orders.at[order].fraction = self.rows.fraction[row]
        if self.orders.at[order].type < STOP:
            self.matcher.enter(order)
        else:
            self.market.stops.wait(order)
            last = self.market.last_price(self.market.symbol)
            if last != NONE and not self.market.is_collecting():
                self.market.stops.trigger(self.market.symbol, last, last)

    def _enter_triggered(self) -> None:
        order = self.market.stops.pop()
        while order:
            self.orders.at[order].type = LIMIT if self.orders.at[order].type == STOP_LIMIT else MARKET
            self.matcher.enter(order)
            order = self.market.stops.pop()

    def _update(self, row: int) -> None:
        order = self.orders.find(self.market.symbol, self.rows.id, row)
        if self.orders.is_live(order):
            self._check_unchanged(order, row)
            quantity = self.rows.quantity[row]
            if quantity == NONE:
                quantity = self.orders.at[order].open
            elif self.updates_total:
                quantity -= self.orders.at[order].traded
            price = self.orders.at[order].price if self.rows.price[row] == NONE else self.rows.price[row]
            if quantity <= 0:
                self.market.withdraw(order, DELETED)
                self.orders.retire(order)
            elif self.keeps_place and self._is_reduction(order, price, quantity):
                self.market.reduce(order, quantity)
            else:
                self.market.withdraw(order, INCOMING)
                self.orders.at[order].open = quantity
                self.orders.at[order].price = price
                if self.rows.stop_price[row] != NONE and self.orders.at[order].type >= STOP:
                    self.orders.at[order].stop_price = self.rows.stop_price[row]
                self._arrive(order, row)
        else:
            self.auditor.missed(order)

    def _is_reduction(self, order: int, price: int, quantity: int) -> bool:
        return (
            self.orders.at[order].state == RESTING
            and price == self.orders.at[order].price
            and quantity <= self.orders.at[order].open
        )

    def _check_unchanged(self, order: int, row: int) -> None:
        if self.rows.side[row] != NONE and self.rows.side[row] != self.orders.at[order].side:
            self._refuse(row, NEW_SIDE)
        if 0 < self.rows.display_quantity[row] != self.orders.at[order].display:
            self._refuse(row, NEW_DISPLAY)
        if 0 != self.rows.time_in_force[row] != self.orders.at[order].time_in_force:
            self._refuse(row, NEW_CONDITION)
        # A triggered stop, or a market order turned limit, may still be listed under its first type.
        if self.orders.at[order].state == WAITING and 0 != self.rows.type[row] != self.orders.at[order].type:
            self._refuse(row, NEW_TYPE)
        if self.rows.type[row] == MARKET and not self.matcher.to_limit:
            self._refuse(row, NEW_TYPE)

    def _delete(self, row: int) -> None:
        order = self.orders.find(self.market.symbol, self.rows.id, row)
        quantity = self.rows.quantity[row]
        if self.deletes_reduce and NONE < quantity <= 0:
            self._refuse(row, NO_REDUCTION)
        if self.orders.is_live(order):
            is_short = 0 < quantity < self.orders.at[order].open
            if is_short and self.deletes_reduce:
                self.market.reduce(order, self.orders.at[order].open - quantity)
            else:
                if is_short and not self.short_delete:
                    self.short_delete = self.market.line
                self.market.books[self.market.symbol].leaving = order
        elif self.orders.at[order].state == DISPUTED:
            self.market.books[self.market.symbol].leaving = order

    def _finish_delete(self, symbol: int) -> None:
        order = self.market.books[symbol].leaving
        if order:
            self.market.books[symbol].leaving = 0
            if self.orders.is_live(order):
                self.market.withdraw(order, DELETED)
                self.orders.at[order].left = self.market.books[symbol].line
                self.orders.retire(order)
            else:  # it is in dispute, and stays so
                self.orders.at[order].open = 0

    def _reduce_in_place(self, row: int) -> None:
        """Time may step back only to undo the Delete just before, with no more quantity than it removed."""
        order = self.market.books[self.market.symbol].leaving
        if not (
            order
            and order == self.orders.find(self.market.symbol, self.rows.id, row)
            and self.rows.command[row] == self.orders.at[order].side
            and self.rows.type[row] == LIMIT
            and not IOC <= self.rows.time_in_force[row] <= FOK
        ):
            self._refuse(row, TIME_BACKWARDS)
        if self.orders.at[order].state != DISPUTED:
            if not (
                self._is_reduction(order, self.rows.price[row], self.rows.quantity[row])
                and self.rows.time[row] == self.orders.at[order].time
                and self.rows.fraction[row] == self.orders.at[order].fraction
            ):
                self._refuse(row, TIME_BACKWARDS)
            self.market.reduce(order, self.rows.quantity[row])
        self.market.books[self.market.symbol].leaving = 0

    def _refuse(self, row: int, reason: int) -> None:
        field, cause = REFUSALS[reason]
        raise errors.BadCell(self.rows.line[row], field, cause.format(abs(self.market.books[self.market.symbol].line)))
