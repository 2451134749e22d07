"""Takes note of each request, and of the rejections that undo them.

An instruction takes its position from the request, and its validity from the answer.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.logs.fix.codes import Cover, Fate, Message, NameKind
from cda_check.logs.fix.mass_cancels import MassCancels
from cda_check.logs.fix.names import Directory
from cda_check.model import NONE
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record

RECENT = 1 << 16  # so many requests can still be rejected by their sequence numbers


@record
class Request(ctypes.Structure):
    """A recent request."""

    message: int
    sequence: int
    session: int
    order: Small
    name: Small


class RecentRequests(Pages):
    """The latest requests, in a ring."""

    at: Callable[[int], Request]
    kind = Request


class Requests:
    """Gives each request the fate that it keeps unless an answer comes."""

    def __init__(self, names: Directory, mass_cancels: MassCancels) -> None:
        self.names = names
        self.orders = names.orders
        self.mass_cancels = mass_cancels
        self.recent = RecentRequests()
        self.count = self.slot = 0

    def take(self, row: int) -> int:
        """Returns the fate of a request. `slot` is then its order's, or 0."""
        kind, client = self.names.rows.kind[row], self.names.rows.client[row]
        sender = self.names.parties.at(self.names.rows.session[row])
        self.names.parties.at(client).has_requests = sender.has_sent = 1
        sender.is_hub |= client != self.names.rows.session[row]
        self.slot = 0
        if kind == Message.UNSUPPORTED:
            return Fate.UNSUPPORTED
        if self.names.rows.may_be_known[row] and self._is_known(row, client):
            return self.take_resent(row)
        if kind in (Message.CANCEL_REQUEST, Message.REPLACE_REQUEST):
            return self._change(row, client, kind)
        self.slot = self.names.open(client, row)
        found = self._give(row, client)
        self._remember(row, found)
        if kind == Message.NEW_ORDER:
            if self.names.at(found).shadowed:
                self.orders.at(self.names.at(found).shadowed).repeated = found
            return Fate.UNANSWERED
        self.orders.at(self.slot).is_mass_cancel = 1
        self.orders.at(self.slot).done_at = self.names.message
        self._cover(self.names.rows.scope[row])
        return Fate.UNANSWERED_CANCEL_ALL

    def take_resent(self, row: int) -> int:
        """Returns the fate of a message that has come before. A request is noted, since the venue may reject it."""
        if Message.is_request(self.names.rows.kind[row]):
            found = self.names.find(self.names.rows.client[row], NameKind.REQUEST, self.names.rows.request, row)
            if found:
                self.names.at(found).resent = self.names.rows.kind[row]
                self.orders.at(self.names.at(found).order).repeated = found
        return Fate.RESENT

    def rejects_a_resend(self, row: int, found: int) -> bool:
        """Returns whether a rejection is for a second sending of the request that brought this name.

        It is if the first has had its answer, or if the rejection shows that the venue has the first.
        """
        name = self.names.at(found)
        kind, refused = self.names.rows.kind[row], self.names.rows.refused[row]
        if not name.resent or (kind != Message.REJECTED and refused != 0 and refused != name.resent):
            return False
        if kind == Message.CANCEL_REJECT and name.resent == Message.NEW_ORDER:
            return False
        fate = self.names.fates[name.message]
        if not Fate.is_unanswered(fate) and fate != Fate.LATE_CANCEL:
            return True
        if name.shadowed:  # the first was a duplicate too
            return False
        return self.names.rows.is_duplicate[row] != 0 or (kind == Message.REJECTED and refused == name.resent)

    def rejects_a_later_request(self, row: int, slot: int, found: int) -> bool:
        """Returns whether a report that rejects an accepted order is for a later request, which it then undoes.

        Such a report may name only the order, and `found`, the slot of its ClOrdID, is then 0.
        """
        order = self.orders.at(slot)
        name = self.names.at(order.repeated)
        is_repeated = name.order == slot
        if is_repeated and self.rejects_a_resend(row, order.repeated):
            return True
        if name.shadowed == slot and self.names.fates[name.message] == Fate.UNANSWERED:
            self.reject(name.message, name.order, order.repeated)
            name.resent = Message.NEW_ORDER  # in case this rejection comes again
            return True
        if found and not is_repeated:
            return False
        return self._reject_latest(row, slot, 0) or is_repeated or order.has_refusal != 0

    def take_rejection(self, row: int, client: int) -> None:
        """Undoes the request that a rejection names: by sequence number, by its own ClOrdID, or by its order."""
        kind = self.names.rows.kind[row]
        if kind == Message.MESSAGE_REJECT and self._reject_by_sequence(row):
            return
        found = self.names.find(client, NameKind.REQUEST, self.names.rows.request, row)
        if self.rejects_a_resend(row, found):
            return
        name = self.names.at(found)
        fate = self.names.fates[name.message]
        if fate == Fate.UNANSWERED:
            if kind == Message.MESSAGE_REJECT and self.names.rows.refused[row] in (0, Message.NEW_ORDER):
                self.reject(name.message, name.order, found)
                return
        elif self.reject(name.message, name.order, found) or fate in (Fate.FAILED, Fate.REJECTED):
            return
        slot = self.names.order_of(client, row)
        if kind == Message.MESSAGE_REJECT:
            slot = slot or self.names.order_named(client, NameKind.ORDER_ID, self.names.rows.request, row)
        elif not found and self.names.rows.request.key[row] != NONE:
            return  # it answers a request that named no order of ours
        repeated = self.orders.at(slot).repeated
        if not (self.names.rows.is_duplicate[row] and self.rejects_a_resend(row, repeated)):
            self._reject_latest(row, slot, self.names.rows.refused[row])

    def reject(self, message: int, slot: int, found: int) -> bool:
        """Marks a request as rejected, and frees the name that it brought. Returns whether it was open to that."""
        fate = self.names.fates[message]
        order = self.orders.at(slot)
        order.has_refusal |= Fate.is_waiting_cancel(fate) or Fate.is_update(fate)
        if Fate.is_waiting_cancel(fate):
            self.names.fates[message] = Fate.FAILED
            if order.last_cancel == message:
                order.last_cancel = order.first_cancel if order.first_cancel != message else 0
            if order.first_cancel == message:
                order.first_cancel = order.last_cancel
            return True
        if not (fate == Fate.UNANSWERED or Fate.is_update(fate) or Fate.is_cancel_all(fate)):
            return False
        self.names.fates[message] = Fate.REJECTED
        if fate == Fate.UNANSWERED and order.number == message:
            order.done_at = self.names.message
        name = self.names.at(found)
        if name.message == message and name.shadowed:
            name.order, name.message = name.shadowed, 0
        return True

    def _is_known(self, row: int, client: int) -> bool:
        """Returns whether the client has sent this ClOrdID before, in a request that was not rejected."""
        name = self.names.at(self.names.find(client, NameKind.REQUEST, self.names.rows.request, row))
        fate = self.names.fates[name.message]
        return name.order != 0 and fate != Fate.REJECTED and fate != Fate.FAILED

    def _change(self, row: int, client: int, kind: int) -> int:
        self.slot = self._target(row, client)
        if not self.slot:
            return Fate.FAILED
        order = self.orders.at(self.slot)
        self._remember(row, self._give(row, client))
        if kind == Message.REPLACE_REQUEST:
            order.last_replace = self.names.message
            order.next_lifetime, order.next_expires = self.names.rows.lifetime[row], self.names.rows.expires[row]
            return Fate.UNANSWERED_UPDATE
        order.last_cancel = self.names.message
        order.first_cancel = order.first_cancel or self.names.message
        return Fate.LATE_CANCEL if order.done_at else Fate.UNANSWERED_CANCEL

    def _target(self, row: int, client: int) -> int:
        """Returns the slot of the order that a cancel or a replace is for. Only an OrderID can name another's."""
        slot = self.names.order_named(client, NameKind.ORDER_ID, self.names.rows.order_id, row)
        if not slot or self.orders.at(slot).done_at:
            slot = self.names.order_named(client, NameKind.REQUEST, self.names.rows.original, row) or slot
        if not slot and self.names.rows.order_id.key[row] != NONE:
            slot = self.names.order_of_anyone(row)
            slot *= self.orders.at(slot).has_order_id
        if not slot and self.names.rows.original.key[row] == NONE and self.names.rows.order_id.key[row] == NONE:
            slot = self.names.order_named(client, NameKind.REQUEST, self.names.rows.request, row)
        return 0 if self.orders.at(slot).is_mass_cancel else slot

    def _give(self, row: int, client: int) -> int:
        """Gives the request's ClOrdID to its order. A cancel leaves it with another live order that has it."""
        found = self.names.give(client, NameKind.REQUEST, self.names.rows.request, row, self.slot, self.names.message)
        name = self.names.at(found)
        is_cancel = self.names.rows.kind[row] == Message.CANCEL_REQUEST
        if is_cancel and 0 != name.shadowed != self.slot and not self.orders.at(name.shadowed).done_at:
            name.order, name.shadowed, name.message = name.shadowed, 0, 0
        return found

    def _remember(self, row: int, found: int) -> None:
        request = self.recent.at(self.count % RECENT)
        request.message, request.order, request.name = self.names.message, self.slot, found
        request.sequence, request.session = self.names.rows.sequence[row], self.names.rows.session[row]
        self.count += 1

    def _reject_by_sequence(self, row: int) -> bool:
        sequence = self.names.rows.other_sequence[row]
        for back in range(min(self.count, RECENT) if sequence > 0 else 0):
            request = self.recent.at((self.count - 1 - back) % RECENT)
            if request.sequence == sequence and request.session == self.names.rows.session[row]:
                if not self.rejects_a_resend(row, request.name):
                    self.reject(request.message, request.order, request.name)
                return True
        return False

    def _reject_latest(self, row: int, slot: int, refused: int) -> bool:
        """Rejects the order's waiting cancel or replace, for a rejection that names only the order.

        Returns whether there was one.
        """
        order = self.orders.at(slot)
        if order.first_cancel and refused in (0, Message.CANCEL_REQUEST):
            return self.reject(order.last_cancel if self.names.rows.is_duplicate[row] else order.first_cancel, slot, 0)
        if self.names.fates[order.last_replace] == Fate.UNANSWERED_UPDATE and refused in (0, Message.REPLACE_REQUEST):
            return self.reject(order.last_replace, slot, 0)
        return False

    def _cover(self, scope: int) -> None:
        """Marks the client's live orders that a mass cancel takes in, and drops those that are done from the chain."""
        self.mass_cancels.begin(self.names.message, scope)
        newer, slot = self.slot, self.orders.at(self.slot).older
        answered = 0  # a mass cancel before this order would have had its rejection by now
        while slot:
            order = self.orders.at(slot)
            earlier = self.names.fates[order.mass_cancel] if order.is_surely_covered else Fate.SESSION
            if self.names.fates[order.number] == Fate.NEW:
                answered = max(answered, order.number)
            if earlier == Fate.CANCEL_ALL or (earlier == Fate.UNANSWERED_CANCEL_ALL and order.mass_cancel < answered):
                order.done_at = order.done_at or self.names.message
            if order.done_at:
                self.orders.at(newer).older = order.older
            else:
                cover = self.mass_cancels.take_in(order.number, order.instrument, order.side)
                if cover != Cover.NO:
                    order.mass_cancel, order.is_surely_covered = self.names.message, cover == Cover.YES
                newer = slot
            slot = order.older
