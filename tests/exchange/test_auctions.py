"""IOC and market orders in a call auction, and the choice of an auction's price."""

import pytest

from tests.conftest import book
from tests.exchange.worked import assert_right, caveats, finding

COLUMNS = "type,time_in_force,min_quantity,quote_quantity"
DAYS = {
    "an ioc order waits for the uncross": ("auction buy,1,2,10,,ioc sell,2,2,10 uncross", "1,2,2,10"),
    "and its remainder goes": ("auction buy,1,5,10,,ioc sell,2,2,10 uncross sell,3,1,10", "1,2,2,10"),
    "also when nothing trades": ("auction buy,1,5,10,,ioc uncross sell,2,1,10", ""),
    "a market bid comes first": ("auction buy,1,2,10 buy,2,2,,market sell,3,3,10 uncross", "2,3,2,10 1,3,1,10"),
    "a market ask comes first": ("auction sell,1,2,10 sell,2,2,,market buy,3,3,10 uncross", "3,2,2,10 3,1,1,10"),
    "a market order does not stay": ("auction buy,1,5,,market uncross sell,2,1,10", ""),
    "it can be deleted": ("auction buy,1,2,,market buy,2,2,10 delete,1 sell,3,2,10 uncross", "2,3,2,10"),
    "its id is free afterwards": ("auction buy,1,5,,market uncross buy,1,1,9 sell,2,1,9", "1,2,1,9"),
}


def after_a_trade_at(last):
    """Any price from 5 to 9 clears the auction, whose uncross is on line 7."""
    return book(f"buy,1,1,{last} sell,2,1,{last} auction buy,3,4,9 sell,4,4,5 uncross")


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    orders, trades = DAYS[name]
    assert_right(shell, engine, book(orders, COLUMNS), trades)


def test_a_market_order_that_was_passed_over(shell):
    orders = book("auction buy,1,2,10 buy,2,2,,market sell,3,2,10 uncross", COLUMNS)
    assert finding(shell, orders, "1,3,2,10") == (
        "auction",
        6,
        "Bid 2 should have traded 2 in this auction. The log has 0.",
    )


def test_an_ioc_order_that_outlived_the_auction(shell):
    rule, line, message = finding(shell, book("auction buy,1,5,10,,ioc uncross sell,2,1,10", COLUMNS), "1,2,1,10")
    assert (rule, line) == ("conservation", 5)
    assert "Bid 1 could not rest, so its remainder expired at line 4" in message


def test_any_price_passes_with_a_caveat(shell):
    for price in (5, 9):
        assert "--auction-price" in caveats(shell, after_a_trade_at(6), ["1,2,1,6", f"3,4,4,{price}"])["auction-price"]
    assert "allow a price of 5 to 9" in finding(shell, after_a_trade_at(6), "1,2,1,6 3,4,4,10")[2]
    assert caveats(shell, book("auction buy,1,1,5 sell,2,1,5 uncross"), ["1,2,1,5"]) == {}


@pytest.mark.parametrize(
    ("rule", "last", "price"),
    [
        ("nearest-last", 6, 6),
        ("nearest-last", 2, 5),
        ("nearest-last", 20, 9),
        ("surplus-then-midpoint", 6, 7),
        ("surplus-then-last", 6, 6),
    ],
)
def test_a_rule_picks_one_price(shell, rule, last, price):
    orders, first, flags = after_a_trade_at(last), f"1,2,1,{last}", f"--auction-price {rule}"
    assert caveats(shell, orders, [first, f"3,4,4,{price}"], flags) == {}
    message = f"The orders allow a price of {price} for this auction. The log has 8."
    assert finding(shell, orders, f"{first} 3,4,4,8", flags) == ("auction", 7, message)


def test_the_smaller_surplus_beats_the_midpoint(shell):
    # 4 trade at either price, leaving 1 to buy at 5, or 3 to sell at 9.
    orders = book("auction buy,1,4,9 buy,2,1,5 sell,3,4,5 sell,4,3,9 uncross")
    assert shell.findings(orders, ["1,3,4,5"], "--auction-price", "surplus-then-midpoint") == []
    assert shell.findings(orders, ["1,3,4,9"], "--auction-price", "surplus-then-midpoint") == [("auction", 7)]


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("buy,1,2,10,,fok", "time_in_force"),
        ("buy,1,2,10,,,1", "min_quantity"),
        ("buy,1,,,market,,,50", "quote_quantity"),
    ],
)
def test_refusals(shell, row, column):
    error = shell.error(book(f"auction {row} uncross", COLUMNS), [])
    assert "orders.csv:3" in error
    assert column in error
    assert "auction" in error
