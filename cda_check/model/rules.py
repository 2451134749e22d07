"""The points on which venues differ."""

from __future__ import annotations

from dataclasses import dataclass

from cda_check.model.errors import CheckError
from cda_check.model.options import choice, flag, option, options_of, validate


@dataclass(frozen=True)
class Rules:
    update_priority: str = choice("keep lose", "Whether an order that is only reduced keeps its place.")
    update_quantity: str = choice("open total", "Whether an update's quantity includes what has traded.")
    market: str = choice("sweep to-limit", "Whether a market order takes any price, or only the best.")
    stop_order: str = choice("arrival price", "The order in which stops that one matching triggers enter.")
    self_trade: str = choice(
        "allow cancel-resting cancel-incoming cancel-both", "What happens when an order meets one of its owner's."
    )
    delete_quantity: str = choice("ignore reduce", "Whether a delete's quantity is the amount to take off.")
    partial: bool = option(False, "The order log is a window of the day: excuse trades with orders outside it.")
    shared_sequence: bool = option(False, "One counter numbers both files, so a late trade is a fault.")

    def __post_init__(self) -> None:
        validate(self)
        for name in SWITCHES:
            if not isinstance(getattr(self, name), bool):
                raise CheckError(f"{name} is {getattr(self, name)!r}; expected true or false")

    def flags(self) -> list[str]:
        """The command-line flags that select these rules."""
        changed = {
            name: getattr(self, name) for name, declared in OPTIONS.items() if getattr(self, name) != declared.default
        }
        return [flag(name) if name in SWITCHES else f"{flag(name)} {value}" for name, value in changed.items()]


OPTIONS = options_of(Rules)
CHOICES = {name: tuple(declared.choices) for name, declared in OPTIONS.items() if declared.choices}
SWITCHES = tuple(name for name, declared in OPTIONS.items() if declared.default is False)
