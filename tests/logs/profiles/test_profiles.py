import re
from pathlib import Path

import pytest

from tests.conftest import ROOT, book

TIMETABLE = 'auctions = [{ start = "09:00:00", end = "09:30:00" }]\n'
FEED = 'rebuild_from_trades = true\n[trades.columns]\ntaker_side = "taker_side"\n'


def venue(shell, profile):
    return "--venue", shell.file("venue.toml", profile)


def test_the_profile_in_the_manual(shell):
    page = (ROOT / "docs" / "venues.md").read_text()
    orders, trades = re.findall(r"```csv\n(.*?)```", page, re.DOTALL)
    profile = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0]
    report = shell.report(orders, trades, *venue(shell, profile))
    assert (report["verdict"], report["trades"]) == ("match", len(trades.splitlines()) - 1)


def test_columns_codes_skipped_rows_and_scales(shell):
    profile = """
    [orders]
    columns = { command = "K", id = "N", quantity = "V", price = "P" }
    values = { command = { 1 = "buy", 2 = "sell" } }
    skip = { State = ["REJ"] }
    scale = { price = 100, quantity = 10 }
    """
    orders = "K,N,V,P,State\n2,1,30,400,REJ\n2,2,35,525,OK\n1,3,40,600,OK\n"
    assert shell.expected(orders, *venue(shell, profile)) == ["3,2,3.5,5.25"]
    assert shell.findings(orders, [], *venue(shell, profile)) == [("positive-spread", 4)]


def test_a_profile_extends_another_and_flags_override_both(shell):
    shell.file("base.toml", '[rules]\nupdate_priority = "lose"\nmarket = "to-limit"\n')
    flags = venue(shell, 'extends = "base.toml"\n[rules]\nmarket = "sweep"\n')
    orders = book("sell,1,2,5 sell,2,2,5 update,1,1 buy,3,1,5")
    assert shell.report(orders, ["3,2,1,5"], *flags)["rule_flags"] == ["--update-priority lose"]
    assert shell.findings(orders, ["3,2,1,5"], *flags) == []
    assert shell.findings(orders, ["3,1,1,5"], *flags, "--update-priority", "keep") == []


@pytest.mark.parametrize(("column", "sides"), [("taker_side", ("buy", "sell")), ("maker_side", ("sell", "buy"))])
def test_makers_and_takers(shell, column, sides):
    orders = book("sell,1,1,5 buy,b,2,5 sell,3,1,5")
    trades = f"M,T,S,quantity\n1,b,{sides[0]},1\nb,3,{sides[1]},1\n"
    flags = venue(shell, f'[trades.columns]\nmaker_id = "M"\ntaker_id = "T"\n{column} = "S"\n')
    assert shell.findings(orders, trades, *flags) == []


def test_cancels_in_the_trade_file(shell):
    flags = venue(shell, '[trades]\ncolumns = { event = "E" }\nvalues = { event = { F = "trade", 4 = "cancel" } }\n')
    orders = book("sell,1,1,5,1 sell,2,1,5,2 buy,3,1,5,4", "seq")
    trades = "E,bid_id,ask_id,quantity,seq\n4,0,1,1,3\nF,3,{},1,5\n"
    assert shell.findings(orders, trades.format(2), *flags) == []
    (finding,) = shell.report(orders, trades.format(1), *flags)["findings"]
    assert "deleted at line 2 of the trades" in finding["message"]


def test_orders_rebuilt_from_their_trades(shell):
    # Bid 8 fills on arrival and is never listed. Bid 9 is listed after its trade, with the 4 that were left.
    orders = book("sell,1,2,5,1 sell,2,2,6,2 buy,9,4,6,6", "seq")
    trades = "bid_id,ask_id,quantity,price,taker_side,seq\n8,{},3\n8,2,1,6,B,4\n9,2,1,6,B,5\n9,7,4,6,S,7\n"
    report = shell.report(orders, trades.format("1,2,5,B"), *venue(shell, FEED))
    assert (report["verdict"], report["orders_rebuilt"], report["orders_restored"]) == ("match", 2, 1)
    found = shell.check(orders, trades.format("2,1,6,B"), *venue(shell, FEED))
    assert found.code == 1
    assert "not whether a wholly rebuilt order should have traded more" in found.out


@pytest.mark.parametrize(
    ("time", "stamps"),
    [
        ("", "09:10:00 09:29:59.9 09:30:00"),
        ('utc_offset = "+08:00"', "2024-01-02T01:10:00Z 2024-01-02T01:29:59Z 2024-01-02T01:30:00Z"),
        ('format = "HHMMSSfff"', "91000000 92959999 93000000"),
        ('format = "milliseconds"', "33000000 34199999 34200000"),
    ],
)
def test_a_timetable_of_auctions(shell, time, stamps):
    orders = book("buy,1,2,7,{} sell,2,1,5,{} sell,3,1,5,{}".format(*stamps.split()), "time")
    flags = venue(shell, f"{TIMETABLE}[time]\n{time}\n")
    assert shell.findings(orders, ["1,2,1,7", "1,3,1,7"], *flags) == []
    assert [rule for rule, _ in shell.findings(orders, ["1,2,1,6", "1,3,1,7"], *flags)] == ["auction"]


def test_a_listed_order_is_not_rebuilt(shell):
    trades = "bid_id,ask_id,quantity,price,taker_side,seq\n2,1,1,10,B,4\n3,1,2,10,B,5\n"
    stop = book("sell,1,5,10,1 buy,3,2,,2,stop,10", "seq,type,stop_price")
    assert shell.findings(stop, trades, *venue(shell, FEED)) == []
    deleted = book("sell,1,5,10,1 buy,3,2,9,2 delete,3,,,3", "seq")
    assert [rule for rule, _ in shell.findings(deleted, trades, *venue(shell, FEED))] == ["conservation"]


def test_a_timetable_does_not_guess_its_zone(shell):
    orders = book("buy,1,1,5,2024-01-02T09:10:00+08:00", "time")
    assert "time.utc_offset" in shell.error(orders, [], *venue(shell, TIMETABLE))


def test_a_timetable_does_not_guess_what_a_number_means(shell):
    assert "time.format" in shell.error(book("buy,1,1,5,93000", "time"), [], *venue(shell, TIMETABLE))


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        ("colums = 1", 'unknown key "colums"'),
        ('[orders.columns]\nqnty = "Q"', 'unknown key "orders.columns.qnty"'),
        ('[rules]\nmarket = "best"', '"rules.market"'),
        ('[rules]\npartial = "yes"', "true or false"),
        ('[orders.values]\nside = { 1 = "long" }', '"orders.values.side.1"'),
        ("[orders.scale]\nprice = 64", "a power of ten"),
        ('auctions = [{ start = "10:00:00", end = "09:00:00" }]', "each ending after it starts"),
        ('extends = "venue.toml"', "extends itself"),
        ('extends = "nowhere"', "no such venue profile"),
        ("[orders", "not valid TOML"),
        ('[orders.columns]\nid = "Ref"', 'there is no column "Ref"'),
    ],
)
def test_a_bad_profile(shell, profile, cause):
    assert cause in shell.error(book("buy,1,1,5"), [], *venue(shell, profile))


def test_no_venue_is_named_in_the_code():
    for path in Path(ROOT, "cda_check").rglob("*.py"):
        assert not re.search(r"\b(sse|szse|shanghai|shenzhen)\b", path.read_text(), re.IGNORECASE), path


@pytest.mark.parametrize(
    "text",
    [
        "a = " + "[" * 2000 + "]" * 2000,
        "rules = " + "{ a = " * 2000 + "1" + " }" * 2000,
        "a." * 100_000 + "a = 1",
        "[rules.market" + ".a" * 2000 + "]",
        'extends = "\\u0000"',
        'extends = "."',
        "#" * (2 << 20),
    ],
    ids=range(7),
)
def test_a_hostile_profile_is_only_a_bad_one(shell, text):
    assert "no such" not in shell.error(book("buy,1,5,10"), [], "--venue", shell.file("v.toml", text))


def test_a_profile_that_notepad_saved_as_utf16(shell):
    profile = shell.file("v.toml", '[orders]\r\ncolumns = { id = "Nº" }\r\n'.encode("utf-16"))
    assert shell.findings("command,Nº,quantity,price\nbuy,1,5,10\n", [], "--venue", profile) == []
