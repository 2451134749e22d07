"""--write-book and --opening-book."""

import json
import shlex
from pathlib import Path

import pytest

from tests.conftest import book

PLAIN = "id,side,quantity,price\n"
QUEUE = PLAIN + "2,buy,5,10\n1,buy,5,10\n"
SALE, RIGHT, WRONG = book("sell,3,7,10"), ["2,3,5,10", "1,3,2,10"], ["1,3,5,10", "2,3,2,10"]
TERMS = "type,stop_price,display_quantity,time_in_force"


def closed(shell, orders, trades, *flags, code=0):
    """Checks Monday, and returns the flags that open Tuesday with its book."""
    assert shell.check(orders, trades, "--write-book", "monday.csv", *flags).code == code
    return "--opening-book", "monday.csv"


def opened(shell, text):
    return "--opening-book", shell.file("opening.csv", text)


@pytest.mark.parametrize(
    ("monday", "traded", "tuesday", "due"),
    [
        pytest.param(
            "buy,1,5,10 buy,2,5,10 buy,3,5,11 update,1,6,10", [],
            "buy,4,5,10 sell,5,17,10", ["3,5,5,11", "2,5,5,10", "1,5,6,10", "4,5,1,10"], id="queue order",
        ),
        pytest.param(
            "sell,1,9,10,,,3 sell,2,5,10 buy,3,2,10", ["3,1,2,10"],
            "buy,4,8,10", ["4,1,1,10", "4,2,5,10", "4,1,2,10"], id="an iceberg keeps its slice",
        ),
        pytest.param(
            "sell,1,9,11 buy,2,2,,stop,11 buy,3,3,,stop,10", [],
            "buy,4,1,11", ["4,1,1,11", "2,1,2,11", "3,1,3,11"], id="stops wait in their order",
        ),
        pytest.param(
            "sell,1,1,10 buy,2,1,10", ["2,1,1,10"],
            "sell,3,5,12 buy,4,2,,stop,10", ["4,3,2,12"], id="the last price of an empty book triggers a stop",
        ),
        pytest.param("buy,1,5,10,,,,day buy,2,5,9", [], "sell,3,5,9", ["2,3,5,9"], id="day orders are left out"),
    ],
)  # fmt: skip
def test_tuesday_goes_on_from_monday(shell, monday, traded, tuesday, due):
    flags = closed(shell, book(monday, TERMS), traded)
    assert shell.expected(book(tuesday, TERMS), *flags) == due
    assert shell.check(book(tuesday, TERMS), due, *flags, "--strict", "--certify").code == 0


@pytest.mark.parametrize(
    ("times", "profile"),
    [
        (("100", "200", "199", "200"), ""),
        (("2026-03-02T10:00:00", "2026-03-03T12:00:00.5", "2026-03-03T12:00:00.4", "2026-03-03T12:00:00.5"), ""),
        (("1772445600000", "1772539200500", "1772539200499", "1772539200500"), 'format = "milliseconds"'),
        (("100000", "120000", "115959", "120000"), 'format = "HHMMSS"'),
        (("2026-03-02T10:00:00", "2026-03-03T12:00:00", "2026-03-03T11:59:59", "2026-03-03T12:00:00"),
         'utc_offset = "+08:00"'),
    ],
)  # fmt: skip
def test_a_carried_order_expires_on_time(shell, times, profile):
    entered, expiry, before, at = times
    venue = "--venue", shell.file("venue.toml", f"[time]\n{profile}\n")
    flags = closed(shell, book(f"buy,1,5,10,{entered},{expiry}", "timestamp,expire_time"), [], *venue)
    assert shell.expected(book(f"sell,2,1,10,{before} sell,3,1,10,{at}", "timestamp"), *flags, *venue) == ["1,2,1,10"]
    assert 'monday.csv:2: column "expire_time"' in shell.error(book("sell,2,1,10"), [], *flags, *venue)


@pytest.mark.parametrize("expiry", ["1772539200500", "17:00:00"])
def test_an_expiry_on_another_clock_is_refused(shell, expiry):
    flags = opened(shell, f"id,side,quantity,price,expire_time\n1,buy,5,10,{expiry}\n")
    assert "write both alike" in shell.error(book("sell,2,1,10,2026-03-03T12:00:00", "timestamp"), [], *flags)


def test_an_auction_carries_orders_that_it_would_not_admit(shell):
    monday = book("sell,1,2,10 buy,2,5,10,,2 buy,3,1,,own_best auction, sell,4,9,10,ioc", "type,min_quantity")
    flags = closed(shell, monday, ["2,1,2,10"])
    assert shell.expected(book("uncross, buy,5,1,10"), *flags, "--auction-price", "any") == ["2,4,3,10", "3,4,1,10"]


def test_a_venues_own_book_is_in_queue_order(shell):
    assert shell.findings(SALE, RIGHT, *opened(shell, QUEUE), "--strict") == []
    assert shell.findings(SALE, WRONG, *opened(shell, QUEUE)) == [("price-time-priority", 2)]


def test_an_invented_order_is_still_accused(shell):
    report = shell.report(book("sell,3,12,10"), ["2,3,5,10", "1,3,5,10", "8,3,1,10", "9,3,1,10"], *opened(shell, QUEUE))
    assert (report["verdict"], report["suggestions"]) == ("mismatch", [])


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (PLAIN + "1,buy,5,10\n2,sell,5,10\n", [], 'opening.csv:3: column "price": "10" crosses'),
        (PLAIN + "1,sell,5,9\n2,buy,5,10\n", ["--certify"], 'opening.csv:3: column "price": "10" crosses'),
        (PLAIN + "1,buy,5,10\n1,buy,5,9\n", [], 'opening.csv:3: column "id": "1" is in the opening book twice'),
        (f"book_version,{PLAIN}2,1,buy,5,10\n", [], 'opening.csv:2: column "book_version": "2" is not a version'),
        (QUEUE, ["--partial"], "--partial does not go with --opening-book"),
    ],
)
def test_what_is_refused(shell, text, flags, cause):
    assert cause in shell.error(SALE, [], *opened(shell, text), *flags)


def test_after_a_mismatch_the_book_is_as_logged(shell):
    flags = closed(shell, book("buy,2,5,10 buy,1,5,10 sell,3,7,10"), WRONG, code=1)
    assert shell.expected(book("sell,4,9,10"), *flags) == ["2,4,3,10"]


def test_a_reproduction_needs_no_opening_book(shell, monkeypatch):
    assert shell.check(SALE, WRONG, *opened(shell, QUEUE), "--reproduce", "cases").code == 1
    monkeypatch.chdir("cases/001-price-time-priority")
    found = shell.run(*shlex.split(Path("README.txt").read_text().splitlines()[0])[1:], "--json", "-")
    assert [each["rule"] for each in json.loads(found.out)["findings"]] == ["price-time-priority"]


def test_the_primitives_begin_with_the_opening_book(shell):
    assert shell.check(SALE, RIGHT, *opened(shell, QUEUE), "--write-primitives", "primitives.csv").code == 0
    assert shell.findings(Path("primitives.csv"), RIGHT) == []


def test_symbol_selects_from_the_book_too(shell):
    flags = opened(shell, "id,side,quantity,price,symbol\n1,buy,5,10,A\n1,buy,5,10,B\n")
    orders, trades = book("sell,2,2,10,A sell,2,2,10,B", "symbol"), "bid_id,ask_id,quantity,price,symbol\n1,2,2,10,A\n"
    assert [shell.check(orders, trades, *flags, "--symbol", symbol).code for symbol in "AB"] == [0, 1]


@pytest.mark.parametrize(
    ("orders", "trades"),
    [("sell,3,7,10", RIGHT), ("sell,3,5,10", RIGHT[:1]), ("sell,3,7,10 sell,4,1,12 buy,5,1,12", [*RIGHT, "5,4,1,12"])],
)
def test_a_tuesday_without_its_book_gets_the_hint(shell, orders, trades):
    assert "--opening-book" in shell.report(book(orders), trades)["suggestions"][0]


def test_the_opening_book_is_among_the_inputs(shell):
    assert "opening.csv" in [each["name"] for each in shell.report(SALE, RIGHT, *opened(shell, QUEUE))["inputs"]]


def test_a_stored_book_of_version_1_is_still_read(shell):
    """Users keep such files, so this one must never be written again."""
    orders = book("buy,1,18,12,ACME sell,2,1,7,BOLT buy,3,1,7,BOLT", "symbol")
    due = ["1,ice,1,10.5", "1,plain,5,10.5", "1,ice,3,10.5", "1,ice,3,10.5", "1,ice,1,10.5", "1,dark,4,10.5"]
    due += ["1,far,1,12", "stop,far,2,12"]
    found = shell.expected(orders, "--opening-book", Path(__file__).with_name("book-version-1.csv"))
    assert found == [f"{trade},ACME" for trade in due]  # BOLT is in a call auction


@pytest.mark.parametrize(
    ("content", "code"), [("", 2), ("book_version,id,side,quantity,price\n1.0,a,sell,1,5\n", 0)], ids=["empty", "1.0"]
)
def test_a_book_that_has_been_through_other_hands(shell, content, code):
    found = shell.check(book("buy,b,1,5"), ["b,a,1,5"], "--opening-book", shell.file("book.csv", content))
    assert found.code == code, found.err


def test_a_carried_day_order_ends_with_the_first_day(shell):
    orders = book("buy,2,1,10,10:00:00,2024-01-01 buy,3,1,10,10:00:00,2024-01-02", "timestamp,date")
    flags = opened(shell, "id,side,quantity,price,tif\n1,sell,5,10,day\n")
    assert shell.check(orders, ["2,1,1,10"], *flags).code == 0
    assert shell.check(orders, ["2,1,1,10", "3,1,1,10"], *flags).code == 1


def test_a_carried_expiry_is_not_compared_with_a_date_that_reads_both_ways(shell):
    orders = "command,id,quantity,price,timestamp\nbuy,4,1,11,02/05/2024 10:00:00\n"
    flags = opened(shell, "id,side,quantity,price,expire_time\n1,sell,5,10,2024-02-20T10:00:00\n")
    assert "--date-order" in shell.check(orders, [], *flags).err
    assert shell.check(orders, [], *flags, "--date-order", "month-first").code == 1
    assert shell.check(orders, [], *flags, "--date-order", "day-first").code == 0
