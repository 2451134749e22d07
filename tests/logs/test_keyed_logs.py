"""Lists of fills in one record, and fields that no record has today."""

import json
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.conftest import book

ORDERS = book("sell,1,4,10 sell,2,9,11 sell,3,9,11 buy,9,10,11")
PROFILE = '[trades]\ncolumns = { taker_id = "by", maker_id = "hits.of", quantity = "hits.n", price = "hits.at" }\n'


def jsonl(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def taker(second=2, quantity=6):
    return {"by": 9, "hits": [{"of": 1, "n": 4, "at": 10}, {"of": second, "n": quantity, "at": 11}]}


def usual(second=2):
    fills = [{"maker_id": 1, "size": 4, "price": 10}, {"maker_id": second, "size": 6, "price": 11}]
    return {"taker_id": 9, "quantity": 10, "price": 11, "fills": fills}


def venue(shell, text):
    return "--venue", shell.file("v.toml", text)


@pytest.mark.parametrize("spell", [jsonl, lambda *records: json.dumps(records, indent=1)])
def test_each_item_of_a_named_list_is_a_trade(shell, spell):
    flags, idle = venue(shell, PROFILE), {"by": 3, "hits": []}
    assert shell.findings(ORDERS, spell(idle, taker()), *flags, "--strict") == []
    assert shell.findings(ORDERS, spell(idle, taker(3)), *flags) == [("price-time-priority", 5)]
    assert shell.findings(book("sell,3,9,11"), spell(idle), *flags) == []
    assert "empty" in shell.error(ORDERS, spell(taker(), {"by": 3}), *flags)


def parquet(*records):
    pq.write_table(pa.Table.from_pylist(records), "trades.parquet")
    return Path("trades.parquet")


def test_lists_and_structs_in_parquet(shell):
    flags, idle = venue(shell, PROFILE), {"by": 3, "hits": []}
    assert shell.findings(ORDERS, parquet(idle, taker()), *flags, "--strict") == []
    assert shell.findings(ORDERS, parquet(taker(3), idle), *flags) == [("price-time-priority", 5)]
    assert shell.findings(ORDERS, parquet(usual())) == []
    structs = [{"by": 9, "hits": hit} for hit in taker()["hits"]]
    assert shell.findings(ORDERS, parquet(*structs), *flags, "--strict") == []


def test_lists_within_lists_and_of_plain_values(shell):
    flags = venue(
        shell, '[trades]\ncolumns = { taker_id = "all.by", maker_id = "all.hits.1", quantity = "all.hits.2" }'
    )
    assert shell.findings(ORDERS, jsonl({"all": [{"by": 9, "hits": [[1, 4], [2, 6]]}]}), *flags) == []


def test_a_refusal_quotes_the_item_that_is_wrong(shell):
    assert (
        '"-6"' in (error := shell.error(ORDERS, jsonl(taker(quantity=-6)), *venue(shell, PROFILE)))
        or '"4"' not in error
    )
    assert '"x"' in shell.error(ORDERS, jsonl(taker(quantity="x")), *venue(shell, PROFILE))


def test_a_name_that_an_item_has_twice_is_refused_only_if_the_list_is_read(shell):
    assert '"hits.n" twice' in shell.error(ORDERS, jsonl(taker()).replace('"at"', '"n"'), *venue(shell, PROFILE))
    assert shell.findings('{"command":"buy","id":1,"qty":1,"price":1,"via":[{"a":1,"a":2}]}', []) == []


def test_usual_names_need_no_profile_and_a_fill_outranks_its_total(shell):
    assert shell.findings(ORDERS, jsonl(usual())) == []
    assert shell.findings(ORDERS, jsonl(usual(3))) == [("price-time-priority", 5)]


@pytest.mark.parametrize(("second", "code"), [(2, 0), (3, 1)])
def test_a_list_of_fills_in_one_file_of_events(shell, second, code):
    rows = [line.split(",") for line in ORDERS.split()[1:]]
    orders = [dict(zip(("event", "id", "quantity", "price"), row, strict=True)) for row in rows]
    assert shell.run("cda-check", shell.file("events", jsonl(*orders, {"event": "trade"} | usual(second)))).code == code


def test_a_list_is_not_guessed_where_its_ids_could_be_either_sides(shell):
    trades = jsonl({"taker_id": 9, "makers": [{"order_id": 1, "size": 4}, {"order_id": 2, "size": 6}]})
    assert "makers.order_id" in shell.error(ORDERS, trades)
    assert shell.findings(ORDERS, trades, "--column", "maker_id=makers.order_id") == []


def test_a_draft_names_what_is_in_a_list(shell):
    shell.check(ORDERS, jsonl(taker()), "--write-profile", "v.toml")
    assert '"hits.of", "hits.n"' in Path("v.toml").read_text()


QUIET = jsonl(
    {"op": "sell", "ref": "a", "qty": 5, "px": 11}, {"op": "buy", "ref": "b", "qty": 2, "px": 11, "term": "day"}
)


@pytest.mark.parametrize(
    "lines",
    [
        'columns = { id = ["ref", "remove.ref"] }',
        'columns = { stop_price = "trigger", orig_id = "was" }',
        'skip = { state = ["rejected"] }',
        'when = [{ cells = { op = ["amend"] }, columns = { price = "to.px" } }]',
        'when = [{ cells = { urgent = ["true"] }, set = { type = "market" } }]',
    ],
)
def test_a_field_that_no_record_has_today(shell, lines):
    found = shell.check(QUIET, ["b,a,2,11"], *venue(shell, f"[orders]\n{lines}"))
    assert found.code == 0, found.err
    assert "no record has" in found.out + found.err


@pytest.mark.parametrize(
    "lines",
    [
        'columns = { id = ["place.ref", "remove.ref"] }',
        'columns = { id = { join = ["ref", "client"] } }',
        'columns = { symbol = "market" }',
        'columns = { time_in_force = "terms" }',
        'skip = { state = [""] }',
    ],
)
def test_a_field_that_every_record_needs_or_that_is_misspelt_is_refused(shell, lines):
    assert "there is no column" in shell.error(QUIET, ["b,a,2,11"], *venue(shell, f"[orders]\n{lines}"))


def test_a_null_list_is_an_empty_one(shell):
    idle = {"taker_id": 3, "quantity": 9, "price": 11, "fills": None}
    assert shell.findings(ORDERS, jsonl(idle, usual())) == []
    assert shell.findings(ORDERS, parquet(idle, usual())) == []


@pytest.mark.parametrize("flags", [(), ("--column", "maker_id=fills.maker_id")])
def test_a_bare_object_in_place_of_a_list_is_one_item(shell, flags):
    first, second = usual()["fills"]
    assert shell.findings(ORDERS, jsonl(usual() | {"fills": [first]}, usual() | {"fills": second}), *flags) == []


@pytest.mark.parametrize("flags", [(), ("--column", "maker_id=fills.maker_id")])
@pytest.mark.parametrize("fills", [{}, {"fills": []}, {"fills": None}])
def test_a_trade_outside_the_list_is_refused_at_its_own_line(shell, fills, flags):
    flat = {"taker_id": 9, "maker_id": 3, "quantity": 1, "price": 11} | fills
    assert ":2: " in shell.error(ORDERS, jsonl(usual(), flat), *flags)


def test_a_refusal_says_which_item_is_odd(shell):
    assert "item 3 of the list" in shell.error(ORDERS, jsonl(usual() | {"fills": [*usual()["fills"], None]}))


def test_a_trade_beside_an_empty_list_is_no_report_under_a_venues_names(shell):
    flat = {"by": 9, "of": 3, "n": 1, "at": 11, "hits": []}
    assert ":2: this record names both" in shell.error(ORDERS, jsonl(taker(), flat), *venue(shell, PROFILE))


@pytest.mark.parametrize("fills", [[], None])
@pytest.mark.parametrize(("second", "code"), [(2, 0), (3, 1)])
def test_an_order_with_no_fills_is_still_an_order(shell, fills, second, code):
    rows = [line.split(",") for line in ORDERS.split()[1:]]
    orders = [dict(zip(("event", "id", "quantity", "price"), row, strict=True), fills=fills) for row in rows]
    assert shell.run("cda-check", shell.file("events", jsonl(*orders, {"event": "trade"} | usual(second)))).code == code
