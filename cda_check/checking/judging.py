"""Reaches the verdict by the cheapest replay that can give it."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

import pyarrow as pa

from cda_check.checking import excerpt, in_progress
from cda_check.checking.compare import shards
from cda_check.checking.compare.verdict import Setup, Verdict, judge
from cda_check.checking.excerpt import Excerpt
from cda_check.exchange import engines
from cda_check.exchange.batches import Batches
from cda_check.exchange.certify.certifier import Certifier
from cda_check.logs.log import Log
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model import Account, BadCell, InputError, Unbalanced

Progress = Callable[[str, float], None]  # the stage, and how much of it is done


class Judging:
    """Chooses and runs the replays for the verdict: in shards if it can, or else of all symbols together."""

    # From the reading of the logs that gave the verdict:
    streams: Streams
    accounts: dict[Log, Account]

    def __init__(self, logs: Logs, engine_name: str, progress: Progress | None) -> None:
        if logs.settings.in_progress:
            in_progress.refuse_what_needs_the_end(logs)
        self.logs = logs
        self.settings = logs.settings
        self.engine_name = engine_name
        self.engine = engines.named(engine_name)
        self.progress = progress
        self.total = 0  # instructions, once a reading has counted them
        self.is_right = False
        self.certifiers: list[Certifier] = []
        self.apart: Verdict | None = None  # the shards' verdict, if few enough symbols differ for an excerpt
        self.narrowed: Excerpt | None = None
        self.differing: frozenset[int] | None = None  # the symbols, where the shards have told
        self.agreed_elsewhere = 0  # the matchings of the other symbols

    def verdict(self) -> Verdict:
        """Returns the verdict. For a match, it checks that the replay has used every row that was delivered."""
        verdict = None if self.settings.book else self._by_shards()
        if verdict is None:
            self.apart = self.narrowed = None
            verdict = self.logs.settled(self._together)
        came, went = sum(self.streams.delivered.values()), verdict.instructions + verdict.trades
        if verdict.matches and came != went and not self.settings.in_progress:
            raise Unbalanced("the replay", came, went)
        if self.settings.in_progress and not verdict.matches:
            in_progress.refuse_what_an_answer_may_explain(self.logs, verdict)
        self.is_right = verdict.matches and not (verdict.unseen or self.settings.in_progress)
        if fix := self.logs.order_log.plan.fix:
            from cda_check.checking.compare import venue_cancels

            fix.demanded = venue_cancels.demanded(fix, self.setup(), self.logs.orders)
        return verdict

    def excerpt(self, stage: str) -> Excerpt:
        """Returns the rows of the symbols that differ, or of all, for a stage that the progress bar names."""
        watch = partial(self.shown, stage)
        if self.apart and not self.narrowed:
            self.narrowed = excerpt.of(self.logs, self.apart.differing, self.apart.others, watch)
        return self.narrowed or self.whole(stage)

    def whole(self, stage: str) -> Excerpt:
        """Returns the rows of all symbols, likewise."""
        return excerpt.whole(self.logs, partial(self.shown, stage), self.streams.delivered["trades"])

    def read_for_reports(self) -> None:
        """Has every later reading decode what only the reports need, such as the orders' owners."""
        if (logs := self.logs.for_reports()) is not self.logs:
            self.logs, self.narrowed = logs, None

    def setup(self) -> Setup:
        """Returns a setup with a fresh engine."""
        return Setup.of(self.logs, self.engine())._replace(is_right=self.is_right)

    def shown(self, stage: str, orders: Batches) -> Iterator[pa.RecordBatch]:
        """Passes the orders on, and moves the progress bar."""
        done = 0
        for rows in orders:
            yield rows
            done += rows.num_rows
            if self.progress:
                self.progress(stage, done / self.total if self.total else self.logs.order_log.progress())

    def _by_shards(self) -> Verdict | None:
        """Returns the verdict of the shards, or None where only a replay of all the symbols together can give it."""
        verdict = self.logs.settled(self._apart)
        if not verdict or verdict.matches:
            return verdict
        self.differing, self.agreed_elsewhere = verdict.differing, verdict.others.agreed
        if self.settings.certify:  # certifying goes on past a difference, and shards do not
            return None
        if excerpt.is_worth_taking(self.logs, verdict.differing):
            self.apart = verdict
        if not (self.settings.rules.partial or self.logs.order_log.skips_by_id()):
            return verdict
        return self._in_window(verdict) if self.apart else None

    def _apart(self) -> Verdict | None:
        """Replays the symbols in shards. Returns None if they are inseparable, or a row is refused."""
        cores = self.settings.cores()
        can_share = self.logs.has_symbols() and self.engine_name == "native"  # the others hold the GIL
        count = min((cores + 1) // 2, shards.MAX_SHARDS)  # reading needs the other half of the cores
        with closing(self.logs.streams()) as streams:
            setups, orders = self._setups(count if can_share else 1), self.shown("Checking", streams.orders)
            try:
                verdict = shards.judge_apart(setups, orders, streams.trades, cores > 1)
            except (BadCell, InputError, shards.Inseparable):
                return None  # shards meet bad rows in no fixed order, so a refusal is left to the replay of all
            self._finish(streams)
        return verdict

    def _in_window(self, others: Verdict) -> Verdict:
        """Judges the symbols that differ as a partial log. One that matches as it stands has no trades to excuse."""
        part = self.excerpt("Surveying")
        found = judge(self.setup()._replace(others=part.others), part.orders(), part.trades(), part.orders())
        if not found.matches:
            return found
        return replace(
            found,
            instructions=part.others.orders,
            trades=found.trades + part.others.trades,
            short_delete=min(filter(None, (found.short_delete, others.short_delete)), default=0),
            auctions_with_choice=found.auctions_with_choice + others.auctions_with_choice,
            open_auctions=found.open_auctions + others.open_auctions,
        )

    def _together(self) -> Verdict:
        """Replays all the symbols on one engine."""
        is_read_again = self.settings.rules.partial or bool(self.total)  # for the survey, or for the diagnosis
        with closing(self.logs.streams(keep=is_read_again)) as streams:
            orders, preview = self.shown("Checking", streams.orders), self.shown("Surveying", self.logs.orders())
            verdict = judge(self._setups(1)[0], orders, streams.trades, preview, self.settings.certify)
            self._finish(streams)
        return verdict

    def _setups(self, count: int) -> list[Setup]:
        """Returns a setup for each shard, with a certifier in front of its engine under `--certify`."""
        self.certifiers = [Certifier(self.engine()) for _ in range(count * self.settings.certify)]
        return [Setup.of(self.logs, each) for each in self.certifiers] or [self.setup() for _ in range(count)]

    def _finish(self, streams: Streams) -> None:
        for certifier in self.certifiers:
            certifier.finish()
        self.streams, self.accounts = streams, self.logs.finish(streams)
        self.total = streams.delivered["orders"]
