"""What the model leaves out is refused by name, or is a caveat. It never passes for a limit order."""

import pytest

from tests.conftest import book
from tests.exchange.worked import caveats


@pytest.mark.parametrize(
    ("column", "value", "name"),
    [
        ("type", "pegged", "pegged"),
        ("type", "PRIMARY_PEG", "pegged"),
        ("type", "midpoint", "pegged"),
        ("type", "TRAILING_STOP_MARKET", "trailing"),
        ("type", "pro-rata", "pro-rata"),
        ("type", "all_or_none", "all-or-none"),
        ("time_in_force", "AON", "all-or-none"),
    ],
)
def test_refused_by_name(shell, column, value, name):
    error = shell.error(book(f"sell,1,1,10 buy,2,1,10,{value}", column), ["2,1,1,10"])
    assert "orders.csv:3" in error
    assert f"not modelled: {name} orders" in error


def test_other_symbols_can_still_be_checked(shell):
    orders = book("buy,1,1,10,X,pegged sell,2,1,10,Y buy,3,1,10,Y", "symbol,type")
    assert shell.findings(orders, "symbol,bid_id,ask_id,quantity,price\nY,3,2,1,10\n", "--symbol", "Y") == []


@pytest.mark.parametrize(
    ("column", "value"), [("all_or_none", "true"), ("pegOffset", "2"), ("trailing_percent", "1.5")]
)
def test_a_column_is_a_caveat_until_waived(shell, column, value):
    orders, trades = book(f"sell,1,1,10 buy,2,1,10,{value}", column), ["2,1,1,10"]
    assert column in caveats(shell, orders, trades)["unmodelled-column"]
    assert column in shell.error(orders, trades, "--strict")
    assert shell.check(orders, trades, "--strict", "--ignore", column).code == 0


def test_an_empty_column_is_no_caveat(shell):
    assert caveats(shell, book("sell,1,1,10 buy,2,1,10", "peg_offset"), ["2,1,1,10"]) == {}
