"""The diagnosis forgets each order once no trade names it, and must still know what it needs from far away."""

import csv

import pytest

from tests.conftest import TRADE_HEADER, book


def pairs(first, count):
    """Rows in which each sell takes the buy before it, and their trades."""
    ids = range(first, first + 2 * count, 2)
    return " ".join(f"buy,{id},1,5 sell,{id + 1},1,5" for id in ids), [f"{id},{id + 1},1,5" for id in ids]


@pytest.mark.parametrize(
    ("ghost", "fate"), [(1, "was deleted at line 3"), (2, "has not been entered yet"), (3, "was never entered")]
)
def test_a_later_fault_knows_what_happened_far_from_it(shell, ghost, fate):
    (early, early_trades), (late, late_trades) = pairs(10, 3_000), pairs(10_000, 3_000)
    orders = book(f"buy,1,1,9 delete,1,, {early} sell,4,1,9 {late} buy,2,1,1")
    found = shell.report(orders, [*early_trades[1:], f"{ghost},4,1,9", *late_trades])["findings"]
    assert [finding["rule"] for finding in found] == ["positive-spread", "conservation"]
    assert found[1]["message"].startswith(f"Bid {ghost} {fate}, ")


def test_each_lost_row_is_one_finding(shell):
    orders, trades = pairs(10, 6_000)
    kept = [trade for number, trade in enumerate(trades) if number % 100]
    assert shell.findings(book(orders), kept) == [("positive-spread", 3 + 200 * gap) for gap in range(60)]


def test_trades_that_were_never_loaded_are_counted(shell):
    orders, trades = pairs(10, 5_000)
    report = shell.report(book(orders), [f"99999{trade}" for trade in trades], "--write-wrong", "wrong.csv")
    with open("wrong.csv", newline="") as file:  # each trade that was judged has a bid that was never entered
        judged = sum(int(row["got_quantity"]) for row in csv.DictReader(file) if row["order_id"].startswith("99999"))
    assert report["not_judged"]["unrelated"] > 3_000
    assert judged + sum(report["not_judged"].values()) == 5_000


def test_a_symbol_may_have_trades_and_no_orders(shell):
    trades = "".join(f"{id},{id + 1},1,5,Z\n" for id in range(0, 6_000, 2))
    report = shell.report(book("buy,1,1,5,A", "symbol"), f"{TRADE_HEADER},symbol\n{trades}")
    assert {finding["message"].split(",")[0].split(" ", 2)[2] for finding in report["findings"]} == {
        "was never entered"
    }
