"""Marks the orders that a venue killed on arrival, in a log that lists them as an order and a delete."""

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.model import Command, TimeInForce
from cda_check.native import arrays


class Killed:
    """Makes post-only each order that never trades and that the next row deletes, so that it does not match."""

    def __init__(self, trades: Batches) -> None:
        ids = [cut.cells(rows, name) for rows in trades for name in ("bid_id", "ask_id")]
        self.traded = pa.chunked_array(ids, pa.int64())
        self.count = 0

    def step(self, rows: pa.RecordBatch, is_last: bool) -> tuple[pa.RecordBatch, pa.RecordBatch]:
        """Returns the rows with their marks, and the last one apart, whose next is not known. It is a `Step`."""
        earlier, later = rows[:-1], rows[1:]
        is_undone = pc.and_(cut.is_new_order(earlier), pc.equal(later["command"], Command.DELETE))
        for name in ("id", "symbol"):
            is_undone = pc.and_(is_undone, pc.equal(cut.cells(earlier, name), cut.cells(later, name)))
        undone = pc.indices_nonzero(is_undone)
        ids = cut.cells(rows, "id").take(undone)
        have_traded = self.traded.filter(pc.is_in(self.traded, ids))
        conditions = arrays.copy(arrays.view(cut.cells(rows, "time_in_force")))
        for row in undone.filter(pc.invert(pc.is_in(ids, have_traded))).to_pylist():
            conditions[row] = TimeInForce.POST_ONLY
            self.count += 1
        done = rows.num_rows - (not is_last)
        return cut.with_columns(rows, {"time_in_force": conditions})[:done], rows[done:]
