"""The rule options: the points on which venues lawfully differ."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import cached_property
from typing import Any

from cda_check.model.allocation import FIFO, STEP_CODES, makers_in, percentage, steps_in
from cda_check.model.errors import CheckError
from cda_check.model.integers import SECOND
from cda_check.model.options import Applies, choice, flag, option, options_of, validate

_STOPS = "stop-market", "stop-limit", "if-touched", "trailing"
_NUMBER = r"(?=.*\d)\d{0,18}\.?\d{0,18}(E[-+]?\d\d?)?"
# These bear on how the logs are read, and so cannot differ from symbol to symbol.
OF_WHOLE_LOGS = ("day_ends", "max_delay", "killed_on_arrival", "partial", "shared_sequence")
Changes = tuple[tuple[str, Any], ...]


def _number(help: str, metavar: str = "QUANTITY") -> Any:
    """Declares a rule that is a number, and that an engine may follow."""
    return option(None, help, metavar=metavar, applies=Applies.ENGINES)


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
        "sweep to-limit as-traded rest",
        "Whether a market order takes any price or only the best, or waits for more.",
        "market",
        "stop-market",
    )
    stop_order: str = _matching(
        "arrival price farthest", "The order in which stops enter when they are triggered together.", *_STOPS
    )
    self_trade: str = _matching(
        "allow cancel-resting cancel-incoming cancel-both decrement",
        "What happens when an order would trade with one of the same owner.",
        "self-trade",
    )
    auction_price: str = choice(
        "any nearest-last surplus-then-midpoint surplus-then-last most-volume surplus-then-reference",
        "Which of an auction's possible prices is right.",
        applies=Applies.ENGINES,
        features=("auction", "halt"),
    )
    delete_quantity: str = choice(
        "ignore reduce",
        "Whether a quantity on a delete is ignored, or is the amount to take off.",
        applies=Applies.DECODING,
        features=("delete-quantity",),
    )
    lot_size: str | None = option(
        None,
        "Shares of an allocation, and the fills of an order for an amount of money, are multiples of this.",
        metavar="QUANTITY",
        applies=Applies.DECODING | Applies.ENGINES,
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
    stop_trigger: str = _matching("trade quote", "Whether trades trigger a stop, or the best opposite price.", *_STOPS)
    stop_entry: str = _matching(
        "after-rest before-rest", "When triggered stops enter, against the remainder that triggered them.", *_STOPS
    )
    reached_stop: str = _matching("enter reject", "What happens to a stop that is reached when it arrives.", *_STOPS)
    stop_update: str = _matching("allow ignore", "Whether an update changes a stop that waits.", *_STOPS)
    iceberg_priority: str = _matching("lose keep", "Whether an iceberg's new slice keeps its place.", "iceberg")
    hidden_priority: str = _matching(
        "behind time", "Whether hidden orders rank behind the displayed ones at their price.", "hidden"
    )
    allocation: str = option(
        FIFO,
        f"The steps that share an order among those at one price, with commas: some of {', '.join(STEP_CODES)}.",
        metavar="STEPS",
        applies=Applies.ENGINES,
    )
    top_minimum: str | None = _number("The least with which an order can become top.")
    top_maximum: str | None = _number("The most that the step top gives.")
    market_makers: str | None = _number("What the step market-makers gives each owner.", "OWNER=PERCENT,...")
    fifo_percent: str | None = _number("What the step split gives out in time order.", "PERCENT")
    pro_rata_minimum: str | None = _number("The least share that the step pro-rata gives.")
    reference_price: str | Changes | None = option(
        None,
        "The last price before any trade, for auctions and stops.",
        metavar="PRICE",
        applies=Applies.DECODING | Applies.ENGINES,
    )
    pegs: str = choice(
        "undecided own-book", "Whether pegged orders follow this venue's own book.", applies=Applies.ENGINES
    )
    by_symbol: tuple[tuple[str, Changes], ...] = ()  # patterns, of which the first that fits changes a symbol's rules
    restates: bool = False  # an update may change any term, as in FIX. The format decides this, so it is no option

    def __post_init__(self) -> None:
        validate(self)
        self._check_allocation()
        self._check_reference_price()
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

    def _check_allocation(self) -> None:
        """Checks the options of an allocation, and leaves each as text in one spelling."""
        object.__setattr__(self, "allocation", ",".join(steps_in(self.allocation)))
        if self.market_makers is not None:
            pairs = makers_in(self.market_makers).items()
            object.__setattr__(self, "market_makers", ",".join(f"{owner}={share}" for owner, share in pairs))
        if self.fifo_percent is not None:
            object.__setattr__(self, "fifo_percent", str(percentage("fifo_percent", self.fifo_percent)))
        for name in ("top_minimum", "top_maximum", "pro_rata_minimum"):
            if (value := getattr(self, name)) is not None and not re.fullmatch(_NUMBER, str(value), re.I):
                raise CheckError(f"{name} is {value!r}; expected a quantity, such as 2")

    def _check_reference_price(self) -> None:
        if isinstance(self.reference_price, Mapping):
            object.__setattr__(self, "reference_price", tuple(self.reference_price.items()))
        given = self.reference_price
        for price in [price for _, price in given] if isinstance(given, tuple) else [given] * (given is not None):
            if not re.fullmatch(f"[-+]?{_NUMBER}", str(price), re.I):
                raise CheckError(f"reference_price is {price!r}; expected a price, such as 99.5")

    def but(self, changes: Mapping[str, Any]) -> Rules:
        """Returns these rules with some options changed for every symbol, as flags change them."""
        kept = tuple(
            (pattern, tuple(each for each in own if each[0] not in changes)) for pattern, own in self.by_symbol
        )
        return replace(self, by_symbol=kept, **changes)

    def of(self, symbol: str | None) -> Rules:
        """Returns the rules of one symbol."""
        if not (self.by_symbol or isinstance(self.reference_price, tuple)):
            return self
        changes = dict(next((own for pattern, own in self.by_symbol if fits(symbol, pattern)), ()))
        if isinstance(price := changes.get("reference_price", self.reference_price), tuple):
            changes["reference_price"] = next((own for pattern, own in price if fits(symbol, pattern)), None)
        return replace(self, by_symbol=(), **changes)

    @cached_property
    def variants(self) -> list[Rules]:
        """The rules of the symbols that no pattern fits, and then those of each pattern."""
        return [replace(self, by_symbol=(), **dict(own)) for own in ((), *(own for _, own in self.by_symbol))]

    def differ_by_symbol(self) -> bool:
        return bool(self.by_symbol) or isinstance(self.reference_price, tuple)

    def any_is(self, name: str, *values: object) -> bool:
        """Returns whether the option has one of these values for some symbol."""
        return any(getattr(each, name) in values for each in self.variants)

    def steps(self) -> list[str]:
        return self.allocation.split(",")

    def uses(self, name: str) -> bool:
        """Returns whether some symbol has this step of allocation or, for "pegs", follows pegs."""
        return (
            self.any_is("pegs", "own-book") if name == "pegs" else any(name in each.steps() for each in self.variants)
        )

    def allocates(self) -> bool:
        """Returns whether some symbol's orders do not trade by time alone."""
        return any(each.allocation != FIFO for each in self.variants)

    def prevents_self_trades(self) -> bool:
        return any(each.self_trade != "allow" for each in self.variants)

    def needs_owners(self) -> bool:
        return self.prevents_self_trades() or self.uses("market-makers")

    def number(self, name: str) -> Decimal | None:
        """Returns an option that is a number as a decimal, or None if it is not set."""
        return None if (value := getattr(self, name)) is None else Decimal(str(value))

    def only(self, names: Iterable[str]) -> Rules:
        """Returns these rules with every other option at its default."""
        return Rules(**{name: getattr(self, name) for name in names})

    def lot(self) -> Decimal | None:
        """Returns the lot size as a decimal, or None if there is none."""
        return self.number("lot_size")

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
            if not isinstance(value, tuple)  # only a profile can say that
        ]

    def described(self) -> list[str]:
        """Returns the flags, and then those of each pattern after its name."""
        own = zip(self.by_symbol, self.variants[1:], strict=True)
        changed = ((pattern, " ".join(each.flags(self))) for (pattern, _), each in own)
        return self.flags() + [f"[{pattern}: {flags}]" for pattern, flags in changed if flags]


OPTIONS = options_of(Rules)
CHOICES = {name: tuple(declared.choices) for name, declared in OPTIONS.items() if declared.choices}
SWITCHES = tuple(name for name, declared in OPTIONS.items() if declared.default is False)


def fits(symbol: str | None, pattern: str) -> bool:
    """Returns whether the symbol is this pattern, in which * is any text."""
    return symbol is not None and (symbol == pattern or fnmatchcase(symbol, pattern))


def in_play(features: Collection[str]) -> list[str]:
    """Returns the options that can matter to a log with these features."""
    return [name for name, declared in OPTIONS.items() if any(feature in features for feature in declared.features)]


def engine_values(name: str) -> list[str]:
    """Returns the values that an engine could follow. Only a market-data feed can be as-traded."""
    return [value for value in CHOICES[name] if value != "as-traded"]
