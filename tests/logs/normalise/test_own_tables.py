"""The shapes in which exchanges write their own logs."""

import json
import tomllib
from pathlib import Path

import pytest

from tests.conftest import book
from tests.logs.fix.test_fix import verdict


def lines(text):
    return "".join(line + "\n" for line in text.split())


ORDERS = book("sell,1,10,100 sell,2,10,100 buy,3,4,100 buy,4,3,101")
# Two trades, the second with ask @.
FILLS = {
    "match id": "match_id,order_id,side,qty,price m1,1,sell,4,100 m1,3,buy,4,100 m2,4,buy,3,100 m2,@,sell,3,100",
    "interleaved": "deal_id,order_id,side,qty,price 7,1,sell,4,100 8,4,buy,3,100 7,3,buy,4,100 8,@,sell,3,100",
    "no match id": "order_id,side,qty,price 1,sell,4,100 3,buy,4,100 4,buy,3,100 @,sell,3,100",
    "an id a row": "trade_id,order_id,side,qty,price 5,1,sell,4,100 6,3,buy,4,100 7,4,buy,3,100 8,@,sell,3,100",
    "the order's terms too": "order_id,side,quantity,price,LastQty,LastPx"
    " 1,sell,10,100,4,100 3,buy,4,100,4,100 4,buy,3,101,3,100 @,sell,10,100,3,100",
    "execution reports": "exec_type,order_id,side,qty,price new,1,sell,10,100 partial_fill,1,sell,4,100"
    " fill,3,buy,4,100 rejected,9,buy,1,100 trade,4,buy,3,100 PFill,@,sell,3,100 cancelled,2,sell,,",
    "FIX's codes": "exec_type,order_id,side,qty,price 0,1,sell,10,100 1,1,sell,4,100 2,3,buy,4,100"
    " F,4,buy,3,100 F,@,sell,3,100 4,2,sell,0,0",
    "status": "status,order_id,side,qty,price new,1,sell,10,100 partial_fill,1,sell,4,100 fill,3,buy,4,100"
    " fill,4,buy,3,100 partial_fill,@,sell,3,100",
    "counterparties": "order_id,counterparty_id,side,qty,price"
    " 3,1,buy,4,100 4,@,buy,3,100 1,3,sell,4,100 @,4,sell,3,100",
    "maker and taker": "taker_id,maker_id,qty,price 3,1,4,100 4,@,3,100",
}


@pytest.mark.parametrize("shape", FILLS)
def test_shapes_of_fills(shell, shape):
    report = shell.report(ORDERS, lines(FILLS[shape].replace("@", "1")))
    assert (report["verdict"], report["trades"]) == ("match", 2)
    assert all(file["records"] == file["used"] + sum(file["left_out"].values()) for file in report["rows"])
    assert shell.findings(ORDERS, lines(FILLS[shape].replace("@", "2"))) == [("price-time-priority", 5)]


@pytest.mark.parametrize("last", ["m2,1,sell,2,100", "m2,1,sell,3,101", "m2,1,buy,3,100", ""])
def test_sides_that_disagree_or_stand_alone_are_a_finding(shell, last):
    (finding,) = shell.report(ORDERS, lines(FILLS["match id"].replace("m2,@,sell,3,100", last)))["findings"]
    assert (finding["order_line"], finding["trade_lines"][-1]) == (5, 5 if last else 4)


def test_consecutive_fills_pair_within_their_symbol(shell):
    orders = book("sell,1,4,7,A sell,2,4,7,B buy,3,4,7,A buy,4,4,7,B", "symbol")
    fills = "symbol,order_id,side,qty,price A,1,sell,4,7 B,4,buy,4,7 A,3,buy,4,7 B,2,sell,4,7"
    assert shell.findings(orders, lines(fills)) == []


# Ask 1 is cancelled or moved away, so bid 9 takes ask 2.
ORDER_LOGS = {
    "orig_id on a cancel": "command,id,orig_id,qty,price sell,1,,5,10 sell,2,,5,10 cancel,2,1,, buy,9,,2,10",
    "OrigClOrdID": "command,ClOrdID,OrigClOrdID,qty,price sell,1,,5,10 sell,2,,5,10 cancel,c,1,, buy,9,,2,10",
    "a cancel of a new id": "command,id,prev_order_id,qty,price sell,0,,5,10 amend,1,0,4,10 sell,2,,5,10"
    " cancel,c,1,, buy,9,,2,10",
    "no symbol": "symbol,command,id,qty,price A,sell,1,5,10 B,sell,3,5,10 A,sell,2,5,10 ,cancel,1,, A,buy,9,2,10",
    "a short row": "action,id,side,price,qty ADD,1,SELL,10,5 ADD,2,SELL,10,5 CANCEL,1 ADD,9,BUY,10,2",
    "cancel as a type": "type,id,side,price,qty LIMIT,1,SELL,10,5 LIMIT,2,SELL,10,5 CANCEL,1,SELL,0,0 MARKET,9,BUY,0,2",
    "signed quantities": "command,id,qty,price new,1,-5,10 new,2,-5,10 delete,1,, new,9,2,10",
    "new_price": "command,id,size,price,new_size,new_price sell,1,5,10,, sell,2,5,10,, amend,1,,,5,11 buy,9,2,10,,",
}


@pytest.mark.parametrize("shape", ORDER_LOGS)
def test_shapes_of_orders(shell, shape):
    orders = lines(ORDER_LOGS[shape])
    trades = "symbol,bid_id,ask_id,qty,price A,9,@,2,10" if "symbol" in orders else "bid_id,ask_id,qty,price 9,@,2,10"
    assert shell.findings(orders, lines(trades.replace("@", "2"))) == []
    assert [line for _, line in shell.findings(orders, lines(trades.replace("@", "1")))] == [orders.count("\n")]


def test_a_short_new_order_is_refused(shell):
    assert "orders.csv:3:" in shell.error(lines(ORDER_LOGS["a short row"].replace("2,SELL,10,5", "2,SELL,10")), [])


def test_a_stop_price_makes_a_stop(shell):
    orders = book("sell,1,5,10,0 buy,2,1,10,10 buy,3,2,10,0", "stop_price")
    assert shell.expected(orders) == ["3,1,2,10", "2,1,1,10"]


@pytest.mark.parametrize(("quantity", "first", "other"), [(2, "c", "x"), (9, "x", "c")])
def test_a_chain_of_replaces_follows_the_usual_priority(shell, quantity, first, other):
    orders = book(f"sell,a,5,10 sell,x,5,10 update,b,4,10,a buy,1,1,10 update,c,{quantity},10,b buy,2,1,10", "orig_id")
    assert shell.findings(orders, ["1,b,1,10", f"2,{first},1,10"]) == []
    (finding,) = shell.report(orders, ["1,b,1,10", f"2,{other},1,10"])["findings"]
    assert (finding["rule"], finding["order_line"]) == ("price-time-priority", 7)
    assert (finding["expected"][0]["ask_id"], finding["actual"][0]["ask_id"]) == (first, other)


EVENTS = [
    "event,id,side,quantity,price,bid_id,ask_id new,1,sell,5,10,, new,2,sell,5,10,, new,3,buy,2,10,, trade,,,2,10,3,@",
    "event,id,side,quantity,price new,1,sell,5,10 new,2,sell,5,10 new,3,buy,2,10 fill,3,buy,2,10 fill,@,sell,2,10",
]


@pytest.mark.parametrize("events", EVENTS, ids=["trades", "fills"])
@pytest.mark.parametrize("form", ["csv", "jsonl", "pairs"])
def test_one_file(shell, events, form):
    for ask, expected in (("1", []), ("2", [("price-time-priority", 3 + (form == "csv"))])):
        text = events.replace("@", ask)
        names, *rows = (row.split(",") for row in text.split())
        rows = [{name: cell for name, cell in zip(names, row, strict=True) if cell} for row in rows]
        pairs = (" ".join(map("=".join, row.items())) for row in rows)
        written = {"csv": text.split(), "jsonl": map(json.dumps, rows), "pairs": pairs}[form]
        report = verdict(shell, shell.file("events", "\n".join(written)))
        assert (report["orders"], report["trades"]) == (3, 1)
        assert [(each["rule"], each["order_line"]) for each in report["findings"]] == expected


# A profile, its orders, and its trades, in which ask @ should be 2.
PROFILES = {
    "no header": (
        """header = false
        orders.columns = { command = 2, id = 1, quantity = 3, price = 4 }
        trades.columns = { bid_id = 1, ask_id = 2, quantity = 3, price = 4 }
        orders.skip = { 5 = ["no"] }""",
        "0,sell,5,9,no 1,sell,5,11,ok 2,sell,5,10,ok 9,buy,2,11,ok",
        "9,@,2,10",
    ),
    "a list of columns": (
        'orders.columns.id = ["BuyNo", "SellNo"]',
        "command,BuyNo,SellNo,qty,price sell,0,1,5,10 sell,,2,5,10 delete,0,1,, buy,9,0,2,10",
        "bid_id,ask_id,qty,price 9,@,2,10",
    ),
    "when, with a column": (
        '[[orders.when]]\ncells = { command = ["update"] }\ncolumns = { price = "moved" }',
        "command,id,qty,price,moved sell,1,5,11,1 sell,2,5,12,1 update,2,5,12,10 buy,9,2,12,1",
        "bid_id,ask_id,qty,price 9,@,2,10",
    ),
    "when, with a value and two cells": (
        '[[orders.when]]\ncells = { price = ["0", "-1"], command = ["buy"] }\nset = { type = "market" }',
        "command,id,qty,price sell,1,5,11 sell,2,5,10 buy,8,1,9 buy,9,2,-1",
        "bid_id,ask_id,qty,price 9,@,2,10",
    ),
    "when, in the trades": (
        '[[trades.when]]\ncells = { via = ["x"] }\ncolumns = { quantity = "lots" }',
        "command,id,qty,price sell,1,5,11 sell,2,5,10 buy,8,1,10 buy,9,2,11",
        "bid_id,ask_id,qty,price,via,lots 8,2,1,10,y,7 9,@,7,10,x,2",
    ),
}


@pytest.mark.parametrize("name", PROFILES)
def test_profiles(shell, name):
    profile, orders, trades = PROFILES[name]
    flags = "--venue", shell.file("venue.toml", profile)
    assert shell.findings(lines(orders), lines(trades.replace("@", "2")), *flags) == []
    found = shell.findings(lines(orders), lines(trades.replace("@", "1")), *flags)
    assert [line for _, line in found] == [len(orders.split())]


def test_a_refusal_points_to_the_starter_profile_which_lists_what_to_decide(shell):
    orders = lines("action,id,side,Zork,price QQ,1,sell,731,10 QQ,2,buy,2,10 ZZ,1,sell,,")
    assert "--write-profile" in shell.error(orders, ["2,1,2,10"])
    assert shell.check(orders, ["2,1,2,10"], "--write-profile", "venue.toml").code == 0
    text = Path("venue.toml").read_text()
    tomllib.loads(text)
    assert all(word in text for word in ("action", "Zork", "731", "QQ", "ZZ"))


@pytest.mark.parametrize("odd", ["plain", '"a ""b"" \\ \n= é\x7f"'])
def test_a_starter_profile_keeps_the_verdict(shell, odd):
    orders = f"command,id,quantity,price,{odd}\nsell,1,5,10,{odd}\nbuy,2,2,10,\n"
    assert shell.check(orders, ["2,1,2,10"], "--write-profile", "venue.toml").code == 0
    assert shell.findings(orders, ["2,1,2,10"], "--venue", "venue.toml") == []
    assert len(shell.findings(orders, ["2,1,2,11"], "--venue", "venue.toml")) == 1


@pytest.mark.parametrize(
    ("closing", "named"),
    [
        ("2,buy,2,39 3,buy,3,38", []),
        ("3,buy,3,38.0 2,buy,2,39", []),
        ("2,buy,2,39", ["3"]),
        ("2,buy,3,39 3,buy,3,38", ["2"]),
        ("2,buy,2,39 3,buy,3,37", ["3"]),
        ("2,buy,2,39 3,sell,3,38", ["3"]),
        ("1,buy,3,40 2,buy,2,39 3,buy,3,38", ["1"]),
        ("", ["2", "3"]),
    ],
)
def test_the_closing_book(shell, engine, closing, named):
    logs = book("buy,1,3,40 buy,2,3,39 buy,3,3,38 sell,4,4,38"), ["1,4,3,40", "2,4,1,39"]
    flags = "--book", shell.file("book.csv", lines("id,side,quantity,price " + closing)), "--engine", engine
    assert sorted(each["order_id"] for each in shell.report(*logs, *flags)["findings"]) == named


def test_only_a_strict_reduction_of_what_is_open_keeps_the_place(shell):
    orders = book("sell,1,5,10 sell,2,5,10 buy,3,2,10 update,1,3,10 update,2,4,10 buy,4,5,10")
    trades = ["3,1,2,10", "4,2,4,10", "4,1,1,10"]
    assert shell.expected(orders, "--update-priority", "keep-if-reduced") == trades
    assert shell.findings(orders, trades) == [("price-time-priority", 7)]
    assert "--update-priority keep-if-reduced" in shell.check(orders, trades).out


def shenzhen(shell, events):
    """After asks 1 to 6, each of 1 at 10 more than its id. An event's number is its id."""
    orders = ["code,time,order_index,function_code,order_kind,volume,price"]
    trades = ["code,time,trade_index,function_code,bid_order,ask_order,volume,price"]
    for number, event in enumerate([*(f"sell,2,1,{10 + n}" for n in range(1, 7)), *events.split()], 1):
        kind, rest = event.split(",", 1)
        code = {"buy": 49, "sell": 50, "trade": 70, "cancel": 52}[kind]
        (orders if code <= 50 else trades).append(f"000001,09:31:00.000,{number},{code},{rest}")
    return shell.findings("\n".join(orders), "\n".join(trades), "--venue", "szse")


def takes(count):
    return "".join(f" trade,7,{n},1,{10 + n} " for n in range(1, count + 1))


SHENZHEN = {
    "the best price, then rests": ("buy,1,2,0" + takes(1) + "sell,2,1,11 trade,7,9,1,11", True),
    "rests, and is passed over": ("buy,1,2,0" + takes(1) + "sell,2,1,11", False),
    "five prices": ("buy,49,9,99" + takes(5) + "cancel,7,0,4,0", True),
    "every price": ("buy,1,9,0" + takes(6) + "cancel,7,0,3,0", True),
    "stops at three prices": ("buy,1,9,0" + takes(3) + "cancel,7,0,6,0", False),
    "fills wholly": ("buy,1,3,0" + takes(3), True),
    "skips a price": ("buy,1,2,0" + takes(1) + "trade,7,3,1,13", False),
    "killed": ("buy,1,7,0 cancel,7,0,7,0", True),
    "killed, though it could fill": ("buy,1,6,0 cancel,7,0,6,0", False),
    "own best": ("sell,U,1,0 buy,2,2,11 trade,8,1,1,11 trade,8,7,1,11", True),
    "own best jumps the queue": ("sell,85,1,0 buy,2,1,11 trade,8,7,1,11", False),
    "own best of an empty side": ("buy,U,1,20 cancel,7,0,1,0 sell,2,1,1", True),
}


@pytest.mark.parametrize("name", SHENZHEN)
def test_shenzhens_market_and_own_best_orders(shell, name):
    events, is_right = SHENZHEN[name]
    assert len(shenzhen(shell, events)) == (not is_right)
