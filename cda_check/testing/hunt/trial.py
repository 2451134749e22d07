"""One run of the engine, read once so that it can be judged under any rules."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

import pyarrow as pa

from cda_check.checking.compare.verdict import Setup, judge
from cda_check.exchange import engines
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model.errors import BadCell, CheckError
from cda_check.model.rules import Rules
from cda_check.model.settings import Settings
from cda_check.testing.hunt.command import EngineRun
from cda_check.testing.rows import Log, features_of

WRONG, UNREADABLE = "wrong-trades", "unreadable-output"

# The rule options that a feature brings into play.
OPTIONS = {
    "update": ("update_priority", "update_quantity"),
    "market": ("market",),
    "stop-market": ("market", "stop_order"),
    "stop-limit": ("stop_order",),
    "self-trade": ("self_trade",),
}
RULES = tuple(dict.fromkeys(name for names in OPTIONS.values() for name in names))


def offered(rules: Rules, names: Iterable[str] = RULES) -> Rules:
    """With every other option at its default."""
    return Rules(**{name: getattr(rules, name) for name in names})


class Trial:
    def __init__(self, log: Log, outcome: EngineRun, paths: tuple[Path, Path], settings: Settings) -> None:
        self.log = log
        self.outcome = outcome
        self.trouble = outcome.trouble
        self.features = features_of(log)
        self.options = sorted({name for feature in self.features for name in OPTIONS.get(feature, ())})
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
        """How many rows it takes to show one."""
        rules = offered(rules, self.options)
        if rules not in self.differences:
            setup = Setup(engines.named(engines.DEFAULT)(), rules, self.context, self.by_line)
            try:
                verdict = judge(setup, self.orders, self.trades, ())
                self.differences[rules] = None if verdict.matches else verdict.instructions
            except BadCell:  # under these rules a row makes no sense, so nothing can be held against the engine
                self.differences[rules] = None
        return self.differences[rules]

    def _read(self, paths: tuple[Path, Path], settings: Settings) -> None:
        def read(reading: Streams) -> None:
            self.orders, self.trades = list(reading.orders), list(reading.trades)
            reading.finish()

        with ExitStack() as cleanup:
            logs = Logs.open(*paths, settings, cleanup)
            logs.context.wants_owners = True
            logs.settled(read)
        self.context, self.by_line = logs.context, logs.by_line
