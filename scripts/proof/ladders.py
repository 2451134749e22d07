"""Why the crit-bit trees of `Ladders` are right. No invariant needs reachability.

Each node has ghosts: its ladder (`own`, -1 if it is in no tree), its bit (`height`, 0 for a level), the block of ranks
that it stands for (`lo`, `mid`, `hi`), and its place in the list of vacant nodes (`pos`). "Under" is containment.
"""

from __future__ import annotations

import z3
from z3 import And, If, Implies, Not, Or

from proof.quantifiers import every
from proof.trusted.bits import BLOCK, around, is_in_half, is_rank
from proof.trusted.state import Clause, Clauses, Column, Contract, Loop, Term, Update, View, nothing
from proof.trusted.theorem import BOUND, MAX_BOOKS, MAX_NODES

GHOSTS = {f"Ladders.ghost.{name}": Column.filled(0) for name in ("own", "height", "lo", "mid", "hi", "pos")}
EVERYTHING = ("Ladders.",)
GROWN = tuple(f"Ladders.{name}" for name in ("count", "tops", "room", "nodes", "mask", "recent"))

n, m, side = z3.Ints("n m side")


def is_live(t: View, node: Term) -> Term:
    return t.own[node] >= 0


def is_level(t: View, node: Term) -> Term:
    return And(is_live(t, node), t.height[node] == 0)


def rank_of(ladder: Term, price: Term) -> Term:
    return If(ladder % 2 == 0, BOUND - price, BOUND + price)


def _holds(t: View, node: Term, rank: Term) -> Term:
    return And(t.lo[node] <= rank, rank <= t.hi[node])


def _is_under(t: View, node: Term, top: Term) -> Term:
    return And(t.own[node] == t.own[top], t.lo[top] <= t.lo[node], t.hi[node] <= t.hi[top])


def _is_in_half(t: View, fork: Term, low: Term, high: Term) -> Term:
    return is_in_half(t.lo[fork], t.mid[fork], t.hi[fork], low, high)


def _share_a_half(t: View, fork: Term, node: Term, rank: Term) -> Term:
    in_lower = And(t.lo[fork] <= t.lo[node], t.hi[node] < t.mid[fork])
    in_upper = And(t.mid[fork] <= t.lo[node], t.hi[node] <= t.hi[fork])
    return And(_holds(t, fork, rank), If(rank < t.mid[fork], in_lower, in_upper), t.height[fork] != 0)


def _width(t: View, node: Term) -> Term:
    return t.hi[node] - t.lo[node]


# Invariants


def public(t: View, *_: View) -> Clauses:
    """All that the engine knows of its ladders."""
    best, own = t.best[t.own[n]], t.own[n]
    nodes = And(t.nodes_size == t.room, t.used >= 0, t.used < t.room, t.room >= 8, t.room <= 2 * t.used + 8)
    tops = And(t.tops_size == t.count, t.count >= 2, t.count <= 4 * MAX_BOOKS)
    in_range = And(n >= 1, n <= t.used, own < t.count, own < 2 * MAX_BOOKS, (t.height[n] == 0) == (t.lo[n] == t.hi[n]))
    are_twins = And(is_level(t, n), is_level(t, m), own == t.own[m], t.lo[n] == t.lo[m])
    top = t.best[side]
    return {
        "sizes": And(nodes, tops, t.used < MAX_NODES),
        "range": every([n], [own], Implies(is_live(t, n), in_range)),
        "distinct": every([n, m], [(own, t.own[m])], Implies(are_twins, n == m)),
        "the best is a level": every(
            [side], [top], Implies(And(side >= 0, side < t.count, top != 0), And(is_level(t, top), t.own[top] == side))
        ),
        "the best is least": every([n], [own], Implies(is_live(t, n), And(best != 0, t.lo[best] <= t.hi[n]))),
    }


def hidden(t: View) -> Clauses:
    return _fields(t) | _shape(t) | _vacancies(t)


def _fields(t: View) -> Clauses:
    memo, is_used = t.item[n], And(n >= 1, n <= t.used)
    return {
        "node 0": And(t.ladder[0] == -1, t.better[0] == 0, t.parent[0] == 0, t.pos[0] == 0),
        "memos": And(t.recent_size == t.mask + 1, t.mask >= 0, t.mask < 16 * t.room, t.mask < 2**20),
        "memo": every([n], [memo], Implies(And(n >= 0, n <= t.mask), And(memo >= 0, memo <= t.used))),
        "ladder": every([n], [t.ladder[n]], Implies(is_used, t.ladder[n] == If(is_level(t, n), t.own[n], -1))),
        "key": every([n], [t.key[n]], Implies(is_live(t, n), t.key[n] == If(t.height[n] != 0, t.height[n], t.lo[n]))),
        "leaf": every([n], [t.better[n]], Implies(is_level(t, n), t.better[n] == 0)),
        "block": every([n], [t.own[n]], Implies(is_live(t, n), BLOCK(t.lo[n], t.mid[n], t.hi[n], t.height[n]))),
    }


def _shape(t: View) -> Clauses:
    better, worse, up, own, root, top = t.better[n], t.worse[n], t.parent[n], t.own[n], t.root[t.own[n]], t.root[side]
    live, is_fork = is_live(t, n), And(is_live(t, n), t.height[n] != 0)
    children = And(*(And(t.own[child] == own, t.parent[child] == n) for child in (better, worse)))
    split = And(t.lo[n] <= t.lo[better], t.hi[better] < t.mid[n], t.mid[n] <= t.lo[worse], t.hi[worse] <= t.hi[n])
    parent = And(t.own[up] == own, t.height[up] != 0, Or(t.better[up] == n, t.worse[up] == n))
    is_root = And(t.own[top] == side, t.parent[top] == 0)
    down = Implies(And(is_fork, m != n, _is_under(t, m, n)), Or(_is_under(t, m, better), _is_under(t, m, worse)))
    are_apart = Or(t.hi[m] < t.lo[n], t.hi[n] < t.lo[m])
    nested = Or(are_apart, _is_in_half(t, n, t.lo[m], t.hi[m]), _is_in_half(t, m, t.lo[n], t.hi[n]))
    upward = Implies(And(live, m != n, _is_under(t, n, m)), And(up != 0, _is_under(t, up, m)))
    return {
        "children": every([n], [better, worse], Implies(is_fork, children)),
        "split": every([n], [better, worse], Implies(is_fork, split)),
        "parent": every([n], [up], Implies(live, If(up == 0, root == n, parent))),
        "root": every([side], [top], Implies(And(side >= 0, side < t.count, top != 0), is_root)),
        "under the root": every([n], [own], Implies(live, And(root != 0, _is_under(t, n, root)))),
        "down": every([n, m], [(better, t.own[m])], down),
        "nested": every([n, m], [(better, t.own[m])], Implies(And(live, better != 0, t.own[m] == own, m != n), nested)),
        "up": every([n, m], [(up, t.own[m])], upward),
    }


def _vacancies(t: View) -> Clauses:
    """Places fall by one along each link."""
    pos, link = t.pos[n], t.parent[n]
    is_vacant = And(n >= 1, n <= t.used, Not(is_live(t, n)), pos <= t.pos[t.vacant])
    falls = And(t.pos[link] == pos - 1, Implies(pos == 1, link == 0))
    return {
        "first vacant": Or(t.vacant == 0, t.pos[t.vacant] > 0),
        "vacant": every([n], [pos], And(pos >= 0, Implies(pos > 0, is_vacant))),
        "next vacant": every([n], [(pos, link)], Implies(pos > 0, falls)),
        "vacant once": every([n, m], [(pos, t.pos[m])], Implies(And(pos > 0, pos == t.pos[m]), n == m)),
    }


# Contracts


def _is_empty(t: View, _: View) -> Clauses:
    return public(t) | {"empty": every([n], [t.own[n]], Not(is_live(t, n))), "unused": t.used == 0}


def _has_level(t: View, _: View) -> Clauses:
    return public(t) | {"a level": is_level(t, t.x.level)}


def _may_add(t: View, _: View) -> Clauses:
    return public(t) | {"limits": And(t.x.ladder >= 0, t.x.ladder < 2 * MAX_BOOKS, t.used + 2 < MAX_NODES)}


def _has_grown(t: View, old: View) -> Clauses:
    room = And(t.room <= 2 * t.used + 8, t.used + 2 < t.room)
    return public(t) | {"grown": And(t.mask >= old.mask, t.x.ladder < t.count, room)}


def _keeps_levels(t: View, old: View, but: Term) -> Clauses:
    stays = Implies(is_level(old, n), And(t.own[n] == old.own[n], t.lo[n] == old.lo[n]))
    return {"other levels": every([n], [t.own[n], old.own[n]], Or(but, And(is_level(t, n) == is_level(old, n), stays)))}


def _has_found(t: View, old: View, rank: Term) -> Clauses:
    level, growth = t.x.result, And(t.used <= old.used + 2, t.used >= old.used, t.mask >= old.mask)
    found = And(is_level(t, level), t.own[level] == t.x.ladder, t.lo[level] == rank, growth)
    return public(t) | {"found": found} | _keeps_levels(t, old, And(n == level, Not(is_level(old, n))))


def _has_removed(t: View, old: View) -> Clauses:
    gone = And(Not(is_level(t, t.x.level)), t.used == old.used)
    return public(t) | {"gone": gone} | _keeps_levels(t, old, n == t.x.level)


def _follows(t: View, _: View) -> Clauses:
    def is_later(node: Term) -> Term:
        return And(t.own[node] == t.own[t.x.level], t.lo[node] > t.lo[t.x.level])

    found = t.x.result
    return {
        "later": Or(found == 0, And(is_level(t, found), is_later(found))),
        "next": every([n], [t.own[n]], Implies(is_later(n), And(found != 0, t.lo[found] <= t.hi[n]))),
    }


CONTRACTS = {
    "Ladders.__init__": Contract(nothing, _is_empty, EVERYTHING),
    "Ladders._grow": Contract(_may_add, _has_grown, GROWN),
    "Ladders.after": Contract(_has_level, _follows),
    "Ladders.remove": Contract(_has_level, _has_removed, EVERYTHING),
    "Ladders._find_or_add": Contract(
        lambda t, _: _may_add(t, t) | {"a rank": is_rank(t.x.rank)},
        lambda t, old: _has_found(t, old, t.x.rank),
        EVERYTHING,
    ),
    "Ladders.level": Contract(
        lambda t, _: _may_add(t, t) | {"a price": And(t.x.price >= -BOUND, t.x.price <= BOUND)},
        lambda t, old: _has_found(t, old, rank_of(t.x.ladder, t.x.price)),
        EVERYTHING,
    ),
    "Ladders.expect": Contract(public, nothing),
    "Ladders.warm": Contract(public, lambda t, _: {"a slot": t.x.result >= 0}),
}

# Loops


def _climbing(t: View, _: View) -> Clauses:
    node, level = t.x.node, t.x.level
    has_parted = And(_is_under(t, level, node), Not(_share_a_half(t, node, level, t.x.rank)))
    return {"climbed": If(is_live(t, level), has_parted, node == 0)}


def _descending(t: View, old: View) -> Clauses:
    node, rank, ladder = t.x.nearest, t.x.rank, t.x.ladder
    is_near = Or(_is_under(t, m, node), _share_a_half(t, m, node, rank))
    return {
        **_has_grown(t, old),
        **hidden(t),
        "in the tree": If(t.best[ladder] == 0, node == 0, t.own[node] == ladder),
        "nearest": every([m], [t.own[m]], Implies(And(t.own[m] == ladder, _holds(t, m, rank)), is_near)),
    }


def _rising(t: View, _: View) -> Clauses:
    node, level = t.x.node, t.x.level
    return {
        "above": And(_is_under(t, level, node), t.x.fork == t.parent[node]),
        "last": every([m], [t.own[m]], Implies(_is_under(t, m, node), t.lo[m] <= t.lo[level])),
    }


def _sinking(t: View, old: View) -> Clauses:
    node, top = t.x.node, old.x.node
    is_no_earlier = Or(_is_under(t, m, node), t.hi[m] >= t.hi[node])
    return {
        "below": And(is_live(t, node), _is_under(t, node, top)),
        "first": every([m], [t.own[m]], Implies(_is_under(t, m, top), is_no_earlier)),
    }


LOOPS = {
    "Ladders._climb": Loop(_climbing, lambda t: 2**62 - _width(t, t.x.node)),
    "Ladders._find_or_add": Loop(_descending, lambda t: _width(t, t.x.nearest), GROWN, forgets=True),
    "Ladders.after": Loop(_rising, lambda t: 2**62 - _width(t, t.x.node)),
    "Ladders._best_under": Loop(_sinking, lambda t: _width(t, t.x.node)),
}

# Lemmas and ghosts


def _has_claimed(t: View, _: View) -> Clauses:
    return {"a new node": And(Not(is_live(t, t.x.node)), t.x.node >= 1, t.x.node <= t.used)}


def _has_forked(t: View, old: View) -> Clauses:
    x, rank = t.x, old.key[t.x.level]
    lo, mid, hi = around(t.key[x.level], t.key[x.nearest])
    up, low, high = old.parent[x.sibling], t.lo[x.sibling], t.hi[x.sibling]
    is_above = And(_is_in_half(t, m, lo, hi), up != 0, _is_under(t, up, m))
    is_placed = Or(t.hi[m] < lo, hi < t.lo[m], _is_under(t, m, x.sibling), is_above)
    better, worse = If(rank < mid, x.level, x.sibling), If(rank < mid, x.sibling, x.level)
    return {
        "apart": And(x.fork != x.level, t.own[x.sibling] == x.ladder, t.own[x.nearest] == x.ladder),
        "keys": And(t.key[x.level] == rank, t.key[x.nearest] == t.lo[x.nearest], is_rank(rank, t.key[x.nearest])),
        "block": And(BLOCK(lo, mid, hi, x.bit), x.bit != 0, lo <= rank, rank <= hi, lo < mid, mid <= hi),
        "halves": If(rank < mid, And(mid <= low, high <= hi), And(lo <= low, high < mid)),
        "sides": And(t.better[x.fork] == better, t.worse[x.fork] == worse),
        "above": Or(up == 0, And(t.own[up] == x.ladder, _is_in_half(t, up, lo, hi))),
        "the rest": every([m], [t.own[m]], Implies(t.own[m] == x.ladder, is_placed)),
    }


def _put(t: View, node: Term, **values: Term) -> dict[str, Term]:
    return {name: getattr(t, name).put(node, value) for name, value in values.items()}


def _plant(t: View, _: View) -> dict[str, Term]:
    """Is not made if the level was found, since `level` then has no value."""
    return _put(t, t.x.level, own=t.x.ladder, height=0, lo=t.x.rank, mid=t.x.rank, hi=t.x.rank)


def _hang(t: View, _: View) -> dict[str, Term]:
    lo, mid, hi = around(t.key[t.x.level], t.key[t.x.nearest])
    return _put(t, t.x.fork, own=t.x.ladder, height=t.x.bit, lo=lo, mid=mid, hi=hi)


LEMMAS: dict[str, Clause] = {"Ladders._claim": _has_claimed, "Ladders._fork": _has_forked}
UPDATES: dict[str, Update] = {
    "Ladders.__init__": lambda t, _: {"own": Column.filled(-1), "pos": Column.filled(0)},
    "Ladders._find_or_add": _plant,
    "Ladders._claim": lambda t, _: _put(t, t.x.node, pos=0),
    "Ladders._vacate": lambda t, old: _put(t, t.x.node, own=-1, pos=t.pos[old.vacant] + 1),
    "Ladders._fork": _hang,
}
