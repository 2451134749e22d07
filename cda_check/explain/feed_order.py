"""Tells the story of one order of a feed, from the records that concern it and its judge's books after them.

No priority is worked out here. The records only say in which words to put a change that the books show.
"""

from dataclasses import replace
from decimal import Decimal

from cda_check.explain.feed_queue import Front, Queued, read_order, read_side
from cda_check.explain.phrases import Other, Phrases
from cda_check.explain.slices import FILLS, UPDATES, FeedRecord
from cda_check.feeds.codes import NO_SIDE, Action
from cda_check.feeds.judge import Judge
from cda_check.feeds.spelling import as_decimal, as_time
from cda_check.feeds.venues import VENUES
from cda_check.model import NONE
from cda_check.model.story import StoryEvent


class FeedOrder:
    """One order, from its first record to its last, under each id that it has had."""

    def __init__(self, judge: Judge, first: FeedRecord, id: int, phrases: Phrases) -> None:
        self.phrases = phrases
        self.began = first.time
        self.id = id
        self.ids = {id}
        self.files: list[str | None] = []
        self.move_to(judge, first)
        self.events: list[StoryEvent] = []
        self.notes: dict[str, None] = {}
        self.pending: list[FeedRecord] = []  # that the judge has taken, but may not have applied
        self.front: Front | None = None  # while it is in the book
        self.open = 0
        self.has_rested = False
        self.has_ended = False  # by a fill or a cancel, and not merely with its book or its file
        self.last_fill: FeedRecord | None = None
        self.cancel: FeedRecord | None = None  # which may prove to be the first half of a replacement
        self.day_ends: int | None = None
        self.is_cleared = False  # its last event says so, and a snapshot may yet take that back
        self.unjudged: dict[str, list[int]] = {}  # the places of its fills, by why an execution there was not judged

    def move_to(self, judge: Judge, record: FeedRecord) -> None:
        """Goes on in the book of this record, which may be in the next file."""
        self.judge = judge
        self.feed = judge.findings.feed
        self.files += [self.feed.name] * (self.feed.name not in self.files)
        self.is_left_resting = False  # at the end of its last file
        self.book, self.instrument = record.book, record.instrument
        self.symbol = judge.findings.names[record.book]
        self.names_aggressor = VENUES[judge.publisher].names_aggressor

    def is_replaced_by(self, record: FeedRecord) -> bool:
        """Returns whether this add and the order's cancel are one message, as Databento gives Nasdaq's replace."""
        cancel = self.cancel
        is_alike = cancel and (cancel.sequence, cancel.time, cancel.side) == (record.sequence, record.time, record.side)
        return bool(is_alike) and record.action == Action.ADD

    def note(self, text: str) -> None:
        self.notes[text] = None

    def catch_up(self) -> None:
        """Tells what the pending records did."""
        records, self.pending = self.pending, []
        told, before = len(self.events), self.front
        self.day_ends = self.judge.day_ends(records[-1].time) if records[-1].time > 0 else self.day_ends
        if self.is_replaced_by(records[0]):
            self.events.pop()
            self._tell_replacement(records[0], records[0].id)
            return
        own = [each for each in records if self._is_own(each)]
        if before and not own and not self._read(self.id):
            self.lose(records[-1])
            return
        self._tell_trades(records)
        updates = [each for each in records if each.action in UPDATES]
        for record in updates if self.front else ():
            self._tell_change_ahead(record)
        if own:
            self._tell_update(own, before.own if before else None)
            if len(self.events) > told:  # the books have the last word
                self.events[-1] = self._standing(self.events[-1])
        elif self.front and len(self.events) > told and not self.feed.shows_all_levels:
            self._look()  # orders ahead may have been set aside
            self.events[-1] = self._standing(self.events[-1])

    def lose(self, record: FeedRecord | None) -> None:
        """Tells that the order has gone with its whole book: at this record, or when its symbol changed."""
        self.front, self.open = None, 0
        self.is_cleared = bool(record and (record.action == Action.CLEAR or record.is_snapshot))
        self._tell(
            record if self.is_cleared else None, self.phrases.cleared() if self.is_cleared else self.phrases.expired()
        )

    def give_way(self, record: FeedRecord) -> None:
        """Ends the story, as a new order has the id from this record on."""
        if self.front and self.day_ends and record.time >= self.day_ends:
            self.lose(None)
        elif self.front:
            self.front, self.open = None, 0
            self._tell(record, self.phrases.displaced())

    def _is_own(self, record: FeedRecord) -> bool:
        if record.action == Action.TRADE:
            return self.names_aggressor and 0 < record.id == self.id
        if record.action == Action.REPLACE and record.new_id == self.id:
            return True
        return record.id in self.ids and record.action in (*FILLS, *UPDATES)

    def _tell_trades(self, records: list[FeedRecord]) -> None:
        trade, taken = None, 0  # by that trade from the orders ahead, in the last event
        incoming = [each for each in records if each.action == Action.TRADE and self._is_own(each)]
        if incoming:  # it had at least what it traded and what then rests
            rest = self._read(self.id)
            self.front, self.open = None, sum(each.quantity for each in incoming) + (rest.open if rest else 0)
            self.note("a feed does not show an incoming order's size or limit, only what it traded and what rested")
        for record in records:
            if record.action == Action.TRADE:
                trade, taken = record if self.names_aggressor else None, 0
                if record in incoming:
                    self.open -= record.quantity
                    self.last_fill = record
                    self._tell(record, self.phrases.filled_on_arrival(record.quantity, _price(record.price)))
            elif record.action in FILLS and record.id in self.ids:
                taken = 0
                if not (trade and trade.id == record.id):
                    self._tell_cancels_first(records)
                    self._tell_fill(record, trade)
            elif record.action in FILLS and self.front and self.front.ahead_with(record.id):
                order = self.front.orders[record.id]
                self.front.put(order.id, order._replace(open=order.open - record.quantity))
                if trade and taken:
                    self.events.pop()
                taken = record.quantity + (taken if trade else 0)
                self._tell(trade or record, self.phrases.took(_taker(trade, order.side), taken))

    def _tell_cancels_first(self, records: list[FeedRecord]) -> None:
        """Tells of the orders ahead that self-match prevention cancelled, which CME shows only after the fills."""
        filled = {each.id for each in records if each.action in FILLS}
        for record in records if self.front else ():
            if record.action == Action.CANCEL and record.id not in filled:
                self._tell_change_ahead(record)

    def _tell_fill(self, record: FeedRecord, trade: FeedRecord | None) -> None:
        own = self.front.own if self.front else None
        price = own.price if own and record.price == NONE else record.price
        if record.id == self.id:
            self.open = max(0, self.open - record.quantity)
        self.last_fill = record
        against = [_taker(trade, 1 - trade.side)] if trade and trade.id and trade.side != NO_SIDE else []
        self._tell(record, self.phrases.filled(record.quantity, _price(price), against))

    def _tell_change_ahead(self, record: FeedRecord) -> None:
        front = self.front
        assert front
        for id in (record.id, record.new_id) if record.action == Action.REPLACE else (record.id,):
            if id in self.ids or self._is_own(record):
                continue
            was, order, other = front.ahead_with(id), self._read(id), Other(str(id), front.own.side)
            front.put(id, order)
            now = front.ahead_with(id)
            if not now and was and (order or record.action == Action.REPLACE):
                self._tell(record, self.phrases.moved_away(other, was))
            elif not now and was:
                self._tell(record, self.phrases.cancelled_ahead([other], was))
            elif now < was:
                self._tell(record, self.phrases.reduced_ahead(other, was - now))
            elif now > was:
                words = self.phrases.increased_ahead if was else self.phrases.joined_ahead
                self._tell(record, words(other, now - was))
            if front.is_uncertain:
                self._note_uncertain()

    def _tell_update(self, own: list[FeedRecord], before: Queued | None) -> None:
        """Tells the last of the order's own records, if it does more than show what the fills have left."""
        record, left = own[-1], self.open
        if record.id != self.id and record.new_id != self.id:  # an id that it has given up
            return
        if record.action == Action.REPLACE and record.id == self.id:
            self._tell_replacement(record, record.new_id)
            return
        fill = self.last_fill
        is_after_fill = fill and (fill in own or 0 < fill.sequence == record.sequence)
        after = self._look()
        self.has_ended = not after
        if not (before or after or self.has_rested or any(each.action == Action.TRADE for each in own)):
            self.note(f"the file never adds order {self.id}, so its size and its place in the queue are not known")
        if record.action not in UPDATES:
            return
        if after:
            self._tell_standing(record, before, after, left, bool(is_after_fill))
        elif not after and record.action == Action.REPLACE:
            self._tell(record, self.phrases.replaced(str(self.id), record.quantity, _price(record.price)))
        elif not after and (left or not is_after_fill):
            is_whole = before or record.action == Action.REMOVE or not record.quantity
            self._tell(record, self.phrases.cancelled("" if is_whole else f"{record.quantity:,}"))
            self.cancel = record if record.sequence and not self.names_aggressor else None

    def _tell_standing(
        self, record: FeedRecord, before: Queued | None, after: Queued, left: int, is_after_fill: bool
    ) -> None:
        """Tells an update that leaves the order in the book. `left` is what it had open after its fills."""
        words, price = self.phrases, as_decimal(after.price)
        has_lost_place = bool(before and not record.is_snapshot and before.is_ahead_of(after))
        if record.is_snapshot:
            if self.is_cleared:
                self.events.pop()
            self.is_cleared = False
            if not self.has_rested or not self._is_as_told():
                self._tell(record, words.in_snapshot(after.side, after.open, price))
        elif not before and is_after_fill:
            self._tell(record, words.rested(after.side, after.open, price))
        elif not before and record.action == Action.MODIFY:
            self._tell(record, words.first_shown(after.side, after.open, price))
        elif not before:
            terms = f"in place of {words.other(Other(str(record.id)))}" if record.action == Action.REPLACE else ""
            self._tell(record, words.entered(after.side, after.open, price, terms))
        elif (before.side, before.price) != (after.side, after.price):
            self._tell(record, words.repriced(after.open, price), True)
        elif is_after_fill and not left:
            self._tell(record, words.refreshed(after.open), has_lost_place)
        elif after.open != left:
            self._tell(record, (words.increased if after.open > left else words.reduced)(after.open), has_lost_place)
        elif not is_after_fill:
            self._tell(record, words.updated(), has_lost_place)
        self.has_rested = True

    def _tell_replacement(self, record: FeedRecord, new_id: int) -> None:
        self.id, self.cancel = new_id, None
        self.ids.add(new_id)
        after = self._look()
        self.has_ended, self.has_rested = not after, self.has_rested or bool(after)
        if not after and record.quantity:
            self.note(f"the file never adds order {record.id}, so its side and its place in the queue are not known")
        self._tell(record, self.phrases.replaced(str(new_id), record.quantity, _price(record.price)), bool(after))

    def _is_as_told(self) -> bool:
        return bool(self.events) and self._standing(self.events[-1]) == self.events[-1]

    def _look(self) -> Queued | None:
        """Reads the order and its whole queue afresh."""
        own = self._read(self.id)
        self.open = own.open if own else 0
        self.front = own and Front(own, read_side(self.judge.findings.books, self.book, own.side, own.price))
        if self.front and self.front.is_uncertain:
            self._note_uncertain()
        return own

    def _read(self, id: int) -> Queued | None:
        return read_order(self.judge.findings.books, self.book, id)

    def _note_uncertain(self) -> None:
        self.note(
            "at times the feed leaves its place uncertain; only the orders that surely rank before it are counted"
        )

    def _tell(self, record: FeedRecord | None, words: str, has_lost_place: bool = False) -> None:
        place, time = (record.place, as_time(record.time, self.feed.has_dates)) if record else (None, None)
        event = StoryEvent(place, time, words, Decimal(0), Decimal(0), None, has_lost_place, order_file=self.feed.name)
        self.events.append(self._standing(event))

    def _standing(self, event: StoryEvent) -> StoryEvent:
        """Returns the event with the order as it now stands."""
        if self.front and self.open:
            return replace(event, open=Decimal(self.open), ahead=Decimal(self.front.ahead), rank=self.front.count + 1)
        return replace(event, open=Decimal(self.open), ahead=Decimal(0), rank=None)


def _price(price: int) -> Decimal | None:
    return None if price == NONE else as_decimal(price)


def _taker(trade: FeedRecord | None, resting_side: int) -> Other:
    return Other(str(trade.id) if trade and trade.id else None, 1 - resting_side)
