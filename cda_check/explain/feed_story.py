"""Watches an audit for the orders that have one id, and hands each the records that concern it."""

from bisect import bisect_left

import pyarrow.compute as pc

from cda_check.explain import feed_breaches
from cda_check.explain.feed_order import FeedOrder
from cda_check.explain.feed_queue import read_order
from cda_check.explain.phrases import Phrases
from cda_check.explain.slices import FILLS, UPDATES, FeedRecord, FeedTimes, Slices, any_of
from cda_check.feeds.codes import REASONS, Action, EventFlag, Excuse
from cda_check.feeds.events import Events
from cda_check.feeds.judge import Judge
from cda_check.feeds.scenes import FeedFault
from cda_check.feeds.venues import VENUES


class StoryWatcher:
    """The watcher that tells the story of every order with this id, in any selected symbol."""

    def __init__(self, id: int, phrases: Phrases) -> None:
        self.id = id
        self.phrases = phrases
        self.span = FeedTimes()
        self.orders: list[FeedOrder] = []
        self.latest: dict[tuple[int, str | None], FeedOrder] = {}  # by publisher and symbol
        self.watched: list[FeedOrder] = []  # those of which later records may tell, even under another id
        self.ids = {id}
        self.faults: list[FeedFault] = []

    def hear(self, fault: FeedFault) -> None:
        """Keeps a finding if it may have one of the orders."""
        if not self.ids.isdisjoint(feed_breaches.ids_in(fault)):
            self.faults.append(fault)

    def follow(self, judge: Judge, events: Events) -> None:
        slices = Slices(judge, events)
        self.span.note(slices)
        self._drop_vanished(judge)
        rows, sought = self._rows(slices), self._sought(judge)
        while (row := self._next(slices, rows)) < events.size:
            self._step(slices, row)
            if (now := self._sought(judge)) != sought:
                rows, sought = self._rows(slices), now
        slices.give_rest()

    def before_renaming(self, judge: Judge) -> None:
        pass

    def finish(self, judge: Judge) -> None:
        self._drop_vanished(judge)
        feed = judge.findings.feed
        for order in self._of(judge):
            if order.pending:
                order.catch_up()
            order.is_left_resting = bool(order.front)
            order.front = order.cancel = None
        if not feed.has_dates:  # so the next file may be of any day
            self.latest.clear()
            self.watched.clear()

    def _of(self, judge: Judge) -> list[FeedOrder]:
        return [order for order in self.watched if order.judge is judge]

    def _drop_vanished(self, judge: Judge) -> None:
        """Ends the orders whose books have ended with their symbols."""
        for order in self._of(judge):
            if order.pending and not judge.is_holding(order.book):
                order.catch_up()
            if order.front and not order.pending and not read_order(judge.findings.books, order.book, order.id):
                order.lose(None)

    def _sought(self, judge: Judge) -> list[object]:
        """Returns what `_rows` depends on, so that it is worked out again only when that changes."""
        return [
            (each.id, each.cancel, each.day_ends, each.front, each.front and each.front.joins)
            for each in self._of(judge)
        ]

    def _rows(self, slices: Slices) -> memoryview:
        """Returns the rows that may concern the orders: their own, those of the orders ahead and those at the price."""
        ids = {self.id, *(each.id for each in self.watched if each.judge.publisher == slices.judge.publisher)}
        masks = [slices.having("id", *ids), slices.having("new_id", self.id or -1)]
        for order in self._of(slices.judge):
            near = [slices.having("sequence", order.cancel.sequence)] if order.cancel else []
            if front := order.front:
                near += [slices.having("id", *front.orders), slices.having("price", front.own.price)]
                near += [slices.having("action", Action.CLEAR), slices.flagged(EventFlag.SNAPSHOT)]
                near += [slices.later_than(order.day_ends - 1)] if order.day_ends else []
            if near:
                masks.append(pc.and_(slices.having("instrument", order.instrument), any_of(near)))
        return slices.rows(any_of(masks))

    def _next(self, slices: Slices, rows: memoryview) -> int:
        at = bisect_left(rows, slices.done)
        ends = [slices.next_end(order.instrument) for order in self._of(slices.judge) if order.pending]
        return min([rows[at] if at < len(rows) else slices.events.size, *ends])

    def _step(self, slices: Slices, row: int) -> None:
        judge, event = slices.judge, slices.events.at(row)
        is_fill = event.action in FILLS and event.id in self.ids
        if may_be_judged := is_fill or any(order.pending for order in self._of(judge)):
            slices.give_until(row)
        unjudged = list(judge.not_judged) if may_be_judged else []
        record = slices.give_through(row)
        self._admit(judge, record)
        for order in self._of(judge):
            if order.book == record.book:
                order.pending.append(record)
                if not judge.is_holding(order.book):
                    self._note_unjudged(order, unjudged)
                    order.catch_up()
                    self.ids.add(order.id)

    def _admit(self, judge: Judge, record: FeedRecord) -> None:
        """Begins an order at this record, or takes one up again, or ends one whose id a new order has taken."""
        symbol = judge.findings.names[record.book]
        is_incoming = record.action == Action.TRADE and record.id and VENUES[judge.publisher].names_aggressor
        if not (is_incoming or record.action in (*FILLS, *UPDATES)) or not judge.findings.tally.is_selected(
            symbol or ""
        ):
            return
        is_new = record.action == Action.REPLACE or (record.action == Action.ADD and not record.is_snapshot)
        new_id = record.new_id if record.action == Action.REPLACE else record.id
        for order in [
            each for each in self.watched if (each.judge.publisher, each.symbol) == (judge.publisher, symbol)
        ]:
            is_same = order.is_replaced_by(record) or (record.action == Action.REPLACE and record.id == order.id)
            has_begun = order.has_rested or (order.events and not order.last_fill)
            is_reused = (is_new and has_begun) or (
                order.has_ended and (record.is_snapshot or (is_incoming and has_begun))
            )
            if order.id == new_id and is_reused and not is_same:
                order.give_way(record)
                self.watched.remove(order)
            elif order.id == record.id and not order.front:
                order.move_to(judge, record)
        if self.id in (record.id, new_id):
            latest = self.latest.get((judge.publisher, symbol))
            is_given_up = latest and latest.id != self.id and is_new and new_id == self.id
            if latest not in self.watched or (is_given_up and latest and record.id != latest.id):
                order = self.latest[judge.publisher, symbol] = FeedOrder(judge, record, self.id, self.phrases)
                self.orders.append(order)
                self.watched.append(order)

    def _note_unjudged(self, order: FeedOrder, before: list[int]) -> None:
        """Notes why an execution was not judged, in an event that fills the order."""
        fills = [each for each in order.pending if each.action in FILLS and each.id == order.id]
        for reason, count in enumerate(before if fills else ()):
            if order.judge.not_judged[reason] > count and reason != Excuse.OWN:  # which is no resting order's
                order.unjudged.setdefault(REASONS[Excuse(reason)].text, []).append(fills[0].place)
