"""Confirms a failure, and shrinks it without letting it slide into another."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from cda_check.testing.hunt import signs, simpler
from cda_check.testing.hunt.command import HANG
from cda_check.testing.hunt.habits import Habits
from cda_check.testing.hunt.known import Failure, Known
from cda_check.testing.hunt.runner import Runner
from cda_check.testing.hunt.trial import Trial
from cda_check.testing.rows import OrderLog
from cda_check.testing.shrink import shrink

Logs = tuple[OrderLog, ...]
FEW = 3  # earlier logs, up to which each is shrunk too


class OutOfTime(Exception):
    """Ends a pursuit, which can later go on from the smallest failure so far."""


def failure_in(trial: Trial, runner: Runner, habits: Habits, is_shrunk: bool = False) -> Failure | None:
    """Returns the failure that a run shows under the engine's habits, or None if it is right."""
    kind = trial.kind(habits.rules)
    return Failure(trial, kind, signs.of(trial.log, runner.plain, habits.rules), is_shrunk) if kind else None


class Pursuit:
    """Works on one failure until a deadline. `smallest` is how far it has come."""

    def __init__(
        self, failure: Failure, runner: Runner, habits: Habits, known: Known, show: Callable[[str], None]
    ) -> None:
        self.smallest = failure
        self.runner, self.habits, self.known, self.show = runner, habits, known, show
        self.deadline = 0.0

    def run(self, seconds: float) -> Failure | None:
        """Returns the failure as it is after at most this long, or None if what seemed a hang was only slow."""
        self.deadline = time.monotonic() + seconds
        if self.smallest.trial.earlier and not self.smallest.earlier:
            self.smallest = self._confirmed(self.smallest)
        start, is_shrunk = self.smallest, False
        with suppress(OutOfTime):
            self._shrink()
            is_shrunk = True
        is_unconfirmed = self.smallest.trial.earlier and not (self.smallest.earlier or self.smallest.is_flaky)
        if is_unconfirmed and not self._recurs(self.runner.afresh(self.smallest.trial.log)):
            # Earlier logs have misled the shrinking.
            self.runner.is_always_fresh, self.smallest = True, start
            return self.run(seconds)
        if self.smallest.kind == HANG:
            trial = self.runner.afresh(self.smallest.trial.log, self.smallest.earlier, is_patient=True)
            if not self._recurs(trial):
                is_proved = start.trial.outcome.seconds >= self.runner.timeout
                return replace(start, is_shrunk=True, is_flaky=True) if is_proved else None
        own = (
            signs.of(self.smallest.trial.log, self.runner.plain, self.habits.rules)
            if is_shrunk
            else self.smallest.signs
        )
        return replace(self.smallest, is_shrunk=is_shrunk, signs=own)

    def _confirmed(self, failure: Failure) -> Failure:
        """Runs a fresh process on the log alone or, if that is right, on the earlier logs too."""
        log, earlier = failure.trial.log, tuple(failure.trial.earlier)
        if alone := failure_in(self.runner.afresh(log), self.runner, self.habits):
            return alone
        again = failure_in(self.runner.afresh(log, earlier), self.runner, self.habits)
        return replace(again, earlier=earlier) if again else replace(failure, is_flaky=True)

    def _recurs(self, trial: Trial) -> bool:
        """Takes the trial as the smallest if it fails in the same way."""
        if trial.kind(self.habits.rules) != self.smallest.kind:
            return False
        self.smallest = replace(self.smallest, trial=trial)
        return True

    def _shrink(self) -> None:
        if self.smallest.is_flaky:
            return
        if self.smallest.earlier:
            shrink(tuple(self.smallest.earlier), self._fails_after, [_fewer_logs], lambda one, other: one != other)
        enough = self.smallest.trial.first_difference(self.habits.rules)
        if enough and enough < len(self.smallest.trial.log):
            self._fails(self.smallest.trial.log[:enough])
        shrink(self.smallest.trial.log, self._fails, simpler.STAGES, simpler.is_smaller)
        for at in range(len(self.smallest.earlier) * (len(self.smallest.earlier) <= FEW)):
            self._shrink_earlier(at)

    def _shrink_earlier(self, at: int) -> None:
        def fails(log: OrderLog) -> bool:
            return self._fails_after((*self.smallest.earlier[:at], log, *self.smallest.earlier[at + 1 :]))

        shrink(self.smallest.earlier[at], fails, simpler.STAGES, simpler.is_smaller)

    def _fails_after(self, earlier: Logs) -> bool:
        self._tick()
        if not self._recurs(self.runner.afresh(self.smallest.trial.log, earlier)):
            return False
        self.smallest = replace(self.smallest, earlier=earlier)
        return True

    def _fails(self, log: OrderLog) -> bool:
        self._tick()
        last = self.smallest
        trial = self.runner.afresh(log, last.earlier) if last.earlier else self.runner.trial(log)
        kind = trial.kind(self.habits.rules)
        # In a long log the first rule to be broken is mostly chance.
        if not kind or (kind != last.kind and signs.LONG_LOG not in last.signs):
            return False
        # Ids only look sparse because rows have gone.
        own = signs.of(log, self.runner.plain, self.habits.rules) - ({signs.SPARSE_IDS} - last.signs)
        found = replace(last, trial=trial, kind=kind, signs=own)
        if found.sort() != last.sort() or (self.known.covers(found) and not self.known.covers(last)):
            return False
        self.smallest = found
        return True

    def _tick(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTime
        self.show(f"Shrinking {len(self.smallest.trial.log):,} rows")


def _fewer_logs(logs: Logs) -> Iterator[Logs]:
    yield from [logs[-1:]] * (len(logs) > 1)
    span = len(logs) // 2
    while span:
        yield from (logs[:start] + logs[start + span :] for start in range(0, len(logs), span))
        span //= 2
