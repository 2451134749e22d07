"""Self-trade prevention by decrement, and each order's own mode."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, finding

COLUMNS = "owner,self_trade,time_in_force,display_quantity"
DECREMENTS = {
    "the incoming order carries on": ("sell,1,3,10,A sell,2,9,10,B buy,3,8,10,A", "3,2,5,10"),
    "the resting order keeps its place": ("sell,1,5,10,A sell,2,5,10,B buy,3,2,10,A buy,4,4,10", "4,1,3,10 4,2,1,10"),
    "equal orders both go": ("sell,1,3,10,A buy,2,3,10,A buy,3,1,10 sell,4,2,10", "3,4,1,10"),
    "an iceberg loses from its whole": ("sell,1,6,10,A,,,2 sell,2,9,10,B buy,3,7,10,A", "3,2,1,10"),
    "no fill for fill-or-kill": ("sell,1,1,10,A sell,2,9,10,B buy,3,4,10,A,,fok buy,4,1,10", "4,1,1,10"),
    "orders with no owner trade": ("sell,1,3,10 buy,2,3,10", "2,1,3,10"),
}
# Bid 3 meets its owner's ask 1, and then ask 2. Bid 4 takes what is left.
MEETING = "sell,1,2,10,A sell,2,5,10,B buy,3,3,10,A,{} buy,4,9,10,C"
MODES = {
    "allow NONE": "3,1,2,10 3,2,1,10 4,2,4,10",
    "cancel-resting EXPIRE_MAKER cancel_oldest": "3,2,3,10 4,2,2,10",
    "cancel-incoming EXPIRE_TAKER cancel_newest": "4,1,2,10 4,2,5,10",
    "cancel-both EXPIRE_BOTH": "4,2,5,10",
    "decrement dc": "3,2,1,10 4,2,4,10",
}


@pytest.mark.parametrize("name", DECREMENTS)
def test_decrement(shell, engine, name):
    orders, trades = DECREMENTS[name]
    assert_right(shell, engine, book(orders, COLUMNS), trades, "--self-trade decrement")


def test_a_decrement_is_no_part_of_a_total(shell, engine):
    orders = book("sell,1,9,10,A buy,2,2,10,A buy,3,1,10 update,1,5 buy,4,9,10", COLUMNS)
    assert_right(shell, engine, orders, "3,1,1,10 4,1,4,10", "--self-trade decrement --update-quantity total")


@pytest.mark.parametrize("spellings", MODES)
def test_an_orders_mode_beats_the_flag(shell, spellings):
    flag = "allow" if "both" in spellings else "cancel-both"
    for mode in spellings.split():
        orders = book(MEETING.format(mode), "accountId,stpMode")
        assert shell.expected(orders, "--self-trade", flag) == MODES[spellings].split()


@pytest.mark.parametrize(
    ("rows", "flags", "trades"),
    [
        (MEETING.format(""), "--self-trade cancel-both", "4,2,5,10"),
        ("sell,1,2,10,A,cancel_both buy,2,2,10,A", "", "2,1,2,10"),
        ("sell,1,2,10,A buy,2,2,9,A,expire_taker update,2,,10 buy,3,1,10", "", "3,1,1,10"),
    ],
    ids=["empty is the flag's", "the resting order's is not asked", "it stays through an update"],
)
def test_whose_mode(shell, engine, rows, flags, trades):
    assert_right(shell, engine, book(rows, COLUMNS), trades, flags)


@pytest.mark.parametrize(
    ("rows", "trades", "line", "words"),
    [
        (
            "sell,1,5,10,A buy,2,2,10,A,expire_taker",
            "2,1,2,10",
            3,
            "Bid 2 was cancelled by self-trade prevention at line 3",
        ),
        (
            "sell,1,3,10,A sell,2,9,10,B buy,3,8,10,A,dc",
            "3,2,8,10",
            4,
            "left bid 3 only 5 to trade after it met its owner's ask 1",
        ),
        (
            "sell,1,3,10,A buy,2,3,10,A,dc buy,3,1,10",
            "3,1,1,10",
            4,
            "Ask 1 was decremented to nothing by self-trade prevention at line 3",
        ),
    ],
)
def test_findings(shell, rows, trades, line, words):
    found = finding(shell, book(rows, COLUMNS), trades)
    assert found[:2] == ("conservation", line)
    assert words in found[2]


def test_an_update_may_set_the_mode(shell):
    orders = book("sell,1,5,10,A buy,2,5,9,A update,2,5,10,A,cancel_incoming", "owner,self_trade")
    assert shell.findings(orders, []) == []
    assert shell.findings(orders, ["2,1,5,10"]) == [("conservation", 4)]
