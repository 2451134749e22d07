"""The simulator's own truth, and that its laws can fail. CI runs the simulator itself, with scripts/simulate."""

from dataclasses import astuple, replace
from fractions import Fraction
from random import Random

import pytest

from cda_check import cli
from tests.conftest import seeds
from tests.naive import Order
from tests.simulator import laws
from tests.simulator.audit import Audit
from tests.simulator.bugs import Bug
from tests.simulator.days import Day, draw_day
from tests.simulator.dress import Dress
from tests.simulator.exchange import is_right
from tests.simulator.harm import Damages
from tests.simulator.incident_laws import ON_FAULTY_DAYS, Agreement
from tests.simulator.outfit import Outfit
from tests.simulator.trials import Tally, Trial, shrunk


def day_of(text, *bugs, **rules):
    """Rows of command,id,quantity,price, and then any other cells as name=value."""
    rows = []
    for time, cells in enumerate(text.split(), 1):
        command, name, *others = cells.split(",") if "," in cells else (cells, "")
        numbers = [int(cell) for cell in others if "=" not in cell]
        named = dict(cell.split("=") for cell in others if "=" in cell)
        terms = {"symbol": "ZED"} | {key: int(cell) if cell.isdigit() else cell for key, cell in named.items()}
        rows.append(Order(command, name, *numbers, **terms, timestamp=time, date="2024-01-01"))
    return Day(rules, rows, bugs)


def wrong_in(day, trades=None):
    """For each wrong step, each order's id, due quantity and got quantity."""
    wrong = Audit(day, trades).wrong()
    return {step: [(fill.id, fill.due, fill.got) for fill in fills] for step, fills in wrong.items()}


SWEEP = day_of("buy,9,1,97 sell,1,5,100 sell,2,3,101 buy,3,7,101 sell,8,1,103")
AUCTION = day_of("auction buy,1,5,102 buy,2,3,101 sell,3,4,99 sell,4,4,100 uncross")
QUEUE = "sell,1,5,100,owner=A sell,2,5,100,owner=B sell,3,5,100,owner=C"
NEWEST, OWN_LIMIT, CANCEL_FAILS = Bug("newest first"), Bug("own limit"), Bug("cancel fails")


def test_a_matching_may_come_in_any_order_but_not_with_other_terms():
    first, second = SWEEP.exchange.trades()
    assert [(each.ask, each.quantity, each.price) for each in (first, second)] == [("1", 5, 100), ("2", 2, 101)]
    assert is_right(SWEEP.rows, {}, [second, first])
    for wrong in ([first], [first, second, second], [first, replace(second, price=100)]):
        assert not is_right(SWEEP.rows, {}, wrong)


@pytest.mark.parametrize(("price", "is_lawful"), [(99, False), (100, True), (101, True), (102, False)])
def test_an_auction_may_take_any_price_that_suits_all_who_trade(price, is_lawful):
    assert is_right(AUCTION.rows, {}, [replace(each, price=price) for each in AUCTION.exchange.trades()]) == is_lawful


@pytest.mark.parametrize(
    ("bug", "rows", "wrong"),
    [
        (NEWEST, "buy,4,7,100", {3: [("1", 5, 0), ("3", 0, 5)]}),
        (NEWEST, "buy,4,15,100", {}),
        (NEWEST, "buy,4,5,100 buy,5,10,100", {3: [("1", 5, 0), ("3", 0, 5)]}),  # the second takes all that is left
        (Bug("newest first", symbols=("007",)), "buy,4,7,100", {}),
        (Bug("newest first", start=5, end=6), "buy,4,1,100 buy,5,1,100 buy,6,1,100", {4: [("1", 1, 0), ("3", 0, 1)]}),
        (Bug("favoured owner", owner="B"), "buy,4,7,100", {3: [("1", 5, 2), ("2", 2, 5)]}),
        (Bug("increase keeps place"), "update,1,6 buy,4,2,100", {4: [("1", 0, 2), ("2", 2, 0)]}),
        (OWN_LIMIT, "buy,4,2,100 buy,5,2,101", {4: [("5", 2, 2), ("1", 2, 2)]}),
        (Bug("own limit if ioc"), "buy,4,2,101 buy,5,2,101,time_in_force=ioc", {4: [("5", 2, 2), ("1", 2, 2)]}),
        (CANCEL_FAILS, "delete,1 delete,2 buy,4,6,100", {5: [("1", 0, 5), ("3", 5, 1), ("4", 5, 6)]}),
    ],
)
def test_the_audit_finds_what_each_bug_does(bug, rows, wrong):
    found = wrong_in(day_of(f"{QUEUE} {rows}", bug))
    assert {step: set(fills) for step, fills in found.items()} == {step: set(fills) for step, fills in wrong.items()}


def test_a_logged_price_triggers_a_stop_and_its_instruction_counts_once():
    day = day_of(f"{QUEUE} buy,4,1,102,type=stop_limit,stop_price=101 buy,5,1,101", OWN_LIMIT)
    assert wrong_in(day) == {4: [("5", 1, 1), ("1", 1, 1), ("4", 1, 1), ("1", 1, 1)]}


@pytest.mark.parametrize(
    ("terms", "bids"),
    [("", [("4", 5, 100)]), (",time_in_force=ioc", []), (",time_in_force=fok", []), (",min_quantity=6", [])],
)
def test_after_a_lost_row_the_remainder_goes_by_its_terms(terms, bids):
    day = day_of(f"{QUEUE} buy,4,7,100{terms}")
    kept = day.exchange.trades()[1:]
    book = Audit(day, kept).book_before(4, "ZED")
    assert wrong_in(day, kept) == {3: [("4", 7, 2), ("1", 5, 0)]}
    assert (book.queue_of("buy"), book.queue_of("sell")) == (bids, [("1", 5, 100), ("2", 3, 100), ("3", 5, 100)])


def test_self_trade_prevention_goes_by_the_rules_in_a_wrong_matching():
    day = day_of(f"{QUEUE} buy,4,20,101,owner=B", OWN_LIMIT, self_trade="cancel-both")
    book = Audit(day).book_before(4, "ZED")
    assert (book.queue_of("buy"), book.queue_of("sell")) == ([], [("3", 5, 100)])


def test_a_cancelled_order_may_not_trade_in_an_auction():
    day = day_of("auction sell,1,5,100 sell,2,5,100 delete,1 buy,3,5,100 uncross", CANCEL_FAILS)
    assert wrong_in(day) == {5: [("1", 0, 5), ("2", 5, 0)]}


def test_an_iceberg_is_ahead_with_what_it_shows():
    day = day_of("sell,1,9,100,display_quantity=3 sell,2,5,100 buy,3,1,100 buy,4,3,100 update,2,6 delete,2")
    assert Audit(day).standings("ZED", "2") == [(0, 0), (5, 3), (5, 2), (4, 0), (6, 3), (0, 0)]


def test_harm_values_a_missed_fill_at_the_mark():
    damages = Damages(day_of(f"{QUEUE} buy,4,2,100 buy,5,1,97 sell,6,1,97", NEWEST))
    assert [astuple(each) for each in damages.harms()] == [
        ("ZED", "1", "A", "sell", 2, 0, 200, 0, 6),
        ("ZED", "3", "C", "sell", 0, 2, 0, 200, -6),
    ]
    assert [each.loss for each in damages.harms({"ZED": 101})] == [-2, 2]
    assert damages.harms(dress=Dress(prices=-2, quantities=-3))[0].loss == Fraction(6, 100_000)


def test_harm_tells_apart_the_orders_of_one_id():
    # On the correct day the first order 2 is still live, so the second is ignored.
    day = day_of("sell,1,5,100 sell,2,5,100 buy,3,5,100 buy,2,5,101", NEWEST, OWN_LIMIT)
    assert [astuple(each)[1:] for each in Damages(day).harms()] == [
        ("1", "", "sell", 5, 5, 500, 505, -5),
        ("2", "", "buy", 0, 5, 0, 505, 0),
        ("2", "", "sell", 0, 5, 0, 500, 5),
    ]


@pytest.mark.parametrize("seed", seeds(150))
def test_a_right_day_has_no_wrong_matching_and_no_harm(seed):
    day = draw_day(Random(seed))
    assert (Audit(day).wrong(), Damages(day).harms()) == ({}, [])


@pytest.mark.parametrize("seed", seeds(90))
def test_a_faulty_day_first_goes_wrong_where_it_leaves_the_correct_day(seed):
    day = draw_day(Random(seed), is_faulty=True)
    if Audit(day).wrong():
        rows = day.rows[: min(Audit(day).wrong()) + 1]
        before, after = replace(day, rows=rows[:-1]), replace(day, rows=rows)
        assert not is_right(rows, day.rules, after.exchange.trades())
        assert Damages(before).harms() == []
    assert sum(each.loss for each in Damages(day).harms(dict.fromkeys(day.symbols(), 100))) == 0


@pytest.mark.parametrize(
    ("audited", "reported", "falls_short"), [(1000, 990, False), (1000, 989, True), (999, 0, False)]
)
def test_agreement_is_held_to_its_target_over_a_thousand_wrong_matchings(audited, reported, falls_short):
    tally = Tally()
    tally.add(1, Agreement(set(range(reported)), set(range(reported)), None))
    tally.add(2, Agreement(set(range(audited - reported)), set(), None))
    assert tally.falls_short() == falls_short


@pytest.mark.parametrize(
    "dress",
    [
        Dress(),
        Dress(wrapping="banner", order="shuffled"),
        Dress(format="jsonl", layout="events", stray="excepted"),
        Dress(format="pairs", wrapping="banner"),
        Dress(format="array"),
        Dress(format="parquet"),
        Dress(shape="reports", session="rejects"),
    ],
)
def test_an_outfit_knows_the_line_of_each_row(shell, dress):
    day = day_of(f"{QUEUE} buy,4,1,100 buy,5,2,101", OWN_LIMIT)
    outfit = Outfit(day, day.exchange.trades(), dress)
    assert [each["order_line"] for each in outfit.check().report["findings"]] == [outfit.order_lines()[4]]


def test_a_checker_that_ignores_prices_breaks_a_law_and_the_day_shrinks(shell, monkeypatch):
    run = cli.run
    monkeypatch.setattr(cli, "run", lambda program, words: run(program, [*words, "--column", "trades.price="]))
    trials = (Trial(0, laws.every_trade_cell_counts, SWEEP, Dress(ids="text", jobs=2), luck) for luck in range(30))
    trial = next(trial for trial in trials if trial.broken())
    assert trial.broken().kind == "a fill with another price passes --strict"
    small = shrunk(trial, trial.broken().kind)
    assert (len(small.day.rows), small.dress) == (2, Dress())


@pytest.mark.parametrize("law", laws.LAWS)
@pytest.mark.parametrize("day", [SWEEP, AUCTION])
def test_the_laws_hold_on_worked_days(shell, law, day):
    assert Trial(0, law, day, Dress(shape="in turn", totals="before")).broken() is None


@pytest.mark.parametrize("law", ON_FAULTY_DAYS)
@pytest.mark.parametrize("bug", [NEWEST, OWN_LIMIT, CANCEL_FAILS])
def test_the_laws_hold_on_a_worked_day_with_a_lasting_bug(shell, law, bug):
    day = day_of(f"{QUEUE} delete,1 buy,4,7,101 buy,5,1,97 sell,6,1,97", bug)
    assert Trial(0, law, day, Dress(), is_exact=True).broken() is None
