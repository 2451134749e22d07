"""The rows that are not settled yet, after the books that all earlier rows have left."""

from collections.abc import Iterator, Mapping

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.checking.selection import Selection
from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.native import arrays, vectors
from cda_check.native.store import Handle, Store


class Tail:
    """Instructions and trades, which can be replayed any number of times. The first instructions are carried orders."""

    def __init__(self) -> None:
        self.store = Store()
        self.handles: dict[str, list[Handle]] = {"orders": [], "trades": []}
        self.counts = dict.fromkeys(self.handles, 0)

    def close(self) -> None:
        self.store.close()

    def add(self, kind: str, found: Batches) -> None:
        for rows in filter(len, found):
            self.handles[kind].append(self.store.put(rows))
            self.counts[kind] += rows.num_rows

    def rows(self, kind: str) -> Iterator[pa.RecordBatch]:
        return map(self.store.get, self.handles[kind][:])

    def orders_of(self, symbols: set[int] | None) -> Iterator[pa.RecordBatch]:
        """Yields the instructions of these symbols, or of all."""
        found = self.rows("orders")
        return found if symbols is None else filter(len, map(Selection(symbols.__contains__).orders, found))

    def orders_split(self, ends: memoryview, is_before: bool) -> Iterator[pa.RecordBatch]:
        """Yields the instructions that stand before their symbol's position in `ends`, or else all the others."""
        seen = 0
        for rows in self.rows("orders"):
            positions = arrays.ramp(seen + 1, rows.num_rows)
            seen += rows.num_rows
            own = arrays.take(ends, batches.column(rows, "symbol"))
            sides = arrays.view(pc.less(arrays.to_arrow(positions), arrays.to_arrow(own)).cast(pa.int64()))
            rows = cut.with_columns(rows, {"position": positions}) if is_before else rows
            yield from filter(len, [cut.having(rows, sides, is_before)])

    def trades_after(self, claimed: Mapping[int, int], symbols: int) -> Iterator[pa.RecordBatch]:
        """Yields each symbol's trades, apart from so many of its first."""
        quotas = arrays.of(claimed.get(symbol, 0) for symbol in range(symbols))
        for rows in self.rows("trades"):
            kept = arrays.blank(rows.num_rows + 1)
            yield cut.only(rows, kept[: vectors.beyond(batches.column(rows, "symbol"), quotas, kept)])
