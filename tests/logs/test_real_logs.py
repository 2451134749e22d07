"""Real exchanges' logs, whose right answers were worked out apart from this code."""

import csv
import gzip
from decimal import Decimal

VENDOR = """
extends = "sse"
[orders]
columns = { command = "kind", side = "dir", id = "no", quantity = "vol", price = "px", sequence = "biz" }
values = { command = { 1 = "new", 2 = "delete" }, side = { 1 = "buy", 2 = "sell" } }
scale = { price = 1000 }
[trades]
columns = { bid_id = "b", ask_id = "s", taker_side = "dir", quantity = "vol", price = "px", sequence = "biz" }
values = { taker_side = { 0 = "", 1 = "buy", 2 = "sell" } }
scale = { price = 1000 }
"""
VENDOR_NAMES = {"OrderType": "kind", "OrderBSFlag": "dir", "OrderNO": "no", "Balance": "vol", "OrderPrice": "px"}
VENDOR_NAMES |= {"TradeBuyNo": "b", "TradeSellNo": "s", "TradeBSFlag": "dir", "TradVolume": "vol", "TradPrice": "px"}
VENDOR_NAMES |= {"BizIndex": "biz"}


def shanghai(real):
    return real / "sse" / "entrust.csv.gz", real / "sse" / "trade.csv.gz"


def rows_of(path):
    with gzip.open(path, "rt") as file:
        return list(csv.DictReader(file))


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in [rows[0], *(row.values() for row in rows)])


def test_the_authors_first_stock_matches(shell, real, engine):
    report = shell.report(real / "authors/orderbook1", real / "authors/tradebook1", "--engine", engine, "--certify")
    assert (report["verdict"], report["orders"], report["trades"]) == ("match", 16_316, 115)


def test_the_authors_second_stock_lacks_one_trade(shell, real, engine):
    report = shell.report(real / "authors/orderbook2", real / "authors/tradebook2", "--engine", engine)
    (finding,) = report["findings"]
    assert (finding["rule"], finding["order_line"], finding["actual"]) == ("positive-spread", 14825, [])
    (missed,) = finding["expected"]
    assert [missed[key] for key in ("bid_id", "ask_id", "quantity", "price")] == ["581", "584", "47", "106025"]


def test_a_whole_shanghai_day(shell, real):
    report = shell.report(*shanghai(real), "--venue", "sse", "--strict")
    assert (report["verdict"], report["trades"], report["trades_not_judged"]) == ("match", 27_135, 0)
    assert (report["orders_rebuilt"], report["orders_restored"]) == (19_050, 963)


def test_one_changed_resting_id_in_shanghai_is_one_finding(shell, real):
    orders, trades = shanghai(real)
    for row in (1_000, 9_000, 20_000):
        rows = rows_of(trades)
        resting = "TradeSellNo" if rows[row]["TradeBSFlag"] == "B" else "TradeBuyNo"
        rows[row][resting] = rows[row - 500][resting]
        (finding,) = shell.report(orders, text(rows), "--venue", "sse")["findings"]
        assert row + 2 in finding["trade_lines"]


def test_the_shanghai_day_from_another_vendor(shell, real):
    def respelled(row):
        row = {VENDOR_NAMES.get(name, name): cell for name, cell in row.items()}
        codes = {name: {"N": 0, "A": 1, "B": 1}.get(row[name], 2) for name in row.keys() & {"kind", "dir"}}
        return row | codes | {"px": round(1000 * Decimal(row["px"]))}

    logs = (text([*map(respelled, rows_of(path))]) for path in shanghai(real))
    report = shell.report(*logs, "--venue", shell.file("vendor.toml", VENDOR))
    assert (report["verdict"], report["trades"]) == ("match", 27_135)


def test_a_shenzhen_window(shell, real):
    logs = real / "szse/Orders.csv", real / "szse/Trans.csv", "--venue", "szse"
    report = shell.report(*logs, "--partial")
    assert (report["verdict"], report["trades"], report["trades_not_judged"]) == ("match", 2_715 + 1_249, 1_249)
    assert any("--partial" in text for text in shell.report(*logs)["suggestions"])


def test_bitstamp_has_two_snapshot_orders_that_should_have_traded(shell, real):
    logs = real / "bitstamp/orders.csv.gz", real / "bitstamp/trades.csv.gz"
    report = shell.report(*logs, "--venue", real / "bitstamp/venue.toml", "--killed-on-arrival")
    assert (report["trades"], report["findings_by_rule"]) == (284, {"price-time-priority": 1, "positive-spread": 1})
    assert ("trades-unseen", 2) in [(each["kind"], each["count"]) for each in report["caveats"]]
