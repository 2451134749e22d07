"""Writes the guide as JSON, in the form that trusted/guide.py reads. It runs in a process of its own.

Each of the guide's functions is called once, on states of which nothing is known. The fields come on standard input.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import z3

from proof.engine import GUIDE
from proof.trusted import theorem
from proof.trusted.guide import Fields, Tree
from proof.trusted.state import Column, Contract, Guide, Loop, State, Term, View, Z


class _Locals:
    """Has every local. The prover says if the source does not."""

    def __init__(self, when: str) -> None:
        self._when = when

    def __getattr__(self, name: str) -> Term:
        return z3.Int(f"local {self._when} {name}")


def tree_of(term: Term, depth: int = 0) -> Tree:
    """Returns a term as nested lists. `depth` variables are bound around it."""
    if isinstance(term, int):
        return term
    if isinstance(term, Column):
        return ["column", tree_of(term[z3.Int("index")])]
    if z3.is_var(term):
        return ["bound", depth - 1 - z3.get_var_index(term)]
    if z3.is_quantifier(term):
        if not term.is_forall():
            raise ValueError("a guide has only `every`")
        inner = depth + term.num_vars()
        groups = [term.pattern(at).children() for at in range(term.num_patterns())]
        triggers = [[tree_of(each, inner) for each in group] for group in groups]
        return ["every", term.num_vars(), triggers, tree_of(term.body(), inner)]
    if z3.is_int_value(term):
        return term.as_long()
    return [*term.decl().name().split(), *(tree_of(child, depth) for child in term.children())]


def exported(guide: Guide, fields: Fields) -> dict[str, Any]:
    """Returns the guide as plain data."""
    like = {key: Column.filled(0) if is_column else z3.IntVal(0) for key, is_column in fields.items()}
    like |= {**guide.ghosts, **theorem.GHOSTS}

    def view(when: str, name: str) -> View:
        heap = {key: _unknown(f"field {when} {key}", value) for key, value in like.items()}
        found = View(State(heap, {}, z3.BoolVal(True)), name.split(".")[0])
        found.x = _Locals(when)  # type: ignore[assignment]
        return found

    def named(function: Callable[..., Mapping[str, Term]], name: str, whens: Iterable[str] = ("now", "old")) -> Tree:
        return {key: tree_of(term) for key, term in function(*(view(when, name) for when in whens)).items()}

    def contract(name: str, each: Contract) -> Tree:
        return {"requires": named(each.requires, name), "ensures": named(each.ensures, name), "modifies": each.modifies}

    def loop(name: str, each: Loop) -> Tree:
        return {
            **{part: named(getattr(each, part), name) for part in ("invariant", "update", "lemmas")},
            "decreases": tree_of(each.decreases(view("now", name))),
            "unfolds": list(map(tree_of, each.unfolds(view("now", name)))) if each.unfolds else None,
            "modifies": each.modifies,
            "forgets": each.forgets,
        }

    return {
        "ghosts": list(guide.ghosts),
        "invariant": named(guide.invariant, theorem.ENGINE, ["now"]),
        "hidden": {name: named(each, name, ["now"]) for name, each in guide.hidden.items()},
        "contracts": {name: contract(name, each) for name, each in guide.contracts.items()},
        "loops": {name: loop(name, each) for name, each in guide.loops.items()},
        "lemmas": {name: named(each, name) for name, each in guide.lemmas.items()},
        "updates": {name: named(each, name) for name, each in guide.updates.items()},
    }


def _unknown(name: str, like: Term) -> Term:
    return Column(z3.Function(name, Z, Z)) if isinstance(like, Column) else z3.Const(name, like.sort())


if __name__ == "__main__":
    json.dump(exported(GUIDE, json.load(sys.stdin)), sys.stdout)
