import ast
import csv
from functools import partial
from itertools import product
from pathlib import Path
from random import Random

import pytest

from cda_check.exchange import engines
from cda_check.exchange.certify import specification
from cda_check.exchange.certify.certifier import Certifier, NotCertified
from cda_check.exchange.certify.specification import LimitOrder, Transaction
from tests import exhaustive
from tests.broken import BUGS, Flawed
from tests.conftest import ENGINES, book
from tests.naive import random_day, rows


def test_engines_agree_and_meet_the_specification_on_every_small_book():
    assert exhaustive.explore([engines.named(name) for name in ENGINES], 4) > 13**4


def test_the_flawed_engine_is_right_without_a_bug():
    assert exhaustive.explore([partial(Flawed, None), engines.named("tree")], 3) > 13**3


@pytest.mark.parametrize("bug", BUGS)
def test_the_specification_alone_catches(bug):
    with pytest.raises(AssertionError, match=r"the specification fails|out of order"):
        exhaustive.explore([partial(Flawed, bug)], 3)


@pytest.mark.parametrize("bug", BUGS)
def test_certify_catches(bug, shell, monkeypatch):
    day = random_day(Random(1), 600)
    monkeypatch.setattr(engines, "named", lambda name: partial(Flawed, bug))
    assert "This is a bug in cda-check" in shell.error(day.orders(), day.trades(), "--certify")


def test_certify_sees_a_fault_deep_in_the_book(shell, monkeypatch):
    monkeypatch.setattr(engines, "named", lambda name: partial(Flawed, "delete-misses"))
    assert "certification failed" in shell.error(book("buy,1,1,9 buy,2,1,8 delete,2"), [], "--certify")


def test_certify_counts_steps_even_past_a_mismatch(shell, engine):
    orders = book("buy,1,5,9 sell,2,2,9 delete,1 auction buy,3,1,9 uncross buy,4,1,8")
    report = shell.report(orders, [], "--certify", "--engine", engine)
    assert (report["steps_certified"], report["steps_not_certified"]) == (4, 1)


def test_no_engine_code_is_shared():
    def imported(*patterns):
        paths = [path for pattern in patterns for path in Path(specification.__file__).parents[1].glob(pattern)]
        statements = [statement for path in paths for statement in ast.parse(path.read_text()).body]
        names = {statement.module for statement in statements if isinstance(statement, ast.ImportFrom)}
        return {name.removeprefix("cda_check.").removeprefix("exchange.") for name in names if name.startswith(folders)}

    folders = "cda_check.exchange.engines", "cda_check.native"
    own = {"engines.interface", "engines.port", "native", "native.records", "native.heaps"}
    assert imported("certify/*.py", "../native/heaps.py") == own
    assert "native.heaps" not in imported("engines/*.py")


class Claimant:
    """Answers one instruction with any matching, and then shows the book that this matching leaves."""

    def __init__(self):
        self.orders, self.claim = {}, []

    def enter(self, book, side, order, price, quantity):
        self.orders[order] = [side, price, quantity - sum(size for _, size in self.claim)]
        for other, size in self.claim:
            self.orders[other][2] -= size
        return self.claim

    def best(self, book, side):
        live = [order for order, (found, _, quantity) in self.orders.items() if found == side and quantity]
        return min(live, key=lambda order: (self.orders[order][1] * (1 if side else -1), order), default=0)

    def quantity(self, order):
        return self.orders[order][2]


def certifies(resting, incoming, claim):
    engine = Claimant()
    checker = Certifier(engine)
    try:
        for order in (*resting, incoming):
            engine.claim = claim if order is incoming else []
            checker.enter(0, int(not order.is_bid), order.id, order.price, order.quantity)
    except NotCertified:
        return False
    return True


def test_exactly_one_conceivable_matching_is_accepted():
    shapes = list(product((True, False), (1, 2), (1, 2)))
    books = 0
    for chosen in (found for size in range(1, 5) for found in product(shapes, repeat=size)):
        orders = [LimitOrder(n, is_bid, price, n, quantity) for n, (is_bid, price, quantity) in enumerate(chosen, 1)]
        *resting, incoming = orders
        if any(specification.tradable(bid, ask) for bid in resting for ask in resting):
            continue
        pairs = [(bid.id, ask.id) for bid in orders for ask in orders if bid.is_bid and not ask.is_bid]
        accepted = []
        for sizes in product(range(3), repeat=len(pairs)):
            matching = [Transaction(*pair, size) for pair, size in zip(pairs, sizes, strict=True) if size]
            left = (order._replace(quantity=order.quantity - specification.traded(order, matching)) for order in orders)
            if specification.holds(frozenset(resting), incoming, matching, frozenset(o for o in left if o.quantity)):
                accepted.append([(trade.bid + trade.ask - incoming.id, trade.quantity) for trade in matching])
        claims = (
            [(order.id, size) for order, size in zip(resting, sizes, strict=True) if size]
            for sizes in product(range(4), repeat=len(resting))
        )
        assert len(accepted) == 1
        assert [claim for claim in claims if certifies(resting, incoming, claim)] == accepted
        books += 1
    assert books > 1000


@pytest.mark.parametrize("workload", ["market", "uniform"])
def test_someone_elses_engine_makes_the_same_trades(shell, engine, workload):
    from scripts.bench.other_engine import trades_of

    orders, _ = shell.generate("--count", 4000, "--seed", 7, "--workload", workload)
    trades = rows(trades_of(orders.read_text().splitlines()))
    assert len(trades) > 500
    assert shell.expected(orders, "--engine", engine) == trades


def test_matching_sorts_as_in_the_papers_lower_bound(shell, engine):
    orders, _ = shell.generate("--count", 1000, "--seed", 3, "--workload", "sorting")
    bids = [int(row["price"]) for row in csv.DictReader(orders.read_text().splitlines()) if row["command"] == "buy"]
    assert bids != sorted(bids, reverse=True)
    assert [int(row.split(",")[3]) for row in shell.expected(orders, "--engine", engine)] == sorted(bids, reverse=True)
