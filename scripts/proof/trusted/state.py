"""The program's memory as formulas, and the forms in which a proof is guided.

The heap has one object of each class. Its keys are such as "Ladders.used", "Ladders.nodes.key" (a field of every
record), "Ladders.nodes#" (how many records) and "Ladders.ghost.own" (which only the proof has). So nothing is aliased.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import z3
from z3 import And, If, Or

Z = z3.IntSort()
Term = Any  # of Z3
Clauses = dict[str, Term]  # by name


class Refused(Exception):
    """The source has something to which this proof gives no meaning."""


def require(is_so: object, otherwise: str) -> None:
    if not is_so:
        raise Refused(otherwise)


class Column:
    """One field of an array of records, as a function of the index."""

    def __init__(self, read: Callable[[Term], Term]) -> None:
        self.read = read
        self.known: dict[int, tuple[Term, Term]] = {}  # holds the index too, or its id could be used again

    @classmethod
    def filled(cls, value: int) -> Column:
        return cls(lambda _: z3.IntVal(value))

    def __getitem__(self, index: Term) -> Term:
        index = z3.IntVal(index) if isinstance(index, int) else index
        if index.get_id() not in self.known:
            self.known[index.get_id()] = index, self.read(index)
        return self.known[index.get_id()][1]

    def put(self, index: Term, value: Term) -> Column:
        return Column(lambda at: If(at == index, value, self[at]))


@dataclass
class State:
    heap: dict[str, Term]
    local: dict[str, Term]
    guard: Term  # true when control is here

    def copy(self, test: Term = True) -> State:
        return State(dict(self.heap), dict(self.local), And(self.guard, test))


def merge(states: Sequence[State]) -> State:
    """Of states whose guards exclude each other. A local that some of them lack is lost."""
    merged = states[0]
    for state in states[1:]:
        heap, local = _either(state.guard, state.heap, merged.heap), _either(state.guard, state.local, merged.local)
        merged = State(heap, local, Or(merged.guard, state.guard))
    return merged


def _either(test: Term, then: dict[str, Term], otherwise: dict[str, Term]) -> dict[str, Term]:
    def choose(one: Term, other: Term) -> Term:
        if one is other:
            return one
        return Column(lambda at: If(test, one[at], other[at])) if isinstance(one, Column) else If(test, one, other)

    return {key: choose(then[key], value) for key, value in otherwise.items() if key in then}


class View:
    """One object in a state, by short names: `used`, `nodes_key` or just `key`, `nodes_size`; locals as `x.rung`."""

    def __init__(self, state: State, owner: str) -> None:
        self._state, self._owner = state, owner
        self.x = SimpleNamespace(**state.local)

    def __getattr__(self, name: str) -> Term:
        own = {key.split(".", 1)[1]: value for key, value in self._state.heap.items() if key.startswith(self._owner)}
        exact = [value for key, value in own.items() if key.replace(".", "_").replace("#", "_size") == name]
        found = exact or [value for key, value in own.items() if key.endswith("." + name)]
        if len(found) != 1:
            raise AttributeError(f"{self._owner} has no one field {name}")
        return found[0]

    def snapshot(self) -> State:
        """Returns a copy of the whole state, as it is now."""
        return State(dict(self._state.heap), dict(vars(self.x)), self._state.guard)

    def of(self, owner: str) -> View:
        """With no locals, so that an invariant cannot speak of a call's arguments."""
        return View(State(self._state.heap, {}, self._state.guard), owner)


Clause = Callable[[View, View], Clauses]  # of the state now, and the state in which the method began
Update = Callable[[View, View], dict[str, Term]]  # new values of the object's ghosts


def nothing(*_: View) -> Clauses:
    return {}


@dataclass(frozen=True)
class Contract:
    requires: Clause
    ensures: Clause
    modifies: tuple[str, ...] = ()  # the beginnings of keys
    accepts: Clause = nothing  # the method raises if these are false when it begins, and only then


@dataclass(frozen=True)
class Loop:
    invariant: Clause
    decreases: Callable[[View], Term]
    modifies: tuple[str, ...] = ()
    update: Update = nothing  # at the end of a turn; its second state is the turn's beginning
    forgets: bool = False  # the quantified facts about earlier states, which only slow the search
    lemmas: Clause = nothing  # proved at the beginning of a turn, and then used
    unfolds: Callable[[View], Sequence[Term]] | None = None  # the terms at which to use the paper's definition


@dataclass(frozen=True)
class Guide:
    """All of it is checked, once it has been through guide.py. Methods are named as "Ladders.rung"."""

    ghosts: Mapping[str, Term]  # by key, a value of the right sort
    invariant: Callable[[View], Clauses]  # of the engine, between calls
    hidden: Mapping[
        str, Callable[[View], Clauses]
    ]  # a class's own invariant, which other classes neither see nor break
    contracts: Mapping[str, Contract]  # each may call only those before it. Other methods are inlined
    loops: Mapping[str, Loop]
    lemmas: Mapping[str, Clause]  # proved when the method returns, and then used
    updates: Mapping[str, Update]  # made after that, at each return where the locals that it names have values
