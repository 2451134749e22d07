"""Runs the comparison that the rules call for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import pyarrow as pa

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.closing_book import ClosingBook
from cda_check.checking.compare.comparison import Comparison
from cda_check.checking.compare.supply import TradeSupply
from cda_check.checking.compare.survey import Survey
from cda_check.checking.compare.unseen import Unseen
from cda_check.checking.compare.window import Window
from cda_check.checking.replay import replay
from cda_check.exchange import engines
from cda_check.exchange.batches import Batches
from cda_check.exchange.engines.interface import Engine
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.market import Book, Market
from cda_check.logs import cutting as cut
from cda_check.logs import skipped_orders
from cda_check.logs.pair import Logs
from cda_check.model import BOUND, NOWHERE, Command, Rules, Units
from cda_check.native import arrays
from cda_check.native.store import Store


class OtherSymbols(NamedTuple):
    """What a replay of only some symbols must know of the whole logs."""

    orders: int = 0  # of all symbols
    trades: int = 0  # of the others
    agreed: int = 0  # the others' matchings
    last_matching: int = 0  # the position of the others' last
    has_updates: bool = False


class Pending(NamedTuple):
    """What lies beyond the point that both logs reach, while they are still being written."""

    instructions: int = 0
    trades: int = 0
    first: int = NOWHERE  # the place of the first such instruction


@dataclass(frozen=True)
class Verdict:
    """Whether the logs match, and how far the comparison came."""

    matches: bool
    instructions: int  # that were replayed
    trades: int  # that were claimed or excused
    unseen: int  # trades excused, in a partial log
    place: int  # of the last instruction
    symbol: int
    near: int  # the place that its trades had reached
    short_delete: int  # the place of the first delete whose ignored quantity was below the open one
    auctions_with_choice: int  # of several prices
    open_auctions: int  # that never reached their uncross
    pending: Pending = Pending()  # noqa: RUF009
    # Only where the symbols were replayed apart:
    differing: frozenset[int] = frozenset()
    others: OtherSymbols = OtherSymbols()  # noqa: RUF009


class Setup(NamedTuple):
    """What a replay goes by, apart from the logs' rows."""

    engine: Engine
    rules: Rules
    units: Units
    by_line: bool  # the paper's layout: a line is a whole matching
    book: ClosingBook | None = None
    others: OtherSymbols = OtherSymbols()
    skipped: Callable[[], Batches] | None = None  # finds the orders that the profile skips by their ids, if it does
    in_progress: bool = False  # the logs may stop anywhere
    has_reports: bool = False  # the trade log may reject orders, for all that it shows
    is_right: bool = False  # an earlier replay has claimed every trade

    @classmethod
    def of(cls, logs: Logs, engine: Engine | None = None) -> Setup:
        """Returns the setup that the logs' settings call for, on this engine or else the fastest."""
        listed, context = logs.closing_book(), logs.context
        book = None if listed is None else ClosingBook(listed, lambda name: context.label(name).id)
        skipped = partial(skipped_orders.of, logs.order_log) if logs.order_log.skips_by_id() else None
        engine = engine or engines.named(engines.DEFAULT)()
        rules, in_progress = logs.settings.rules, logs.settings.in_progress
        has_reports = not logs.trade_log.parts or logs.trade_log.has("trades", "exec_type")
        return cls(engine, rules, context, logs.by_line, book, OtherSymbols(), skipped, in_progress, has_reports)

    def brief(self, comparison: Comparison) -> None:
        """Tells a comparison how the logs may end."""
        comparison.in_progress, comparison.has_reports = self.in_progress, self.has_reports

    def may_lack_orders(self) -> bool:
        """Returns whether trades may be excused: the order log is a window, or the profile skips orders by id."""
        return self.rules.partial or self.skipped is not None

    def market(self) -> Market:
        """Returns a new market on this setup's engine."""
        return Market(self.engine, self.rules, self.units)


def books_of(market: Market) -> list[Book]:
    return [market.books.at(symbol) for symbol in range(market.books.count)]


def first_short_delete(books: Iterable[Book]) -> int:
    """Returns the place of the first delete whose ignored quantity was below the open one, or NOWHERE."""
    return min(filter(None, (book.short_delete for book in books)), default=NOWHERE)


def pending_of(comparisons: Sequence[Comparison], exchanges: Sequence[Exchange]) -> Pending:
    """Returns what has not been judged, because the logs are still being written."""
    if not comparisons[0].in_progress:
        return Pending()
    for each in comparisons:
        each.backlog.left_over()
    unfinished = [book.place for each in comparisons for book in books_of(each.market) if book.is_pending]
    trades = sum(each.backlog.loaded - each.backlog.removed for each in comparisons)
    instructions = len(unfinished) + sum(each.passed_over for each in exchanges)
    return Pending(instructions, trades, min(filter(None, unfinished), default=NOWHERE))


def surveyed(setup: Setup, market: Market, orders: Batches) -> Survey:
    """Returns a survey of these orders, for the ids that the market has on record before its first instruction."""
    survey = Survey(market.orders).take(orders)
    has_updates = survey.has_updates or setup.others.has_updates
    if setup.skipped:
        survey.take(map(_after_the_end, setup.skipped()))
    survey.has_updates = has_updates
    return survey


def _after_the_end(skipped: pa.RecordBatch) -> pa.RecordBatch:
    """Returns skipped orders as updates beyond the log's end: the survey then knows their ids, and none has entered."""
    cells = {"command": Command.UPDATE, "position": BOUND}
    return cut.with_columns(skipped, {name: arrays.constant(value, skipped.num_rows) for name, value in cells.items()})


def judge(setup: Setup, orders: Batches, trades: Batches, preview: Batches, to_the_end: bool = False) -> Verdict:
    """Replays all the symbols together, and returns the verdict.

    `preview` is the orders once more, for the survey. Only a log that may lack some orders is read twice.
    """
    with closing(Store()) as store:
        market = setup.market()
        backlog = Backlog(market.orders, TradeSupply(trades, store))
        if setup.may_lack_orders():
            backlog.load_all()
            unseen = Unseen(market, backlog, surveyed(setup, market, preview))
            comparison: Comparison = Window(market, backlog, setup.by_line, unseen)
        else:
            comparison = Comparison(market, backlog, setup.by_line)
        setup.brief(comparison)
        exchange = Exchange(comparison, to_the_end)
        replay(orders, exchange)
        matches = comparison.finish()
        if matches and setup.book:
            exchange.close()
            matches = not any(setup.book.differences(market))
        return Verdict(
            matches=matches,
            instructions=exchange.instructions,
            trades=backlog.loaded - backlog.waiting,
            unseen=comparison.unseen.excused if isinstance(comparison, Window) else 0,
            place=market.place,
            symbol=market.symbol,
            near=backlog.reached(market.symbol),
            short_delete=first_short_delete(books_of(market)),
            auctions_with_choice=sum(book.undecided for book in books_of(market)),
            open_auctions=sum(book.collecting != 0 for book in books_of(market)),
            pending=pending_of([comparison], [exchange]) if matches else Pending(),
        )
