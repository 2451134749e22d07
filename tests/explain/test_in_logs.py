"""cda-explain on an exchange's own logs."""

import csv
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


def timed(story):
    return [(each["time"], each["event"], each["open"], each["rank"]) for each in story["events"]]


def breaches(story):
    return [each["breach"] for each in story["events"] if each["breach"]]


def test_the_right_quantity_at_worse_prices_is_a_breach(shell):
    story = answer(shell, book("sell,1,5,10 sell,2,20,12 buy,4,10,12"), ["4,2,10,12"], "--order", 4)
    assert breaches(story) == ["it was due 5 @ 10 and 5 @ 12, but got 10 @ 12"]


def test_a_stop_answers_for_its_own_trades(shell):
    orders, trades = (
        book("sell,1,100,10 sell,2,50,10 buy,3,25,10,10 buy,4,10,10", "stop_price"),
        ["4,1,10,10", "3,1,25,10"],
    )
    assert events(answer(shell, orders, trades, "--order", 2))[1:] == [
        (5, "buy 4 took 10", "50", "90"),
        (5, "buy 3 took 25", "50", "65"),
    ]
    assert [each[2:] for each in timed(answer(shell, orders, trades, "--order", 1))] == [
        ("100", 1),
        ("90", 1),
        ("65", 1),
    ]
    assert [each[1] for each in events(answer(shell, orders, trades, "--order", 3))][1:] == [
        "triggered",
        "filled 25 @ 10 against sell 1",
    ]


def test_market_orders_in_an_auction_have_no_price(shell):
    orders = book("auction,,,,,1 buy,1,20,,market,2 sell,2,20,10,,3 sell,3,5,,market,4", "type,time")
    found = answer(shell, orders, [], "--book-at", 5)
    assert [each["price"] for each in found["bids"] + found["asks"]] == [None, None, "10"]
    assert ask(shell, orders, [], "--book-at", 5).out.count("market") == 2


def test_each_expiry_has_its_own_time_and_comes_before_the_next_instruction(shell):
    orders = book(
        "buy,1,5,9,10:00:00,10:00:20 buy,2,6,9,10:00:01,10:00:30 buy,3,7,9,10:00:02,10:00:40"
        " update,3,9,,15:00:00 buy,3,1,8,15:00:01",
        "time,expire_time",
    )
    assert timed(answer(shell, orders, [], "--order", 3))[1:] == [
        ("10:00:20", "buy 1 left with 5 ahead", "7", 2),
        ("10:00:30", "buy 2 left with 6 ahead", "7", 1),
        ("10:00:40", "expired", "0", None),
        ("15:00:01", "entered, buy 1 @ 8", "1", 1),
    ]
    for time, ids in [("10:00:19", "123"), ("10:00:20", "23"), ("14:00", "")]:
        assert [each["id"] for each in answer(shell, orders, [], "--book-at", time)["bids"]] == list(ids)


@pytest.mark.parametrize(
    ("flags", "before", "end"),
    [
        ([], "2024-01-02T23:59:59", "2024-01-03T00:00:00"),
        (["--day-ends", "17:00"], "2024-01-02T16:59:59", "2024-01-02T17:00:00"),
    ],
)
def test_a_day_order_expires_when_its_day_ends(shell, flags, before, end):
    orders = book("buy,1,5,9,2024-01-02,10:00:00,day sell,2,5,11,2024-01-04,09:00:00", "date,time,tif")
    assert timed(answer(shell, orders, [], "--order", 1, *flags))[-1] == (
        end,
        "expired at the end of the day",
        "0",
        None,
    )
    assert [len(answer(shell, orders, [], "--book-at", time, *flags)["bids"]) for time in (before, end)] == [1, 0]


def test_a_trade_on_the_wrong_side_is_no_fill(shell):
    story = answer(shell, book("sell,1,10,10 buy,2,10,10"), ["1,2,10,10"], "--order", 1)
    assert events(story)[-1] == (3, "logged as a buy of 10 @ 10 against buy 2", "10", "0")
    assert breaches(story) == ["it is a sell, and the log has it as a buy; it was due 10, and got 0"]


def wrong_rows(shell, orders, trades, *flags):
    return list(csv.DictReader(shell.run("cda-check", orders, trades, "--write-wrong", "-", *flags).out.splitlines()))


@pytest.mark.parametrize("trades", [["2,1,9,inf"], "bid_id,ask_id,quantity\n2,1,9\n"])
def test_no_price_is_shown_that_the_log_lacks(shell, trades):
    orders = book("sell,1,10,10 buy,2,10,10")
    assert events(answer(shell, orders, trades, "--order", 1))[-1][1] == "filled 9 against buy 2"
    rows = wrong_rows(shell, shell.file("orders.csv", orders), shell.file("trades.csv", trades))
    assert [(row["due_price"], row["got_price"]) for row in rows] == [("10", "")] * 2


@pytest.mark.parametrize(("logged", "due"), [(20, 11), (2, 9)])
def test_an_auction_owes_the_nearest_allowed_price(shell, logged, due):
    orders, trades = book("auction buy,1,10,11 sell,2,10,9 uncross"), [f"1,2,10,{logged}"]
    assert breaches(answer(shell, orders, trades, "--order", 1)) == [f"it was due the price {due}, and got {logged}"]
    rows = wrong_rows(shell, shell.file("orders.csv", orders), shell.file("trades.csv", trades))
    assert [row["due_price"] for row in rows] == [str(due)] * 2


def test_a_trade_that_no_instruction_claims_enters_no_order_again(shell):
    story = answer(shell, book("sell,1,5,10 buy,2,5,10 buy,3,5,9"), ["2,1,5,10", "3,8,2,9", "3,7,1,9"], "--order", 3)
    assert [(each[1].split()[0], each[2]) for each in events(story)] == [
        ("entered,", "5"),
        ("filled", "3"),
        ("filled", "2"),
    ]


def test_a_duplicate_id_is_noted_but_wrongs_no_order(shell):
    story = answer(shell, book("buy,1,5,9 buy,1,6,9"), [], "--order", 1)
    assert (story["treated_rightly"], "duplicate-id" in story["notes"][0]) == (True, True)


def test_an_order_of_the_opening_book_is_carried_in(shell):
    opening = shell.file("opening.csv", "id,side,quantity,price\n1,buy,5,9\n2,buy,6,9\n")
    story = answer(shell, book("sell,3,7,9"), ["1,3,5,9", "2,3,2,9"], "--order", 2, "--opening-book", opening)
    assert events(story) == [(3, "carried in, buy 6 @ 9", "6", "5"), (2, "filled 2 @ 9 against sell 3", "4", "0")]
    assert story["events"][0]["order_file"].endswith("opening.csv")


@pytest.mark.parametrize("seed", [1, 2])
def test_it_calls_an_order_wronged_exactly_when_write_wrong_lists_it(shell, tmp_path, seed):
    orders, trades = tmp_path / "orders.csv", tmp_path / "trades.csv"
    assert shell.run("cda-gen", orders, trades, "--count", 80, "--seed", seed, "--complex", "--faults", 1).code == 0
    ids = {row["id"] for row in csv.DictReader(orders.read_text().splitlines()) if row["command"] in ("buy", "sell")}
    stories = {id: json.loads(shell.run("cda-explain", orders, trades, "--order", id, "--json", "-").out) for id in ids}
    listed = {row["order_id"] for row in wrong_rows(shell, orders, trades)} & ids
    assert listed
    assert {id for id, story in stories.items() if not story["treated_rightly"]} == listed
