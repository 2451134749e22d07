"""The worked examples of the exchanges' own guides, and the cases beside them."""

import tarfile
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from tests.naive import Order
from tests.simulator.exchange import played
from tests.simulator.rule_days import draw_allocation

CME_K = (
    "top,market-makers,split,pro-rata,levelling,fifo --market-makers M=10,N=20 --fifo-percent 40 --pro-rata-minimum 2"
)


def log(header, rows):
    return "\n".join([header, *(row + "," * (header.count(",") - row.count(",")) for row in rows.split()), ""])


@pytest.mark.parametrize(
    ("flags", "resting", "incoming", "fills"),
    [
        ("pro-rata,fifo --pro-rata-minimum 2", "5 9 57 4 28 300", "50", [3, 0, 7, 0, 3, 37]),
        ("top,pro-rata,fifo --pro-rata-minimum 2", "10 40 20 30", "21", [10, 6, 2, 3]),
        ("top,pro-rata,fifo --top-minimum 10 --top-maximum 100", "150 8 160", "200", [124, 3, 73]),
        (CME_K, "2 51,M 47,N 100 1 1 1 1", "202", [2, 51, 47, 98, 1, 1, 1, 1]),
        ("same-broker,fifo", "1000,,A 500,,B 1000,,C", "1500,,C", [500, 0, 1000]),
        ("same-broker,fifo", "10 10", "10", [10, 0]),
        ("customer,pro-rata,fifo", "10 30 4,,,true", "8", [1, 3, 4]),
        ("top,pro-rata,fifo --top-minimum 11", "10 30", "8", [2, 6]),
        ("pro-rata,fifo --lot-size 10", "5 40 45", "50", [5, 25, 20]),
    ],
)
def test_a_level_is_shared_out(shell, engine, flags, resting, incoming, fills):
    rows = [f"buy,{order},100,{cells}" for order, cells in enumerate(resting.split(), 1)] + [f"sell,99,100,{incoming}"]
    orders = log("command,id,price,quantity,owner,broker,customer", " ".join(rows))
    trades = [f"{order},99,{fill},100" for order, fill in enumerate(fills, 1) if fill]
    assert shell.findings(orders, trades, "--allocation", *flags.split(), "--engine", engine, "--certify") == []


def test_a_hint_names_the_allocation_and_a_finding_the_steps(shell):
    orders = log("command,id,price,quantity", "buy,1,9,10 buy,2,9,40 buy,3,9,20 buy,4,9,30 sell,5,9,21")
    trades = ["1,5,10,9", "2,5,6,9", "3,5,2,9", "4,5,3,9"]
    assert "--allocation top,pro-rata,fifo" in shell.check(orders, trades).out
    [finding] = shell.report(orders, ["1,5,10,9", "2,5,11,9"], "--allocation", "top,pro-rata,fifo")["findings"]
    assert "4 by pro-rata, 2 by fifo" in finding["message"]


def test_each_symbol_takes_the_first_pattern_that_fits(shell):
    Path("v.toml").write_text(
        '[symbols."SR3Z"]\nallocation = ["fifo"]\n[symbols."SR3*"]\nallocation = ["pro-rata", "fifo"]\n'
    )
    rows = " ".join(f"buy,1,9,10,{name} buy,2,9,30,{name} sell,3,9,4,{name}" for name in ("SR3Z", "SR3H", "ES"))
    found = shell.expected(log("command,id,price,quantity,symbol", rows), "--venue", "v.toml")
    assert found == ["1,3,4,9,SR3Z", "1,3,1,9,SR3H", "2,3,3,9,SR3H", "1,3,4,9,ES"]


@pytest.mark.parametrize(
    ("bids", "asks", "reference", "price"),
    [
        ("200,202 200,201 300,200", "100,200 200,198 400,197", 1, 200),
        ("400,202 200,201", "300,199 200,198", 1, 201),
        ("300,202 200,201", "400,199 200,198", 1, 199),
        ("100,202", "100,199", 200, 200),
        ("100,202", "100,199", 250, 202),
        ("100,,market", "80,,market", 77, 77),
    ],
)
def test_xetra_chooses_the_price(shell, bids, asks, reference, price):
    rows = [
        f"{side},{side}{at},{cells}"
        for side, own in (("buy", bids), ("sell", asks))
        for at, cells in enumerate(own.split())
    ]
    orders = log("command,id,quantity,price,type", " ".join(["auction", *rows, "uncross"]))
    flags = "--auction-price", "surplus-then-reference", "--reference-price", reference
    trades = [row.rpartition(",")[0] for row in shell.expected(orders, *flags)]
    codes = {
        each: shell.check(orders, [f"{row},{each}" for row in trades], *flags).code
        for each in (price - 1, price, price + 1)
    }
    assert codes == {price - 1: 1, price: 0, price + 1: 1}


def test_most_volume_allows_a_price_that_leaves_a_better_order(shell):
    orders = log("command,id,quantity,price", "auction buy,1,9,12 sell,2,5,10 uncross")
    assert [shell.check(orders, ["1,2,5,10"], "--auction-price", rule).code for rule in ("any", "most-volume")] == [
        1,
        0,
    ]


def test_a_halt_with_no_symbol_holds_every_symbol(shell):
    orders = log(
        "command,id,quantity,price,symbol",
        "buy,1,5,10,A halt sell,2,5,10,A buy,1,5,9,B sell,2,5,9,B delete,2,,,B resume",
    )
    assert shell.expected(orders) == ["1,2,5,10,A"]


def test_euronexts_pegs_follow_and_go_to_the_back(shell):
    bids = "buy,A,200,10.5 buy,P,150,,primary buy,Q,70,,primary buy,B,125,10.5 buy,E,200,10.8"
    orders = log("command,id,quantity,price,peg", f"{bids} sell,S,250,10.8 sell,T,999,10.5")
    assert shell.expected(orders, "--pegs", "own-book") == [
        *("E,S,200,10.8", "P,S,50,10.8"),
        *("A,T,200,10.5", "B,T,125,10.5", "P,T,100,10.5", "Q,T,70,10.5"),
    ]
    assert "--pegs own-book" in shell.check(orders, []).out + shell.check(orders, []).err


@pytest.mark.parametrize(("last", "is_triggered"), [(44099, False), (44100, True)])
def test_binances_trailing_stop(shell, last, is_triggered):
    prices = [40000, 44000, 46000, 42000, last]
    pairs = [f"buy,b{at},1,{price} sell,s{at},1,{price}" for at, price in enumerate(prices)]
    rows = ["sell,far,1,90000", pairs[0], "buy,stop,1,,stop,44000,5", *pairs[1:]]
    found = shell.expected(log("command,id,quantity,price,type,stop_price,trail_percent", " ".join(rows)))
    assert found[5:] == ["stop,far,1,90000"] * is_triggered


# Each habit: rows that show it, and the trades by default and with it.
HABITS = {
    "market rest": ("buy,1,2,,market sell,2,1,7", "", "1,2,1,7"),
    "stop-order farthest": (
        "buy,1,1,,stop,5 buy,2,1,,stop,6 sell,3,2,7 buy,4,1,7",
        "4,3,1,7 1,3,1,7",
        "4,3,1,7 2,3,1,7",
    ),
    "stop-trigger quote": ("buy,1,1,,stop,5 sell,2,1,6", "", "1,2,1,6"),
    "stop-entry before-rest": ("sell,1,1,,stop,5 sell,2,1,5 buy,3,2,5", "3,2,1,5 3,1,1,5", "3,2,1,5"),
    "reached-stop reject": ("sell,1,2,5 buy,2,1,5 buy,3,1,,stop,5", "2,1,1,5 3,1,1,5", "2,1,1,5"),
    "stop-update ignore": ("buy,1,1,,stop,9 update,1,,,,5 sell,2,2,5 buy,3,1,5", "3,2,1,5 1,2,1,5", "3,2,1,5"),
    "iceberg-priority keep": ("buy,1,2,5,,,1 buy,2,1,5 sell,3,2,5", "1,3,1,5 2,3,1,5", "1,3,2,5"),
    "hidden-priority time": ("buy,1,1,5,,,,true buy,2,1,5 sell,3,1,5", "2,3,1,5", "1,3,1,5"),
}


@pytest.mark.parametrize("habit", HABITS)
def test_a_habit_changes_the_trades_and_a_hint_names_it(shell, habit):
    rows, usual, own = HABITS[habit]
    orders = log("command,id,quantity,price,type,stop_price,display_quantity,hidden", rows)
    assert shell.findings(orders, usual.split()) == shell.findings(orders, own.split(), *f"--{habit}".split()) == []
    assert f"match with --{habit}" in shell.check(orders, own.split()).out


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--allocation pro-rata", "fifo as its last step"),
        ("--allocation fifo,pro-rata", "leaves nothing for a later step"),
        ("--allocation top,top,fifo", "twice"),
        ("--allocation levelling,pro-rata,fifo", "put it after"),
        ("--allocation size,fifo", "is no step"),
        ("--allocation split,fifo", "needs --fifo-percent"),
        ("--allocation market-makers,fifo --market-makers A=60,B=50", "at most 100"),
        ("--allocation top,fifo --top-minimum 5 --top-maximum 2", "is below"),
        ("--pro-rata-minimum 2", "is for the step pro-rata"),
        ("--allocation pro-rata,fifo --partial", "does not go with --partial"),
        ("--stop-trigger quote --stop-entry before-rest", "only by resting"),
        ("--reference-price cheap", "expected a price"),
    ],
)
def test_rules_that_make_no_sense_are_refused(shell, flags, said):
    assert said in " ".join(shell.error("command,id,quantity,price\nbuy,1,1,1\n", [], *flags.split()).split())


def test_rules_for_some_symbols_need_symbols_that_can_fit(shell):
    Path("v.toml").write_text('[symbols."00*"]\nallocation = ["pro-rata", "fifo"]\n')
    orders = log("command,id,quantity,price,symbol", "buy,1,1,1,007")
    assert "no symbol column" in shell.error(log("command,id,quantity,price", "buy,1,1,1"), [], "--venue", "v.toml")
    assert "leading zeros" in shell.error(orders, [], "--venue", "v.toml", "--drop-zeros")


@pytest.mark.parametrize("command", ["halt", "cancel_all"])
def test_a_row_for_all_symbols_is_sorted_among_them(shell, command):
    orders = log("command,timestamp,id,quantity,price,symbol", f"buy,1,a,5,9,X sell,3,b,5,9,X {command},2")
    assert shell.expected(orders, "--sort") == []
    assert command != "halt" or "time runs backwards" in shell.error(orders, [])


def test_a_peg_in_an_opening_book_needs_the_option(shell):
    Path("book.csv").write_text("id,side,quantity,price,peg\na,buy,5,10,\np,buy,5,10,primary\n")
    found = shell.check(log("command,id,quantity,price", "buy,e,1,11"), [], "--opening-book", "book.csv")
    assert (found.code, "--pegs own-book" in found.out + found.err) == (2, True)


def test_a_finding_shows_a_market_order_that_waits(shell):
    orders = log("command,id,quantity,price,type", "buy,m,5,,market sell,a,2,10")
    assert "5  market" in shell.check(orders, ["m,a,2,11"], "--market", "rest").out


def test_fills_by_time_are_hinted_as_that(shell):
    orders = log("command,id,quantity,price", "buy,a,10,9 buy,c,10,9 sell,b,10,9")
    assert "match with --allocation fifo" in shell.check(orders, ["a,b,10,9"], "--allocation", "pro-rata,fifo").out


@pytest.mark.parametrize("seed", range(8))
def test_one_fault_in_a_crowded_level_is_one_finding(shell, seed):
    random, rows = Random(seed), []
    rules = draw_allocation(random) | {"self_trade": random.choice(["allow", "cancel-resting", "decrement"])}
    for order in range(1, 331):
        terms = {"owner": random.choice([*"ABC", *map(str, range(40))]), "broker": random.choice("XYZ")}
        terms |= {"customer": random.random() < 0.1, "display_quantity": random.choice([None, None, 3])}
        quantity = random.choice([random.randint(1, 9), random.randint(1, 90)])
        rows.append(Order("buy" if order <= 300 else "sell", str(order), quantity, 9, symbol="X", **terms))
    columns = "command,id,quantity,price,owner,broker,customer,display_quantity"
    orders = "\n".join([columns, *(row.line(columns) for row in rows), ""])
    trades = [f"{each.bid},{each.ask},{each.quantity},9" for each in played(rows, rules).trades()]
    words = {
        name: ",".join(f"{owner}={share}" for owner, share in value.items()) if name == "market_makers" else value
        for name, value in rules.items()
    }
    flags = [word for name, value in words.items() for word in ("--" + name.replace("_", "-"), value)]
    assert shell.findings(orders, [*trades[:-1], trades[-1] + "0"], *flags) == [
        ("trade-price", int(trades[-1].split(",")[1]) + 1)
    ]


def test_a_hundred_real_auctions(shell, real):
    with tarfile.open(real / "auctions" / "auctions.tar.gz") as archive:
        archive.extractall(filter="data")
    flags = "--venue", real / "auctions" / "venue.toml", "--sort", "--auction-price", "most-volume"
    found = shell.report(Path("o"), Path("t"), *flags)["findings"]
    assert Counter(finding["symbol"] for finding in found) == Counter(["s18", "s68", "s87"])
