"""cda-batch from day to day: --carry, --quiet, --html and the manifest's optional columns."""

import json
import subprocess
from hashlib import sha256
from pathlib import Path

import pytest

from tests.batch.test_batch import verdicts
from tests.conftest import book, command, posix

DAYS = {
    "mon": ("buy,1,5,10 buy,2,5,10", []),
    "tue": ("sell,3,2,10", ["1,3,2,10"]),
    "wed": ("sell,4,4,10", ["1,4,3,10", "2,4,1,10"]),
    "bad": ("sell,3,2,10", ["2,3,2,10"]),
    "after-bad": ("sell,4,6,10", ["1,4,5,10", "2,4,1,10"]),
}


def week(shell, rows, extra=""):
    """Each row is a day's name, and then its cells in the extra columns."""
    Path("logs").mkdir(exist_ok=True)
    for name, (orders, trades) in DAYS.items():
        shell.file(f"logs/{name}-orders.csv", book(orders))
        shell.file(f"logs/{name}-trades.csv", trades)
    shell.file("logs/two.csv", "id,side,quantity,price\n1,buy,5,10\n2,buy,5,10\n")
    lines = [f"{day}-orders.csv,{day}-trades.csv,{row}" for row in rows.split() for day in row.split(",")[:1]]
    return shell.file("logs/week.csv", "\n".join([f"orders,trades,name{extra}", *lines, ""]))


@pytest.mark.parametrize(
    ("rows", "flags", "due"),
    [
        ("mon tue wed", [], "MATCH,MISMATCH,MISMATCH"),
        ("mon tue wed", ["--carry"], "MATCH,MATCH,MATCH"),
        ("mon bad after-bad", ["--carry"], "MATCH,MISMATCH,MATCH"),
        ("tue wed", ["--carry", "--opening-book", "logs/two.csv"], "MATCH,MATCH"),
    ],
)
def test_each_day_opens_with_the_book_of_the_one_before(shell, rows, flags, due):
    assert verdicts(shell.run("cda-batch", week(shell, rows), *flags).out) == due.split(",")


def test_a_day_with_no_verdict_leaves_none_until_a_book_is_given(shell):
    found = shell.run("cda-batch", week(shell, "lost, mon, wed, tue,two.csv wed,", ",opening_book"), "--carry")
    assert (found.code, verdicts(found.out)) == (2, ["NO VERDICT"] * 3 + ["MATCH"] * 2)
    assert all("as lost has no verdict" in line for line in found.out.splitlines()[1:3])


def test_a_report_has_the_digest_of_the_carried_book(shell):
    shell.run("cda-batch", week(shell, "mon tue"), "--carry", "--out", "out")
    shell.run("cda-check", "logs/mon-orders.csv", "logs/mon-trades.csv", "--write-book", "book.csv")
    found = json.loads(Path("out/00002-tue-orders.json").read_text())["inputs"][-1]
    digest = sha256(Path("book.csv").read_bytes()).hexdigest()
    assert (found["name"], found["sha256"]) == ("the closing book of mon", digest)


def test_quiet_prints_all_or_nothing(shell):
    found = shell.run("cda-batch", week(shell, "mon tue"), "--carry", "--quiet")
    assert (found.code, found.out, found.err) == (0, "", "")
    found = shell.run("cda-batch", week(shell, "mon bad after-bad"), "--carry", "--quiet")
    assert (found.code, verdicts(found.out)) == (1, ["MATCH", "MISMATCH", "MATCH"])


def test_the_page_has_a_row_a_day_and_does_not_outlive_a_refusal(shell):
    assert shell.run("cda-batch", week(shell, "mon bad <b>"), "--carry", "--html", "week.html").code == 2
    page = Path("week.html").read_text()
    rows = page.split("<tbody>")[1].split("</tr>")[:-1]
    assert [row.split('standing">')[1].split("<")[0] for row in rows] == ["MATCH", "MISMATCH", "NO VERDICT"]
    assert "<b>" not in page
    assert shell.run("cda-batch", "absent.csv", "--html", "week.html").code == 2
    assert not Path("week.html").exists()


def test_the_page_never_replaces_an_input(shell):
    found = shell.run("cda-batch", week(shell, "mon,two.csv", ",book"), "--html", "logs/two.csv")
    assert (found.code, "is one of the inputs" in found.err, Path("logs/two.csv").exists()) == (2, True, True)


def test_a_row_may_have_its_own_book_and_venue(shell):
    path = week(
        shell, "mon,two.csv,, tue,two.csv,two.csv, tue,,two.csv,odd.toml mon,,,absent.toml", ",book,opening_book,venue"
    )
    shell.file("logs/odd.toml", '[trades.columns]\nbid_id = "ask_id"\nask_id = "bid_id"\n')
    assert verdicts(shell.run("cda-batch", path).out) == ["MATCH", "MISMATCH", "MISMATCH", "NO VERDICT"]


@pytest.mark.parametrize(
    ("extra", "cause"),
    [(",closing", ':1: column "closing"'), (",Name", "twice"), (",", ':2: "x" is in a column with no name')],
)
def test_a_column_that_would_not_be_read_is_refused(shell, extra, cause):
    found = shell.run("cda-batch", week(shell, "mon,x", extra))
    assert found.code == 2
    assert cause in found.err


@posix
def test_a_cluster_carries_the_book(shell):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster:
        words = command("cda-batch", week(shell, "mon tue wed"), "--carry", "--scheduler", cluster.scheduler_address)
        done = subprocess.run(words, capture_output=True, text=True, timeout=120)
    assert (done.returncode, verdicts(done.stdout)) == (0, ["MATCH"] * 3)
