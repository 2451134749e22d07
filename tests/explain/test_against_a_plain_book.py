"""Stories and books of made-up and real feeds must be those of a plain book."""

from bisect import bisect_left
from collections import Counter
from random import Random

import pytest
from bench import venue

from cda_check.feeds.formats import binary_feed
from tests.explain import asking, plain_feed
from tests.feeds import feeds


def compare(shell, content, records, is_cme, is_mbo, count, may_lose_orders=False):
    random = Random(1)
    added = {each.id for _, each in records if each.action == "A"}
    filled = sorted({each.id for _, each in records if each.action in "EF"} & added)
    busy = [id for id, _ in Counter(each.id for _, each in records if each.id in added).most_common(count // 4)]
    ids = {*busy, *random.sample(filled, min(len(filled), count // 2)), *random.sample(sorted(added), count // 4)}
    ends = [line for line, each in records if plain_feed.ends_event(each, is_mbo)]
    compared = 0
    for id, expected in plain_feed.standings(records, ids, is_cme, is_mbo).items():
        story = asking.answer(shell, content, "--order", id)
        assert story["treated_rightly"] or may_lose_orders
        if any("leaves its place uncertain" in note for note in story["notes"]):
            continue
        after = {ends[bisect_left(ends, each["order_line"])]: each for each in story["events"]}
        found = [(0, 0, 0)]
        for line, event in after.items():
            if (standing := (int(event["open"]), int(event["ahead"]))) != found[-1][1:]:
                found.append((line, *standing))
        assert found[1:] == expected, id
        compared += 1
    assert compared > len(ids) // 3
    live = [each.time for _, each in records if not each.flags & 32]
    for time in random.sample(live, 2):
        book = plain_feed.PlainBook(is_cme, is_mbo)
        for line, record in records:
            if record.time <= time:
                book.take(line, record)
        seconds, fraction = divmod(time, 10**9)
        clock = f"{seconds // 3600 % 24}:{seconds // 60 % 60:02}:{seconds % 60:02}.{fraction:09}"
        answer = asking.answer(shell, content, "--book-at", time if seconds > 86_400 else clock)
        found = [[(each["id"], each["quantity"]) for each in answer[side]] for side in ("bids", "asks")]
        order = sorted if any("uncertain" in note for note in answer["notes"]) else list
        assert list(map(order, found)) == [order(book.queue("B")), order(book.queue("A"))]


@pytest.mark.parametrize("form", ["cme", "cme-csv", "itch", "nasdaq-mbo"])
def test_a_made_up_day(shell, monkeypatch, form):
    monkeypatch.setattr(binary_feed, "BLOCK", 5000)
    is_cme = form.startswith("cme")
    records = list((venue.Cme if is_cme else venue.Nasdaq)(3, 150).records(2500))
    content = {"cme": feeds.dbn, "cme-csv": feeds.csv, "itch": feeds.itch, "nasdaq-mbo": feeds.nasdaq_mbo}[form](
        records
    )
    if form == "nasdaq-mbo":
        records = list(venue.as_mbo(records))
        pairs = zip(records, [*records[1:], venue.Record("N")], strict=True)
        records = [each._replace(flags=venue.LAST * (each.sequence != then.sequence)) for each, then in pairs]
    compare(shell, content, list(enumerate(records, 1 + (form == "cme-csv"))), is_cme, form != "itch", 40)


def test_an_hour_of_cme(shell, real):
    path = real / "databento" / "esh4-glbx-mdp3-20231225.mbo.dbn.zst"
    compare(shell, path, list(plain_feed.read_dbn(path)), True, True, 12)


def test_a_day_of_nasdaq_from_databento(shell, real):
    path = real / "databento" / "arl-xnas-20250717.mbo.csv.gz"
    compare(shell, path, list(plain_feed.read_mbo_csv(path)), False, True, 12)


def test_itch(shell, real):
    path = real / "itch" / "locate-13-10k.bin"
    compare(shell, path, list(plain_feed.read_itch(path.read_bytes())), False, False, 12)


def test_lobster(shell, real):
    (path,) = (real / "lobster").glob("*message*")
    compare(shell, path, list(plain_feed.read_lobster(path)), False, False, 4, may_lose_orders=True)
