"""Tests whether another rule option or reading explains the findings.

A remedy is said to help only if it was tried.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

import pyarrow as pa

from cda_check.checking import in_progress
from cda_check.checking.compare.verdict import Setup, Verdict, judge
from cda_check.checking.diagnose import alternatives, gathering, last_lines, unread_columns
from cda_check.checking.diagnose.alternative import Alternative
from cda_check.checking.diagnose.diagnosis import Brief, Diagnosis, diagnose
from cda_check.checking.excerpt import Excerpt
from cda_check.checking.replay import replay
from cda_check.exchange.batches import Batches, TradeBatch
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.listener import Observer
from cda_check.exchange.market import Market
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model import NONE, BadCell, CheckError
from cda_check.model.combinations import conflict

# A wrong option mostly fails within a few rows. All trials together replay the log, and this many rows more.
SPARE_ROWS = 2_000_000
SAMPLE = 100_000  # orders on which findings are counted

GLANCE = 5_000  # orders on which most alternatives already show too many findings
MANY = 100  # findings among those, of which an alternative that helps would remove a quarter
PARTIAL = "Trades name orders that the order log never enters, as if it covered only part of the day."
CARRIED = (
    "Trades name orders that the order log never enters. If those rested from the day before, give that day's book"
    " with --opening-book; --write-book writes it."
)
SHUFFLED = (
    "The trade log has exactly the right trades, but in another row order. If it was sorted for export,"
    " give it in the order in which the trades were made."
)


def of(logs: Logs, diagnosis: Diagnosis, streams: Streams, part: Excerpt) -> list[str]:
    """Returns the hints for a mismatch. `streams` is the reading that gave it, and `part` has what was diagnosed."""
    trials = Trials(logs, diagnosis, streams)
    for alternative in alternatives.of(logs, diagnosis, streams, part):
        is_moot = alternative.family and any(each.family == alternative.family for each in trials.matching)
        if not is_moot and (alternative.is_rule or not trials.matching):
            trials.run(alternative)
    if not trials.matching and _is_shuffled(logs, streams):
        return [SHUFFLED]
    # One unknown id is more likely a corrupt one.
    may_lack_orders = not (trials.matching or logs.settings.rules.partial or logs.opening_log)
    has_other_cause = bool(trials.better)
    if may_lack_orders and diagnosis.unknown_ids > 1:
        rules = replace(logs.settings.rules, partial=True)
        if 3 * diagnosis.unknown_ids >= diagnosis.count() and not any(map(conflict, rules.variants)):
            trials.run(Alternative("--partial", replace(logs.settings, rules=rules), PARTIAL))
    # One way to read the logs is enough, but each rule that fits could be the venue's.
    fitting = [each for each in trials.matching if each.is_rule] or trials.matching[:1]
    hints = [f"{each.cause} These logs match with {each.remedy}.".lstrip() for each in fitting]
    hints = hints or [text for _, text in sorted(trials.better)[:1]]
    if not hints:
        hints = gathering.hints(logs, diagnosis.faults, unread_columns.names(logs.order_log, streams))
        has_other_cause = bool(hints)
    if may_lack_orders and not has_other_cause and _may_be_carried(logs, diagnosis, streams):
        hints.insert(0, CARRIED)
    is_misread = any(not each.is_rule for each in fitting)
    return hints if is_misread else hints + last_lines.hints(logs, diagnosis)


def _may_be_carried(logs: Logs, diagnosis: Diagnosis, streams: Streams) -> bool:
    """Returns whether orders from before the log could be behind many of the findings."""
    if logs.order_log.plan.fix or diagnosis.is_unrelated or 3 * diagnosis.unknown_ids < diagnosis.count():
        return False
    if diagnosis.unknown_ids != 1:
        return diagnosis.unknown_ids > 1
    # One such id may be corrupt. So it must have taken no other order's turn, and must explain everything.
    if streams.delivered["orders"] <= SAMPLE and not any(fault.expected for fault in diagnosis.faults):
        with suppress(BadCell, CheckError):
            window = logs.under(replace(logs.settings, rules=replace(logs.settings.rules, partial=True)))
            return window.settled(partial(_judge, window)).matches
    return False


class Trials:
    """Tries alternatives on the logs, within a budget of rows, and keeps those that help."""

    def __init__(self, logs: Logs, diagnosis: Diagnosis, streams: Streams) -> None:
        self.logs = logs
        self.orders, self.trades = streams.delivered.values()
        self.budget = self.orders + SPARE_ROWS
        self.at_a_glance = diagnosis.count(GLANCE)
        self.baseline = diagnosis.count(SAMPLE) - sum(fault.rule == "closing-book" for fault in diagnosis.faults)
        self.matching: list[Alternative] = []
        self.better: list[tuple[int, str]] = []

    def run(self, alternative: Alternative) -> None:
        """Tries the alternative, and notes whether the logs match that way, or else have far fewer findings."""
        with suppress(BadCell, CheckError):  # the logs may make no sense that way
            logs = self.logs.under(alternative.settings)
            if logs.settings.in_progress:
                in_progress.refuse_what_needs_the_end(logs)
            if self.budget >= self.orders and (self.trades or self.orders <= SAMPLE):
                verdict = logs.settled(partial(_judge, logs))
                self.budget -= self.orders if alternative.settings.rules.partial else verdict.instructions
                if (verdict.unseen and verdict.unseen == verdict.trades) or self._judges_less(logs):
                    return
                self.matching += [alternative] * verdict.matches
            if self.matching or self.baseline <= 1 or not alternative.is_counted:
                return
            if self.orders > SAMPLE and self._fails_at_a_glance(logs):
                return
            if 2 * (count := logs.settled(partial(self._count, logs, SAMPLE))) >= self.baseline:
                return
            if self._judges_less(logs):
                return
            scope = "" if self.orders <= SAMPLE else f" in the first {SAMPLE:,} orders"
            effect = f"With {alternative.remedy}, the findings{scope} fall from {self.baseline:,} to {count:,}."
            self.better.append((count, f"{alternative.cause} {effect}".lstrip()))

    def _fails_at_a_glance(self, logs: Logs) -> bool:
        count = logs.settled(partial(self._count, logs, GLANCE))
        return 2 * count >= self.baseline or (self.at_a_glance >= MANY and 4 * count >= 3 * self.at_a_glance)

    def _judges_less(self, logs: Logs) -> bool:
        return logs.context.plan.undecided.keys() != self.logs.context.plan.undecided.keys()

    def _count(self, logs: Logs, size: int) -> int:
        """Counts the findings in so many orders."""
        is_whole = self.orders <= size
        orders = list(_first(logs.orders(), size))
        trades = list(logs.trades() if is_whole else _first(logs.trades(), 2 * size))
        setup = Setup.of(logs)._replace(book=None)
        found, _ = diagnose(setup, logs.context, Excerpt(lambda: orders, lambda: trades), Brief(is_whole=is_whole))
        is_blind = 2 * found.not_judged["unseen"] > self.trades
        return SAMPLE if found.is_unrelated or is_blind else found.count()


def _judge(logs: Logs) -> Verdict:
    with closing(logs.streams(keep=True)) as streams:
        return judge(Setup.of(logs), streams.orders, streams.trades, logs.orders())


class _Expected(Observer):
    """Sums the quantities of the expected trades, by symbol, bid, ask and price."""

    def __init__(self, market: Market, has_prices: bool) -> None:
        super().__init__(market)
        self.has_prices = has_prices
        self.quantities: Counter[tuple[int, str, str, int]] = Counter()

    def on_trades(self, slot: int) -> None:
        name = self.market.orders.name
        for bid, ask, quantity, price in self.market.matching():
            self.quantities[self.market.symbol, name(bid), name(ask), price if self.has_prices else NONE] += quantity


def _is_shuffled(logs: Logs, streams: Streams) -> bool:
    """Returns whether a short trade log has exactly the expected trades, in another order."""
    if streams.delivered["orders"] > 2 * SAMPLE or streams.delivered["trades"] < 2:
        return False
    expected = _Expected(Setup.of(logs).market(), not streams.unpriced)
    replay(logs.orders(), Exchange(expected))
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
