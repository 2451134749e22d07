"""Ties each execution report to its order, and lets it confirm the request that it answers."""

from cda_check.logs.fix.clock import seconds_of
from cda_check.logs.fix.codes import Fate, Lifetime, Message, NameKind
from cda_check.logs.fix.names import Directory
from cda_check.logs.fix.requests import Requests
from cda_check.model import NONE
from cda_check.native import machine


class Reports:
    """Gives each execution report its fate."""

    def __init__(self, names: Directory, requests: Requests) -> None:
        self.names = names
        self.orders = names.orders
        self.requests = requests
        self.slot = 0  # of the last report's order
        self.is_naming = False  # the last report gave its order an OrderID
        self.fills_after_gone = 0

    def take(self, row: int, client: int) -> int:
        """Returns the fate of a report to the client whose order it is about."""
        kind = self.names.rows.kind[row]
        found = self.names.find(client, NameKind.REQUEST, self.names.rows.request, row)
        name = self.names.at(found)
        asked = self.names.fates[name.message]
        self.slot, self.is_naming = 0, False
        if Fate.is_unanswered(asked):
            channel = self.names.parties.at(self.orders.at(name.order).channel)
            channel.answered = max(channel.answered, name.sequence)
        if kind == Message.REJECTED and self.requests.rejects_a_resend(row, found):
            return Fate.REPORT
        if kind == Message.REJECTED and asked in (Fate.REJECTED, Fate.FAILED):
            return Fate.REPORT  # the rejection of a request has come twice, and says nothing of the order
        if (
            kind == Message.REJECTED
            and asked != Fate.UNANSWERED
            and self.requests.reject(name.message, name.order, found)
        ):
            return Fate.REPORT
        self.slot = self._order_of(row, client, kind, found)
        if not self.slot and Message.is_about_a_trade(kind):
            return self._take_unseen(row, client)
        if kind == Message.PENDING or not self.slot:
            if Message.tells_of_a_live_order(kind):
                return Fate.UNREQUESTED
            return Fate.UNASKED if kind == Message.CANCELLED else Fate.REPORT
        order = self.orders.at(self.slot)
        if kind == Message.REJECTED:
            return self._rejected(row, found)
        if self.names.fates[order.number] == Fate.UNANSWERED:
            self.names.fates[order.number] = Fate.NEW
        if kind == Message.ACCEPTED and self.names.fates[order.number] == Fate.REJECTED and name.resent:
            return Fate.UNREQUESTED  # the venue took the second sending, which was left out
        if kind == Message.REPLACED and asked == Fate.REJECTED:
            return Fate.RESTATED
        if kind == Message.REPLACED or (asked == Fate.UNANSWERED_UPDATE and name.order == self.slot):
            if not order.last_replace:
                return Fate.RESTATED
            self._confirm_replace(found, kind)
        fate = self._outcome(row, kind, name.message if name.order == self.slot else 0)
        if self.names.rows.is_done[row]:
            order.done_at = self.names.message
        return fate

    def take_copy(self, row: int, slot: int) -> int:
        """Returns the fate of a report that goes to another session than its order's.

        Such a fill counts if it is the first with its ExecID. But a venue may give marked copies ids of their own.
        """
        order = self.orders.at(slot)
        self.slot, self.is_naming = slot, False
        if not slot or not Message.is_about_a_trade(self.names.rows.kind[row]):
            return Fate.COPY
        if self.names.rows.exec_id.key[row] == NONE or (self.names.rows.is_copy[row] and order.has_filled):
            return Fate.COPY
        if self.names.find(slot, NameKind.EXEC_ID, self.names.rows.exec_id, row):
            return Fate.COPY
        self.names.give(slot, NameKind.EXEC_ID, self.names.rows.exec_id, row, slot, 0)
        if self.names.fates[order.number] == Fate.UNANSWERED:
            self.names.fates[order.number] = Fate.NEW
        return self._trade(self.names.rows.kind[row])

    def _take_unseen(self, row: int, client: int) -> int:
        """Returns the fate of a fill of an order that this client never entered."""
        other = self.names.order_of_anyone(row)
        if other and self.names.find(other, NameKind.EXEC_ID, self.names.rows.exec_id, row):
            return Fate.COPY
        self.slot = self.names.open(client, row)
        self.orders.at(self.slot).done_at = self.names.message * self.names.rows.is_done[row]
        self._name(row, client, self.slot)
        return self._outcome(row, self.names.rows.kind[row], 0)

    def _order_of(self, row: int, client: int, kind: int, found: int) -> int:
        """Returns the slot of the order that a report is about, or 0. `found` is the slot of its ClOrdID.

        It goes by the OrderID, unless the report answers an order that has none yet: an OrderID may be used again.
        """
        name = self.names.at(found)
        requested = 0 if self.orders.at(name.order).is_mass_cancel else name.order
        if self.names.fates[name.message] == Fate.UNANSWERED == self.names.fates[self.orders.at(name.shadowed).number]:
            requested = name.shadowed  # two orders with one ClOrdID are answered in turn
        is_first = requested != 0 and not self.orders.at(requested).has_order_id and kind != Message.STATUS
        known = self.names.order_named(client, NameKind.ORDER_ID, self.names.rows.order_id, row)
        if known and (not is_first or (Message.is_about_a_trade(kind) and not self.orders.at(known).done_at)):
            return known
        slot = requested or self.names.order_named(client, NameKind.REQUEST, self.names.rows.original, row)
        if slot and kind != Message.REJECTED and kind != Message.PENDING:
            self._name(row, client, slot)
        return slot

    def _name(self, row: int, client: int, slot: int) -> None:
        self.names.give(client, NameKind.ORDER_ID, self.names.rows.order_id, row, slot, 0)
        self.is_naming = not self.orders.at(slot).has_order_id
        self.orders.at(slot).has_order_id = 1

    def _rejected(self, row: int, found: int) -> int:
        """Takes a rejection of the order itself. One that has traded did enter, so for it this is a cancel."""
        order = self.orders.at(self.slot)
        fate = self.names.fates[order.number]
        if fate == Fate.NEW and self.requests.rejects_a_later_request(row, self.slot, found):
            return Fate.REPORT
        if fate == Fate.NEW and self.names.rows.refused[row]:
            return Fate.REPORT  # its OrdStatus says that it stands, so only a duplicate of it was rejected
        if order.has_filled:
            return self._cancelled(0)
        if fate == Fate.NEW or fate == Fate.UNANSWERED:
            self.names.fates[order.number] = Fate.REJECTED
            name = self.names.at(found)
            if name.order == self.slot and name.shadowed:
                # Should this rejection come again, it is still not for the order that has the name back.
                name.order, name.message, name.resent = name.shadowed, 0, Message.NEW_ORDER
        order.done_at = self.names.message
        return Fate.REPORT

    def _confirm_replace(self, found: int, kind: int) -> None:
        """Confirms the replace that brought this name, or else the order's last."""
        order = self.orders.at(self.slot)
        name = self.names.at(found)
        is_named = name.order == self.slot and Fate.is_update(self.names.fates[name.message])
        message = name.message if is_named else order.last_replace
        if Fate.is_update(self.names.fates[message]):
            self.names.fates[message] = Fate.UPDATE
            if is_named and kind == Message.REPLACED:
                name.message = 0
            if message == order.last_replace and order.next_lifetime != Lifetime.AS_BEFORE:
                order.lifetime, order.expires = order.next_lifetime, order.next_expires

    def _outcome(self, row: int, kind: int, asked: int) -> int:
        """Returns the fate of a report on a known order. `asked` is the request whose ClOrdID it has, or 0."""
        order = self.orders.at(self.slot)
        if Message.is_about_a_trade(kind):
            if self._is_repeated(row):
                return Fate.RESENT
            order.has_filled = 1
            return self._trade(kind)
        if kind == Message.CANCELLED:
            if order.lifetime == Lifetime.TILL_TIME and not order.first_cancel and self._is_due(row):
                return self._expired(row)
            return self._cancelled(asked)
        if Lifetime.outlasts_the_day(order.lifetime) and kind in (Message.DONE_FOR_DAY, Message.RENEWED):
            is_last_day = kind == Message.DONE_FOR_DAY and order.lifetime == Lifetime.TILL_DATE and self._is_due(row)
            return self._expired(row) if is_last_day else Fate.REPORT
        if kind in (Message.EXPIRED, Message.DONE_FOR_DAY):
            return self._expired(row)
        return Fate.RESTATED if kind in (Message.RESTATED, Message.RENEWED) else Fate.REPORT

    def _trade(self, kind: int) -> int:
        if kind == Message.FILLED:
            self.fills_after_gone += self.orders.at(self.slot).is_gone
        return Fate.FILL if kind == Message.FILLED else Fate.CORRECTION if kind == Message.CORRECTED else Fate.BUST

    def _is_repeated(self, row: int) -> bool:
        """Returns whether the order has had this ExecID. Unless the report is marked, it must say the same too."""
        digest = machine.scatter(self.names.rows.quantity[row], self.names.rows.kind[row])
        digest = machine.scatter(digest ^ self.names.rows.price[row], 0)
        digest = machine.scatter(digest ^ self.names.rows.total[row], 0) | 1
        name = self.names.at(self.names.find(self.slot, NameKind.EXEC_ID, self.names.rows.exec_id, row))
        if name.order and (name.message in (0, digest) or self.names.rows.may_be_known[row]):
            return True
        self.names.give(self.slot, NameKind.EXEC_ID, self.names.rows.exec_id, row, self.slot, digest)
        return False

    def _cancelled(self, asked: int) -> int:
        order = self.orders.at(self.slot)
        cancel = asked if Fate.is_waiting_cancel(self.names.fates[asked]) else order.first_cancel
        was_gone = self._end()
        if cancel:
            if order.last_cancel > cancel:
                self.names.fates[order.last_cancel] = Fate.LATE_CANCEL
            self.names.fates[cancel] = Fate.DELETE
            order.first_cancel = order.last_cancel = 0
        elif Fate.is_cancel_all(self.names.fates[order.mass_cancel]):
            self.names.fates[order.mass_cancel] = Fate.CANCEL_ALL
            return Fate.REPORT if order.is_surely_covered or was_gone else Fate.DELETE
        elif not was_gone and order.lifetime != Lifetime.IMMEDIATE:
            return Fate.UNASKED
        return Fate.REPORT

    def _expired(self, row: int) -> int:
        order = self.orders.at(self.slot)
        was_done = order.done_at != 0
        self._end()
        if was_done or order.lifetime == Lifetime.IMMEDIATE:
            return Fate.REPORT
        if order.expires and self._is_due(row):
            # Only the venue knows at what hour a date ends.
            return Fate.DELETE if order.lifetime == Lifetime.TILL_DATE else Fate.REPORT
        return Fate.EXPIRY

    def _end(self) -> bool:
        """Marks the order as gone, and returns whether it was so already."""
        order = self.orders.at(self.slot)
        was_gone = order.is_gone != 0
        order.is_gone, order.done_at = 1, self.names.message
        return was_gone

    def _is_due(self, row: int) -> bool:
        return seconds_of(self.names.rows.time[row].as_py()) >= self.orders.at(self.slot).expires
