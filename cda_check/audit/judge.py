"""Follows a feed's instruments through snapshots and gaps. A subclass has a venue's rules."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.audit.books import Books
from cda_check.audit.codes import GAP, JUDGED, REASONS, UNRELATED
from cda_check.audit.findings import Findings
from cda_check.model import arrays, events
from cda_check.model.codes import NONE
from cda_check.model.events import ADD, CLEAR, MODIFY, NO_SIDE, SNAPSHOT, Events
from cda_check.tables.ids import IdTable
from cda_check.tables.loop import Loop
from cda_check.tables.pages import Pages, paged

LOOK_AHEAD = 8
GAP_FLAG = events.GAP
SUMMARY_FLAGS = events.TOP_OF_BOOK | events.AGGREGATED


@paged
class Instrument(ctypes.Structure):
    is_selected: int
    is_abandoned: int
    channel: int
    gap_at: int  # a place
    cleared_at: int
    is_in_snapshot: int


class Instruments(Pages):
    at: Callable[[int], Instrument]

    def __init__(self) -> None:
        super().__init__(Instrument)
        self.layout = self.pages[0]


class Judge(Loop):
    """Of one publisher's records in one file. An instrument's number is that of its book."""

    def __init__(self, publisher: int, findings: Findings) -> None:
        self.publisher = publisher
        self.findings = findings
        findings.abandon = self.abandon
        self.books: Books = findings.books
        self.numbers = IdTable()
        self.instruments = Instruments()
        self.gaps = arrays.zeros(256)  # the place of each channel's latest
        self.not_judged = arrays.zeros(len(REASONS))
        self.orders = self.executions = self.strays = self.taken = self.left_out = 0

    def follow(self, batch: Events) -> None:
        self.events = batch
        self.books_by_row = arrays.blank(batch.size)
        self.run()

    def finish(self) -> None:
        for book in range(1, self.numbers.used + 1):
            self.close(book)

    def abandon(self, book: int) -> None:
        self.instruments.at(book).is_abandoned = 1

    def loop(self) -> None:
        size = self.events.size
        for row in range(size):
            self.books_by_row[row] = self._book_of(row) if self.events.publisher[row] == self.publisher else 0
        for row in range(size):
            if row + 2 * LOOK_AHEAD < size:
                self.books.ids.expect(self.books_by_row[row + 2 * LOOK_AHEAD], self.events.id[row + 2 * LOOK_AHEAD])
                self.books.warm(self.books_by_row[row + LOOK_AHEAD], self.events.id[row + LOOK_AHEAD])
            if self.books_by_row[row]:
                self._follow(self.books_by_row[row], row)

    def take(self, book: int, row: int) -> None:
        """One record. The book has already been cleared, if the record says so."""
        raise NotImplementedError

    def close(self, book: int) -> None:
        """Settles whatever was waiting for later records, as none will come."""
        raise NotImplementedError

    def excuse(self, book: int) -> int:
        """Why nothing can be judged in this book now, or else JUDGED."""
        instrument = self.instruments.at(book)
        if max(self.gaps[instrument.channel], instrument.gap_at) > instrument.cleared_at:
            return GAP
        return UNRELATED if instrument.is_abandoned else JUDGED

    def _follow(self, book: int, row: int) -> None:
        instrument = self.instruments.at(book)
        action = self.events.action[row]
        flags = self.events.flags[row]
        if flags & SUMMARY_FLAGS:
            self._refuse(row)
        if (action in (ADD, MODIFY)) and (self.events.side[row] == NO_SIDE or self.events.price[row] == NONE):
            self._refuse(row)
        if flags & GAP_FLAG:
            self.gaps[self.events.channel[row]] = instrument.gap_at = self.events.place[row]
        if instrument.is_selected:
            self._prepare(book, row)
            self.take(book, row)
            self.taken += 1
        else:
            self.left_out += 1

    def _prepare(self, book: int, row: int) -> None:
        instrument = self.instruments.at(book)
        action = self.events.action[row]
        is_snapshot = self.events.flags[row] & SNAPSHOT
        if action == CLEAR or (is_snapshot and not instrument.is_in_snapshot):  # a snapshot may lack its clear
            self.close(book)
            self.books.clear(book)
        if action == CLEAR:
            instrument.cleared_at = self.events.place[row]
        instrument.channel = self.events.channel[row]
        instrument.is_in_snapshot = is_snapshot

    def _book_of(self, row: int) -> int:
        book = self.numbers.find_number(0, self.events.instrument[row])
        if not book:
            book = self.numbers.add_number(0, self.events.instrument[row])
            self.instruments.reserve(book)
            self._meet(book, row)
        return book

    def _meet(self, book: int, row: int) -> None:
        self.instruments.at(book).is_selected = self.findings.meet(book, self.events.instrument[row])

    def _refuse(self, row: int) -> None:
        if self.events.flags[row] & SUMMARY_FLAGS:
            cause = "its flags say that it sums up a price level; an audit needs every order, so get full MBO data"
        else:
            cause = "it displays an order with no side or no price. The file is damaged; get a sound copy"
        self.findings.refuse(self.events.place[row], cause)
