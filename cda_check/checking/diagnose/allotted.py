"""Says in words from which steps of an allocation an order was due its share."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from cda_check.model.allocation import STEP_CODES

_NAMES: dict[int, str] = {step: name for name, step in STEP_CODES.items()}


def by_steps(grants: Sequence[tuple[int, int]], quantity: Callable[[int], Decimal]) -> str:
    """Returns words such as "6 by pro-rata, 1 by fifo", for each step with its scaled quantity."""
    return ", ".join(f"{quantity(given):f} by {_NAMES[step]}" for step, given in grants)
