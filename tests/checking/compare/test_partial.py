from pathlib import Path
from random import Random

import pytest

from tests.conftest import ROOT, book
from tests.naive import random_day, rows

WINDOW = book("sell,1,5,10 buy,2,7,10 buy,3,1,10")


def test_a_trade_with_an_unseen_order_reduces_the_incoming_one(shell):
    trades = ["2,old,4,9", "2,1,3,10", "3,1,1,10", "new,1,1,10", "new,newer,1,12"]
    report = shell.report(WINDOW, trades, "--partial")
    assert (report["verdict"], report["trades_not_judged"]) == ("match", 3)
    assert "outside the order log's window" in shell.check(WINDOW, trades, "--partial").out
    assert "--partial" in shell.report(WINDOW, trades)["suggestions"][-1]


def test_every_other_trade_is_checked(shell):
    assert shell.findings(WINDOW, ["2,old,4,9", "2,1,2,10", "3,1,1,10"], "--partial") == [("positive-spread", 3)]
    finding = shell.report(WINDOW, ["2,old,9,9", "3,1,1,10"], "--partial")["findings"][0]
    assert finding["message"].startswith("Bid 2 had only 7 open")


def test_an_order_that_enters_later_is_not_unseen(shell):
    assert shell.findings(book("buy,1,1,5 sell,2,1,9"), ["1,2,1,5"], "--partial") == [("conservation", 3)]


def test_a_to_limit_order_takes_an_unseen_orders_price(shell):
    orders = book("sell,1,5,10 buy,2,3,,market sell,3,1,9", "type")
    assert shell.findings(orders, ["2,old,1,9", "2,3,1,9"], "--partial", "--market", "to-limit") == []


def test_there_is_no_verdict_if_nothing_can_be_judged(shell):
    assert "none of the 1 trades could be judged" in shell.error(book("buy,1,1,5"), ["a,b,1,5"], "--partial")


def test_one_corrupt_id_does_not_suggest_it(shell):
    assert shell.report(WINDOW + "sell,4,3,10\n", ["2,1,5,10", "2,4,2,10", "3,x,1,10"])["suggestions"] == []


@pytest.mark.parametrize("seed", range(20))
def test_any_window_of_a_correct_day_matches(shell, seed):
    day = random_day(Random(seed), 900, kinds=["ioc", "market"])
    first, last = 300, 600
    orders = "\n".join([day.lines[0], *day.lines[first - 1 : last]])
    trades = rows(trade for line, matching in day.matchings if line >= first for trade in matching)
    assert shell.findings(orders, trades, "--partial") == []


JUDGED = "sell,8,1,5 buy,9,1,5"


@pytest.mark.parametrize(
    ("orders", "trades", "is_right"),
    [
        ("buy,4,20,11 update,4,3,12 sell,6,1,12", "4,old,3,12", True),
        ("buy,4,20,11 update,4,3,12 sell,6,1,12", "4,old,3,12 4,6,1,12", False),
        ("sell,1,5,10", "new,1,5,10", True),
        ("sell,1,5,10", "new,1,6,10", False),
        ("sell,1,5,10", "new,1,3,10 new,1,3,10", False),
        ("sell,1,5,10", "new,1,5,9", False),
        ("sell,1,5,10", "1,new,5,10", False),
        ("sell,1,5,10", "new,1,0,10", False),
        ("sell,1,5,10 update,1,4", "new,1,6,9", True),  # it may be updated again after the window
        ("sell,1,5,10 sell,2,1,7 buy,3,1,7 delete,1 sell,4,1,7 buy,5,1,7", "3,2,1,7 5,4,1,7 old,1,5,10", False),
        ("sell,1,5,10 buy,2,3,12", "2,old,3,10", True),
        ("sell,1,5,10 buy,2,3,12", "2,old,3,11", False),  # ask 1 was better
        (
            "sell,1,5,10 sell,2,5,10 sell,3,1,7 buy,4,1,7 update,old,5,10 buy,5,1,10",
            "4,3,1,7 old,1,5,10 5,2,1,10",
            True,
        ),
    ],
)
def test_only_what_an_unseen_order_can_explain_is_excused(shell, orders, trades, is_right):
    report = shell.report(book(f"{JUDGED} {orders}"), ["9,8,1,5", *trades.split()], "--partial")
    assert report["finding_count"] == (0 if is_right else 1)
    assert all(finding["actual"] for finding in report["findings"])


def test_a_huge_iceberg_with_a_tiny_slice(shell):
    orders = book(f"sell,1,9000000000,10,0.0001 {JUDGED}", "display_quantity")
    assert shell.findings(orders, ["9,8,1,5", "new,1,8999999999.99995,10", "new,1,0.00005,10"], "--partial") == []


def test_the_verdict_shares_nothing_with_the_diagnosis():
    for path in Path(ROOT, "cda_check", "compare").glob("*.p*"):
        assert "cda_check.checking.diagnose" not in path.read_text()


def test_an_order_by_amount_pays_for_its_trade_with_an_unseen_order(shell):
    orders = book("sell,1,9,10 buy,2,,,market,50", "type,funds")
    assert shell.findings(orders, ["2,old,2,10", "2,1,3,10"], "--partial") == []
    assert shell.findings(orders, ["2,old,2,10", "2,1,5,10"], "--partial")
