"""Feeds as vendors ship them and as people save them, and what LOBSTER cannot show."""

import gzip

import pytest

from tests.feeds import feeds

NAME = "AAPL_2012-06-21_34200000_57600000_message_10.csv"
SKIP = feeds.records("A B 1 5@125; A B 2 5@125; E B 2 5@125")
ROWS = feeds.lobster(SKIP).decode().splitlines()
HEADER = "time,type,order_id,size,price,direction"
MBO = feeds.csv(feeds.records("A B 1 5@125; A B 2 5@125; T A 9 5@125, F B 2 5@125, C B 2 5@125")).decode().splitlines()


def indexed(rows):
    return [f"{number},{row}" for number, row in enumerate(rows)]


def logged(rows):
    return [f"2024-01-02 09:30:0{number},123 INFO feed: {row}" for number, row in enumerate(rows)]


def text(lines):
    return "".join(line + "\n" for line in lines).encode()


LOBSTER_FORMS = {
    "a banner": ["Starting the export", "=========", "", *ROWS],
    "a title and a header": ["AAPL,2012-06-21,10", "Time (sec),Event Type,Order ID,Volume,Price,Side", *ROWS],
    "comments": ["# saved by numpy", "# " + HEADER, *ROWS],
    "columns in another order": [
        "time,type,id,price,size,direction",
        *(row.replace("5,12500", "12500,5") for row in ROWS),
    ],
    "pandas' header": ["0,1,2,3,4,5", *ROWS],
    "pandas' index": indexed(ROWS),
    "both": [",0,1,2,3,4,5", *indexed(ROWS)],
    "an index and names": ["Unnamed: 0," + HEADER, *indexed(ROWS)],
    "R's": ['"","V1","V2","V3","V4","V5","V6"', *(f'"{number}",{row}' for number, row in enumerate(ROWS, 1))],
    "a logger's prefix": logged(ROWS),
    "on the header too": logged(["started", HEADER, *ROWS]),
    "or not": [HEADER, *logged(ROWS)],
    "a prefix in brackets": ["[09:30:00]" + row for row in ROWS],
    "one ticker": [HEADER + ",ticker", *(row + ",AAPL" for row in ROWS)],
}


@pytest.mark.parametrize("lines", LOBSTER_FORMS.values(), ids=LOBSTER_FORMS)
def test_lobster_after_other_text(shell, lines):
    report = feeds.report(shell, text(lines))
    [finding] = report["findings"]
    assert (finding["instruction"], finding["order_line"]) == ("Fill of bid 2, 5 @ 1.25", len(lines))
    assert report["rows"][0]["used"] == 3


@pytest.mark.parametrize(
    "lines",
    [["Starting the export", "", *MBO], ["," + MBO[0], *indexed(MBO[1:])], logged(MBO), ["# " + MBO[0], *MBO[1:]]],
    ids=["a banner", "an index", "a logger's prefix", "a comment"],
)
def test_mbo_after_other_text(shell, lines):
    assert feeds.outcome(shell, text(lines)) == f"price-time-priority {len(lines) - 1}"


@pytest.mark.parametrize(
    "lines",
    [
        ["when,status,account,limit,amount,sign", *ROWS],
        ["AAPL," + row for row in ROWS],
        ["20120621," + row for row in ROWS],
        [HEADER + ",ticker", *(f"{row},{ticker}" for row, ticker in zip(ROWS, "ABB", strict=True))],
    ],
    ids=["other headings", "a stock", "a date", "two tickers"],
)
def test_numbers_that_may_mean_something_else_are_not_audited(shell, lines):
    assert feeds.error(shell, text(lines))


def test_a_vendors_folder(shell, tmp_path):
    (folder := tmp_path / "download").mkdir()
    files = {
        NAME: text(ROWS),
        NAME.replace("message", "orderbook") + ".gz": gzip.compress(b"12600,1,12500,5\n"),
        NAME.replace("06-21", "07-04"): b"",
        "LOBSTER_SampleFiles_ReadMe.txt": text(["For example:", *ROWS, "Databento calls the time ts_event."]),
        "LICENSE": b"Not for resale.",
        "LOBSTER_demo.m": b"clear;",
        "metadata.json": b"{\n}",
        "MD5SUMS": b"0 a",
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    assert [each["order_file"] for each in feeds.report(shell, folder)["findings"]] == [str(folder / NAME)]


def test_another_schema_is_passed_over_only_beside_its_mbo(shell, tmp_path):
    (folder := tmp_path / "download").mkdir()
    (folder / "glbx-mdp3-20240102.mbo.csv").write_bytes(text(MBO))
    (folder / "glbx-mdp3-20240102.mbp-10.csv").write_text("ts_event,publisher_id,instrument_id,depth\n1,1,1,0\n")
    assert feeds.report(shell, folder)["finding_count"] == 1
    (folder / "glbx-mdp3-20240102.mbp-10.csv").rename(folder / "glbx-mdp3-20240103.mbp-10.csv")
    assert "ask Databento for the mbo schema" in feeds.error(shell, folder)


@pytest.mark.parametrize(("name", "form"), [("my_orderbook_data.csv", feeds.lobster), ("readme.txt", feeds.itch)])
def test_a_feed_is_not_passed_over_for_its_name(shell, tmp_path, name, form):
    (folder := tmp_path / "days").mkdir()
    (folder / "first").write_bytes(form(SKIP[:2]))
    (folder / name).write_bytes(form(SKIP))
    assert feeds.report(shell, folder)["finding_count"] == 1


ASKS = "A A 1 9@102; A A 2 5@102; "


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (ASKS + "E A 2 5@102, P A 0 5@101, E A 1 3@102", "1 hidden, 1 away"),
        ("A B 1 9@100; A B 2 5@100; E B 2 5@100, P B 0 5@101", "1 hidden, 1 away"),
        (ASKS + "P A 0 5@101, E A 2 5@102", "price-time-priority 4, 1 hidden"),
        (ASKS + "E A 2 5@102; P A 0 5@101", "price-time-priority 3, 1 hidden"),
        (ASKS + "E A 2 5@102, P A 0 5@102", "price-time-priority 3, 1 hidden"),
        (ASKS + "E A 2 5@102, P B 0 5@101", "price-time-priority 3, 1 hidden"),
        ("A A 2 5@102; A A 3 5@100; E A 2 5@102, P A 0 5@101", "price-time-priority 3, 1 hidden"),
    ],
)
def test_a_better_hidden_fill_later_in_the_sweep_shows_that_an_order_ranked_inside(shell, script, expected):
    assert feeds.outcome(shell, feeds.lobster(feeds.records(script))) == expected


def test_but_itch_would_have_said_so(shell):
    content = feeds.itch(feeds.records(ASKS + "E A 2 5@102, P A 0 5@101, E A 1 3@102"))
    report = feeds.report(shell, content)
    assert report["findings"][0]["message"].endswith("while 1 was passed over. Only then was 1 filled, in part.")
    assert "unmarked-prices" not in [each["kind"] for each in report["caveats"]]


def test_lobsters_fills_in_a_cross_are_not_out_of_turn(shell):
    content = feeds.lobster(feeds.records(ASKS + "E A 2 5@102, P A 0 5@103")).replace(b",5,0,", b",6,-1,")
    assert feeds.outcome(shell, content) == "1 hidden, 1 away"


def test_a_fill_out_of_turn_in_lobster_has_a_caveat(shell):
    assert "unmarked-prices" in [each["kind"] for each in feeds.report(shell, text(ROWS))["caveats"]]
