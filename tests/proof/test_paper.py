"""The transcription that the proof is against must do what the `list` engine does, which was written apart from it."""

from random import Random

import pytest
import z3
from proof.trusted import paper

from cda_check.exchange.engines.lists import ListEngine

IDS = range(1, 9)


def as_map(values):
    found = z3.K(z3.IntSort(), 0)
    for key, value in values.items():
        found = z3.Store(found, key, value)
    return found


def resting(engine, side):
    orders = [engine.best(side // 2, side % 2)]
    while orders[-1]:
        orders.append(engine.behind(orders[-1]))
    return orders[:-1]


def entails(facts, claim):
    solver = z3.Solver()
    solver.add(*facts)
    assert solver.check() == z3.sat
    solver.add(z3.Not(claim))
    return solver.check() == z3.unsat


def unfolded(book, queue, side, order, price, quantity):
    """The definition at each book that filling the queue's orders in turn would leave. Any instance of it is true."""
    trades = paper.Matching(as_map({}), as_map({}), z3.IntVal(0))
    incoming = z3.IntVal(side), z3.IntVal(order), z3.IntVal(price)
    left, result, facts = z3.IntVal(quantity), paper.MATCH(*book, *trades, *incoming, quantity), []
    for best in [*queue, 0]:
        facts.append(paper.definition(book, trades, *incoming, left, z3.IntVal(best)))
        book, trades, left = (
            paper.delete(book, best),
            paper.trade(trades, best, book.quantity[best]),
            left - book.quantity[best],
        )
    parts = [paper.Outcome.accessor(0, at)(result) for at in range(8)]
    return facts, paper.Book(*parts[:5]), paper.Matching(*parts[5:])


@pytest.mark.parametrize("seed", range(4))
def test_the_transcription_matches_the_list_engine(seed):
    random, engine, entered, trades_made = Random(seed), ListEngine(), {}, 0

    def book(clock):
        live = {order: engine.quantity(order) for side in range(4) for order in resting(engine, side)}
        fields = (as_map({order: entered[order][at] for order in live}) for at in range(3))
        return paper.Book(as_map(live), *fields, z3.IntVal(clock)), live

    for clock in range(40):
        (before, live), order = book(clock), random.choice(IDS)
        if order in live:
            engine.delete(order)
            facts, after, claims = [], paper.delete(before, order), []
        else:
            side, price, quantity = (
                random.choice([0, 0, 0, 1, 1, 1, 2, 3]),
                random.randrange(-1, 2),
                random.randrange(1, 6),
            )
            facts, after, trades = unfolded(before, resting(engine, side ^ 1), side, order, price, quantity)
            made = engine.enter(side // 2, side % 2, order, price, quantity)
            entered[order] = side, price, clock
            claims = [trades.size == len(made)]
            claims += [
                z3.And(trades.order[at] == id, trades.quantity[at] == size) for at, (id, size) in enumerate(made)
            ]
            trades_made += len(made)
        _, live = book(clock)
        claims += [after.quantity[each] == live.get(each, 0) for each in IDS]
        claims += [after[1 + at][each] == entered[each][at] for each in live for at in range(3)]
        claims += [after.time[each] < after.clock for each in live]
        assert entails(facts, z3.And(claims))
    assert trades_made
