"""Adds the `auction` and `uncross` rows that a profile's timetable implies."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from itertools import chain

import pyarrow as pa

from cda_check.exchange.batches import OrderBatch
from cda_check.logs import cutting as cut
from cda_check.model import NONE, BadCell, Command
from cda_check.model.integers import DAY
from cda_check.model.profile import Auctions
from cda_check.native import arrays, vectors
from cda_check.native.loop import Loop
from cda_check.native.pages import Pages
from cda_check.native.records import record


@record
class Phase(ctypes.Structure):
    """Where one symbol stands in the timetable."""

    began: int  # when the symbol's latest auction did
    ends: int  # 0 unless it is collecting
    last_place: int
    is_known: int
    first: int  # of its auctions in `Timetable.bounds`
    end: int


class Phases(Pages):
    """Each symbol's `Phase`, by the symbol's number."""

    at: Callable[[int], Phase]
    kind = Phase


class Timetable(Loop):
    """Inserts the start and the end of each auction among a symbol's instructions, by their times.

    An `uncross` gets the place of the instruction that it follows, and an `auction` of the one that it precedes.
    """

    def __init__(self, auctions_of: Callable[[int], Auctions]) -> None:
        self.auctions_of = auctions_of
        self.listed: dict[Auctions, int] = {}  # each timetable, with the number of its first auction
        self.bounds = arrays.zeros(1)  # the start and the end of each
        self.phases = Phases()
        self.collecting: set[int] = set()
        self.additions: list[tuple[int, ...]] = []  # before which row; its symbol, command, place and time
        self.added = 0

    def add_to(self, rows: pa.RecordBatch) -> pa.RecordBatch:
        """Returns the batch with the `auction` and `uncross` rows that fall within it."""
        self.rows = OrderBatch(rows)
        self.additions = []
        self.run()
        if not self.additions:
            return rows
        order = arrays.blank(rows.num_rows + len(self.additions))
        start = 0
        for added, (row, *_) in enumerate([*self.additions, (rows.num_rows,)]):
            vectors.ramp(start, order[start + added : row + added])
            vectors.ramp(rows.num_rows + added, order[row + added : row + added + 1])
            start = row
        return cut.take(cut.join([rows, self._as_rows()]), order)

    def last_uncrosses(self, has_ended: Callable[[int, int], bool]) -> pa.RecordBatch:
        """Returns an `uncross` row for each auction that is open at the end of the order log, and that has ended.

        `has_ended` takes a symbol, and when its auction began.
        """
        self.additions = []
        for place, symbol in sorted([(self.phases.at(each).last_place, each) for each in self.collecting]):
            if has_ended(symbol, self.phases.at(symbol).began):
                self._add(0, symbol, Command.UNCROSS, place, NONE)
        return self._as_rows()

    def loop(self) -> None:
        for row in range(self.rows.size):
            symbol = self.rows.symbol[row]
            time = self.rows.timestamp[row]
            self.phases.reserve(symbol)
            phase = self.phases.at(symbol)
            if not phase.is_known:
                self._look_up(symbol)
            if time == NONE and phase.first < phase.end:
                self._refuse(row)
            if phase.ends and time >= phase.ends:
                self._add(row, symbol, Command.UNCROSS, phase.last_place, phase.ends)
                phase.ends = 0
            midnight = time - time % DAY
            for auction in range(phase.first, phase.end):
                start = midnight + self.bounds[2 * auction]
                end = midnight + self.bounds[2 * auction + 1]
                # A row from the trade file may lag, and must not begin an auction again.
                if start <= time < end and (start > phase.began or not phase.last_place):
                    phase.began = start
                    phase.ends = end
                    self._add(row, symbol, Command.AUCTION, self.rows.place[row], start)
            phase.last_place = self.rows.place[row]

    def _look_up(self, symbol: int) -> None:
        auctions = self.auctions_of(symbol)
        if auctions not in self.listed:
            self.listed[auctions] = sum(map(len, self.listed))
            self.bounds = arrays.of([*chain.from_iterable(chain.from_iterable(self.listed)), 0])
        phase = self.phases.at(symbol)
        phase.is_known, phase.first, phase.end = 1, self.listed[auctions], self.listed[auctions] + len(auctions)

    def _add(self, row: int, symbol: int, command: int, place: int, time: int) -> None:
        self.additions.append((row, symbol, command, place, time))
        self.added += 1
        (self.collecting.add if command == Command.AUCTION else self.collecting.discard)(symbol)

    def _as_rows(self) -> pa.RecordBatch:
        columns = [arrays.integers([each[at] for each in self.additions]) for at in (1, 2, 3, 4)]
        return pa.record_batch(columns, ["symbol", "command", "place", "timestamp"])

    def _refuse(self, row: int) -> None:
        raise BadCell(self.rows.place[row], "timestamp", "", "a time in every row, for the profile's auctions")
