"""The one replay loop. The verdict, the diagnosis, the hints and the written logs differ only in who listens to it."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack

import pyarrow as pa

from cda_check.checking.selection import Selection
from cda_check.exchange.batches import Batches
from cda_check.exchange.exchange import Exchange

AHEAD = 3  # batches that the reader may be ahead of the slowest shard


def replay(orders: Batches, *exchanges: Exchange, has_threads: bool = False) -> None:
    """Carries out the instructions until they end, or a listener halts.

    Each exchange takes one shard of the symbols, so a single exchange takes them all. With threads, each has one of
    its own while the caller's reads, and no listener may halt.
    """
    shares = Selection.shards(len(exchanges))

    def take(shard: int, rows: pa.RecordBatch) -> None:
        exchanges[shard].take(shares[shard].orders(rows) if shares else rows)

    begun: deque[Future[None]] = deque()
    with ExitStack() as cleanup:
        threads = [ThreadPoolExecutor(1) for _ in exchanges] if has_threads else []
        for thread in threads:
            cleanup.callback(thread.shutdown, cancel_futures=True)
        try:
            for number, rows in enumerate(orders):
                if threads and number:  # a log of one batch needs no thread
                    begun.extend(thread.submit(take, shard, rows) for shard, thread in enumerate(threads))
                else:
                    for shard in range(len(exchanges)):
                        take(shard, rows)
                    if any(exchange.has_stopped() for exchange in exchanges):
                        return
                while len(begun) > AHEAD * len(exchanges):
                    begun.popleft().result()
            for batch in begun:
                batch.result()
        except BaseException:
            for exchange in exchanges:
                exchange.market.is_interrupted = True
            raise
    for exchange in exchanges:
        exchange.finish()
