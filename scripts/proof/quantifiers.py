"""Quantifiers with triggers, which only steer the search."""

from __future__ import annotations

from collections.abc import Sequence

import z3

from proof.trusted.state import Term


def every(variables: Sequence[Term], triggers: Sequence[Term], body: Term) -> Term:
    """A tuple is one trigger of several terms. They matter where a clause is assumed, and there the state is fresh."""
    groups = [each if isinstance(each, tuple) else (each,) for each in triggers]
    are_usable = all(_is_plain(term) for group in groups for term in group)
    patterns = [z3.MultiPattern(*group) for group in groups] if are_usable else []
    return z3.ForAll(list(variables), body, patterns=patterns)


def _is_plain(term: Term) -> bool:
    if z3.is_int_value(term) or z3.is_app_of(term, z3.Z3_OP_ITE):
        return False
    return all(z3.is_int_value(child) or _is_plain(child) for child in term.children())
