"""The orders that are live, or that something still refers to. Its size follows the book and not the log."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.model.batches import Ids
from cda_check.model.codes import INCOMING, RESTING, UNSEEN, VACANT
from cda_check.tables import machine
from cda_check.tables.ids import IdTable
from cda_check.tables.pages import Pages, Tiny, paged
from cda_check.tables.records import Small


@paged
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
    spare_1: Tiny
    spare_2: Tiny
    spare_3: Tiny


@paged
class Terms(ctypes.Structure):
    """What few orders, or few runs, need."""

    reserve: int  # the part of an iceberg that is not shown
    display: int  # 0 unless it is an iceberg
    stop_price: int
    arrival: int  # among stops
    traded: int
    left_at: int  # a place
    owner: Small
    finding: Small  # the finding that casts doubt on it


class TermsTable(Pages):
    """Until `keep` is called all orders share one record, whose terms are none. So plain logs pay for no more."""

    at: Callable[[int], Terms]

    def __init__(self) -> None:
        super().__init__(Terms)
        self.layout = self.pages[0]
        self.mask = 0

    def keep(self) -> None:
        self.mask = -1


class OrderTable(Pages):
    at: Callable[[int], Order]

    def __init__(self, room: int = 16) -> None:
        super().__init__(Order)
        self.layout = self.pages[0]  # compiled, this checks the class against its struct
        self.ids = IdTable(room)
        self.terms = TermsTable()

    def warm(self, symbol: int, key: int) -> int:
        """The next step after the ids' `expect`: warm the order that a look-up will probably find."""
        slot = self.ids.guess(symbol, key)
        machine.prefetch(self.at(slot).key)
        return slot

    def find_or_add(self, symbol: int, ids: Ids, row: int) -> int:
        slot = self.ids.find_or_add(symbol, ids, row)
        if self.ids.is_new:
            if slot >= self.room:
                self.grow(slot)
                self.terms.grow(slot)
            order = self.at(slot)
            order.key = ids.key[row]
            order.symbol = symbol
            order.state = UNSEEN
        return slot

    def is_live(self, slot: int) -> bool:
        return RESTING <= self.at(slot).state <= INCOMING

    def retire(self, slot: int) -> None:
        """Forget the order, if nothing needs it any more."""
        order = self.at(slot)
        if not (order.pins or self.is_live(slot) or order.state == VACANT):
            self.ids.remove(order.symbol, order.key, slot)
            order.state = VACANT

    def name(self, slot: int) -> str:
        return self.ids.name(self.at(slot).key, slot)
