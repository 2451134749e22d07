"""The table of orders that are live, or that something still refers to. Its size follows the book and not the log."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.exchange.terms import Terms
from cda_check.model import State
from cda_check.native import machine
from cda_check.native.id_column import Ids
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages
from cda_check.native.records import Small, Tiny, record


@record
class Order(ctypes.Structure):
    """All that a plain limit order needs, in one cache line."""

    key: int
    price: int
    open: int  # an iceberg's reserve included
    due: int  # scratch for the comparison: expected quantity not yet found in the log
    entered_at: int  # a place
    stamp: int  # a digest of the time at which it entered
    symbol: Small
    pins: Small  # references from outside the book, which keep the slot from being reused
    state: Tiny
    side: Tiny
    type: Tiny
    listed_type: Tiny  # before a trigger or the book made it a limit order
    time_in_force: Tiny
    requeue: Tiny


class TermsTable(Pages):
    """The `Terms` of each order, by slot.

    Until `keep` is called all orders share one record, whose terms are none. So plain logs pay for no more.
    """

    at: Callable[[int], Terms]
    kind = Terms

    def __init__(self) -> None:
        super().__init__()
        self.mask = 0

    def keep(self) -> None:
        """Gives each order a record of its own from here on."""
        self.mask = -1


class OrderTable(Pages):
    """The `Order` records by slot, with their terms and the index from ids to slots."""

    at: Callable[[int], Order]
    kind = Order

    def __init__(self, room: int = 16) -> None:
        super().__init__()
        self.ids = IdTable(room, spread=4)
        self.terms = TermsTable()

    def warm(self, symbol: int, key: int) -> int:
        """Prefetches the order that a look-up will probably find, and returns its slot. It follows `ids.expect`."""
        slot = self.ids.guess(symbol, key)
        machine.prefetch(self.at(slot).key)
        return slot

    def find_or_add(self, symbol: int, ids: Ids, row: int) -> int:
        """Returns the slot of the row's id. An id that is not on record gets a new slot, in state UNSEEN."""
        slot = self.ids.find_or_add(symbol, ids, row)
        if self.ids.is_new:
            if slot >= self.room:
                self.grow(slot)
                self.terms.grow(slot)
            order = self.at(slot)
            order.key = ids.key[row]
            order.symbol = symbol
            order.state = State.UNSEEN
        return slot

    def is_live(self, slot: int) -> bool:
        return State.is_live(self.at(slot).state)

    def dispute_of(self, slot: int) -> int:
        """Returns the finding that has put the order in dispute, or 0."""
        finding: int = self.terms.at(slot).finding
        return 0 if self.at(slot).state == State.UNSEEN else finding

    def retire(self, slot: int) -> None:
        """Forgets the order and frees its slot, unless it is live or pinned."""
        order = self.at(slot)
        if not (order.pins or self.is_live(slot) or order.state == State.VACANT):
            self.ids.remove(order.symbol, order.key, slot)
            order.state = State.VACANT

    def copy_order(self, table: OrderTable, source: int, target: int) -> None:
        """Copies an order and its terms from a table to a slot of this one, which keeps its own id."""
        old = table.at(source)
        new = self.at(target)
        new.price, new.open, new.entered_at, new.stamp = old.price, old.open, old.entered_at, old.stamp
        new.state, new.side, new.type, new.listed_type = old.state, old.side, old.type, old.listed_type
        new.time_in_force, new.requeue = old.time_in_force, old.requeue
        self.terms.copy(table.terms, source, target)

    def name(self, slot: int) -> str:
        """Returns the order's id as text."""
        return self.ids.name(self.at(slot).key, slot)
