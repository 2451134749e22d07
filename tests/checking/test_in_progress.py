"""Logs that are still being written: what is judged, what is pending, and what is refused."""

import bz2
import gzip
import io
import json
import lzma
import zipfile
from pathlib import Path

import pyarrow as pa
import pytest

from tests.logs.fix.test_fix import BID, CANCEL, CANCELLED, TWO_ASKS, fill, one_log, sessions

FLAG = "--in-progress"
ORDERS = "command,id,quantity,price\nsell,1,50,10\nsell,2,50,11\nbuy,3,70,11\nbuy,4,10,11\n"
TRADES = "bid_id,ask_id,quantity,price\n3,1,50,10\n3,2,20,11\n4,2,10,11\n"


def keyed(text, spell):
    names, *rows = (line.split(",") for line in text.splitlines())
    return "".join(spell(dict(zip(names, row, strict=True))) + "\n" for row in rows)


def quoted(text):
    header, *rows = text.splitlines()
    return f'{header},"a\ncomment"\n' + "".join(f'{row},"two\nlines"\n' for row in rows)


SPELLINGS = {
    "csv": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "title": lambda text: f"Export of the day\n{text}".encode(),
    "quoted": lambda text: quoted(text).encode(),
    "utf-16": lambda text: text.replace("\n", ",\u4e0a\n").encode("utf-16"),  # one of its bytes is a line feed's
    "jsonl": lambda text: keyed(text, json.dumps).encode(),
    "pairs": lambda text: keyed(text, lambda row: " ".join(map("=".join, row.items()))).encode(),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "zstd": lambda text: pa.compress(text.encode(), "zstd", asbytes=True),
}


def pending(report):
    (caveat,) = (each for each in report["caveats"] if each["kind"] == "pending")
    return caveat


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_right_logs_pass_wherever_one_stops(shell, spelling):
    orders, trades = map(SPELLINGS[spelling], (ORDERS, TRADES))
    cuts = [(orders[:at], trades) for at in range(len(orders))] + [(orders, trades[:at]) for at in range(len(trades))]
    for logs in cuts[:: 1 if spelling in ("csv", "quoted") else 3]:
        report = shell.report(*logs, FLAG)
        assert report["verdict"] == "match", logs
        assert pending(report)["count"] or (report["orders"], report["trades"]) == (4, 3), logs


@pytest.mark.parametrize(
    ("orders", "trades", "judged", "rest"),
    [
        (ORDERS, TRADES, "4 of 4 instructions and 3 of 3 trades", "Nothing is pending"),
        (ORDERS, TRADES[:-20], "2 of 4 instructions and 0 of 1 trade", "2 instructions, the first at orders.csv:4"),
        (ORDERS[:-12], TRADES, "3 of 3 instructions and 2 of 3 trades", "Pending: 1 trade"),
        (ORDERS, TRADES[:-2], "3 of 4 instructions and 2 of 2 trades", "the unfinished last record of trades.csv"),
        (ORDERS + "buy,5,1", TRADES, "4 of 4 instructions", "Pending: the unfinished last record of orders.csv"),
        ("", "", "0 of 0 instructions and 0 of 0 trades", "Pending: the first order"),
    ],
)
def test_the_caveat_says_how_far_the_logs_were_judged(shell, orders, trades, judged, rest):
    message = pending(shell.report(orders, trades, FLAG))["message"]
    assert judged in message
    assert rest in message
    assert shell.check(orders, trades, FLAG, "--strict").code == (0 if rest == "Nothing is pending" else 2)
    assert shell.check(orders, trades, FLAG, "--strict", "--allow", "pending").code == 0


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_fault_before_the_cut_is_a_mismatch(shell, spelling):
    spell = SPELLINGS[spelling]
    assert len(shell.findings(spell(ORDERS), spell(TRADES.replace("3,1,50,10", "3,1,50,11"))[:-2], FLAG)) == 1


def test_an_archive_is_read_as_far_as_it_unpacks(shell):
    first, second = (pa.compress(text.encode(), "zstd", asbytes=True) for text in (TRADES[:-10], TRADES[-10:]))
    assert shell.report(ORDERS, first + second[:8], FLAG)["trades"] == 2


@pytest.mark.parametrize("spelling", ["gzip", "bz2", "xz", "zstd"])
def test_a_damaged_archive_is_not_taken_for_an_unfinished_one(shell, spelling):
    assert "damaged" in shell.error(ORDERS, SPELLINGS[spelling](TRADES) + b"this is no archive at all", FLAG)


def test_a_stray_quote_does_not_make_the_rest_pending(shell):
    assert "never closes" in shell.error(ORDERS, TRADES.replace("3,1,50", '3,1,"50'), FLAG)


def test_a_wrong_header_is_refused_before_any_row_comes(shell):
    assert "trades.csv:1" in shell.error(ORDERS, "foo,bar,baz\n", FLAG)


def test_a_symbol_whose_trades_lag_hides_no_fault_in_another(shell):
    orders = "command,id,quantity,price,symbol\nsell,1,5,10,A\nbuy,2,5,10,A\nsell,3,5,10,B\nbuy,4,5,10,B\n"
    assert shell.findings(orders, "bid_id,ask_id,quantity,price,symbol\n4,3,6,10,B\n", FLAG) == [("conservation", 5)]


def test_a_whole_line_in_the_papers_layout_is_a_whole_matching(shell):
    orders = "Sell,1,1,50,10\nSell,2,2,50,11\nBuy,3,3,70,11\n"
    assert shell.findings(orders, "3,1,50", FLAG) == []
    assert shell.findings(orders, "3,1,50\n", FLAG) == [("positive-spread", 3)]


def test_a_selected_symbol_may_be_yet_to_come(shell):
    report = shell.report("command,id,quantity,price,symbol\nsell,1,5,10,A\n", "", FLAG, "--symbol", "B")
    assert "which is in neither log yet" in pending(report)["message"]


@pytest.mark.parametrize("orders", ["", "comm", ORDERS[:26], ORDERS[:-3]])
def test_reports_and_logs_are_written_however_little_has_come(shell, orders):
    outputs = "--html", "--junit", "--write-wrong", "--write-expected", "--write-primitives"
    flags = [word for flag in outputs for word in (flag, flag[2:])]
    found = shell.check(orders, TRADES, FLAG, "--certify", *flags)
    assert (found.code, "match so far" in found.out) == (0, True), found.err
    assert shell.run("cda-explain", "orders.csv", "trades.csv", FLAG, "--order", 1).code == 2 * ("sell" not in orders)
    assert shell.run("cda-explain", "orders.csv", "trades.csv", FLAG, "--book-at", 1).code in (0, 2)


def test_an_opening_book_may_be_all_that_there_is_yet(shell):
    book = shell.file("book", "id,side,quantity,price\n1,sell,50,10\n")
    assert "0 of 0 instructions" in pending(shell.report("", TRADES, FLAG, "--opening-book", book))["message"]


def test_nothing_is_explained_from_a_book_that_is_pending(shell):
    orders = "command,id,quantity,price,timestamp\nsell,1,50,10,1\nbuy,3,70,11,2\nsell,4,1,12,3\n"
    words = "cda-explain", shell.file("orders.csv", orders), shell.file("trades.csv", []), FLAG
    assert shell.run(*words, "--book-at", 1).code == 0
    for question in ("--book-at 2", "--order 1", "--order 4"):
        assert "orders.csv:3: the trades of this instruction are not all" in shell.run(*words, *question.split()).err


def zipped(text):
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w") as archive:
        archive.writestr("log", text)
    return sink.getvalue()


@pytest.mark.parametrize(
    ("trades", "cause"),
    [
        (b"PAR1\x15\x04", "a Parquet file describes its rows at its end"),
        (zipped(TRADES), "a zip archive lists its files at its end"),
        ('[{"bid_id": 3, "ask_id": 1', "in no array"),
        ("[\n", "in no array"),
        ('{\n"bid_id": 3,\n', "on a line of its own"),
    ],
    ids=["parquet", "zip", "array", "bracket", "pretty"],
)
def test_a_format_that_needs_its_end_is_refused(shell, trades, cause):
    assert cause in shell.error(ORDERS, trades, FLAG)


@pytest.mark.parametrize(
    "flags", ["--sort", "--partial", "--write-harm out", "--write-book out", "--reproduce out", "--book book"]
)
def test_an_option_that_needs_the_end_is_refused(shell, flags):
    shell.file("book", "id,side,quantity,price\n")
    assert f"{flags.split()[0]} needs the logs whole" in shell.error(ORDERS, TRADES, FLAG, *flags.split())


def test_only_the_last_part_of_a_folder_may_be_unfinished(shell):
    Path("parts").mkdir()
    shell.file("parts/2.csv", ORDERS[:26] + "buy,5,1")
    shell.file("parts/1.csv", ORDERS)
    assert shell.report(Path("parts"), TRADES, FLAG)["trades"] == 3
    shell.file("parts/1.csv", ORDERS[:-2])
    assert "only a folder's last part" in shell.error(Path("parts"), TRADES, FLAG)


def test_a_fix_log_passes_wherever_it_stops(shell):
    log = one_log("A A 98=0\n" + TWO_ASKS + CANCEL + CANCELLED + BID + fill("z", "b", 2))
    for at in range(0, len(log), 23):
        found = shell.run("cda-check", shell.file("fix.log", log[:at]), FLAG)
        assert found.code == 0, (at, found.err)


def test_several_fix_logs_are_refused(shell):
    assert "another time" in shell.run("cda-check", sessions(TWO_ASKS + BID), FLAG).err


def test_a_fix_venue_is_not_accused_while_an_answer_may_clear_it(shell):
    def check(script):
        return shell.run("cda-check", shell.file("fix.log", one_log(script)), FLAG)

    day = TWO_ASKS + CANCEL + BID + fill("z", "b", 2)
    assert (check(day).code, "fix.log:5: this request has no answer yet" in check(day).err) == (2, True)
    assert check(day + CANCELLED).code == 0
    assert check(TWO_ASKS + BID + fill("z", "b", 2) + CANCEL).code == 1


def test_an_id_in_use_is_pending_while_its_rejection_may_come(shell):
    orders, reports = (
        "command,id,quantity,price\nsell,1,5,10\nsell,1,5,11\n",
        "order_id,side,quantity,price,exec_type\n",
    )
    assert shell.findings(orders, reports + "1,sell,,,new\n", FLAG) == []
    assert shell.findings(orders, [], FLAG) == [("duplicate-id", 3)]


@pytest.mark.parametrize("rows", ["command=auction symbol=A\n", "command=buy id=1 type=stop quantity=3 stop_price=9\n"])
def test_a_keyed_log_may_lack_keys_that_no_row_needs_yet(shell, rows):
    assert shell.report(rows, "", FLAG)["orders"] == 1


@pytest.mark.parametrize(("made", "rules"), [("00:00:00.1", []), ("00:00:00.6", ["late-trade"])])
def test_a_delay_is_counted_across_midnight(shell, made, rules):
    orders = "command,id,quantity,price,timestamp\nsell,1,5,10,23:59:59\nbuy,2,5,10,23:59:59.9\n"
    trades = f"bid_id,ask_id,quantity,price,timestamp\n2,1,5,10,{made}\n"
    assert [rule for rule, _ in shell.findings(orders, trades, "--max-delay", "0.5")] == rules


def test_past_a_fault_a_trade_that_is_ahead_of_the_orders_is_not_blamed(shell):
    orders = "command,id,quantity,price\nbuy,1,5,10\nsell,2,3,10\n"
    (finding,) = shell.report(orders, ["1,4,3,10"], FLAG)["findings"]
    assert (finding["rule"], finding["order_line"], finding["actual"]) == ("positive-spread", 3, [])


@pytest.mark.parametrize(
    ("orders", "trades", "flags"),
    [
        ("", "bid_id,ask_id,quantity,price,timestamp\n2,1,5,10,7\n", ["--max-delay", "1"]),
        (ORDERS, '{"order_id": 1, "side": "sell", "exec_type": "new"}\n', []),
        ("version=1.2 pid=7\n", "", []),
    ],
    ids=["a trade before any order", "a report before any fill", "a banner"],
)
def test_a_log_that_has_hardly_begun_passes(shell, orders, trades, flags):
    assert shell.findings(orders, trades, FLAG, *flags) == []
