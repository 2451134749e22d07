"""The points on which venues differ."""

from __future__ import annotations

from dataclasses import dataclass

from cda_check.model.errors import CheckError

# Each option's values, the default first.
CHOICES: dict[str, tuple[str, ...]] = {
    "update_priority": ("keep", "lose"),
    "update_quantity": ("open", "total"),
    "market": ("sweep", "to-limit"),
    "stop_order": ("arrival", "price"),
    "self_trade": ("allow", "cancel-resting", "cancel-incoming", "cancel-both"),
    "delete_quantity": ("ignore", "reduce"),
}
SWITCHES = ("partial", "shared_sequence")


@dataclass(frozen=True)
class Rules:
    update_priority: str = "keep"
    update_quantity: str = "open"
    market: str = "sweep"
    stop_order: str = "arrival"
    self_trade: str = "allow"
    delete_quantity: str = "ignore"
    partial: bool = False
    shared_sequence: bool = False

    def __post_init__(self) -> None:
        for option, values in CHOICES.items():
            if getattr(self, option) not in values:
                raise CheckError(f"{option} is {getattr(self, option)!r}; expected one of {', '.join(values)}")
        for option in SWITCHES:
            if not isinstance(getattr(self, option), bool):
                raise CheckError(f"{option} is {getattr(self, option)!r}; expected true or false")

    def flags(self) -> list[str]:
        """The command-line flags that select these rules."""
        changed = [option for option, values in CHOICES.items() if getattr(self, option) != values[0]]
        switches = [flag(option) for option in SWITCHES if getattr(self, option)]
        return [f"{flag(option)} {getattr(self, option)}" for option in changed] + switches


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")
