"""Every obligation of the theorem, and which of them Z3 cannot prove."""

from __future__ import annotations

import os
import re
from collections.abc import Container, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from z3 import Not

from proof.trusted import bits, solver, theorem
from proof.trusted.program import Program
from proof.trusted.state import Contract, Guide, Term, require
from proof.trusted.statements import Verification
from proof.trusted.theorem import ENGINE, LADDERS


class Question(NamedTuple):
    name: str
    text: str  # in SMT-LIB: the facts, and the goal denied


def verifications(program: Program, guide: Guide) -> list[Verification]:
    found: list[Verification] = []
    proved: dict[str, Contract] = {}
    require(guide.hidden.keys() <= {LADDERS}, "the engine's invariant belongs in the theorem")
    for owner in guide.hidden:
        require(f"{owner}.__init__" in guide.contracts, f"nothing proves the invariant of {owner} at first")
    for name, contract in guide.contracts.items():
        require(re.fullmatch(rf"({ENGINE}|{LADDERS})\.\w+", name), f"{name!r} is no method of the engine")
        found.append(Verification(program, guide, name, contract, dict(proved)))
        proved[name] = contract
    for name, contract in theorem.contracts(guide.invariant).items():
        found.append(Verification(program, guide, f"{ENGINE}.{name}", contract, proved))

    # A method that no proof reads could do anything between two calls.
    source = program.source
    for owner in (ENGINE, LADDERS):
        names = [name.split(".")[1] for name in source.methods if name.split(".")[0] in (owner, *source.bases[owner])]
        unread = {source.resolve(owner, name).name for name in names} - theorem.UNPROVED
        unread = unread.difference(*(each.read for each in found))
        require(not unread, f"no proof reads {', '.join(sorted(unread))}")
    return found


def questions(found: Sequence[Verification]) -> list[Question]:
    asked = posed([(f"the lemma on bits: {name}", [Not(lemma)]) for name, lemma in bits.on_vectors().items()])
    for each in found:
        asked += posed([(name, [*facts, Not(goal)]) for name, facts, goal in each.obligations])
    return asked


def posed(named: Sequence[tuple[str, list[Term]]]) -> list[Question]:
    texts = solver.as_texts([facts for _, facts in named])
    return [Question(name, text) for (name, _), text in zip(named, texts, strict=True)]


def answers(asked: Sequence[Question], proved: Container[str] = ()) -> Iterator[tuple[Question, bool]]:
    """In order, whether each is contradictory. `proved` holds texts that are known to be."""
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        found = pool.map(lambda each: each.text in proved or solver.is_contradictory(each.text), asked)
        yield from zip(asked, found, strict=True)
    finally:
        pool.shutdown(cancel_futures=True)
