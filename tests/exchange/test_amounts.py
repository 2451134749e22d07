"""Market orders that spend or raise at most an amount."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, finding

COLUMNS = "type,quote_quantity,time_in_force,min_quantity"
ASKS = "sell,1,2,100 sell,2,5,110 sell,3,5,120 "
DAYS = {
    "spent exactly": ("", ASKS + "buy,4,,,market,530", "4,1,2,100 4,2,3,110"),
    "the quantity ends it first": ("", ASKS + "buy,4,3,,market,530", "4,1,2,100 4,2,1,110"),
    "the amount ends it first": ("", ASKS + "buy,4,7.75,,market,530", "4,1,2,100 4,2,3,110"),
    "whole lots": ("--lot-size 2", ASKS + "buy,4,,,market,600", "4,1,2,100 4,2,2,110"),
    "lots finer than any quantity": ("--lot-size 0.01", ASKS + "buy,4,,,market,250", "4,1,2,100 4,2,0.45,110"),
    "too little for a lot": ("--lot-size 1", ASKS + "buy,4,,,market,99.99 buy,5,2,100", "5,1,2,100"),
    "an odd lot at rest": ("--lot-size 2", "sell,1,1,10 sell,2,9,10 buy,3,,,market,40", "3,1,1,10 3,2,2,10"),
    "a sell raises it": ("--lot-size 1", "buy,1,2,10 buy,2,9,8 sell,3,,,market,50", "1,3,2,10 2,3,3,8"),
    "the rest does not wait": ("", "sell,1,2,10 buy,2,,,market,100 sell,3,1,10", "2,1,2,10"),
    "decimals are exact": ("", "sell,1,9,0.1 buy,2,,,market,0.3", "2,1,3,0.1"),
}


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    flags, orders, trades = DAYS[name]
    assert_right(shell, engine, book(orders, COLUMNS), trades, flags)


@pytest.mark.parametrize(
    ("rows", "trades", "words"),
    [
        (
            ASKS + "buy,4,7.75,,market,530",
            "4,1,2,100 4,2,5,110 4,3,0.75,120",
            "Bid 4 may spend at most 530, yet the log has it trading for 840",
        ),
        (
            "buy,1,9,10 buy,2,1,9 buy,3,1,8 sell,4,,,market,40",
            "1,4,6,10",
            "Ask 4 may raise at most 40, yet the log has it trading for 60",
        ),
        (ASKS + "buy,4,,,market,600", "4,1,2,100 4,2,3,110", "Bid 4 may spend 600 in whole lots"),
    ],
)
def test_findings(shell, rows, trades, words):
    rule, line, message = finding(shell, book(rows, "type,funds"), trades, "--lot-size 2")
    assert (rule, line) == ("conservation", 5)
    assert words in message


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("buy,4,,,market,250", "--lot-size"),
        ("buy,4,,,market,200,fok", "fill-or-kill"),
        ("buy,4,,,market,200,,1", "minimum"),
    ],
)
def test_refusals(shell, row, cause):
    error = shell.error(book(ASKS + row, COLUMNS), [])
    assert "orders.csv:5" in error
    assert cause in error


@pytest.mark.parametrize("size", ["0", "-1", "lots"])
def test_a_lot_is_above_zero(shell, size):
    assert "lot" in shell.error(book(ASKS), [], f"--lot-size={size}")
