"""What the first pass remembers: the orders, the names that lead to them, the parties, and each message's fate."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.logs.fix.batch import MessageBatch
from cda_check.logs.fix.codes import NameKind
from cda_check.model import NONE
from cda_check.native.id_column import Ids
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages
from cda_check.native.records import Small, Tiny, record, zeros
from cda_check.native.texts import MAX_ID_SIZE

# An order that is done is remembered for so many messages, so that a late fill is known as its own.
MEMORY = 1 << 18


@record
class FixOrder(ctypes.Structure):
    """One order, or one mass cancel. Messages are numbered from 1."""

    number: int  # of the message that entered it, which is its id from here on. 0 in a vacant slot
    first_cancel: int  # messages that ask for it, and have had no answer
    last_cancel: int
    last_replace: int
    mass_cancel: int  # the last that took it in, or may have
    repeated: int  # the slot of the ClOrdID that last came a second time, flagged or as another order's
    done_at: int
    expires: int  # in seconds; for a date, its start
    next_expires: int  # once the last replace is confirmed
    client: Small
    session: Small
    channel: Small
    instrument: Small
    older: Small  # the slot of the client's order before it, in the chain that mass cancels walk
    side: Small
    lifetime: Tiny
    next_lifetime: Tiny
    has_order_id: Tiny
    has_filled: Tiny
    is_gone: Tiny  # by the venue's word, though not by being filled
    is_mass_cancel: Tiny
    is_surely_covered: Tiny  # by its mass cancel
    has_refusal: Tiny  # of a cancel or a replace


@record
class Name(ctypes.Structure):
    """One name of an order, within a scope: a `NameKind`, and a client or an order."""

    key: int
    message: int  # that brought it, until that is confirmed. For an ExecID, a digest of the fill
    sequence: int  # of that message
    scope: int
    resent: int  # the kind of that request, if it was sent again, or else 0
    order: Small  # 0 in a vacant slot
    shadowed: Small  # the slot of the order that had the name before


@record
class FixParty(ctypes.Structure):
    """What is known of the firm that has this number, and of the channel that has it."""

    last: int  # the channel's latest sequence number
    answered: int  # the highest of its numbers that the venue has answered
    newest: Small  # the slot of the firm's latest order
    has_requests: Tiny
    is_hub: Tiny
    has_sent: Tiny  # requests, for itself or for others
    unused: Tiny


class FixOrders(Pages):
    """Each `FixOrder`, by its slot."""

    at: Callable[[int], FixOrder]
    kind = FixOrder


class Parties(Pages):
    """Each `FixParty`, by its number."""

    at: Callable[[int], FixParty]
    kind = FixParty


class Directory(Pages):
    """The orders that are remembered, and the names that lead to them. Names and orders have separate slots.

    `fates` has one byte for each message so far, which a later answer may change.
    """

    at: Callable[[int], Name]
    kind = Name
    rows: MessageBatch

    def __init__(self) -> None:
        super().__init__()
        self.ids = IdTable()
        self.orders = FixOrders()
        self.parties = Parties()
        self.fates = zeros(1)
        self.message = self.party_count = self.used = self.vacant = self.swept_at = 0

    def begin(self, rows: MessageBatch, parties: int) -> None:
        """Makes room for the next batch. `parties` is above the number of every firm and channel."""
        self.rows, self.party_count = rows, parties
        self.parties.reserve(parties)
        if len(self.fates) <= self.message + rows.size:
            self.fates = zeros(2 * (self.message + rows.size + 1), self.fates)

    def expect(self, row: int) -> None:
        """Warms the cache for the names in a row that is a little way ahead."""
        scope = 3 * self.rows.client[row]
        self.ids.expect(scope + NameKind.REQUEST, self.rows.request.key[row])
        self.ids.expect(scope + NameKind.REQUEST, self.rows.original.key[row])
        self.ids.expect(scope + NameKind.ORDER_ID, self.rows.order_id.key[row])

    def find(self, owner: int, kind: int, ids: Ids, row: int) -> int:
        """Returns the slot of the name in this row, or 0."""
        return self.ids.find(3 * owner + kind, ids, row) if self._is_usable(ids, row) else 0

    def order_named(self, client: int, kind: int, ids: Ids, row: int) -> int:
        """Returns the slot of the order that goes by the name in this row, or 0."""
        return self.at(self.find(client, kind, ids, row)).order

    def order_of(self, client: int, row: int) -> int:
        """Returns the slot of the client's order that the row names in any way, or 0."""
        slot = self.order_named(client, NameKind.ORDER_ID, self.rows.order_id, row)
        slot = slot or self.order_named(client, NameKind.REQUEST, self.rows.original, row)
        return slot or self.order_named(client, NameKind.REQUEST, self.rows.request, row)

    def order_of_anyone(self, row: int) -> int:
        """Returns the slot of the latest order, of any client, that the row names, or 0.

        Clients share ClOrdIDs freely, so one counts only within the session, or for an order with no OrderID yet.
        """
        found = 0
        for client in range(self.party_count):
            slot = self.order_named(client, NameKind.ORDER_ID, self.rows.order_id, row)
            if self.orders.at(slot).number > self.orders.at(found).number:
                found = slot
        for client in range(0 if found else self.party_count):
            slot = self.order_of(client, row)
            order = self.orders.at(slot)
            if order.number > self.orders.at(found).number and (
                order.session == self.rows.session[row] or not order.has_order_id
            ):
                found = slot
        return found

    def give(self, owner: int, kind: int, ids: Ids, row: int, order: int, message: int) -> int:
        """Gives the name in this row to an order, and remembers which order had it before. Returns its slot, or 0."""
        if not self._is_usable(ids, row):
            return 0
        slot = self.ids.find_or_add(3 * owner + kind, ids, row)
        self.reserve(slot)
        name = self.at(slot)
        name.key, name.message, name.scope = ids.key[row], message, 3 * owner + kind
        name.sequence, name.resent = self.rows.sequence[row], 0
        name.shadowed, name.order = name.order, order
        return slot

    def open(self, client: int, row: int) -> int:
        """Returns a slot for a new order, which the message in hand enters."""
        slot = self.vacant
        if slot:
            self.vacant = self.orders.at(slot).done_at
        else:
            self.used += 1
            slot = self.used
            self.orders.reserve(slot)
        order = self.orders.at(slot)
        order.number, order.client, order.side = self.message, client, self.rows.side[row]
        order.session, order.channel = self.rows.session[row], self.rows.channel[row]
        order.instrument, order.lifetime = self.rows.instrument[row], self.rows.lifetime[row]
        order.expires = self.rows.expires[row]
        order.first_cancel = order.last_cancel = order.last_replace = order.mass_cancel = order.done_at = 0
        order.has_order_id = order.has_filled = order.is_gone = order.is_mass_cancel = order.is_surely_covered = 0
        order.repeated = order.has_refusal = 0
        self._chain(slot)
        return slot

    def sweep(self) -> None:
        """Forgets the orders that are long done. It acts seldom enough to cost little for each message."""
        if self.message - self.swept_at > max(MEMORY, self.ids.used):
            self.swept_at = self.message
            for slot in range(1, self.ids.used + 1):
                name = self.at(slot)
                name.shadowed *= not self._is_old(name.shadowed)
                if self._is_old(name.order):
                    self.ids.remove(name.scope, name.key, slot)
                    name.order = 0
            for client in range(self.party_count):
                self.parties.at(client).newest = 0
            for slot in range(1, self.used + 1):
                order = self.orders.at(slot)
                if self._is_old(slot):
                    order.number, order.done_at = 0, self.vacant
                    self.vacant = slot
                elif order.number and not order.done_at:
                    self._chain(slot)

    def _chain(self, slot: int) -> None:
        order = self.orders.at(slot)
        party = self.parties.at(order.client)
        order.older, party.newest = party.newest, slot

    def _is_old(self, slot: int) -> bool:
        order = self.orders.at(slot)
        return order.number != 0 and 0 < order.done_at < self.swept_at - MEMORY

    def _is_usable(self, ids: Ids, row: int) -> bool:
        if ids.key[row] >= 0 or ids.key[row] == NONE:
            return ids.key[row] >= 0
        return ids.offsets[row + 1] - ids.offsets[row] <= MAX_ID_SIZE
