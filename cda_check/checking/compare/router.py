"""Shares one reading of the logs among threads, each of which has some of the symbols."""

from collections import deque
from collections.abc import Iterator
from threading import Lock

import pyarrow as pa

from cda_check.checking.selection import Selection
from cda_check.exchange.batches import Batches
from cda_check.native.store import Handle, Store

AHEAD = 3  # batches of trades that are routed ahead, so that a shard seldom has to read any itself


class Router:
    """Gives each shard the trades of its symbols."""

    def __init__(self, orders: Batches, trades: Batches, shards: int, store: Store) -> None:
        self.order_stream, self.trade_stream = iter(orders), iter(trades)
        self.selections = Selection.shards(shards)
        self.store = store
        self.queues: list[deque[Handle]] = [deque() for _ in range(shards)]
        self.reading = Lock()  # the two streams may come from one file
        self.storing = Lock()

    def orders(self) -> Iterator[pa.RecordBatch]:
        """Yields the batches of the order log, for all shards."""
        while True:
            with self.reading:
                rows = next(self.order_stream, None)
            if rows is None:
                return
            yield rows

    def trades(self, shard: int) -> Iterator[pa.RecordBatch]:
        """Yields one shard's trades, and reads more of the log when it has none queued."""
        queue = self.queues[shard]
        while queue or self._route() or queue:  # another shard may have routed the last batch meanwhile
            if queue:
                with self.storing:
                    rows = self.store.pop(queue.popleft())
                yield rows

    def top_up(self) -> None:
        """Routes one more batch of trades, unless some shard has enough queued."""
        if max(map(len, self.queues)) < AHEAD:
            self._route()

    def _route(self) -> bool:
        """Splits the next batch of trades among the shards' queues. Returns whether there was one."""
        with self.reading:
            if (rows := next(self.trade_stream, None)) is None:
                return False
            parts = [selection.trades(rows) for selection in self.selections] or [rows]
            with self.storing:
                for queue, part in zip(self.queues, parts, strict=True):
                    queue.extend([self.store.put(part)] if part.num_rows else [])
            return True
