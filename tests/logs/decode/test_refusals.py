"""Input that cannot be read without guessing gets exit 2, with the place and the cause."""

import gzip
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from tests.conftest import book, command
from tests.sources.test_forms import FORMS, ORDERS, TRADES, parquet, text, with_column, zipped

BOTH = pytest.mark.parametrize("kind", ["orders", "trades"])


def refusal(shell, kind, form, *flags):
    """`form` makes the bad file from that kind's rows."""
    orders, trades = (form(ORDERS), text(TRADES)) if kind == "orders" else (text(ORDERS), form(TRADES))
    error = shell.error(orders, trades, *flags)
    assert error.startswith(f"cda-check: error: {kind}.csv")
    return error


def with_cell(rows, column, value):
    """On line 3."""
    at = 1 if column == "id" else rows[0].index(column)
    return [*rows[:2], [*rows[2][:at], value, *rows[2][at + 1 :]], *rows[3:]]


@BOTH
@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("price", "cheap", "is not a number"),
        ("price", "", "expected"),
        ("price", "NaN", "is not a price"),
        ("quantity", "1O", "is not a number"),
        ("quantity", "-5", "above zero"),
        ("quantity", "", "above zero"),
        ("quantity", "1234567890123456789", "the limit is 18"),
        ("quantity", str(2**64 + 30), "the limit is 18"),
        ("price", "1e400", "the limit is 18"),
        ("timestamp", "2024-02-30 09:00:00", "not a possible date"),
        ("timestamp", "25:00:00", "not a possible time"),
        ("timestamp", "soon", "is not a time"),
        ("id", "1.23E+15", "a spreadsheet has rounded"),
        ("id", "", "expected"),
    ],
)
def test_a_bad_cell(shell, kind, column, value, cause):
    error = refusal(shell, kind, lambda rows: text(with_cell(rows, column, value)))
    name = "ask_id" if (kind, column) == ("trades", "id") else column
    assert f'{kind}.csv:3: column "{name}": ' + (f'"{value}"' if value else "the cell is empty") in error
    assert cause in error


@BOTH
@pytest.mark.parametrize(
    ("form", "cause"),
    [
        (lambda rows: text(row[:3] + row[4:] for row in rows), ':1: there is no column "quantity"'),
        (lambda rows: text(with_column(rows, "size", "1")), "choose with --column quantity=NAME"),
        (lambda rows: text([*rows[:2], rows[2][:3], *rows[3:]]), ':3: column "quantity": the row is cut short'),
        (lambda rows: text([*rows[:2], [*rows[2], "7"], *rows[3:]]), ":3: the row has 6 cells"),
        (lambda rows: text(rows[:2]) + '"sell,1', ":3: a quote opens in this row and never closes"),
        (lambda rows: text([*rows[:2], rows[0][::-1], *rows[2:]]), ":3: column"),
        *(
            (lambda rows, name=name: FORMS[name](rows)[:-12], "cut short")
            for name in ("gzip", "zstd", "bz2", "xz", "zip")
        ),
        (lambda rows: zipped(text(rows), text(rows)), "holds 2 files"),
        (lambda rows: parquet(rows)[:-20], "Parquet file is damaged"),
        (lambda rows: parquet(rows)[:8] + bytes(90) + parquet(rows)[98:], "Parquet file is damaged"),
        (lambda rows: parquet(with_cell(rows, "price", "cheap")), ':2: column "price": "cheap"'),
        (lambda rows: parquet(with_cell(rows, "id", str(2**60)), id=(float, "float64")), "too large to hold an id"),
    ],
)
def test_a_bad_file(shell, kind, form, cause):
    assert cause in refusal(shell, kind, form)


@pytest.mark.parametrize(
    ("orders", "cause"),
    [
        ("", "there are no orders"),
        (book(""), "there are no orders"),
        (book("buy,1,0,5"), ':2: column "quantity": "0" is not above zero'),
        (book("buy,1,1,inf"), ':2: column "price": "inf" is not a number'),
        (book("hold,1,1,5"), "Say what it means in a profile's orders.values.command"),
        (book("buy,1,1,5 update,1,,5,stop_limit,50", "type,stop_price"), ':3: column "type"'),
        (book("buy,1,1,5,stop_limit,50 update,1,,5,limit", "type,stop_price"), ':3: column "type"'),
        ("buy,1,1,5\nsell,2,1,5\n", ":1: there is no header"),
        ("命令,编号,数量,价格\nbuy,1,1,5\n".encode("gbk"), "--encoding"),
        ("what,way,which,done\n2,buy,1,4\n", ':1: there is no column "id", "quantity"'),
        (book("buy,1,1,$5 buy,2,1,€5"), ':3: column "price": "€5" is in another currency'),
        (book("hold,1,1,5"), ':2: column "command": "hold" is not a known command'),
        (book("buy,1,1,5,pegged", "type"), ':2: column "type": "pegged" is not modelled'),
        (book("buy,1,1,5,gtd", "tif"), ":2: there is no expire_time column"),
        (book("buy,1,1,,stop", "type"), ":2: there is no stop_price column"),
        (book("buy,1,1,5,9,limit", "stop_price,type"), "is on an order that is not a stop"),
        (book("buy,1,1,5,0", "display_quantity"), "would hide the whole order"),
        (book("new,1,1,5", "side"), "expected buy or sell"),
        (book("buy,1,1,5 update,1,1,5,sell", "side"), "an update can change only"),
        (book("buy,1,1,5,2 buy,2,1,5,1", "time"), ':3: column "time": "1" is earlier than on line 2'),
        (book("buy,1,1,5,2 buy,2,1,5,1", "seq"), "the sequence runs backwards"),
    ],
)
def test_a_bad_order_book(shell, orders, cause):
    assert cause in shell.error(orders, [])


def test_a_missing_file(shell):
    assert "absent.csv: cannot be read" in shell.error(Path("absent.csv"), text(TRADES))
    assert "absent.csv: cannot be read" in shell.error(text(ORDERS), Path("absent.csv"))


def test_files_in_the_wrong_order(shell):
    assert "the files are in the wrong order" in shell.error(text(TRADES), text(ORDERS))
    assert "the files are in the wrong order" in shell.error("1,2,5\n", "Buy,1,1,5,10\n")


def test_a_bad_cell_after_a_mismatch_still_means_no_verdict(shell):
    orders = book("buy,1,1,5 sell,2,1,5") + "delete,3,,\n" * 200_000 + "buy,4,x,5\n"
    assert 'orders.csv:200004: column "quantity"' in shell.error(orders, [])


def test_an_ambiguous_separator_is_settled_by_a_flag(shell):
    orders = "command;id;quantity;price\nsell;1;1,500;5\nbuy;2;2000;5\n"
    assert "--decimal" in shell.error(orders, [])
    assert shell.expected(orders, "--decimal", "comma") == ["2,1,1.5,5"]
    assert shell.expected(orders, "--decimal", "point") == ["2,1,1500,5"]


def test_an_ambiguous_date_is_settled_by_a_flag(shell):
    orders = "command,id,quantity,price,time\nbuy,1,1,5,01/02/2024 09:00\nbuy,2,1,5,02/01/2024 09:00\n"
    assert "--date-order" in shell.error(orders, [])
    assert shell.findings(orders, [], "--date-order", "month-first") == []
    assert "time runs backwards" in shell.error(orders, [], "--date-order", "day-first")


def test_two_columns_for_one_field_are_settled_by_a_flag(shell):
    assert shell.expected(book("sell,1,5,5,2 buy,2,5,5,3", "size"), "--column", "orders.quantity=size") == ["2,1,2,5"]


@pytest.mark.parametrize("option", ["--json", "--html", "--junit", "--write-expected", "--write-primitives"])
@pytest.mark.parametrize("target", ["orders.csv", "./trades.csv", "link"])
def test_an_output_cannot_be_an_input(shell, option, target):
    Path("link").symlink_to("orders.csv")
    assert "is one of the inputs" in shell.error(text(ORDERS), text(TRADES), option, target)
    assert (Path("orders.csv").read_text(), Path("trades.csv").read_text()) == (text(ORDERS), text(TRADES))


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@BOTH
@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("price", "9" * 1_000_000, "the limit for a number"),
        ("price", "1e999999999", "is not a number"),
        ("id", "x" * 1025, "the limit for an id"),
        ("id", None, "longer than 4 MiB"),
    ],
    ids=["digits", "exponent", "id", "line"],
)
def test_a_limit_is_a_quick_refusal(shell, kind, column, value, cause):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    files = {"orders": ORDERS, "trades": TRADES}
    if value is None:  # four gigabytes on one line
        bad = gzip.compress(text(files[kind][:2]).encode()) + gzip.compress(b"x" * 2**22) * 1000
    else:
        bad = text(with_cell(files[kind], column, value))
    paths = [shell.file(f"{name}.csv", bad if name == kind else text(rows)) for name, rows in files.items()]
    done = subprocess.run(command("cda-check", *paths, "--jobs", 1), preexec_fn=cap, capture_output=True, text=True)
    assert done.returncode == 2
    assert f"{kind}.csv:3" in done.stderr
    assert cause in done.stderr
    assert len(done.stderr) < 500


def damaged(random, data):
    data = bytearray(data.encode() if isinstance(data, str) else data)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data) + 1)
        junk = random.choice([random.randbytes(1), random.choice(b'",;\n\r.-e09 \0').to_bytes(), data[:9], b""])
        data[at : at + random.choice([0, 1, 1, 5, 1000])] = junk
    return bytes(data)


@pytest.mark.parametrize("seed", range(6))
def test_damaged_bytes_never_crash(shell, seed):
    random, codes = Random(seed), set()
    for _ in range(200):
        form = random.choice([parquet, parquet, text, text, *random.sample([*FORMS.values()], 5)])
        logs = [form(ORDERS), form(TRADES)]
        at = random.randrange(2)
        logs[at] = damaged(random, logs[at])
        found = shell.check(*logs, *random.choice([[], [], ["--sort"], ["--partial"], ["--html", "page"]]))
        codes.add(found.code)
        assert found.code != 2 or found.err.count("\n") == 1
    assert {1, 2} <= codes <= {0, 1, 2}


@pytest.mark.parametrize(
    ("rows", "columns", "words"),
    [
        ("sell,1,1,10,A,cancel_taker buy,2,1,10,A,sometimes", "owner,self_trade", '"sometimes" is not a known self'),
        ("buy,1,1,,true,market", "post_only,type", 'column "post_only": "true" is on a market order'),
        ("buy,1,1,10,1,soon", "timestamp,expire_time", "--column expire_time="),
    ],
)
def test_a_bad_term_is_blamed_on_its_own_column(shell, rows, columns, words):
    assert words in shell.error(book(rows, columns), [])


def test_an_order_log_with_a_misnamed_column_is_not_called_a_trade_log(shell):
    error = shell.error("order_id,side,qty,price\n1,buy,1,10\n", [], "--column", "type=execution")
    assert "execution" in error
    assert "wrong order" not in error
