"""A minimum quantity is tested once, when the order first enters."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, finding

COLUMNS = "min_quantity,owner,hidden,display_quantity"
DAYS = {
    "met exactly over two prices": ("", "sell,1,1,10 sell,2,2,11 buy,3,5,11,3", "3,1,1,10 3,2,2,11"),
    "one short changes nothing": ("", "sell,1,2,10 sell,2,9,12 buy,3,5,11,3 sell,4,1,11 buy,5,2,10", "5,1,2,10"),
    "dropped on an empty book": ("", "buy,1,5,10,1 sell,2,5,10", ""),
    "zero is no minimum": ("", "buy,1,5,10,0 sell,2,5,10", "1,2,5,10"),
    "the remainder is ordinary": ("", "sell,1,3,10 buy,2,7,10,3 sell,3,1,10", "2,1,3,10 2,3,1,10"),
    "not tested at an update": ("", "sell,1,3,10 buy,2,7,10,3 sell,3,1,11 update,2,,11", "2,1,3,10 2,3,1,11"),
    "hidden orders count": ("", "sell,1,3,10,,,true buy,2,3,10,3", "2,1,3,10"),
    "an iceberg's reserve counts": ("", "sell,1,3,10,,,,1 buy,2,4,10,3 buy,3,1,10", "2,1,1,10 2,1,1,10 2,1,1,10"),
    "its owner's orders neither count nor go": (
        "--self-trade cancel-resting",
        "sell,1,2,10,,A sell,2,2,10,,B buy,3,4,10,3,A buy,4,1,10,,C",
        "4,1,1,10",
    ),
    "nothing counts behind a block": (
        "--self-trade cancel-incoming",
        "sell,1,1,10 sell,2,1,10,,A sell,3,5,10 buy,4,4,10,2,A",
        "",
    ),
    "a decrement is no fill": (
        "--self-trade decrement",
        "sell,1,2,10,,A sell,2,5,10 buy,3,4,10,3,A buy,4,2,10",
        "4,1,2,10",
    ),
}


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    flags, orders, trades = DAYS[name]
    assert_right(shell, engine, book(orders, COLUMNS), trades, flags)


@pytest.mark.parametrize(("minimum", "trades"), [(40, 40), (41, 0)])
def test_a_deep_book(shell, minimum, trades):
    asks = " ".join(f"sell,{n},1,{n}" for n in range(1, 51))
    assert len(shell.expected(book(f"{asks} buy,99,45,40,{minimum}", "MinQty"))) == trades


def test_a_fill_below_the_minimum(shell):
    rule, line, message = finding(shell, book("sell,1,2,10 buy,2,5,10,3", COLUMNS), "2,1,2,10")
    assert (rule, line) == ("conservation", 3)
    assert "Bid 2 was dropped at line 3 because less than its minimum quantity of 3 could trade" in message


def test_a_negative_minimum_is_refused(shell):
    error = shell.error(book("buy,1,5,10,-1", COLUMNS), [])
    assert "orders.csv:2" in error
    assert "is negative" in error
