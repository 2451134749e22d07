import csv

import pytest

from cda_check.testing.features import EXTRAS

COLUMNS = {name: feature.column for name, feature in EXTRAS.items() if feature.column}

DAY = "--count", 6000, "--seed", 3, "--complex"
EVERYTHING = [word for name in EXTRAS for word in ("--with", name)]


def cells(path, column):
    with path.open() as file:
        return {row[column] for row in csv.DictReader(file)} - {""}


@pytest.mark.parametrize("name", EXTRAS)
def test_each_type_is_made_and_its_day_matches(shell, name):
    orders, trades = shell.generate(*DAY, "--with", name)
    if name == "auction":
        assert cells(orders, "command") >= {"auction", "uncross"}
    elif name == "corrections":
        assert cells(trades, "exec_type") == {"trade", "correction", "bust"}
    else:
        assert cells(orders, COLUMNS[name])
    assert shell.findings(orders, trades, "--lot-size", 1) == []


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_every_type_at_once(shell, engine, suffix):
    logs = shell.generate(*DAY, *EVERYTHING, "--realistic", "--symbols", 3, suffix=suffix)
    assert shell.findings(*logs, "--lot-size", 1, "--engine", engine, "--certify") == []


def test_it_needs_complex(shell):
    assert "--complex" in shell.run("cda-gen", "orders.csv", "--with", "hidden").err
