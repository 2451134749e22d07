"""Where venues lawfully differ and the user has not chosen, finds the setting that explains the engine's runs."""

from collections.abc import Collection, Iterator
from itertools import chain, islice, product
from math import prod

from cda_check.model import Rules, Settings, engine_values, in_play
from cda_check.model.allocation import CLASS_STEPS, FIFO, STEP_OF, usual
from cda_check.model.combinations import conflict
from cda_check.testing.hunt.signs import SHORT
from cda_check.testing.hunt.trial import RULES, Trial

MAX_PASSES, MAX_MISSES = 200, 24  # runs that are kept as evidence
MAX_STEPS = 12  # settings whose neighbours are tried, for one run
MAX_RIVALS = 12  # settings that explain one run, and are held against the others
MAX_PRODUCT = 100  # settings, up to which all are tried
OWNERS = "ABC"


class Habits:
    """Holds the setting that explains the most runs."""

    def __init__(self, settings: Settings, features: Collection[str]) -> None:
        given = settings.profile.rules
        names = [name for name in in_play(features) if name in RULES and name not in given]
        self.choices = {name: engine_values(name) for name in names}
        self.learns_allocation = "allocation" not in given
        self.rules = self.given = settings.rules
        self.passes: list[Trial] = []  # those that once told against a setting come first
        self.misses: list[Trial] = []
        self.is_settled = False  # it learns no more

    def explaining(self, trial: Trial) -> Rules | None:
        """Returns a setting under which this run, taken alone, is right, or None."""
        return next(self._explanations(trial), None)

    def learn(self, trial: Trial) -> bool:
        """Notes a run, and changes to another setting if that misses fewer. Returns whether the run is then right."""
        if trial.agrees(self.rules):
            self.passes += [trial] * (len(self.passes) < MAX_PASSES)
        elif not (trial.trouble or self.is_settled):
            self.misses = [trial, *self.misses[: MAX_MISSES - 1]]
            for rules in islice(self._explanations(trial), MAX_RIVALS):
                self._consider(rules)
                if not self.misses:
                    break
        return trial.agrees(self.rules)

    def possible(self, option: str) -> list[str]:
        """Returns the values of an option that no run has ruled out."""
        telling = [trial for trial in self.passes if option in trial.options]
        others = {value: self.rules.but({option: value}) for value in self.choices[option]}
        return [value for value, rules in others.items() if all(trial.agrees(rules) for trial in telling)]

    def _consider(self, rules: Rules) -> None:
        runs = self.misses + self.passes
        misses = list(islice((each for each in runs if not each.agrees(rules)), len(self.misses)))
        # There are so many allocations that one of them explains almost any short log.
        is_thin = rules.allocation != self.rules.allocation == FIFO and 2 * len(misses) >= len(self.misses)
        if len(misses) < len(self.misses) and not is_thin:
            self.rules, self.misses, self.passes = rules, misses, [each for each in runs if each not in misses]
        else:
            self.passes.sort(key=lambda each: each not in misses)

    def _explanations(self, trial: Trial) -> Iterator[Rules]:
        """Yields settings that explain the run. It changes one option at a time, while more rows then agree."""
        seen, frontier = {self.rules}, [self.rules]
        yield from [self.rules] * trial.agrees(self.rules)
        for _ in range(MAX_STEPS):
            if not frontier or trial.trouble:
                break
            frontier.sort(key=lambda rules: trial.first_difference(rules) or 0)
            start = frontier.pop()
            others = chain(self._neighbours(start, trial), self._every(trial) if start is self.rules else ())
            for rules in (each for each in others if each not in seen and not conflict(each)):
                seen.add(rules)
                if (reach := trial.first_difference(rules)) is None:
                    yield rules
                elif reach > (trial.first_difference(start) or 0):
                    frontier.append(rules)

    def _neighbours(self, rules: Rules, trial: Trial) -> Iterator[Rules]:
        for name in filter(self.choices.__contains__, trial.options):
            yield from (rules.but({name: value}) for value in self.choices[name])
        if self.learns_allocation and (len(trial.log) <= SHORT or rules.allocation != FIFO):
            classes = [step for field, step in CLASS_STEPS.items() if field in trial.features]
            cleared = {name: getattr(self.given, name) for name in STEP_OF}
            owners = OWNERS * ("self-trade" in trial.features)
            yield from (rules.but(cleared | changes) for changes in usual(classes, (), owners))

    def _every(self, trial: Trial) -> Iterator[Rules]:
        """Yields every setting, if there are few. Two habits may show only together."""
        choices = {name: values for name, values in self.choices.items() if name in trial.options}
        if prod(map(len, choices.values())) <= MAX_PRODUCT:
            yield from (
                self.rules.but(dict(zip(choices, values, strict=True))) for values in product(*choices.values())
            )
