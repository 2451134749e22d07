"""Whatever was not checked is part of the result."""

import json
from pathlib import Path

import pytest

import cda_check
from tests.conftest import TRADE_HEADER, book
from tests.report.test_reports import readable_texts

ORDERS = book("sell,1,5,10 buy,2,5,10")
RIGHT = f"{TRADE_HEADER}\n2,1,5,10\n"
PREIS = "bid_id,ask_id,quantity,Preis\n2,1,5,999\n"

# kind: (orders, trades, flags, profile, the flags that waive it unless it was asked for)
CASES = {
    "columns-ignored": (book("sell,1,5,10,x buy,2,5,10", "desk"), RIGHT, "", "", "--ignore DESK"),
    "unmodelled-column": (book("sell,1,5,10,1 buy,2,5,10", "flags"), RIGHT, "", "", "--ignore flags"),
    "auction-not-uncrossed": (ORDERS + "auction,,,\n", RIGHT, "", "", "--partial"),
    "killed-on-arrival": (book("sell,1,5,10 buy,2,5,10 delete,2"), "", "--killed-on-arrival", "", None),
    "prices-not-compared": (ORDERS, "bid_id,ask_id,quantity\n2,1,5", "", "", "--column trades.price="),
    "prices-not-found": (ORDERS, f"{TRADE_HEADER}\n2,1,5,NaN", "", "", "--column trades.price="),
    "no-owner": (ORDERS, RIGHT, "--self-trade cancel-both", "", "--self-trade allow"),
    "skip-met-no-row": (ORDERS, RIGHT, "", 'orders.skip.command = ["SELL"]', "--venue empty.toml"),
    "rows-skipped": (ORDERS + "buy,3,1,1\n", RIGHT, "", 'orders.skip.id = ["3"]', None),
    "other-symbols": (book("buy,1,1,1,A buy,1,1,1,B", "symbol"), "", "--symbol A", "", None),
    "trades-unseen": (ORDERS, RIGHT + "a,b,1,1\n", "--partial", "", None),
}


@pytest.mark.parametrize("kind", CASES)
def test_every_format_carries_it_and_strict_heeds_it(shell, kind):
    orders, trades, flags, profile, waiver = CASES[kind]
    flags = [*flags.split(), "--venue", shell.file("venue.toml", profile)]
    shell.file("empty.toml", "")
    texts = readable_texts(shell, orders, trades, *flags)
    (caveat,) = json.loads(Path("report.json").read_text())["caveats"]
    assert (caveat["kind"], caveat["asked"]) == (kind, waiver is None)
    assert all(caveat["message"] in text for text in texts)
    assert vars(shell.check(orders, trades, *flags, "--quiet")) == {"code": 0, "out": "", "err": ""}
    if waiver:
        assert caveat["message"] in shell.error(orders, trades, *flags, "--strict", "--json", "report.json")
        assert json.loads(Path("report.json").read_text())["verdict"] == "undecided"
    assert shell.check(orders, trades, *flags, "--strict", *(waiver or "").split()).code == 0


def test_a_price_column_with_an_unknown_name(shell):
    assert "--column trades.price=Preis" in shell.check(ORDERS, PREIS).out
    assert shell.findings(ORDERS, PREIS, "--column", "trades.price=Preis") == [("trade-price", 3)]
    assert shell.check(ORDERS, PREIS, "--strict", "--venue", shell.file("v", 'ignore = ["Preis"]')).code == 0


def test_strict_leaves_a_mismatch_as_it_is(shell):
    assert shell.check(ORDERS, PREIS.replace("5", "4"), "--strict").code == 1


def test_a_column_counts_only_once_it_has_a_value(shell):
    orders = book("", "desk") + "delete,1,,,NaN\n" * 100_000
    assert shell.report(orders, [])["caveats"] == []
    assert '"desk"' in shell.report(orders + "delete,1,,,x\n", [])["caveats"][0]["message"]


def test_python_callers(shell):
    logs = shell.file("orders.csv", ORDERS), shell.file("trades.csv", PREIS)
    assert [caveat.kind for caveat in cda_check.check(*logs).caveats] == ["prices-not-found", "columns-ignored"]
    assert all(caveat.asked for caveat in cda_check.check(*logs, strict=True, ignore=["Preis"]).caveats)
    with pytest.raises(cda_check.CheckError, match="Preis") as raised:
        cda_check.check(*logs, strict=True)
    assert raised.value.report.verdict == "undecided"
    with pytest.raises(cda_check.CheckError, match="expected true or false"):
        cda_check.check(*logs, strict="false")
