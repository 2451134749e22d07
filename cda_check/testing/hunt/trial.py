"""One run of the engine, read once so that it can be judged under any rules."""

from contextlib import ExitStack, closing
from pathlib import Path

import pyarrow as pa

from cda_check.checking.compare.verdict import Setup, judge
from cda_check.exchange import engines
from cda_check.logs.pair import Logs
from cda_check.model import Applies, BadCell, CheckError, Rules, Settings, applying_to, in_play
from cda_check.testing.features import used_by
from cda_check.testing.hunt.command import EngineRun
from cda_check.testing.rows import OrderLog

WRONG, UNREADABLE = "wrong-trades", "unreadable-output"

RULES = applying_to(Applies.ENGINES, Rules)


class Trial:
    """A log, the engine's run on it, and the result of comparing them under each setting tried so far."""

    def __init__(self, log: OrderLog, outcome: EngineRun, paths: tuple[Path, Path], settings: Settings) -> None:
        self.log = log
        self.outcome = outcome
        self.trouble = outcome.trouble
        self.features = used_by(log)
        self.options = in_play(self.features)
        self.differences: dict[Rules, int | None] = {}
        self.orders: list[pa.RecordBatch] = []
        self.trades: list[pa.RecordBatch] = []
        if not self.trouble:
            try:
                self._read(paths, settings)
            except CheckError:
                self.trouble = UNREADABLE

    def agrees(self, rules: Rules) -> bool:
        return self.first_difference(rules) is None

    def first_difference(self, rules: Rules) -> int | None:
        """Returns how many rows it takes to show a difference under these rules, or None if there is none."""
        rules = rules.only(self.options)
        if rules not in self.differences:
            setup = Setup(engines.named(engines.DEFAULT)(), rules, self.context, self.by_line)
            try:
                verdict = judge(setup, self.orders, self.trades, ())
                self.differences[rules] = None if verdict.matches else verdict.instructions
            except BadCell:  # under these rules a row makes no sense, so nothing can be held against the engine
                self.differences[rules] = None
        return self.differences[rules]

    def _read(self, paths: tuple[Path, Path], settings: Settings) -> None:
        def read() -> None:
            with closing(logs.streams()) as streams:
                self.orders, self.trades = list(streams.orders), list(streams.trades)
                logs.finish(streams)

        with ExitStack() as cleanup:
            logs = Logs.open(*paths, settings, cleanup, reads_owners=True)
            logs.settled(read)
        self.context, self.by_line = logs.context, logs.by_line
