"""A feed that is saved as a table, with a record in each row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Mapping
from typing import TYPE_CHECKING, Any

from cda_check.decode.sheet import Column, Refused
from cda_check.model.accounts import Account
from cda_check.model.errors import InputError, shown
from cda_check.model.events import Events
from cda_check.model.feed_codes import SNAPSHOT
from cda_check.read.feed import Feed
from cda_check.read.table import Rows, Table, Wanted

if TYPE_CHECKING:
    from cda_check.decode.workers import Workers

SAMPLE = 1000  # rows that show which way time runs


class TableFeed(Feed):
    def __init__(self, table: Table, positions: Mapping[str, int], words: tuple[str, ...] = ()) -> None:
        """`words` are the fields that have few distinct values."""
        super().__init__(table.name)
        self.table = table
        self.unit = "record" if table.is_numbered_through else "line"
        self.positions = positions
        self.wanted = Wanted(sorted(positions.values()), [positions[name] for name in words if name in positions])

    def batches(self, workers: Workers) -> Generator[Events, None, None]:
        preamble = Counter(self.table.preamble)
        self.account.add(Account(preamble.total(), left_out=+preamble))
        for number, (events, rows) in enumerate(workers.map(self._parse, self.table.pieces(self.wanted))):
            if not number:
                self._refuse_newest_first(events)
            self.account.add(Account(rows.records, left_out=+rows.left_out))
            yield events

    def progress(self) -> float:
        return self.table.progress()

    def decode(self, places: memoryview, columns: Mapping[str, Column]) -> Events:
        raise NotImplementedError

    def _parse(self, piece: Any) -> tuple[Events, Rows]:
        rows = self.table.parse(piece, self.wanted)
        for line, width in zip(rows.lines, rows.widths or (), strict=False):
            if not self.table.needed <= width <= self.table.width:
                cause = f"the row has {width} cells; expected {self.table.width}. Get a whole copy of the file"
                raise InputError(self.name, cause, line)
        columns = {name: Column(rows.cells[at]) for name, at in self.positions.items()}
        try:
            return self.decode(rows.lines, columns) if len(rows.lines) else Events(0), rows
        except Refused as bad:
            cause = f"{shown(columns[bad.field].cell(bad.row))} {bad.cause}"
            raise InputError(self.name, cause, rows.lines[bad.row], bad.field) from None

    def _refuse_newest_first(self, events: Events) -> None:
        steps = [events.at(row).time - events.at(row - 1).time for row in range(1, min(events.size, SAMPLE))]
        if (
            sum(step < 0 for step in steps) > 2 * sum(step > 0 for step in steps) + 1
            and not events.at(0).flags & SNAPSHOT
        ):
            raise InputError(self.name, "its times run backwards; give the records in the order of the feed")
