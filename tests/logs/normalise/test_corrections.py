"""A correction replaces the trade that it names, and a bust leaves it judged. Neither is a further fill."""

import pytest

from tests.conftest import book
from tests.exchange.worked import caveats

ORDERS = book("sell,1,100,10 buy,2,60,12 buy,3,60,10")
FIRST, SECOND = "a,F,,2,1,60,10", "b,F,,3,1,40,10"
CORRECTED = {
    "a price, after a later trade": f"a,F,,2,1,60,12 {SECOND} c,G,a,2,1,60,10",
    "a quantity, in words": f"a,trade,,2,1,50,10 c,correction,a,2,1,60,10 {SECOND}",
    "an order id": f"a,F,,9,1,60,10 {SECOND} c,G,a,2,1,60,10",
    "only what changes": f"a,F,,2,1,60,12 {SECOND} c,G,a,,,,10",
    "the last of two": f"a,F,,2,1,60,12 c,G,a,2,1,60,11 {SECOND} d,G,a,2,1,60,10",
    "a correction's correction": f"a,F,,2,1,60,12 c,G,a,2,1,60,11 {SECOND} d,G,c,2,1,60,10",
}


def log(rows):
    return "\n".join(["ExecID,ExecType,ExecRefID,buy_order_id,sell_order_id,LastQty,LastPx", *rows.split(), ""])


@pytest.mark.parametrize("name", CORRECTED)
def test_a_correction_puts_a_trade_right(shell, engine, name):
    assert list(caveats(shell, ORDERS, log(CORRECTED[name]), f"--engine {engine} --strict")) == ["trades-corrected"]


def test_a_correction_puts_a_trade_wrong(shell):
    [found] = shell.report(ORDERS, log(f"{FIRST} {SECOND} c,G,a,2,1,60,12"))["findings"]
    assert (found["rule"], found["order_line"], found["trade_lines"]) == ("trade-price", 3, [4])
    assert "The log has 12" in found["message"]


def test_an_exec_id_belongs_to_its_symbol(shell):
    orders = book("sell,1,1,10,X buy,2,1,10,X sell,3,1,20,Y buy,4,1,21,Y", "symbol")
    rows = "X,a,F,,2,1,1,10 Y,a,F,,4,3,1,21 Y,b,G,a,4,3,1,20"
    assert shell.findings(orders, "symbol," + log(rows)) == []


def test_a_bust_is_a_caveat(shell):
    trades = log(f"{FIRST} c,H,a,2,1,60,10 {SECOND}")
    assert "1 busted trade" in caveats(shell, ORDERS, trades)["trades-busted"]
    assert "busted" in shell.error(ORDERS, trades, "--strict")


def test_a_bust_gives_no_quantity_back(shell):
    assert shell.findings(ORDERS, log(f"{FIRST} c,H,a,2,1,60,10 b,F,,3,1,60,10")) == [("conservation", 4)]


def test_a_busted_trade_is_still_judged(shell):
    assert shell.findings(ORDERS, log(f"a,F,,2,1,60,12 c,H,a,2,1,60,12 {SECOND}")) == [("trade-price", 3)]


@pytest.mark.parametrize(
    ("row", "cause"), [("c,G,z,2,1,60,10", "is no trade's"), ("c,G,,2,1,60,10", "exec_id of the one to correct")]
)
def test_refusals(shell, row, cause):
    error = shell.error(ORDERS, log(f"{FIRST} {SECOND} {row}"))
    assert "trades.csv:4" in error
    assert cause in error


@pytest.mark.parametrize(
    ("side", "role", "is_right"), [("buy", "taker", True), ("sell", "taker", False), ("buy", "maker", False)]
)
def test_every_field_of_a_correction_counts(shell, side, role, is_right):
    fills = "order_id,side,role,quantity,price,exec_type,exec_id,exec_ref_id\n"
    fills += f"2,buy,taker,5,10,fill,1,\n1,sell,maker,5,10,fill,2,\n2,{side},{role},5,10,correction,3,1\n"
    assert (shell.findings(book("sell,1,5,10 buy,2,5,10"), fills) == []) == is_right
