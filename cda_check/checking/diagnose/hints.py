"""Whether the findings come from how the logs were read or ruled. A hint is given only if it was tried and helped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial

import pyarrow as pa

from cda_check.checking.compare.closing_book import ClosingBook
from cda_check.checking.compare.verdict import Setup, Verdict, judge
from cda_check.checking.diagnose import alternatives
from cda_check.checking.diagnose.alternatives import Alternative
from cda_check.checking.diagnose.diagnosis import Diagnosis, diagnose
from cda_check.checking.excerpt import Excerpt
from cda_check.exchange import engines
from cda_check.exchange.batches import Batches, TradeBatch
from cda_check.exchange.engines.interface import Engine
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.listener import Observer
from cda_check.exchange.market import Market
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model.codes import NONE
from cda_check.model.errors import BadCell, CheckError

# A wrong option mostly fails within a few rows. All trials together replay the log, and this many rows more.
SPARE_ROWS = 2_000_000
SAMPLE = 100_000  # orders on which findings are counted

PARTIAL = "Trades name orders that the order log never enters, as if it covered only part of the day."
SHUFFLED = (
    "The trade log has exactly the right trades, but in another row order. If it was sorted for export,"
    " give it in the order in which the trades were made."
)


def of(logs: Logs, diagnosis: Diagnosis, reading: Streams) -> list[str]:
    trials = Trials(logs, diagnosis, reading)
    for alternative in alternatives.of(logs, diagnosis):
        trials.run(alternative)
    if not trials.matching and _is_shuffled(logs, reading):
        return [SHUFFLED]
    # One unknown id is more likely a corrupt one.
    if not trials.matching and not logs.settings.rules.partial and diagnosis.unknown_ids > 1:
        rules = replace(logs.settings.rules, partial=True)
        if 3 * diagnosis.unknown_ids >= len(diagnosis.faults):
            trials.run(Alternative("--partial", replace(logs.settings, rules=rules), PARTIAL))
    # One way to read the logs is enough, but each rule that fits could be the venue's.
    rules_that_match = [text for text in trials.matching if text.startswith("These")]
    return rules_that_match or trials.matching[:1] or [text for _, text in sorted(trials.better)[:1]]


class Trials:
    def __init__(self, logs: Logs, diagnosis: Diagnosis, reading: Streams) -> None:
        self.logs = logs
        self.orders, self.trades = reading.delivered.values()
        self.budget = self.orders + SPARE_ROWS
        self.baseline = sum(fault.position <= SAMPLE and fault.rule != "closing-book" for fault in diagnosis.faults)
        self.matching: list[str] = []
        self.better: list[tuple[int, str]] = []

    def run(self, alternative: Alternative) -> None:
        # The logs may make no sense that way.
        with suppress(BadCell, CheckError), ExitStack() as cleanup:
            logs = self.logs.under(alternative.settings, cleanup)
            if self.budget >= self.orders and (self.trades or self.orders <= SAMPLE):
                verdict = logs.settled(partial(_judge, logs, alternative))
                self.budget -= self.orders if alternative.settings.rules.partial else verdict.instructions
                if verdict.unseen and verdict.unseen == verdict.trades:
                    return
                if verdict.matches:
                    self.matching.append(f"{alternative.cause} These logs match with {alternative.remedy}.".lstrip())
            if (
                not self.matching
                and self.baseline > 1
                and 2 * (count := self._count(logs, alternative)) < self.baseline
            ):
                scope = "" if self.orders <= SAMPLE else f" in the first {SAMPLE:,} orders"
                effect = f"With {alternative.remedy}, the findings{scope} fall from {self.baseline:,} to {count:,}."
                self.better.append((count, f"{alternative.cause} {effect}".lstrip()))

    def _count(self, logs: Logs, alternative: Alternative) -> int:
        is_whole = self.orders <= SAMPLE
        orders = list(_first(alternative.change(logs.orders()), SAMPLE))
        trades = logs.trades() if is_whole else _first(logs.trades(), 2 * SAMPLE)
        found = diagnose(_setup(logs, alternative), logs, Excerpt(lambda: orders, lambda: trades), is_whole=is_whole)
        is_blind = 2 * found.not_judged["unseen"] > self.trades
        return SAMPLE if found.is_unrelated or is_blind else len(found.faults)


def _judge(logs: Logs, alternative: Alternative, reading: Streams) -> Verdict:
    orders, preview = alternative.change(reading.orders), logs.orders()
    return judge(_setup(logs, alternative)._replace(book=ClosingBook.of(reading)), orders, reading.trades, preview)


def _setup(logs: Logs, alternative: Alternative) -> Setup:
    return Setup(_engine(), alternative.settings.rules, logs.context, logs.by_line)


class _Expected(Observer):
    def __init__(self, market: Market, has_prices: bool) -> None:
        super().__init__(market)
        self.has_prices = has_prices
        self.quantities: Counter[tuple[int, str, str, int]] = Counter()

    def on_trades(self, slot: int) -> None:
        name = self.market.orders.name
        for bid, ask, quantity, price in self.market.matching():
            self.quantities[self.market.symbol, name(bid), name(ask), price if self.has_prices else NONE] += quantity


def _is_shuffled(logs: Logs, reading: Streams) -> bool:
    if reading.delivered["orders"] > 2 * SAMPLE or reading.delivered["trades"] < 2:
        return False
    expected = _Expected(Market(_engine(), logs.settings.rules, logs.context), not reading.unpriced)
    Exchange(expected).replay(logs.orders())
    totals: Counter[tuple[int, str, str, int]] = Counter()
    for rows in map(TradeBatch, logs.trades()):
        if any(rows.flaw) or any(rows.is_unsided):
            return False
        for row in range(rows.size):
            totals[rows.symbol[row], rows.bid.name(row), rows.ask.name(row), rows.price[row]] += rows.quantity[row]
    in_order = [sorted(found, key=lambda trade: trade[0]) for found in (totals, +expected.quantities)]
    return totals == expected.quantities and in_order[0] != in_order[1]


def _first(batches: Batches, count: int) -> Iterator[pa.RecordBatch]:
    for rows in batches:
        yield rows.slice(0, count)
        if (count := count - rows.num_rows) <= 0:
            return


def _engine() -> Engine:
    return engines.named(engines.DEFAULT)()
