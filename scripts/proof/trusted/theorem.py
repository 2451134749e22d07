"""What is proved of `NativeEngine`.

It has a ghost, the paper's book, which is empty at first and which each method changes as the paper does. What the
methods return is read off that book. The invariant, which ties the engine's arrays to the ghost, holds at first and is
kept by every method. So the contracts hold after any history of calls, whatever the invariant says.
"""

from __future__ import annotations

from collections.abc import Callable

import z3
from z3 import And, If, Implies, Not

from proof.trusted import paper
from proof.trusted.state import Clause, Clauses, Contract, Term, View, Z, nothing

ENGINE, LADDERS = "NativeEngine", "Ladders"
BOUND, MAX_ORDERS, MAX_BOOKS, MAX_NODES = 10**18, 2**31, 2**30, 2**30

# Clauses name the parameters, but callers pass them by position.
PARAMETERS = {
    "__init__": "",
    "submit": "book side order price quantity",
    "rest": "book side order price quantity",
    "delete": "order",
    "reduce": "order quantity",
    "best": "book side",
    "behind": "order",
    "quantity": "order",
    "set_auction": "book collecting",
    "expect": "book side price",
    "warm": "book side order price",
}
UNPROVED = {"Port.enter"}  # it calls `submit`, and copies the trades into a list

BOOK_GHOSTS = [f"book_{name}" for name in paper.Book._fields]
TRADE_GHOSTS = ["traded_order", "traded_quantity"]
GHOSTS = {
    f"{ENGINE}.ghost.{name}": z3.IntVal(0) if name == "book_clock" else z3.K(Z, 0)
    for name in BOOK_GHOSTS + TRADE_GHOSTS
}


def book(engine: View) -> paper.Book:
    return paper.Book(*(getattr(engine, name) for name in BOOK_GHOSTS))


def trades(engine: View) -> paper.Matching:
    return paper.Matching(engine.traded_order, engine.traded_quantity, engine.taken)


def is_resting(engine: View, order: Term) -> Term:
    return engine.book_quantity[order] != 0


def incoming(call: View) -> tuple[Term, Term, Term, Term]:
    return 2 * call.x.book + call.x.side, call.x.order, call.x.price, call.x.quantity


# The hypotheses


def a_side(call: View, _: View) -> Clauses:
    return {"a side": And(call.x.book >= 0, call.x.book < MAX_BOOKS, call.x.side >= 0, call.x.side <= 1)}


def a_resting_order(call: View, _: View) -> Clauses:
    return {"a resting order": is_resting(call, call.x.order)}


def a_quantity(call: View, _: View) -> Clauses:
    return {"a quantity": call.x.quantity > 0}


def a_new_order(call: View, _: View) -> Clauses:
    x = call.x
    return {
        **a_side(call, call),
        **a_quantity(call, call),
        "a new id": And(x.order > 0, x.order < MAX_ORDERS, Not(is_resting(call, x.order))),
        "a price": And(x.price >= -BOUND, x.price <= BOUND),
        "room for a price": call.of(LADDERS).used + 2 < MAX_NODES,
    }


# The conclusions


def papers_outcome(call: View) -> Term:
    return paper.MATCH(*book(call), *trades(call)._replace(size=0), *incoming(call))


def takes_are_the_trades(engine: View) -> Clauses:
    at = z3.Int("n")
    pairs = (engine.takes_order[at], engine.traded_order[at]), (engine.takes_quantity[at], engine.traded_quantity[at])
    same = And(*(take == trade for take, trade in pairs))
    return {"takes": z3.ForAll(at, Implies(And(at >= 0, at < engine.taken), same))}


def submitted(now: View, call: View) -> Clauses:
    matches = paper.outcome(book(now), trades(now)) == papers_outcome(call)
    return {"Match_bid and Match_ask": matches} | takes_are_the_trades(now)


def becomes(now: View, wanted: paper.Book) -> Clauses:
    return {"the paper's book": And(*(ours == theirs for ours, theirs in zip(book(now), wanted, strict=True)))}


def rested(call: View) -> paper.Book:
    return paper.insert(book(call), *incoming(call))


def deleted(call: View) -> paper.Book:
    return paper.delete(book(call), call.x.order)


def reduced(call: View) -> paper.Book:
    return paper.with_quantity(book(call), call.x.order, call.x.quantity)


def is_first(engine: View, side: Term, order: Term, among: paper.Among = lambda _: True) -> Clauses:
    """0 stands for none."""
    is_none, is_best = (
        paper.is_empty(book(engine), side, among),
        paper.is_most_competitive(book(engine), side, order, among),
    )
    return {"the most competitive": If(order == 0, is_none, is_best)}


def is_next(now: View, _: View) -> Clauses:
    order = now.x.order
    return is_first(now, now.book_side[order], now.x.result, lambda other: paper.beats(book(now), order, other))


def contracts(invariant: Callable[[View], Clauses]) -> dict[str, Contract]:
    def holds(now: View, _: View) -> Clauses:
        return invariant(now.of(ENGINE))

    def changes(result: Clause, accepts: Clause = nothing, nodes: int = 0) -> Contract:
        def ensures(now: View, call: View) -> Clauses:
            growth = {"few new nodes": now.of(LADDERS).used <= call.of(LADDERS).used + nodes}
            return _all(holds(now, call), result(now, call), growth)

        return Contract(holds, ensures, ("",), accepts)

    def is_empty(now: View, call: View) -> Clauses:
        empty = And(now.book_quantity == z3.K(Z, 0), now.of(LADDERS).used == 0)
        return _all(holds(now, call), {"the empty book": empty})

    def a_hint(call: View, _: View) -> Clauses:
        """Hints only prefetch, and check nothing, so their callers are trusted with this."""
        return _all(holds(call, call), a_side(call, call), {"an id": getattr(call.x, "order", 0) >= 0})

    return {
        "__init__": Contract(nothing, is_empty, ("",)),
        "submit": changes(submitted, a_new_order, nodes=2),
        "rest": changes(lambda now, call: becomes(now, rested(call)), a_new_order, nodes=2),
        "delete": changes(lambda now, call: becomes(now, deleted(call))),
        "reduce": changes(
            lambda now, call: becomes(now, reduced(call)),
            lambda call, _: a_resting_order(call, call) | a_quantity(call, call),
        ),
        "best": Contract(holds, lambda now, _: is_first(now, 2 * now.x.book + now.x.side, now.x.result), (), a_side),
        "behind": Contract(holds, is_next, (), a_resting_order),
        "quantity": Contract(
            holds, lambda now, _: {"the quantity": now.x.result == now.book_quantity[now.x.order]}, (), a_resting_order
        ),
        "set_auction": Contract(holds, nothing),
        "expect": Contract(a_hint, nothing),
        "warm": Contract(a_hint, nothing),
    }


def _all(*groups: Clauses) -> Clauses:
    """No clause can hide another by taking its name."""
    joined: Clauses = {}
    for name, clause in (item for group in groups for item in group.items()):
        joined[name] = And(joined[name], clause) if name in joined else clause
    return joined


def allowance(table: str, now: View, call: View) -> Term:
    """The most records that a table may be given, when it grows."""
    if table == f"{ENGINE}.takes":
        return 16 + 4 * If(now.taken > 0, now.taken, 0)
    need = {
        f"{ENGINE}.residents": getattr(call.x, "order", 0),
        f"{ENGINE}.levels": now.of(LADDERS).used,
        f"{LADDERS}.nodes": now.of(LADDERS).used,
        f"{LADDERS}.tops": getattr(call.x, "ladder", 0),
        f"{LADDERS}.recent": 2**18,
    }[table]
    return If(need < 0, 16, If(need < 2**30, 16 + 4 * need, 2**32))
