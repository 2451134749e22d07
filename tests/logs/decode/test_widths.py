"""Rows that end before the last columns."""

import pytest

PROFILE = """[orders]
header = false
columns = { type = 1, id = 2, side = 3, price = 4, quantity = 5 }
when = [{ cells = { 1 = ["REPLACE"] }, columns = { new_id = 6, new_price = 7, new_quantity = 8 } }]
"""
LIMITS = "LIMIT,1,SELL,21,5\nLIMIT,2,BUY,19,3\n"
HEADER = "command,id,quantity,price,tif\n"


@pytest.mark.parametrize("idle", [0, 500])
def test_cells_that_only_some_rows_have_may_come_late_or_never(shell, idle):
    flags = "--venue", shell.file("v.toml", PROFILE)
    orders = "".join(f"LIMIT,x{number},BUY,1,1\n" for number in range(idle)) + LIMITS
    assert shell.expected(orders, *flags) == []
    assert shell.expected(orders + "REPLACE,2,BUY,19,3,7,21,3\n", *flags) == ["7,1,3,21"]
    assert "has 7 cells; expected 8" in shell.error(orders + "REPLACE,2,BUY,19,3,7,21\n", [], *flags)
    assert "has 4 cells; expected 5" in shell.error(orders + "LIMIT,3,BUY,19\n", [], *flags)


def test_a_writer_may_leave_empty_last_cells_off(shell):
    assert shell.expected(HEADER + "buy,1,5,10,ioc\nbuy,2,5,10\nsell,3,9,10,day\n") == ["2,3,5,10"]


@pytest.mark.parametrize(
    "rows",
    ["buy,1,5,10,\nbuy,2,5,10\nbuy,3,5,10\n", "buy,1,5,10,ioc\nbuy,2,5,1", "buy,1,5,10,ioc\nbuy,2,5\nbuy,3,5\n"],
    ids=["others are padded", "the file is cut", "a needed cell"],
)
def test_a_row_that_may_be_cut_is_refused(shell, rows):
    assert ":3: " in (error := shell.error(HEADER + rows, []))
    assert "cut short" in error
