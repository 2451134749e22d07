"""Follows a feed's instruments through snapshots and gaps. A subclass has a venue's rules."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterable

from cda_check.feeds.books import DisplayedBooks
from cda_check.feeds.codes import NO_SIDE, REASONS, Action, EventFlag, Excuse
from cda_check.feeds.events import Event, Events
from cda_check.feeds.findings import Findings
from cda_check.model import NONE
from cda_check.native import arrays
from cda_check.native.id_table import IdTable
from cda_check.native.loop import Loop
from cda_check.native.pages import Pages
from cda_check.native.records import record

LOOK_AHEAD = 8
SUMMARY_FLAGS = EventFlag.TOP_OF_BOOK | EventFlag.AGGREGATED


@record
class Instrument(ctypes.Structure):
    """What a judge knows of one instrument, at any venue."""

    is_selected: int
    is_abandoned: int
    channel: int
    gap_at: int  # a place
    cleared_at: int
    is_in_snapshot: int


class Instruments(Pages):
    """The `Instrument` of each book."""

    at: Callable[[int], Instrument]
    kind = Instrument


class Judge(Loop):
    """The judge of one publisher's events in one shard of a file. An instrument's number is that of its book."""

    def __init__(self, publisher: int, findings: Findings) -> None:
        self.publisher = publisher
        self.findings = findings
        findings.abandon = self.abandon
        self.books: DisplayedBooks = findings.books
        self.numbers = IdTable()
        self.instruments = Instruments()
        self.gaps = arrays.zeros(256)  # the place of each channel's latest
        self.not_judged = arrays.zeros(len(REASONS))
        self.orders = self.executions = self.strays = self.taken = self.left_out = 0

    def follow(self, batch: Events) -> None:
        """Applies and judges the next batch."""
        self.events = batch
        self.run()

    def heed_symbols(self, instruments: Iterable[int]) -> None:
        """Ends the book of each instrument that now has another symbol. Its next record begins a new one."""
        for instrument in instruments:
            book = self.numbers.find_number(0, instrument)
            if book and (self.findings.names[book] or "") != self.findings.symbol_of(instrument):
                self.close(book)
                self.books.clear(book)
                self.numbers.remove(0, instrument, book)
                self.numbers.add_number(book, instrument)  # holds the old book's number, under a key that none asks for

    def finish(self) -> None:
        """Closes every book, at the end of the file."""
        for book in range(1, self.numbers.used + 1):
            self.close(book)

    def abandon(self, book: int) -> None:
        """Stops judging a book, which has too many findings."""
        self.instruments.at(book).is_abandoned = 1

    def loop(self) -> None:
        for row in range(self.events.size):
            event = self.events.at(row)
            event.book = self._book_of(event) if event.book else 0
            event.slot = 0
        for row in range(self.events.size):
            if self.books.ids.is_large and row + 3 * LOOK_AHEAD < self.events.size:
                self._warm(row)
            event = self.events.at(row)
            if event.flags & EventFlag.GAP:
                self.gaps[event.channel] = event.place
            if event.book:
                self._follow(row)

    def make_room(self, book: int) -> None:
        """Reserves the venue's own state for a new book."""
        raise NotImplementedError

    def take(self, row: int) -> None:
        """Applies and judges one record. The book has already been cleared, if the record says so."""
        raise NotImplementedError

    def close(self, book: int) -> None:
        """Settles whatever was waiting for later records, as none will come."""
        raise NotImplementedError

    def excuse(self, book: int) -> int:
        """Returns why nothing can be judged in this book now, or else JUDGED."""
        instrument = self.instruments.at(book)
        if max(self.gaps[instrument.channel], instrument.gap_at) > instrument.cleared_at:
            return Excuse.GAP
        return Excuse.UNRELATED if instrument.is_abandoned else Excuse.JUDGED

    def has_gap(self, book: int) -> bool:
        """Returns whether the book may lack records, since a gap in the feed."""
        return self.excuse(book) == Excuse.GAP

    def is_holding(self, book: int) -> bool:
        """Returns whether the book's last records wait for the one that is flagged as their event's last."""
        return False

    def day_ends(self, time: int) -> int | None:
        """Returns when the orders of this time may end with no record that says so, or None if they never do."""
        return None

    def _warm(self, row: int) -> None:
        """Prefetches for the rows ahead, in stages that each need the one before: an id, its order, its neighbours."""
        event = self.events.at(row + 3 * LOOK_AHEAD)
        self.books.ids.expect(event.book, event.id)
        if event.new_id:
            self.books.ids.expect(event.book, event.new_id)
        event = self.events.at(row + 2 * LOOK_AHEAD)
        event.slot = self.books.warm(event.book, event.id)
        self.books.heaps.warm_neighbours(self.events.at(row + LOOK_AHEAD).slot)

    def _follow(self, row: int) -> None:
        event = self.events.at(row)
        instrument = self.instruments.at(event.book)
        if event.flags & SUMMARY_FLAGS:
            self._refuse(event)
        if (event.side == NO_SIDE or event.price == NONE) and event.action in (Action.ADD, Action.MODIFY):
            self._refuse(event)
        if event.flags & EventFlag.GAP:
            instrument.gap_at = event.place
        if instrument.is_selected:
            self._prepare(event)
            self.take(row)
            self.taken += 1
        else:
            self.left_out += 1

    def _prepare(self, event: Event) -> None:
        """Empties the book at a clear, or at the start of a snapshot."""
        instrument = self.instruments.at(event.book)
        is_snapshot = event.flags & EventFlag.SNAPSHOT
        if event.action == Action.CLEAR or (
            is_snapshot and not instrument.is_in_snapshot
        ):  # a snapshot may lack its clear
            self.close(event.book)
            self.books.clear(event.book)
        if event.action == Action.CLEAR:
            instrument.cleared_at = event.place
        instrument.channel = event.channel
        instrument.is_in_snapshot = is_snapshot

    def _book_of(self, event: Event) -> int:
        return self.numbers.find_number(0, event.instrument) or self._meet(event.instrument)

    def _meet(self, instrument: int) -> int:
        book = self.numbers.add_number(0, instrument)
        self.instruments.reserve(book)
        self.instruments.at(book).is_selected = self.findings.meet(book, instrument)
        self.make_room(book)
        return book

    def _refuse(self, event: Event) -> None:
        if event.flags & SUMMARY_FLAGS:
            cause = "its flags say that it sums up a price level; an audit needs every order, so get full MBO data"
        else:
            cause = "it displays an order with no side or no price. The file is damaged; get a sound copy"
        self.findings.refuse(event.place, cause)
