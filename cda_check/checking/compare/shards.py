"""Replays the symbols side by side, one engine to a thread, while the caller's thread reads.

Each symbol is followed to its own first difference, so the outcome is the same for any number of lanes.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass

import pyarrow as pa

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.router import Router
from cda_check.checking.compare.supply import TradeSupply
from cda_check.checking.compare.triage import Triage
from cda_check.checking.compare.verdict import OtherSymbols, Setup, Verdict, books_of, first_short_delete
from cda_check.checking.selection import Selection
from cda_check.exchange.batches import Batches
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.market import Book, Market
from cda_check.model.places import NOWHERE
from cda_check.native.store import Store

MAX_SHARDS = 8  # one reader cannot feed more
AHEAD = 3  # batches of orders that the reader may be ahead of the slowest lane


class Inseparable(Exception):
    """The symbols must be replayed together: a row gives none, or most of them start in the middle of the day."""


@dataclass(frozen=True)
class Outcome:
    differing: frozenset[int]
    verdict: Verdict  # its place is the first difference, and its remarks are of the symbols that do not differ
    others: OtherSymbols  # what the replay has learned of those


class Shard:
    def __init__(self, setup: Setup, selection: Selection | None, trades: Batches) -> None:
        self.selection = selection
        self.store = Store()
        self.thread = ThreadPoolExecutor(1)
        self.market = Market(setup.engine, setup.rules, setup.units)
        self.backlog = Backlog(self.market.orders, TradeSupply(trades, self.store))
        self.triage = Triage(self.market, self.backlog, setup.by_line)
        self.exchange = Exchange(self.triage)

    def take(self, rows: pa.RecordBatch) -> None:
        self.exchange.take(self.selection.orders(rows) if self.selection else rows)

    def finish(self) -> set[int]:
        self.exchange.finish()
        return self.triage.differing()

    def close(self) -> None:
        self.market.is_interrupted = True
        self.thread.shutdown(cancel_futures=True)
        self.store.close()


def replay(setups: Sequence[Setup], orders: Batches, trades: Batches, has_threads: bool) -> Outcome:
    """One lane for each basis."""
    count = len(setups)

    def owned_by(shard: int) -> Callable[[int], bool]:
        return lambda symbol: symbol % count == shard

    with ExitStack() as cleanup:
        shares = [Selection(owned_by(shard)) for shard in range(count if count > 1 else 0)]
        router = Router(orders, trades, shares, cleanup.enter_context(closing(Store())))
        shards = [
            cleanup.enter_context(closing(Shard(setup, Selection(owned_by(at)) if shares else None, router.trades(at))))
            for at, setup in enumerate(setups)
        ]
        _feed(shards, router, has_threads)
        return _outcome(shards)


def _feed(shards: list[Shard], router: Router, has_threads: bool) -> None:
    begun: deque[Future[None]] = deque()
    is_first = True  # a log of one batch needs no thread
    while (rows := router.next_orders()) is not None:
        if "anywhere" in rows.schema.names:
            raise Inseparable
        if has_threads and not is_first:
            begun.extend(shard.thread.submit(shard.take, rows) for shard in shards)
            router.top_up()
        else:
            for shard in shards:
                shard.take(rows)
        if is_first and _is_mostly_a_window(shards):
            raise Inseparable
        is_first = False
        while len(begun) > AHEAD * len(shards):
            begun.popleft().result()
    for batch in begun:
        batch.result()


def _books(shards: list[Shard]) -> dict[int, Book]:
    found = [books_of(shard.market) for shard in shards]
    return {symbol: books[symbol] for at, books in enumerate(found) for symbol in range(at, len(books), len(shards))}


def _is_mostly_a_window(shards: list[Shard]) -> bool:
    books = _books(shards).values()
    return shards[0].market.rules.partial and 2 * sum(bool(book.set_aside_at) for book in books) > len(books)


def _outcome(shards: list[Shard]) -> Outcome:
    differing = frozenset(symbol for shard in shards for symbol in shard.finish())
    books = _books(shards)
    cleared = {symbol: book for symbol, book in books.items() if symbol not in differing}
    orders = sum(shard.exchange.instructions for shard in shards)
    ends = [(book.set_aside_at or orders, book.place, symbol) for symbol, book in books.items() if symbol in differing]
    position, place, symbol = min(ends, default=(orders, NOWHERE, min(differing, default=0)))
    verdict = Verdict(
        matches=not differing,
        instructions=position,
        trades=sum(shard.backlog.loaded for shard in shards),
        unseen=0,
        place=place,
        symbol=symbol,
        near=shards[symbol % len(shards)].backlog.reached(symbol),
        short_delete=first_short_delete(cleared.values()),
        undecided_auctions=sum(book.undecided for book in cleared.values()),
    )
    found = [shards[symbol % len(shards)].backlog.agreement(symbol) for symbol in cleared]
    agreed, last = sum(count for count, _ in found), max((position for _, position in found), default=0)
    return Outcome(differing, verdict, OtherSymbols(orders, agreed=agreed, last_matching=last))
