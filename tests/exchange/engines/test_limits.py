"""The proof's hypotheses, as the compiled engine enforces them."""

import pytest

from cda_check.exchange.engines.native import NativeEngine
from cda_check.model.errors import CheckError


@pytest.fixture
def engine():
    engine = NativeEngine()
    engine.rest(0, 0, 7, 100, 5)
    return engine


@pytest.mark.parametrize("method", ["submit", "rest"])
@pytest.mark.parametrize(
    ("order", "limit"),
    [
        ((-1, 0, 1, 100, 5), "a book"),
        ((2**30, 0, 1, 100, 5), "a book"),
        ((0, 2, 1, 100, 5), "a side"),
        ((0, 1, 0, 100, 5), "a new order"),
        ((0, 1, 2**31, 100, 5), "a new order"),
        ((0, 1, 7, 100, 5), "not be resting"),
        ((0, 1, 1, -(10**18) - 1, 5), "a price"),
        ((0, 0, 1, 10**18 + 1, 5), "a price"),
        ((0, 1, 1, 100, 0), "a quantity"),
    ],
)
def test_an_order_beyond_a_limit_is_refused_and_changes_nothing(engine, method, order, limit):
    with pytest.raises(CheckError, match=limit):
        getattr(engine, method)(*order)
    assert (engine.best(0, 0), engine.quantity(7), engine.behind(7), engine.best(0, 1)) == (7, 5, 0, 0)


@pytest.mark.parametrize("order", [-1, 0, 3, 10**12])
def test_only_a_resting_order_can_be_asked_about(engine, order):
    for ask in (engine.quantity, engine.behind, lambda order: engine.reduce(order, 1)):
        with pytest.raises(CheckError, match="must be resting"):
            ask(order)
    engine.delete(order)
    assert engine.best(0, 0) == 7


def test_the_limits_themselves_are_allowed(engine):
    assert engine.enter(0, 1, 1, -(10**18), 2**63 - 1) == [(7, 5)]
    assert engine.enter(0, 0, 2, 10**18, 1) == [(1, 1)]
