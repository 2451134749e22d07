"""CME Globex: gathers each instrument's events, has their trades judged, and keeps each order's priority."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.feeds.codes import Action, EventFlag, Excuse, Publisher, Standing
from cda_check.feeds.events import Event
from cda_check.feeds.findings import Findings
from cda_check.feeds.held import HeldEvents
from cda_check.feeds.judge import Judge
from cda_check.feeds.venues.cme_steps import TradeSteps
from cda_check.native.pages import Pages
from cda_check.native.records import record

MAX_EVENT_SIZE = 1_000_000  # records
# A pre-open follows a pause in trading, and no order can be cancelled in its last seconds.
MIN_PAUSE_TIME = 300 * 10**9
NO_CANCEL = 30 * 10**9


@record
class Contract(ctypes.Structure):
    """What CME's judge knows of one contract, beyond its book: the event in hand, and any crossing."""

    first: int  # of the event's held records
    last: int
    size: int
    has_trades: int
    traded_at: int  # these three are times
    crossed_since: int
    crossed_until: int
    is_crossed: int
    has_crossing: int  # since the last trade


class Contracts(Pages):
    """The `Contract` of each book."""

    at: Callable[[int], Contract]
    kind = Contract


class Cme(Judge):
    """The judge of CME's feed. An event here is an instrument's records up to one that is flagged as the last."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(Publisher.CME, findings)
        self.contracts = Contracts()
        self.held = HeldEvents()
        self.steps = TradeSteps(findings, self.held, self.not_judged)

    def make_room(self, book: int) -> None:
        self.contracts.reserve(book)

    def take(self, row: int) -> None:
        record = self.events.at(row)
        contract = self.contracts.at(record.book)
        is_last = record.flags & (EventFlag.LAST | EventFlag.SNAPSHOT)
        self.orders += record.action == Action.ADD
        self.executions += record.action == Action.FILL
        contract.has_trades |= record.action in (Action.TRADE, Action.FILL)
        if is_last and not (contract.first or contract.has_trades):  # as most events are
            self._update(record)
        else:
            contract.last = self.held.append(contract.last, record)
            contract.first = contract.first or contract.last
            contract.size += 1
            if contract.size > MAX_EVENT_SIZE:
                self._refuse_event(record.place)
            if is_last:
                self._end_event(record.book, record.time, self.excuse(record.book))
        if is_last:
            self._watch_spread(record.book, record.time)

    def close(self, book: int) -> None:
        if self.contracts.at(book).first:
            self._end_event(book, 0, Excuse.UNFINISHED)
        if self.contracts.at(book).has_crossing:
            self._settle_crossing(book, False, False)

    def is_holding(self, book: int) -> bool:
        return self.contracts.at(book).first != 0

    def _end_event(self, book: int, time: int, excuse: int) -> None:
        contract = self.contracts.at(book)
        if contract.has_trades:
            self.steps.begin(book, contract.first, self.instruments.at(book).cleared_at)
            if contract.has_crossing:
                is_fault = (
                    not self.steps.is_uncross and excuse == Excuse.JUDGED and not self._may_be_pre_open(book, time)
                )
                self._settle_crossing(book, is_fault, self.steps.is_uncross)
            self.steps.judge(excuse)
            contract.traded_at = time
        at = contract.first
        while at:
            self._update(self.held.at(at))
            at = self.held.at(at).next
        at = contract.first if contract.has_trades else 0
        while at:
            self._forget_fill(book, at)
            at = self.held.at(at).next
        self.held.release(contract.first, contract.last)
        contract.first = contract.last = contract.size = contract.has_trades = 0

    def _update(self, record: Event) -> None:
        if record.action in (Action.ADD, Action.MODIFY, Action.CANCEL):
            self._update_order(record.book, record)

    def _update_order(self, book: int, record: Event) -> None:
        slot = self.books.find(book, record.id)
        order = self.books.orders.at(slot)
        if not slot and record.action != Action.ADD:
            self.strays += self.books.left_at(book, record.id) != Standing.IN_DISPUTE
        elif slot and record.action == Action.ADD:
            self.strays += not record.flags & EventFlag.SNAPSHOT
        elif slot and record.action == Action.CANCEL:
            self.strays += record.quantity < order.filled <= order.open
        if (
            record.action == Action.CANCEL
            and slot
            and record.quantity < order.open
            and order.state != Standing.SET_ASIDE
        ):
            order.open -= record.quantity
        elif record.action == Action.CANCEL or not record.quantity:
            if slot:
                self.books.remove(slot, record.place)
        elif slot:
            self._modify(slot, record)
        else:  # an order that is first met in a modify may have come at any time
            earliest = record.place if record.action == Action.ADD else 0
            self.books.add(
                book, record.id, record.side, record.price, record.quantity, record.place, earliest, record.place
            )

    def _modify(self, slot: int, record: Event) -> None:
        order = self.books.orders.at(slot)
        state = order.state
        if record.price != order.price or record.side != order.side or state == Standing.SET_ASIDE:
            state = Standing.QUEUED
            order.earliest = order.latest = order.place = record.place
        elif order.filled >= order.open:  # an iceberg shows its next slice
            order.earliest = self.steps.marks.at(slot).used_up_at
            order.latest = self.steps.marks.at(slot).refreshed_by
            order.place = record.place
        elif record.quantity > order.open:
            order.earliest = order.latest = order.place = record.place
        elif record.quantity == order.open or record.action == Action.ADD:  # a change of account loses priority
            order.latest = record.place
        order.price = record.price
        order.side = record.side
        order.open = record.quantity
        order.filled = 0
        if order.place == record.place:
            self.books.move(slot, state)

    def _forget_fill(self, book: int, at: int) -> None:
        slot = self.books.find(book, self.held.at(at).id) if self.held.at(at).action == Action.FILL else 0
        if slot and self.books.orders.at(slot).state == Standing.SET_ASIDE:
            self.books.remove(slot, 0)
        elif slot:
            self.books.orders.at(slot).filled = 0

    def _watch_spread(self, book: int, time: int) -> None:
        """Notes when the book is crossed.

        The feed has no market state, so only the next trade can show whether a crossed book was the pre-open.
        """
        contract = self.contracts.at(book)
        if contract.is_crossed:
            contract.crossed_until = time
        contract.is_crossed = self.books.is_crossed(book)
        if contract.is_crossed and not contract.has_crossing and self.excuse(book) == Excuse.JUDGED:
            contract.has_crossing = 1
            contract.crossed_since = time
            self._suspect_crossing(book)

    def _may_be_pre_open(self, book: int, time: int) -> bool:
        """Returns whether a crossing may have been a pre-open that cancels uncrossed, which opens with no uncross."""
        contract = self.contracts.at(book)
        is_after_pause = contract.crossed_since - MIN_PAUSE_TIME >= contract.traded_at
        return is_after_pause and not contract.is_crossed and time - NO_CANCEL >= contract.crossed_until

    def _suspect_crossing(self, book: int) -> None:
        self.findings.suspect_crossing(book, self.contracts.at(book).crossed_since)

    def _settle_crossing(self, book: int, is_fault: bool, is_explained: bool) -> None:
        self.contracts.at(book).has_crossing = 0
        if is_fault:
            self.findings.confirm_crossing(book)
        else:
            self.findings.excuse_crossing(book, is_explained)

    def _refuse_event(self, place: int) -> None:
        cause = f"its event has over {MAX_EVENT_SIZE:,} records, the limit; export the feed again, with its flags"
        self.findings.refuse(place, cause)
