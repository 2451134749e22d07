"""Takes the rows of some symbols out of the batches of all."""

from __future__ import annotations

from array import array
from collections.abc import Callable

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs import cutting as cut
from cda_check.native import arrays, vectors


class Selection:
    """A filter that keeps the rows of the symbols that `wants` accepts."""

    def __init__(self, wants: Callable[[int], bool]) -> None:
        self.wants = wants
        self.is_wanted = array("q")  # by symbol
        self.seen = 0

    @classmethod
    def shards(cls, count: int) -> list[Selection]:
        """Returns a selection for each shard, which take the symbols in turn. A single shard needs and gets none."""

        def of_shard(shard: int) -> Selection:
            return cls(lambda symbol: symbol % count == shard)

        return [of_shard(shard) for shard in range(count)] if count > 1 else []

    def trades(self, rows: pa.RecordBatch) -> pa.RecordBatch:
        """Returns the batch's trades of the wanted symbols."""
        return cut.only(rows, self._indices(rows))

    def orders(self, rows: pa.RecordBatch) -> pa.RecordBatch:
        """Returns the batch's instructions of the wanted symbols.

        Each keeps its position among all instructions, so every batch must come through here.
        """
        indices = self._indices(rows)
        taken = cut.only(rows, indices)
        vectors.shift(indices, self.seen + 1)
        self.seen += rows.num_rows
        return taken.append_column("position", arrays.to_arrow(indices))

    def _indices(self, rows: pa.RecordBatch) -> memoryview:
        symbols = batches.column(rows, "symbol")
        self.is_wanted.extend(map(self.wants, range(len(self.is_wanted), vectors.highest(symbols) + 1)))
        return arrays.rows_with(arrays.take(memoryview(self.is_wanted), symbols), 1)
