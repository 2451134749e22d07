"""--max-delay: a trade must be stamped from its instruction's time up to so many seconds after it."""

from pathlib import Path

import pytest

from tests.logs.fix.test_fix import BID, TWO_ASKS, check, fill

ORDERS = "command,id,quantity,price,timestamp\nsell,1,5,10,09:59:00\nbuy,2,5,10,09:59:59.75\n"
LATE = [("late-trade", 3)]


def trade_at(time):
    return f"bid_id,ask_id,quantity,price,timestamp\n2,1,5,10,{time}\n"


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        ("09:59:59.749", LATE),
        ("09:59:59.75", []),
        ("10:00:00.25", []),
        ("10:00:00.250000001", LATE),
        ("14:00:00", LATE),
    ],
)
@pytest.mark.parametrize("flags", [[], ["--in-progress"]])
def test_the_bounds_are_exact(shell, time, expected, flags):
    assert shell.findings(ORDERS, trade_at(time), "--max-delay", "0.5", *flags) == expected
    assert shell.findings(ORDERS, trade_at(time), *flags) == []


def test_each_side_of_a_trade_is_held_to_the_delay(shell):
    fills = "order_id,side,quantity,price,timestamp\n2,buy,5,10,10:00:00\n1,sell,5,10,10:00:09\n"
    assert shell.findings(ORDERS, fills, "--max-delay", 1) == LATE


@pytest.mark.parametrize(("delay", "rules"), [("1", []), ("0.000000001", ["late-trade"])])
def test_a_fix_log_goes_by_the_time_of_each_message(shell, delay, rules):
    report = check(shell, TWO_ASKS + BID + fill("z", "a", 2), "--max-delay", delay)
    assert [each["rule"] for each in report["findings"]] == rules


@pytest.mark.parametrize(
    ("trades", "delay", "cause"),
    [
        (["2,1,5,10"], 1, "--max-delay needs times"),
        (trade_at("2024-01-02T10:00:00"), 1, "needs both alike"),
        (trade_at("10:00:00"), "soon", "expected a number of seconds"),
        (trade_at("10:00:00"), -1, "expected a number of seconds"),
    ],
)
def test_times_that_cannot_be_compared_are_refused(shell, trades, delay, cause):
    assert cause in shell.error(ORDERS, trades, "--max-delay", delay)


@pytest.mark.parametrize("flags", [[], ["--max-delay", 1]])
def test_the_page_says_whether_times_decide(shell, flags):
    assert shell.check(ORDERS, trade_at("10:00:00"), "--html", "page.html", *flags).code == 0
    assert ("do not decide the verdict" in Path("page.html").read_text()) == (not flags)
