"""Watches an audit for one symbol's book, and copies it as it stands at one time."""

from typing import NamedTuple

import pyarrow.compute as pc

from cda_check.explain.feed_queue import Queued, read_side
from cda_check.explain.question import moment_of, only_symbol
from cda_check.explain.slices import FILLS, UPDATES, FeedTimes, Slices, as_nanoseconds
from cda_check.feeds.codes import EventFlag
from cda_check.feeds.events import Events
from cda_check.feeds.judge import Judge
from cda_check.model import Side


class BookCopy(NamedTuple):
    """A book after one record."""

    time: int  # of that record or, for the snapshot with which a file opens, of its newest order
    is_snapshot: bool
    sides: tuple[list[Queued], ...] = ()
    has_gap: bool = False


class BookWatcher:
    """The watcher that keeps, for each file, the book after its last record up to a time.

    The time is read as soon as a record has one. Only at the end is it known whether it was clear enough.
    """

    def __init__(self, typed: str) -> None:
        self.typed = typed
        self.time: int | None = None
        self.span = FeedTimes()
        self.symbols: set[str | None] = set()
        self.copies: dict[Judge, BookCopy] = {}
        self.due: dict[Judge, tuple[int, BookCopy]] = {}  # a book that is to be copied before a later record changes it
        self.live: set[Judge] = set()  # those that are past any opening snapshot

    def follow(self, judge: Judge, events: Events) -> None:
        slices = Slices(judge, events)
        self.span.note(slices)
        if self.time is None and self.span.times:
            self.time = as_nanoseconds(moment_of("--book-at", self.typed, self.span.clock()))
        if instruments := self._selected(slices):
            self._follow(slices, instruments)
        slices.give_rest()

    def before_renaming(self, judge: Judge) -> None:
        self._copy(judge)

    def finish(self, judge: Judge) -> None:
        self._copy(judge)

    def _selected(self, slices: Slices) -> list[int]:
        """Returns the batch's instruments that are selected, and refuses a second symbol."""
        findings, wanted = slices.judge.findings, slices.judge.findings.tally.settings.symbols
        names = {each: findings.symbol_of(each) for each in pc.unique(slices.column("instrument")).to_pylist()}
        found = [
            each for each, name in names.items() if (not wanted or name in wanted) and findings.tally.is_selected(name)
        ]
        if found:  # one with no orders, as in a list of trading states, does not count
            with_orders = slices.column("instrument").filter(slices.having("action", *UPDATES, *FILLS))
            self.symbols.update(
                names[each] or None for each in set(pc.unique(with_orders).to_pylist()).intersection(found)
            )
        if len(self.symbols) > 1:
            only_symbol(self.symbols)
        return [each for each in found if (names[each] or None) in self.symbols]

    def _follow(self, slices: Slices, instruments: list[int]) -> None:
        judge, is_own = slices.judge, slices.having("instrument", *instruments)
        timed = pc.and_(is_own, slices.timed())
        own, live = slices.rows(is_own), slices.rows(timed)
        due = slices.rows(pc.and_not(timed, slices.later_than(self.time))) if self.time is not None else live[:0]
        if len(due):
            record = slices.give_through(due[-1])
            self.due[judge] = record.book, BookCopy(record.time, False)
        elif judge not in self.live:
            self._follow_snapshot(slices, is_own, live[0] if len(live) else slices.events.size)
        if len(live):
            self.live.add(judge)
        if own[-1] >= slices.done:
            self._copy(judge)

    def _follow_snapshot(self, slices: Slices, is_own: object, end: int) -> None:
        """Takes the snapshot with which the file opens, which is all that it says of any time before its first."""
        is_shown = pc.and_(pc.and_(is_own, slices.flagged(EventFlag.SNAPSHOT)), slices.having("action", *UPDATES))[:end]
        if len(rows := slices.rows(is_shown)):
            earlier = self.due[slices.judge][1] if slices.judge in self.due else self.copies.get(slices.judge)
            newest = pc.max(slices.column("time")[:end].filter(is_shown)).as_py()
            copy = BookCopy(max(newest, earlier.time if earlier else 0), True)
            self.due[slices.judge] = slices.give_through(rows[-1]).book, copy

    def _copy(self, judge: Judge) -> None:
        if judge in self.due:
            book, copy = self.due.pop(judge)
            sides = tuple(read_side(judge.findings.books, book, side) for side in (Side.BID, Side.ASK))
            self.copies[judge] = copy._replace(sides=sides, has_gap=judge.has_gap(book))
