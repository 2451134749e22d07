"""A correct exchange: carries out each row of the order log, and tells a listener what follows."""

import pyarrow as pa

from cda_check.exchange.batches import UNUSUAL, OrderBatch
from cda_check.exchange.deletes import Deletes
from cda_check.exchange.entry import OrderEntry
from cda_check.exchange.hidden import Ranks
from cda_check.exchange.listener import Listener
from cda_check.exchange.renames import Renames
from cda_check.exchange.straight import Straight
from cda_check.exchange.updates import Updates
from cda_check.model import NONE, CheckError, Command
from cda_check.model.codes import Pause
from cda_check.native import machine
from cda_check.native.id_table import LOOK_AHEAD
from cda_check.native.loop import Loop


class Exchange(Loop):
    """Carries out batches of instructions on its listener's market."""

    def __init__(self, listener: Listener, to_the_end: bool = False) -> None:
        """Builds an exchange that stops when its listener halts, unless `to_the_end` is set."""
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.entry = OrderEntry(listener)
        self.updates = Updates(self.entry)
        self.deletes = Deletes(listener)
        self.straight = Straight(listener)
        self.renames: Renames | None = None
        self.ranks: Ranks | None = None
        self.time = self.day = NONE  # the latest of any symbol, if orders can expire
        self.fraction = self.instructions = self.passed_over = 0
        self.to_the_end = to_the_end

    def take(self, rows: pa.RecordBatch) -> None:
        """Carries out one batch of instructions."""
        self.rows = self.market.rows = OrderBatch(rows)
        self._equip(self.rows.names)
        self.straight.begin(self.rows, self.entry.mass_cancel.is_on)
        if rows.num_rows:
            self.market.turn_to(self.market.symbol)
        self.run()

    def has_stopped(self) -> bool:
        return self.listener.halted and not self.to_the_end

    def finish(self) -> None:
        """Carries out the Deletes that still wait, once the order log has ended."""
        for symbol in range(self.market.books.count):
            self.deletes.finish(symbol)

    def close(self) -> None:
        """Expires orders in every book up to the time of the last row, to show what is left in it."""
        for symbol in range(self.market.books.count if self.entry.expiry.is_on else 0):
            self.entry.expiry.advance(symbol, self.time, self.fraction, self.day)

    def loop(self) -> None:
        for row in range(self.rows.size):
            if self.orders.ids.is_large and row + 2 * LOOK_AHEAD < self.rows.size:
                self._look_ahead(row + LOOK_AHEAD, row + 2 * LOOK_AHEAD)
            self.market.row = row
            self.instructions += 1
            self.market.position = self.rows.position[row] or self.instructions
            symbol = self.deletes.symbol_for(row) if self.rows.anywhere[row] else self.rows.symbol[row]
            if symbol != self.market.symbol:
                self.market.turn_to(symbol)
            if self.market.book.set_aside_at and not self.rows.anywhere[row]:
                self.passed_over += 1
                continue
            if self.straight.is_open and self.straight.takes(row):
                pass
            elif not (self.rows.reenters[row] and self.deletes.undo(row)):
                self._begin(row)
                self._carry_out(row)
            if self.listener.halted and not self.to_the_end:
                self.listener.resume()
                if self.listener.halted:
                    break

    def _equip(self, columns: frozenset[str]) -> None:
        """Turns on the features that these columns can ask for, so that a log pays for no others."""
        market = self.market
        has_day_orders = "day" in columns or columns >= {"carried", "is_day"}
        if columns & UNUSUAL or has_day_orders:
            market.terms.keep()
        self.entry.has_carried = "carried" in columns
        self.entry.expiry.is_on |= "expire_time" in columns or has_day_orders
        if "orig_id" in columns and not self.renames:
            if self.ranks:
                self.renames = self.ranks.inner = Renames(self.ranks.inner)
            else:
                self.renames = market.engine = Renames(market.engine)
            self.updates.renames = self.renames
        if "hidden" in columns and not self.ranks:
            if self.instructions:
                raise CheckError(
                    "hidden orders are not supported with cancels or rebuilt orders in the trade log;"
                    " to check them as shown orders, use --column hidden="
                )
            self.ranks = market.engine = Ranks(market.engine, self.orders, market.policies)

    def _look_ahead(self, near: int, far: int) -> None:
        """Prefetches what the rows at `near` and `far` will need."""
        if not far & 7:  # among so many misses, the processor loses track of the columns
            row = min(far + 4 * LOOK_AHEAD, self.rows.size - 1)
            machine.prefetch(self.rows.place[row])
            machine.prefetch(self.rows.timestamp[row])
            machine.prefetch(self.rows.command[row])
            machine.prefetch(self.rows.id.key[row])
            machine.prefetch(self.rows.quantity[row])
            machine.prefetch(self.rows.price[row])
        self.orders.ids.expect(self.rows.symbol[far], self.rows.id.key[far])
        slot = self.orders.warm(self.rows.symbol[near], self.rows.id.key[near])
        self.market.engine.expect(self.rows.symbol[far], self.rows.command[far] & 1, self.rows.price[far])
        self.market.engine.warm(self.rows.symbol[near], self.rows.command[near] & 1, slot, self.rows.price[near])

    def _begin(self, row: int) -> None:
        """Starts an instruction: carries out the symbol's waiting Delete, tells the listener and expires orders."""
        book = self.market.book
        if book.leaving:
            self.deletes.finish(self.market.symbol)
        book.place = self.market.place = self.rows.place[row]
        if self.rows.sequence[row] != NONE:
            book.sequence = self.rows.sequence[row]
        self.listener.instruction()
        if self.entry.expiry.is_on:
            self._keep_time(row)

    def _keep_time(self, row: int) -> None:
        time = self.rows.timestamp[row]
        fraction = self.rows.fraction[row]
        if not self.rows.anywhere[row]:
            self.entry.expiry.advance(self.market.symbol, time, fraction, self.rows.day[row])
        if time > self.time or (time == self.time and fraction > self.fraction):
            self.time = time
            self.fraction = fraction
        self.day = max(self.day, self.rows.day[row])

    def _carry_out(self, row: int) -> None:
        command = self.rows.command[row]
        if Command.is_new_order(command):
            self.entry.new(row)
        elif command == Command.DELETE:
            self.deletes.delete(row)
        elif command == Command.UPDATE:
            self.updates.update(row)
        elif command in (Command.AUCTION, Command.HALT):
            self.entry.auction.collect(Pause.AUCTION if command == Command.AUCTION else Pause.HALT)
        elif command == Command.CANCEL_ALL:
            self.straight.is_open = False
            self.entry.mass_cancel.cancel(row)
        elif Command.may_uncross(command):
            self.entry.auction.end(Pause.AUCTION if command == Command.UNCROSS else Pause.HALT)
        else:
            self.entry.carry_state(row)
        if self.market.stops.arrivals:
            self.entry.enter_triggered()
        if self.market.policy.watches_quotes and not self.rows.carried[row]:
            self._follow_quotes()
        if command == Command.CANCEL_ALL and self.rows.anywhere[row]:
            self._follow_all_quotes()

    def _follow_quotes(self) -> None:
        """Lets pegs and stops follow the book. A Delete cannot wait for the next row then."""
        symbol = self.market.symbol
        is_watched = self.market.policy.triggers_by_quote and self.market.stops.are_waiting(symbol)
        if self.market.book.leaving and (is_watched or self.market.standings.has_pegs(symbol)):
            self.deletes.finish(symbol)
        self.entry.follow_quotes()

    def _follow_all_quotes(self) -> None:
        for symbol in range(self.market.policies.count):
            if self.market.policies.at(symbol).watches_quotes and not self.market.books.at(symbol).set_aside_at:
                self.market.turn_to(symbol)
                self._follow_quotes()
