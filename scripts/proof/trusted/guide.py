"""Reads the guide, which is data. Its code runs in another process, so it cannot touch the prover.

A formula is a tree that names fields and locals. So it says the same where it is proved and where it is used.

    3                                    a number
    ["field", WHEN, KEY, INDEX?]         WHEN is "now" or "old"
    ["local", WHEN, NAME]
    ["every", COUNT, TRIGGERS, BODY]     binds so many more variables, and ["bound", N] is the Nth from the outside
    ["column", VALUE]                    a ghost's new value at each ["index"]
    [OPERATION, ARGUMENT, ...]
"""

from __future__ import annotations

import json
import operator
import os
import re
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import z3

from proof.trusted import bits, paper
from proof.trusted.state import Clauses, Column, Contract, Guide, Loop, Refused, State, Term, View, Z, require
from proof.trusted.theorem import ENGINE, LADDERS

Tree = Any  # of JSON
Fields = Mapping[str, bool]  # the keys of the heap, and whether each is a column

_OPERATIONS: dict[str, Callable[..., Term]] = {
    "true": lambda: z3.BoolVal(True),
    "false": lambda: z3.BoolVal(False),
    "and": z3.And,
    "or": z3.Or,
    "not": z3.Not,
    "=>": z3.Implies,
    "if": z3.If,
    "=": operator.eq,
    "distinct": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": lambda *terms: operator.sub(*terms) if terms[1:] else -terms[0],
    "*": operator.mul,
    "mod": operator.mod,
    "select": z3.Select,
    "store": z3.Store,
    "const": lambda value: z3.K(Z, value),
    **{each.name(): each for each in (*bits.FUNCTIONS, paper.MATCH, paper.Outcome.outcome)},
}


def load(fields: Fields) -> Guide:
    """Returns the guide that export.py writes for an engine with these fields."""
    return read(json.loads(_exported(json.dumps(fields))))


@cache
def _exported(fields: str) -> str:
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    words = [sys.executable, "-P", "-m", "proof.export"]
    done = subprocess.run(words, input=fields, env=environment, capture_output=True, text=True, check=False)
    require(not done.returncode, f"the guide failed: {done.stderr.splitlines()[-1:]}")
    require(done.stdout.startswith("{"), "the guide wrote something other than JSON")
    return done.stdout


def read(data: Tree) -> Guide:
    """Returns the guide that this JSON describes."""
    for key in data["ghosts"]:
        require(re.fullmatch(rf"({ENGINE}|{LADDERS})\.ghost\.[a-z_]+", key), f"{key!r} is no name for a ghost")
    return Guide(
        ghosts={key: Column.filled(0) for key in data["ghosts"]},
        invariant=_clauses(data["invariant"]),
        hidden={name: _clauses(each) for name, each in data["hidden"].items()},
        contracts={
            name: Contract(_clauses(each["requires"]), _clauses(each["ensures"]), tuple(each["modifies"]))
            for name, each in data["contracts"].items()
        },
        loops={name: _loop(each) for name, each in data["loops"].items()},
        lemmas={name: _clauses(each) for name, each in data["lemmas"].items()},
        updates={name: _update(each) for name, each in data["updates"].items()},
    )


class Formulas:
    """The meaning of trees in the given states. It keeps copies, since a column is worked out only when it is read."""

    def __init__(self, *views: View) -> None:
        self.states = {when: view.snapshot() for when, view in zip(("now", "old"), views, strict=False)}

    def clause(self, tree: Tree) -> Term:
        found = self._term(tree, (), None, may_bind=True)
        found = z3.BoolVal(found) if isinstance(found, bool) else found
        require(z3.is_bool(found), "a clause of the guide is not a truth")
        return found

    def value(self, tree: Tree, index: Term = None) -> Term:
        """Has no quantifier, which could capture a variable of the index."""
        match tree:
            case ["column", value] if index is None:
                column = Column(lambda at: self.number(value, at))
                column[0]  # so that a fault in the tree shows now
                return column
        found = self._term(tree, (), index, may_bind=False)
        return z3.IntVal(found) if type(found) is int else found

    def number(self, tree: Tree, index: Term = None) -> Term:
        found = self.value(tree, index)
        require(z3.is_int(found), "the guide has something else where a number belongs")
        return found

    def _term(self, tree: Tree, bound: Sequence[Term], index: Term, may_bind: bool) -> Term:
        match tree:
            case int() if type(tree) is int:
                return tree
            case ["field", when, key, *at]:
                state = self._state(when)
                require(key in state.heap, f"the guide cannot see {key!r} here")
                require(len(at) == isinstance(state.heap[key], Column), f"the guide misuses {key!r}")
                if not at:
                    return state.heap[key]
                where = self._term(at[0], bound, index, may_bind)
                require(type(where) is int or z3.is_int(where), f"an index of {key!r} is not a number")
                return state.heap[key][where]
            case ["local", when, name]:
                if name not in self._state(when).local:
                    raise Unbound(name)
                return self._state(when).local[name]
            case ["bound", int(number)] if 0 <= number < len(bound):
                return bound[number]
            case ["index"] if index is not None:
                return index
            case ["every", int(count), triggers, body] if may_bind:
                inner = [*bound, *(z3.Int(f"v{number}") for number in range(len(bound), len(bound) + count))]
                groups = [[self._term(each, inner, index, may_bind) for each in group] for group in triggers]
                return _for_all(inner[len(bound) :], groups, self._term(body, inner, index, may_bind))
            case [str(name), *arguments] if name in _OPERATIONS:
                return _OPERATIONS[name](*(self._term(each, bound, index, may_bind) for each in arguments))
        raise Refused(f"the guide's {tree!r:.60} is not understood")

    def _state(self, when: str) -> State:
        require(when in self.states, f"the guide has no state {when!r} here")
        return self.states[when]


class Unbound(Refused):
    """The guide names a local that has no value here."""

    def __init__(self, name: str) -> None:
        super().__init__(f"the guide names the local {name!r}, which has no value here")
        self.name = name


def _clauses(trees: Mapping[str, Tree]) -> Callable[..., Clauses]:
    require(all(map(str.isprintable, trees)), "the name of a clause must be one line")

    def clauses(*views: View) -> Clauses:
        formulas = Formulas(*views)
        return {name: formulas.clause(tree) for name, tree in trees.items()}

    return clauses


def _update(trees: Mapping[str, Tree]) -> Callable[..., dict[str, Term]]:
    return lambda *views: {name: Formulas(*views).value(tree) for name, tree in trees.items()}


def _loop(data: Tree) -> Loop:
    def unfolds(view: View) -> list[Term]:
        return list(map(Formulas(view).value, data["unfolds"]))

    return Loop(
        _clauses(data["invariant"]),
        lambda view: Formulas(view).number(data["decreases"]),
        tuple(data["modifies"]),
        _update(data["update"]),
        bool(data["forgets"]),
        _clauses(data["lemmas"]),
        unfolds if data["unfolds"] else None,
    )


def _for_all(variables: Sequence[Term], triggers: Sequence[Sequence[Term]], body: Term) -> Term:
    """Triggers only steer the search. They matter where a clause is assumed, and there the state is fresh."""
    are_usable = all(_is_plain(term) for group in triggers for term in group)
    return z3.ForAll(list(variables), body, patterns=[z3.MultiPattern(*group) for group in triggers if are_usable])


def _is_plain(term: Term) -> bool:
    if z3.is_int_value(term) or z3.is_app_of(term, z3.Z3_OP_ITE):
        return False
    return all(z3.is_int_value(child) or _is_plain(child) for child in term.children())
