"""JSON and Key=Value records among titles, prefixes and remarks, and JSON in any layout."""

import json
from pathlib import Path

import pytest

from tests.conftest import book

# Bid b takes 3 from ask 2, though ask 1 came first at that price.
EVENTS = [
    {"event": "new", "id": "1", "side": "sell", "qty": 5, "price": 10},
    {"event": "new", "id": "2", "side": "sell", "qty": 5, "price": 10},
    {"event": "new", "id": "b", "side": "buy", "qty": 3, "price": 10},
    {"event": "trade", "maker_id": "2", "taker_id": "b", "qty": 3, "price": 10},
]
SPELLINGS = {
    "json": json.dumps,
    **{mark: lambda row, mark=mark: mark.join(f"{key}={cell}" for key, cell in row.items()) for mark in " |,"},
}
PREFIXES = [
    "2024-02-01 10:00:0{},101 ",
    "[2024-02-01T10:00:0{}Z] [engine] INFO - ",
    "Feb  1 10:00:0{} host engine[12]: ",
    "INFO:engine.book:",
    "[10:00:0{}]",
    "{},",
    "10:00:0{} [pid=12] INFO ",
    '\x1b[32mINFO\x1b[0m "engine" {}: ',
    "{}\t",
    "a b c d e f g h i j k {} ",
]


def run(shell, text, *flags):
    return shell.run("cda-check", shell.file("events.log", text), *flags)


def report(shell, text, *flags):
    found = run(shell, text, "--json", "-", *flags)
    assert found.code == 1, found.err
    return json.loads(found.out)


def findings(shell, text, *flags):
    return [(each["rule"], each["order_line"]) for each in report(shell, text, *flags)["findings"]]


def refusal(shell, text):
    found = run(shell, text)
    assert found.code == 2
    return found.err


def lines(spelling="json", prefix=""):
    return [prefix.format(number) + SPELLINGS[spelling](row) + "\n" for number, row in enumerate(EVENTS)]


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("prefix", ["", *PREFIXES])
def test_records_after_a_banner_and_a_prefix(shell, spelling, prefix):
    banner = ["=======\n", "Engine started, version=1.2\n", "\n"]
    assert findings(shell, "".join(lines(spelling, prefix))) == [("price-time-priority", 3)]
    assert findings(shell, "".join(banner + lines(spelling, prefix))) == [("price-time-priority", 6)]


@pytest.mark.parametrize("prefix", ["ts=10:00:0{} level=info msg=", "10:00:0{} {{main}} "])
def test_a_prefix_with_pairs_or_braces(shell, prefix):
    assert findings(shell, "".join(lines(prefix=prefix))) == [("price-time-priority", 3)]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_records_in_the_second_column_of_a_data_frame(shell, spelling):
    rows = [
        f'{number},"{SPELLINGS[spelling](row).replace(chr(34), chr(34) * 2)}"\n' for number, row in enumerate(EVENTS)
    ]
    assert findings(shell, ",message\n" + "".join(rows)) == [("price-time-priority", 4)]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_loggers_remarks_are_a_caveat(shell, spelling):
    rows = lines(spelling, PREFIXES[0])
    rows.insert(1, "2024-02-01 10:00:00,500 heartbeat sent\n")
    found = report(shell, "".join(rows))
    assert found["findings"][0]["order_line"] == 4
    assert any("events.log:2: 1 line" in caveat["message"] for caveat in found["caveats"])


@pytest.mark.parametrize("prefix", ["", PREFIXES[0]])
def test_no_piece_of_a_record_is_taken_for_a_title_or_a_remark(shell, prefix):
    rows = lines(prefix=prefix)
    for cut in range(len(prefix) + 1, len(rows[0]) - 2, 3):
        assert "events.log:1:" in refusal(shell, "".join([rows[0][cut:], *rows[1:]]))
    for cut in range(1, len(rows[1]) - 1, 3):
        assert "events.log:2:" in refusal(shell, "".join([rows[0], rows[1][:cut] + "\n", *rows[2:]]))
        assert "events.log:4:" in refusal(shell, "".join([*rows[:3], rows[3][:cut]]))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_banner_may_be_a_record_that_no_row_is_like(shell, spelling):
    banner = SPELLINGS[spelling]({"version": 2, "port": 80}) + "\n"
    assert findings(shell, "".join([banner, *lines(spelling)])) == [("price-time-priority", 4)]
    assert "events.log:1:" in refusal(shell, "".join([banner.replace("port", "qty"), *lines(spelling)]))


def test_a_record_in_a_comment_is_not_read(shell):
    rows = lines(prefix="{} ")
    assert findings(shell, "".join([*rows, "#" + rows[3][1:]])) == [("price-time-priority", 3)]


def test_the_words_before_a_record_can_be_its_command(shell):
    orders = "AUCTION\nSELL id=1 qty=5 price=9\nBUY id=2 qty=5 price=9\nUNCROSS\n"
    assert shell.expected(orders, "--column", "command=1") == ["2,1,5,9"]
    orders = 'AUCTION\nSELL {"id":1,"qty":5,"price":9}\nBUY {"id":2,"qty":5,"price":9}\nDELETE {"id":1}\nUNCROSS\n'
    assert shell.expected(orders, "--column", "command=1") == []


def test_json_or_pairs_within_a_cell_do_not_make_the_format(shell):
    for cell in ('{"id":7}', "id=7 qty=1"):
        orders = book("sell,1,5,10,X buy,2,5,10,X", "note").replace("X", cell)
        assert shell.expected(orders) == ["2,1,5,10"]
        assert '"command, Key,' in shell.error(orders.replace(",id,", ",Key,"), [])
    orders = 'command=sell id=1 qty=5 price=10 via={"id":7}\ncommand=buy id=2 qty=5 price=10 via={"id":8}\n'
    assert shell.expected(orders) == ["2,1,5,10"]


LAYOUTS = {
    "one line": (json.dumps(EVENTS), 3),
    "pretty": (json.dumps(EVENTS, indent=2), 16),
    "windows": ("\ufeff" + json.dumps(EVENTS, indent="\t").replace("\n", "\r\n"), 16),
    "a record a line": ("[\n" + ",\n".join(map(json.dumps, EVENTS)) + "\n]\n", 4),
    "titled": ("Events of the day\n" + json.dumps(EVENTS, indent=2), 17),
    "two pages": (json.dumps(EVENTS[:2]) + "\n" + json.dumps(EVENTS[2:]), 3),
    "pretty objects": ("\n".join(json.dumps(row, indent=2) for row in EVENTS), 15),
    "run together": ("".join(map(json.dumps, EVENTS)), 3),
    "wrapped": (json.dumps({"events": EVENTS}), 1),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts_of_json(shell, name):
    text, line = LAYOUTS[name]
    assert findings(shell, text) == [("price-time-priority", line)]


@pytest.mark.parametrize("indent", [None, 1])
def test_an_array_may_be_longer_than_a_line_may(shell, indent):
    idle = [{"event": "new", "id": f"é{n}", "side": "buy", "qty": 1, "price": 1, "x": "}" * 99} for n in range(30_000)]
    line = 30_003 if indent is None else 2 + 8 * 30_000 + 7 * 2
    assert findings(shell, json.dumps(idle + EVENTS, indent=indent, ensure_ascii=False)) == [
        ("price-time-priority", line)
    ]


def test_an_array_that_is_cut_anywhere_is_refused(shell):
    text = json.dumps(EVENTS, indent=1)
    for cut in range(1, len(text), 7):
        assert "JSON" in refusal(shell, text[:cut])


def test_a_bad_cell_in_an_array_is_found_by_its_number(shell):
    assert 'events.log:2: column "qty": "x"' in refusal(
        shell, json.dumps([EVENTS[0], EVENTS[1] | {"qty": "x"}, EVENTS[3]])
    )


def test_an_empty_array_is_a_day_with_no_trades(shell):
    assert shell.findings(book("sell,1,5,10"), "[]\n") == []
    assert shell.findings(book("sell,1,5,10 buy,2,5,10"), "[\n]") == [("positive-spread", 3)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[["buy",1,5,10]]', "no names"),
        ('["buy",1,5,10]\n["sell",2,5,10]', "no names"),
        ('<?xml version="1.0"?>\n<order id="1" qty="5"/>', "XML"),
        ("command id quantity price\nbuy 1 5 10\n", "one column"),
        ("{'command': 'buy', 'id': 1}", "Python's dicts"),
        ("[" + json.dumps(EVENTS[0]) + ",7]", "expected an object"),
        ("[" + json.dumps(EVENTS[0]) * 2 + "]", "expected a comma"),
        ('[{"a":' + "[" * 100_000, "deeper than 32"),
    ],
    ids=range(8),
)
def test_refusals_say_what_the_file_is(shell, text, cause):
    assert cause in refusal(shell, text)


def test_a_draft_has_the_fields_and_codes_of_late_lines_and_parts(shell):
    Path("day").mkdir()
    Path("day/1").write_text("kind=snap level=1 depth=2\n" * 50_000 + "kind=entry Ref=1 Lots=5\n")
    Path("day/2").write_text("kind=deal Long=2 Short=1\n")
    assert shell.run("cda-check", "day", "--write-profile", "v.toml").code == 0
    draft = Path("v.toml").read_text()
    assert all(word in draft for word in ('"Lots"', '"Short": 1', "deal"))


@pytest.mark.parametrize("prefix", ["", PREFIXES[1]])
def test_a_line_of_pairs_that_is_cut_before_its_first_value_is_refused(shell, prefix):
    rows = lines(" ", prefix)
    for cut in range(1, len(prefix) + len("event=")):
        assert "events.log:5:" in refusal(shell, "".join([*rows, rows[3][:cut]]))
