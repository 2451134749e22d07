"""The hunt: runs the engine on one log after another, and shrinks those on which it fails."""

import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

from cda_check.api import check_under
from cda_check.checking.judging import Progress
from cda_check.model import CheckError, Report, Settings
from cda_check.testing import features, rows
from cda_check.testing.hunt import aimed, simpler
from cda_check.testing.hunt.command import CRASH, HANG, EngineCommand
from cda_check.testing.hunt.habits import Habits
from cda_check.testing.hunt.trial import WRONG, Trial
from cda_check.testing.rows import OrderLog, Row
from cda_check.testing.shrink import shrink

GRACE = 20  # seconds past the hunt's, in which a new failure may still be shrunk
MAX_FAILURES = 12
EFFORT = 3  # runs spent on what may be a known failure, for each run of a new log
TRIVIAL = ((Row("buy", 1, 1, 1),), (Row("sell", 1, 1, 1),))


class CannotRun(CheckError):
    """The error for an engine that crashes even on a log of one order."""

    def __init__(self, trial: Trial) -> None:
        super().__init__(f"the engine cannot be run: even on a log of one order it {trial.outcome.remark}")
        self.errors = trial.outcome.errors


@dataclass(frozen=True)
class HuntSettings:
    """What the user asked of a hunt."""

    command: Sequence[str]
    features: Sequence[str]
    seed: int
    seconds: float
    logs: int | None  # at most
    timeout: float
    settings: Settings


@dataclass(frozen=True)
class Failure:
    """A run on which the engine failed, as small as it could be made."""

    trial: Trial
    kind: str  # its trouble, or the rule that it breaks
    is_shrunk: bool  # or else time ran out

    def key(self) -> tuple[object, ...]:
        """Returns what tells failures apart: mostly the features that they need, as one bug can break several rules."""
        last_words = re.sub(r"\d+", "", self.trial.outcome.errors.strip().rpartition("\n")[2])
        detail = last_words if self.kind == CRASH else self.kind == "trade-price"
        return self.trial.trouble, detail, self.trial.features


class Hunt:
    """One hunt, and what it has found so far."""

    def __init__(self, plan: HuntSettings, command: EngineCommand, progress: Progress) -> None:
        self.plan = plan
        self.command = command
        self.progress = progress
        self.columns = features.columns_for(plan.features)
        self.habits = Habits(plan.settings, plan.features)
        self.failures: dict[tuple[object, ...], Failure] = {}
        self.reached: Counter[str] = Counter()
        self.busiest: Trial | None = None  # of the runs that were right
        self.logs = self.runs = 0
        self.slowest = 0.0
        self.start = time.monotonic()

    def seconds(self) -> float:
        return time.monotonic() - self.start

    def run(self) -> None:
        """Tries logs until it has had enough time, logs or failures, and then shrinks runs that the habits miss."""
        if not self._passes_trivial_logs():
            return
        for number in count():
            if self.logs and (self.seconds() > self.plan.seconds or len(self.failures) >= MAX_FAILURES):
                break
            if self.logs == self.plan.logs:
                break
            log, reached = aimed.make(self.plan.seed, number, self.plan.features, self.plan.settings.rules)
            self.logs += 1
            self.reached += reached
            self._judge(self._try(log, "Hunting"))
        for trial in sorted(self.habits.misses, key=lambda trial: len(trial.log))[:3]:
            self._shrink(trial, lambda each: not each.trouble and not each.agrees(self.habits.rules), GRACE)

    def check(self, trial: Trial) -> Report:
        """Returns the report of an ordinary check of a run, under the engine's habits."""
        self.command.orders.write_text(rows.as_csv(trial.log, self.columns))
        self.command.trades.write_bytes(trial.outcome.trades)
        return check_under(
            replace(self.plan.settings, rules=self.habits.rules), self.command.orders, self.command.trades
        )

    def _passes_trivial_logs(self) -> bool:
        first = self._try(TRIVIAL[0], "Starting")
        if first.trouble == CRASH and self._try(TRIVIAL[1], "Starting").trouble == CRASH:
            raise CannotRun(first)
        if first.trouble:
            self._file(Failure(first, first.trouble, is_shrunk=True))
        return first.trouble in (None, CRASH)  # or else every log would end alike

    def _try(self, log: OrderLog, stage: str, is_patient: bool = False) -> Trial:
        """Runs the engine on one log.

        Unless `is_patient`, a hang is suspected early, or shrinking one would take minutes. It is reported only after
        the full time.
        """
        limit = self.plan.timeout if is_patient or not self.slowest else min(self.plan.timeout, 0.3 + 4 * self.slowest)
        counts = f"{self.logs:,} logs, {len(self.failures)} failures"
        self.progress(
            f"{stage}: {counts}", min(1, max(self.seconds() / self.plan.seconds, self.logs / (self.plan.logs or 1e18)))
        )
        outcome = self.command.run(rows.as_csv(log, self.columns).encode(), limit)
        self.runs += 1
        if not outcome.trouble:
            self.slowest = max(self.slowest, outcome.seconds)
        return Trial(log, outcome, (self.command.orders, self.command.trades), self.plan.settings)

    def _judge(self, trial: Trial) -> None:
        """Learns from a run that some setting explains, or else shrinks it if that is worth the effort."""

        def fails_alike(other: Trial) -> bool:
            return other.trouble == trial.trouble and bool(other.trouble or not self.habits.explaining(other))

        if not fails_alike(trial):
            self.habits.learn(trial)
            if not self.busiest or len(trial.outcome.trades) > len(self.busiest.outcome.trades):
                self.busiest = trial
        elif not self._may_be_known(trial):
            self._shrink(trial, fails_alike, GRACE)
        elif self.runs <= (1 + EFFORT) * self.logs:
            self._shrink(trial, fails_alike, 0)

    def _may_be_known(self, trial: Trial) -> bool:
        known = (failure.trial for failure in self.failures.values())
        return any(each.trouble == trial.trouble and each.features <= trial.features for each in known)

    def _shrink(self, trial: Trial, fails: Callable[[Trial], bool], grace: float) -> None:
        smallest, is_late = trial, False

        def still_fails(log: OrderLog) -> bool:
            nonlocal smallest, is_late
            is_late = is_late or self.seconds() > self.plan.seconds + grace
            if is_late:
                return False
            if fails(found := self._try(log, f"Shrinking {len(smallest.log)} rows")):
                smallest = found
            return smallest is found

        if not trial.trouble and (enough := trial.first_difference(self.habits.rules) or 0) < len(trial.log):
            still_fails(trial.log[:enough])
        shrink(smallest.log, still_fails, simpler.STAGES, simpler.is_smaller)
        if is_late and self._may_be_known(smallest):
            return
        failure = Failure(smallest, smallest.trouble or self._rule(smallest), not is_late)
        if failure.kind == HANG and self._is_news(failure):
            failure = replace(failure, trial=self._try(smallest.log, "Waiting", is_patient=True))
            if failure.trial.trouble != HANG:
                return
        self._file(failure)

    def _rule(self, trial: Trial) -> str:
        try:
            return next((finding.rule for finding in self.check(trial).findings), WRONG)
        except CheckError:
            return WRONG

    def _is_news(self, failure: Failure) -> bool:
        known = self.failures.get(failure.key())
        return not known or simpler.size(failure.trial.log) < simpler.size(known.trial.log)

    def _file(self, failure: Failure) -> None:
        if self._is_news(failure):
            self.failures[failure.key()] = failure
