"""The simulator's own truth, and that its laws can fail. CI runs the simulator itself, with scripts/simulate."""

from dataclasses import replace

import pytest

from cda_check import cli
from tests.naive import Order
from tests.simulator import laws
from tests.simulator.days import Day
from tests.simulator.dress import Dress
from tests.simulator.exchange import is_right
from tests.simulator.trials import Trial, shrunk


def day_of(text):
    """Rows of command,id,quantity,price."""
    rows = []
    for time, cells in enumerate(text.split(), 1):
        command, name, *numbers = cells.split(",") if "," in cells else (cells, "")
        rows.append(Order(command, name, *map(int, numbers), symbol="ZED", timestamp=time, date="2024-01-01"))
    return Day({}, rows)


SWEEP = day_of("buy,9,1,97 sell,1,5,100 sell,2,3,101 buy,3,7,101 sell,8,1,103")
AUCTION = day_of("auction buy,1,5,102 buy,2,3,101 sell,3,4,99 sell,4,4,100 uncross")


def test_a_matching_may_come_in_any_order_but_not_with_other_terms():
    first, second = SWEEP.exchange.trades()
    assert [(each.ask, each.quantity, each.price) for each in (first, second)] == [("1", 5, 100), ("2", 2, 101)]
    assert is_right(SWEEP.rows, {}, [second, first])
    for wrong in ([first], [first, second, second], [first, replace(second, price=100)]):
        assert not is_right(SWEEP.rows, {}, wrong)


@pytest.mark.parametrize(("price", "is_lawful"), [(99, False), (100, True), (101, True), (102, False)])
def test_an_auction_may_take_any_price_that_suits_all_who_trade(price, is_lawful):
    assert is_right(AUCTION.rows, {}, [replace(each, price=price) for each in AUCTION.exchange.trades()]) == is_lawful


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
