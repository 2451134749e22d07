"""Asks Z3. Each question has a context of its own and a limit on work, so the answer is the same on any machine."""

from __future__ import annotations

from collections.abc import Sequence

import z3

from proof.trusted.state import Term

LIMIT = 10_000_000  # in Z3's own measure of work
DEPTHS = (2, 4)  # to which quantifiers are instantiated, in turn


def as_texts(groups: Sequence[Sequence[Term]]) -> list[str]:
    """Each group of facts in SMT-LIB. They share most facts, and printing is slow, so each is printed once."""
    facts = {fact.get_id(): fact for group in groups for fact in group}
    solver = z3.Solver()
    solver.add(*facts.values())
    declarations = solver.to_smt2().split("(assert")[0]
    printed = {key: f"(assert {fact.sexpr()})\n" for key, fact in facts.items()}
    return [declarations + "".join(printed[fact.get_id()] for fact in group) for group in groups]


def is_contradictory(facts: str) -> bool:
    """False only means that no contradiction was found."""
    for depth in DEPTHS:
        solver = z3.SimpleSolver(z3.Context())
        if "BitVec" in facts:
            solver = z3.SolverFor("QF_BV", solver.ctx)
            solver.set("rlimit", 20 * LIMIT)
        else:
            thresholds = {"qi.eager_threshold": float(depth), "qi.lazy_threshold": float(depth)}
            solver.set(auto_config=False, mbqi=False, rlimit=LIMIT, **{"arith.solver": 6}, **thresholds)
        solver.from_string(facts)
        if solver.check() == z3.unsat:
            return True
    return False
