"""The names by which a client's orders go: ClOrdIDs, OrderIDs and the numbers of messages."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.logs.fix.codes import NameKind
from cda_check.model import NONE
from cda_check.native.id_column import Ids
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record
from cda_check.native.texts import MAX_ID_SIZE

# An order that is done is remembered for so many messages, so that a late fill is known as its own.
MEMORY = 1 << 18


@record
class FixOrder(ctypes.Structure):
    """One order. Messages are numbered from 1."""

    number: int  # of the message that entered it, which is its id from here on. 0 in a vacant slot
    first_cancel: int  # messages that ask for it, and have had no answer
    last_cancel: int
    cancel_key: int  # of the first one's ClOrdID
    done_at: int
    has_order_id: Small
    is_immediate: Small
    has_expiry: Small
    has_filled: Small


@record
class Name(ctypes.Structure):
    """One name of an order, within a scope: a client and a `NameKind`."""

    key: int
    message: int  # that brought it, until that is confirmed
    scope: Small
    order: Small  # 0 in a vacant slot
    shadowed: int  # the slot of the order that had the name before


class FixOrders(Pages):
    """Each `FixOrder`, by its slot."""

    at: Callable[[int], FixOrder]
    kind = FixOrder


class Directory(Pages):
    """The orders that are remembered, and the names that lead to them. Names and orders have separate slots."""

    at: Callable[[int], Name]
    kind = Name

    def __init__(self) -> None:
        super().__init__()
        self.ids = IdTable()
        self.orders = FixOrders()
        self.used = self.vacant = self.swept_at = 0

    def find(self, client: int, kind: int, ids: Ids, row: int) -> int:
        """Returns the slot of the name in this row, or 0."""
        return self.ids.find(3 * client + kind, ids, row) if self._is_usable(kind, ids, row) else 0

    def order_named(self, client: int, kind: int, ids: Ids, row: int) -> int:
        """Returns the slot of the order that goes by the name in this row, or 0."""
        return self.at(self.find(client, kind, ids, row)).order

    def give(self, client: int, kind: int, ids: Ids, row: int, order: int, message: int) -> None:
        """Gives the name in this row to an order, and remembers which order had it before."""
        if self._is_usable(kind, ids, row):
            slot = self.ids.find_or_add(3 * client + kind, ids, row)
            self.reserve(slot)
            name = self.at(slot)
            name.key, name.message, name.scope = ids.key[row], message, 3 * client + kind
            name.shadowed, name.order = name.order, order

    def open(self, message: int) -> int:
        """Returns a slot for a new order, which this message enters."""
        slot = self.vacant
        if slot:
            self.vacant = self.orders.at(slot).done_at
        else:
            self.used += 1
            slot = self.used
            self.orders.reserve(slot)
        order = self.orders.at(slot)
        order.number = message
        order.first_cancel = order.last_cancel = order.done_at = 0
        order.has_order_id = order.is_immediate = order.has_expiry = order.has_filled = 0
        return slot

    def sweep(self, message: int) -> None:
        """Forgets the orders that are long done. It acts seldom enough to cost little for each message."""
        if message - self.swept_at > max(MEMORY, self.ids.used):
            self.swept_at = message
            for slot in range(1, self.ids.used + 1):
                name = self.at(slot)
                name.shadowed *= not self._is_old(name.shadowed)
                if self._is_old(name.order):
                    self.ids.remove(name.scope, name.key, slot)
                    name.order = 0
            for slot in range(1, self.used + 1):
                if self._is_old(slot):
                    order = self.orders.at(slot)
                    order.number, order.done_at = 0, self.vacant
                    self.vacant = slot

    def _is_old(self, slot: int) -> bool:
        order = self.orders.at(slot)
        return order.number != 0 and 0 < order.done_at < self.swept_at - MEMORY

    def _is_usable(self, kind: int, ids: Ids, row: int) -> bool:
        if ids.key[row] >= 0 or ids.key[row] == NONE or kind == NameKind.SEQUENCE:
            return ids.key[row] >= 0
        return ids.offsets[row + 1] - ids.offsets[row] <= MAX_ID_SIZE
