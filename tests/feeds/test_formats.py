import gzip
import io
import json
import lzma
import struct
from contextlib import ExitStack
from datetime import date
from random import Random
from types import SimpleNamespace
from xml.etree import ElementTree

import databento_dbn as dbn
import jsonschema
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq
import pytest
from bench import venue
from itch import messages
from itch.parser import MessageParser

import cda_check
from cda_check.feeds.codes import Action, Publisher
from cda_check.feeds.formats import binary_feed
from cda_check.feeds.formats.registry import feeds_in
from cda_check.logs.pair import open_files
from cda_check.model import Settings
from cda_check.model.integers import NONE
from cda_check.native.workers import Workers
from tests.conftest import ROOT
from tests.feeds import feeds

SKIP = feeds.records("A B 1 5@125; A B 2 5@125; T A 9 5@125, F B 2 5@125, C B 2 5@125")
ITCH_SKIP = feeds.records("A B 1 5@125; A B 2 5@125; E B 2 5@125")
ACTIONS = {"A": Action.ADD, "M": Action.MODIFY, "C": Action.CANCEL, "R": Action.CLEAR}
ACTIONS |= {"T": Action.TRADE, "F": Action.FILL, "N": Action.NOTHING}


def read(shell, content, *columns):
    """The events, and the symbols."""
    rows, symbols = [], {}
    with ExitStack() as cleanup:
        (feed,) = feeds_in(open_files(shell.file("feed", content), None, Settings(), cleanup)["orders"], None, False)
        for batch in feed.batches(Workers(1)):
            rows += [tuple(getattr(batch.at(row), name) for name in columns) for row in range(batch.size)]
            symbols |= batch.symbols
    return rows, symbols


def metadata(version=3, dataset="GLBX.MDP3", schema=dbn.Schema.MBO, ts_out=False):
    interval = SimpleNamespace(start_date=date(2024, 1, 1), end_date=date(2024, 1, 2), symbol="1")
    mapping = SimpleNamespace(raw_symbol="ESH4", intervals=[interval])
    kinds = dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID
    lists = {"symbols": ["ESH4", "NQH4"], "partial": ["NQH4"], "not_found": ["X"], "mappings": [mapping]}
    return dbn.Metadata(dataset, 0, *kinds, schema, **lists, ts_out=ts_out, version=version).encode()


def exported(encoding, **options):
    """By Databento's own library."""
    out = io.BytesIO()
    transcoder = dbn.Transcoder(out, encoding, dbn.Compression.NONE, **options)
    transcoder.write(
        metadata() + feeds.dbn([each._replace(time=each.time + 1704067200 * 10**9) for each in SKIP])[-280:]
    )
    transcoder.flush()
    return out.getvalue()


@pytest.mark.parametrize(("version", "ts_out"), [(1, False), (2, True), (3, False)])
def test_dbn_is_read_as_databento_wrote_it(shell, monkeypatch, version, ts_out):
    monkeypatch.setattr(binary_feed, "BLOCK", 1500)
    random, content, expected = Random(version), metadata(version, ts_out=ts_out), []
    for place in range(1, 500):
        if random.random() < 0.1:
            content += bytes(dbn.SystemMsg(0, "Heartbeat"))
            continue
        action, side = random.choice(list(ACTIONS)), random.choice("BAN")
        price = random.choice([dbn.UNDEF_PRICE, random.randrange(-(2**62), 2**62)])
        publisher, instrument, time, id, size, flags, channel, sequence = map(
            random.getrandbits, (16, 32, 63, 63, 32, 8, 8, 32)
        )
        about = publisher, instrument, time, id, price, size, dbn.Action(action), dbn.Side(side), 0
        record = bytes(dbn.MBOMsg(*about, flags=flags, channel_id=channel, sequence=sequence))
        content += b"\x10" + record[1:] + bytes(8) if ts_out else record
        price = NONE if price == dbn.UNDEF_PRICE else price
        expected.append((place, *about[:4], price, size, ACTIONS[action], "BAN".index(side), flags, channel, sequence))
    columns = "place publisher instrument time id price quantity action side flags channel sequence"
    assert read(shell, content, *columns.split()) == (expected, {(0, 1): "ESH4"})


def test_a_live_stream_names_its_instruments(shell):
    kind = dbn.SType.RAW_SYMBOL
    mapping = bytes(dbn.SymbolMappingMsg(1, 7, 0, dbn.SType.PARENT, "ES.FUT", kind, "ESM4", 0, 1))
    assert read(shell, metadata(schema=None) + mapping)[1][0, 7] == "ESM4"


@pytest.mark.parametrize("has_lengths", [True, False])
def test_itch_is_read_as_another_library_reads_it(shell, monkeypatch, has_lengths):
    monkeypatch.setattr(binary_feed, "BLOCK", 1500)
    random, bodies = Random(1), []
    for kind, message in sorted(messages.messages.items()) * 30:
        body = bytearray(kind + b"\0\7" + bytes(random.randrange(128) for _ in range(message.message_size - 3)))
        body[5] = 70 + body[5] % 3  # within an hour
        if at := {b"A": 24, b"F": 24, b"P": 24, b"Q": 19, b"R": 11, b"H": 11, b"h": 11}.get(kind):
            body[at : at + 8] = b"AAPL    "
        for at, letters in {
            b"A": {19: b"BS"},
            b"F": {19: b"BS"},
            b"H": {19: b"THPQ"},
            b"h": {19: b"Q", 20: b"TH"},
            b"S": {11: b"SQ"},
        }.get(kind, {}).items():
            body[at] = random.choice(letters)
        bodies.append(bytes(body))
    random.shuffle(bodies)
    expected = []
    actions = {b"A": Action.ADD, b"F": Action.ADD, b"E": Action.EXECUTE, b"C": Action.EXECUTE_AWAY}
    actions |= {b"X": Action.CANCEL, b"D": Action.REMOVE, b"U": Action.REPLACE}
    for place, body in enumerate(bodies, 1):
        if body[:1] in actions:
            fields = vars(MessageParser().get_message_type(body))
            ids = fields["order_reference_number"], fields.get("new_order_reference_number", 0)
            size = fields.get("shares") or fields.get("executed_shares") or fields.get("cancelled_shares", 0)
            price = fields.get("price", fields.get("execution_price"))
            side = {b"B": 0, b"S": 1, None: 2}[fields.get("buy_sell_indicator")]
            price = NONE if price is None else price * 10**5
            expected.append((actions[body[:1]], place, 7, fields["timestamp"], *ids, size, price, side))
    content = b"".join(struct.pack(">H", len(body) * has_lengths) + body for body in bodies)
    rows, symbols = read(
        shell, content, *["action", "place", "instrument", "time", "id", "new_id", "quantity", "price", "side"]
    )
    assert [row for row in rows if row[0] in actions.values()] == expected
    assert (len(rows) - len(expected), symbols) == (4 * 30, {(Publisher.NASDAQ, 7): "AAPL"})


def parquet(change=lambda table: table, **options):
    out = pa.BufferOutputStream()
    pq.write_table(change(pyarrow.csv.read_csv(io.BytesIO(exported(dbn.Encoding.CSV, **options)))), out)
    return out.getvalue().to_pybytes()


def as_decimal(table):
    at = table.schema.get_field_index("price")
    return table.set_column(at, "price", pc.cast(table["price"], pa.decimal128(18, 9)))


FORMS = {
    "dbn": (lambda: metadata() + feeds.dbn(SKIP)[-280:], 4),
    "zstd": (lambda: pa.compress(metadata(1) + feeds.dbn(SKIP)[-280:], "zstd", asbytes=True), 4),
    "csv": (lambda: exported(dbn.Encoding.CSV), 5),
    "csv, scaled": (lambda: exported(dbn.Encoding.CSV, pretty_px=False, pretty_ts=False), 5),
    "csv, xz": (lambda: lzma.compress(exported(dbn.Encoding.CSV)), 5),
    "json": (lambda: exported(dbn.Encoding.JSON), 4),
    "parquet": (parquet, 4),
    "parquet, scaled": (lambda: parquet(pretty_px=False, pretty_ts=False), 4),
    "parquet, decimal": (lambda: parquet(as_decimal), 4),
}


@pytest.mark.parametrize(("make", "line"), FORMS.values(), ids=FORMS)
def test_each_form_of_mbo_gives_the_same_finding(shell, make, line):
    report = feeds.report(shell, make())
    (finding,) = report["findings"]
    assert (finding["symbol"], finding["order_line"], finding["order_id"]) == ("ESH4", line, "2")
    (due,), (done,) = finding["expected"], finding["actual"]
    assert due.items() >= {"bid_id": "1", "ask_id": "9", "quantity": "5", "price": "1.25"}.items()
    assert done == due | {"bid_id": "2"}
    assert report["rows"][0]["used"] == 5


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text.replace(b"\n", b"\r"),
        lambda text: text.replace(b",", b".0;").replace(b"000.0", b"000"),
        lambda text: b"\xef\xbb\xbfTime,Event Type,Order_ID,Size,Price,Direction\n" + text,
        lambda text: text.replace(b"\n", b",null\n  \n") + b",,,,,,\n",
    ],
)
def test_lobster_as_people_save_it(shell, tmp_path, respell):
    (path := tmp_path / "AAPL_2012-06-21_34200000_57600000_message_10.csv").write_bytes(
        respell(feeds.lobster(ITCH_SKIP))
    )
    (finding,) = feeds.report(shell, path)["findings"]
    assert (finding["symbol"], finding["instruction"]) == ("AAPL", "Fill of bid 2, 5 @ 1.25")


def test_the_api_takes_a_feed_or_its_table(shell):
    assert cda_check.check(shell.file("feed", gzip.compress(feeds.itch(ITCH_SKIP)))).finding_count == 1
    assert cda_check.check(pyarrow.csv.read_csv(io.BytesIO(feeds.csv(SKIP)))).finding_count == 1


def test_every_report_is_written(shell):
    path = shell.file("feed", feeds.itch(ITCH_SKIP))
    assert shell.run("cda-check", path, "--json", "a.json", "--junit", "a.xml", "--html", "a.html").code == 1
    schema = json.loads((ROOT / "cda_check/report/report.schema.json").read_text())
    with open("a.json") as report, open("a.html") as page:
        jsonschema.validate(json.load(report), schema)
        assert "in the feed (record 3)" in page.read()
    assert ElementTree.parse("a.xml").find(".//testcase[@name='S1']/failure") is not None


def test_a_symbol_can_be_selected(shell):
    content = feeds.itch(ITCH_SKIP + feeds.records("A B 3 5@100 #2; E B 3 5@100 #2"))
    report = feeds.report(shell, content, "--symbol", "S2", "--strict")
    assert (report["verdict"], report["rows"][0]["left_out"]) == ("match", {"other-symbol": 3})
    assert '"S9" is not in the feed' in feeds.error(shell, content, "--symbol", "S9")


def test_each_file_of_a_folder_is_judged_on_its_own(shell, tmp_path):
    (folder := tmp_path / "days").mkdir()
    for name, content in {"1.dbn": feeds.dbn(SKIP[:1]), "2.dbn": feeds.dbn(SKIP[1:]), "3.dbn": feeds.dbn(SKIP)}.items():
        (folder / name).write_bytes(content)
    (folder / "manifest.json").write_text("{}")
    assert [each["order_file"] for each in feeds.report(shell, folder)["findings"]] == [str(folder / "3.dbn")]
    (folder / "0-notes.txt").write_text("Monday")
    assert "notes.txt: this is not a feed" in feeds.error(shell, folder)


def test_two_venues_may_share_a_file(shell):
    content = metadata(dataset="") + feeds.dbn(SKIP)[-280:] + feeds.nasdaq_mbo(ITCH_SKIP)[-280:]
    assert feeds.outcome(shell, content) == "price-time-priority 4, price-time-priority 9"


def changed(content, at, byte):
    return content[:at] + byte + content[at + len(byte) :]


DBN, ITCH, CSV = feeds.dbn(SKIP), feeds.itch(ITCH_SKIP), feeds.csv(SKIP)
START = len(DBN) - 280
REFUSALS = [
    (DBN[:-1], f"feed:5: the record at offset {START + 224}: the file ends 55 bytes into it"),
    (gzip.compress(DBN[:-55]), f"offset {START + 224} once unpacked"),
    (gzip.compress(DBN)[:-9], "damaged or cut short"),
    (DBN[:50], "the metadata at offset 8"),
    (DBN + DBN, f"offset {len(DBN)}: its type"),
    (DBN[:START], "there are no orders"),
    (changed(DBN, 3, b"\4"), "DBN version 4"),
    (changed(DBN, START + 56, b"\0"), f"feed:2: the record at offset {START + 56}: its length, 0 bytes"),
    (changed(DBN, START + 38, b"\x1b"), r"its action is '\x1b'"),
    (changed(DBN, START + 39, b"S"), "its side is 'S'"),
    (changed(DBN, START + 39, b"N"), "no side or no price"),
    (changed(DBN, START + 23, b"\x80"), "2^63"),
    (changed(DBN, START + 36, b"\x40"), "sums up a price level"),
    (changed(DBN, START + 36, b"\x10"), "sums up a price level"),
    (changed(DBN, START + 2, b"\x09"), "publisher is 9 (XNYS.PILLAR)"),
    (metadata(dataset="IFEU.IMPACT"), 'dataset is "IFEU.IMPACT"'),
    (metadata(schema=dbn.Schema.MBP_10), "schema is mbp-10"),
    (ITCH[:-1], "feed:3: the record at offset 76: the file ends 32 bytes into it"),
    (changed(ITCH, 40, b"?"), "offset 38: its type '?'"),
    (changed(ITCH, 39, b"\x25"), "offset 38: its length, 37"),
    (changed(ITCH, 59, b"A"), "its side is 'A'"),
    (changed(ITCH, 64, b"T"), "stock locate 1 has had another symbol"),
    (changed(ITCH, 45, b"\xff"), "after the end of the day"),
    (ITCH + b"\0\x0cS" + bytes(10) + b"O", "a second day"),
    (CSV.replace(b",order_id", b",depth"), 'lacks "order_id"'),
    (CSV.replace(b",publisher_id", b",venue"), 'lacks "publisher_id"'),
    (ITCH + b"\0\x27R\0\1" + bytes(8) + b"S1      " + bytes(20), "offset 109: a second day"),
    (CSV.replace(b",160,", b",1,"), 'feed:2: column "rtype": "1" is not 160'),
    (CSV.replace(b",F,", b",E,"), 'feed:5: column "action": "E" is not one of'),
    (CSV.replace(b",5,0,9,", b",,0,9,"), 'feed:4: column "size": "" is not a whole number'),
    (CSV.replace(b"1.250000000", b"1.2x"), 'feed:2: column "price": "1.2x" is not a number'),
    (CSV[:-12], "feed:6: the row has"),
    (b"ts_recv," + CSV.replace(b"\n", b"\n1,")[:-1], "feed:7: the row has 1 cell;"),
    (b"#REF!,1,7,1,1,1\n" + feeds.lobster(ITCH_SKIP), "feed:1: this row is damaged"),
    (feeds.csv(list(venue.Cme(1, 9).records(50))[::-1]), "its times run backwards"),
    (b"00.1,1,7\n" + feeds.lobster(ITCH_SKIP), "feed:1: this row is damaged"),
    (feeds.lobster(ITCH_SKIP) + b"34300,8,1,1,1,1\n", 'feed:4: column "type": "8" is not one of'),
    (feeds.lobster(ITCH_SKIP) + b"34300,1,-1,1,1,1\n", 'feed:4: column "order_id"'),
]


@pytest.mark.parametrize(("content", "words"), REFUSALS, ids=[words for _, words in REFUSALS])
def test_refusals(shell, content, words):
    assert words in feeds.error(shell, content)


@pytest.mark.parametrize("flags", ["--certify", "--sort", "--partial", "--venue sse", "--reproduce out", "--ignore x"])
def test_options_for_logs_are_refused(shell, flags):
    assert f"{flags.split()[0]} is only for an exchange's own logs" in feeds.error(shell, ITCH, *flags.split())


def test_a_feed_goes_alone(shell):
    assert "give it alone" in shell.error(DBN, [])


@pytest.mark.parametrize(
    "content",
    [
        feeds.dbn(venue.Cme(1, 10).records(300)),
        feeds.csv(venue.Cme(1, 10).records(300)),
        *(form(venue.Nasdaq(1, 10).records(300)) for form in (feeds.itch, feeds.nasdaq_mbo, feeds.lobster)),
    ],
    ids=["cme", "csv", "itch", "nasdaq", "lobster"],
)
def test_any_damage_ends_in_a_verdict_or_a_refusal(shell, content):
    random, codes = Random(1), set()
    for _ in range(60):
        damaged = bytearray(content)
        for _ in range(random.choice([1, 3, 30])):
            at = random.randrange(len(content))
            damaged[at] = random.choice([random.randrange(256), content[at - 56], content[at] ^ 1])
        codes.add(shell.run("cda-check", shell.file("feed", bytes(damaged))).code)
    assert {2} < codes <= {0, 1, 2}


@pytest.mark.parametrize("publisher", [1, 2])
def test_records_in_any_order_end_in_a_verdict(shell, publisher):
    random = Random(publisher)
    for _ in range(30):
        records = [
            venue.Record(action, random.choice("BAN" if action in "TF" else "BA"), *numbers, flags, at * 10**8 // 3 * 3)
            for at, action in enumerate(random.choices("AMCTFRN", (30, 10, 10, 10, 20, 1, 1), k=400))
            for numbers in [[random.randrange(bound) for bound in (12, 5, 4)]]
            for flags in random.choices([0, 128, 32], (20, 10, 1))
        ]
        report = feeds.report(shell, feeds.dbn(records, publisher))
        assert min(report["not_judged"].values()) >= 0
        assert report["trades_not_judged"] <= report["trades"]
