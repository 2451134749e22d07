"""The rule options: the points on which venues lawfully differ."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from cda_check.model.errors import CheckError
from cda_check.model.integers import SECOND
from cda_check.model.options import Applies, choice, flag, option, options_of, validate


def _matching(values: str, help: str, *features: str) -> Any:
    """Declares a rule that an engine follows, and that matters only to orders with one of these features."""
    return choice(values, help, applies=Applies.ENGINES, features=features)


@dataclass(frozen=True)
class Rules:
    """A value for each rule option."""

    update_priority: str = _matching(
        "keep lose keep-if-reduced",
        "Whether an update at the same price, for no more quantity, keeps the order's priority.",
        "update",
    )
    update_quantity: str = _matching(
        "open total", "Whether an update's quantity is what stays open, or includes what has traded.", "update"
    )
    market: str = _matching(
        "sweep to-limit as-traded", "Whether a market order takes any price, or only the best.", "market", "stop-market"
    )
    stop_order: str = _matching(
        "arrival price", "The order in which stops enter when they are triggered together.", "stop-market", "stop-limit"
    )
    self_trade: str = _matching(
        "allow cancel-resting cancel-incoming cancel-both decrement",
        "What happens when an order would trade with one of the same owner.",
        "self-trade",
    )
    auction_price: str = choice(
        "any nearest-last surplus-then-midpoint surplus-then-last", "Which of an auction's possible prices is right."
    )
    delete_quantity: str = choice(
        "ignore reduce",
        "Whether a quantity on a delete is ignored, or is the amount to take off.",
        applies=Applies.DECODING,
        features=("delete-quantity",),
    )
    lot_size: str | None = option(
        None,
        "A market order for an amount of money trades only multiples of this quantity.",
        metavar="QUANTITY",
        applies=Applies.DECODING,
    )
    day_ends: str | None = option(
        None, "The time of day at which day orders expire.", metavar="HH:MM", applies=Applies.DECODING
    )
    max_delay: str | None = option(
        None,
        "Both logs have one clock, so a trade stamped before its instruction, or more than this after it, is a fault.",
        metavar="SECONDS",
        applies=Applies.DECODING,
    )
    killed_on_arrival: bool = option(
        False, "An order that never trades, and that the very next row deletes, was killed before it could match."
    )
    partial: bool = option(
        False, "The order log covers only part of the day, so excuse trades with orders that it lacks."
    )
    shared_sequence: bool = option(
        False, "One sequence numbers both logs, so a trade that is numbered out of turn is a fault."
    )
    restates: bool = False  # an update may change any term, as in FIX. The format decides this, so it is no option

    def __post_init__(self) -> None:
        validate(self)
        for name in SWITCHES:
            if not isinstance(getattr(self, name), bool):
                raise CheckError(f"{name} is {getattr(self, name)!r}; expected true or false")

        if self.lot_size is not None and not re.fullmatch(
            r"(?=.*[1-9])\d{0,18}\.?\d{0,18}(E-?\d\d?)?", str(self.lot_size), re.I
        ):
            raise CheckError(f"lot_size is {self.lot_size!r}; expected a quantity above zero, such as 0.001")
        if self.max_delay is not None and not re.fullmatch(
            r"(?=.*\d)\d{0,9}\.?\d{0,18}(E-\d\d?)?", str(self.max_delay), re.I
        ):
            raise CheckError(f"max_delay is {self.max_delay!r}; expected a number of seconds, such as 0.5")
        if self.day_ends is not None and not re.fullmatch(r"([01]?\d|2[0-3])(:[0-5]\d){1,2}|24:00", str(self.day_ends)):
            raise CheckError(f"day_ends is {self.day_ends!r}; expected a time of day, such as 17:00")

    def but(self, changes: Mapping[str, Any]) -> Rules:
        """Returns these rules with some options changed."""
        return replace(self, **changes)

    def only(self, names: Iterable[str]) -> Rules:
        """Returns these rules with every other option at its default."""
        return Rules(**{name: getattr(self, name) for name in names})

    def lot(self) -> Decimal | None:
        """Returns the lot size as a decimal, or None if there is none."""
        return None if self.lot_size is None else Decimal(str(self.lot_size))

    def delay(self) -> tuple[int, int]:
        """Returns the longest delay of a trade, in seconds and 10^-18 of one. It is 0 if there is no such limit."""
        return divmod(int(Fraction(str(self.max_delay or 0)) * SECOND), SECOND)

    def end_of_day(self) -> int | None:
        """Returns when day orders expire, in seconds after midnight, or None if that is not set."""
        parts = [*str(self.day_ends).split(":"), "0"]
        return None if self.day_ends is None else 3600 * int(parts[0]) + 60 * int(parts[1]) + int(parts[2])

    def flags(self, base: Rules | None = None) -> list[str]:
        """Returns the command-line flags that turn `base`, such as a profile's rules, or the defaults into these."""
        changed = {
            name: getattr(self, name) for name in OPTIONS if getattr(self, name) != getattr(base or Rules(), name)
        }
        return [
            flag(name if value else "no_" + name) if name in SWITCHES else f"{flag(name)} {value}"
            for name, value in changed.items()
        ]


OPTIONS = options_of(Rules)
CHOICES = {name: tuple(declared.choices) for name, declared in OPTIONS.items() if declared.choices}
SWITCHES = tuple(name for name, declared in OPTIONS.items() if declared.default is False)


def in_play(features: Collection[str]) -> list[str]:
    """Returns the options that can matter to a log with these features."""
    return [name for name, declared in OPTIONS.items() if any(feature in features for feature in declared.features)]


def engine_values(name: str) -> list[str]:
    """Returns the values that an engine could follow. Only a market-data feed can be as-traded."""
    return [value for value in CHOICES[name] if value != "as-traded"]
