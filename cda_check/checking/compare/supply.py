"""Supplies the backlog, and keeps it small when the two files list their symbols in different orders."""

from collections import defaultdict, deque
from itertools import groupby

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches, TradeBatch
from cda_check.native.store import Handle, Store

MAX_WAITING = 300_000
PIECE = 512  # rows of one symbol that come back from disk at a time


class TradeSupply:
    """Hands out batches in file order. If too many trades wait, it files the rest on disk by symbol."""

    def __init__(self, trades: Batches, store: Store) -> None:
        self.trades = iter(trades)
        self.store = store
        self.is_filed = False
        self.pieces: defaultdict[int, deque[Handle]] = defaultdict(deque)

    def __call__(self, symbol: int | None, waiting: int) -> TradeBatch | None:
        """Returns more trades for the symbol that has run dry, or None if there are none.

        With no symbol, any will do.
        """
        if not self.is_filed and (waiting < MAX_WAITING or symbol is None):
            rows = next(self.trades, None)
            return None if rows is None else TradeBatch(rows)
        self.is_filed = True
        for rows in self.trades:
            self._file(rows)
        pieces = self.pieces[symbol] if symbol is not None else next(filter(None, self.pieces.values()), None)
        return TradeBatch(self.store.pop(pieces.popleft())) if pieces else None

    def _file(self, rows: pa.RecordBatch) -> None:
        if "symbol" in rows.schema.names:
            rows = rows.sort_by("symbol")  # stable
        start = 0
        for symbol, run in groupby(batches.column(rows, "symbol")):
            end = start + len(list(run))
            for at in range(start, end, PIECE):
                self.pieces[symbol].append(self.store.put_on_disk(rows.slice(at, min(PIECE, end - at))))
            start = end
