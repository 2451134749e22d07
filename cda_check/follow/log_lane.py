"""Watches an exchange's own logs. It decodes each row once, and replays only the rows since the books were taken down.

A replay cannot wait in the middle of a matching, or go back to just before one that differs. So each look replays
the tail afresh, and from time to time the tail's settled rows give way to the orders that they leave in the books.
"""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.shards import Inseparable
from cda_check.checking.compare.supply import TradeSupply
from cda_check.checking.compare.triage import Triage
from cda_check.checking.compare.verdict import Setup, books_of
from cda_check.checking.diagnose.clerk import id_of
from cda_check.checking.diagnose.diagnosis import Brief, diagnose
from cda_check.checking.diagnose.explain import Explanation
from cda_check.checking.excerpt import Excerpt
from cda_check.checking.selection import Selection
from cda_check.exchange import batches, carried
from cda_check.exchange.batches import Batches
from cda_check.exchange.exchange import Exchange
from cda_check.follow.lane import Lane, News
from cda_check.follow.tail import Tail
from cda_check.logs.cutting import PAUSE
from cda_check.logs.pair import Logs
from cda_check.model import BOUND, KINDS
from cda_check.model.report import LogNames
from cda_check.native import arrays
from cda_check.native.store import Store

LEAST_TAIL = 100_000  # new instructions, before it is worth taking the books down
STRIDE = 5  # in catching up, a tail is so many times as long, or as what was carried into it


class Unfit(Exception):
    """Raised when only a check from the start can judge the logs' later rows."""


class LogLane(Lane):
    """Keeps one reading of the logs open, and the tail that it feeds."""

    def __init__(self, logs: Logs, known: set[str], cleanup: ExitStack) -> None:
        self.logs = logs
        self.known = known
        self.sources = [source for kind in KINDS for source, _ in logs.files[kind].sources]
        self.tail = Tail()
        self.held: list[pa.RecordBatch] = []  # trades that later rows may yet change, so the tail does not have them
        cleanup.callback(lambda: self.tail.close())
        self.cleanup = cleanup
        self.first_news: News | None = logs.settled(self._begin)

    def look(self) -> News:
        news, self.first_news = self.first_news, None
        return news or self._catch_up()

    def is_stale(self) -> bool:
        """Returns whether a log has grown that had no rows, and so no plan."""
        lacking = (kind for kind in KINDS if kind not in self.logs.context.plan.logs[kind].filled)
        return any(source.has_grown() for kind in lacking for source, _ in self.logs.files[kind].sources)

    def _begin(self) -> News:
        """Judges the logs as they were opened. To widen the plan takes passes from their start."""
        plan = self.logs.context.plan
        if plan.corrections is not None or plan.rejected is not None:
            raise Unfit
        self.tail.close()
        self.tail, self.carried = Tail(), 0
        for source in self.sources:
            source.follow(True)
        self.streams = self.cleanup.enter_context(closing(self.logs.arriving()))
        try:
            return self._catch_up(may_grow=False)
        except BaseException:
            self.streams.close()
            for source in self.sources:
                source.follow(False)
            raise

    def _catch_up(self, may_grow: bool = True) -> News:
        for source in self.sources:
            source.grow(may_grow)
        touched: set[int] | None = set()
        while not self._read_orders(touched):
            self._settle()
            touched = None
        for rows in self._new("trades"):
            _note_symbols(rows, touched)
        self.held = self.streams.normaliser.held_trades()
        for rows in self.held:
            _note_symbols(rows, touched)
        differing = self._differing(touched)
        news = self._diagnose(differing) if differing else self._news()
        if self.tail.counts["orders"] - self.carried >= max(LEAST_TAIL, self.carried // 2):
            self._settle()
        return news

    def _new(self, kind: str) -> Iterator[pa.RecordBatch]:
        """Yields a log's next batches, as far as it has any, and adds them to the tail."""
        stream = self.streams.orders if kind == "orders" else self.streams.trades
        while (rows := next(stream)) is not PAUSE:
            if "anywhere" in rows.schema.names:
                raise Inseparable
            self.tail.add(kind, [rows])
            yield rows

    def _read_orders(self, touched: set[int] | None) -> bool:
        """Reads new instructions, and returns whether they ran out before the tail was long enough."""
        for rows in self._new("orders"):
            if self.tail.counts["orders"] - self.carried >= STRIDE * max(LEAST_TAIL, self.carried):
                return False
            _note_symbols(rows, touched)
        return True

    def _trades(self, symbols: set[int] | None) -> Iterator[pa.RecordBatch]:
        """Yields the trades of these symbols, or of all, as if the log ended here."""
        found = chain(self.tail.rows("trades"), self.held)
        return found if symbols is None else filter(len, map(Selection(symbols.__contains__).trades, found))

    def _replay(self, orders: Batches, trades: Batches) -> Triage:
        with closing(Store()) as store:
            setup = Setup.of(self.logs)
            market = setup.market()
            triage = Triage(market, Backlog(market.orders, TradeSupply(trades, store)), self.logs.by_line)
            setup.brief(triage)
            exchange = Exchange(triage)
            for rows in orders:
                exchange.take(rows)
        return triage

    def _differing(self, symbols: set[int] | None) -> set[int]:
        triage = self._replay(self.tail.orders_of(symbols), self._trades(symbols))
        return triage.set_aside()

    def _settle(self) -> None:
        """Replaces each symbol's rows by its book, up to its first pending instruction. One that differs keeps all."""
        ends = [BOUND] * (len(self.logs.context.symbols.names) + 1)
        orders = self.tail.rows("orders")
        while True:
            triage = self._replay(orders, chain(self.tail.rows("trades"), self._new("trades")))
            books = dict(enumerate(books_of(triage.market)))
            if not any(book.set_aside_at for book in books.values()):
                break
            for symbol, book in books.items():
                ends[symbol] = (book.set_aside_at * book.is_pending) if book.set_aside_at else ends[symbol]
            orders = self.tail.orders_split(arrays.of(ends), is_before=True)
        claimed = {symbol: triage.backlog.claimed(symbol) for symbol in books}
        with closing(self.tail) as old:
            self.tail = Tail()
            self.tail.add("orders", carried.rows_of(triage.market, (each for each in books if books[each].place)))
            if min(ends) < BOUND:
                self.tail.add("orders", old.orders_split(arrays.of(ends), is_before=False))
            self.tail.add("trades", old.trades_after(claimed, len(self.logs.context.symbols.names) + 1))
        self.carried = self.tail.counts["orders"]

    def _diagnose(self, symbols: set[int]) -> News:
        context = self.logs.context
        part = Excerpt(partial(self.tail.orders_of, symbols), partial(self._trades, symbols))
        brief = Brief(context.settings.max_findings or BOUND, lambda fault: fault.id in self.known, self.known, symbols)
        found, _ = diagnose(Setup.of(self.logs), context, part, brief)
        findings = [Explanation(fault, context).finding({}) for fault in found.faults]
        return self._news()._replace(ids=list(map(id_of, found.filed["digest"].to_pylist())), findings=findings)

    def _news(self) -> News:
        names = LogNames(self.logs.order_log.name, self.logs.trade_log.name)
        return News(names, undecided=list(self.logs.context.plan.undecided.values()))


def _note_symbols(rows: pa.RecordBatch, symbols: set[int] | None) -> None:
    if symbols is not None:
        symbols.update(pc.unique(arrays.to_arrow(batches.column(rows, "symbol"))).to_pylist())
