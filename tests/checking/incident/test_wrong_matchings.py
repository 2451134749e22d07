"""Every instruction is judged on the book as logged, and each fault is one finding that hides no victim."""

import csv
from pathlib import Path

import pytest

from tests.conftest import TRADE_HEADER, book


def wrong_rows(shell, orders, trades, *flags):
    report = shell.report(orders, trades, "--write-wrong", "wrong.csv", *flags)
    with Path("wrong.csv").open(newline="") as file:
        return report, [list(row.values()) for row in csv.DictReader(file)]


def test_a_victim_behind_a_disputed_order_has_a_finding(shell):
    orders = book("buy,1,1,50,A buy,2,2,50,B buy,3,9,50,C sell,4,1,50,D sell,5,6,50,D", "owner")
    report, rows = wrong_rows(shell, orders, ["3,4,1,50", "3,5,6,50"])
    first, second = report["findings"]
    assert (report["wrong_matchings"], second["order_line"], second["owner"]) == (2, 6, "D")
    assert second["message"].startswith("Bid 2 (2 open @ 50, line 3) came first")
    assert [(each["id"], each["quantity"], each["in_dispute"]) for each in second["bids"]] == [
        ("1", "1", True),
        ("2", "2", False),
        ("3", "8", True),
    ]
    assert [row[2:] for row in rows] == [
        ["5", "1", "A", "1", "0", "50", "", first["id"]],
        ["5", "3", "C", "0", "1", "", "50", first["id"]],
        ["6", "1", "A", "1", "0", "50", "", second["id"]],
        ["6", "2", "B", "2", "0", "50", "", second["id"]],
        ["6", "3", "C", "3", "6", "50", "50", second["id"]],
    ]


def test_what_follows_from_a_lost_row_is_counted_under_it(shell):
    orders = book("sell,1,1,5 buy,2,1,5 sell,3,1,6 buy,4,1,6 sell,5,1,6 buy,6,1,6")
    report, rows = wrong_rows(shell, orders, ["4,3,1,6", "6,5,1,6"], "--max-findings", 1)
    [finding] = report["findings"]
    assert (finding["order_line"], finding["wrong_matchings"], report["wrong_matchings"]) == (3, 3, 3)
    assert {(row[2], row[-1]) for row in rows} == {(line, finding["id"]) for line in "357"}


def test_a_second_fault_behind_a_ghost_is_found_for_what_it_is(shell):
    orders = book("sell,1,1,5 buy,2,1,5 sell,3,1,6 buy,4,1,7")
    assert shell.findings(orders, ["4,3,1,7"]) == [("positive-spread", 3), ("trade-price", 5)]


def test_an_incoming_order_gets_its_mean_price(shell):
    _, rows = wrong_rows(shell, book("sell,1,1,10 sell,2,2,11 buy,3,3,12"), ["3,1,1,12", "3,2,2,12"])
    assert rows[0][3:9] == ["3", "", "3", "3", "10.666666666667", "12"]


def test_a_reused_id_does_not_draw_a_right_trade_into_a_fault(shell):
    orders = book("buy,1,8,97 sell,2,9,99,ioc sell,2,8,97 sell,8,1,100 buy,9,1,100", "tif")
    assert shell.findings(orders, ["1,2,8,97"]) == [("positive-spread", 6)]


def test_a_stop_that_enters_out_of_turn_is_not_called_untriggered(shell):
    orders = book("sell,1,5,40,stop_limit,41 sell,2,5,40,stop_limit,40 sell,3,5,40 buy,4,10,40", "type,stop_price")
    [finding] = shell.report(orders, ["4,3,5,40", "4,2,5,40"])["findings"]
    assert "no trade had triggered" not in finding["message"]


@pytest.mark.parametrize(("stamp", "line"), [(21, 21), (22, 22)])
def test_a_time_tells_which_instruction_made_a_trade(shell, stamp, line):
    """The trade at 21 or 22 is through bid b's limit, or is its update's with a cancelled ask. Both fit its terms."""
    rows = [f"{side},{side}{at},1,5,{2 * at + (side == 'sell')}" for at in range(8) for side in ("buy", "sell")]
    rows += ["sell,a,1,9,18", "sell,x,1,20,19", "delete,a,,,20", "buy,b,1,8,21", "update,b,,9,22", "delete,x,,,23"]
    trades = [f"buy{at},sell{at},1,5,{2 * at + 1}" for at in range(8)] + [f"b,a,1,9,{stamp}"]
    found = shell.findings(book(" ".join(rows), "time"), "\n".join([f"{TRADE_HEADER},time", *trades, ""]))
    assert found == [("conservation", line)]


def test_a_finding_has_its_time_owners_and_trade_ids(shell):
    orders = book("sell,1,1,5,A,2024-01-02T09:30:00 buy,2,1,5,=B,2024-01-02T09:30:01.12", "account,time")
    report, rows = wrong_rows(shell, orders, f"trade_id,{TRADE_HEADER}\nT7,2,1,1,6\n")
    [finding] = report["findings"]
    assert (finding["time"], finding["owner"]) == ("2024-01-02T09:30:01.120", "=B")
    assert [finding["actual"][0][key] for key in ("trade_id", "bid_owner", "ask_owner")] == ["T7", "=B", "A"]
    assert [row[4] for row in rows] == ["'=B", "A"]


def test_a_match_writes_only_the_headers(shell):
    assert shell.check(book("buy,1,1,5"), [], "--write-wrong", "wrong.csv", "--write-harm", "harm.csv").code == 0
    assert Path("wrong.csv").read_text() == (
        "symbol,time,order_line,order_id,owner,due_quantity,got_quantity,due_price,got_price,finding\n"
    )
    assert (
        Path("harm.csv").read_text() == "symbol,order_id,owner,side,due_quantity,got_quantity,due_cash,got_cash,loss\n"
    )


def test_a_trades_time_says_which_instruction_has_the_wrong_price(shell):
    """The update makes the trade, at 50. It is not the sell's, through its limit."""
    right = range(10)
    rows = [f"buy,b{n},1,50,{2 * n} sell,s{n},1,50,{2 * n + 1}" for n in right]
    orders = book(" ".join(rows) + " buy,1,29,49,30 sell,2,23,50,40 update,1,23,50,50 sell,3,1,50,60", "time")
    trades = [f"b{n},s{n},1,50,{2 * n + 1}" for n in right]
    report = shell.report(orders, "\n".join(["bid_id,ask_id,quantity,price,time", *trades, "1,2,23,49,50", ""]))
    assert [(each["rule"], each["order_line"]) for each in report["findings"]] == [("trade-price", 24)]
