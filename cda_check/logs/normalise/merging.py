"""Merges the two logs of a venue whose trade log has instructions too. One sequence numbers both files."""

from __future__ import annotations

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.model import NONE, BadCell, Command, Side, TradeEvent
from cda_check.native import arrays, vectors
from cda_check.native.arrays import scalar

_SHARED = ("place", "symbol", "sequence", "timestamp", "fraction", "quantity", "price")


def split(rows: pa.RecordBatch) -> tuple[pa.RecordBatch, pa.RecordBatch]:
    """Returns every row of the trade log as an instruction, and the trades alone.

    A cancel becomes a DELETE. A trade becomes a FILL of its taker, or else of its bid.
    """
    is_cancel = pc.equal(cut.cells(rows, "event"), scalar(TradeEvent.CANCEL))
    taker = cut.cells(rows, "taker_side")
    is_ask = pc.if_else(
        is_cancel, pc.is_in(rows["bid_id"], arrays.integers([0, NONE])), pc.equal(taker, scalar(Side.ASK))
    )
    columns = {name: rows[name] for name in _SHARED if name in rows.schema.names}
    columns |= {"command": pc.if_else(is_cancel, scalar(Command.DELETE), scalar(Command.FILL))}
    columns["side"] = pc.if_else(is_cancel, scalar(NONE), taker)
    columns["id"] = pc.if_else(is_ask, rows["ask_id"], rows["bid_id"])
    columns["bid_id"], columns["ask_id"] = rows["bid_id"], rows["ask_id"]
    if {"bid_id_text", "ask_id_text"} & set(rows.schema.names):
        columns["id_text"] = pc.if_else(is_ask, cut.cells(rows, "ask_id_text"), cut.cells(rows, "bid_id_text"))
    return pa.record_batch(columns), rows.filter(pc.invert(is_cancel))


class _Source:
    """One file's rows that have been read but not passed on, and how far each symbol's sequence has come."""

    def __init__(self, stream: Batches) -> None:
        self.stream = iter(stream)
        self.held: list[pa.RecordBatch] = []
        self.reached = arrays.of([])
        self.is_spent = False

    def read(self) -> int:
        """Reads and holds one more batch. Returns its number of rows, which is 0 at the end."""
        if (rows := next(self.stream, None)) is None:
            self.is_spent = True
            return 0
        self.held.append(rows)
        vectors.scatter(batches.column(rows, "sequence"), batches.column(rows, "symbol"), self._reached(rows))
        return len(rows)

    def release(self, unspent: list[_Source]) -> pa.RecordBatch:
        """Removes and returns the held rows before which neither file can have any more."""
        rows, self.held = cut.join(self.held), []
        if not unspent:
            return rows
        horizon = pc.min_element_wise(*(source.horizon(rows) for source in unspent))
        is_ready = arrays.view(pc.less(rows["sequence"], horizon).cast(pa.int64()))
        self.held += filter(len, [cut.having(rows, is_ready, 0)])
        return cut.having(rows, is_ready, 1)

    def horizon(self, rows: pa.RecordBatch) -> pa.Array:
        """Returns, for each of these rows, the sequence below which this file has no more of its symbol."""
        return arrays.to_arrow(arrays.take(self._reached(rows), batches.column(rows, "symbol")))

    def _reached(self, rows: pa.RecordBatch) -> memoryview:
        if (lacking := vectors.highest(batches.column(rows, "symbol")) + 1 - len(self.reached)) > 0:
            self.reached = arrays.of([*self.reached, *[NONE] * (lacking + len(self.reached))])
        return self.reached


def merge(orders: Batches, others: Batches, is_one_file: bool, rebuilds: bool) -> Iterator[pa.RecordBatch]:
    """Yields the rows of both streams by sequence within each symbol.

    In a tie, the rows of one file keep its order, and of two files the order log comes first. A symbol that must
    wait holds up no other.
    """
    sources = _Source(orders), _Source(others)
    fresh = 0
    while unspent := [source for source in sources if not source.is_spent]:
        fresh += min(unspent, key=lambda source: cut.count(source.held)).read()
        unspent = [source for source in sources if not source.is_spent]
        if 2 * fresh >= sum(cut.count(source.held) for source in sources) or not unspent:
            fresh = 0
            if ready := [source.release(unspent) for source in sources if source.held]:
                rows = cut.join(ready)
                keys = [("sequence", "ascending")]
                if is_one_file:
                    keys.append(("place", "descending" if _is_reversed(ready[0]) else "ascending"))
                elif rebuilds and len(ready) > 1:
                    _refuse_tied_delete(*ready)
                yield from cut.pieces(cut.take(rows, arrays.view(pc.sort_indices(rows, sort_keys=keys))))


def _is_reversed(rows: pa.RecordBatch) -> bool:
    """Returns whether every row stands in the file above the one before, as when --sort has turned it round."""
    places = rows["place"]
    return bool(pc.all(pc.less(places[1:], places[:-1])).as_py())


def _refuse_tied_delete(orders: pa.RecordBatch, others: pa.RecordBatch) -> None:
    """Refuses a delete with the sequence of a trade of its own order, as when a block's number is the sequence.

    Nothing in two files says which came first, and to take the delete first would accuse the venue.
    """
    deletes = cut.having(orders, batches.column(orders, "command"), Command.DELETE)
    deletes = deletes.filter(pc.is_in(deletes["sequence"], others["sequence"]))
    if not deletes.num_rows:
        return
    is_tied = pc.and_(pc.is_in(others["sequence"], deletes["sequence"]), pc.equal(others["command"], Command.FILL))
    fills = others.filter(is_tied)
    traded = {key for side in ("bid_id", "ask_id") for key in _keys(fills, side)}
    for place, key in zip(batches.column(deletes, "place"), _keys(deletes, "id"), strict=True):
        if key in traded:
            cause = "is also that of a trade of the order that this row deletes, so which came first is not known"
            raise BadCell(place, "sequence", f"{cause}. Give one file of events, or a sequence with no such ties")


def _keys(rows: pa.RecordBatch, name: str) -> Iterator[tuple[int, ...]]:
    return zip(*(batches.column(rows, each) for each in ("symbol", "sequence", name)), strict=True)
