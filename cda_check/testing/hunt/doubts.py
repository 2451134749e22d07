"""What a hunt could not check, and the features that had no effect. Under --strict each is a failure."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from cda_check.model import CheckError, Report, flag
from cda_check.model.allocation import CLASS_STEPS
from cda_check.report import wording
from cda_check.testing.hunt.habit_words import DEAD
from cda_check.testing.hunt.hunt import Hunt

DEAD_FEATURE = "Dead"


class Doubt(NamedTuple):
    """A line of the report, and the feature that it is about."""

    label: str
    feature: str
    text: str


def of(hunt: Hunt) -> list[Doubt]:
    found = [Doubt(DEAD_FEATURE, name, f"{name}: {cause}") for name, cause in _dead(hunt)]
    with suppress(CheckError):
        found += of_trades(hunt.check(hunt.busiest)) if hunt.busiest else []
    return found


def of_trades(report: Report) -> list[Doubt]:
    """Returns what went unchecked in the engine's output."""
    own = (each for each in report.caveats if each.file == report.trade_file and not each.asked)
    return [
        Doubt(wording.CAVEAT, "limit", each.message.replace(report.trade_file, "the engine's trades")) for each in own
    ]


def _dead(hunt: Hunt) -> Iterator[tuple[str, str]]:
    habits = hunt.habits
    if hunt.rejected["limit"] and "limit" in hunt.taken and not hunt.has_traded:
        yield "limit", "the engine rejected every order that could have traded"
    for name in hunt.plan.named:
        if hunt.rejected[name] and name not in hunt.taken:
            yield name, "the engine rejected every such order"
        elif name in DEAD and DEAD[name][0] in habits.choices and habits.passes:
            option, value, cause = DEAD[name]
            if getattr(habits.rules, option) == value:
                yield name, f"{cause}. If that is meant, give {flag(option)} {value}"
        elif name in CLASS_STEPS and habits.learns_allocation and not habits.rules.uses(CLASS_STEPS[name]):
            yield name, "no order went first because of that column"
