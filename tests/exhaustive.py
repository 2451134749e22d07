"""Every small order log, on every engine, against the specification. `python -m tests.exhaustive` runs it in full."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

from cda_check.exchange import engines
from cda_check.exchange.certify import specification
from cda_check.exchange.certify.specification import Delete, LimitOrder, Transaction
from cda_check.model.integers import ASK, BID

PRICES, QUANTITIES = (1, 2, 3), (1, 2)
holds = lru_cache(1 << 16)(specification.holds)


class Reduce(NamedTuple):
    """In the paper's terms, a Delete and then this order, which has its original time."""

    order: LimitOrder


def choices(history, book):
    """A new order takes the next id, or any that has left. A Delete names any id so far, or an unknown one."""
    used = {step.id for step in history if isinstance(step, LimitOrder)}
    ids = [*sorted(used), len(used) + 1]
    free = [name for name in ids if name not in {order.id for order in book}]
    for name, is_bid, price, quantity in product(free, (True, False), PRICES, QUANTITIES):
        yield LimitOrder(name, is_bid, price, len(history), quantity)
    yield from map(Delete, ids)
    for order in sorted(book):
        yield from (Reduce(order._replace(quantity=less)) for less in QUANTITIES if less < order.quantity)


def apply(engine, step):
    if isinstance(step, LimitOrder):
        matching = engine.enter(0, BID if step.is_bid else ASK, step.id, step.price, step.quantity)
        return tuple(
            Transaction(*((step.id, other) if step.is_bid else (other, step.id)), size) for other, size in matching
        )
    if isinstance(step, Delete):
        engine.delete(step.id)
    else:
        engine.reduce(step.order.id, step.order.quantity)
    return ()


def outcome(make, history):
    """The last step's matching, and each side of the book after it as the engine ranks it."""
    engine = make()
    for step in history:
        matching = apply(engine, step)
    sides = [], []
    for side in (BID, ASK):
        order = engine.best(0, side)
        while order and len(sides[side]) <= len(history):
            sides[side].append((order, engine.quantity(order)))
            order = engine.behind(order)
    return matching, sides


def verify_last_step(makers, history, before):
    """Returns the book after it."""
    (matching, sides), *others = (outcome(make, history) for make in makers)
    assert all(other == (matching, sides) for other in others), f"the engines differ on {history}"
    entered = {step.id: step for step in history if isinstance(step, LimitOrder)}
    ranked = [[entered[name]._replace(quantity=quantity) for name, quantity in side] for side in sides]
    after, step = frozenset(ranked[BID] + ranked[ASK]), history[-1]
    if isinstance(step, Reduce):
        before, step = specification.absorb(before, Delete(step.order.id)), step.order
    assert holds(before, step, matching, after), f"the specification fails on {history}"
    for side in ranked:
        assert all(map(specification.more_competitive, side, side[1:])), f"the book is out of order on {history}"
    return after


def explore(makers, length, history=(), book=frozenset()):
    """Verifies every continuation of the history up to this length, and returns how many there are."""
    count = 0
    for step in choices(history, book) if len(history) < length else ():
        after = verify_last_step(makers, (*history, step), book)
        count += 1 + explore(makers, length, (*history, step), after)
    return count


def explore_from(length, step):
    makers = [engines.named(name) for name in engines.NAMES]
    return 1 + explore(makers, length, (step,), verify_last_step(makers, (step,), frozenset()))


if __name__ == "__main__":
    longest = int(sys.argv[1]) if sys.argv[1:] else 5
    with ProcessPoolExecutor() as pool:
        total = sum(pool.map(partial(explore_from, longest), choices((), frozenset())))
    print(
        f"{total:,} order logs of up to {longest} instructions:",
        f"{', '.join(engines.NAMES)} agree and meet the specification",
    )
