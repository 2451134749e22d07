from datetime import datetime

import pyarrow as pa
import pytest

import cda_check
from tests.conftest import book

ORDERS = book("sell,1,5,10 buy,2,5,10")
ROLES = "maker_order_id,taker_order_id,taker_side,qty,price"


@pytest.mark.parametrize(
    ("trades", "flags"),
    [
        (f"{ROLES},buyer,seller\n1,2,buy,5,10,ACME,ZETA", ""),
        ("M,T,taker_side,qty,price,bid_id,ask_id\n1,2,buy,5,10,8,9", "--column maker_id=M --column taker_id=T"),
        ("buyer,seller,buy_order_no,sell_order_no,qty,price\nA,B,2,1,5,10", ""),
        ("bid_id,ask_id,maker_id,taker_id,qty,price\n2,1,ACME,ZETA,5,10", ""),
        ("bid_id,ask_id,aggressor_side,qty,price\n2,1,7,5,10", ""),
        ("bid_id,ask_id,qty,last_qty,price,last_px\n2,1,9,5,12,10", ""),
    ],
)
def test_the_better_column_wins_and_the_other_is_a_caveat(shell, trades, flags):
    report = shell.report(ORDERS, trades, *flags.split())
    assert (report["verdict"], [caveat["kind"] for caveat in report["caveats"]]) == ("match", ["columns-ignored"])


def test_an_isin_is_a_symbol(shell):
    orders = book("sell,1,5,10,DE0007164600 buy,2,5,10,DE0007236101", "ISIN")
    assert shell.check(orders, "ISIN,bid_id,ask_id,quantity\nDE0007236101,2,1,5").code == 1


@pytest.mark.parametrize(
    ("header", "right", "wrong"),
    [
        (ROLES, "1,2,buy,5,10", "2,1,sell,5,10"),
        ("maker_id,taker_id,maker_side,qty", "1,2,sell,5", "2,1,buy,5"),
        ("bid_id,ask_id,aggressor_side,qty", "2,1,buy,5", "2,1,sell,5"),
        ("bid_id,ask_id,maker_id,taker_id,qty", "2,1,1,2,5", "2,1,2,1,5"),
        ("bid_id,ask_id,maker_id,taker_id,qty", "2,1,1,2,5", "2,1,1,9,5"),
    ],
)
def test_roles_count(shell, header, right, wrong):
    assert shell.findings(ORDERS, f"{header}\n{right}") == []
    (finding,) = shell.report(ORDERS, f"{header}\n{wrong}")["findings"]
    assert (finding["rule"], finding["order_line"], "taker" in finding["message"]) == ("conservation", 3, True)


@pytest.mark.parametrize(
    ("trades", "rule"),
    [
        ("2,1,5,10 2,1,0,10", "conservation"),
        ("2,1,0,10 2,1,5,10", "conservation"),
        *((f"2,1,5,{price}", "trade-price") for price in ("inf", "-Infinity", "1.7976931348623157e+308", 2**63 - 1)),
    ],
)
def test_a_trade_of_nothing_or_at_an_infinite_price_is_a_finding(shell, trades, rule):
    assert shell.findings(ORDERS, trades.split(), "--html", "report.html", "--reproduce", "cases") == [(rule, 3)]


def test_a_skipped_value_is_compared_as_it_is_spelled_or_as_a_number(shell):
    orders = book("sell,1,5,10 buy,3,0.0,10 buy,4,0,10 buy,2,5,10")
    for value in ('"0.0"', '"0"', "0"):
        assert (
            shell.findings(orders, ["2,1,5,10"], "--venue", shell.file("v", f"orders.skip.quantity = [{value}]")) == []
        )


def test_a_column_that_is_there_only_to_skip_by_is_not_forced_into_a_field(shell):
    orders = book("sell,1,5,10,ORDER buy,3,5,10,TEST buy,2,5,10,REAL", "type")
    assert shell.findings(orders, ["2,1,5,10"], "--venue", shell.file("v", 'orders.skip.type = ["TEST"]')) == []


@pytest.mark.parametrize("table", ["side", "command"])
def test_the_codes_of_a_side_that_serves_as_the_command(shell, table):
    profile = shell.file("v", f'orders.values.{table} = {{ 1 = "sell", 2 = "buy" }}')
    assert shell.findings("side,id,qty,price\n1,1,5,10\n2,2,5,10\n", ["2,1,5,10"], "--venue", profile) == []


@pytest.mark.parametrize(
    ("dates", "times", "profile"),
    [
        ("2024-01-02 2024-01-03", "50000000 40000000", 'time.format = "milliseconds"'),
        ("2024-01-02 2024-01-03", "50000000 40000000", ""),
        ("45293 45294", "15:00:00 09:30:00", ""),
        ("45293 45294", "0.625 0.3958", ""),
    ],
)
def test_the_date_orders_times_of_day(shell, dates, times, profile):
    (first, second), (late, early), flags = dates.split(), times.split(), ["--venue", shell.file("v", profile)]
    rows = [f"sell,1,5,10,{first},{late}", f"buy,2,5,11,{second},{early}"]
    assert shell.findings(book(" ".join(rows), "date,time"), ["2,1,5,10"], *flags) == []
    assert shell.findings(book(" ".join(rows[::-1]), "date,time"), ["2,1,5,10"], "--sort", *flags) == []


def test_a_typed_time_as_the_sequence_loses_no_row():
    moment = datetime(2024, 1, 2, 9, 30)
    orders = pa.table({"command": ["sell"], "id": [1], "quantity": [5], "price": [10], "time": [moment]})
    trades = pa.table({"bid_id": [7], "ask_id": [8], "quantity": [5], "time": [moment]})
    assert cda_check.check(orders, trades, columns={"sequence": "time"}, shared_sequence=True).verdict == "mismatch"
