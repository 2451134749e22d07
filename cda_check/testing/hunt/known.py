"""The failures that are known, whether found or accepted, and how to steer logs round them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from cda_check.testing.hunt import signs, simpler
from cda_check.testing.hunt.command import CRASH
from cda_check.testing.hunt.situations import COMMON
from cda_check.testing.hunt.trial import WRONG_PRICE, Trial
from cda_check.testing.rows import OrderLog


@dataclass(eq=False)
class Failure:
    """A run on which the engine failed, as small as it has been made."""

    trial: Trial
    kind: str  # its trouble, or the rule that it breaks
    signs: frozenset[str]
    is_shrunk: bool = True  # or else time ran out
    is_lawful: bool = False  # taken alone, some setting explains it
    is_flaky: bool = False  # the same logs did not bring it about again
    earlier: Sequence[OrderLog] = ()  # that the same process must take first
    accepted_as: str = ""  # its folder

    def __post_init__(self) -> None:
        self.cause = signs.telling(self.signs) if self.is_shrunk else self.signs & signs.TRAITS

    def sort(self) -> tuple[object, ...]:
        """Returns what two failures of one bug have in common. One bug can break several rules."""
        last_words = re.sub(r"\d+", "", self.trial.outcome.errors.strip().rpartition("\n")[2])
        detail = last_words if self.kind == CRASH else self.kind == WRONG_PRICE
        return self.trial.trouble, detail, bool(self.earlier), self.is_flaky

    def is_everyday(self) -> bool:
        """Returns whether it needs nothing that ordinary trades do not have."""
        return self.is_shrunk and self.cause <= COMMON

    def covers(self, other: Failure) -> bool:
        """Returns whether this failure's bug could be all that is wrong in the other."""
        if self.sort() != other.sort():
            return False
        if self.earlier or self.is_flaky:
            return True
        return self.cause <= other.signs and (self.kind == other.kind or (self.is_shrunk and not self.is_everyday()))

    def replaces(self, other: Failure) -> bool:
        """Returns whether this failure shows the other's bug, with fewer needs."""
        return (
            self.is_shrunk and bool(self.cause) and self.trial.features == other.trial.features and self.covers(other)
        )


class Known:
    """Keeps one failure for each cause."""

    def __init__(self) -> None:
        self.failures: list[Failure] = []

    def found(self) -> list[Failure]:
        return [each for each in self.failures if not each.accepted_as]

    def covers(self, failure: Failure) -> bool:
        return any(each.covers(failure) for each in self.failures if each.is_shrunk)

    def add(self, failure: Failure) -> None:
        """Adds a failure. One that the hunt has found gives way to another with fewer needs."""
        alike = (each for each in self.failures if (each.sort(), each.kind) == (failure.sort(), failure.kind))
        for known in alike:
            if known.is_everyday() and failure.is_everyday():
                known.cause = failure.cause = known.cause & failure.cause
                if not known.accepted_as and simpler.size(failure.trial.log) < simpler.size(known.trial.log):
                    self.failures[self.failures.index(known)] = failure
                return
        if failure.accepted_as or not any(each.covers(failure) for each in self.failures if each.is_shrunk):
            self.drop(lambda each: each.is_shrunk and failure.replaces(each))
            self.failures.append(failure)

    def drop(self, is_outdated: Callable[[Failure], bool]) -> None:
        self.failures = [each for each in self.failures if each.accepted_as or not is_outdated(each)]

    def to_avoid(self, random: Random) -> set[str]:
        """Picks a sign of each failure for the next log to do without. It then may have any of the others."""
        avoided: set[str] = set()
        for failure in self.failures:
            # A lawful failure may yet turn out to be a habit.
            is_steered = failure.accepted_as or not failure.is_lawful or random.random() < 0.5
            if failure.cause and is_steered and not (failure.earlier or failure.is_flaky):
                among = sorted(failure.cause & avoided or failure.cause)
                avoided.add(among[int(random.random() * len(among))])
        return avoided

    def mistrusts_prices(self) -> bool:
        """Returns whether ordinary trades have wrong prices, which would hide any other failure."""
        return any(each.kind == WRONG_PRICE and each.is_everyday() for each in self.failures)
