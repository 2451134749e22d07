"""The trades of an order that a profile skips by its id are not judged. All others are."""

import pytest

from tests.conftest import book

ORDERS = "sell,1,5,10 buy,7,0,10 buy,3,5,10"  # order 7 cannot even be read
TRADES = ["7,1,2,10", "3,1,3,10"]


def skipping(shell, *names, column="id"):
    return "--venue", shell.file("venue.toml", f"[orders]\nskip = {{ {column} = {list(names)} }}")


@pytest.mark.parametrize(("name", "flags"), [("7", []), ("x", []), ("007", ["--drop-zeros"])])
def test_its_trades_are_excused_and_counted(shell, name, flags):
    orders, trades = book(ORDERS.replace("7", name)), [TRADES[0].replace("7", name.lstrip("0")), TRADES[1]]
    report = shell.report(orders, trades, *skipping(shell, name), *flags, "--strict")
    assert (report["verdict"], report["trades_not_judged"]) == ("match", 1)
    assert ("trades-unseen", 1) in [(each["kind"], each["count"]) for each in report["caveats"]]


@pytest.mark.parametrize("flags", [[], ["--certify"]])
@pytest.mark.parametrize(
    "trades",
    [
        pytest.param([TRADES[0], "3,1,5,10"], id="the other order trades too much"),
        pytest.param([TRADES[0]], id="a trade is missed"),
        pytest.param(["7,1,2,9", TRADES[1]], id="below the other order's limit"),
        pytest.param(["8,1,2,10", TRADES[1]], id="an order that the profile does not name"),
        pytest.param(["9,1,2,10", TRADES[1]], id="one that it names, but the log lacks"),
        pytest.param([*TRADES, "7,8,1,10"], id="with an invented order"),
    ],
)
def test_nothing_else_is_excused(shell, trades, flags):
    assert shell.findings(book(ORDERS), trades, *skipping(shell, "7", "9"), *flags)


def test_a_fault_elsewhere_is_the_only_finding(shell):
    orders = book(ORDERS + " sell,4,1,10")
    assert shell.findings(orders, TRADES, *skipping(shell, "7")) == [("positive-spread", 5)]


def test_an_order_that_is_skipped_by_another_column_must_not_trade(shell):
    assert shell.findings(book(ORDERS), TRADES, *skipping(shell, "0", column="quantity"), "--certify")


def test_each_symbol_has_its_own_ids(shell):
    orders = book("sell,1,5,10,A sell,1,5,10,B buy,7,2,10,A buy,7,2,10,C", "symbol")
    trades = "bid_id,ask_id,quantity,price,symbol\n7,1,2,10,A\n7,1,2,10,B\n"
    found = shell.report(orders, trades, *skipping(shell, "7"))["findings_by_symbol"]
    assert {each["symbol"]: each["findings"] for each in found} == {"A": 0, "B": 1}


def test_an_auction_that_never_ends_has_no_trades(shell):
    orders = book("auction sell,1,5,10 buy,7,2,10 buy,3,5,10")
    assert shell.findings(orders, TRADES, *skipping(shell, "7"), "--certify")
