"""Keeps the rows of the symbols that differ, since the closer look at them takes several passes."""

from collections.abc import Callable, Collection
from contextlib import closing
from dataclasses import dataclass, field
from itertools import zip_longest

from cda_check.checking.compare.verdict import OtherSymbols
from cda_check.checking.ledger.time_span import TimeSpan
from cda_check.checking.selection import Selection
from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs.pair import Logs
from cda_check.model import Command
from cda_check.native import vectors
from cda_check.native.store import Handle

IN_MEMORY = 500_000  # orders. Small batches that stay among many large ones that go would fragment the heap

Watch = Callable[[Batches], Batches]  # shows the progress through the order log


@dataclass(frozen=True)
class Excerpt:
    """Rows that can be read any number of times, with what a replay must know of the symbols that are left out."""

    orders: Callable[[], Batches]
    trades: Callable[[], Batches]
    others: OtherSymbols = field(default_factory=OtherSymbols)
    day: TimeSpan | None = None  # of all symbols' instructions, where some are left out
    trade_rows: int = 0  # roughly, if that is known


def whole(logs: Logs, watch: Watch, trade_rows: int) -> Excerpt:
    """Returns an excerpt that leaves nothing out."""
    return Excerpt(lambda: watch(logs.orders()), logs.trades, trade_rows=trade_rows)


def is_worth_taking(logs: Logs, symbols: Collection[int]) -> bool:
    """Returns whether there are some of these symbols, and they are at most half of all."""
    return 0 < 2 * len(symbols) <= len(logs.context.symbols.names)


def of(logs: Logs, symbols: Collection[int], others: OtherSymbols, watch: Watch) -> Excerpt:
    """Reads the logs once more, and keeps these symbols' rows."""
    selection, store, streams = Selection(symbols.__contains__), logs.store, logs.streams()
    orders: list[Handle] = []
    trades: list[Handle] = []
    trades_kept, has_updates, day = 0, False, TimeSpan()
    with closing(streams):
        for order_rows, trade_rows in zip_longest(watch(streams.orders), streams.trades):
            keep = store.put if selection.seen < IN_MEMORY else store.put_on_disk
            if order_rows:
                day.cover_rows(batches.OrderBatch(order_rows))
                has_updates = has_updates or bool(vectors.count(batches.column(order_rows, "command"), Command.UPDATE))
                if kept := selection.orders(order_rows):
                    orders.append(keep(kept))
            if trade_rows and (kept := selection.trades(trade_rows)):
                trades.append(keep(kept))
                trades_kept += kept.num_rows
    others = others._replace(trades=streams.delivered["trades"] - trades_kept, has_updates=has_updates)
    return Excerpt(lambda: map(store.get, orders), lambda: map(store.get, trades), others, day, trades_kept)
