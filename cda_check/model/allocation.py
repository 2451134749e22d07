"""Reads and checks the options that say how an incoming order is shared among the orders at one price."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from cda_check.model.codes import AllocationStep
from cda_check.model.errors import CheckError, shown

FIFO = "fifo"
STEP_CODES = {step.name.lower().replace("_", "-"): step for step in AllocationStep}
# Each option, with the step that it is for.
STEP_OF = {
    "top_minimum": "top",
    "top_maximum": "top",
    "market_makers": "market-makers",
    "fifo_percent": "split",
    "pro_rata_minimum": "pro-rata",
}
NEEDED = ("market_makers", "fifo_percent")  # their steps have no default
PERCENT_DECIMALS = 6
CLASS_STEPS = {"broker": "same-broker", "customer": "customer"}  # by the field that each goes by
USUAL_MAKER_PERCENTS = (40, 50, 30, 20, 25, 10, 35, 45, 15, 60, 5)


def steps_in(given: object) -> list[str]:
    """Returns the names in a list of steps, or in text with commas. Refuses a list that makes no sense."""
    items = given if isinstance(given, list | tuple) else str(given).split(",")
    names = [str(item).strip().lower().replace("_", "-").replace("leveling", "levelling") for item in items]
    for at, name in enumerate(names):
        if name not in STEP_CODES:
            raise CheckError(
                f"allocation has {shown(name)}, which is no step; expected some of {', '.join(STEP_CODES)}"
            )
        if name in names[:at]:
            raise CheckError(f"allocation has {name} twice; give each step once")
        if name == "levelling" and "pro-rata" not in names[:at]:
            raise CheckError(
                "allocation has levelling, which is for orders that pro-rata gave nothing; put it after that"
            )
    if names[-1:] != [FIFO]:
        cause = "leaves nothing for a later step" if FIFO in names else "gives out what the other steps leave"
        raise CheckError(f"allocation must have fifo as its last step, since that {cause}")
    return names


def makers_in(given: object) -> dict[str, Decimal]:
    """Returns each market maker's percentage, from a table or from text such as MM1=40,MM2=10."""
    pairs: Iterable[tuple[object, object]]
    pairs = (
        given.items() if isinstance(given, Mapping) else (each.rpartition("=")[::2] for each in str(given).split(","))
    )
    found: dict[str, Decimal] = {}
    for owner, share in pairs:
        name = str(owner).strip()
        if not name or "," in name or name in found:
            raise CheckError(f"market_makers is {shown(str(given))}; expected each owner once, as in MM1=40,MM2=10")
        found[name] = percentage("a percentage in market_makers", share)
    if not 0 < sum(found.values()) <= 100:
        raise CheckError(f"market_makers add up to {sum(found.values())}%; expected more than 0, and at most 100")
    return found


def percentage(name: str, given: object) -> Decimal:
    """Returns a percentage, or refuses one that is out of range."""
    text = str(given).strip().removesuffix("%")
    if not re.fullmatch(rf"(?=.*\d)\d{{0,3}}(\.\d{{0,{PERCENT_DECIMALS}}})?", text, re.ASCII) or Decimal(text) > 100:
        raise CheckError(f"{name} is {shown(str(given))}; expected a number from 0 to 100")
    return Decimal(text)


def usual(classes: Sequence[str], lots: Sequence[int], makers: Sequence[str]) -> Iterator[dict[str, str]]:
    """Yields the options of the allocations that venues use, the likeliest first.

    They are for a log with these steps of `CLASS_STEPS`, these lot sizes, and these owners who may be market makers.
    """
    yield {"allocation": FIFO}
    yield from ({"allocation": f"{step},{FIFO}"} for step in classes)
    variants: list[dict[str, str]] = [{}, {"pro_rata_minimum": "2"}, *({"lot_size": str(lot)} for lot in lots)]
    for last in (FIFO, f"levelling,{FIFO}"):
        for variant in variants:
            for first in ("", "top,", *(f"{step}," for step in classes)):
                yield {"allocation": f"{first}pro-rata,{last}", **variant}
    for percent in range(10, 100, 10):
        for first in ("", "top,"):
            for last in (f"levelling,{FIFO}", FIFO):
                yield {"allocation": f"{first}split,pro-rata,{last}", "fifo_percent": str(percent)}
    for owner in makers:
        for percent in USUAL_MAKER_PERCENTS:
            for steps in ("market-makers", "top,market-makers", "top,market-makers,pro-rata"):
                yield {"allocation": f"{steps},{FIFO}", "market_makers": f"{owner}={percent}"}
