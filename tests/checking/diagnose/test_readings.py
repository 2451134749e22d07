"""Before it accuses, the report tries the columns that were not read. Each hint says what applies it."""

import re
import shlex

import pytest

from tests.conftest import book

ORDERS = book("sell,a1,5,10 buy,b1,3,10 buy,b2,2,10")
DAYS = {
    "quantity": (ORDERS, "bid_id,ask_id,amount,done,price b1,a1,30,3,10 b2,a1,20,2,10"),
    "price": (ORDERS, "bid_id,ask_id,quantity,rate,dealt b1,a1,3,0.1,10 b2,a1,2,0.1,10"),
    "the reports' id": (
        book("sell,a1,5,10 buy,b1,5,10"),
        "order_id,client_order_id,side,quantity,price x1,a1,sell,5,10 x2,b1,buy,5,10",
    ),
    "the orders' id": (book("sell,1,5,10,a1 buy,2,5,10,b1", "theirs"), "bid_id,ask_id,quantity,price b1,a1,5,10"),
    "symbol": (book("sell,1,5,10,X buy,2,5,10,Y buy,3,5,10,X", "mkt"), "bid_id,ask_id,quantity,price,book 3,1,5,10,X"),
    "status": (
        book("sell,1,5,10 buy,2,5,10"),
        "order_id,side,what,quantity,price 1,sell,OK,5,10 2,buy,Fill,5,10 1,sell,Fill,5,10",
    ),
    "last state": (
        book("buy,1,5,10,1,cancelled,2 sell,2,5,10,3,open,3", "time,state,updated_at"),
        "bid_id,ask_id,quantity,price",
    ),
    "killed": (
        book("sell,1,5,10 buy,2,5,10 delete,2 sell,3,5,9 buy,4,5,9 delete,4 sell,5,1,8 buy,6,1,8 delete,6"),
        "bid_id,ask_id,quantity,price",
    ),
}


@pytest.mark.parametrize("name", DAYS)
def test_the_hint_comes_first_and_following_it_gives_a_match(shell, name):
    orders, trades = DAYS[name][0], DAYS[name][1].replace(" ", "\n")
    run = shell.check(orders, trades)
    remedy = re.search(r"^Hint .* These logs match with (.*)\.$", run.out.partition("\n\n")[0], re.M)[1]
    profile = remedy.removeprefix("a profile that has ")
    flags = shlex.split(remedy) if profile == remedy else ["--venue", shell.file("v.toml", profile)]
    assert (run.code, shell.check(orders, trades, *flags).code) == (1, 0)


def test_fills_that_both_sides_list_are_not_just_accused(shell):
    trades = "taker_id,maker_id,quantity,price\nb1,a1,3,10\na1,b1,3,10\nb2,a1,2,10\na1,b2,2,10\n"
    assert "once by each side" in shell.report(ORDERS, trades)["suggestions"][0]


def test_findings_that_gather_on_one_value(shell):
    rows, trades = [], []
    for at in range(0, 600, 3):
        is_favoured = at % 90 == 0  # the later ask trades first
        rows += [f"sell,{at},1,10,u", f"sell,{at + 1},1,10,{'mm' if is_favoured else 'u'}", f"buy,{at + 2},1,10,u"]
        rows += [f"delete,{at + 1 - is_favoured},,,u"]
        trades.append(f"{at + 2},{at + is_favoured},1,10")
    (hint,) = shell.report(book(" ".join(rows), "tier"), trades)["suggestions"]
    assert '7 of 7 findings involve an order with "mm" in column "tier"' in hint


def test_an_order_that_need_not_trade_does_not_make_a_later_trade_a_fault(shell):
    orders = book(
        "sell,7,1,50 buy,8,1,50 sell,1,15,98 buy,2,6,103 buy,3,5,,own_best buy,4,9,99,,20 buy,2,9,103", "type,min_qty"
    )
    assert shell.findings(orders, ["8,7,1,51", "2,1,6,98", "2,1,9,98"]) == [("trade-price", 3)]


@pytest.mark.parametrize("stamps", [("03/01/2024", "03/04/2024"), ("2024-03-01", "2024-03-04")])
def test_a_date_that_decides_an_expiry_is_not_guessed(shell, stamps):
    orders = book("", "timestamp,expire_time")
    orders += f"sell,1,5,11,{stamps[0]} 09:00,04/01/2024 09:00\nbuy,2,5,11,{stamps[1]} 09:00,\n"
    assert "--date-order" in shell.error(orders, [])
    assert shell.findings(orders, [], "--date-order", "month-first") == [("positive-spread", 3)]


def test_a_killed_order_may_share_its_id_with_another_symbols(shell):
    orders = book("sell,1,5,10,A buy,2,5,10,A delete,2,,,A sell,1,5,10,B buy,2,5,10,B", "symbol")
    assert shell.findings(orders, "symbol,bid_id,ask_id,quantity,price\nB,2,1,5,10", "--killed-on-arrival") == []


def test_a_window_may_end_before_the_uncross(shell):
    orders = book("sell,1,5,10 buy,2,5,10 auction sell,3,5,10 buy,4,5,10")
    report = shell.report(orders, ["2,1,5,10", "4,3,5,10"], "--partial")
    assert (report["verdict"], report["trades_not_judged"]) == ("match", 1)
    assert shell.findings(orders, ["2,1,5,10", "4,3,5,10"])


@pytest.mark.parametrize(("delete", "is_killed"), [("c,,,2", True), ("2,,,9", False), ("2,5", True), ("2,1", False)])
def test_only_a_delete_of_the_whole_order_kills_it(shell, delete, is_killed):
    orders = book(f"sell,1,5,10 buy,2,5,10 delete,{delete}", "orig_id")
    assert (shell.findings(orders, [], "--killed-on-arrival", "--delete-quantity", "reduce") == []) == is_killed
