"""Tries the laws on one seed, and shrinks a failure."""

import shlex
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from tests.simulator.days import Day, draw_day
from tests.simulator.dress import Dress, draw_dress, fitted
from tests.simulator.laws import LAWS, Broken

MAX_SHRINKS = 600
MAX_SHOWN = 2500  # characters of each file


@dataclass(frozen=True)
class Trial:
    seed: int
    law: object
    day: Day
    dress: Dress
    luck: int = 0  # seeds the law's own choices

    def broken(self):
        """Runs the law in the current folder, and returns how it was broken, or None."""
        is_valid = any(row.command in ("buy", "sell") for row in self.day.rows) and not self.day.exchange.has_duplicate
        try:
            if is_valid:
                self.law(self.day, fitted(self.dress, self.day), Random(self.luck))
        except Broken as broken:
            return broken
        return None


def trials(seed):
    random = Random(seed)
    day = draw_day(random)
    return [Trial(seed, law, day, fitted(draw_dress(random), day), random.getrandbits(32)) for law in LAWS]


def shrunk(trial, kind):
    """Returns a trial with fewer rows and rules and a plainer dress, which breaks the law in the same way."""
    tries = 0
    while True:
        before = trial
        for simpler in (_plainer, _shorter):
            at = 0
            while at < len(candidates := simpler(trial)) and tries < MAX_SHRINKS:
                tries += 1
                found = _is_broken(candidates[at], kind) and candidates[at]
                trial, at = (found, at) if found else (trial, at + 1)
        if trial is before:
            return trial


def _is_broken(trial, kind):
    return (broken := trial.broken()) is not None and broken.kind == kind


def _plainer(trial):
    day = trial.day
    rules = [{name: value for name, value in day.rules.items() if name != dropped} for dropped in day.rules]
    dresses = [replace(trial, dress=trial.dress.without(name)) for name in trial.dress.unusual()]
    return dresses + [replace(trial, day=replace(day, rules=each)) for each in rules]


def _shorter(trial):
    rows = trial.day.rows
    sizes = sorted({max(1, len(rows) >> shift) for shift in range(1, 7)}, reverse=True)
    cuts = [(at, at + size) for size in sizes for at in reversed(range(0, len(rows), size))]
    return [replace(trial, day=replace(trial.day, rows=rows[:start] + rows[end:])) for start, end in cuts]


def describe(trial):
    """Runs a failing trial once more, and returns its story: the dress, the files, the command and its output."""
    broken = trial.broken()
    lines = [f"Seed {trial.seed}: {broken.kind}", f"Dress: {fitted(trial.dress, trial.day).unusual()}"]
    for path in sorted(path for name in ("orders", "trades", "events", "book") for path in Path().glob(name)):
        if path.is_file() and trial.dress.format != "parquet":
            lines += [f"--- {path}", path.read_text(errors="replace").replace("\x01", "|")[:MAX_SHOWN].rstrip()]
    lines += [f"$ cda-check {shlex.join(broken.result.words)}", broken.result.text[:MAX_SHOWN].rstrip()]
    return "\n".join([*lines, f"Repeat it with: scripts/simulate --seed {trial.seed} --seeds 1"])
