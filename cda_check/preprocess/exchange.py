"""A correct exchange: carries out each row of the order book, and tells a listener what follows."""

from __future__ import annotations

from cda_check.model.batches import Batches, OrderBatch
from cda_check.model.codes import AUCTION, DELETE, NONE, SELL, UPDATE
from cda_check.preprocess.auction import Auction
from cda_check.preprocess.deletes import Deletes
from cda_check.preprocess.entry import Entry
from cda_check.preprocess.listener import Listener
from cda_check.preprocess.updates import Updates
from cda_check.tables.ids import LOOK_AHEAD
from cda_check.tables.loop import Loop


class Exchange(Loop):
    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.entry = Entry(listener)
        self.updates = Updates(self.entry)
        self.deletes = Deletes(listener)
        self.auction = Auction(listener)

    def replay(self, batches: Batches, to_the_end: bool = False) -> None:
        """Stops when the listener halts, unless told to go on."""
        self.to_the_end = to_the_end
        for rows in batches:
            self.rows = self.market.rows = OrderBatch(rows)
            if self.rows.has_terms:
                self.market.terms.keep()
            self.run()
            if self.listener.halted and not to_the_end:
                return
        for symbol in range(self.market.books.count):
            self.deletes.finish(symbol)

    def loop(self) -> None:
        for row in range(self.rows.size):
            if self.orders.ids.is_large and row + 2 * LOOK_AHEAD < self.rows.size:
                self._look_ahead(row + LOOK_AHEAD, row + 2 * LOOK_AHEAD)
            self.market.turn_to(self.rows.symbol[row])
            self.market.row = row
            self.market.position += 1
            if not (self.rows.reenters[row] and self.deletes.undo(row)):
                self._begin(row)
                self._carry_out(row)
            if self.listener.halted and not self.to_the_end:
                break

    def _look_ahead(self, near: int, far: int) -> None:
        self.orders.ids.expect(self.rows.symbol[far], self.rows.id.key[far])
        self.market.engine.expect(self.rows.symbol[far], self.rows.command[far] & 1, self.rows.price[far])
        slot = self.orders.warm(self.rows.symbol[near], self.rows.id.key[near])
        self.market.engine.warm(self.rows.symbol[near], self.rows.command[near] & 1, slot, self.rows.price[near])

    def _begin(self, row: int) -> None:
        book = self.market.book
        if book.leaving:
            self.deletes.finish(self.market.symbol)
        book.place = self.market.place = self.rows.place[row]
        if self.rows.sequence[row] != NONE:
            book.sequence = self.rows.sequence[row]
        self.listener.instruction()

    def _carry_out(self, row: int) -> None:
        command = self.rows.command[row]
        if command <= SELL:
            self.entry.new(row)
        elif command == DELETE:
            self.deletes.delete(row)
        elif command == UPDATE:
            self.updates.update(row)
        elif command == AUCTION:
            self.auction.collect()
        else:
            self.auction.uncross()
        if self.market.stops.arrivals:
            self.entry.enter_triggered()
