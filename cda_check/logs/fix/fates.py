"""The loop of the first pass: it drops what a session has had before, and hands each other message to its stage."""

import pyarrow as pa

from cda_check.logs.fix.batch import MessageBatch
from cda_check.logs.fix.codes import Fate, Message, NameKind
from cda_check.logs.fix.mass_cancels import MassCancels
from cda_check.logs.fix.names import Directory
from cda_check.logs.fix.reports import Reports
from cda_check.logs.fix.requests import Requests
from cda_check.logs.fix.sessions import OutOfTurn, Sessions
from cda_check.native import arrays
from cda_check.native.id_table import LOOK_AHEAD
from cda_check.native.loop import Loop


class Fates(Loop):
    """Follows requests and their answers, and gives each message a `Fate`, in `names.fates`."""

    def __init__(self, mass_cancels: MassCancels) -> None:
        self.names = Directory()
        self.requests = Requests(self.names, mass_cancels)
        self.reports = Reports(self.names, self.requests)
        self.sessions = Sessions()

    def take(self, rows: pa.RecordBatch, parties: int) -> tuple[memoryview, memoryview, memoryview]:
        """Gives fates to the next batch of messages. `parties` is above the number of every firm and channel.

        Returns, for each message, its order's number and instrument, and whether it gives that order its OrderID.
        """
        self.rows = MessageBatch(rows)
        self.names.begin(self.rows, parties)
        self.numbers = numbers = arrays.zeros(rows.num_rows)
        self.instruments = instruments = arrays.zeros(rows.num_rows)
        self.is_naming = is_naming = arrays.zeros(rows.num_rows)
        self.run()
        return numbers, instruments, is_naming

    def loop(self) -> None:
        self.names.sweep()
        for row in range(self.rows.size):
            self.names.expect(min(row + LOOK_AHEAD, self.rows.size - 1))
            self.names.message += 1
            fate = self.requests.take_resent(row) if self._is_seen(row) else self._fate(row)
            self.names.fates[self.names.message] = fate

    def _is_seen(self, row: int) -> bool:
        channel = self.names.parties.at(self.rows.channel[row])
        number, kind = self.rows.sequence[row], self.rows.kind[row]
        if number == channel.last + 1 and kind != Message.GAP_FILL and kind != Message.SEQUENCE_RESET:
            channel.last = number
            return False
        return number >= 0 and self._is_seen_out_of_turn(row)

    def _is_seen_out_of_turn(self, row: int) -> bool:
        channel = self.names.parties.at(self.rows.channel[row])
        arrival = OutOfTurn(
            self.names.message,
            self.rows.channel[row],
            self.rows.kind[row],
            self.rows.sequence[row],
            self.rows.other_sequence[row],
        )
        last, is_seen = self.sessions.take(arrival, self.rows.is_resent[row] != 0, channel.last, channel.answered)
        channel.answered *= last >= channel.last
        channel.last = last
        return is_seen

    def _fate(self, row: int) -> int:
        kind = self.rows.kind[row]
        if Message.is_of_the_session(kind):
            return Fate.SESSION
        if not Message.is_request(kind):
            return self._answer(row, kind)
        if self.rows.is_copy[row]:
            return Fate.COPY
        fate = self.requests.take(row)
        self._note(row, self.requests.slot)
        return fate

    def _answer(self, row: int, kind: int) -> int:
        """Returns the fate of a message from the venue. It may be a copy, or go to a hub and not say for whom."""
        client = self.rows.client[row]
        party = self.names.parties.at(client)
        if self.rows.is_copy[row] or party.is_hub or not party.has_requests:
            slot = self.names.order_of(client, row) or self.names.order_of_anyone(row)
            if slot and self.names.orders.at(slot).session == self.rows.session[row]:
                client = self.names.orders.at(slot).client
            elif self.rows.is_copy[row] or (slot and not self.names.parties.at(self.rows.session[row]).has_sent):
                fate = self.reports.take_copy(row, slot)
                self._note(row, slot)
                return fate
        if Message.is_rejection(kind):
            self.requests.take_rejection(row, client)
        elif kind == Message.MASS_ACCEPTED:
            message = self.names.at(self.names.find(client, NameKind.REQUEST, self.rows.request, row)).message
            if self.names.fates[message] == Fate.UNANSWERED_CANCEL_ALL:
                self.names.fates[message] = Fate.CANCEL_ALL
        else:
            fate = self.reports.take(row, client)
            self._note(row, self.reports.slot)
            self.is_naming[row] = self.reports.is_naming
            return fate
        return Fate.REPORT

    def _note(self, row: int, slot: int) -> None:
        self.numbers[row] = self.names.orders.at(slot).number
        self.instruments[row] = self.names.orders.at(slot).instrument
