"""A hidden order rests behind everything displayed at its price."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, finding

COLUMNS = "hidden,display_quantity,time_in_force,type"
DAYS = {
    "behind a later displayed ask": ("sell,1,2,10,true sell,2,2,10 buy,3,3,10", "3,2,2,10 3,1,1,10"),
    "behind a later displayed bid": ("buy,1,2,10,true buy,2,2,10 sell,3,3,10", "2,3,2,10 1,3,1,10"),
    "ahead of a worse price": ("sell,1,2,11 sell,2,2,10,true buy,3,3,11", "3,2,2,10 3,1,1,11"),
    "by time among the hidden": ("sell,1,2,10,true sell,2,2,10,true buy,3,3,10,true", "3,1,2,10 3,2,1,10"),
    "a tick apart does not cross": ("sell,1,1,11,true buy,2,1,10 buy,3,1,10,true sell,4,1,11", ""),
    "at a negative price": ("buy,1,1,-3,true buy,2,1,-3 sell,3,2,-3,true", "2,3,1,-3 1,3,1,-3"),
    "its remainder rests hidden": ("buy,1,1,10 sell,2,3,10,true sell,3,1,10 buy,4,1,10", "1,2,1,10 4,3,1,10"),
    "still hidden at a new price": ("sell,1,1,11,true update,1,,10 sell,2,1,10 buy,3,1,10", "3,2,1,10"),
    "behind an iceberg's slices": (
        "sell,1,2,10,true sell,2,4,10,,2 buy,3,2,10 buy,4,3,10",
        "3,2,2,10 4,2,2,10 4,1,1,10",
    ),
    "counts for fill-or-kill": ("sell,1,2,10,true sell,2,1,10 buy,3,3,10,,,fok", "3,2,1,10 3,1,2,10"),
    "drops a post-only order": ("sell,1,2,10,true buy,2,1,10,,,post_only delete,1 sell,3,1,10", ""),
    "sets a to-limit price": (
        "sell,1,1,10,true sell,2,1,11 buy,3,2,,,,,market_to_limit sell,4,1,9",
        "3,1,1,10 3,4,1,10",
    ),
}


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    orders, trades = DAYS[name]
    assert_right(shell, engine, book(orders, COLUMNS), trades)


def test_a_hidden_order_that_kept_its_time_priority(shell):
    rule, line, message = finding(shell, book("sell,1,2,10,true sell,2,2,10 buy,3,2,10", COLUMNS), "3,1,2,10")
    assert (rule, line) == ("price-time-priority", 4)
    assert "Ask 2 (2 open @ 10, line 3) is displayed, so it comes before hidden 1" in message


@pytest.mark.parametrize(
    ("rows", "line", "cause"),
    [
        ("sell,1,5,10,true,2", 2, "is on a hidden order"),
        ("sell,1,5,10,false,0", 2, "needs the column hidden"),
        ("sell,1,5,10 update,1,4,,true", 3, "hidden"),
    ],
)
def test_refusals(shell, rows, line, cause):
    error = shell.error(book(rows, COLUMNS), [])
    assert f"orders.csv:{line}" in error
    assert cause in error
