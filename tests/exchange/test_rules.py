"""Each order type and rule option, with trades worked out from docs/rules.md."""

import pytest

from tests.conftest import CASES, book

STOPS = "sell,1,1,10 sell,2,1,11 sell,3,1,12 sell,4,1,13 buy,5,1,,stop,11 buy,6,1,,stop,10 buy,7,2,11"
OWNERS = "sell,1,2,10,B sell,2,2,10,A sell,3,2,10 buy,4,7,10,A buy,5,1,10,C sell,6,1,10"
TIF, STOP, ICE = "time_in_force", "type,stop_price", "display_quantity"

# name: (extra columns, flags, orders, trades)
DAYS = {
    "best price, then earliest": (
        "",
        "",
        "sell,1,2,11 sell,2,2,10 sell,3,2,10 buy,4,5,11",
        "4,2,2,10 4,3,2,10 4,1,1,11",
    ),
    "zero and negative prices": ("", "", "buy,1,1,-2 buy,2,1,0 sell,3,2,-5", "2,3,1,0 1,3,1,-2"),
    "decimals are exact": ("", "", "sell,1,0.3,0.1 buy,2,0.1,0.1 buy,3,0.2,0.1 buy,4,1,0.1", "2,1,0.1,0.1 3,1,0.2,0.1"),
    "unknown ids do nothing": ("", "", "delete,9 update,8,1,1 buy,1,1,5 sell,2,1,5", "1,2,1,5"),
    "an id returns": ("", "", "buy,1,1,5 delete,1 sell,1,1,6 buy,2,1,6 buy,1,1,4 sell,2,1,4", "2,1,1,6 1,2,1,4"),
    "delete ignores its quantity": ("", "", "buy,1,5,5 delete,1,2 sell,2,5,5", ""),
    "delete reduces": ("", "--delete-quantity reduce", "buy,1,5,5 buy,2,5,5 delete,1,2 sell,3,4,5", "1,3,3,5 2,3,1,5"),
    "ioc": (TIF, "", "sell,1,2,10 buy,2,5,10,ioc sell,3,1,10", "2,1,2,10"),
    "ioc as a type": ("type", "", "sell,1,2,10 buy,2,5,10,ioc sell,3,1,10", "2,1,2,10"),
    "market sweeps": ("type", "", "sell,1,1,10 sell,2,1,99 buy,3,5,,market sell,4,1,1", "3,1,1,10 3,2,1,99"),
    "market to limit": (
        "type",
        "--market to-limit",
        "sell,1,1,10 sell,2,1,99 buy,3,5,,market sell,4,1,1",
        "3,1,1,10 3,4,1,10",
    ),
    "to limit on an empty side": ("type", "--market to-limit", "buy,1,5,,market sell,2,1,1", ""),
    "reduction keeps its place": ("", "", "buy,1,5,5 buy,2,5,5 update,1,3 sell,3,1,5", "1,3,1,5"),
    "reduction loses its place": ("", "--update-priority lose", "buy,1,5,5 buy,2,5,5 update,1,3 sell,3,1,5", "2,3,1,5"),
    "a new price trades at once": ("", "", "buy,1,5,5 sell,2,3,7 update,1,,8", "1,2,3,7"),
    "update to the open quantity": ("", "", "buy,1,9,5 sell,2,4,5 update,1,6 sell,3,9,5", "1,2,4,5 1,3,6,5"),
    "update to a total": (
        "",
        "--update-quantity total",
        "buy,1,9,5 sell,2,4,5 update,1,6 sell,3,9,5",
        "1,2,4,5 1,3,2,5",
    ),
    "update to nothing": ("", "--update-quantity total", "buy,1,9,5 sell,2,4,5 update,1,4 sell,3,9,5", "1,2,4,5"),
    "stops by arrival": (STOP, "", STOPS, "7,1,1,10 7,2,1,11 5,3,1,12 6,4,1,13"),
    "stops by price": (STOP, "--stop-order price", STOPS, "7,1,1,10 7,2,1,11 6,3,1,12 5,4,1,13"),
    "a stop meets the last price": (
        STOP,
        "",
        "buy,1,3,9 sell,2,1,9 sell,3,1,,stop-loss,9 sell,4,1,,stop,8",
        "1,2,1,9 1,3,1,9",
    ),
    "a stop-limit rests from its trigger": (
        STOP,
        "",
        "buy,1,1,8,stop_limit,9 buy,2,1,8 buy,3,1,9 sell,4,1,9 sell,5,2,8",
        "3,4,1,9 2,5,1,8 1,5,1,8",
    ),
    "a stop is deleted or updated": (
        STOP,
        "",
        "buy,1,9,9 sell,2,1,,stop,9 sell,3,1,,stop,5 delete,2 update,3,2,,,9 sell,4,1,9",
        "1,4,1,9 1,3,2,9",
    ),
    "fok": (TIF, "", "sell,1,2,10 sell,2,2,11 buy,3,5,11,fok buy,4,4,11,fok", "4,1,2,10 4,2,2,11"),
    "fok counts hidden quantity": (f"{TIF},{ICE}", "", "sell,1,5,10,,2 buy,2,5,10,fok", "2,1,2,10 2,1,2,10 2,1,1,10"),
    "a killed fok cancels nothing": (
        f"{TIF},owner",
        "--self-trade cancel-resting",
        "sell,1,2,10,,A sell,2,2,10 buy,3,4,10,fok,A buy,4,1,10",
        "4,1,1,10",
    ),
    "post-only": (
        TIF,
        "",
        "sell,1,1,10 buy,2,1,10,post_only buy,3,1,9,post_only buy,4,1,8,post_only update,3,,10 sell,5,9,1",
        "4,5,1,8",
    ),
    "an iceberg refills at the back": (ICE, "", "sell,1,5,10,2 sell,2,1,10 buy,3,4,10", "3,1,2,10 3,2,1,10 3,1,1,10"),
    "an incoming iceberg trades in full": (ICE, "", "sell,1,7,10 buy,2,9,10,1", "2,1,7,10"),
    "the hidden part is reduced first": (
        ICE,
        "",
        "sell,1,9,10,3 sell,2,1,10 update,1,4 buy,3,9,10",
        "3,1,3,10 3,2,1,10 3,1,1,10",
    ),
    "self-trade allowed": ("owner", "", OWNERS, "4,1,2,10 4,2,2,10 4,3,2,10 4,6,1,10"),
    "cancel resting": ("owner", "--self-trade cancel-resting", OWNERS, "4,1,2,10 4,3,2,10 4,6,1,10"),
    "cancel incoming": ("owner", "--self-trade cancel-incoming", OWNERS, "4,1,2,10 5,2,1,10"),
    "cancel both": ("owner", "--self-trade cancel-both", OWNERS, "4,1,2,10 5,3,1,10"),
    "empty owners differ": ("owner", "--self-trade cancel-both", "buy,1,1,5 sell,2,1,5", "1,2,1,5"),
    "an auction's price triggers stops": (
        STOP,
        "",
        "auction buy,1,1,9 sell,2,3,9 buy,3,1,,stop,9 uncross",
        "1,2,1,9 3,2,1,9",
    ),
}


@pytest.mark.parametrize("name", DAYS)
def test_day(shell, engine, name):
    extra, flags, orders, trades = DAYS[name]
    flags = ["--engine", engine, *flags.split()]
    assert shell.expected(book(orders, extra), *flags) == trades.split()
    assert shell.findings(book(orders, extra), trades.split(), *flags) == []


@pytest.mark.parametrize("name", CASES)
def test_fault_from_a_real_engine(shell, engine, name):
    case = CASES[name]
    orders, flags = book(case["orders"], case.get("extra", "")), ["--engine", engine, *case.get("flags", "").split()]
    assert shell.findings(orders, case["correct"].split(), *flags) == []
    assert shell.findings(orders, case["faulty"].split(), *flags) == [tuple(case["finding"])]


AUCTION = book("auction buy,1,3,12 buy,2,2,11 buy,3,1,9 sell,4,2,8 sell,5,3,8 sell,6,1,13 uncross sell,7,1,9")


@pytest.mark.parametrize(
    ("trades", "is_right"),
    [
        ("1,4,2,9 1,5,1,9 2,5,2,9", True),
        ("2,4,2,11 1,5,3,11", True),
        ("2,4,2,10.5 1,5,3,10.5", True),
        ("2,4,2,8 1,5,3,8", False),  # bid 3 is above the price and unfilled
        ("2,4,2,12 1,5,3,12", False),
        ("2,4,2,10 1,5,3,11", False),
        ("2,4,2,10 1,5,2,10", False),
        ("2,4,2,10 1,5,3,10 1,6,1,10", False),
        ("", False),
    ],
)
def test_an_auction_is_judged_by_quantities_and_one_price(shell, trades, is_right):
    assert shell.findings(AUCTION, [*trades.split(), "3,7,1,9"]) == ([] if is_right else [("auction", 9)])


def test_the_logged_auction_price_is_the_one_that_triggers(shell):
    orders = book("auction buy,1,1,12 sell,2,1,8 sell,3,1,20 buy,4,1,,stop,11 uncross", STOP)
    assert shell.findings(orders, ["1,2,1,10"]) == []
    assert shell.findings(orders, ["1,2,1,11", "4,3,1,20"]) == []
    assert shell.findings(orders, ["1,2,1,11"]) == [("positive-spread", 7)]


def test_a_fok_is_refused_in_an_auction(shell):
    assert "orders.csv:3: " in (error := shell.error(book("auction buy,1,1,5,fok", "type"), []))
    assert "not supported inside a call auction" in error


def test_a_live_id_cannot_be_reused(shell):
    assert shell.findings(book("buy,1,1,5 sell,1,1,5 sell,2,1,5"), ["1,2,1,5"]) == [("duplicate-id", 3)]


def test_a_reduction_in_primitives_keeps_its_place(shell):
    start = "Buy,1,1,5,9\nBuy,2,2,5,9\nDel,1,3,1,0\n"
    assert shell.findings(start + "Buy,1,1,4,9\nSell,3,4,5,9\n", "1,3,4;2,3,1\n") == []
    assert shell.findings(start + "Buy,1,3,4,9\nSell,3,4,5,9\n", "2,3,5\n") == []
    for row in ("Buy,1,1,6,9", "Buy,1,1,4,8", "Sell,1,1,4,9", "Buy,1,2,4,9", "Buy,7,1,4,9"):
        assert "orders.csv:4: " in shell.error(f"{start}{row}\n", "")


def test_a_paper_line_is_one_whole_matching(shell):
    orders = "Sell,1,1,1,9\nSell,2,2,2,9\nBuy,3,3,2,9\nBuy,4,4,1,9\n"
    assert shell.findings(orders, "3,2,1;3,1,1\n4,2,1\n") == []
    assert len(shell.findings(orders, "3,1,1\n3,2,1\n4,2,1\n")) == 1
    assert len(shell.findings(orders, "3,1,1;3,2,1;4,2,1\n")) == 1


@pytest.mark.parametrize(("sequence", "is_late"), [(21, False), (20, False), (19, True), (30, True), (31, True)])
def test_a_shared_sequence_shows_a_late_trade(shell, sequence, is_late):
    orders, trades = (
        book("buy,1,1,5,10 sell,2,1,5,20 buy,3,1,4,30", "sequence"),
        f"bid_id,ask_id,qty,seq\n1,2,1,{sequence}",
    )
    assert shell.findings(orders, trades) == []
    assert shell.findings(orders, trades, "--shared-sequence") == [("late-trade", 3)] * is_late


def test_an_ignored_delete_quantity_gets_a_note(shell):
    assert "--delete-quantity reduce" in shell.check(book("buy,1,5,5 delete,1,2"), []).err
    assert shell.check("Buy,1,1,5,5\nDel,1,2,1,0\n", "").err == ""


def test_one_order_sweeps_a_million(shell, engine):
    size = {"list": 2000, "tree": 200_000}.get(engine, 1_000_000)
    orders = "".join(f"sell,{n},1,{n // 1000}\n" for n in range(size)) + f"buy,{size},{size},1000\n"
    trades = [f"{size},{n},1,{n // 1000}" for n in range(size)]
    assert shell.report(book("") + orders, trades, "--engine", engine)["verdict"] == "match"
