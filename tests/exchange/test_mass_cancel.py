"""A cancel-all deletes what has its owner, side and symbol, of those that it gives."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, finding

COLUMNS = "owner,side,type,stop_price"
# Orders 5 and 6 take whatever the cancel-all leaves.
AROUND = "buy,1,1,9,A buy,2,1,8,B sell,3,1,11,A sell,4,1,12 {} sell,5,2,8,,,ioc buy,6,2,12,,,ioc"
DAYS = {
    "everything": (AROUND.format("cancel_all"), ""),
    "an owner": (AROUND.format("mass_cancel,,,,A"), "2,5,1,8 6,4,1,12"),
    "a side": (AROUND.format("cancel_all,,,,,sell"), "1,5,1,9 2,5,1,8"),
    "an owner's side": (AROUND.format("cancel_all,,,,A,buy"), "2,5,1,8 6,3,1,11 6,4,1,12"),
    "an owner with no orders": (AROUND.format("cancel_all,,,,Z"), "1,5,1,9 2,5,1,8 6,3,1,11 6,4,1,12"),
    "a waiting stop": ("sell,1,5,10,B buy,2,1,,A,,stop,10 cancel_all,,,,A buy,3,1,10", "3,1,1,10"),
    "twice": ("buy,1,1,9,A cancel_all,,,,A buy,2,1,9,A cancel_all,,,,A buy,3,1,9,A sell,4,3,9", "3,4,1,9"),
    "an id with a new owner": ("cancel_all buy,1,1,9,A delete,1 buy,1,1,9,B cancel_all,,,,A sell,2,1,9", "1,2,1,9"),
}


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    orders, trades = DAYS[name]
    assert_right(shell, engine, book(orders, COLUMNS), trades)


@pytest.mark.parametrize(("symbol", "trades"), [("X", "Y,2,4,1,9\n"), ("", "")])
def test_one_symbol_or_all(shell, engine, symbol, trades):
    rows = f"buy,1,1,9,A,X buy,2,1,9,A,Y cancel_all,,,,A,{symbol} sell,3,1,9,B,X sell,4,1,9,B,Y"
    log = "symbol,bid_id,ask_id,quantity,price\n" + trades
    assert shell.findings(book(rows, "owner,symbol"), log, "--engine", engine) == []


def test_a_trade_with_an_order_that_it_missed(shell):
    orders = book("sell,o1,1,12,A sell,o2,1,10,A sell,o3,1,11,B cancel_all,,,,A buy,o4,1,10,B", COLUMNS)
    rule, line, message = finding(shell, orders, "o4,o2,1,10")
    assert (rule, line) == ("conservation", 6)
    assert "Ask o2 was deleted by the cancel-all at line 5" in message


def test_an_unknown_side_is_refused(shell):
    assert "orders.csv:3" in shell.error(book("buy,1,1,9,A cancel_all,,,,A,left", COLUMNS), [])


def test_a_cancel_all_of_every_symbol_just_after_a_delete_harms_no_later_order(shell):
    rows = ["buy,1,5,9,X", "delete,1,,,X", "buy,2,5,9,Y", "cancel_all,,,,", "buy,3,5,9,Y", "buy,4,5,9,Y", "buy,5,5,9,X"]
    orders = "\n".join(["command,id,quantity,price,symbol", *rows, "sell,6,10,9,Y", ""])
    assert shell.expected(orders) == ["3,6,5,9,Y", "4,6,5,9,Y"]
