"""Refuses rule options that make no sense together, each with the reason."""

import re
from collections.abc import Collection

from cda_check.model.allocation import FIFO, NEEDED, STEP_OF
from cda_check.model.errors import CheckError
from cda_check.model.options import flag
from cda_check.model.rules import Rules


def conflict(rules: Rules) -> str | None:
    """Returns what is wrong with one symbol's rules, if anything."""
    allocation, is_shared = f"--allocation {rules.allocation}", rules.allocation != FIFO
    least, most = rules.number("top_minimum"), rules.number("top_maximum")
    lacking = next((name for name in NEEDED if STEP_OF[name] in rules.steps() and getattr(rules, name) is None), "")
    causes = {
        f"{allocation} needs {flag(lacking)}, to say how much its step gives": lacking,
        f"--top-maximum {most} is below --top-minimum {least}; raise it": least and most is not None and most < least,
        "--top-maximum 0 gives the top order nothing; leave the step out instead": most == 0,
        f"{allocation} does not go with --partial: each share depends on orders that the log does not show": (
            is_shared and rules.partial
        ),
        f"{allocation} does not go with --iceberg-priority keep: it shares out slices, and a new one comes last": (
            is_shared and rules.iceberg_priority == "keep"
        ),
        f"{allocation} does not go with --hidden-priority time: it serves hidden orders last": (
            is_shared and rules.hidden_priority == "time"
        ),
        "--pegs own-book does not go with --partial: a peg may follow an order that the log does not show": (
            rules.pegs == "own-book" and rules.partial
        ),
        "--stop-trigger quote does not go with --partial: a quote may be of an order that the log does not show": (
            rules.stop_trigger == "quote" and rules.partial
        ),
        "--stop-trigger quote does not go with --stop-entry before-rest: an order makes a quote only by resting": (
            rules.stop_trigger == "quote" and rules.stop_entry == "before-rest"
        ),
    }
    return next((cause for cause, applies in causes.items() if applies), None)


def require_sense(rules: Rules, given: Collection[str]) -> None:
    """Raises `CheckError` for a conflict in any symbol's rules, or if one of the given options is of an unused step."""
    patterns = ["", *(f'for the symbols "{pattern}", ' for pattern, _ in rules.by_symbol)]
    for pattern, own in zip(patterns, rules.variants, strict=True):
        if cause := conflict(own):
            raise CheckError(pattern + cause)
    for name in sorted(STEP_OF.keys() & set(given)):
        if not any(getattr(own, name) is not None and STEP_OF[name] in own.steps() for own in rules.variants):
            raise CheckError(f"{flag(name)} is for the step {STEP_OF[name]}; add that to --allocation, or leave it out")


def refuse_padded_patterns(rules: Rules) -> None:
    """Raises `CheckError` for a pattern that could fit no symbol under --drop-zeros."""
    prices = rules.reference_price if isinstance(rules.reference_price, tuple) else ()
    for pattern, _ in (*rules.by_symbol, *prices):
        if re.fullmatch(r"0[\d*?[\]-]+", pattern):
            raise CheckError(f'--drop-zeros takes the leading zeros off symbols; write "{pattern}" without them too')
