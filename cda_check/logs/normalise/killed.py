"""Marks the orders that a venue killed on arrival, in a log that lists them as an order and a delete."""

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.model import NONE, Command, TimeInForce
from cda_check.native import arrays


def _keys(rows: pa.RecordBatch, name: str) -> pa.Array:
    """Returns a number for each row's id and symbol. Two that collide only keep an order from being marked."""
    return pc.add(cut.cells(rows, name), pc.multiply(cut.cells(rows, "symbol"), 0x1E3779B97F4A7C15))


class Killed:
    """Makes post-only each order that never trades and that the next row deletes, so that it does not match."""

    def __init__(self, trades: Batches, deletes_reduce: bool) -> None:
        self.deletes_reduce = deletes_reduce
        ids = [_keys(rows, name) for rows in trades for name in ("bid_id", "ask_id")]
        self.traded = pa.chunked_array(ids, pa.int64())
        self.count = 0

    def step(self, rows: pa.RecordBatch, is_last: bool) -> tuple[pa.RecordBatch, pa.RecordBatch]:
        """Returns the rows with their marks, and the last one apart, whose next is not known. It is a `Step`."""
        earlier, later = rows[:-1], rows[1:]
        is_undone = pc.and_(cut.is_new_order(earlier), pc.equal(later["command"], Command.DELETE))
        original, quantity = cut.cells(later, "orig_id"), cut.cells(later, "quantity")
        deleted = pc.if_else(pc.equal(original, NONE), cut.cells(later, "id"), original)
        is_undone = pc.and_(is_undone, pc.equal(cut.cells(earlier, "id"), deleted))
        is_undone = pc.and_(is_undone, pc.equal(cut.cells(earlier, "symbol"), cut.cells(later, "symbol")))
        if self.deletes_reduce:
            is_part = pc.and_(pc.greater(quantity, 0), pc.less(quantity, cut.cells(earlier, "quantity")))
            is_undone = pc.and_not(is_undone, is_part)
        undone = pc.indices_nonzero(is_undone)
        ids = _keys(rows, "id").take(undone)
        have_traded = self.traded.filter(pc.is_in(self.traded, ids))
        conditions = arrays.copy(arrays.view(cut.cells(rows, "time_in_force")))
        for row in undone.filter(pc.invert(pc.is_in(ids, have_traded))).to_pylist():
            conditions[row] = TimeInForce.POST_ONLY
            self.count += 1
        done = rows.num_rows - (not is_last)
        return cut.with_columns(rows, {"time_in_force": conditions})[:done], rows[done:]
