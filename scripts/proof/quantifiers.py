"""Quantifiers with triggers, which only steer the search."""

from __future__ import annotations

from collections.abc import Sequence

import z3

from proof.trusted.state import Term


def every(variables: Sequence[Term], triggers: Sequence[Term], body: Term) -> Term:
    """Returns that the body holds for all values of the variables. A tuple is one trigger of several terms."""
    groups = [each if isinstance(each, tuple) else (each,) for each in triggers]
    return z3.ForAll(list(variables), body, patterns=[z3.MultiPattern(*group) for group in groups])
