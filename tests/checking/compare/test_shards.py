"""Replaying symbols apart, and diagnosing only some, must report what one replay of everything does."""

import pytest

from cda_check.checking import excerpt
from cda_check.checking.judging import Judging
from cda_check.sources import blocks
from tests.conftest import book


@pytest.fixture(autouse=True)
def many_batches(monkeypatch):
    monkeypatch.setattr(blocks, "FIRST_BLOCK", 2000)
    monkeypatch.setattr(blocks.Text, "block_size", lambda *_: 12_000)
    monkeypatch.setattr(excerpt, "IN_MEMORY", 1000)


def agree(shell, monkeypatch, run):
    found = [run("--jobs", jobs) for jobs in (1, 2, 6)]
    monkeypatch.setattr(Judging, "_by_shards", lambda _: None)
    together = run("--jobs", 1)
    assert found == [together] * 3
    return together


@pytest.mark.parametrize("faults", [0, 2, 12])
@pytest.mark.parametrize("flags", [[], ["--partial"], ["--certify"]], ids=str)
def test_the_report_does_not_depend_on_the_threads(shell, monkeypatch, faults, flags):
    logs = shell.generate("--count", 2000, "--symbols", 9, "--complex", "--faults", faults, "--seed", faults)
    report = agree(shell, monkeypatch, lambda *jobs: shell.report(*logs, *flags, *jobs))
    assert report["finding_count"] == faults or (flags == ["--partial"] and report["finding_count"] < faults)


@pytest.mark.parametrize("late", [["S0002"], ["S0001", "S0002", "S0004", "S0005"]])
def test_a_window_of_some_symbols(shell, monkeypatch, late):
    orders, trades = shell.generate("--count", 2000, "--symbols", 6, "--complex")
    lines = orders.read_text().splitlines(keepends=True)
    orders.write_text("".join(line for at, line in enumerate(lines) if at > 500 or not any(map(line.count, late))))
    report = agree(shell, monkeypatch, lambda *jobs: shell.report(orders, trades, "--partial", *jobs))
    assert (report["verdict"], report["trades_not_judged"] > 0) == ("match", True)


def test_the_first_bad_row_is_named(shell, monkeypatch):
    rows = [f"buy,{at},1,5,{'ABCD'[at % 4]}," for at in range(3000)]
    rows[2002], rows[2001] = "update,2,1,5,C,sell", "update,1,1,5,B,sell"
    orders = book(" ".join(rows), "symbol,side")
    message = agree(shell, monkeypatch, lambda *jobs: shell.error(orders, "bid_id,ask_id,quantity,symbol", *jobs))
    assert "orders.csv:2003" in message


def test_a_trade_in_a_symbol_with_no_orders(shell, monkeypatch):
    orders = book("buy,1,1,5,A buy,1,1,5,B buy,1,1,5,C", "symbol")
    trades = "bid_id,ask_id,quantity,symbol\n7,8,1,D\n"
    report = agree(shell, monkeypatch, lambda *jobs: shell.report(orders, trades, *jobs))
    assert [finding["symbol"] for finding in report["findings"]] == ["D"]
