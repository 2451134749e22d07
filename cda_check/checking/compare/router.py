"""Shares one reading of the logs among threads, each of which has some of the symbols."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from threading import Lock

import pyarrow as pa

from cda_check.checking.selection import Selection
from cda_check.exchange.batches import Batches
from cda_check.native.store import Handle, Store

IN_HAND = 3  # batches of trades that are dealt ahead, so that a lane seldom has to read any itself


class Router:
    """With no selections, one lane gets everything."""

    def __init__(self, orders: Batches, trades: Batches, selections: Sequence[Selection], store: Store) -> None:
        self.order_stream, self.trade_stream = iter(orders), iter(trades)
        self.selections = selections
        self.store = store
        self.hands: list[deque[Handle]] = [deque() for _ in range(len(selections) or 1)]
        self.reading = Lock()  # the two streams may come from one file
        self.storing = Lock()

    def next_orders(self) -> pa.RecordBatch | None:
        with self.reading:
            return next(self.order_stream, None)

    def trades(self, shard: int) -> Iterator[pa.RecordBatch]:
        hand = self.hands[shard]
        while hand or self._deal() or hand:  # another lane may have dealt the last batch meanwhile
            if hand:
                with self.storing:
                    rows = self.store.pop(hand.popleft())
                yield rows

    def top_up(self) -> None:
        if max(map(len, self.hands)) < IN_HAND:
            self._deal()

    def _deal(self) -> bool:
        with self.reading:
            if (rows := next(self.trade_stream, None)) is None:
                return False
            parts = [selection.trades(rows) for selection in self.selections] or [rows]
            with self.storing:
                for hand, part in zip(self.hands, parts, strict=True):
                    hand.extend([self.store.put(part)] if part.num_rows else [])
            return True
