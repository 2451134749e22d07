"""Finds the few records of a feed that matter, and gives a judge its batch in slices that end at them."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.explain.question import LogClock, Moment
from cda_check.feeds.codes import Action, EventFlag
from cda_check.feeds.events import Events, Share
from cda_check.feeds.judge import Judge
from cda_check.native import arrays

SECOND = 10**9
FILLS = (Action.FILL, Action.EXECUTE, Action.EXECUTE_AWAY)
UPDATES = (Action.ADD, Action.MODIFY, Action.CANCEL, Action.REMOVE, Action.REPLACE)


class FeedRecord(NamedTuple):
    """A copy of an `Event` that its judge has taken."""

    place: int
    instrument: int
    book: int
    action: int
    id: int
    new_id: int
    side: int
    price: int
    quantity: int
    time: int
    sequence: int
    flags: int

    @property
    def is_snapshot(self) -> bool:
        return bool(self.flags & EventFlag.SNAPSHOT)


class Slices:
    """One batch on its way to a judge. Its fields are Arrow columns, so that a search needs no loop in Python."""

    def __init__(self, judge: Judge, events: Events) -> None:
        self.judge = judge
        self.events = events
        self.done = 0  # rows
        self.columns: dict[str, pa.Array] = {}
        self.ends: dict[int, memoryview] = {}  # the rows that end an event, by instrument

    def column(self, field: str) -> pa.Array:
        if field not in self.columns:
            cells = self.events.cells(field)[: self.events.size]
            kind = pa.int64() if cells.itemsize == 8 else pa.int32()
            column = pa.Array.from_buffers(kind, len(cells), [None, pa.py_buffer(cells.tobytes())])
            self.columns[field] = column.cast(pa.int64())
        return self.columns[field]

    def having(self, field: str, *values: int) -> pa.Array:
        """Returns whether each row has one of these values."""
        if len(values) == 1:
            return pc.equal(self.column(field), arrays.scalar(int(values[0])))
        return pc.is_in(self.column(field), arrays.integers(values))

    def flagged(self, flags: int) -> pa.Array:
        return pc.bit_wise_and(self.column("flags"), arrays.scalar(int(flags))).cast(pa.bool_())

    def later_than(self, time: int) -> pa.Array:
        return pc.greater(self.column("time"), arrays.scalar(max(-(2**63), min(time, 2**63 - 1))))

    def timed(self) -> pa.Array:
        """Returns whether each row's time says when it came. A snapshot's does not, and a halt has another clock."""
        is_untimed = any_of([self.flagged(EventFlag.SNAPSHOT), self.having("action", Action.HALT, Action.RESUME)])
        return pc.and_not(self.later_than(0 if self.judge.findings.feed.has_dates else -1), is_untimed)

    def rows(self, mask: pa.Array) -> memoryview:
        """Returns the rows of a mask that the judge has not yet taken."""
        rows = arrays.view(pc.indices_nonzero(mask))
        return rows[bisect_left(rows, self.done) :]

    def next_end(self, instrument: int) -> int:
        """Returns the next row that ends one of the instrument's events, or else the batch's size."""
        if instrument not in self.ends:
            is_last = self.flagged(EventFlag.LAST | EventFlag.SNAPSHOT)
            self.ends[instrument] = self.rows(pc.and_(self.having("instrument", instrument), is_last))
        at = bisect_left(self.ends[instrument], self.done)
        return self.ends[instrument][at] if at < len(self.ends[instrument]) else self.events.size

    def give_until(self, end: int) -> Events | None:
        """Gives the judge the rows before `end`, and returns them, if there are any."""
        if end <= self.done:
            return None
        is_whole = not self.done and end == self.events.size
        part = self.events if is_whole else Share(self.events, self.done, end, self.judge.publisher, 0, 1).events
        self.judge.follow(part)
        self.done = end
        return part

    def give_through(self, row: int) -> FeedRecord:
        """Gives the judge the rows up to this one, and returns it."""
        part = self.give_until(row + 1)
        assert part
        event = part.at(part.size - 1)
        return FeedRecord(*(getattr(event, field) for field in FeedRecord._fields))

    def give_rest(self) -> None:
        self.give_until(self.events.size)


class FeedTimes:
    """The first and last times of the records so far."""

    def __init__(self) -> None:
        self.times: list[int] = []
        self.snapshot_times: list[int] = []  # which may be days older, and so count only if there are no others
        self.has_dates = True

    def note(self, slices: Slices) -> None:
        self.has_dates = slices.judge.findings.feed.has_dates
        self.times = _widened(self.times, slices.column("time").filter(slices.timed()))
        if not self.times:
            self.snapshot_times = _widened(self.snapshot_times, slices.column("time").filter(slices.later_than(0)))

    def clock(self) -> LogClock:
        """Returns the feed's clock. A typed number counts as Databento's times do or, with no dates, as LOBSTER's."""
        first, last = map(as_moment, self.times or self.snapshot_times or (0, 0))
        if self.has_dates:
            return LogClock(first, last, time_format="nanoseconds", zone="utc")
        return LogClock(first, last, time_format="seconds", zone="unknown")


def as_moment(time: int) -> Moment:
    return time // SECOND, time % SECOND * 10**9


def as_nanoseconds(moment: Moment) -> int:
    return moment[0] * SECOND + moment[1] // 10**9


def any_of(masks: Iterable[pa.Array]) -> Any:
    first, *others = masks
    for mask in others:
        first = pc.or_(first, mask)
    return first


def _widened(span: list[int], times: pa.Array) -> list[int]:
    both = [*span, *(pc.min_max(times).as_py().values() if len(times) else ())]
    return [min(both), max(both)] if both else []
