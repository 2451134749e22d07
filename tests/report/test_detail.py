from dataclasses import replace

import pytest

from cda_check.report import detail, text
from tests.report.incident import checked, incident, texts

# The last price is 5, and the auction could clear anywhere from 4 to 6.
AUCTION = "buy,1,1,5 sell,2,1,5 auction buy,3,10,6 sell,4,10,4 uncross"


def rows(report):
    return [(*row[:5], row.remark.partition(" (")[0]) for row in detail.diff(report, report.findings[0])]


def test_a_finding_shows_its_time_owners_and_ids():
    report = incident()
    for found in texts(replace(report, findings=(replace(report.findings[0], wrong_matchings=1201),))):
        for part in ("f00d", "10:00:38.120", "3 (M03)", "1 (M01)", "trade line 2; trade id T9", "* 2 (M07)"):
            assert part in found
        assert "1,200 more wrong matchings follow from it" in found
        assert "* In dispute" in found
        assert "* 1 (M01)" not in found


def test_the_right_trade_is_not_red():
    styles = {line.plain().split()[0]: line.spans[0][1] for line in text.lines(incident()) if line.spans}
    assert (styles["-"], styles["+"]) == ("green", "red")


def test_an_auction_at_the_wrong_price():
    assert rows(checked(AUCTION, "1,2,1,5 3,4,10,5.9", auction_price="nearest-last")) == [
        ("-", "3", "", "10", "5", "expected, not in the log"),
        ("-", "", "4", "10", "5", "expected, not in the log"),
        ("+", "3", "", "10", "5.9", "in the log"),
        ("+", "", "4", "10", "5.9", "in the log"),
    ]


def test_an_auction_at_two_prices_shows_both():
    found = rows(checked(AUCTION, "1,2,1,5 3,4,6,5 3,4,4,5.5", auction_price="nearest-last"))
    assert {row[3:5] for row in found if row[0] == "+"} == {("6", "5"), ("4", "5.5")}


@pytest.mark.parametrize("price", ["5.9", "60"])
def test_an_auction_with_a_wrong_quantity_does_not_vouch_for_its_price(price):
    orders = "buy,1,1,5 sell,2,1,5 auction buy,3,10,6 sell,4,6,4 sell,5,4,4 uncross"
    found = rows(checked(orders, f"1,2,1,5 3,4,6,{price} 3,5,3,{price}", auction_price="nearest-last"))
    assert ("", "", "4", "6", price, "the right quantity") in found


@pytest.mark.parametrize("rule", ["late-trade", "conservation"])
def test_a_trade_whose_fault_is_not_in_the_table_is_not_as_expected(rule):
    report = incident()
    finding = replace(report.findings[0], rule=rule, expected=report.findings[0].actual)
    assert [row[5] for row in rows(replace(report, findings=(finding,)))] == ["the right orders and quantity"]


def test_a_row_of_many_trades_says_that_it_cites_only_some():
    report = checked("sell,1,9,5 buy,2,9,5", "2,1,1,5 " * 7)
    assert "trade lines 2, 3, 4, 5, 6 and 2 more" in detail.diff(report, report.findings[0])[1].remark
