"""Feeds the backlog, and keeps it small when the two files list their symbols in different orders."""

from __future__ import annotations

import tempfile
from collections import defaultdict, deque
from collections.abc import Iterable
from contextlib import ExitStack
from itertools import groupby
from typing import IO

import pyarrow as pa

from cda_check.model import batches
from cda_check.model.batches import TradeBatch

MOST_WAITING = 300_000
PIECE = 512  # rows of one symbol that come back from disk at a time


class TradeSupply:
    """Hands out batches in file order. If too many trades wait, it files the rest on disk by symbol."""

    def __init__(self, trades: Iterable[pa.RecordBatch], cleanup: ExitStack) -> None:
        self.trades = iter(trades)
        self.cleanup = cleanup
        self.disk: IO[bytes] | None = None
        self.pieces: defaultdict[int, deque[tuple[int, int, pa.Schema]]] = defaultdict(deque)

    def __call__(self, symbol: int, waiting: int) -> TradeBatch | None:
        """A negative symbol asks for any."""
        if self.disk is None and (waiting < MOST_WAITING or symbol < 0):
            rows = next(self.trades, None)
            return None if rows is None else TradeBatch(rows)
        if self.disk is None:
            self.disk = self.cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            for rows in self.trades:
                self._file(self.disk, rows)
        pieces = self.pieces[symbol] if symbol >= 0 else next(filter(None, self.pieces.values()), None)
        if not pieces:
            return None
        offset, size, schema = pieces.popleft()
        self.disk.seek(offset)
        return TradeBatch(pa.ipc.read_record_batch(pa.py_buffer(self.disk.read(size)), schema))

    def _file(self, disk: IO[bytes], rows: pa.RecordBatch) -> None:
        if "symbol" in rows.schema.names:
            rows = rows.sort_by("symbol")  # stable
        start, schema = 0, rows.schema
        for symbol, run in groupby(batches.column(rows, "symbol")):
            end = start + len(list(run))
            for at in range(start, end, PIECE):
                piece = rows.slice(at, min(PIECE, end - at)).serialize()
                self.pieces[symbol].append((disk.tell(), piece.size, schema))
                disk.write(piece)
            start = end
