"""One run of the engine, read once so that it can be judged under any rules."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import pyarrow as pa

from cda_check.checking.compare.verdict import Setup, judge
from cda_check.checking.diagnose.diagnosis import Brief, diagnose
from cda_check.checking.excerpt import Excerpt
from cda_check.checking.ledger.codes import rule_of
from cda_check.exchange import engines
from cda_check.logs.context import Context
from cda_check.model import Applies, BadCell, Rules, applying_to, in_play
from cda_check.testing.hunt.command import EngineRun
from cda_check.testing.rows import OrderLog

WRONG, UNREADABLE, WRONG_PRICE = "wrong-trades", "unreadable-output", "trade-price"

RULES = applying_to(Applies.ENGINES, Rules)


class BothLogs(NamedTuple):
    """Both logs of a run, ready for a replay."""

    orders: list[pa.RecordBatch]
    trades: list[pa.RecordBatch]
    context: Context
    by_line: bool = False

    def without_prices(self) -> "BothLogs":
        trades = [rows.select([name for name in rows.schema.names if name != "price"]) for rows in self.trades]
        return self._replace(trades=trades)


class Trial:
    """A log, the engine's run on it, and the result of comparing them under each setting tried so far."""

    def __init__(self, log: OrderLog, outcome: EngineRun, decoded: BothLogs | None, features: Collection[str]) -> None:
        self.log = log
        self.outcome = outcome
        self.decoded = decoded
        self.trouble = outcome.trouble or (None if decoded else UNREADABLE)
        self.features = frozenset(features)
        self.options = in_play(features)
        self.earlier: Sequence[OrderLog] = ()  # the logs that the same process had taken
        self.differences: dict[Rules, int | None] = {}

    def agrees(self, rules: Rules) -> bool:
        return not self.trouble and self.first_difference(rules) is None

    def first_difference(self, rules: Rules) -> int | None:
        """Returns how many rows it takes to show a difference under these rules, or None if there is none."""
        if self.decoded and rules not in self.differences:
            try:
                verdict = judge(self._setup(self.decoded, rules), self.decoded.orders, self.decoded.trades, ())
                self.differences[rules] = None if verdict.matches else verdict.instructions
            except BadCell:  # under these rules a row makes no sense, so nothing can be held against the engine
                self.differences[rules] = None
        return self.differences.get(rules, 0)

    def kind(self, rules: Rules) -> str | None:
        """Returns the run's trouble, or the first rule that it breaks, or None if it is right."""
        if self.trouble or not (decoded := self.decoded) or self.agrees(rules):
            return self.trouble
        part = Excerpt(lambda: decoded.orders, lambda: decoded.trades)
        try:
            filed = diagnose(self._setup(decoded, rules), decoded.context, part, Brief())[0].filed
        except BadCell:
            return WRONG
        return rule_of(filed["breach"][0].as_py()) if len(filed) else WRONG

    @staticmethod
    def _setup(decoded: BothLogs, rules: Rules) -> Setup:
        return Setup(engines.named(engines.DEFAULT)(), rules, decoded.context, decoded.by_line)
