"""Plain rows take a straight path. These are the places where it must give way to the general one."""

import pyarrow as pa
import pytest

import cda_check
from cda_check.sources.blocks import FIRST_BLOCK
from cda_check.testing.rows import COLUMNS

HEADER = ",".join(COLUMNS)


def test_a_cancel_all_finds_the_plain_orders_on_both_sides_of_another(shell):
    orders = f"{HEADER}\nbuy,1,1,5,9\ncancel_all,,2,,\nbuy,2,3,5,9\ncancel_all,,4,,\nsell,3,5,5,9\n"
    assert [shell.check(orders, trades).code for trades in ([], ["2,3,5,9"])] == [0, 1]


def test_a_fok_counts_the_plain_orders_since_the_last(shell):
    rows = ["sell,1,1,5,9,", "buy,2,2,6,9,fok", "sell,3,3,5,9,", "delete,1,4,,,", "buy,4,5,6,9,fok", "buy,5,6,5,9,fok"]
    assert shell.findings("\n".join([f"{HEADER},time_in_force", *rows, ""]), ["5,3,5,9"]) == []


@pytest.mark.parametrize("before", range(-2, 3))
def test_a_reduction_keeps_its_place_across_two_batches(shell, before):
    filler = "delete,9,3,,\n"
    rows = "buy,1,1,5,9\nbuy,2,2,5,9\n" + filler * (FIRST_BLOCK // len(filler) - 3 + before)
    assert shell.findings(f"{HEADER}\n{rows}delete,1,4,,\nbuy,1,1,2,9\nsell,3,5,2,9\n", ["1,3,2,9"]) == []


def test_a_live_id_is_a_finding():
    orders = pa.table({"command": ["buy", "buy"], "id": [1, 1], "quantity": [1, 1], "price": [1, 1]})
    trades = pa.table({"bid_id": [], "ask_id": [], "quantity": []})
    assert [finding.rule for finding in cda_check.check(orders, trades).findings] == ["duplicate-id"]
