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
from cda_check.checking.compare.router import Dealer
from cda_check.checking.compare.supply import TradeSupply
from cda_check.checking.compare.triage import Triage
from cda_check.checking.compare.verdict import Basis, Elsewhere, Verdict, books_of, first_short_delete
from cda_check.checking.selection import Selection
from cda_check.exchange.batches import Batches
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.market import Book, Market
from cda_check.model.places import NOWHERE
from cda_check.native.store import Store

MOST_LANES = 8  # one reader cannot feed more
AHEAD = 3  # batches of orders that the reader may be ahead of the slowest lane


class Inseparable(Exception):
    """The symbols must be replayed together: a row gives none, or most of them start in the middle of the day."""


@dataclass(frozen=True)
class Outcome:
    differing: frozenset[int]
    verdict: Verdict  # its place is the first difference, and its remarks are of the symbols that do not differ
    elsewhere: Elsewhere  # what the replay has learned of those


class Lane:
    def __init__(self, basis: Basis, selection: Selection | None, trades: Batches) -> None:
        self.selection = selection
        self.store = Store()
        self.thread = ThreadPoolExecutor(1)
        self.market = Market(basis.engine, basis.rules, basis.units)
        self.backlog = Backlog(self.market.orders, TradeSupply(trades, self.store))
        self.triage = Triage(self.market, self.backlog, basis.by_line)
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


def replay(bases: Sequence[Basis], orders: Batches, trades: Batches, has_threads: bool) -> Outcome:
    """One lane for each basis."""
    count = len(bases)

    def owned_by(lane: int) -> Callable[[int], bool]:
        return lambda symbol: symbol % count == lane

    with ExitStack() as cleanup:
        shares = [Selection(owned_by(lane)) for lane in range(count if count > 1 else 0)]
        dealer = Dealer(orders, trades, shares, cleanup.enter_context(closing(Store())))
        lanes = [
            cleanup.enter_context(closing(Lane(basis, Selection(owned_by(at)) if shares else None, dealer.trades(at))))
            for at, basis in enumerate(bases)
        ]
        _feed(lanes, dealer, has_threads)
        return _outcome(lanes)


def _feed(lanes: list[Lane], dealer: Dealer, has_threads: bool) -> None:
    begun: deque[Future[None]] = deque()
    is_first = True  # a log of one batch needs no thread
    while (rows := dealer.next_orders()) is not None:
        if "anywhere" in rows.schema.names:
            raise Inseparable
        if has_threads and not is_first:
            begun.extend(lane.thread.submit(lane.take, rows) for lane in lanes)
            dealer.top_up()
        else:
            for lane in lanes:
                lane.take(rows)
        if is_first and _is_mostly_a_window(lanes):
            raise Inseparable
        is_first = False
        while len(begun) > AHEAD * len(lanes):
            begun.popleft().result()
    for batch in begun:
        batch.result()


def _books(lanes: list[Lane]) -> dict[int, Book]:
    found = [books_of(lane.market) for lane in lanes]
    return {symbol: books[symbol] for at, books in enumerate(found) for symbol in range(at, len(books), len(lanes))}


def _is_mostly_a_window(lanes: list[Lane]) -> bool:
    books = _books(lanes).values()
    return lanes[0].market.rules.partial and 2 * sum(bool(book.set_aside_at) for book in books) > len(books)


def _outcome(lanes: list[Lane]) -> Outcome:
    differing = frozenset(symbol for lane in lanes for symbol in lane.finish())
    books = _books(lanes)
    cleared = {symbol: book for symbol, book in books.items() if symbol not in differing}
    orders = sum(lane.exchange.instructions for lane in lanes)
    ends = [(book.set_aside_at or orders, book.place, symbol) for symbol, book in books.items() if symbol in differing]
    position, place, symbol = min(ends, default=(orders, NOWHERE, min(differing, default=0)))
    verdict = Verdict(
        matches=not differing,
        instructions=position,
        trades=sum(lane.backlog.loaded for lane in lanes),
        unseen=0,
        place=place,
        symbol=symbol,
        near=lanes[symbol % len(lanes)].backlog.reached(symbol),
        short_delete=first_short_delete(cleared.values()),
        undecided_auctions=sum(book.undecided for book in cleared.values()),
    )
    found = [lanes[symbol % len(lanes)].backlog.agreement(symbol) for symbol in cleared]
    agreed, last = sum(count for count, _ in found), max((position for _, position in found), default=0)
    return Outcome(differing, verdict, Elsewhere(orders, agreed=agreed, last_matching=last))
