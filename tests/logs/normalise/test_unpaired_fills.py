"""Fills that do not come in plain pairs."""

import pytest

from tests.conftest import book

ORDERS = book("sell,1,2,10 sell,2,3,10 buy,3,5,10")
HEADER = "order_id,side,qty,price\n"


@pytest.mark.parametrize("fills", ["3,buy,5,10 1,sell,2,10 2,sell,3,10", "1,sell,2,10 2,sell,3,10 3,buy,5,10"])
def test_a_total_is_shared_out(shell, fills):
    assert shell.findings(ORDERS, HEADER + fills.replace(" ", "\n")) == []


@pytest.mark.parametrize("total", ["3,buy,6,10", "3,buy,4,10", "3,buy,5,11"])
def test_a_wrong_total_is_a_finding(shell, total):
    assert shell.findings(ORDERS, f"{HEADER}{total}\n1,sell,2,10\n2,sell,3,10\n")


def test_a_counterparty_that_is_never_mirrored_makes_each_row_a_trade(shell):
    orders = book("sell,1,10,100 sell,2,10,100 buy,3,4,100 buy,4,3,101")
    fills = "order_id,counterparty_id,side,qty,price\n3,1,buy,4,100\n2,4,sell,3,100\n"
    assert shell.findings(orders, fills) == [("price-time-priority", 5)]


def test_both_sides_of_a_corrected_fill_may_share_an_exec_id(shell):
    fills = "1,sell,9,10,a,trade, 2,buy,9,10,a,trade, 1,sell,5,10,b,correction,a 2,buy,5,10,b,correction,a"
    log = "order_id,side,qty,price,exec_id,exec_type,exec_ref_id\n" + fills.replace(" ", "\n")
    assert shell.findings(book("sell,1,5,10 buy,2,5,10"), log) == []
