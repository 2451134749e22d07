"""Handles the rows of the trade log that correct or bust an earlier trade. Neither is a further fill."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.logs.needs import Need, NeedMore
from cda_check.model import NONE, BadCell, TradeEvent
from cda_check.native import arrays, vectors
from cda_check.native.id_column import Ids

# A correction gives these, where it has them. The trade keeps its turn among the others.
_CORRECTED = ("place", "quantity", "price", "flaw", "bid_id", "ask_id", "taker_side", "side", "role", "counterparty_id")
Name = tuple[int, int]  # a symbol, and the key of an exec id


@dataclass
class Corrections:
    """A trade log's corrections, oldest first, by the original trade that they amend."""

    rows: dict[Name, list[pa.RecordBatch]] = field(default_factory=dict)

    @classmethod
    def of(cls, trades: Batches) -> Corrections:
        """Gathers the corrections of a whole trade log. One that names another counts for that one's trade."""
        found = cls()
        originals: dict[Name, Name] = {}
        for rows in trades:
            symbols, own, named = batches.column(rows, "symbol"), Ids(rows, "exec_id"), Ids(rows, "exec_ref_id")
            for row in arrays.rows_with(batches.column(rows, "exec_type"), TradeEvent.CORRECTION):
                name: Name = symbols[row], named.key[row]
                name = originals[symbols[row], own.key[row]] = originals.get(name, name)
                found.rows.setdefault(name, []).append(cut.take(rows, arrays.of([row])))
        return found


class Corrector:
    """Applies corrections during one pass.

    With none known, it needs more at the first that it meets, since they must be gathered beforehand.
    """

    def __init__(self, corrections: Corrections | None) -> None:
        self.pending = None if corrections is None else dict(corrections.rows)
        self.corrected = self.busted = 0

    def apply(self, trades: Batches) -> Iterator[pa.RecordBatch]:
        """Yields the trades as corrected, without the rows that correct or bust. Refuses a correction of no trade."""
        for rows in trades:
            kinds = batches.column(rows, "exec_type")
            self.corrected += vectors.count(kinds, TradeEvent.CORRECTION)
            self.busted += vectors.count(kinds, TradeEvent.BUST)
            if self.corrected and self.pending is None:
                raise NeedMore(Need.CORRECTIONS)
            fills = rows if "exec_type" not in rows.schema.names else cut.having(rows, kinds, TradeEvent.TRADE)
            yield self._corrected(fills) if self.pending and fills.num_rows else fills
        for first, *_ in (self.pending or {}).values():
            raise BadCell(
                first["place"][0].as_py(), "exec_ref_id", "is no trade's", "the exec_id of the one to correct"
            )

    def _corrected(self, rows: pa.RecordBatch) -> pa.RecordBatch:
        pending, parts, done = self.pending or {}, [], 0
        symbols, keys = batches.column(rows, "symbol"), batches.column(rows, "exec_id")
        is_named = pc.is_in(cut.cells(rows, "exec_id"), arrays.integers(key for _, key in pending if key != NONE))
        for row in pc.indices_nonzero(is_named).to_pylist():
            trade = rows.slice(row, 1)
            for correction in _claim(pending, (symbols[row], keys[row]), batches.column(rows, "order_id")[row]):
                given = [name for name in _CORRECTED if batches.column(correction, name)[0] != NONE]
                names = [name for name in correction.schema.names if name.removesuffix("_text") in given]
                trade = pa.record_batch(
                    dict(zip(trade.schema.names, trade.columns, strict=True))
                    | {name: correction[name] for name in names}
                )
            parts += [rows.slice(done, row - done), trade]
            done = row + 1
        return cut.join([*parts, rows.slice(done)])


def _claim(pending: dict[Name, list[pa.RecordBatch]], name: Name, order: int) -> list[pa.RecordBatch]:
    """Removes from `pending`, and returns, the corrections of this exec id that apply to this order.

    The two fills of a trade may share an exec id, and each has its own corrections.
    """
    own = []
    for correction in pending.pop(name, []):
        if batches.column(correction, "order_id")[0] in (NONE, order):
            own.append(correction)
        else:
            pending.setdefault(name, []).append(correction)
    return own
