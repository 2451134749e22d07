"""FIX logs as one table of events. A first pass settles which requests count, since an answer can come at any time."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs import cutting as cut
from cda_check.logs.context import Label, Names
from cda_check.logs.decode.raw import Column
from cda_check.logs.fix import messages, terms
from cda_check.logs.fix.codes import EVENTS, REASONS, Fate, Message
from cda_check.logs.fix.requests import Requests
from cda_check.native import arrays, vectors
from cda_check.native.store import Handle, Store
from cda_check.native.workers import Workers
from cda_check.sources.formats.fix_file import FixLogs, Lines
from cda_check.sources.spans import Spans
from cda_check.sources.table import Cells, Rows, Table, Wanted

_GOES_ON = arrays.of(fate in EVENTS for fate in Fate)


@dataclass(frozen=True)
class SettledLines:
    """A stretch of FIX messages, with what the first pass found for each."""

    lines: Lines
    numbers: memoryview  # of each message's order
    fates: memoryview


class FixEvents(Table):
    """A table with a row for each FIX message that counts. Making one runs the first pass."""

    def __init__(self, logs: FixLogs, workers: Workers, store: Store) -> None:
        self.logs = logs
        self.store = store
        self.name = logs.name
        self.firms: Names[bytes] = Names()
        self.channels: Names[tuple[bytes, bytes]] = Names()
        self.numbers: list[Handle] = []
        self.labels: list[Handle] = []
        self.in_requests: set[int] = set()  # the tags that have values
        self.in_fills: set[int] = set()
        self.clients: set[int] = set()
        requests = Requests()
        for rows in workers.map(self._read, logs.pieces(Wanted([]))):
            numbers, is_naming = requests.take(rows, 1 + max(len(self.firms.names), len(self.channels.names)))
            self.numbers.append(store.put_on_disk(pa.record_batch({"number": arrays.to_arrow(numbers)})))
            named = cut.with_columns(rows.select(["client", "request_text", "order_id_text"]), {"number": numbers})
            self.labels.append(store.put_on_disk(cut.having(named, is_naming, 1)))
        self.fates = memoryview(requests.fates)[1 : requests.message + 1]
        self.names = list(terms.COLUMNS)

    def count(self, fate: int) -> int:
        """Returns how many messages have this fate."""
        return sum(bytes(self.fates[at : at + (1 << 20)]).count(fate) for at in range(0, len(self.fates), 1 << 20))

    def pieces(self, wanted: Wanted) -> Iterator[SettledLines]:
        done = 0
        for lines, handle in zip(self.logs.pieces(wanted), self.numbers, strict=False):
            numbers = batches.column(self.store.get(handle), "number")
            yield SettledLines(lines, numbers, self.fates[done : done + len(numbers)])
            done += len(numbers)

    def parse(self, piece: SettledLines, wanted: Wanted) -> Rows:
        sources = {at: terms.COLUMNS[self.names[at]] for at in wanted.columns}
        tags = sorted({tag for source in sources.values() for tag in source.tags})
        rows = self.logs.parse(piece.lines, Wanted(tags), checks_sums=False)
        fates = arrays.view(
            pa.Array.from_buffers(pa.uint8(), len(piece.fates), [None, pa.py_buffer(piece.fates)]).cast(pa.int64())
        )
        rows.left_out.update({reason: vectors.count(fates, fate) for fate, reason in REASONS.items()})
        kept = arrays.rows_with(arrays.take(_GOES_ON, fates), 1)
        columns = {tag: Column(Spans.take(cells, kept)) for tag, cells in rows.cells.items()}
        message = terms.Messages(columns, arrays.take(fates, kept), arrays.take(piece.numbers, kept))
        cells: dict[int, Cells] = {at: source.cells(message) for at, source in sources.items()}
        return Rows(arrays.take(rows.lines, kept), cells, rows.records, +rows.left_out)

    def may_hold(self, piece: SettledLines, line: int) -> bool:
        return bool(vectors.count(piece.lines.places, line))

    def progress(self) -> float:
        return self.logs.progress()

    def label(self, name: str) -> Label:
        """Returns the OrderID and the ClOrdID of the order whose number is `name`, or just `name` if it has none."""
        rows = self._labels
        numbers = batches.column(rows, "number")
        if not name.isdigit() or (at := bisect_left(numbers, int(name))) == len(numbers) or numbers[at] != int(name):
            return Label(name)
        client, request, order_id = (rows[column][at].as_py() for column in ("client", "request_text", "order_id_text"))
        also = b"ClOrdID %b of %b" % (request, self.firms.names[client])
        return Label((order_id or request).decode(errors="backslashreplace"), also.decode(errors="backslashreplace"))

    @cached_property
    def _labels(self) -> pa.RecordBatch:
        return cut.join([self.store.get(handle) for handle in self.labels]).sort_by("number")

    def _read(self, lines: Lines) -> pa.RecordBatch:
        unseen = terms.OPTIONAL - (self.in_requests & self.in_fills)
        found = self.logs.parse(lines, Wanted(sorted({*messages.READ, *unseen})))
        tags = {tag: Column(cells) for tag, cells in found.cells.items()}
        rows = messages.decode(tags, self.firms, self.channels)
        kinds = batches.column(rows, "kind")
        requests = [
            arrays.rows_with(kinds, kind) for kind in (Message.NEW_ORDER, Message.REPLACE_REQUEST, Message.MASS_REQUEST)
        ]
        for seen, groups in ((self.in_requests, requests), (self.in_fills, [arrays.rows_with(kinds, Message.FILLED)])):
            for tag in unseen - seen:
                if tags[tag].spans.has_text() and any(tags[tag].spans.take(each).has_text() for each in groups):
                    seen.add(tag)
        clients = arrays.take(batches.column(rows, "client"), requests[0])
        self.clients.update(clients[row] for row in vectors.regroup(clients, clients, arrays.blank(len(clients))))
        return rows
