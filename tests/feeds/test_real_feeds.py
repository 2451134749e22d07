"""Real feeds, whole and with one planted fault. Other people's libraries read them here."""

import csv
import gzip
from decimal import Decimal
from functools import cache
from random import Random

import pyarrow as pa
import pytest
from bench.venue import LAST, OTHER, Record
from databento_dbn import UNDEF_PRICE, DBNDecoder
from itch.parser import MessageParser

from tests.feeds import feeds

ES = "databento/esh4-glbx-mdp3-20231225.mbo.dbn.zst"
ARL = "databento/arl-xnas-20250717.mbo.csv.gz"
AAPL = "itch/locate-13-10k.bin"
TRIES = 2


@pytest.mark.parametrize(
    ("name", "executions", "not_judged"),
    [
        (ES, 6371, {"aggressor": 107, "undisplayed": 7}),
        ("databento/esm4-20240508.mbo.dbn.zst", 5, {}),
        (ARL, 46, {"hidden": 35}),
        (AAPL, 1089, {"hidden": 240}),
    ],
)
def test_the_venues_kept_their_rules(shell, real, name, executions, not_judged):
    report = feeds.report(shell, real / name, "--strict")
    assert (report["verdict"], report["trades"]) == ("match", executions)
    assert {reason: count for reason, count in report["not_judged"].items() if count} == not_judged


def test_lobsters_sample_has_four_fills_that_it_cannot_explain(shell, real):
    report = feeds.report(shell, real / "lobster/AAPL_2012-06-21_34200000_37800000_message_50.csv.gz")
    assert report["findings_by_rule"] == {"price-time-priority": 4}
    assert 36332 not in [each["order_line"] for each in report["findings"]]
    assert "unmarked-prices" in [each["kind"] for each in report["caveats"]]


def test_the_artificial_feed_does_not(shell, real):
    report = feeds.report(shell, real / "itch/ex20101224.TEST_ITCH_50.gz")
    assert (report["verdict"], report["trades"]) == ("mismatch", 5198)
    assert (report["not_judged"]["hidden"], report["not_judged"]["unseen"]) == (5000, 18)


@cache
def records_of(path):
    if path.name.endswith(".zst"):
        decoder = DBNDecoder()
        decoder.write(pa.input_stream(path).read())
        return [
            Record(str(each.action), str(each.side), each.order_id, each.size, cents, each.flags, each.ts_event)
            for each in decoder.decode()[1:]
            for cents in [None if each.price == UNDEF_PRICE else each.price // 10**7]
        ]
    if path.name.endswith(".gz"):
        return [
            Record(each["action"], each["side"], int(each["order_id"]), int(each["size"]), cents, LAST, time)._replace(
                sequence=int(each["sequence"])
            )
            for each in csv.DictReader(gzip.open(path, "rt"))
            for cents in [int(100 * Decimal(each["price"] or 0))]
            for time in [pa.scalar(each["ts_event"]).cast(pa.timestamp("ns", "UTC")).value]
        ]
    return list(_itch_records(path))


def _itch_records(path):
    shown = {}
    for message in MessageParser(b"AFEXDUP").parse_stream(path.read_bytes()):
        fields = vars(message)
        id, new_id = fields["order_reference_number"], fields.get("new_order_reference_number", 0)
        size = fields.get("shares") or fields.get("executed_shares") or fields.get("cancelled_shares", 0)
        side = shown[id].side if id in shown else "B" if fields["buy_sell_indicator"] == b"B" else "A"
        price = fields["price"] // 100 if "price" in fields else shown[id].price
        action = message.message_type.decode().replace("F", "A")
        yield (record := Record(action, side, id, size, price, 0, message.timestamp, new_id))
        if action in "AU":
            shown[new_id or id] = record


def queues_before(records, end):
    """Each live order's record, in the order of arrival."""
    live = {}
    for each in records[:end]:
        if each.action in "AM":
            live[each.id] = each
        elif each.action == "U":
            live[each.new_id] = live.pop(each.id) and each._replace(id=each.new_id)
        elif each.action in "CDEX" and each.id in live:
            live[each.id] = live[each.id]._replace(size=live[each.id].size - each.size if each.action != "D" else 0)
    return [each for each in live.values() if each.size > 0]


def event_of(records, at):
    """The rows of a fill, of its trade and of its update."""
    if records[at].action == "E":
        return [at]
    return [at - 1, at, next(row for row in range(at + 1, len(records)) if records[row].id == records[at].id)]


def skipped_queue(records, at):
    """The fill goes to a new order at its price."""
    fill = records[at]
    id = max(each.id for each in records) + 1
    rows = event_of(records, at)
    for row in rows[-2:]:
        records[row] = records[row]._replace(id=id)
    before = next(each for each in queues_before(records, at) if each.id == fill.id)
    records.insert(rows[0], before._replace(action="A", id=id, flags=LAST, time=fill.time - 1))
    return "price-time-priority", at + 2


def ghost_ahead(records, at):
    """An order at a better price is never filled."""
    fill, start = records[at], event_of(records, at)[0]
    price = fill.price + (1 if fill.side == "B" else -1)
    if any(each.side != fill.side and each.price == price for each in queues_before(records, at)):
        return None
    records.insert(start, fill._replace(action="A", id=1, price=price, flags=LAST, sequence=1))
    return "price-time-priority", at + 2


def wrong_price(records, at):
    for row in (at - 1, at):
        records[row] = records[row]._replace(price=records[row].price + 25)
    return "trade-price", at + 1


def overfill(records, at):
    records[at] = records[at]._replace(size=records[at].size + 100_000)
    return "conservation", at + 1


def crossed_book(records, at):
    fill, start = records[at], event_of(records, at)[0]
    records.insert(start, fill._replace(action="A", side=OTHER[fill.side], id=1, flags=LAST, sequence=1))
    return "positive-spread", start + 1


def plain_fills(records):
    """Those that are alone in their event."""
    return [
        at
        for at in range(2, len(records) - 1)
        if records[at].action == "E"
        or (
            [each.action for each in records[at - 1 : at + 1]] == ["T", "F"]
            and records[at - 2].flags & records[at + 1].flags & LAST
            and records[at + 1].id == records[at].id != records[at - 1].id
        )
    ]


SPELLINGS = {ES: feeds.dbn, ARL: lambda records: feeds.csv(records, 2), AAPL: feeds.itch}


@pytest.mark.parametrize(
    ("name", "plant"),
    [(name, plant) for name in SPELLINGS for plant in (skipped_queue, ghost_ahead, overfill, crossed_book)]
    + [(ES, wrong_price)],
)
def test_a_planted_fault_is_found_once(shell, real, name, plant):
    whole = records_of(real / name)
    fills, planted = plain_fills(whole), 0
    for at in Random(1).sample(fills, min(TRIES, len(fills))):
        if expected := plant(records := list(whole), at):
            found = feeds.report(shell, SPELLINGS[name](records))["findings"]
            assert [(each["rule"], each["order_line"] - (name == ARL)) for each in found] == [expected]
            planted += 1
    assert planted
