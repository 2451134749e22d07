"""A hint is given only if it helps, and following it gives a match."""

import re
import shlex
from random import Random

import pytest

from tests.conftest import TRADE_HEADER, book
from tests.naive import random_day

DAY = random_day(Random(1), 400)
TRADES = [row.split(",") for row in DAY.trades()]


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def hint(shell, orders, trades, *flags):
    report = shell.report(orders, trades, *flags)
    (suggestion,) = report["suggestions"]
    assert not report["unrelated"]
    return suggestion


@pytest.mark.parametrize(
    ("trades", "cause"),
    [
        (table("ask_id,bid_id,quantity,price", TRADES), "the wrong way round"),
        (table(TRADE_HEADER, ([f"00{bid}", f"00{ask}", *rest] for bid, ask, *rest in TRADES)), "leading zeros"),
        (
            table(f"time,{TRADE_HEADER}", sorted(([n, *row] for n, row in enumerate(TRADES)), key=lambda row: row[4])),
            "order",
        ),
        (table(f"trade_id,{TRADE_HEADER}", [[n, *row] for n, row in enumerate(TRADES)][::-1]), "another order"),
    ],
    ids=["swapped", "zeros", "by price", "newest first"],
)
def test_the_flags_in_a_hint_give_a_match(shell, trades, cause):
    suggestion = hint(shell, DAY.orders(), trades)
    assert cause in suggestion
    assert shell.findings(DAY.orders(), trades, *shlex.split(re.search("match with (.*)\\.$", suggestion)[1])) == []


def test_the_side_is_the_makers(shell):
    orders, trades = book("sell,1,2,5 buy,2,1,6"), "maker_id,taker_id,side,size\n1,2,sell,1\n"
    assert "--column maker_side=side" in hint(shell, orders, trades, "--column", "taker_side=side")


def test_leading_zeros_in_symbols(shell):
    orders = book("sell,1,1,5,000001 buy,2,1,5,000001", "symbol")
    assert "--drop-zeros" in hint(shell, orders, f"{TRADE_HEADER},symbol\n2,1,1,5,1")


def test_shuffled_trades_with_nothing_to_sort_by(shell):
    assert "another row order" in hint(shell, DAY.orders(), table(TRADE_HEADER, sorted(TRADES)))


def test_32_bit_floats(shell):
    orders, trades = book("sell,1,4,99.98 buy,2,4,99.98"), ["2,1,4,99.9800033569336"]
    assert "--float32" in hint(shell, orders, trades)
    assert shell.findings(orders, trades, "--float32") == []
    assert shell.report(orders, ["2,1,4,99.9800043569336"])["suggestions"] == []


@pytest.mark.parametrize("ending", ["", "3,buy,1,9,NEW 3,buy,1,9,CANCELED 4,sell,1,9,NEW"])
def test_status_rows(shell, ending):
    rows = f"id,side,qty,price,status 1,sell,9,10,NEW 2,buy,4,10,NEW 2,buy,4,10,FILLED 9,buy,6,10,REJECTED {ending}"
    suggestion = hint(shell, "\n".join(rows.split()), ["2,1,4,10"])
    profile = re.sub(r"(, | and )orders\.", "\norders.", re.search(r"that has (.*)\.$", suggestion)[1])
    assert shell.findings("\n".join(rows.split()), ["2,1,4,10"], "--venue", shell.file("venue.toml", profile)) == []


def test_post_only_orders_that_are_not_marked(shell):
    rows = " ".join(f"sell,a{n},5,57 buy,b{n},2,57 delete,b{n} delete,a{n}" for n in range(20))
    assert "post-only" in hint(shell, book(rows), [])
    assert "post-only" in hint(shell, book("sell,a,3,57 buy,b,3,57 " + rows), ["b,a,3,57"])


@pytest.mark.parametrize("trades", ["2,9,6,41", "2,1,5,41", "2,1,6,40", ""])
def test_a_plain_fault_gets_no_hint(shell, trades):
    assert shell.report(book("sell,1,6,41 buy,2,6,41 delete,1"), trades.split())["suggestions"] == []
