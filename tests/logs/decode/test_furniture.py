"""Nothing that could be a row is taken for a title, a comment or a footer."""

import pytest

from cda_check.logs.decode.part import Part
from tests.conftest import TRADE_HEADER, book

ORDERS = book("sell,1,5,10 buy,2,5,10")
RIGHT = f"{TRADE_HEADER}\n2,1,5,10\n"


@pytest.mark.parametrize("row", ["7,8,500,10", "7,8,5O0,10", "7,8,500", "a,b,1.5,", '"7","8","500","10"'])
def test_a_trade_above_the_header(shell, row):
    assert "trades.csv:2: this line stands above the header" in shell.error(
        ORDERS, f"Report of 2024-01-02\n{row}\n{RIGHT}"
    )


@pytest.mark.parametrize("row", ["delete,abc,,", "sel,1,5,10"])
def test_an_order_above_the_header(shell, row):
    assert "orders.csv:1: this line stands above" in shell.error(f"{row}\n{ORDERS}", RIGHT)


@pytest.mark.parametrize("title", ["Exported by,Ops,2024-01-02,10:00", "Date,20240102", "# 7,8,500,10", "Trades,,,"])
def test_a_title_is_counted(shell, title):
    assert "Left out    trades.csv: 1 title line" in shell.check(ORDERS, f"{title}\n{RIGHT}").out


@pytest.mark.parametrize(
    "row", ["7", "7,8", "7,,500,10", "# 7,8,500,10", "Total,8,,10", "sum of all,8,,10", "a,b,many,10"]
)
def test_a_damaged_last_row_is_no_footer(shell, row):
    assert "trades.csv:3: " in shell.error(ORDERS, f"{RIGHT}{row}\n")


def test_prose_between_rows_is_refused_and_at_the_end_is_a_caveat(shell):
    assert "trades.csv:3: " in shell.error(ORDERS, f"{RIGHT}connection lost here\n7,8,1,1\n")
    assert "trades.csv:3: 1 line of text, not read" in shell.error(ORDERS, f"{RIGHT}connection lost here\n", "--strict")


def test_an_id_may_begin_with_a_hash_but_a_command_may_not(shell):
    assert shell.findings(book("sell,1,5,10 buy,#2,5,10"), ["#2,1,5,10"]) == []
    assert "orders.csv:2: this line begins like a comment" in shell.error(book("#sell,1,5,10 buy,2,5,10"), [])


@pytest.mark.parametrize(
    "rows",
    ['2,1,5,10,"late\n7,8,500,10,\n9,8,500,10,"late', '2,1,5,10,"late\n9,8,500,10,late"', '2,1,5,10,"\n9,8,500,10,"'],
)
def test_stray_quotes_swallow_no_row(shell, rows):
    assert "trades.csv:2: a quote opens in this row and closes" in shell.error(ORDERS, f"{TRADE_HEADER},memo\n{rows}\n")


def test_there_is_no_verdict_if_a_stage_loses_a_row(shell, monkeypatch):
    sheets = Part.raw_by_kind

    def lossy(*arguments):
        return {kind: sheet.only(memoryview(bytes(8)).cast("q")) for kind, sheet in sheets(*arguments).items()}

    monkeypatch.setattr(Part, "raw_by_kind", lossy)
    assert "3 records came in, but 2 are accounted for" in shell.error(book("buy,1,1,5 sell,2,1,5"), [])
