"""Logs as people save them. Each form must give the finding that the clean logs give, in either file."""

import bz2
import gzip
import io
import lzma
import uuid
import zipfile
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.conftest import book

ORDERS = [
    ["command", "id", "timestamp", "quantity", "price"],
    ["sell", "11", "1", "1500", "1801.01"],
    ["sell", "12", "2", "30", "1852.61"],
    ["buy", "13", "3", "20", "16.38"],
    ["buy", "14", "4", "1510", "1852.61"],
    ["delete", "12", "5", "", ""],
    ["sell", "15", "6", "25", "16"],
]
TRADES = [
    ["bid_id", "ask_id", "timestamp", "quantity", "price"],
    ["14", "11", "4", "1500", "1801.01"],
    ["14", "12", "4", "10", "1852.61"],
    ["13", "15", "6", "19", "16.38"],
]
EXPECTED = [{"bid_id": "13", "ask_id": "15", "quantity": "20", "price": "16.38"}]
ACTUAL = [{"bid_id": "13", "ask_id": "15", "quantity": "19", "price": "16.38"}]
NUMBERS, IDS = ("quantity", "price"), ("id", "bid_id", "ask_id")
SYNONYMS = {"command": "Action", "id": "Order ID", "timestamp": "TIME", "quantity": "qty", "price": "Px"}
SYNONYMS |= {"bid_id": "buy_order_id", "ask_id": "SellOrderId"}
NOISE = {"1801.01": "1801.00999999999999", "1852.61": "1852.609999999999899", "16.38": "16.379999999999998"}
# The day runs over midnight into the 13th, so that the files show which of day and month comes first.
START = datetime(2024, 3, 12, 23, 59, 56)


def text(rows, separator=",", end="\n", cell="{}"):
    return "".join(separator.join(map(cell.format, row)) + end for row in rows)


def respelled(rows, names, spell, empty=""):
    def cell(name, value):
        return value if name not in names else spell(value) if value else empty

    return [rows[0], *([cell(*pair) for pair in zip(rows[0], row, strict=True)] for row in rows[1:])]


def timed(spell):
    return lambda rows: text(respelled(rows, ["timestamp"], lambda value: spell(moment(value))))


def with_column(rows, name, value):
    return [[*rows[0], name], *([*row, value] for row in rows[1:])]


def zipped(*members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, member in enumerate(members):
            archive.writestr(f"day/{number}.csv", member)
    return buffer.getvalue()


def table(rows, **types):
    """`types` gives a column's parser and Arrow type. The others hold text."""
    columns = {}
    for name, *cells in zip(*rows, strict=True):
        parse, kind = types.get("id" if name in IDS else name, (str, pa.string()))
        columns[name] = pa.array([parse(cell) if cell else None for cell in cells], kind)
    return pa.table(columns)


def parquet(rows, **types):
    buffer = io.BytesIO()
    pq.write_table(table(rows, **types), buffer, row_group_size=2)
    return buffer.getvalue()


def moment(value):
    return START + timedelta(seconds=int(value))


def full_width(cell):
    return "".join(chr(ord(mark) + 0xFEE0) for mark in cell)


def european(value):
    return f"{Decimal(value):,}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "clean": text,
    "utf-8 with a BOM": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 with no BOM": lambda rows: text(rows).encode("utf-16-be"),
    "a code page in an unused column": lambda rows: text(with_column(rows, "备注", "贵州茅台")).encode("gbk"),
    "CRLF": lambda rows: text(rows, end="\r\n"),
    "CR": lambda rows: text(rows, end="\r"),
    "no last line end": lambda rows: text(rows).rstrip("\n"),
    "semicolons": lambda rows: text(rows, ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "pipes": lambda rows: text(rows, "|"),
    "quotes": lambda rows: text(rows, cell='"{}"'),
    "spaces": lambda rows: text(rows, cell="  {} "),
    "spaces before quotes": lambda rows: text(rows, ", ", cell='"{}"'),
    "trailing separators": lambda rows: text(rows, end=",,\n"),
    "decimal commas": lambda rows: text(respelled(rows, NUMBERS, lambda value: value.replace(".", ",")), ";"),
    "quoted decimal commas": lambda rows: text(respelled(rows, NUMBERS, european), cell='"{}"'),
    "thousands": lambda rows: text(respelled(rows, NUMBERS, lambda value: f'"{Decimal(value):,}"')),
    "thousands with points": lambda rows: text(respelled(rows, NUMBERS, european), ";"),
    "thousands with spaces": lambda rows: text(respelled(rows, NUMBERS, lambda v: f"{Decimal(v):,}".replace(",", " "))),
    "exponents": lambda rows: text(respelled(rows, NUMBERS, lambda value: f"{Decimal(value):E}")),
    "whole numbers as floats": lambda rows: text(respelled(rows, ["quantity", "timestamp", *IDS], "{}.0".format)),
    "padded decimals": lambda rows: text(respelled(rows, NUMBERS, lambda value: f"{Decimal(value):.20f}")),
    "floating-point noise": lambda rows: text(respelled(rows, ["price"], lambda value: NOISE.get(value, value))),
    "reversed columns": lambda rows: text(row[::-1] for row in rows),
    "upper case": lambda rows: text(rows).upper(),
    "synonyms": lambda rows: text([[SYNONYMS[name] for name in rows[0]], *rows[1:]]).replace("delete", "Cancel"),
    "an extra column": lambda rows: text(with_column(rows, "remark", '"a, ""b"""')),
    "a data frame's index": lambda rows: text([str(at or ""), *row] for at, row in enumerate(rows)),
    **{
        f"{word} where nothing applies": lambda rows, word=word: text(respelled(rows, NUMBERS, str, word))
        for word in ("NaN", "NULL", "NA")
    },
    "filler 0": lambda rows: text(respelled(rows, ["price"], str, "0")),
    "filler 1": lambda rows: text(respelled(rows, NUMBERS, str, "1")),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "gzip in two members": lambda rows: b"".join(gzip.compress(text(part).encode()) for part in (rows[:2], rows[2:])),
    "zstd": lambda rows: pa.compress(text(rows).encode(), "zstd", asbytes=True),
    "bz2": lambda rows: bz2.compress(text(rows).encode()),
    "xz": lambda rows: lzma.compress(text(rows).encode()),
    "zip": lambda rows: zipped(text(rows)),
    "nanoseconds": timed(lambda time: f"{time:%s}123456789"),
    "decimal seconds": timed("{:%s}.25".format),
    "ISO": timed(datetime.isoformat),
    "ISO to the nanosecond": timed("{:%Y-%m-%d %H:%M:%S}.123456789Z".format),
    "ISO in changing zones": timed(
        lambda time: (
            time.replace(tzinfo=timezone(timedelta())).astimezone(timezone(-timedelta(minutes=time.second))).isoformat()
        )
    ),
    "time of day": timed(lambda time: f"{time - timedelta(hours=14, minutes=30):%H:%M:%S}.5".lstrip("0")),
    "day first": timed("{:%d/%m/%Y %H:%M:%S}".format),
    "day first with points": timed("{:%d.%m.%Y %H:%M:%S}".format),
    "month first": timed("{:%m/%d/%Y %I:%M:%S %p}".format),
    "month names": timed("{:%d-%b-%Y %H:%M:%S}".format),
    "FIX": timed("{:%Y%m%d-%H:%M:%S}.123".format),
    "kdb+": timed("{:%Y.%m.%dD%H:%M:%S}.123456789".format),
    "a kdb+ timespan": timed(lambda time: f"{time.day - 12}D{time:%H:%M:%S}.000000001"),
    "a pandas timedelta": timed(lambda time: f"{time.day - 12} days {time:%H:%M:%S}"),
    "Oracle": timed(lambda time: f"{time:%d-%b-%y %I.%M.%S}.123456000 {time:%p} +01:00".upper()),
    "Db2": timed("{:%Y-%m-%d-%H.%M.%S}.123456".format),
    "Java's Date": timed("{:%a %b %d %H:%M:%S} CET 2024".format),
    "Java's ZonedDateTime": timed("{:%Y-%m-%dT%H:%M:%S}+01:00[Europe/Paris]".format),
    "Excel's serial numbers": timed(lambda time: f"{(time - datetime(1899, 12, 30)) / timedelta(1):.8f}"),
    "a currency sign": lambda rows: text(respelled(rows, ["price"], "${}".format)),
    "a currency after a decimal comma": lambda rows: text(
        respelled(rows, ["price"], lambda v: f"{european(v)} €"), ";"
    ),
    "full-width characters": lambda rows: text([[full_width(cell) for cell in row] for row in rows]),
    "psql's footer": lambda rows: text(rows) + f"({len(rows) - 1} rows)\n",
    "a total": lambda rows: text([*rows, ["Total", "", "", "3,085", ""]], cell='"{}"'),
    "closing text": lambda rows: text(rows) + "\nExported by the back office\n",
    "bz2 in two streams": lambda rows: b"".join(bz2.compress(text(part).encode()) for part in (rows[:2], rows[2:])),
    "xz with padding": lambda rows: b"".join(
        lzma.compress(text(part).encode()) + bytes(8) for part in (rows[:2], rows[2:])
    ),
}
TYPED_FORMS = {
    "text": {},
    "integers": {"id": (int, pa.uint64()), "quantity": (int, pa.int32()), "timestamp": (int, pa.int64())},
    "decimals": {"price": (Decimal, pa.decimal128(30, 12)), "quantity": (Decimal, pa.decimal128(9, 0))},
    "floats": {"price": (float, pa.float64()), "quantity": (float, pa.float64()), "id": (float, pa.float64())},
    "single floats": {"price": (float, pa.float32())},
    "dictionaries": dict.fromkeys(["command", "id", "price"], (str, pa.dictionary(pa.int8(), pa.string()))),
    "long text": dict.fromkeys(["command", "id", "price"], (str, pa.large_string())),
    "timestamps": {"timestamp": (moment, pa.timestamp("ns"))},
    "timestamps in a zone": {"timestamp": (moment, pa.timestamp("ms", "Asia/Shanghai"))},
    "times of day": {"timestamp": (int, pa.time32("s"))},
    "durations": {"timestamp": (int, pa.duration("us"))},
    "padded bytes": {"id": (lambda cell: cell.encode().ljust(16, b"\0"), pa.binary(16))},
}
# Forms that move the rows down, and the line of the last row of six and of three.
LONGER_FORMS = {
    "a sep= line": (lambda rows: "sep=;\n" + text(rows, ";"), 8, 5),
    "title rows": (lambda rows: "Daily export\nMade by, the back office\n\n" + text(rows), 10, 7),
    "blank rows": (lambda rows: text(rows, end="\n\n"), 13, 7),
    "rows of bare separators": (lambda rows: text(rows, end="\r\n,,,,\r\n"), 13, 7),
    "comments": (lambda rows: text(rows, end="\n# so far, so good\n"), 13, 7),
    "a row of units": (lambda rows: text([rows[0], ["", "", "s", "lots", "EUR"], *rows[1:]]), 8, 5),
    "a repeated header": (lambda rows: text([*rows[:2], *rows[:1], *rows[2:]]), 8, 5),
    "a line end in a heading": (lambda rows: text(with_column(rows, '"free\ntext"', "a")), 8, 5),
    "line ends in a cell": (lambda rows: text(with_column(rows, "remark", '"a\nb"')), 12, 6),
}


def assert_the_finding(shell, orders, trades, *flags, order_line=7, trade_line=4):
    report = shell.report(orders, trades, *flags)
    (finding,) = report["findings"]
    assert (report["orders"], report["trades"]) == (6, 3)
    assert (finding["order_line"], finding["trade_lines"]) == (order_line, [trade_line])
    assert (finding["expected"], finding["actual"]) == (EXPECTED, ACTUAL)
    return report


@pytest.mark.parametrize("name", FORMS)
def test_form(shell, name):
    assert_the_finding(shell, FORMS[name](ORDERS), text(TRADES))
    assert_the_finding(shell, text(ORDERS), FORMS[name](TRADES))


@pytest.mark.parametrize("name", LONGER_FORMS)
def test_lines_are_as_an_editor_shows_them(shell, name):
    form, order_line, trade_line = LONGER_FORMS[name]
    assert_the_finding(shell, form(ORDERS), form(TRADES), order_line=order_line, trade_line=trade_line)


@pytest.mark.parametrize("name", TYPED_FORMS)
def test_parquet(shell, name):
    assert_the_finding(shell, parquet(ORDERS, **TYPED_FORMS[name]), text(TRADES), order_line=6)
    assert_the_finding(shell, text(ORDERS), parquet(TRADES, **TYPED_FORMS[name]), trade_line=3)


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_LENGTH_BYTE_ARRAY", "DELTA_BYTE_ARRAY"])
def test_parquet_encodings(shell, encoding):
    pq.write_table(table(ORDERS), "orders.parquet", use_dictionary=False, column_encoding=encoding)
    assert_the_finding(shell, Path("orders.parquet"), text(TRADES), order_line=6)


def test_a_folder_of_parquet_parts(shell):
    for name, rows in (("orders", ORDERS), ("trades", TRADES)):
        Path(name).mkdir()
        Path(name, "_SUCCESS").touch()
        Path(name, "part-2.parquet").write_bytes(parquet(rows[:3]))
        Path(name, "part-10.parquet").write_bytes(parquet(rows[:1] + rows[3:]))
    assert_the_finding(shell, Path("orders"), Path("trades"), order_line=6, trade_line=3)


def test_a_named_encoding(shell):
    orders, trades = (text(with_column(rows, "symbol", "贵州茅台")).encode("gbk") for rows in (ORDERS, TRADES))
    assert assert_the_finding(shell, orders, trades, "--encoding", "gbk")["findings"][0]["symbol"] == "贵州茅台"
    assert "--encoding" in shell.error(orders, trades)


def test_noise_gets_one_note_and_can_be_kept(shell):
    orders = FORMS["floating-point noise"](ORDERS)
    assert len(assert_the_finding(shell, orders, FORMS["floating-point noise"](TRADES))["notes"]) == 1
    exact = shell.expected(book("sell,1,1,16.379999999999998 buy,2,1,17"), "--exact")
    assert exact == ["2,1,1,16.379999999999998"]


@pytest.mark.parametrize("value", ["123456789.12345678", "0.999999999999999999", "999999999999999999"])
def test_long_decimals_stay_exact(shell, value):
    assert shell.expected(book(f"sell,1,{value},{value} buy,2,{value},{value}")) == [f"2,1,{value},{value}"]


def test_each_symbol_has_its_own_eighteen_digits(shell):
    large, small = "123456789012345678", "0.000000000000000001"
    orders = book(f"sell,1,1,{large},A buy,2,1,{large},A sell,1,1,{small},B buy,2,1,{small},B", "symbol")
    assert shell.expected(orders) == [f"2,1,1,{large},A", f"2,1,1,{small},B"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("007", "7"),
        ("NA", "NaN"),
        ("a", "A"),
        (str(2**64), str(2**64 + 1)),
        (str(2**64 + 7), "7"),
        ("-7", "7"),
        (str(uuid.UUID(int=1)), str(uuid.UUID(int=2))),
    ],
)
def test_ids_stay_as_typed(shell, first, second):
    orders = book(f"sell,{first},1,5 sell,{second},1,5 buy,b,1,5")
    assert shell.findings(orders, [f"b,{first},1,5"]) == []
    (finding,) = shell.report(orders, [f"b,{second},1,5"])["findings"]
    assert (finding["expected"][0]["ask_id"], finding["actual"][0]["ask_id"]) == (first, second)


def test_an_id_does_not_depend_on_its_neighbours(shell):
    assert shell.findings(book("sell,12.0,5,10 sell,7.5,5,11 sell,é,5,11 buy,2,5,10"), ["2,12.0,5,10"]) == []


def test_ids_in_a_decimal_column(shell):
    orders = parquet([ORDERS[0], ["sell", "0", "1", "1", "5"], *ORDERS[3:4]], id=(Decimal, pa.decimal128(38, 9)))
    assert shell.findings(orders, ["13,0,1,5"]) == []


@pytest.mark.parametrize(
    ("orders", "trades", "flags", "note"),
    [
        ("what,side,id,qty,price\nnew,buy,1,1,5", "", "", "every row is a new order"),
        (book("buy,1,1,5 sell,2,1,5"), "bid_id,ask_id,qty,TradPx\n1,2,1,9", "", "no prices were found"),
        (book("buy,1,1,5,2 buy,2,1,5,1", "time"), "", "--sort", "reverses it"),
        (book("buy,1,1,5 buy,2,1,5"), "", "--sort", "leaves this file as it is"),
        (book("buy,1,1,5,1,1 buy,2,1,5,2,2 buy,3,1,5,3,1", "time,seq"), "", "--sort", "if the sequence restarts"),
    ],
)
def test_a_reading_that_may_surprise_gets_a_note(shell, orders, trades, flags, note):
    assert note in shell.check(orders, trades, *flags.split()).err


def test_symbols_stay_as_typed(shell):
    orders = book("sell,1,1,5,007 buy,2,1,5,7 sell,1,1,5,NA buy,2,1,5,NA", "symbol")
    assert shell.expected(orders) == ["2,1,1,5,NA"]


def test_a_market_orders_price_is_filler(shell):
    assert shell.expected(book("sell,1,2,5 buy,2,1,0,market buy,3,1,1,market", "type")) == ["2,1,1,5", "3,1,1,5"]


@pytest.mark.parametrize("price", ["5.5", "5.000000000001"])
def test_first_decimals_and_first_text_id_come_late(shell, price):
    count = 400_000
    orders = "".join(f"sell,{order},1,5\nbuy,{count + order},1,5\n" for order in range(1, count))
    trades = [f"{count + order},{order},1,5" for order in range(1, count)]
    orders = f"command,id,quantity,price\n{orders}sell,x,0.5,{price}\nbuy,y,1,6\n"
    assert shell.findings(orders, [*trades, f"y,x,0.5,{price}"]) == []
    assert shell.findings(orders, [*trades, "y,x,0.5,5"]) == [("trade-price", 2 * count + 1)]


def test_sort_reverses_a_newest_first_file_with_its_ties(shell):
    orders = book("buy,3,1,5,2 sell,2,1,5,1 sell,1,1,5,1", "timestamp")
    assert "--sort" in shell.error(orders, ["3,1,1,5"])
    assert shell.findings(orders, ["3,1,1,5"], "--sort") == []
    assert shell.findings(orders, ["3,2,1,5"], "--sort") == [("price-time-priority", 2)]


def test_sort_keeps_the_order_of_ties_in_a_shuffled_file(shell):
    orders = book("sell,1,1,5,2 buy,3,1,5,3 sell,2,1,5,2 buy,9,1,1,1", "timestamp")
    assert shell.findings(orders, ["3,1,1,5"], "--sort") == []


def test_sort_prefers_the_sequence(shell):
    orders = book("sell,1,1,5,1,2 sell,2,1,5,2,1 buy,3,1,5,3,3", "timestamp,sequence")
    assert shell.findings(orders, ["3,2,1,5"], "--sort") == []


def test_newest_first_trades_are_not_an_accusation(shell):
    trades = text([TRADES[0], *TRADES[:0:-1]])
    assert "--sort" in shell.error(text(ORDERS), trades)
    assert_the_finding(shell, text(ORDERS), trades, "--sort", trade_line=2)


@pytest.mark.parametrize("trades", ["", "\n", "bid_id,ask_id,quantity\n", parquet(TRADES[:1])], ids=range(4))
def test_a_day_with_no_trades(shell, trades):
    assert shell.findings(book("buy,1,1,5 sell,2,1,6"), trades) == []


def test_the_papers_layout_from_a_spreadsheet(shell):
    orders, trades = "Daily export,,,,,\nSell,1,0,5,10,\nBuy,2,1,5,10,\n", "# 2024-01-02\n2,1,4,,\n"
    assert shell.findings(orders, trades) == [("positive-spread", 3)]
    assert "orders.csv:1" in shell.error("Sel,1,0,5,10\nBuy,2,1,5,10\n", trades)


def test_new_with_a_side_column(shell):
    assert shell.expected(book("new,1,1,5,S NEW,2,1,5,buy", "side")) == ["2,1,1,5"]


def test_a_column_that_is_not_modelled_gets_one_warning(shell):
    orders = book("buy,1,9,5,3 buy,2,9,5,3", "flags,iceberg_qty")
    (note,) = shell.report(orders, [])["notes"]
    assert '"flags" could change matching' in note
