"""What the model leaves out leaves its symbol undecided. It never passes for a limit order."""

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
    ("column", "value"),
    [
        ("all_or_none", "true"),
        ("pegOffset", "2"),
        ("trailing_delta", "150"),
        ("order.flags.reduceOnly", "Y"),
        ("peg.offset", "-0.5"),
        ("triggerBy", "MarkPrice"),
        ("discretion_amount", "3"),
        ("outcome", "NO"),
        ("effective_time", "10:00"),
    ],
)
def test_a_column_leaves_it_undecided_until_waived(shell, column, value):
    orders, trades = book(f"sell,1,1,10 buy,2,1,10,{value}", column), ["2,1,1,10"]
    assert f'orders.csv:3: column "{column}"' in shell.error(orders, trades)
    assert shell.check(orders, trades, "--strict", "--ignore", column).code == 0


@pytest.mark.parametrize(
    ("column", "value"),
    [("peg_offset", ""), ("peg_offset", "0.0"), ("reduce_only", "False"), ("triggerBy", "LastPrice")],
)
def test_a_cell_that_asks_for_nothing_is_no_caveat(shell, column, value):
    assert caveats(shell, book(f"sell,1,1,10 buy,2,1,10,{value}", column), ["2,1,1,10"]) == {}
