"""What a written book must carry, beyond the orders that rest in it."""

from pathlib import Path

import pytest

from tests.conftest import book

DAY_ENDS = ("--day-ends", "17:00")


@pytest.mark.parametrize(
    ("entered", "met", "trades"),
    [("01T18", "02T09", ["2,1,5,10"]), ("01T18", "02T17", []), ("01T16", "02T09", [])],
    ids=["its day goes on", "until that ends", "its day has ended"],
)
def test_a_day_order_of_the_evening_belongs_to_the_next_day(shell, entered, met, trades):
    first = book(f"sell,1,5,10,2024-01-{entered}:00:00,day", "timestamp,tif")
    assert shell.check(first, [], *DAY_ENDS, "--write-book", "book").code == 0
    second = book(f"buy,2,5,10,2024-01-{met}:00:00", "timestamp")
    assert shell.findings(second, trades, *DAY_ENDS, "--opening-book", "book") == []


@pytest.mark.parametrize("flags", [["--symbol", "A"], ["--except-symbol", "B"]])
def test_a_symbol_that_was_left_out_cannot_open_the_next_day(shell, flags):
    assert shell.check(book("sell,1,5,10,A sell,2,5,10,B", "symbol"), [], *flags, "--write-book", "book").code == 0
    second = book("buy,3,1,9,A buy,4,1,10,B", "symbol")
    assert "its orders are not known" in shell.error(second, [], "--opening-book", "book")
    assert shell.check(second, [], "--opening-book", "book", *flags, "--write-book", "next").code == 0
    assert "1,,,,,B,true" in Path("next").read_text()


def test_an_id_with_a_thousands_mark_is_the_same_order_on_the_next_day(shell):
    orders, trades = "command;id;quantity;price\n", "bid_id;ask_id;quantity;price\n"
    assert shell.check(orders + "sell;1.234;5;10\n", trades, "--write-book", "book").code == 0
    assert shell.findings(orders + "buy;2.345;5;10\n", trades + "2.345;1.234;5;10\n", "--opening-book", "book") == []


def test_a_day_with_no_orders_passes_its_book_on(shell):
    assert shell.check(book("sell,1,5,10"), [], "--write-book", "book").code == 0
    assert shell.check(book(""), [], "--opening-book", "book", "--write-book", "next").code == 0
    assert Path("next").read_text() == Path("book").read_text()
    assert shell.check(book(""), ["2,1,5,10"], "--opening-book", "book").code == 1
