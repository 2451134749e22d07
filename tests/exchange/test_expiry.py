"""Orders that leave at their expiry time, or when the day ends."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, finding

TIMED = "timestamp,expire_time,type,stop_price,time_in_force"
DAILY = "timestamp,time_in_force"
OVERNIGHT = book(
    "sell,1,1,10,2024-03-11T16:00:00,day sell,2,1,11,2024-03-11T16:00:01,gtc buy,3,1,11,2024-03-12T09:00:00", DAILY
)
DAYS = {
    "live just before": ("sell,1,2,10,1,5 sell,2,2,11,2 buy,3,1,11,4", "3,1,1,10"),
    "gone at that time": ("sell,1,2,10,1,5 sell,2,2,11,2 buy,3,1,11,5", "3,2,1,11"),
    "by expiry, not by arrival": ("buy,1,1,10,1,9 buy,2,1,10,2,4 buy,3,1,10,3 sell,4,3,10,6", "1,4,1,10 3,4,1,10"),
    "an update keeps the expiry": ("sell,1,2,11,1,5 update,1,,10,2 buy,2,1,11,6", ""),
    "a reused id does not inherit it": ("sell,1,1,10,1,5 delete,1,,,2 sell,1,1,10,3 buy,2,1,10,6", "2,1,1,10"),
    "the id is free": ("sell,1,1,10,1,5 sell,1,1,11,5 buy,2,1,11,6", "2,1,1,11"),
    "a waiting stop": ("sell,1,5,10,1 buy,2,1,,2,5,stop,10 buy,3,1,10,6", "3,1,1,10"),
    "to the nanosecond": (
        "sell,1,2,10,09:00:00,10:00:00.000000002 buy,2,1,10,10:00:00.000000001 buy,3,1,10,10:00:00.000000002",
        "2,1,1,10",
    ),
}


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    orders, trades = DAYS[name]
    assert_right(shell, engine, book(orders, TIMED), trades)


def test_a_trade_with_an_expired_order(shell):
    rule, line, message = finding(shell, book("sell,1,2,10,09:00:00,10:00:00 buy,2,1,10,10:30:00", TIMED), "2,1,1,10")
    assert (rule, line) == ("conservation", 3)
    assert "Ask 1 expired at 10:00:00 (line 2)" in message


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("buy,1,1,10,1,,,,gtd", "good till a date"),
        ("buy,1,1,10,,5", "since orders expire"),
        ("buy,1,1,10,1,soon", '"soon"'),
    ],
)
def test_refusals(shell, row, cause):
    error = shell.error(book(row, TIMED), [])
    assert "orders.csv:2" in error
    assert cause in error


def test_a_day_order_goes_when_the_date_changes(shell, engine):
    rows = "sell,1,2,10,20240311,day sell,2,1,11,20240311,gtc buy,3,1,10,20240311"
    rows += " sell,1,1,12,20240312,day buy,4,3,12,20240312"
    assert_right(shell, engine, book(rows, "date,time_in_force"), "3,1,1,10 4,2,1,11 4,1,1,12")


@pytest.mark.parametrize(
    ("flags", "trades"),
    [
        ("", "3,1,1,10"),
        ("--day-ends 17:00", "3,2,1,11"),
        ("--day-ends 09:00", "3,2,1,11"),
        ("--day-ends 15:00", "3,1,1,10"),
    ],
)
def test_a_day_order_stays_until_the_day_ends(shell, engine, flags, trades):
    assert_right(shell, engine, OVERNIGHT, trades, flags)


def test_a_trade_with_yesterdays_order(shell):
    rule, line, message = finding(shell, OVERNIGHT, "3,1,1,10", "--day-ends 17:00")
    assert (rule, line) == ("conservation", 4)
    assert "Ask 1 is a day order (line 2) that expired before line 4" in message


def test_a_hint_names_the_end_of_the_day(shell):
    found = shell.check(OVERNIGHT, ["3,2,1,11"])
    assert found.code == 1
    assert "--day-ends" in found.out


def test_the_end_of_the_day_needs_a_clock(shell):
    assert "25:00" in shell.error(OVERNIGHT, [], "--day-ends", "25:00")
    assert "--day-ends" in shell.error(book("buy,1,1,10,7,day", DAILY), [], "--day-ends", "17:00")
