"""The orders that are live, or that something still refers to. Its size follows the book and not the log."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.model.codes import INCOMING, RESTING, UNSEEN, VACANT
from cda_check.native import machine
from cda_check.native.id_column import Ids
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages, Tiny, paged
from cda_check.native.records import Small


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
    is_hidden: Tiny
    is_day: Tiny
    self_trade: Tiny  # its own mode


@paged
class Terms(ctypes.Structure):
    """What few orders, or few runs, need."""

    reserve: int  # the part of an iceberg that is not shown
    display: int  # 0 unless it is an iceberg
    stop_price: int
    arrival: int  # among stops
    traded: int
    left_at: int  # a place
    minimum: int  # until it has first met the book
    amount: int  # 0 unless it is a market order by amount
    expires: int  # 0 for never
    expires_fraction: int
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

    def copy(self, source: int, target: int) -> None:
        """All but the id."""
        old = self.at(source)
        new = self.at(target)
        new.price, new.open, new.entered_at, new.stamp = old.price, old.open, old.entered_at, old.stamp
        new.state, new.side, new.type, new.listed_type = old.state, old.side, old.type, old.listed_type
        new.time_in_force, new.self_trade = old.time_in_force, old.self_trade
        new.is_hidden, new.is_day = old.is_hidden, old.is_day
        before = self.terms.at(source)
        after = self.terms.at(target)
        after.reserve, after.display, after.stop_price = before.reserve, before.display, before.stop_price
        after.traded, after.minimum, after.amount = before.traded, before.minimum, before.amount
        after.expires, after.expires_fraction = before.expires, before.expires_fraction
        after.owner, after.finding = before.owner, before.finding

    def name(self, slot: int) -> str:
        return self.ids.name(self.at(slot).key, slot)
