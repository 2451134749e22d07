"""cda-explain on an exchange's own logs."""

import json

import pytest

from tests.conftest import book

ORDERS = book(
    "buy,1,300,50,10:29:00,A buy,123,200,50,10:29:30,B buy,2,500,50,10:30:00,C buy,3,400,50,10:30:10,C"
    " update,123,250,,10:30:40 sell,130,600,50,10:31:02,D delete,3,,,10:32:00 sell,131,300,50,10:33:00,D",
    "time,owner",
)
TRADES = ["1,130,300,50", "2,130,300,50", "2,131,200,50", "123,131,100,50"]


def ask(shell, orders, trades, *question):
    return shell.run("cda-explain", shell.file("orders.csv", orders), shell.file("trades.csv", trades), *question)


def answer(shell, *arguments):
    found = ask(shell, *arguments, "--json", "-")
    assert found.code == 0, found.err
    return json.loads(found.out)


def events(story):
    return [(each["order_line"], each["event"], each["open"], each["ahead"]) for each in story["events"]]


def test_an_order_moves_up_and_down_its_queue(shell):
    story = answer(shell, ORDERS, TRADES, "--order", 123, "--anonymise")
    assert story["treated_rightly"]
    assert events(story) == [
        (3, "entered, buy 200 @ 50", "200", "300"),
        (6, "increased to 250", "250", "1200"),
        (7, "a sell took 600", "250", "600"),
        (8, "a buy cancelled 400 ahead", "250", "200"),
        (9, "filled 100 @ 50 against a sell", "150", "0"),
    ]


@pytest.mark.parametrize(("order", "is_right"), [(1, False), (2, False), (130, True)])
def test_a_breach_counts_for_the_orders_that_it_wrongs_or_favours(shell, order, is_right):
    orders = book("buy,1,3,50 buy,2,3,50 sell,130,3,50")
    assert answer(shell, orders, ["2,130,3,50"], "--order", order)["treated_rightly"] == is_right


@pytest.mark.parametrize(
    ("row", "end"),
    [
        ("buy,9,5,5,fok", "killed, as it could not fill in full"),
        ("buy,9,5,5,post_only", "dropped, as it is post-only and would have traded"),
        ("buy,9,5,4,ioc", "expired, as it may not rest"),
    ],
)
def test_it_says_why_an_order_never_rested(shell, row, end):
    assert events(answer(shell, book(f"sell,1,1,5 {row}", "tif"), [], "--order", 9))[-1] == (3, end, "0", "0")


def test_at_chooses_among_the_orders_with_one_id(shell):
    orders = book("buy,1,1,5,10 delete,1,,,11 sell,1,2,6,20", "time")
    assert [event[0] for event in events(answer(shell, orders, [], "--order", 1))] == [2, 3, 4]
    assert [event[0] for event in events(answer(shell, orders, [], "--order", 1, "--at", 19))] == [2, 3]


def test_the_book_is_shown_in_queue_order(shell):
    found = answer(shell, ORDERS, TRADES, "--book-at", "10:31:02")
    assert [(each["id"], each["quantity"]) for each in found["bids"]] == [("2", "200"), ("3", "400"), ("123", "250")]


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        (["--order", 7], 'no order has the id "7"'),
        (["--book-at", "noon"], "is not a time"),
        (["--book-at", "25:00"], "25:00"),
    ],
)
def test_a_question_with_no_answer_is_exit_2(shell, question, cause):
    found = ask(shell, ORDERS, TRADES, *question)
    assert (found.code, cause in found.err) == (2, True)


def test_fix_has_times_and_both_ids(shell, real):
    found = shell.run("cda-explain", real / "fix" / "ordermatch", "--order", "1-1", "--json", "-")
    assert json.loads(found.out)["events"][0]["time"] == "2026-12-21T18:15:33.907779"
