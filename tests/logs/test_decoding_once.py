"""Later replays take decoded rows, and a pass that needs more is never taken for the end of the log."""

from contextlib import contextmanager
from pathlib import Path

import pytest

from cda_check.checking.judging import Judging
from cda_check.logs import pair
from cda_check.model.errors import CheckError
from cda_check.native.store import Store
from cda_check.sources.source import Source
from tests.conftest import book


@pytest.fixture
def bytes_read(monkeypatch):
    counts, open_source = [], Source.open

    @contextmanager
    def counted(source, *offset):
        with open_source(source, *offset) as stream:
            file = source.file
            try:
                yield stream
            finally:
                counts.append(file.tell())

    monkeypatch.setattr(Source, "open", counted)
    return counts


@pytest.fixture
def large(monkeypatch):
    """Every log counts as too large to be recorded from the start, or in memory."""
    monkeypatch.setattr(pair, "SMALL", 0)
    monkeypatch.setattr(pair, "BUDGET", 0)


@pytest.mark.parametrize("flags", ["", "--complex --symbols 3"])
def test_a_faulty_day_is_decoded_twice_at_most(shell, large, bytes_read, flags):
    logs = shell.generate("--count", 600_000, "--seed", 1, "--faults", 6, *flags.split())
    bytes_read.clear()
    assert shell.report(*logs)["finding_count"] == 6
    assert sum(bytes_read) < 2.5 * sum(path.stat().st_size for path in logs)


def test_the_report_is_the_same_however_the_rows_are_kept(shell, monkeypatch):
    def no_room(*_):
        raise CheckError("a temporary file cannot be written")

    logs = shell.generate("--count", 30_000, "--seed", 1, "--faults", 6, "--complex")
    in_memory = shell.report(*logs), shell.report(*logs, "--partial")
    monkeypatch.setattr(pair, "SMALL", 0)
    monkeypatch.setattr(pair, "BUDGET", 0)
    assert (shell.report(*logs), shell.report(*logs, "--partial")) == in_memory
    monkeypatch.setattr(Store, "put_on_disk", no_room)
    assert (shell.report(*logs), shell.report(*logs, "--partial")) == in_memory


def test_a_log_that_grows_between_passes_is_judged_as_it_was(shell, large, monkeypatch):
    excerpt = Judging.excerpt

    def after_growing(judging, stage):
        with Path("trades.csv").open("a") as file:
            file.write("8,9,1,5\n")
        return excerpt(judging, stage)

    monkeypatch.setattr(Judging, "excerpt", after_growing)
    assert shell.findings(book("buy,1,2,5 sell,2,2,5"), ["1,2,1,5"]) == [("positive-spread", 3)]


def test_each_need_is_met_in_turn(shell):
    """The last rows need a decimal mark, more digits, the owners and a correction."""
    rows = [f"buy;b{at};1;1;A" for at in range(20_000)]
    rows += ["sell;s1;2;10,000000001;B", "sell;s2;2;9;C", "cancel_all;;;;C", "buy;b;2;11;A"]
    orders = "\n".join(["command;id;quantity;price;owner", *rows, ""])
    trades = "bid_id;ask_id;quantity;price;exec_id;exec_type;exec_ref_id\nb;s1;3;10,000000001;1;trade;\n"
    assert shell.findings(orders, trades) == [("conservation", 20_005)]
    assert shell.findings(orders, trades + "b;s1;2;10,000000001;2;correction;1\n") == []
