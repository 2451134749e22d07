"""Sends logs to the engine, and reads its answers into trials."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from pathlib import Path

from cda_check.logs.pair import Logs
from cda_check.model import Applies, CheckError, Settings, applying_to
from cda_check.model.allocation import CLASS_STEPS, FIFO
from cda_check.sources import scratch
from cda_check.testing import features, rows
from cda_check.testing.hunt.command import EngineCommand, EngineRun
from cda_check.testing.hunt.plain import PlainLogs
from cda_check.testing.hunt.trial import BothLogs, Trial
from cda_check.testing.rows import OrderLog, Row

READING = applying_to(Applies.ENGINES, Settings)
MAX_EARLIER = 1000  # logs for one process
USUAL_ROWS = 100


class Runner:
    """Runs the engine, and keeps count."""

    def __init__(self, command: EngineCommand, named: Sequence[str], settings: Settings, timeout: float) -> None:
        self.command = command
        self.named = named
        self.columns = features.columns_for(named)
        self.settings = settings
        self.plain = PlainLogs(self.columns, settings)
        self.is_plainly_read = not any(getattr(settings, name) for name in READING)
        self.timeout = timeout
        self.runs = 0
        self.slowest = 0.0  # on a log of the usual length
        self.earlier: list[OrderLog] = []  # that the engine's process has taken
        self.is_always_fresh = not command.keeps_alive
        self.ignores_prices = False

    def trial(self, log: OrderLog, is_patient: bool = False) -> Trial:
        """Runs the engine on one log.

        Unless `is_patient`, a hang is suspected early, or shrinking one would take minutes.
        """
        if self.is_always_fresh or len(self.earlier) >= MAX_EARLIER:
            self.restart()
        return self._trial(log, is_patient)

    def afresh(self, log: OrderLog, earlier: Sequence[OrderLog] = (), is_patient: bool = False) -> Trial:
        """Runs a fresh process on the earlier logs, and then on this one."""
        self.restart()
        for each in earlier:
            self._run(each, is_patient)
        return self._trial(log, is_patient)

    def restart(self) -> None:
        self.command.restart()
        self.earlier = []

    def files(self, trial: Trial) -> tuple[Path, Path]:
        """Writes the orders that the engine accepted, and its trades, for an ordinary check."""
        with scratch.writing("the engine's logs"):
            self.command.orders.write_text(rows.as_csv(accepted(trial.log, trial.outcome.rejected), self.columns))
            self.command.trades.write_bytes(trial.outcome.trades)
        return self.command.orders, self.command.trades

    def _run(self, log: OrderLog, is_patient: bool) -> EngineRun:
        is_patient = is_patient or not self.slowest or len(log) > 3 * USUAL_ROWS
        limit = self.timeout if is_patient else min(self.timeout, 0.3 + 4 * self.slowest)
        outcome = self.command.run(rows.as_csv(log, self.columns).encode(), limit)
        self.runs += 1
        self.earlier = [] if outcome.trouble or not self.command.keeps_alive else [*self.earlier, log]
        if not outcome.trouble and len(log) <= 3 * USUAL_ROWS:
            self.slowest = max(self.slowest, outcome.seconds)
        return outcome

    def _trial(self, log: OrderLog, is_patient: bool) -> Trial:
        earlier, outcome = self.earlier, self._run(log, is_patient)
        decoded = None if outcome.trouble else self._decoded(log, outcome)
        if decoded and self.ignores_prices:
            decoded = decoded.without_prices()
        trial = Trial(log, outcome, decoded, features.used_by(log, self.named))
        trial.earlier = earlier
        return trial

    def _decoded(self, log: OrderLog, outcome: EngineRun) -> BothLogs | None:
        if self.is_plainly_read and (trades := self.plain.trades(outcome.trades)) is not None:
            return BothLogs(self.plain.orders(accepted(log, outcome.rejected)), trades, self.plain.context)
        with suppress(CheckError):
            return read(*self.files(Trial(log, outcome, None, ())), self.settings)
        return None


def accepted(log: OrderLog, rejected: Collection[int]) -> OrderLog:
    """Returns the log without the rejected orders. A delete, which does nothing, stands in each one's line."""
    if not rejected:
        return log
    return tuple(
        Row("delete", row.id, symbol=row.symbol, is_tied=row.is_tied) if row.is_new() and row.id in rejected else row
        for row in log
    )


def read(orders: Path, trades: Path, settings: Settings) -> BothLogs:
    """Reads two files as any check does, with every column that a habit could need. Raises `CheckError`."""
    if settings.rules.allocation == FIFO and not settings.rules.by_symbol:
        settings = replace(settings, rules=replace(settings.rules, allocation=",".join([*CLASS_STEPS.values(), FIFO])))

    def decode() -> BothLogs:
        with closing(logs.streams()) as streams:
            found = BothLogs(list(streams.orders), list(streams.trades), logs.context, logs.by_line)
            logs.finish(streams)
        return found

    with ExitStack() as cleanup:
        logs = Logs.open(orders, trades, settings, cleanup, reads_owners=True)
        found = logs.settled(decode)
    if found.context.plan.undecided:
        raise CheckError("some of the rows cannot be judged")
    return found
