"""Replays the logged day and the correct one side by side, and sums each order's trades on both."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import cycle

import pyarrow as pa

from cda_check.checking.compare.verdict import Setup
from cda_check.checking.ledger.codes import DUE, GOT
from cda_check.checking.ledger.correct_day import CorrectDay
from cda_check.checking.ledger.ledger import Ledger
from cda_check.checking.ledger.parts import Parts
from cda_check.checking.ledger.totals import Totals
from cda_check.exchange import engines
from cda_check.exchange.batches import Batches
from cda_check.exchange.exchange import Exchange
from cda_check.native.workers import OwnThread


class TwoDays:
    """The ledger keeps the caller's thread. Reading, the correct day and the totals follow on another, if allowed."""

    def __init__(self, ledger: Ledger, keeps_names: bool, has_threads: bool) -> None:
        self.ledger = ledger
        self.has_threads = has_threads
        self.totals = Totals(ledger.docket.symbols)
        logged = ledger.market
        market = Setup(engines.named(engines.DEFAULT)(), logged.rules, logged.units, False).market()
        market.turn_to(ledger.docket.symbols - 1)
        for symbol in range(ledger.docket.symbols):
            market.books.at(symbol).set_aside_at = logged.books.at(symbol).set_aside_at
        self.correct_day = CorrectDay(market, self.totals, keeps_names)
        self.exchange = Exchange(self.correct_day)
        self.turns = cycle([Parts(keeps_names), Parts(keeps_names)])  # one is summed while the other is filled
        ledger.parts = next(self.turns)

    def replay(self, orders: Batches, logged: Exchange) -> None:
        """Carries out the instructions on the ledger's exchange, and then on the correct one."""
        batches = iter(orders)
        following: list[Future[None]] = []
        thread: Executor = ThreadPoolExecutor(1) if self.has_threads else OwnThread()
        try:
            upcoming = thread.submit(next, batches, None)
            while (rows := upcoming.result()) is not None:
                upcoming = thread.submit(next, batches, None)
                logged.take(rows)
                while following:
                    following.pop().result()
                following.append(thread.submit(self._follow, rows, self._hand_over()))
            while following:
                following.pop().result()
        finally:
            self.correct_day.market.is_interrupted = True
            thread.shutdown(cancel_futures=True)
        logged.finish()

    def close(self) -> Totals:
        """Adds the trades that the ledger has judged since the last instruction, and returns the totals."""
        if parts := self._hand_over():
            self.totals.take(parts, GOT)
        return self.totals

    def _hand_over(self) -> Parts | None:
        """Returns the logged trades since the last call, unless the harm can no longer be worked out."""
        parts, self.ledger.parts = self.ledger.parts, next(self.turns)
        self.ledger.parts.clear()
        return None if self.ledger.unseen.excused or self.ledger.docket.is_abandoned else parts

    def _follow(self, rows: pa.RecordBatch, logged: Parts | None) -> None:
        if logged:
            self.totals.take(logged, GOT)
            self.correct_day.logged_prices.update(logged.auction_prices)
            self.exchange.take(rows)
            self.totals.take(self.correct_day.parts, DUE)
            self.correct_day.parts.clear()
