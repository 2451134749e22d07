"""The generator, and the logs that a check can write."""

import csv
from collections import Counter
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from tests.conftest import book
from tests.naive import COLUMNS, Naive, Order

SHAPES = ["", "--workload uniform", "--workload sorting", "--complex", "--complex --symbols 9 --realistic"]


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("shape", [*SHAPES, "--layout paper"])
def test_a_generated_day_matches_and_depends_only_on_its_seed(shell, shape):
    def day(seed):
        return [path.read_bytes() for path in shell.generate("--count", 3000, "--seed", seed, *shape.split())]

    assert day(1) == day(1) != day(2)
    report = shell.report(*day(1))
    assert (report["verdict"], report["orders"]) == ("match", 3000)
    assert report["trades"] > 100


@pytest.mark.parametrize("shape", SHAPES)
def test_parquet_holds_the_same_day(shell, shape):
    text = shell.generate("--count", 3000, *shape.split())
    typed = shell.generate("--count", 3000, *shape.split(), suffix="parquet")
    assert pq.read_table(typed[0]).num_rows == 3000
    assert shell.findings(typed[0], text[1]) == shell.findings(text[0], typed[1]) == []


def test_generated_trades_are_the_naive_models(shell):
    orders, trades = shell.generate("--count", 5000, "--complex")
    model, rows = Naive(), rows_of(orders)
    for row in rows:
        cells = {name: row[name] for name in COLUMNS.split(",") if row[name]}
        model.take(
            Order(**{name: int(cell) if name != "id" and cell.isdigit() else cell for name, cell in cells.items()})
        )
    assert trades.read_text().split()[1:] == model.trades()
    assert {row["type"] for row in rows} == {"", "market", "stop", "stop_limit"}
    assert {row["time_in_force"] for row in rows} == {"", "ioc", "fok", "post_only"}


@pytest.mark.parametrize(("workload", "share"), [("market", 0.47), ("uniform", 0.33)])
def test_the_share_of_deletes(shell, workload, share):
    commands = Counter(row["command"] for row in rows_of(shell.generate("--count", 20_000, "--workload", workload)[0]))
    assert commands["delete"] / 20_000 == pytest.approx(share, abs=0.03)


@pytest.mark.parametrize("flags", ["--complex --layout paper", "--faults 90 --count 100", "--truth day.csv"])
def test_what_cannot_be_generated_leaves_no_file(shell, flags):
    assert shell.run("cda-gen", "day.csv", "trades.csv", *flags.split()).code == 2
    assert not list(Path().iterdir())


def test_primitives_in_the_papers_layout(shell):
    orders = book("sell,1,5,10 update,1,4 buy,2,6,,market buy,3,1,,market", "type")
    flags = "--write-primitives", "primitives", "--write-expected", "expected", "--layout", "paper"
    shell.check(orders, [], *flags)
    primitives = ["Sell,1,0,5,10", "Del,1,1,1,0", "Sell,1,0,4,10", "Buy,2,2,6,10", "Del,2,3,1,0"]
    assert Path("primitives").read_text().split() == primitives
    assert Path("expected").read_text() == "2,1,4\n"


@pytest.mark.parametrize("orders", [book("buy,a,1,5"), book("buy,1,1,5.5"), book("buy,1,1,5,A buy,1,1,5,B", "symbol")])
def test_what_the_papers_layout_cannot_express(shell, orders):
    assert "paper layout" in shell.error(orders, [], "--write-primitives", "out", "--layout", "paper")


@pytest.mark.parametrize("target", ["out.csv", "out.parquet"])
@pytest.mark.parametrize("name", ["=1+1", "@sum", "-x", "007", '"a,""b"""', '"a\nb"', "a\x1b[2J\\", "\u202eb"])
def test_a_written_log_reads_back_and_holds_no_formula(shell, name, target):
    orders = f"command,id,quantity,price\nbuy,{name},1.5,-5\nsell,2,2,-6\n"
    shell.check(orders, [], "--write-expected", target)
    assert shell.findings(orders, Path(target)) == []
    assert target == "out.parquet" or Path(target).read_text().splitlines()[1][0] not in "=@-+"
    assert target == "out.parquet" or all(map(str.isprintable, Path(target).read_text().split("\n")))
