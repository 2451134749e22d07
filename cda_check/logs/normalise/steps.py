"""Finds whether time, or the sequence, steps forward or back from each row to the next of its symbol."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import NamedTuple

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.model import NONE, NOWHERE, Command
from cda_check.native import arrays
from cda_check.native.loop import Loop
from cda_check.native.pages import Pages
from cda_check.native.records import record

KEYS = {"sequence": ("sequence",), "timestamp": ("timestamp", "fraction")}  # each field's columns


@record
class Latest(ctypes.Structure):
    """A symbol's last row."""

    whole: int
    fraction: int
    place: int
    command: int
    key: int  # of its id


class LatestRows(Pages):
    """Each symbol's `Latest`, by the symbol's number."""

    at: Callable[[int], Latest]
    kind = Latest


class StepBack(NamedTuple):
    """A row whose time or sequence is below that of its symbol's row before, and that earlier row."""

    place: int
    whole: int
    earlier_place: int
    earlier_whole: int


class Direction(Loop):
    """Counts the steps forward and back that one field takes within each symbol.

    Time may step back to re-enter the order that the row before deleted. Such rows are listed apart, in `reentries`.
    """

    def __init__(self, field: str, is_for_sorting: bool = False) -> None:
        self.is_for_sorting = is_for_sorting
        self.field = field
        self.allows_reentry = field == "timestamp"
        self.symbols = LatestRows()
        self.count = 0  # of the symbols so far
        self.barrier = LatestRows()  # its one record is the last row that was for all symbols
        self.forward = self.back = self.filled = 0
        self.first_back: StepBack | None = None
        self.first_blank = NOWHERE
        self.reentries: list[tuple[int, int, int]] = []  # of the last batch: its row, and the Delete's time

    def take(self, rows: pa.RecordBatch) -> None:
        """Counts the steps in the log's next batch."""
        names = KEYS[self.field]
        self.reentries = []
        if names[0] in rows.schema.names:
            self.size = rows.num_rows
            self.whole = batches.column(rows, names[0])
            self.fraction = batches.column(rows, names[1]) if self.allows_reentry else arrays.constant(0, self.size)
            self.place = batches.column(rows, "place")
            self.symbol = batches.column(rows, "symbol")
            self.command = batches.column(rows, "command")
            self.key = batches.column(rows, "id")
            self.anywhere = batches.column(rows, "anywhere")
            self.run()

    def loop(self) -> None:
        for row in range(self.size):
            if self.symbol[row] >= self.count:
                self._open(self.symbol[row])
            latest = self.symbols.at(self.symbol[row])
            whole = self.whole[row]
            fraction = self.fraction[row]
            if self.anywhere[row]:
                self._pass_all(row)
                continue
            if whole == NONE:
                self.first_blank = self.first_blank or self.place[row]
            elif (whole < latest.whole or (whole == latest.whole and fraction < latest.fraction)) and latest.place:
                self._step_back(row)
            else:
                self.forward += (latest.place != 0) & ((whole != latest.whole) | (fraction != latest.fraction))
                self._move_to(row)
            latest.command = self.command[row]
            latest.key = self.key[row]

    def _open(self, symbol: int) -> None:
        self.symbols.reserve(symbol)
        while self.count <= symbol:
            self._copy(self.barrier.at(0), self.symbols.at(self.count))
            self.count += 1

    def _pass_all(self, row: int) -> None:
        """Takes a row that has no symbol as a step of every symbol, if it is a halt or a resume, or for sorting."""
        is_halt = self.allows_reentry and self.command[row] in (Command.HALT, Command.RESUME)
        is_counted = is_halt or (self.is_for_sorting and self.command[row] != Command.DELETE)
        if is_counted and self.whole[row] != NONE:
            barrier = self.barrier.at(0)
            barrier.whole, barrier.fraction, barrier.place = self.whole[row], self.fraction[row], self.place[row]
            for symbol in range(self.count):
                latest = self.symbols.at(symbol)
                is_same = latest.whole == barrier.whole
                if latest.place and (barrier.fraction < latest.fraction if is_same else barrier.whole < latest.whole):
                    if not self.back:
                        self._note_first(row, latest.place, latest.whole)
                    self.back += 1
                else:
                    self.forward += latest.place != 0 and not (is_same and barrier.fraction == latest.fraction)
                self._copy(barrier, latest)

    def _copy(self, source: Latest, target: Latest) -> None:
        target.whole, target.fraction, target.place = source.whole, source.fraction, source.place

    def _move_to(self, row: int) -> None:
        latest = self.symbols.at(self.symbol[row])
        latest.whole = self.whole[row]
        latest.fraction = self.fraction[row]
        latest.place = self.place[row]
        self.filled = 1

    def _step_back(self, row: int) -> None:
        latest = self.symbols.at(self.symbol[row])
        if self.allows_reentry and Command.is_new_order(self.command[row]) and self._was_just_deleted(row):
            self._note_reentry(row, latest.whole, latest.fraction)
        else:
            if not self.back:
                self._note_first(row, latest.place, latest.whole)
            self.back += 1
            self._move_to(row)

    def _was_just_deleted(self, row: int) -> bool:
        latest = self.symbols.at(self.symbol[row])
        return latest.command == Command.DELETE and latest.key == self.key[row]

    def _note_reentry(self, row: int, whole: int, fraction: int) -> None:
        self.reentries.append((row, whole, fraction))

    def _note_first(self, row: int, place: int, whole: int) -> None:
        self.first_back = StepBack(self.place[row], self.whole[row], place, whole)
