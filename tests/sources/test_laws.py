"""However a day is saved, the verdict is the same, and one wrong trade in it is never a match."""

import bz2
import gzip
import lzma
from datetime import timedelta
from pathlib import Path
from random import Random

import pyarrow as pa
import pytest

from cda_check.logs.normalise import sort
from cda_check.sources import blocks
from tests.conftest import TRADE_HEADER, seeds
from tests.naive import COLUMNS, random_day
from tests.sources.test_forms import START, full_width, parquet, respelled, text, zipped

PACKERS = [
    bytes,
    bytes,
    gzip.compress,
    bz2.compress,
    lzma.compress,
    zipped,
    lambda data: pa.compress(data, "zstd", True),
]
PRICES = ("price", "stop_price")
SPELLINGS = [
    lambda rows: rows,
    lambda rows: respelled(rows, PRICES, "${}.00".format),
    lambda rows: respelled(rows, ("quantity", "id", "bid_id", *PRICES), "{}.0".format, "NaN"),
    lambda rows: [[full_width(cell) for cell in row] for row in rows],
    lambda rows: [[cell.upper() for cell in row] for row in rows],
    lambda rows: [row[::-1] for row in rows],
    lambda rows: respelled(rows, ["timestamp"], lambda value: str(START + timedelta(seconds=int(value)))),
]
TEXTS = [
    text,
    lambda rows: text(rows, ";", "\r\n", '"{}"'),
    lambda rows: text(rows, "\t", "\n\n", " {}"),
    lambda rows: "Daily export\n" + text(rows) + f"({len(rows) - 1} rows)\n",
    lambda rows: "# a comment\n".join(text([row], "|") for row in rows),
    lambda rows: text([*rows[:3], rows[0], *rows[3:]]),
]


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    """So that a short day meets every boundary."""
    monkeypatch.setattr(blocks, "FIRST_BLOCK", 900)
    monkeypatch.setattr(blocks.Text, "block_size", lambda *_: 1500)
    monkeypatch.setattr(sort, "RUN", 40)
    monkeypatch.setattr(sort, "SAMPLE", 2)


def tables(random):
    """Two symbols' days, with ties in time."""
    days = {symbol: random_day(random, 120) for symbol in "AB"}
    orders, trades = [[*COLUMNS.split(","), "symbol", "timestamp"]], [[*TRADE_HEADER.split(","), "symbol", "timestamp"]]
    for row in range(1, 121):
        for symbol, day in days.items():
            orders.append([*day.lines[row].split(","), symbol, str(row // 3)])
            made = [trade for line, matching in day.matchings if line == row + 1 for trade in matching]
            trades += [[*map(str, trade), symbol, str(row // 3)] for trade in made]
    return orders, trades


def with_a_wrong_trade(random, trades):
    trades, at = [list(row) for row in trades], random.randrange(1, len(trades))
    column = random.randrange(7)
    if column < 4:
        trades[at][column] = str(int(trades[at][column]) + 1000)
    elif column == 4:
        trades[at][4] = "AB".replace(trades[at][4], "")
    else:
        trades[at : at + 1] = [trades[at]] * (2 if column == 5 else 0)
    return trades


def saved(random, rows, name):
    rows = random.choice(SPELLINGS)(rows)
    cuts = sorted(random.sample(range(1, len(rows)), random.choice([0, 0, 1, 4])))
    parts = [rows[:1] + rows[start:end] for start, end in zip([1, *cuts], [*cuts, None], strict=True)]
    form = random.choice([parquet, *(lambda rows, form=form: form(rows).encode() for form in TEXTS)])
    if cuts:
        Path(name).mkdir()
    for number, part in enumerate(parts):
        Path(name, f"part-{5 * number}" if cuts else "").write_bytes(random.choice(PACKERS)(form(part)))
    return Path(name)


def with_rows_to_skip(random, rows, kind):
    """In any column, also one that holds a field."""
    at = random.randrange(len(rows[0]))
    rows = list(rows)
    for _ in range(5):
        junk = list(random.choice(rows[1:]))
        junk[at] = "-77"
        rows.insert(random.randint(1, len(rows)), junk)
    return rows, f'{kind}.skip = {{ {rows[0][at]} = ["-77"] }}\n'


@pytest.mark.parametrize("seed", seeds(60))
def test_any_container_and_spelling(shell, seed):
    random = Random(seed)
    orders, trades = tables(random)
    flags = random.choice([[], ["--sort"], ["--jobs", "1"]])
    path = saved(random, orders, "orders")
    report = shell.report(path, saved(random, trades, "right"), "--strict", "--ignore", "owner", *flags)
    assert (report["verdict"], report["orders"], report["trades"]) == ("match", 240, len(trades) - 1)
    assert all(log["records"] == log["used"] + sum(log["left_out"].values()) for log in report["rows"])
    assert shell.check(path, saved(random, with_a_wrong_trade(random, trades), "wrong"), *flags).code == 1


@pytest.mark.parametrize("seed", seeds(40))
def test_rows_that_a_profile_skips_change_nothing(shell, seed):
    random = Random(seed)
    orders, trades = tables(random)
    for log, verdict in ((trades, "match"), (with_a_wrong_trade(random, trades), "mismatch")):
        logs, skips = zip(
            with_rows_to_skip(random, orders, "orders"), with_rows_to_skip(random, log, "trades"), strict=True
        )
        report = shell.report(*map(text, logs), "--venue", shell.file("venue.toml", "".join(skips)))
        assert (report["verdict"], [log["left_out"]["skipped"] for log in report["rows"]]) == (verdict, [5, 5])


@pytest.mark.parametrize("seed", seeds(12))
def test_sorting_undoes_a_shuffle_and_leaves_a_sorted_log_alone(shell, seed):
    random = Random(seed)
    orders, trades = tables(random)
    wrong = text(with_a_wrong_trade(random, trades))
    assert shell.report(text(orders), wrong) == shell.report(text(orders), wrong, "--sort")
    moments = random.sample(range(41), 41)
    shuffled = [[rows[0], *sorted(rows[1:], key=lambda row: moments[int(row[-1])])] for rows in (orders, trades)]
    assert shell.findings(*map(text, shuffled), "--sort") == []
