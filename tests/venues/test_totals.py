"""Engines that log the incoming order once for each price, and then each resting order, with no match id."""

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
