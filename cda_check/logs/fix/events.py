"""FIX logs as one table of events: the second pass, which serves the messages that count as rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs import cutting as cut
from cda_check.logs.context import Label
from cda_check.logs.decode.raw import Column
from cda_check.logs.fix import dictionary, instruments, mass_cancels, terms
from cda_check.logs.fix.codes import EVENTS, REASONS, TRADES, Fate
from cda_check.logs.fix.first_pass import FirstPass
from cda_check.logs.fix.reading import Reading, waived_by
from cda_check.logs.fix.tag_columns import Tags, combinations
from cda_check.model import Settings
from cda_check.native import arrays, vectors
from cda_check.native.store import Store
from cda_check.native.workers import Workers
from cda_check.sources.formats.fix_file import FixLogs, Lines
from cda_check.sources.spans import Spans
from cda_check.sources.table import Cells, Rows, Table, Wanted

_GOES_ON = arrays.of(fate in EVENTS for fate in Fate)
_IS_CANCEL_ALL = arrays.of(map(Fate.is_cancel_all, Fate))
_HAS_NO_TERMS = arrays.of(not (fate == Fate.NEW or Fate.is_update(fate) or fate in TRADES) for fate in Fate)


class SettledLines(NamedTuple):
    """A stretch of FIX messages, with the number of the first and what the first pass found."""

    lines: Lines
    first: int
    found: pa.RecordBatch


class FixEvents(Table):
    """A table with a row for each FIX message that counts. Making one runs the first pass."""

    reading: Reading  # in the table that `under` returns

    def __init__(self, logs: FixLogs, workers: Workers, store: Store, settings: Settings) -> None:
        self.logs = logs
        self.name = logs.name
        self.found = FirstPass(logs, workers, store, waived_by(settings))
        self.demanded: Counter[int] = Counter()  # by fate, the venue's own cancels that a replay has shown to be right

    def under(self, settings: Settings) -> FixEvents:
        """Returns the table with the columns that these settings call for."""
        table = copy(self)
        table.reading = Reading(self.found, settings)
        table.names, table.demanded = table.reading.names, Counter()
        return table

    def with_column(self, name: str) -> FixEvents:
        """Returns the table with this column last, for a report that shows more than the check has read."""
        table = copy(self)
        table.names = [*self.names, name]
        return table

    def tag_kinds(self) -> dict[str, str]:
        """Returns each tag with a value in a request or a fill, by its label, with what became of it.

        That is "field", "no-bearing", "waived", "unmodelled" or "unknown".
        """
        return {dictionary.label(tag): kind for tag, kind in self.reading.kinds.items()}

    def pieces(self, wanted: Wanted) -> Iterator[SettledLines]:
        for lines, (first, found) in zip(self.logs.pieces(wanted), self.found.pieces(), strict=False):
            yield SettledLines(lines, first, found)

    def parse(self, piece: SettledLines, wanted: Wanted) -> Rows:
        reading = self.reading
        sources = {at: terms.column(self.names[at]) for at in wanted.columns}
        listed = {dictionary.tag_of(self.names[at]) for at in sources if self._is_waived(at)}
        numbers = {tag for source in sources.values() for tag in source.tags} | reading.unmodelled.tags()
        numbers &= self.found.census.anywhere - reading.unread | {0} | listed
        rows = self.logs.parse(piece.lines, Wanted(sorted(numbers)), checks_sums=False)
        events = self._events(piece, rows)
        kept, fates = batches.column(events, "row"), batches.column(events, "fate")
        written = Tags({tag: Column(Spans.take(cells, kept)) for tag, cells in rows.cells.items()}, len(kept))
        tags = Tags({tag: column for tag, column in written.items() if tag not in reading.unread}, len(kept))
        causes = reading.unmodelled.causes(tags)
        tags = reading.unmodelled.made_plain(tags, causes)
        orders, day_ends = batches.column(events, "number"), reading.settings.rules.end_of_day()
        found = terms.Messages(tags, fates, orders, self._symbols(events), self._causes(causes, events), day_ends)
        cells: dict[int, Cells] = {
            at: written[dictionary.tag_of(self.names[at])].cells if self._is_waived(at) else source.cells(found)
            for at, source in sources.items()
        }
        return Rows(arrays.take(rows.lines, kept), cells, rows.records, +rows.left_out)

    def may_hold(self, piece: SettledLines, line: int) -> bool:
        return bool(vectors.count(piece.lines.places, line))

    def progress(self) -> float:
        return self.logs.progress()

    def label(self, name: str) -> Label:
        """Returns the OrderID and the ClOrdID of the order whose number is `name`."""
        return self.found.label(name)

    def _is_waived(self, at: int) -> bool:
        return dictionary.tag_of(self.names[at]) in self.reading.unread and self.names[at] not in self.reading.used

    def _events(self, piece: SettledLines, rows: Rows) -> pa.RecordBatch:
        """Returns what the first pass found for each event, with its `row`. Enters the other messages in `rows`."""
        fates = batches.column(piece.found, "fate")
        for fate, reason in REASONS.items():
            rows.left_out[reason] += vectors.count(fates, fate)
        found = cut.with_columns(piece.found, {"row": arrays.ramp(0, len(fates))})
        events = cut.having(found, arrays.take(_GOES_ON, fates), 1)
        parts, done = [], 0
        for at in arrays.rows_with(arrays.take(_IS_CANCEL_ALL, batches.column(events, "fate")), 1):
            row = batches.column(events, "row")[at]
            if (deletes := self._deletes(piece.first + row, row)) is not None:
                parts += [events.slice(done, at - done), deletes]
                done = at + 1
                rows.records += max(0, deletes.num_rows - 1)
                rows.left_out[REASONS[Fate.FAILED]] += not deletes.num_rows
        return cut.join([*parts, events.slice(done)])

    def _deletes(self, message: int, row: int) -> pa.RecordBatch | None:
        """Returns a delete for each order that a mass cancel takes in, or None if one cancel-all says the same."""
        cancels, settings = self.found.mass_cancels, self.reading.settings
        if self.reading.owners_are_clients and cancels.is_cancel_all(message, not settings.profile.has_auctions()):
            return None
        numbers, codes = (arrays.of(cancels.orders[message][at::2]) for at in range(2))
        same = {"own": 0, "fate": Fate.DELETE, "row": row}
        columns = {"number": numbers, "instrument": codes}
        columns |= {name: arrays.of([value] * len(numbers)) for name, value in same.items()}
        return pa.record_batch({name: arrays.to_arrow(values) for name, values in columns.items()})

    def _symbols(self, events: pa.RecordBatch) -> Spans:
        """Returns each event's symbol. It is its order's, unless a fill says otherwise."""
        fates, codes, own = (batches.column(events, name) for name in ("fate", "instrument", "own"))
        firsts, groups = combinations([fates, codes, own], events.num_rows)
        known, identified = self.found.instruments, self.found.decoder.identified.names

        def symbol(row: int) -> bytes:
            order, stated = identified[codes[row]], identified[own[row]]
            is_other = fates[row] in TRADES and instruments.differ(dict(stated), known.tags(order))
            return known.name(stated if is_other else order)

        return Spans.of([symbol(row) for row in firsts]).take(groups)

    def _causes(self, causes: Column | None, events: pa.RecordBatch) -> Column | None:
        """Returns what is not modelled in each event. In a delete, that can only be the scope of a mass cancel."""
        if terms.UNMODELLED not in self.names:
            return None
        is_scope = arrays.zeros(events.num_rows)
        for row in arrays.rows_with(batches.column(events, "number"), 0):
            is_scope[row] = mass_cancels.REQUEST_TYPE not in self.reading.waived
        scopes = Column(Spans.of([b"", dictionary.label(mass_cancels.REQUEST_TYPE).encode()]).take(is_scope))
        return causes.unless(arrays.take(_HAS_NO_TERMS, batches.column(events, "fate")), scopes) if causes else scopes
