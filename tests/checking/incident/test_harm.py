"""Harm is the correct day against the logged one, and is exact."""

import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import cda_check
from cda_check.native.wide import WideSums
from tests.conftest import book

# Bid 2 gets the 3 at 10 that were bid 1's. The last price is 12.
ORDERS = book("buy,1,3,10,A buy,2,3,10,B sell,3,3,10,C sell,4,1,12,C buy,5,1,12,B", "owner")
TRADES = ["2,3,3,10", "5,4,1,12"]


def harm(shell, orders, trades, *flags):
    report = shell.report(orders, trades, "--write-harm", "harm.csv", *flags)
    return report, sorted(Path("harm.csv").read_text().splitlines()[1:])


def test_a_missed_fill_is_valued_at_the_last_price(shell):
    report, rows = harm(shell, ORDERS, TRADES)
    assert rows == [",1,A,buy,3,0,30,0,6", ",2,B,buy,0,3,0,30,-6"]
    assert [(each["owner"], each["loss"]) for each in report["harm"]] == [("A", "6"), ("B", "-6")]


@pytest.mark.parametrize("mark", ["9.0000000001", "=9.0000000001"])
def test_a_mark_may_be_finer_than_the_prices(shell, mark):
    assert harm(shell, ORDERS, TRADES, "--mark", mark)[1][0] == ",1,A,buy,3,0,30,0,-2.9999999997"


@pytest.mark.parametrize(
    ("mark", "cause"), [("X=1", "in neither log"), ("A=ten", "expected SYMBOL=PRICE"), ("A=inf", "ACME")]
)
def test_a_bad_mark_is_refused_on_a_right_day_too(shell, mark, cause):
    assert cause in shell.error(book("buy,1,1,5,A buy,1,1,5,B", "symbol"), [], "--mark", mark)


def test_an_ask_that_is_paid_too_little_loses(shell):
    _, rows = harm(shell, book("buy,1,2,10 sell,2,2,9"), ["1,2,2,9"])
    assert rows == [",1,,buy,2,2,20,18,-2", ",2,,sell,2,2,20,18,2"]


def test_unknown_orders_keep_the_sum_at_zero(shell):
    _, rows = harm(shell, book("sell,1,2,10"), ["x,1,2,10"], "--mark", "11")
    assert rows == [",1,,sell,0,2,0,20,2", ",x,,buy,0,2,0,20,-2"]


def test_the_largest_numbers_stay_exact(shell):
    most = 10**18 - 1
    _, rows = harm(shell, book(f"sell,1,{most},{most} buy,2,{most},{most}"), [f"2,1,{most},{most - 1}"])
    assert rows[1] == f",2,,buy,{most},{most},{most * most},{most * (most - 1)},{-most}"


def test_wide_sums_are_those_of_whole_numbers():
    random, sums, total = Random(1), WideSums(), 0
    for _ in range(500):
        left, right = (random.choice([-1, 1]) * random.getrandbits(random.randint(1, 57)) for _ in range(2))
        sums.add_product(0, left, right)
        total += left * right
        assert sums.value(0) == total


def test_a_window_of_the_day_has_no_harm_to_give(shell):
    Path("harm.csv").write_text("yesterday's")
    found = shell.check(ORDERS, ["1,9,1,10", *TRADES], "--partial", "--write-harm", "harm.csv")
    assert (found.code, Path("harm.csv").exists()) == (1, False)
    assert "harm.csv is not written" in found.err


def test_the_python_report_has_its_tables_and_a_view(shell):
    report = cda_check.check(
        shell.file("orders.csv", ORDERS), shell.file("trades.csv", TRADES), marks={"": Decimal(11)}
    )
    assert report.findings_table().select(["rule", "order_line"]).to_pylist() == [
        {"rule": "price-time-priority", "order_line": 4}
    ]
    assert report.wrong_table()["order_id"].to_pylist() == ["1", "2"]
    assert sorted(map(Fraction, report.harm_table()["loss"].to_pylist())) == [-3, 3]
    assert "MISMATCH" in report._repr_html_()
    assert pickle.loads(pickle.dumps(report)) == report
