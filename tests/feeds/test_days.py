"""What lasts only a day: instrument ids, stock locates, order numbers and the session itself."""

import io
import struct
from datetime import date
from types import SimpleNamespace

import databento_dbn as dbn
import pytest
from bench import venue, wire

from cda_check.feeds.formats import binary_feed
from tests.feeds import feeds

HOUR = 3600 * feeds.SECOND
RIGHT = "A A 1 5@100; A A 2 5@100; E A 1 5@100"
WRONG = "A A 1 5@100; A A 2 5@100; E A 2 5@100"
ITCH = feeds.itch(feeds.records(RIGHT))


def on(day, script, instrument=1, hours=0):
    """The records on a day of January 2024, from 14:30 UTC, which is the open."""
    start = ((date(2024, 1, day) - date(1970, 1, 1)).days * 24 + 5 + hours) * HOUR
    return [each._replace(time=each.time + start, instrument=instrument) for each in feeds.records(script)]


def mbo(records, **days):
    """Each keyword is a symbol, with its instrument id on each day."""
    mappings = [
        SimpleNamespace(
            raw_symbol=symbol,
            intervals=[
                SimpleNamespace(start_date=date(2024, 1, day), end_date=date(2024, 1, day + 1), symbol=str(id))
                for day, id in ids.items()
            ],
        )
        for symbol, ids in days.items()
    ]
    kinds = dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID, dbn.Schema.MBO
    metadata = dbn.Metadata("XNAS.ITCH", 0, *kinds, mappings=mappings).encode()
    return metadata + b"".join(wire.dbn(each, 2) for each in venue.as_mbo(records))


def by_symbol(shell, content, *flags):
    return {each["symbol"]: each["findings"] for each in feeds.report(shell, content, *flags)["findings_by_symbol"]}


def as_csv(content):
    transcoder = dbn.Transcoder(out := io.BytesIO(), dbn.Encoding.CSV, dbn.Compression.NONE)
    transcoder.write(content)
    transcoder.flush()
    return out.getvalue()


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("form", "block"), [(bytes, 100), (bytes, 10_000), (as_csv, 100)])
def test_an_instrument_id_holds_only_for_its_dates(shell, monkeypatch, form, block, jobs):
    monkeypatch.setattr(binary_feed, "BLOCK", block)
    records = on(2, RIGHT, 7) + on(2, RIGHT, 8) + on(3, WRONG, 8) + on(3, RIGHT, 9) + on(4, RIGHT, 8)
    content = form(mbo(records, ZED={2: 7, 3: 8}, ZIP={2: 8, 3: 9, 4: 8}))
    assert by_symbol(shell, content, "--jobs", jobs) == {"ZED": 1, "ZIP": 0}
    report = feeds.report(shell, content, "--jobs", jobs, "--symbol", "ZIP", "--strict")
    assert (report["verdict"], report["trades"]) == ("match", 3)


def test_an_id_with_no_symbol_that_day_goes_by_its_number(shell):
    content = mbo(on(2, RIGHT, 8) + on(3, WRONG, 8), ZIP={2: 8, 3: 9})
    assert by_symbol(shell, content) == {"8": 1, "ZIP": 0}


def test_a_live_stream_may_give_an_id_to_another_symbol(shell):
    kind, content = dbn.SType.RAW_SYMBOL, mbo([])
    for symbol, records in {"ZIP": on(2, RIGHT), "ZED": on(3, WRONG)}.items():
        content += bytes(dbn.SymbolMappingMsg(2, 1, 0, kind, symbol, kind, symbol, 0, 1)) + mbo(records)[len(mbo([])) :]
    assert by_symbol(shell, content) == {"ZED": 1, "ZIP": 0}


@pytest.mark.parametrize("form", [bytes, as_csv])
def test_nasdaqs_orders_end_with_the_day(shell, form):
    """Ask 2 is left at the close, and its number comes again."""
    content = form(mbo(on(2, RIGHT) + on(3, "A A 3 5@100; E A 3 5@100; A B 2 5@101; E B 2 5@101"), ZIP={2: 1, 3: 1}))
    assert feeds.outcome(shell, content) == ""


def test_but_not_at_midnight_utc(shell):
    records = on(2, "A A 1 5@100; A A 2 5@100") + on(2, "E A 2 5@100", hours=10)
    assert by_symbol(shell, mbo(records, ZIP={2: 1}, ZED={3: 1})) == {"ZIP": 1}


@pytest.mark.parametrize("form", [feeds.itch, feeds.lobster])
def test_days_with_no_dates_cannot_be_joined(shell, form):
    day = form(feeds.records(RIGHT + " +600"))
    assert "feed:4: the time goes back here" in feeds.error(shell, day + day)


def system_event(code):
    return b"\0\x0cS" + bytes(10) + code


def without_lengths(script):
    return b"".join(b"\0\0" + wire.itch(each)[2:] for each in feeds.records(script))


@pytest.mark.parametrize(
    "day", [ITCH, ITCH + system_event(b"C"), without_lengths(RIGHT) + b"\0\0" + system_event(b"C")[2:]]
)
def test_a_length_of_zero_ends_the_session(shell, day):
    assert feeds.report(shell, day + b"\0\0", "--strict")["verdict"] == "match"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (ITCH + b"\0", "the file ends 1 byte into it"),
        (ITCH + b"\0\x24", "the file ends 2 bytes into it"),
        (without_lengths(RIGHT) + b"\0\0", "the file ends 2 bytes into it"),
        (ITCH + b"\0\0" + ITCH, "ends the session, but the file goes on"),
        (ITCH + system_event(b"C") + ITCH, "a second day begins here"),
    ],
    ids=range(5),
)
def test_what_is_no_end_of_a_session(shell, content, words):
    assert words in feeds.error(shell, content)


@pytest.mark.parametrize(
    ("halts", "expected"),
    [("BH", "price-time-priority 4"), ("XH", "price-time-priority 4"), ("QH", "1 away"), ("QH BT", "1 away")],
)
def test_only_nasdaqs_own_operational_halt_stops_it(shell, halts, expected):
    messages = [struct.pack(">HcH8x8s2s", 21, b"h", 1, b"S1      ", each.encode()) for each in halts.split()]
    assert feeds.outcome(shell, b"".join(messages) + feeds.itch(feeds.records(WRONG))) == expected
