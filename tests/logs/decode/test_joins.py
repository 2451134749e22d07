"""Ids in several columns, and ids that look like numbers with thousands marks."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ORDERS = "command,client,n,quantity,price\nsell,1,12,5,10\nsell,11,2,5,10\nbuy,1,2,3,10\n"
JOINED = '[orders.columns]\nid = { join = ["client", "n"] }\n'
BOTH = JOINED + '[trades.columns]\nbid_id = { join = ["bc", "bn"] }\nask_id = { join = ["ac", "an"] }\n'
TRADES = "bc,bn,ac,an,quantity,price\n"


def venue(shell, text=BOTH):
    return "--venue", shell.file("v.toml", text)


def test_the_parts_of_an_id_do_not_run_together(shell):
    assert shell.findings(ORDERS, TRADES + "1,2,1,12,3,10", *venue(shell), "--strict") == []
    assert shell.findings(ORDERS, TRADES + "1,2,11,2,3,10", *venue(shell)) == [("price-time-priority", 4)]
    orders = ORDERS.replace("1,12", "a:b,c").replace("11,2", "a,b:c")
    assert shell.findings(orders, TRADES + "1,2,a,b:c,3,10", *venue(shell)) == [("price-time-priority", 4)]


def test_each_part_is_read_as_an_id_is(shell):
    assert shell.findings(ORDERS, TRADES + "1.0, 2,1,12.0,3,10", *venue(shell)) == []
    pq.write_table(pa.table({"bc": [1.0], "bn": [2], "ac": ["1"], "an": [12.0], "quantity": [3]}), "trades.parquet")
    assert shell.findings(ORDERS, Path("trades.parquet"), *venue(shell)) == []


def test_the_other_log_may_have_the_id_whole(shell):
    assert shell.findings(ORDERS, ["1-2,1-12,3,10"], *venue(shell, JOINED.replace("] }", '], separator = "-" }'))) == []


def test_a_join_for_some_rows(shell):
    orders = "command,client,n,was,quantity,price\nsell,1,1,,5,10\ndelete,1,2,1,,\nbuy,2,1,,5,10\n"
    when = '[[orders.when]]\ncells = { command = ["delete"] }\ncolumns = { id = { join = ["client", "was"] } }'
    assert shell.findings(orders, [], *venue(shell, JOINED + when)) == []
    assert shell.findings(orders, [], *venue(shell, JOINED + 'orig_id = { join = ["client", "was"] }')) == []


def test_an_empty_part_is_refused_by_its_own_name(shell):
    assert ':3: column "n": the cell is empty' in shell.error(ORDERS.replace("11,2", "11,"), [], *venue(shell, JOINED))


def test_a_draft_keeps_a_join(shell):
    shell.check(ORDERS, TRADES + "1,2,1,12,3,10", *venue(shell), "--write-profile", "draft.toml")
    assert shell.findings(ORDERS, TRADES + "1,2,1,12,3,10", "--venue", "draft.toml") == []


@pytest.mark.parametrize(
    "entry", ['price = { join = ["a", "b"] }', 'id = { join = ["a"] }', 'id = { joins = ["a", "b"] }']
)
def test_bad_joins(shell, entry):
    assert "v.toml" in shell.error(ORDERS, [], *venue(shell, f"[orders.columns]\n{entry}"))


@pytest.mark.parametrize("price", ["10", "10,5"])
@pytest.mark.parametrize(("ask", "bid"), [("1.100", "1.101"), ("1", "1.000"), ("1.100", "1100"), ("1,100", "1,101")])
def test_ids_that_both_logs_spell_alike_are_the_same(shell, price, ask, bid):
    orders = f"command;id;quantity;price\nsell;{ask};5;{price}\nbuy;{bid};5;{price}\n"
    price = price.replace(",", ".")
    assert shell.findings(orders, [f'"{bid}","{ask}",5,{price}']) == []
    assert shell.findings(orders, f'{{"bid_id":"{bid}","ask_id":"{ask}","quantity":5,"price":{price}}}') == []


def test_thousands_marks_that_only_one_log_has_are_dropped(shell):
    assert shell.findings("command;id;quantity;price\nsell;1.100;5;10\nbuy;1.101;5;10\n", ["1101,1100,5,10"]) == []


def test_an_id_with_an_exponent_is_read_only_if_it_shows_every_digit(shell):
    orders = "command,id,quantity,price\nsell,1E+00,5,10\nbuy,1.230E+03,5,10\n"
    assert shell.findings(orders, ["1230,1,5,10"]) == []
    for rounded in ("1.23E+03", "1.234567890123456E+15", "1.5E+00", "1E+99999999999999999999"):
        assert "rounded" in shell.error(orders.replace("1.230E+03", rounded), [])


def test_drop_zeros_reaches_each_part(shell):
    orders = ORDERS.replace("1,12", "01,0012")
    assert shell.findings(orders, TRADES + "1,02,1,12,3,10", *venue(shell), "--drop-zeros") == []
    assert shell.findings(orders, TRADES + "1,02,1,12,3,10", *venue(shell)) != []
    whole = venue(shell, JOINED.replace("] }", '], separator = "-" }'))
    assert shell.findings(orders, ["001-2,1-012,3,10"], *whole, "--drop-zeros") == []
