"""Decides which requests count.

An instruction takes its position from the request, and its validity from the answer.
"""

from collections import defaultdict

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs.fix.codes import Fate, Message, NameKind
from cda_check.logs.fix.names import Directory
from cda_check.native import arrays
from cda_check.native.id_column import Ids
from cda_check.native.loop import Loop
from cda_check.native.records import zeros


class Requests(Loop):
    """Follows requests and their answers, and gives each message a `Fate`.

    `fates` has one byte for each message, which a later answer may change.
    """

    def __init__(self) -> None:
        self.names = Directory()
        self.orders = self.names.orders
        self.fates = zeros(1)
        self.message = 0
        self.gaps: defaultdict[int, list[range]] = defaultdict(list)  # by channel, the numbers that never came
        self.sequences = self.mass_cancels = arrays.zeros(1)  # each channel's last number; each client's last message

    def take(self, rows: pa.RecordBatch, parties: int) -> tuple[memoryview, memoryview]:
        """Gives fates to the next batch of messages. `parties` is above the number of every client and channel.

        Returns, for each message, its order's number and whether it is the report that gives that order its OrderID.
        """
        self.size = rows.num_rows
        self.kind, self.client, self.channel = (batches.column(rows, name) for name in ("kind", "client", "channel"))
        self.is_resent, self.is_done = batches.column(rows, "is_resent"), batches.column(rows, "is_done")
        self.is_immediate, self.has_expiry = batches.column(rows, "is_immediate"), batches.column(rows, "has_expiry")
        self.request, self.original, self.order_id = Ids(rows, "request"), Ids(rows, "original"), Ids(rows, "order_id")
        self.sequence, self.rejected_sequence = Ids(rows, "sequence"), Ids(rows, "rejected_sequence")
        if len(self.fates) <= self.message + self.size:
            self.fates = zeros(2 * (self.message + self.size + 1), self.fates)
        if len(self.sequences) <= parties:
            self.sequences = zeros(16 * parties, self.sequences).cast("q")
            self.mass_cancels = zeros(16 * parties, self.mass_cancels).cast("q")
        self.numbers = numbers = arrays.zeros(self.size)
        self.is_naming = is_naming = arrays.zeros(self.size)
        self.run()
        return numbers, is_naming

    def loop(self) -> None:
        self.names.sweep(self.message)
        for row in range(self.size):
            self.message += 1
            self.fates[self.message] = Fate.RESENT if self._is_seen(row) else self._fate(row, self.client[row])

    def _is_seen(self, row: int) -> bool:
        number = self.sequence.key[row]
        last = self.sequences[self.channel[row]]
        if self.is_resent[row] and 0 <= number <= last:
            return not self._fills_gap(self.channel[row], number)
        if number != last + 1 and number >= 0:
            self._note_jump(self.channel[row], last, number)
        self.sequences[self.channel[row]] = max(0, number)
        return False

    def _fate(self, row: int, client: int) -> int:
        kind = self.kind[row]
        if Message.is_execution_report(kind):
            return self._report(row, client, kind)
        if kind in (Message.NEW_ORDER, Message.MASS_REQUEST):
            return self._enter(row, client, kind)
        if kind in (Message.CANCEL_REQUEST, Message.REPLACE_REQUEST):
            return self._change(row, client, kind)
        if kind == Message.MESSAGE_REJECT:
            self._reject(self.names.find(client, NameKind.SEQUENCE, self.rejected_sequence, row))
        elif kind in (Message.CANCEL_REJECT, Message.MASS_REJECT):
            self._reject_cancel(self.names.order_named(client, NameKind.REQUEST, self.original, row), row)
            self._reject(self.names.find(client, NameKind.REQUEST, self.request, row))
        return (
            Fate.UNSUPPORTED
            if kind == Message.UNSUPPORTED
            else Fate.SESSION
            if kind == Message.SESSION
            else Fate.REPORT
        )

    def _enter(self, row: int, client: int, kind: int) -> int:
        slot = self.names.open(self.message)
        order = self.orders.at(slot)
        self.names.give(client, NameKind.REQUEST, self.request, row, slot, self.message)
        self.numbers[row] = self.message
        if kind == Message.MASS_REQUEST:
            self.names.give(client, NameKind.SEQUENCE, self.sequence, row, slot, self.message)
            self.mass_cancels[client] = order.done_at = self.message
            return Fate.CANCEL_ALL
        order.is_immediate = self.is_immediate[row]
        order.has_expiry = self.has_expiry[row] != 0
        return Fate.UNANSWERED

    def _change(self, row: int, client: int, kind: int) -> int:
        slot = self.names.order_named(client, NameKind.REQUEST, self.original, row)
        slot = slot or self.names.order_named(client, NameKind.ORDER_ID, self.order_id, row)
        order = self.orders.at(slot)
        self.numbers[row] = order.number
        if not slot:
            return Fate.FAILED
        if kind == Message.REPLACE_REQUEST:
            self.names.give(client, NameKind.REQUEST, self.request, row, slot, self.message)
            self.names.give(client, NameKind.SEQUENCE, self.sequence, row, slot, self.message)
            order.has_expiry |= self.has_expiry[row] != 0
            return Fate.UPDATE
        order.last_cancel = self.message
        if not order.first_cancel:
            order.first_cancel, order.cancel_key = self.message, self.request.key[row]
        return Fate.FAILED

    def _reject(self, slot: int) -> None:
        """Marks as rejected the replace or the mass cancel that brought this name."""
        name = self.names.at(slot)
        if self.fates[name.message] == Fate.UPDATE or self.fates[name.message] == Fate.CANCEL_ALL:
            self.fates[name.message] = Fate.REJECTED
            name.order = name.shadowed or name.order

    def _reject_cancel(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
        if order.first_cancel and order.cancel_key == self.request.key[row]:
            order.first_cancel = order.last_cancel if order.last_cancel > order.first_cancel else 0
        elif order.first_cancel:
            order.last_cancel = order.first_cancel

    def _report(self, row: int, client: int, kind: int) -> int:
        request = self.names.find(client, NameKind.REQUEST, self.request, row)
        name = self.names.at(request)
        if kind == Message.REJECTED and self.fates[name.message] == Fate.UPDATE:
            self._reject(request)
            return Fate.REPORT
        slot = self._order_of(row, client, kind, name.order)
        order = self.orders.at(slot)
        self.numbers[row] = order.number
        if kind == Message.PENDING or not slot:
            return Fate.UNASKED if kind == Message.CANCELLED else Fate.REPORT
        if self.is_done[row] or kind in (Message.CANCELLED, Message.EXPIRED, Message.REJECTED):
            order.done_at = self.message
        if kind == Message.REJECTED:
            if not order.has_filled and (
                self.fates[order.number] == Fate.NEW or self.fates[order.number] == Fate.UNANSWERED
            ):
                self.fates[order.number] = Fate.REJECTED
                name.order = (name.shadowed or slot) if name.order == slot else name.order
            return Fate.REPORT
        if self.fates[order.number] == Fate.UNANSWERED:
            self.fates[order.number] = Fate.NEW
        if kind == Message.REPLACED:
            name.message = 0
        return self._outcome(slot, client, kind)

    def _order_of(self, row: int, client: int, kind: int, requested: int) -> int:
        """Returns the slot of the order that an execution report is about, or 0.

        It goes by the OrderID, unless the report answers an order that has none yet: an OrderID may be used again.
        """
        is_first = requested != 0 and not self.orders.at(requested).has_order_id
        known = self.names.order_named(client, NameKind.ORDER_ID, self.order_id, row)
        if known and (not is_first or (Message.is_about_a_trade(kind) and not self.orders.at(known).done_at)):
            return known
        slot = requested or self.names.order_named(client, NameKind.REQUEST, self.original, row)
        if not slot and Message.is_about_a_trade(kind):
            slot = self.names.open(self.message)
        if slot and kind != Message.REJECTED and kind != Message.PENDING:
            self.names.give(client, NameKind.ORDER_ID, self.order_id, row, slot, 0)
            self.is_naming[row] = not self.orders.at(slot).has_order_id
            self.orders.at(slot).has_order_id = 1
        return slot

    def _outcome(self, slot: int, client: int, kind: int) -> int:
        order = self.orders.at(slot)
        if Message.is_about_a_trade(kind):
            order.has_filled = 1
            return Fate.FILL if kind == Message.FILLED else Fate.CORRECTION if kind == Message.CORRECTED else Fate.BUST
        if kind == Message.CANCELLED and order.first_cancel:
            self.fates[order.first_cancel] = Fate.DELETE
            order.first_cancel = 0
        elif kind == Message.CANCELLED and not order.is_immediate and self.mass_cancels[client] < order.number:
            return Fate.UNASKED
        elif kind == Message.EXPIRED and not order.is_immediate and not order.has_expiry:
            return Fate.EXPIRY
        return Fate.RESTATED if kind == Message.RESTATED else Fate.REPORT

    def _note_jump(self, channel: int, last: int, number: int) -> None:
        """Notes a jump in a channel's sequence. One forward leaves a gap; after one back, the numbers start again."""
        gaps = self.gaps[channel]
        self.gaps[channel] = [*gaps[max(0, len(gaps) - 99) :], range(last + 1, number)] if number > last else []

    def _fills_gap(self, channel: int, number: int) -> bool:
        gaps = self.gaps[channel]
        for at, gap in enumerate(gaps):
            if number in gap:
                gaps[at : at + 1] = filter(None, [range(gap.start, number), range(number + 1, gap.stop)])
                return True
        return False
