"""The first pass over FIX logs. It settles which messages count, since an answer can come at any time."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs import cutting as cut
from cda_check.logs.context import Label
from cda_check.logs.decode.raw import Column
from cda_check.logs.fix import instruments, messages, sessions, unmodelled
from cda_check.logs.fix.census import Census
from cda_check.logs.fix.codes import Fate, Message
from cda_check.logs.fix.fates import Fates
from cda_check.logs.fix.instruments import Catalogue
from cda_check.logs.fix.mass_cancels import MassCancels
from cda_check.logs.fix.messages import MessageDecoder
from cda_check.logs.fix.tag_columns import Tags, combinations
from cda_check.native import arrays
from cda_check.native.store import Handle, Store
from cda_check.native.workers import Workers
from cda_check.sources.formats.fix_file import FixLogs, Lines
from cda_check.sources.table import Wanted

_WATCHED = messages.READ | unmodelled.TAGS
_USUAL = frozenset(
    {11, 14, 17, 31, 32, 34, 35, 37, 39, 40, 41, 49, 54, 55, 56, 150}
)  # worth parsing before they are seen


class FirstPass:
    """What the first pass has found. Making one runs it.

    It runs twice if messages are out of their sessions' order, or a mass cancel goes by instrument.
    """

    def __init__(self, logs: FixLogs, workers: Workers, store: Store, waived: frozenset[int]) -> None:
        """Reads the logs. A waived tag does not tell instruments apart."""
        self.logs, self.workers, self.store = logs, workers, store
        self.unread = waived & set(instruments.TAGS)
        self.decoder = MessageDecoder()
        self.census = Census()
        self.clients: set[int] = set()
        fates = self._settle(None)
        if repairs := fates.sessions.repairs:
            logs.moves = sessions.moves(repairs, ((lines, self._read(lines)) for lines in logs.pieces(Wanted([]))))
        if logs.moves.texts or self.mass_cancels.needs_instruments:
            fates = self._settle(self.instruments)
        self.mass_cancels.known = self.instruments
        self.fills_after_gone: int = fates.reports.fills_after_gone

    def count(self, *fates: int) -> int:
        """Returns how many messages have one of these fates."""
        stretches = (bytes(self.fates[at : at + (1 << 20)]) for at in range(0, len(self.fates), 1 << 20))
        return sum(stretch.count(fate) for stretch in stretches for fate in fates)

    def pieces(self) -> Iterator[tuple[int, pa.RecordBatch]]:
        """Yields, for each piece, the number of its first message and a batch of what was found.

        That has each message's `fate` and `own` instrument, and its order's `number` and `instrument`.
        """
        done = 0
        for rows in map(self.store.get, self.found):
            fates = pa.Array.from_buffers(pa.uint8(), rows.num_rows, [None, pa.py_buffer(self.fates[done:])])
            wide = [column.cast(pa.int64()) for column in (*rows.columns, fates)]
            yield done + 1, pa.record_batch(wide, [*rows.schema.names, "fate"])
            done += rows.num_rows

    def with_fate(self, fate: int) -> Iterator[tuple[int, int]]:
        """Yields the number of each message that has this fate, with that of its order."""
        for first, rows in self.pieces() if self.count(fate) else ():
            numbers = batches.column(rows, "number")
            yield from ((first + row, numbers[row]) for row in arrays.rows_with(batches.column(rows, "fate"), fate))

    def first_unanswered(self) -> int:
        """Returns the place of the first request that has no answer, or 0. It reads the logs again."""
        done = 0
        for lines in self.logs.pieces(Wanted([])) if self.count(*filter(Fate.is_unanswered, Fate)) else ():
            places = self.logs.parse(lines, Wanted([]), checks_sums=False).lines
            for at, fate in zip(places, self.fates[done:], strict=False):
                if Fate.is_unanswered(fate):
                    return at
            done += len(places)
        return 0

    def label(self, name: str) -> Label:
        """Returns the OrderID and the ClOrdID of the order whose number is `name`, or just `name` if it has none."""
        rows = self._labels
        numbers = batches.column(rows, "number")
        if not name.isdigit() or (at := bisect_left(numbers, int(name))) == len(numbers) or numbers[at] != int(name):
            return Label(name)
        client, request, order_id = (rows[column][at].as_py() for column in ("client", "request_text", "order_id_text"))
        also = b"ClOrdID %b of %b" % (request, self.decoder.firms.names[client])
        return Label((order_id or request).decode(errors="backslashreplace"), also.decode(errors="backslashreplace"))

    @cached_property
    def _labels(self) -> pa.RecordBatch:
        return cut.join([self.store.get(handle) for handle in self.labels]).sort_by("number")

    def _settle(self, known: Catalogue | None) -> Fates:
        self.found: list[Handle] = []
        self.labels: list[Handle] = []
        self.mass_cancels = MassCancels(self.decoder.scopes.names, self.decoder.identified.names, known)
        fates = Fates(self.mass_cancels)
        for rows in self.workers.map(self._read, self.logs.pieces(Wanted([]))):
            numbers, of_orders, is_naming = fates.take(rows, self.decoder.parties())
            found = {"number": arrays.to_arrow(numbers), "instrument": arrays.to_arrow(of_orders).cast(pa.int32())}
            self.found.append(
                self.store.put_on_disk(pa.record_batch(found | {"own": rows["instrument"].cast(pa.int32())}))
            )
            named = cut.with_columns(rows.select(["client", "request_text", "order_id_text"]), {"number": numbers})
            self.labels.append(self.store.put_on_disk(cut.having(named, is_naming, 1)))
        self.fates = memoryview(fates.names.fates)[1 : fates.names.message + 1]
        self._identify()
        return fates

    def _identify(self) -> None:
        """Finds the instruments from the orders that count, so that a rejected order's mistakes make no book."""
        found, identified = set(), self.decoder.identified.names
        for _, rows in self.pieces():
            fates, codes, own = columns = [batches.column(rows, name) for name in ("fate", "instrument", "own")]
            firsts = combinations(columns, rows.num_rows)[0]
            found |= {(fates[row], identified[codes[row]], identified[own[row]]) for row in firsts}
        self.instruments = known = Catalogue(order for fate, order, _ in found if fate in (Fate.NEW, Fate.FILL))
        self.changes_instrument = any(
            Fate.is_update(fate) and instruments.differ(dict(stated), known.tags(order))
            for fate, order, stated in found
        )

    def _read(self, lines: Lines) -> pa.RecordBatch:
        wanted = {*messages.TIMES, *_USUAL, *self.census.anywhere & _WATCHED}
        shapes = arrays.blank(len(lines.places))
        found = self.logs.parse(lines, Wanted(sorted(wanted)), shapes=shapes)
        shapes = shapes[: len(found.lines)]
        by_shape = self.census.shapes_in(lines, found.lines, shapes)
        present = _WATCHED & set[int]().union(*by_shape.values()) - self.unread | set(messages.TIMES)
        if not present <= wanted:
            found = self.logs.parse(lines, Wanted(sorted(present)), checks_sums=False)
        tags = Tags({tag: Column(found.cells[tag]) for tag in present}, len(found.lines))
        rows = self.decoder.decode(tags, found.lines)
        kinds, clients = batches.column(rows, "kind"), batches.column(rows, "client")
        self.census.add(tags, kinds, shapes, by_shape)
        firsts = combinations([arrays.take(clients, new := arrays.rows_with(kinds, Message.NEW_ORDER))], len(new))[0]
        self.clients.update(clients[new[row]] for row in firsts)
        return rows
