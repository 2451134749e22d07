"""A true post_only column acts as the time in force of that name."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, finding

DAYS = {
    "dropped whole if it crosses": ("buy,1,2,10 sell,2,5,9,true buy,3,1,9 sell,4,1,10,false", "1,4,1,10"),
    "dropped if it only touches": ("sell,1,2,10 buy,2,1,10,true", ""),
    "rests and trades as the maker": ("buy,1,2,10 sell,2,5,11,true buy,3,3,12", "3,2,3,11"),
    "dropped when an update crosses": ("buy,1,2,10 sell,2,5,11,true update,2,,10 buy,3,1,11", ""),
    "its id is free once dropped": ("buy,1,2,10 sell,2,5,9,true sell,2,1,9", "1,2,1,10"),
}


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    orders, trades = DAYS[name]
    assert_right(shell, engine, book(orders, "post_only"), trades)


@pytest.mark.parametrize(("column", "yes", "no"), [("postOnly", "True", "False"), ("maker_only", "1", "0")])
def test_spellings_beside_a_type_and_a_time_in_force(shell, column, yes, no):
    rows = f"buy,1,4,10,limit,GTC,{no} sell,2,2,9,limit,GTC,{yes} sell,3,1,,market,IOC,{no}"
    assert shell.expected(book(rows, f"type,time_in_force,{column}")) == ["1,3,1,10"]


def test_a_post_only_order_that_took(shell):
    rule, line, message = finding(shell, book("buy,1,4,10 sell,2,2,9,true", "post_only"), "1,2,2,10")
    assert (rule, line) == ("conservation", 3)
    assert "Ask 2 is a post-only order that was dropped at line 3 because it crossed" in message


@pytest.mark.parametrize(
    ("row", "cause"), [("buy,1,1,5,maybe", '"maybe"'), ("buy,1,1,5,true,limit,ioc", "contradicts")]
)
def test_refusals(shell, row, cause):
    error = shell.error(book(row, "post_only,type,time_in_force"), [])
    assert "orders.csv:2" in error
    assert cause in error
