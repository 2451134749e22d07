"""Days on which a bug lasts for hours, against the simulator's audit and exact harm, and days with no one cause."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

from tests.naive import Order
from tests.simulator.bugs import Bug, exchange_with
from tests.simulator.days import Day
from tests.simulator.dress import Dress
from tests.simulator.harm import Damages
from tests.simulator.incident_laws import LEAST_AGREEMENT, agreement_of, check_harm
from tests.simulator.outfit import HARM_FILE, WRONG_FILE, Outfit
from tests.simulator.runs import checked

DRESS = Dress(times="iso", prices=-2)
SYMBOLS = ["ACME", "BOLT", "CIRR"]
OWNERS = [f"M{number:02}" for number in range(1, 13)]
ROWS, OPEN, SECONDS_APART = 4000, 9 * 3600, 7  # so the day ends before 17:00
SPAN = {"start": 10 * 3600, "end": 16 * 3600}
NEWEST = Bug("newest first", **SPAN)
FAVOURED = Bug("favoured owner", owner="M07", **SPAN)
INCREASED = Bug("increase keeps place", **SPAN)
OWN_LIMIT = Bug("own limit", **SPAN)
IOC_LIMIT = Bug("own limit if ioc", **SPAN)
CANCELLED = Bug("cancel fails", **SPAN)
# What the description of each bug's pattern says.
WORDS = {
    NEWEST: "newest",
    FAVOURED: "M07",
    INCREASED: "increased",
    OWN_LIMIT: "own limit",
    IOC_LIMIT: "own limit",
    CANCELLED: "ancelled",
}


@cache
def market_day(*bugs):
    """Limit and IOC orders, increases and cancels near one price, so that queues are a few orders long."""
    random, exchange, rows = Random(1), exchange_with({}, bugs), []
    for step in range(ROWS):
        symbol = random.choice(SYMBOLS)
        row = market_row(random, exchange.book(symbol).book, str(step + 1))
        rows.append(replace(row, symbol=symbol, timestamp=OPEN + SECONDS_APART * step, date="2024-01-02"))
        exchange.take(rows[-1])
    return Day.played_on(exchange, rows, bugs)


def market_row(random, resting, name):
    if random.random() < len(resting) / 80:
        order = random.choice(resting)
        if random.random() < 0.6:
            return Order("delete", order.id)
        return Order("update", order.id, order.quantity + random.randint(1, 10), order.price)
    side, sign = random.choice([("buy", 1), ("sell", -1)])
    is_eager = random.random() < 0.3
    price = 5000 + sign * (random.randint(1, 3) if is_eager else -random.randint(1, 2))
    time_in_force = "ioc" if is_eager and random.random() < 0.5 else "gtc"
    return Order(side, name, random.randint(1, 30), price, time_in_force=time_in_force, owner=random.choice(OWNERS))


def patterns_of(day):
    """Returns the patterns of a day's report, once its wrong matchings and harm are found to be right."""
    outfit = Outfit(day, day.exchange.trades(), DRESS)
    result = checked(outfit, "--write-wrong", WRONG_FILE, "--write-harm", HARM_FILE, "--max-findings", "5")
    assert result.code == 1, result.text
    agreement = agreement_of(outfit, result)
    assert len(agreement.audited) >= 30
    assert agreement.common >= LEAST_AGREEMENT * agreement.either, str(agreement)
    check_harm(Damages(day), {}, DRESS, result)
    return result.report["patterns"]


@pytest.mark.parametrize("bug", WORDS, ids=lambda bug: bug.kind)
def test_a_lasting_bug_is_counted_priced_and_named(shell, bug):
    assert WORDS[bug] in patterns_of(market_day(bug))[0]["description"]


def test_three_bugs_in_three_symbols_are_three_patterns(shell):
    bugs = dict(zip(SYMBOLS, [INCREASED, FAVOURED, IOC_LIMIT], strict=True))
    patterns = patterns_of(market_day(*(replace(bug, symbols=(symbol,)) for symbol, bug in bugs.items())))
    descriptions = {tuple(each["symbols"]): each["description"] for each in patterns[:3]}
    assert descriptions.keys() == {(symbol,) for symbol in SYMBOLS}
    for symbol, bug in bugs.items():
        assert WORDS[bug] in descriptions[symbol,]


def test_the_generators_faults_have_no_pattern(shell):
    logs = shell.generate("--count", ROWS, "--seed", 1, "--complex", "--symbols", 3, "--faults", 60)
    report = shell.report(*logs)
    assert (report["verdict"], report["patterns"]) == ("mismatch", [])


def test_two_bugs_that_overlap_make_no_third_pattern(shell):
    patterns = patterns_of(market_day(IOC_LIMIT, CANCELLED))
    assert all(WORDS[IOC_LIMIT] in each["description"] or WORDS[CANCELLED] in each["description"] for each in patterns)


@pytest.mark.parametrize("fault", ["lost", "a tick off", "too much"])
def test_faults_at_random_have_no_pattern(shell, fault):
    random, day = Random(2), market_day()
    trades = day.exchange.trades()
    for at in sorted(random.sample(range(len(trades)), 60), reverse=True):
        moved = replace(trades[at], price=trades[at].price + random.choice([-1, 1]))
        larger = replace(trades[at], quantity=trades[at].quantity + 10)
        trades[at : at + 1] = {"lost": [], "a tick off": [moved], "too much": [larger]}[fault]
    report = checked(Outfit(day, trades, DRESS), "--max-findings", "5").report
    assert (report["verdict"], report["patterns"]) == ("mismatch", [])
