import csv
from pathlib import Path

import pytest

from cda_check.testing.features import EXTRAS, columns_for, parse, used_by
from cda_check.testing.rows import from_csv
from tests.testing.hunt import whole

COLUMNS = {name: (feature.extra_columns or feature.columns or [""])[0] for name, feature in EXTRAS.items()}

DAY = "--count", 6000, "--seed", 3, "--complex"
EVERYTHING = [word for name in EXTRAS for word in ("--with", name)]


def cells(path, column):
    with path.open() as file:
        return {row[column] for row in csv.DictReader(file)} - {""}


@pytest.mark.parametrize("name", EXTRAS)
def test_each_type_is_made_and_its_day_matches(shell, name):
    orders, trades = shell.generate(*DAY, "--with", name)
    if name in ("auction", "halt"):
        assert cells(orders, "command") >= {name, "uncross" if name == "auction" else "resume"}
    elif name == "if-touched":
        assert cells(orders, "type") >= {"if_touched", "limit_if_touched"}
    elif name == "corrections":
        assert cells(trades, "exec_type") == {"trade", "correction", "bust"}
    else:
        assert cells(orders, COLUMNS[name])
    assert shell.findings(orders, trades, "--lot-size", 1, "--pegs", "own-book") == []


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_every_type_at_once(shell, engine, suffix):
    logs = shell.generate(*DAY, *EVERYTHING, "--realistic", "--symbols", 3, suffix=suffix)
    assert shell.findings(*logs, "--lot-size", 1, "--pegs", "own-book", "--engine", engine, "--certify") == []


@pytest.mark.parametrize("named", ["limit", "update,ioc", "everything"])
def test_a_day_has_just_the_features_that_are_named(shell, named):
    orders, trades = shell.generate("--count", 1000, "--features", named)
    header, *lines = orders.read_text().splitlines()
    assert (header.split(","), len(lines)) == (columns_for(parse(named)), 1000)
    renumbered = (",".join([*cells[:2], str(time), *cells[3:]]) for time, cells in enumerate(csv.reader(lines), 1))
    assert used_by(from_csv("\n".join([header, *renumbered]))[0]) == set(parse(named)) - {"limit"}
    assert named == "everything" or trades.read_text().split() == whole.trades_of([header, *lines]).split()
    assert shell.findings(orders, trades, "--pegs", "own-book") == []


@pytest.mark.parametrize("workload", ["market", "crowded"])
def test_a_day_follows_the_rules_that_are_given(shell, workload):
    flags = "--allocation", "top,pro-rata,fifo", "--pro-rata-minimum", 2
    orders, trades = shell.generate("--count", 800, "--workload", workload, *flags)
    expected = whole.trades_of(orders.read_text().splitlines(), "allocation=top,pro-rata,fifo", "pro_rata_minimum=2")
    assert trades.read_text().split() == expected.split()


@pytest.mark.parametrize("flags", ["--allocation pro-rata,fifo", "--market rest --reference-price 10000"])
def test_faults_are_found_under_other_rules(shell, flags):
    logs = shell.generate(*DAY, *flags.split(), "--faults", 10, "--truth", "truth.csv")
    lines = {int(line) for line in cells(Path("truth.csv"), "order_line")}
    assert len(lines & {line for _, line in shell.findings(*logs, *flags.split())}) >= 9


def test_it_needs_complex(shell):
    assert "--complex" in shell.run("cda-gen", "orders.csv", "--with", "hidden").err
