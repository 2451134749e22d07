"""The whole product against the naive model."""

import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

import cda_check
from cda_check.model.rules import CHOICES as ALL_CHOICES
from tests.conftest import ENGINES, TRADE_HEADER, seeds
from tests.naive import KINDS, NEW_KINDS, Naive, Order, random_day, rows

# The naive model has no auctions, and no other rule books. The simulator's has both.
CHOICES = {name: ALL_CHOICES[name] for name in list(ALL_CHOICES)[:7]}
CHOICES |= {"market": ("sweep", "to-limit"), "stop_order": ("arrival", "price"), "auction_price": ("any",)}
WIDE = 10**18 - 1
names = st.sampled_from([*map(str, range(12)), str(2**32), str(2**33), str(2**64), "a", "b" * 40, "007", "-1"])
prices = st.integers(-2, 3) | st.sampled_from([-WIDE, WIDE, 2**32])
quantities = st.integers(1, 9) | st.sampled_from([2**32, 2**33 + 1, WIDE // 1000])


class Exchange(RuleBasedStateMachine):
    @initialize(rules=st.fixed_dictionaries({option: st.sampled_from(values) for option, values in CHOICES.items()}))
    def open(self, rules):
        self.model = Naive(**rules)
        self.model.take(Order("delete", "0"))

    @rule(
        side=st.sampled_from(["buy", "sell"]),
        name=names,
        quantity=quantities,
        price=prices,
        stop_price=prices,
        kind=st.sampled_from(["limit"] * 5 + ["market", "stop", "stop_limit"]),
        condition=st.sampled_from(["gtc"] * 4 + ["ioc", "fok", "post_only"]),
        slices=st.sampled_from([0, 0, 2, 4]),
        owner=st.sampled_from(["", "A", "B"]),
    )
    def new(self, side, name, quantity, price, stop_price, kind, condition, slices, owner):
        price = None if kind in ("market", "stop") else price
        stop_price = stop_price if kind.startswith("stop") else None
        display = quantity // slices + 1 if slices else None
        if not self.model.live(name) and (price is not None or condition != "post_only"):
            self.model.take(Order(side, name, quantity, price, kind, condition, stop_price, display, owner))

    @rule(name=names, quantity=st.none() | st.integers(0, 9), price=st.none() | prices, stop_price=st.none() | prices)
    def update(self, name, quantity, price, stop_price):
        self.model.take(Order("update", name, quantity, price, stop_price=stop_price))

    @rule(name=names, quantity=st.none() | quantities)
    def delete(self, name, quantity):
        self.model.take(Order("delete", name, quantity))

    def teardown(self):
        if hasattr(self, "model"):
            with tempfile.TemporaryDirectory() as folder:
                orders, trades = Path(folder, "orders"), Path(folder, "trades")
                orders.write_text(self.model.orders())
                trades.write_text("\n".join([TRADE_HEADER, *self.model.trades()]))
                for engine in ENGINES:
                    report = cda_check.check(orders, trades, engine=engine, certify=True, **self.model.rules)
                    assert report.findings == ()


TestExchange = Exchange.TestCase
TestExchange.settings = settings(max_examples=60, stateful_step_count=150)


def random_rules(random):
    return Naive(**{option: random.choice(values) for option, values in CHOICES.items()})


@pytest.mark.parametrize("seed", seeds(24))
def test_long_histories(shell, seed):
    random = Random(seed)
    ids = [None, [str(n << 32) for n in range(300)], [f"id-{n}" * (1 + n % 9) for n in range(300)]][seed % 3]
    day = random_day(random, 2500, random_rules(random), ids=ids, prices=range(-3, random.choice([3, 60])))
    assert len(day.trades()) > 300
    for engine in ENGINES:
        assert shell.expected(day.orders(), "--engine", engine, *day.flags()) == day.trades()
    assert shell.report(day.orders(), day.trades(), "--certify", *day.flags())["verdict"] == "match"


@pytest.mark.parametrize("seed", seeds(8))
def test_foks_against_a_deep_book(shell, seed):
    random = Random(seed)
    day = random_rules(random)
    for row in range(1500):
        side, price = random.choice([("buy", -1), ("sell", 1)])
        if row % 25 == 24:
            day.take(Order(side, str(row), random.randint(50, 400), -price * 30, "limit", "fok", owner=f"{row % 7}"))
        elif row % 5 == 4:
            day.take(Order(random.choice(["delete", "update"]), str(random.randrange(row)), 1))
        else:
            display, owner = random.choice([None, None, 1]), str(random.randrange(150))
            day.take(Order(side, str(row), 3, price * random.randint(1, 50), display_quantity=display, owner=owner))
    assert 0 < len(day.matchings) < 60
    assert shell.expected(day.orders(), *day.flags()) == day.trades()


@pytest.mark.parametrize("seed", seeds(6))
def test_primitives_make_the_same_trades_with_no_options(shell, seed):
    random = Random(seed)
    day = random_day(random, 800, random_rules(random))
    shell.check(day.orders(), [], "--write-primitives", "primitives.csv", *day.flags())
    assert {line.split(",")[0] for line in Path("primitives.csv").read_text().split()[1:]} == {"buy", "sell", "delete"}
    assert shell.expected(Path("primitives.csv")) == day.trades()


def canonical(trades):
    totals = Counter()
    for bid, ask, quantity, price in trades:
        totals[bid, ask, price] += quantity
    return totals


def is_right(day, trades):
    """Whether the trades can be cut into runs that equal the matchings."""
    rest = list(trades)
    for _, matching in day.matchings:
        run = []
        while rest and canonical(run).total() < canonical(matching).total():
            run.append(rest.pop(0))
        if canonical(run) != canonical(matching):
            return False
    return not rest


def changed(random, trades):
    trades = list(trades)
    at, other = random.randrange(len(trades)), random.randrange(len(trades))
    bid, ask, quantity, price = trades[at]
    nearby = trades[max(0, at - 1)]
    variants = [
        [],
        [trades[at]] * 2,
        [trades[at], trades[other]],
        [(ask, bid, quantity, price)],
        [(bid, ask, quantity + 1, price)],
        [(bid, ask, max(1, quantity - 1), price)],
        [(bid, ask, quantity, price + random.choice([-1, 1]))],
        [(random.choice([nearby[0], trades[other][0], "x"]), ask, quantity, price)],
        [(bid, random.choice([nearby[1], trades[other][1], "x"]), quantity, price)],
    ]
    if random.random() < 0.2:
        trades.insert(random.choice([other, at + 1]), trades.pop(at))
    else:
        trades[at : at + 1] = random.choice(variants)
    return trades


@pytest.mark.parametrize("seed", seeds(10))
def test_any_change_to_the_canonical_form_is_a_mismatch_with_a_real_finding(shell, seed):
    random = Random(seed)
    day = random_day(random, 150, random_rules(random), ids=[*map(str, range(25))] if seed % 2 else None)
    for _ in range(40):
        trades = changed(random, [trade for _, matching in day.matchings for trade in matching])
        report = shell.report(day.orders(), rows(trades), *day.flags())
        assert (report["verdict"] == "match") == is_right(day, trades)
        assert all(finding["expected"] or finding["actual"] for finding in report["findings"][:1])


@pytest.mark.parametrize("seed", seeds(10))
def test_reordering_and_splitting_inside_a_matching_is_a_match(shell, seed):
    random = Random(seed)
    day, trades = random_day(random, 500), []
    for _, matching in day.matchings:
        parts = []
        for bid, ask, quantity, price in matching:
            cut = random.randint(0, quantity)
            parts += [(bid, ask, part, price) for part in (cut, quantity - cut) if part]
        trades += random.sample(parts, len(parts))
    assert shell.findings(day.orders(), rows(trades)) == []


@pytest.mark.parametrize("seed", seeds(30))
def test_days_that_mix_every_type(shell, seed):
    random = Random(seed)
    model = random_day(random, 1500, random_rules(random), KINDS + NEW_KINDS)
    flags = *model.flags(), "--engine", ENGINES[seed % len(ENGINES)]
    assert shell.expected(model.orders(), *flags) == model.trades()
    assert shell.findings(model.orders(), model.trades(), *flags, "--certify", "--write-primitives", "plain.csv") == []
    assert shell.expected(Path("plain.csv")) == model.trades()


@pytest.mark.parametrize("seed", seeds(20))
def test_one_wrong_price_among_every_type_is_one_finding_at_its_line(shell, seed):
    random = Random(seed)
    model = random_day(random, 600, random_rules(random), KINDS + NEW_KINDS)
    line, matching = random.choice(model.matchings)
    matching[0] = (*matching[0][:3], matching[0][3] + 50)
    assert [found for _, found in shell.findings(model.orders(), model.trades(), *model.flags())] == [line]


@pytest.mark.parametrize("seed", seeds(20))
def test_one_lost_trade_among_every_type_is_one_finding_at_its_line(shell, seed):
    random = Random(seed)
    model = random_day(random, 600, random_rules(random), KINDS + NEW_KINDS)
    line, matching = random.choice(model.matchings)
    matching.pop()
    assert [found for _, found in shell.findings(model.orders(), model.trades(), *model.flags())] == [line]
