"""The order of rows: sorting, night sessions, and feeds whose files are merged as they stream."""

from random import Random

import pytest

from cda_check.native import store
from cda_check.sources import blocks
from tests.conftest import book
from tests.naive import random_day

FEED = """
rebuild_from_trades = true
rules.shared_sequence = true
trades.columns = { event = "event", taker_side = "side" }
"""


@pytest.mark.parametrize("columns", ["timestamp,sequence", "timestamp,other"])
@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (4, 1, 0, 2, 3)])
def test_a_reduction_survives_sorting(shell, columns, order):
    rows = ["buy,1,5,10,1,1", "buy,2,5,10,2,2", "delete,1,,,3,3", "buy,1,4,10,1,4", "sell,3,4,10,4,5"]
    orders = book(" ".join(rows[at] for at in order), columns)
    assert shell.findings(orders, ["1,3,4,10"], "--sort") == []
    assert shell.check(orders, ["2,3,4,10"], "--sort").code == 1


def test_a_night_session_is_not_sent_to_sort(shell):
    orders = book("sell,1,5,10,20240312,21:00:01 buy,2,5,11,20240312,09:00:02", "date,time")
    error = shell.error(orders, ["2,1,5,10"])
    assert ("--column timestamp=" in error, "--sort" in error) == (True, False)
    assert shell.findings(orders, ["2,1,5,10"], "--column", "timestamp=") == []


def feed_of(day, symbol, step):
    """As a venue that lists only remainders, and has its cancels among the trades."""
    orders, trades, matchings = [], [], dict(day.matchings)
    for line, row in enumerate(day.lines[1:], 2):
        command, name, quantity, price = row.split(",")[:4]
        made, number = matchings.get(line, []), 100 * line * step
        trades += [
            (number + at, f"trade,{command},{','.join(map(str, trade))},{symbol}") for at, trade in enumerate(made)
        ]
        if command == "delete":
            trades.append((number, f"cancel,,{name},0,,,{symbol}"))
        elif left := int(quantity) - sum(trade[2] for trade in made):
            orders.append((number + len(made), f"{command},{name},{left},{price},{symbol}"))
    return orders, trades


class Plain(Random):
    """Makes deletes where `random_day` would make updates."""

    def random(self):
        return super().random() * 0.6


@pytest.mark.parametrize("keys", ["ss", "gg", "gr", "rs", "sc"])
def test_a_feed_in_any_arrangement(shell, monkeypatch, keys):
    monkeypatch.setattr(blocks, "FIRST_BLOCK", 500)
    monkeypatch.setattr(blocks.Text, "block_size", lambda *_: 700)
    monkeypatch.setattr(store, "BUDGET", 5000)
    feeds = [feed_of(random_day(Plain(n), 400, kinds=["gtc", "gtc"]), "ABC"[n], n + 1) for n in range(3)]
    sorts = {
        "s": lambda row: row[0],
        "g": lambda row: row[1][-1],
        "r": lambda row: -ord(row[1][-1]),
        "c": lambda row: row[1].startswith("cancel"),
    }
    headers = "seq,command,id,quantity,price,symbol", "seq,event,side,bid_id,ask_id,quantity,price,symbol"
    orders, trades = (
        [header, *(f"{n},{row}" for n, row in sorted((row for feed in feeds for row in feed[at]), key=sorts[keys[at]]))]
        for at, header in enumerate(headers)
    )
    flags = "--venue", shell.file("venue.toml", FEED)
    report = shell.report("\n".join(orders), "\n".join(trades), *flags)
    assert (report["verdict"], report["trades"]) == ("match", sum(",trade," in row for row in trades))
    assert min(report["orders_rebuilt"], report["orders_restored"]) > 20
    at = [at for at, row in enumerate(trades) if ",trade," in row][50]
    cells = trades[at].split(",")
    trades[at] = ",".join([*cells[:6], "77", cells[7]])
    assert shell.check("\n".join(orders), "\n".join(trades), *flags).code == 1
