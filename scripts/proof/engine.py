"""Why `NativeEngine` holds the paper's book.

A level's links are mutual and ordered by the paper's times, and none of its orders lies between two neighbours.
One turn of the loop in `submit` is one unfolding of the paper's recursion.
"""

from __future__ import annotations

import operator

import z3
from z3 import And, If, Implies, Not

from proof import ladders
from proof.ladders import is_level
from proof.quantifiers import every
from proof.trusted import paper, theorem
from proof.trusted.state import Clauses, Contract, Guide, Loop, Term, Update, View, Z
from proof.trusted.theorem import LADDERS, MAX_NODES, MAX_ORDERS, book, incoming, is_resting, trades

BOOK = (
    *ladders.EVERYTHING,
    *(f"NativeEngine.{name}" for name in ("levels", "level_room", "residents", "room", "ghost.book")),
)

order, other, level = z3.Ints("order other level")


def invariant(e: View) -> Clauses:
    room = And(e.takes_size == e.take_room, e.take_room >= 1, e.take_room < 2**56, e.taken >= 0, e.taken <= e.take_room)
    return _represents(e) | {"room for trades": room}


def _represents(e: View) -> Clauses:
    t, at, quantity = e.of(LADDERS), e.level[order], e.book_quantity[order]
    residents = And(e.residents_size == e.room, e.room >= 1, e.room <= 2 * MAX_ORDERS)
    levels = And(e.levels_size == e.level_room, e.level_room >= 1, e.level_room <= 4 * MAX_NODES)
    is_recorded = And(
        And(order > 0, order < MAX_ORDERS, e.book_time[order] < e.book_clock),
        And(e.residents_quantity[order] == quantity, quantity > 0, quantity < 2**63),
        And(is_level(t, at), t.own[at] == e.book_side[order], e.price[at] == e.book_price[order]),
    )
    is_priced = And(level < e.level_room, t.lo[level] == ladders.rank_of(t.own[level], e.price[level]))
    are_twins = And(_are_mates(e), e.book_time[order] == e.book_time[other])
    return {
        **ladders.public(t),
        "rooms": And(residents, levels),
        "resident": every([order], [at, quantity], is_resting(e, order) == And(order >= 0, order < e.room, at != 0)),
        "order": every([order], [at, quantity], Implies(is_resting(e, order), is_recorded)),
        "level": every([level], [t.own[level]], Implies(is_level(t, level), is_priced)),
        "times": every([order, other], [(at, e.level[other])], Implies(are_twins, order == other)),
        **_queues(e, "ahead"),
        **_queues(e, "behind"),
    }


def _are_mates(e: View) -> Term:
    return And(is_resting(e, order), is_resting(e, other), e.level[other] == e.level[order])


def _queues(e: View, way: str) -> Clauses:
    ends, links, back = (e.first, e.ahead, e.behind) if way == "ahead" else (e.last, e.behind, e.ahead)
    precedes, time = operator.lt if way == "ahead" else operator.gt, e.book_time
    end, link, at = ends[level], links[order], e.level[order]
    is_end = And(is_resting(e, end), e.level[end] == level, links[end] == 0)
    is_cleared = Implies(And(level >= 0, level < e.level_room), end == 0)
    is_mutual = And(is_resting(e, link), e.level[link] == at, back[link] == order, precedes(time[link], time[order]))
    is_nearest = And(link != 0, Not(precedes(time[link], time[other])))
    none_between = Implies(And(_are_mates(e), precedes(time[other], time[order])), is_nearest)
    return {
        f"end {way}": every([level], [end], If(is_level(e.of(LADDERS), level), is_end, is_cleared)),
        f"link {way}": every(
            [order], [link], Implies(is_resting(e, order), If(link == 0, ends[at] == order, is_mutual))
        ),
        f"none between {way}": every([order, other], [(link, e.level[other])], none_between),
    }


def _has_placed(e: View, old: View) -> Clauses:
    growth = e.of(LADDERS).used <= old.of(LADDERS).used + 2
    return _represents(e) | theorem.becomes(e, theorem.rested(old)) | {"few new nodes": growth}


def _matching(e: View, old: View) -> Clauses:
    """What is left to match would end as the whole call must."""
    left = If(e.x.quantity == 0, paper.outcome(book(e), trades(e)), paper.MATCH(*book(e), *trades(e), *incoming(e)))
    is_incoming = And(e.x.quantity >= 0, e.x.quantity <= old.x.quantity, Not(is_resting(e, e.x.order)))
    return {
        **invariant(e),
        **theorem.takes_are_the_trades(e),
        "incoming": And(is_incoming, e.of(LADDERS).used == old.of(LADDERS).used),
        "Match_bid and Match_ask": left == theorem.papers_outcome(old),
    }


def _opposite(e: View) -> tuple[Term, Term]:
    """The other side, and its best order."""
    side, t = paper.opposite(2 * e.x.book + e.x.side), e.of(LADDERS)
    return side, If(side < t.count, e.first[t.best[side]], 0)


def _knows_the_best(e: View, _: View) -> Clauses:
    side, best = _opposite(e)
    return {"the other side": side == 2 * e.x.book + 1 - e.x.side} | theorem.is_first(e, side, best)


def _trade(e: View, head: View) -> dict[str, Term]:
    resting, traded = e.x.resting, e.x.traded
    made = paper.trade(trades(head), resting, traded)
    after = paper.with_quantity(book(head), resting, head.book_quantity[resting] - traded)
    return _ghosts(after) | {"traded_order": made.order, "traded_quantity": made.quantity}


def _ghosts(of: paper.Book) -> dict[str, Term]:
    return dict(zip(theorem.BOOK_GHOSTS, of, strict=True))


_PLACE = Contract(lambda e, _: _represents(e) | theorem.a_new_order(e, e), _has_placed, BOOK)
_SUBMIT = Loop(
    _matching,
    lambda e: e.x.quantity,
    ("",),
    _trade,
    lemmas=_knows_the_best,
    unfolds=lambda e: (*book(e), *trades(e), *incoming(e), _opposite(e)[1]),
)
_UPDATES: dict[str, Update] = {
    "NativeEngine.__init__": lambda e, _: {"book_quantity": z3.K(Z, 0)},
    "NativeEngine._place": lambda e, old: _ghosts(theorem.rested(old)),
    "NativeEngine.delete": lambda e, old: _ghosts(theorem.deleted(old)),
    "NativeEngine.reduce": lambda e, old: _ghosts(theorem.reduced(old)),
}

GUIDE = Guide(
    ghosts=ladders.GHOSTS,
    invariant=invariant,
    hidden={LADDERS: ladders.hidden},
    contracts=ladders.CONTRACTS | {"NativeEngine._place": _PLACE},
    loops=ladders.LOOPS | {"NativeEngine.submit": _SUBMIT},
    lemmas=ladders.LEMMAS,
    updates=ladders.UPDATES | _UPDATES,
)
