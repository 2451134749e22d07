"""Reaches the verdict by the cheapest replay that can give it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pyarrow as pa

from cda_check.checking import excerpt
from cda_check.checking.compare import shards
from cda_check.checking.compare.closing_book import ClosingBook
from cda_check.checking.compare.verdict import Setup, Verdict, judge
from cda_check.checking.excerpt import Excerpt
from cda_check.exchange import engines
from cda_check.exchange.batches import Batches
from cda_check.exchange.certify.certifier import Certifier
from cda_check.exchange.engines.interface import Engine
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model.accounts import Unbalanced
from cda_check.model.errors import BadCell, InputError

Progress = Callable[[str, float], None]  # the stage, and how much of it is done


class Judging:
    reading: Streams  # the pass that the verdict is of

    def __init__(self, logs: Logs, engine_name: str, progress: Progress | None) -> None:
        self.logs = logs
        self.settings = logs.settings
        self.engine_name = engine_name
        self.engine = engines.named(engine_name)
        self.progress = progress
        self.certifiers: list[Certifier] = []
        self.apart: shards.Outcome | None = None  # if it names few enough symbols for an excerpt
        self.narrowed: Excerpt | None = None

    def verdict(self) -> Verdict:
        verdict = None if self.settings.book else self._by_shards()
        if verdict is None:
            self.apart = self.narrowed = None
            verdict = self.logs.settled(self._together)
        came, went = sum(self.reading.delivered.values()), verdict.instructions + verdict.trades
        if verdict.matches and came != went:
            raise Unbalanced("the replay", came, went)
        return verdict

    def excerpt(self, stage: str) -> Excerpt:
        """All that did not match."""
        watch = partial(self.shown, stage)
        if self.apart and not self.narrowed:
            self.narrowed = excerpt.of(self.logs, self.apart.differing, self.apart.others, watch)
        return self.narrowed or excerpt.whole(self.logs, watch)

    def setup(self, engine: Engine | None = None) -> Setup:
        logs = self.logs
        return Setup(
            engine or self.engine(), self.settings.rules, logs.context, logs.by_line, ClosingBook.of(self.reading)
        )

    def shown(self, stage: str, orders: Batches) -> Iterator[pa.RecordBatch]:
        for rows in orders:
            yield rows
            if self.progress:
                self.progress(stage, self.logs.order_log.progress())

    def _by_shards(self) -> Verdict | None:
        if not (outcome := self.logs.settled(self._apart)):
            return None
        if outcome.verdict.matches:
            return outcome.verdict
        if self.settings.certify:  # which goes on past a difference
            return None
        if excerpt.is_worth_taking(self.logs, outcome.differing):
            self.apart = outcome
        if not self.settings.rules.partial:
            return outcome.verdict
        return self._in_window(outcome.verdict) if self.apart else None

    def _apart(self, reading: Streams) -> shards.Outcome | None:
        cores = self.settings.cores()
        can_share = self.logs.has_symbols() and self.engine_name == "native"  # the others hold the GIL
        count = min((cores + 1) // 2, shards.MAX_SHARDS)  # reading needs the other half of the cores
        setups = self._begin(reading, count if can_share else 1)
        try:
            outcome = shards.replay(setups, self.shown("Checking", reading.orders), reading.trades, cores > 1)
        except (BadCell, InputError, shards.Inseparable):
            return None  # lanes meet bad rows in no fixed order, so a refusal is left to the replay of all together
        self._end()
        return outcome

    def _in_window(self, others: Verdict) -> Verdict:
        """A symbol that matches as it stands has no trades to excuse. Only the rest are judged as a partial log."""
        part = self.excerpt("Surveying")
        found = judge(self.setup()._replace(others=part.others), part.orders(), part.trades(), part.orders())
        if not found.matches:
            return found
        return replace(
            found,
            instructions=part.others.orders,
            trades=found.trades + part.others.trades,
            short_delete=min(filter(None, (found.short_delete, others.short_delete)), default=0),
            undecided_auctions=found.undecided_auctions + others.undecided_auctions,
        )

    def _together(self, reading: Streams) -> Verdict:
        [setup] = self._begin(reading, 1)
        orders, preview = self.shown("Checking", reading.orders), self.shown("Surveying", self.logs.orders())
        verdict = judge(setup, orders, reading.trades, preview, self.settings.certify)
        self._end()
        return verdict

    def _begin(self, reading: Streams, count: int) -> list[Setup]:
        self.reading = reading
        self.certifiers = [Certifier(self.engine()) for _ in range(count * self.settings.certify)]
        return [self.setup(certifier) for certifier in self.certifiers] or [self.setup() for _ in range(count)]

    def _end(self) -> None:
        for certifier in self.certifiers:
            certifier.finish()
        self.reading.finish()
