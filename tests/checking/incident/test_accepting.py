"""--accept is quiet about known findings, and about no others. --allow lets one kind of caveat pass."""

import json
from pathlib import Path

import pytest

from cda_check.model.caveat_kinds import CAVEAT_KINDS
from tests.conftest import ROOT, book

ROWS = "sell,a,1,5,1 buy,b,1,6,2"
LATER = " sell,c,1,5,3 buy,d,1,6,4"


@pytest.fixture
def known(shell):
    assert shell.check(book(ROWS, "time"), ["b,a,1,6"], "--json", "known.json").code == 1
    return "--accept", "known.json"


def test_a_known_finding_is_no_match_and_no_failure(shell, known):
    found = shell.check(book(ROWS, "time"), ["b,a,1,6"], *known, "--json", "report.json")
    report = json.loads(Path("report.json").read_text())
    assert (found.code, found.out.split()[0]) == (0, "ACCEPTED")
    assert (report["verdict"], report["findings_accepted"], report["findings"]) == ("mismatch", 1, [])
    assert shell.check(book(ROWS, "time"), ["b,a,1,6"], *known, "--quiet").out == ""


def test_only_the_new_finding_of_a_grown_log_is_shown(shell, known):
    """The later rows have more decimals, which changes the symbol's scale."""
    orders = book(ROWS + LATER + " buy,e,1,0.000000000001,5", "time")
    found = shell.check(orders, ["b,a,1,6", "d,c,1,6"], *known, "--json", "-", "--max-findings", 1)
    assert (found.code, [each["order_id"] for each in json.loads(found.out)["findings"]]) == (1, ["d"])


@pytest.mark.parametrize(
    ("rows", "trade"),
    [(ROWS, "b,a,1,60"), (ROWS.replace(",2", ",3"), "b,a,1,6"), (ROWS.replace("sell,a", "sell,z"), "b,z,1,6")],
)
def test_another_fault_on_the_same_line_is_new(shell, known, rows, trade):
    assert shell.check(book(rows, "time"), [trade], *known).code == 1


def test_all_ids_are_accepted_whatever_was_detailed(shell):
    logs = book(ROWS + LATER, "time"), ["b,a,1,6", "d,c,1,6"]
    shell.check(*logs, "--json", "known.json", "--max-findings", 1)
    assert shell.check(*logs, "--accept", "known.json").code == 0


def test_an_id_is_the_same_in_every_release_and_build(shell, known):
    """This pins the method: a change would make every stored report's findings new."""
    assert json.loads(Path("known.json").read_text())["finding_ids"] == ["25d59d72a2402166"]


@pytest.mark.parametrize("version", [1, 2])
def test_a_report_of_an_earlier_release_is_accepted(shell, monkeypatch, version):
    monkeypatch.chdir(ROOT / "tests" / "released" / f"version-{version}")
    old = json.loads(Path("report.json").read_text())
    logs = Path(old["order_file"]), Path(old["trade_file"])
    assert shell.check(*logs, "--venue", "venue.toml", "--accept", "report.json").code == 0


@pytest.mark.parametrize("content", ["", "id,price", "{}", '{"schema": 1, "finding_ids": 3}', '{"schema": 1'])
def test_what_is_no_report_is_refused(shell, content):
    assert "not a JSON report" in shell.error(book(ROWS, "time"), [], "--accept", shell.file("known.json", content))


def test_a_caveat_still_fails_strict_unless_it_is_allowed(shell, known):
    logs = book(ROWS.replace(",1 ", ",1,x "), "time,mystery"), ["b,a,1,6"]
    found = shell.check(*logs, *known, "--strict")
    assert (found.code, "--allow columns-ignored" in found.err) == (2, True)
    assert shell.check(*logs, *known, "--strict", "--allow", "columns-ignored").code == 0
    assert shell.check(*logs, *known, "--strict", "--allow", "trades-busted").code == 2
    assert CAVEAT_KINDS[0] in shell.error(*logs, "--allow", "busts")


MORNING = "sell,1,100,10,1 sell,2,100,10,2 buy,3,10,10,3"


@pytest.fixture
def out_of_turn(shell):
    """Sell 2 passes over sell 1, which puts both in dispute."""
    assert shell.check(book(MORNING, "time"), ["3,2,10,10"], "--json", "known.json").code == 1
    return "--accept", "known.json"


@pytest.mark.parametrize(
    ("rows", "trades"),
    [
        ("buy,4,20,10,9", ["4,1,5000,10"]),
        ("buy,4,20,9,9", ["4,1,20,10"]),
        ("buy,4,20,10,9", ["4,1,20,10", "4,1,20,10"]),
        ("delete,1,,,8 buy,4,20,10,9", ["4,1,20,10"]),
    ],
    ids=["too much", "beyond its limit", "twice", "cancelled since"],
)
def test_a_known_dispute_does_not_excuse_what_no_book_allows(shell, out_of_turn, rows, trades):
    assert shell.check(book(f"{MORNING} {rows}", "time"), ["3,2,10,10", *trades], *out_of_turn).code == 1


def test_new_wrong_matchings_under_an_accepted_finding_are_noted(shell, out_of_turn):
    found = shell.check(book(f"{MORNING} buy,4,20,10,9", "time"), ["3,2,10,10"], *out_of_turn)
    assert "1 more wrong matching" in found.err
