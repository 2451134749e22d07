"""A symbol that cannot be judged is undecided, and does not stop the others."""

import json
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest

import cda_check
from tests.conftest import ROOT, book

HEADER = "symbol,bid_id,ask_id,quantity,price\n"
RIGHT, WRONG = HEADER + "Y,3,2,1,10\nX,9,9,9,9\n", HEADER + "Y,3,2,1,11\n"
# The rows of symbol X, with the columns symbol, type, reduce_only and tif.
CAUSES = {
    "column": "buy,1,1,10,X,,true",
    "type": "buy,1,1,10,X,pegged",
    "digits": "buy,1,1234567890.123456789,10,X",
    "auction": "auction,,,,X buy,1,1,10,X,,,fok",
}


def orders(cause):
    return book(f"sell,2,1,10,Y {CAUSES[cause]} buy,3,1,10,Y", "symbol,type,reduce_only,tif")


@pytest.mark.parametrize("cause", CAUSES)
@pytest.mark.parametrize(("trades", "code", "verdict"), [(RIGHT, 2, "undecided"), (WRONG, 1, "mismatch")])
def test_the_others_get_their_verdict_and_every_report_names_it(shell, cause, trades, code, verdict):
    run = shell.check(orders(cause), trades, "--json", "r.json", "--junit", "r.xml", "--html", "r.html")
    report = json.loads(Path("r.json").read_text())
    jsonschema.validate(report, json.loads((ROOT / "cda_check/report/report.schema.json").read_text()))
    assert (run.code, report["verdict"], [each["symbol"] for each in report["undecided"]]) == (code, verdict, ["X"])
    assert report["findings_by_symbol"] == [{"symbol": "Y", "findings": int(code == 1)}]
    assert 'Undecided   "X", because of orders.csv:' in run.out
    assert "Undecided" in Path("r.html").read_text()
    assert ElementTree.parse("r.xml").find(".//testcase[@name='X']/error") is not None


@pytest.mark.parametrize("cause", CAUSES)
@pytest.mark.parametrize("pattern", ["X", "[WX]*"])
def test_except_symbol_leaves_it_out(shell, cause, pattern):
    assert shell.check(orders(cause), RIGHT, "--except-symbol", pattern, "--strict").code == 0


def test_except_symbol_needs_symbols_in_both_logs(shell):
    assert "no symbol column" in shell.error(book("buy,1,1,1,X", "symbol"), ["1,2,1,1"], "--except-symbol", "Y")


def test_a_late_cell_undoes_an_early_accusation(shell):
    rows = book("sell,1,1,10 buy,2,1,10", "reduce_only") + "delete,7,,,\n" * 200_000 + "sell,3,1,99,1\n"
    assert "orders.csv:200004" in shell.error(rows, [])


def test_very_many_symbols_with_long_numbers_are_all_undecided(shell):
    rows = book(" ".join(f"buy,1,1234567890.123456789,10,S{number}" for number in range(500)), "symbol")
    assert "none was judged" in shell.check(rows, "").out


@pytest.mark.parametrize(("cause", "trades"), [("column", RIGHT), ("type", RIGHT), ("type", WRONG)])
def test_check_raises_with_the_report(shell, cause, trades):
    with pytest.raises(cda_check.InputError) as raised:
        cda_check.check(shell.file("o", orders(cause)), shell.file("t", trades))
    assert (raised.value.line, raised.value.report.finding_count) == (3, int(trades == WRONG))


def test_no_log_is_written_that_would_lack_a_symbol(shell):
    assert "pegged" in shell.error(orders("type"), "", "--write-expected", "expected.csv")
    assert not Path("expected.csv").exists()


def test_batch_keeps_the_report(shell):
    shell.file("o", orders("column")), shell.file("t", RIGHT)
    assert shell.run("cda-batch", shell.file("days.csv", "orders,trades\no,t\n"), "--out", "out").code == 2
    assert [json.loads(path.read_text())["verdict"] for path in Path("out").iterdir()] == ["undecided"]


def test_each_column_with_values_has_one_kind(shell):
    rows = book("buy,1,1,10,hello,a,false,b,", "comment,desk,reduce_only,colour,empty")
    report = shell.report(rows, [], "--ignore", "desk")
    kinds = {each["name"]: each["kind"] for each in report["columns"] if each["file"] == "orders.csv"}
    others = {"comment": "no-bearing", "desk": "waived", "reduce_only": "unmodelled", "colour": "unknown"}
    assert kinds == dict.fromkeys(["command", "id", "quantity", "price"], "field") | others
    assert [caveat["count"] for caveat in report["caveats"] if not caveat["asked"]] == [1]


def test_a_part_of_a_peg_is_not_the_orders_own_field(shell):
    assert '"peg.type"' in shell.error(book("sell,1,1,10 buy,2,1,9,market", "peg.type"), ["2,1,1,10"])
    rows = book("sell,1,1,10 buy,2,1,9,market", "take_profit.type")
    assert shell.findings(rows, ["2,1,1,10"]) == [("conservation", 3)]


def test_a_delete_with_no_symbol_may_be_for_the_symbol_that_is_left_out(shell):
    rows = book("buy,1,1,10,X buy,1,1,10,Y delete,1 sell,2,1,10,Y", "symbol")
    assert "delete with no symbol" in shell.error(rows, "", "--except-symbol", "X", "--strict")
