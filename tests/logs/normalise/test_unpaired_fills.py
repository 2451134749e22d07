"""Fills that do not come in plain pairs."""

import pytest

from tests.conftest import book

ORDERS = book("sell,1,2,10 sell,2,3,10 buy,3,5,10")
HEADER = "order_id,side,qty,price\n"


@pytest.mark.parametrize("fills", ["3,buy,5,10 1,sell,2,10 2,sell,3,10", "1,sell,2,10 2,sell,3,10 3,buy,5,10"])
def test_a_total_is_shared_out(shell, fills):
    assert shell.findings(ORDERS, HEADER + fills.replace(" ", "\n")) == []


@pytest.mark.parametrize("total", ["3,buy,6,10", "3,buy,4,10", "3,buy,5,11"])
def test_a_wrong_total_is_a_finding(shell, total):
    assert shell.findings(ORDERS, f"{HEADER}{total}\n1,sell,2,10\n2,sell,3,10\n")


def test_a_counterparty_that_is_never_mirrored_makes_each_row_a_trade(shell):
    orders = book("sell,1,10,100 sell,2,10,100 buy,3,4,100 buy,4,3,101")
    fills = "order_id,counterparty_id,side,qty,price\n3,1,buy,4,100\n2,4,sell,3,100\n"
    assert shell.findings(orders, fills) == [("price-time-priority", 5)]


def test_both_sides_of_a_corrected_fill_may_share_an_exec_id(shell):
    fills = "1,sell,9,10,a,trade, 2,buy,9,10,a,trade, 1,sell,5,10,b,correction,a 2,buy,5,10,b,correction,a"
    log = "order_id,side,qty,price,exec_id,exec_type,exec_ref_id\n" + fills.replace(" ", "\n")
    assert shell.findings(book("sell,1,5,10 buy,2,5,10"), log) == []


SWEEP = book("sell,1,5,100 sell,2,3,100 sell,4,2,101 buy,3,10,101")
MAKERS = ["1,sell,5,100", "2,sell,3,100", "4,sell,2,101"]


def fills_of(rows, is_keyed):
    return "match_id," * is_keyed + HEADER + "".join("7," * is_keyed + row + "\n" for row in rows)


@pytest.mark.parametrize("is_keyed", [False, True])
@pytest.mark.parametrize("totals", [["3,buy,8,100", "3,buy,2,101"], ["3,buy,2,101", "3,buy,8,100"]])
def test_a_total_for_each_price_may_come_first_or_last(shell, totals, is_keyed):
    assert shell.findings(SWEEP, fills_of(totals + MAKERS, is_keyed)) == []
    assert shell.findings(SWEEP, fills_of(MAKERS + totals, is_keyed)) == []
    assert shell.findings(SWEEP, fills_of([row.replace("8,100", "8,101") for row in totals] + MAKERS, is_keyed))


@pytest.mark.parametrize(
    ("price", "is_right"),
    [("100.2", True), ("100.3", False), ("100.00", False), ("101", False), ("101.5", False), ("999", False)],
)
def test_one_total_for_several_prices_has_their_average(shell, price, is_right):
    assert (shell.findings(SWEEP, fills_of([f"3,buy,10,{price}", *MAKERS], is_keyed=True)) == []) == is_right


@pytest.mark.parametrize("rows", [["2,buy,5,999", "1,sell,5,100"], ["1,sell,5,100", "2,buy,5,999"]])
def test_both_sides_of_a_fill_must_have_its_price(shell, rows):
    orders = book("sell,1,5,100 buy,2,5,100")
    (finding,) = shell.report(orders, fills_of(rows, is_keyed=True))["findings"]
    assert "999" in finding["message"]


def test_a_match_id_does_not_excuse_the_wrong_counterparty(shell):
    fills = "match_id,order_id,counterparty_id,side,qty,price\n7,3,2,buy,2,10\n7,1,3,sell,2,10\n"
    assert shell.findings(ORDERS, fills + "8,3,2,buy,3,10\n8,2,3,sell,3,10\n")


@pytest.mark.parametrize("is_keyed", [False, True])
@pytest.mark.parametrize("turns", [(0, 1, 2, 3), (2, 3, 0, 1), (0, 2, 1, 3), (2, 0, 3, 1)])
def test_an_auction_may_have_one_row_for_each_order(shell, turns, is_keyed):
    orders = book("auction buy,1,5,10 buy,2,3,10 sell,3,4,10 sell,4,4,10 uncross")
    for first, second, is_right in ((5, 3, True), (6, 2, False)):
        rows = [f"1,buy,{first},10", f"2,buy,{second},10", "3,sell,4,10", "4,sell,4,10"]
        assert (shell.findings(orders, fills_of([rows[at] for at in turns], is_keyed)) == []) == is_right


def test_such_an_auction_may_span_many_batches(shell):
    bids, asks = range(1, 60_001), range(60_001, 100_001)
    rows = [f"buy,{at},2,10" for at in bids] + [f"sell,{at},3,10" for at in asks]
    fills = [f"{at},buy,2,10" for at in bids] + [f"{at},sell,3,10" for at in asks]
    assert shell.findings(book(" ".join(["auction", *rows, "uncross"])), fills_of(fills, is_keyed=False)) == []


def test_row_ids_that_each_symbol_counts_apart_pair_nothing(shell):
    orders = book("sell,1,5,10,A buy,2,5,10,A sell,1,5,10,B buy,2,5,10,B", "symbol")
    fills = "".join(f"{symbol},1,2,buy,5,10\n{symbol},2,1,sell,5,10\n" for symbol in "AB")
    assert shell.findings(orders, "symbol,exec_id," + HEADER + fills) == []


@pytest.mark.parametrize(("first", "second", "rules"), [(4, 5, []), (4, 9, ["late-trade"]), (4, 2, ["late-trade"])])
def test_each_sides_row_is_numbered_in_turn(shell, first, second, rules):
    orders = book("sell,1,5,10,1 buy,2,5,10,3 sell,3,1,20,6", "sequence")
    fills = f"sequence,{HEADER}{first},2,buy,5,10\n{second},1,sell,5,10\n"
    assert [rule for rule, _ in shell.findings(orders, fills, "--shared-sequence")] == rules
