"""The stretches of a long trade log that a diagnosis knows all about.

It remembers the whole life of each order that they name, and forgets other orders as a plain check does. That is
enough to notice a difference anywhere, but to explain one only inside them.
"""

from collections.abc import Iterable, Iterator

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.checking.compare.backlog import Backlog
from cda_check.exchange.batches import Batches
from cda_check.native import arrays

STRETCH = 64  # lines
MARGIN = (-1, 0, 1)  # stretches. A difference that is better understood may end a few trades away
AFTERMATH = 50_000  # lines after the first difference, in which its orders are likely to come up again
FOLLOWING = 8  # trades after a difference, which help to tell what it is
MIN_SAVING = 4  # a focus is worth a second look only if it holds this many times fewer trades


class Everywhere(Exception):
    """Raised when the differences lie too close together for a focus."""


class Focus:
    """The stretches that are in focus, and those that a diagnosis has needed and missed."""

    def __init__(self, first_difference: int) -> None:
        self.stretches: set[int] = set()
        self.missed: set[int] = set()
        self.need(range(first_difference, first_difference + AFTERMATH + 1, STRETCH))
        self.widen()

    def select(self, trades: Batches) -> Iterator[pa.RecordBatch]:
        """Yields the trades that are in focus."""
        stretches = arrays.integers(self.stretches)
        for rows in trades:
            yield rows.filter(pc.is_in(pc.divide(rows["place"], arrays.scalar(STRETCH)), stretches))

    def follow(self, orders: Batches, backlog: Backlog) -> Iterator[pa.RecordBatch]:
        """Passes the orders on, and raises `Everywhere` once too much has been missed.

        Between two batches it frees the trades that have left the backlog, since none is in use then.
        """
        for rows in orders:
            yield rows
            backlog.drop_records()
            if len(MARGIN) * STRETCH * len(self.missed) > max(AFTERMATH, backlog.used // MIN_SAVING):
                raise Everywhere

    def need(self, places: Iterable[int]) -> None:
        """Notes the stretches of these places as missed, unless they are in focus."""
        self.missed |= {place // STRETCH for place in places} - self.stretches

    def widen(self) -> None:
        """Brings the missed stretches and their neighbours into focus."""
        self.stretches.update(stretch + step for stretch in self.missed for step in MARGIN)
        self.missed.clear()
