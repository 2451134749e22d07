from random import Random

import pytest

from cda_check.checking.compare import supply
from tests.conftest import TRADE_HEADER, book
from tests.naive import COLUMNS, random_day

DAYS = {symbol: random_day(Random(symbol), 400) for symbol in "ABC"}  # all three use the same ids


def merged(header, rows, order):
    """Grouped in the given order of symbols, or else interleaved."""
    turns = [symbol for symbol in order or rows for _ in rows[symbol]]
    if not order:
        Random(header).shuffle(turns)
    left = {symbol: iter(lines) for symbol, lines in rows.items()}
    return "\n".join([f"{header},symbol", *(f"{next(left[symbol])},{symbol}" for symbol in turns)])


def logs(order_groups, trade_groups, short=""):
    orders = merged(COLUMNS, {symbol: day.lines[1:] for symbol, day in DAYS.items()}, order_groups)
    trades = {symbol: day.trades()[: -1 if symbol == short else None] for symbol, day in DAYS.items()}
    return orders, merged(TRADE_HEADER, trades, trade_groups)


@pytest.mark.parametrize("order_groups", ["", "ABC"])
@pytest.mark.parametrize("trade_groups", ["", "ABC", "CBA"])
def test_any_arrangement_gives_the_same_result(shell, order_groups, trade_groups):
    assert shell.findings(*logs(order_groups, trade_groups)) == []
    (finding,) = shell.report(*logs(order_groups, trade_groups, short="B"))["findings"]
    assert (finding["symbol"], finding["rule"]) == ("B", "positive-spread")
    assert ",".join(finding["expected"][-1].values()) == DAYS["B"].trades()[-1]


def test_trades_that_wait_too_long_go_to_disk(shell, monkeypatch):
    monkeypatch.setattr(supply, "MAX_WAITING", 10)
    orders, trades = shell.generate("--count", 300_000, "--symbols", 5, "--realistic")
    header, *rows = trades.read_text().splitlines(keepends=True)
    rows.sort(key=lambda row: row[-3:], reverse=True)
    assert shell.findings(orders, header + "".join(rows)) == []
    assert len(shell.findings(orders, header + "".join(rows + rows[-1:]))) == 1


def test_selecting_symbols(shell):
    assert shell.report(*logs("", "", short="B"), "--symbol", "A", "--symbol", "C")["verdict"] == "match"
    assert shell.report(*logs("", "", short="B"), "--symbol", "B")["orders"] == 400
    assert "is in neither log" in shell.error(*logs("", ""), "--symbol", "Z")


def test_the_summary_lists_the_symbols_with_findings(shell):
    out = shell.check(*logs("", "", short="B")).out
    assert "By symbol   B (1)" in out
    assert "3 checked, 2 without findings" in out


def test_a_trade_in_a_symbol_with_no_orders(shell):
    report = shell.report(book("buy,1,1,5,A", "symbol"), f"{TRADE_HEADER},symbol\n1,2,1,5,Z\n")
    assert [(finding["rule"], finding["symbol"]) for finding in report["findings"]] == [("conservation", "Z")]


def test_one_file_may_lack_symbols_if_the_other_has_only_one(shell):
    assert shell.findings(book("buy,1,1,5,A sell,2,1,5,A", "symbol"), ["1,2,1,5"]) == []
    assert shell.findings(book("buy,1,1,5 sell,2,1,5"), f"{TRADE_HEADER},symbol\n1,2,1,5,A\n") == []
    assert "has no symbol column" in shell.error(book("buy,1,1,5,A sell,2,1,5,B", "symbol"), ["1,2,1,5"])


def test_time_need_rise_only_within_a_symbol(shell):
    assert shell.findings(book("buy,1,1,5,A,9 buy,1,1,5,B,1", "symbol,timestamp"), []) == []


def test_the_report_is_the_same_for_any_number_of_jobs(shell):
    day = shell.generate("--count", 60_000, "--symbols", 50, "--complex", "--faults", 30)
    assert shell.report(*day, "--jobs", 1) == shell.report(*day, "--jobs", 2) == shell.report(*day, "--jobs", 7)
