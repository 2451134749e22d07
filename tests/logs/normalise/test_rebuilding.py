"""Feeds that list only the orders which rest."""

import pytest

REBUILDS = "rebuild_from_trades = true\n"


def run(shell, text, *flags):
    return shell.run("cda-check", shell.file("events.csv", text), "--venue", shell.file("v.toml", REBUILDS), *flags)


@pytest.mark.parametrize("step", [1, -1], ids=["maker first", "taker first"])
@pytest.mark.parametrize(("maker", "code"), [(1, 0), (2, 1)])
def test_a_taker_is_rebuilt_from_its_own_fill_rows(shell, step, maker, code):
    fills = [f"fill,{maker},sell,5,10,maker\n", "fill,3,buy,5,10,taker\n"][::step]
    rows = ["event,id,side,quantity,price,role\n", "new,1,sell,5,10,\n", "new,2,sell,5,10,\n", *fills]
    found = run(shell, "".join(rows))
    assert (found.code, "price-time-priority" in found.out) == (code, bool(code)), found.err


def test_a_role_with_no_side_rebuilds_nothing(shell):
    rows = "event,id,quantity,price,role\nsell,1,5,10,\nfill,1,5,10,maker\nfill,3,5,10,taker\n"
    assert "a side and a role" in run(shell, rows).err


HEADER = "event,seq,id,quantity,price,maker_id,taker_id,taker_side\n"
BLOCKS = [
    "sell,1,1,5,12,,,\n",
    "sell,2,2,3,10,,,\n",
    "trade,2,,1,10,2,3,buy\n",
    "delete,2,2,,,,,\n",
    "sell,3,4,1,13,,,\n",
]


def test_rows_of_one_block_keep_the_order_of_their_file(shell):
    assert run(shell, HEADER + "".join(BLOCKS)).code == 0
    assert run(shell, HEADER + "".join(BLOCKS[::-1]), "--sort").code == 0
    assert run(shell, HEADER + "".join(BLOCKS[at] for at in (0, 1, 3, 2, 4))).code == 1


def test_two_files_cannot_order_a_delete_and_a_trade_of_one_block(shell):
    orders, trades = HEADER + "".join(BLOCKS[:2] + BLOCKS[3:]), HEADER + BLOCKS[2]
    trades = trades.replace("event,", "").replace("trade,", "")
    flags = "--venue", shell.file("v.toml", REBUILDS)
    assert 'orders.csv:4: column "seq"' in shell.error(orders, trades, *flags)
    assert shell.findings(orders.replace("delete,2", "delete,3"), trades, *flags) == []
