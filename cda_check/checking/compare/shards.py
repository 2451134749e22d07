"""Compares the symbols side by side, in shards of one engine and one thread each.

Each symbol is followed to its own first difference, so the verdict is the same for any number of shards.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace

import pyarrow as pa

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.router import Router
from cda_check.checking.compare.supply import TradeSupply
from cda_check.checking.compare.triage import Triage
from cda_check.checking.compare.verdict import OtherSymbols, Setup, Verdict, books_of, first_short_delete, pending_of
from cda_check.checking.replay import replay
from cda_check.exchange.batches import Batches
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.market import Book
from cda_check.model import NOWHERE
from cda_check.native.store import Store

MAX_SHARDS = 8  # one reader cannot keep more busy


class Inseparable(Exception):
    """Raised when the symbols must be replayed together: a row gives none, or most start in the middle of the day."""


def judge_apart(setups: Sequence[Setup], orders: Batches, trades: Batches, has_threads: bool) -> Verdict:
    """Replays one shard for each setup, and returns their joint verdict.

    Its `short_delete` and `undecided_auctions` cover only the symbols that do not differ.
    """
    with ExitStack() as cleanup:
        router = Router(orders, trades, len(setups), cleanup.enter_context(closing(Store())))
        shards = []
        for shard, setup in enumerate(setups):
            market, supply = setup.market(), TradeSupply(router.trades(shard), cleanup.enter_context(closing(Store())))
            shards.append(Triage(market, Backlog(market.orders, supply), setup.by_line))
            setup.brief(shards[-1])
        exchanges = [Exchange(shard) for shard in shards]
        replay(_separable(router, shards, has_threads), *exchanges, has_threads=has_threads)
        verdict = _verdict(shards, sum(exchange.instructions for exchange in exchanges))
        return replace(verdict, pending=pending_of(shards, exchanges)) if verdict.matches else verdict


def _separable(router: Router, shards: list[Triage], has_threads: bool) -> Iterator[pa.RecordBatch]:
    """Yields the batches of the order log, and raises `Inseparable` once shards turn out not to suit it."""
    for number, rows in enumerate(router.orders()):
        if "anywhere" in rows.schema.names:
            raise Inseparable
        yield rows
        if not number and _is_mostly_a_window(shards):
            raise Inseparable
        if number and has_threads:
            router.top_up()


def _books(shards: list[Triage]) -> dict[int, Book]:
    found = [books_of(shard.market) for shard in shards]
    return {symbol: books[symbol] for at, books in enumerate(found) for symbol in range(at, len(books), len(shards))}


def _is_mostly_a_window(shards: list[Triage]) -> bool:
    books = _books(shards).values()
    return shards[0].market.rules.partial and 2 * sum(bool(book.set_aside_at) for book in books) > len(books)


def _verdict(shards: list[Triage], orders: int) -> Verdict:
    differing = frozenset(symbol for shard in shards for symbol in shard.differing())
    books = _books(shards)
    cleared = {symbol: book for symbol, book in books.items() if symbol not in differing}
    ends = [(book.set_aside_at or orders, book.place, symbol) for symbol, book in books.items() if symbol in differing]
    position, place, symbol = min(ends, default=(orders, NOWHERE, min(differing, default=0)))
    found = [shards[each % len(shards)].backlog.agreement(each) for each in cleared]
    agreed, last = sum(count for count, _ in found), max((at for _, at in found), default=0)
    return Verdict(
        matches=not differing,
        instructions=position,
        trades=sum(shard.backlog.loaded for shard in shards),
        unseen=0,
        place=place,
        symbol=symbol,
        near=shards[symbol % len(shards)].backlog.reached(symbol),
        short_delete=first_short_delete(cleared.values()),
        auctions_with_choice=sum(book.undecided for book in cleared.values()),
        open_auctions=sum(book.collecting != 0 for book in cleared.values()),
        differing=differing,
        others=OtherSymbols(orders, agreed=agreed, last_matching=last),
    )
