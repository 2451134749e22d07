"""Where venues lawfully differ and the user has not chosen, finds the setting that explains the engine's runs."""

from collections.abc import Collection
from itertools import islice, product

from cda_check.model import Rules, Settings, engine_values, in_play
from cda_check.testing.hunt.trial import Trial

MAX_MISSES = 8  # by then it is plain that no setting will do
MAX_KEPT = 5000  # runs


class Habits:
    """Holds the setting that explains the most runs. Whatever that misses, another setting would explain."""

    def __init__(self, settings: Settings, features: Collection[str]) -> None:
        self.choices = {name: engine_values(name) for name in in_play(features) if name not in settings.profile.rules}
        every = (dict(zip(self.choices, values, strict=True)) for values in product(*self.choices.values()))
        self.settings = sorted((settings.rules.but(each) for each in every), key=lambda rules: len(rules.flags()))
        self.rules = settings.rules
        self.trials: list[Trial] = []  # those that once told against a setting come first
        self.misses: list[Trial] = []

    def explaining(self, trial: Trial) -> Rules | None:
        """Returns a setting under which this run, taken alone, is right, or None."""
        return next((rules for rules in (self.rules, *self.settings) if trial.agrees(rules)), None)

    def learn(self, trial: Trial) -> None:
        """Notes a run that some setting explains, and changes to another setting if that misses fewer runs."""
        if trial.agrees(self.rules):
            if self.choices.keys() & trial.options and len(self.trials) < MAX_KEPT:
                self.trials.append(trial)
        elif len(self.misses) < MAX_MISSES:
            self.trials.insert(0, trial)
            self.misses.append(trial)
            for rules in self.settings:
                misses = list(islice((each for each in self.trials if not each.agrees(rules)), len(self.misses)))
                if len(misses) < len(self.misses):
                    self.rules, self.misses = rules, misses

    def possible(self, option: str) -> list[str]:
        """Returns the values of an option that no run has ruled out."""
        explained = [trial for trial in self.trials if trial not in self.misses]
        others = {value: self.rules.but({option: value}) for value in self.choices[option]}
        return [value for value, rules in others.items() if all(trial.agrees(rules) for trial in explained)]
