"""Tries the laws on one seed, adds up the agreement on wrong matchings, and shrinks a failure."""

import shlex
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from cda_check.model.allocation import STEP_OF
from tests.simulator.days import Day, draw_day
from tests.simulator.dress import Dress, draw_dress, fitted
from tests.simulator.incident_laws import INCIDENT_LAWS, LEAST_AGREEMENT, ON_FAULTY_DAYS
from tests.simulator.laws import LAWS
from tests.simulator.runs import Broken

ENOUGH_WRONG = 1000  # wrong matchings, for their agreement to be held to its target
MAX_SHRINKS = 600
MAX_SHOWN = 2500  # characters of each file


@dataclass(frozen=True)
class Trial:
    seed: int
    law: object
    day: Day
    dress: Dress
    luck: int = 0  # seeds the law's own choices
    is_exact: bool = False  # any disagreement on wrong matchings breaks the law

    def run(self):
        """Runs the law in the current folder. Raises `Broken`, or returns its `Agreement` if it has one."""
        if self.day.exchange.has_duplicate or not self.day.has("buy", "sell"):
            return None
        agreement = self.law(self.day, fitted(self.dress, self.day), Random(self.luck))
        if agreement and self.is_exact and agreement.common < agreement.either:
            agreement.result.text = f"{agreement}\n{agreement.result.text}"
            raise Broken("the wrong matchings are not the audit's", agreement.result)
        return agreement

    def broken(self):
        """Runs the law, and returns how it was broken, or None."""
        try:
            self.run()
        except Broken as broken:
            return broken
        return None


class Tally:
    """Adds up the agreement on wrong matchings over many days. The target is for those that do not reuse ids."""

    def __init__(self):
        self.common = self.either = 0
        self.reused = Counter()
        self.differences = Counter()  # by seed

    def add(self, seed, agreement):
        if agreement and agreement.reuses_ids:
            self.reused.update(common=agreement.common, either=agreement.either)
        elif agreement:
            self.common, self.either = self.common + agreement.common, self.either + agreement.either
            self.differences[seed] += agreement.either - agreement.common

    def falls_short(self):
        return self.either >= ENOUGH_WRONG and self.common < LEAST_AGREEMENT * self.either

    def __str__(self):
        text = f"{self.common:,} of {self.either:,} wrong matchings agree with the audit"
        if self.either:
            text += f" ({self.common / self.either:.2%})"
        if self.falls_short():
            text += f", which is below the target of {float(LEAST_AGREEMENT):.0%}"
        if self.reused["either"]:
            text += f"; and {self.reused['common']:,} of {self.reused['either']:,} on days that reuse ids"
        if worst := (+self.differences).most_common(5):
            text += ". Seeds that differ most, for --exact: " + ", ".join(f"{seed} ({lines})" for seed, lines in worst)
        return text


def trials(seed, is_exact=False):
    random = Random(seed)
    right, faulty = draw_day(random), draw_day(random, is_faulty=True)
    found = []
    for law in LAWS:
        day = faulty if law in ON_FAULTY_DAYS else right
        trial = Trial(seed, law, day, fitted(draw_dress(random), day), random.getrandbits(32), is_exact)
        found += [trial] * (random.random() < INCIDENT_LAWS.get(law, 1))
    return found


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
    needed = {"pegs", "reference_price", "market_makers", "fifo_percent", "lot_size"}  # by some rows, or by a step
    drops = [{name} for name in day.rules.keys() - needed - {"allocation"}] + [{"allocation", *STEP_OF}] * (
        "allocation" in day.rules
    )
    rules = [
        {name: value for name, value in day.rules.items() if name not in dropped}
        for dropped in sorted(drops, key=sorted)
    ]
    dresses = [replace(trial, dress=trial.dress.without(name)) for name in trial.dress.unusual()]
    days = [replace(day, rules=each) for each in rules]
    days += [replace(day, bugs=(bug,)) for bug in day.bugs if len(day.bugs) > 1]
    return dresses + [replace(trial, day=each) for each in days]


def _shorter(trial):
    rows = trial.day.rows
    sizes = sorted({max(1, len(rows) >> shift) for shift in range(1, 7)}, reverse=True)
    cuts = [(at, at + size) for size in sizes for at in reversed(range(0, len(rows), size))]
    return [replace(trial, day=replace(trial.day, rows=rows[:start] + rows[end:])) for start, end in cuts]


def describe(trial):
    """Runs a failing trial once more, and returns its story: the dress, the files, the command and its output."""
    broken = trial.broken()
    lines = [f"Seed {trial.seed}: {broken.kind}", f"Dress: {fitted(trial.dress, trial.day).unusual()}"]
    lines += map(str, trial.day.bugs)
    for path in sorted(
        path for name in ("orders", "trades", "events", "book", "venue.toml") for path in Path().glob(name)
    ):
        if path.is_file() and trial.dress.format != "parquet":
            lines += [f"--- {path}", path.read_text(errors="replace").replace("\x01", "|")[:MAX_SHOWN].rstrip()]
    lines += [f"$ {shlex.join(broken.result.words)}", broken.result.text[:MAX_SHOWN].rstrip()]
    flags = f"--seed {trial.seed} --seeds 1" + " --exact" * trial.is_exact
    return "\n".join([*lines, f"Repeat it with: scripts/simulate {flags}"])
