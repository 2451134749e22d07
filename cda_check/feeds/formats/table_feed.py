"""A feed that is saved as a table, with a record in each row."""

from collections import Counter
from collections.abc import Generator, Mapping
from itertools import pairwise
from typing import Any

from cda_check.feeds.codes import EventFlag
from cda_check.feeds.events import Events
from cda_check.feeds.formats.feed import Feed
from cda_check.logs.decode.raw import Column, RawRows, Refused
from cda_check.model import BLANK, Account, InputError, counted, shown
from cda_check.native import arrays
from cda_check.native.workers import Workers
from cda_check.sources.table import Rows, Table, Wanted

SAMPLE = 1000  # rows that show which way time runs


class TableFeed(Feed):
    """A feed that is read from a table, a piece at a time. A subclass decodes the columns."""

    def __init__(self, table: Table, positions: Mapping[str, int], words: tuple[str, ...]) -> None:
        """Takes each field's column number, and as `words` the fields that have few distinct values."""
        super().__init__(table.name)
        self.table = table
        self.unit = "record" if table.is_numbered_through else "line"
        self.positions = positions
        first = [0] if self.unit == "line" else []  # which is all that a row cut short may have
        repetitive = [positions[name] for name in words if name in positions]
        self.wanted = Wanted(sorted({*first, *positions.values()}), repetitive)
        self.has_begun = False  # if it is followed, each pass goes on from the last

    def batches(self, workers: Workers) -> Generator[Events, None, None]:
        preamble = Counter(self.table.preamble)
        self.account.add(Account(preamble.total(), left_out=+preamble))
        for events, rows in workers.map(self._parse, self.table.pieces(self.wanted)):
            if not self.has_begun:
                self._refuse_newest_first(events)
            self.account.add(Account(rows.records, left_out=+rows.left_out))
            self.has_begun = True
            yield events

    def progress(self) -> float:
        return self.table.progress()

    def decode(self, places: memoryview, columns: Mapping[str, Column]) -> Events:
        """Returns the events of one piece, or raises `Refused` for a bad cell."""
        raise NotImplementedError

    def _parse(self, piece: Any) -> tuple[Events, Rows]:
        rows = self.table.parse(piece, self.wanted)
        raw = self._without_blanks(RawRows.of(rows, 0))
        rows.left_out[BLANK] += len(rows.lines) - raw.size
        for line, width in zip(raw.places, raw.widths or (), strict=False):
            if not self.table.needed <= width <= self.table.width:
                cause = f"the row has {counted(width, 'cell')}; expected {self.table.width}. Get a whole copy"
                raise InputError(self.name, cause, line)
        columns = {name: raw.columns[at] for name, at in self.positions.items()}
        try:
            return self.decode(raw.places, columns) if raw.size else Events(0), rows
        except Refused as bad:
            cause = f"{shown(columns[bad.field].cell(bad.row))} {bad.complaint}"
            raise InputError(self.name, cause, raw.places[bad.row], bad.field) from None

    def _without_blanks(self, raw: RawRows) -> RawRows:
        """Drops the rows of nothing but spaces and separators, as a spreadsheet leaves them."""
        if self.unit == "record" or all(map(bytes.strip, raw.columns[self.wanted.repetitive[0]].distinct()[0])):
            return raw
        columns = raw.columns.values()
        return raw.only(arrays.of(row for row in range(raw.size) if any(each.cell(row).strip() for each in columns)))

    def _refuse_newest_first(self, events: Events) -> None:
        sample = [
            event for event in map(events.at, range(min(events.size, SAMPLE))) if not event.flags & EventFlag.SNAPSHOT
        ]
        steps = [later.time - earlier.time for earlier, later in pairwise(sample)]
        if sum(step < 0 for step in steps) > 2 * sum(step > 0 for step in steps) + 1:
            raise InputError(self.name, "its times run backwards; give the records in the order of the feed")
