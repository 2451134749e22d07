"""The hunt: runs the engine on one log after another, and pursues those on which it fails."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from random import Random

from cda_check.api import report_under
from cda_check.checking.judging import Progress
from cda_check.model import CheckError, Report, Settings, counted
from cda_check.testing.features import used_by
from cda_check.testing.hunt import aimed
from cda_check.testing.hunt.accepted import Saved
from cda_check.testing.hunt.command import CRASH, HANG, EngineCommand
from cda_check.testing.hunt.habits import Habits
from cda_check.testing.hunt.known import Failure, Known
from cda_check.testing.hunt.pursuit import Pursuit, failure_in
from cda_check.testing.hunt.runner import Runner
from cda_check.testing.hunt.signs import SHORT
from cda_check.testing.hunt.style import Repertoire, Style
from cda_check.testing.hunt.trial import Trial
from cda_check.testing.rows import Row

GRACE = 20  # seconds past the hunt's, in which failures may still be shrunk
MAX_FAILURES = 12
MAX_UNSHRUNK = 4
SLOW = 5  # a run is slow if so many of it would take the timeout
MAX_HABITS = 8  # that one log may bring to light, one after another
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
    repertoire: Repertoire
    named: Sequence[str]  # the features that the user gave, and no rule only implies
    seed: int
    seconds: float
    logs: int | None  # at most
    timeout: float
    settings: Settings
    keep_alive: bool = False
    strict: bool = False
    accepted: Sequence[Saved] = ()


class Hunt:
    """One hunt, and what it has found so far."""

    def __init__(self, plan: HuntSettings, command: EngineCommand, progress: Progress) -> None:
        self.plan = plan
        self.progress = progress
        self.runner = Runner(command, plan.repertoire.features, plan.settings, plan.timeout)
        self.habits = Habits(plan.settings, plan.repertoire.features)
        self.known = Known()
        self.repertoire = plan.repertoire  # less the logs that are too long for a slow engine
        self.pursued: set[Trial] = set()  # under today's habits
        self.mended: list[str] = []  # the accepted failures that are gone
        self.reached: Counter[str] = Counter()
        self.rejected: Counter[str] = Counter()  # orders, by feature
        self.taken: set[str] = set()  # the features of which some order was not rejected
        self.busiest: Trial | None = None  # of the runs that were right
        self.logs = self.passed = self.excused = 0  # the last failed as a known failure would make them
        self.has_traded = False  # in a run that was right
        self.shrinking = 0.0  # seconds
        self.start = time.monotonic()

    def seconds(self) -> float:
        return time.monotonic() - self.start

    def run(self) -> None:
        """Tries logs until it has had enough time, logs or failures, and then shrinks what there was no time for."""
        if not self._passes_trivial_logs():
            return
        self._recall_accepted()
        for number in count():
            is_over = self.seconds() > self.plan.seconds or len(self.known.found()) >= MAX_FAILURES
            if self.logs == self.plan.logs or (self.logs and is_over):
                break
            self._show("Hunting")
            self._try(number)
        self._finish()

    def check(self, trial: Trial) -> Report:
        """Returns the report of an ordinary check of a run, under the engine's habits."""
        return report_under(replace(self.plan.settings, rules=self.habits.rules), *self.runner.files(trial))

    def _show(self, stage: str) -> None:
        done = max(self.seconds() / self.plan.seconds, self.logs / (self.plan.logs or 1e18))
        self.progress(
            f"{stage}: {counted(self.logs, 'log')}, {counted(len(self.known.found()), 'failure')}", min(1, done)
        )

    def _passes_trivial_logs(self) -> bool:
        self._show("Starting")
        first = self.runner.afresh(TRIVIAL[0])
        if first.trouble == CRASH and self.runner.afresh(TRIVIAL[1]).trouble == CRASH:
            raise CannotRun(first)
        if first.trouble in (None, CRASH):
            return True
        self.known.add(Failure(first, first.trouble, frozenset()))
        return False  # every log would end alike

    def _recall_accepted(self) -> None:
        """Runs the engine on each accepted failure, under the habits that it was saved with."""
        for saved in self.plan.accepted:
            self._show("Recalling")
            trial = self.runner.afresh(saved.log, saved.earlier, is_patient=True)
            habits = Habits(replace(self.plan.settings, rules=saved.rules), ())
            if failure := failure_in(trial, self.runner, habits, is_shrunk=True):
                self.known.add(replace(failure, earlier=saved.earlier, accepted_as=saved.folder))
            else:
                self.mended.append(saved.folder)
        self._make_way()

    def _try(self, number: int) -> None:
        avoided = self.known.to_avoid(Random(f"avoid {self.plan.seed} {number}"))
        style = Style(Random(f"{self.plan.seed} {number}"), self.repertoire, avoided)
        log, reached = aimed.make(style, self.runner.plain, self.habits.rules)
        trial = self.runner.trial(log or TRIVIAL[0], all(each.kind != HANG for each in self.known.failures))
        self.logs += 1
        self.reached.update(() if trial.outcome.rejected else reached)
        if style.is_long() and trial.outcome.seconds > self.plan.timeout / SLOW:
            trial = self._longest_part(trial)
            self.repertoire = (
                self.repertoire._replace(longest=style.length - 1) if not trial.trouble else self.repertoire
            )
        self._count_rejections(trial)
        if self._is_right(trial):
            self.passed += 1
            self.has_traded |= bool(trial.decoded and any(trial.decoded.trades))
            if not self.busiest or len(trial.outcome.trades) > len(self.busiest.outcome.trades):
                self.busiest = trial
        else:
            self._judge(trial, max(2, self.plan.seconds / 5) * (self.shrinking < self.plan.seconds / 2))

    def _longest_part(self, trial: Trial) -> Trial:
        """Tells a hang on a long log from a slow engine. Returns a run on its first rows that hangs, or is slow."""
        size = SHORT
        while trial.trouble == HANG and size < len(trial.log):
            part = self.runner.trial(trial.log[:size], is_patient=True)
            if part.outcome.seconds > self.plan.timeout / SLOW:
                return part
            size += size // 2
        return trial

    def _count_rejections(self, trial: Trial) -> None:
        if not trial.outcome.rejected:
            self.taken |= {"limit", *trial.features}
        for row in filter(Row.is_new, trial.log) if trial.outcome.rejected else ():
            own = used_by([row], trial.features) - {"self-trade", "decimal", "symbols", "broker", "customer"} or {
                "limit"
            }
            (self.rejected if row.id in trial.outcome.rejected else self.taken).update(own)

    def _is_right(self, trial: Trial) -> bool:
        """Learns from a run, unless a known bug explains it, and returns whether it is right."""
        failure = failure_in(trial, self.runner, self.habits)
        if failure and any(
            each.is_shrunk and not each.is_lawful and each.covers(failure) for each in self.known.failures
        ):
            return False
        before, is_right = self.habits.rules, self.habits.learn(trial)
        if self.habits.rules != before:  # a failure may now be right, or be of another kind
            self.pursued.clear()
            self.known.drop(lambda each: each.trial.kind(self.habits.rules) != each.kind)
        return is_right

    def _judge(self, trial: Trial, seconds: float) -> None:
        """Pursues a run that is wrong. If that finds a habit, the run may still be wrong in another way."""
        for _ in range(MAX_HABITS):
            rules, failure = self.habits.rules, failure_in(trial, self.runner, self.habits)
            if failure and self.known.covers(failure):
                self.excused += 1
            elif failure:
                self._pursue(failure, seconds)
            if self.habits.rules == rules:
                break

    def _pursue(self, failure: Failure, seconds: float) -> None:
        if not seconds and sum(not each.is_shrunk for each in self.known.failures) >= MAX_UNSHRUNK:
            return
        start = time.monotonic()
        self.pursued.add(failure.trial)
        found = Pursuit(failure, self.runner, self.habits, self.known, self._show).run(seconds)
        self.shrinking += time.monotonic() - start
        if found and found.is_shrunk and not (found.earlier or found.is_flaky) and self.habits.explaining(found.trial):
            found = None if self._is_right(found.trial) else replace(found, is_lawful=True)
        if found:
            self.known.add(found)
            self._make_way()

    def _make_way(self) -> None:
        """Gets round the known failures that no choice of rows can avoid."""
        self.runner.ignores_prices = self.known.mistrusts_prices()
        self.runner.is_always_fresh |= any(each.earlier for each in self.known.failures)

    def _finish(self) -> None:
        """Shrinks what is left, and the runs that the habits miss. Then it drops what may be a repeat."""
        deadline = time.monotonic() + GRACE
        waiting = [each.trial for each in self.known.found() if not each.is_shrunk and not each.earlier]
        self.known.drop(lambda each: each.trial in waiting)
        for trial in sorted(waiting, key=lambda each: len(each.log)):
            self._judge(trial, (deadline - time.monotonic()) / min(2, len(waiting)))
        self.habits.is_settled = True
        misses = (each for each in self.habits.misses if each not in self.pursued or not self.known.found())
        for trial in sorted(misses, key=lambda each: len(each.log))[:3]:
            self._judge(trial, (deadline - time.monotonic()) / 2)
        for failure in sorted(self.known.found(), key=lambda each: -len(each.trial.log)):
            others = [each for each in self.known.found() if each is not failure and each.sort() == failure.sort()]
            if not failure.is_shrunk and any(not each.is_shrunk or each.cause <= failure.signs for each in others):
                self.known.failures.remove(failure)
