"""The story of a feed's order, and its book at a time."""

import json
from pathlib import Path

import pytest

from cda_check.feeds.formats import binary_feed
from tests.explain.asking import answer, queues, refusal, told
from tests.feeds import feeds
from tests.feeds.feeds import records
from tests.feeds.test_days import mbo, on

NASDAQ = [feeds.itch, feeds.lobster]
SKIP = "A A 701 5@100; A A 702 5@100; E A 702 3@100; D A 701 5@100"


@pytest.fixture(params=[100, 10_000], autouse=True)
def block(request, monkeypatch):
    monkeypatch.setattr(binary_feed, "BLOCK", request.param)


def cme(script):
    return feeds.dbn(records(script))


@pytest.mark.parametrize("form", NASDAQ)
def test_the_queue_moves_up(shell, form):
    script = "A A 1 5@100; A A 2 4@100; A A 5 6@100; A A 6 9@100; A A 7 1@101; E A 1 2@100; X A 2 1@100; D A 6 9@100"
    script += "; A A 3 8@100; D A 1 3@100; E A 2 3@100; E A 3 8@100; E A 5 2@100; X A 5 1@100; D A 5 3@100"
    assert told(shell, form(records(script)), 5) == [
        "3: entered, sell 6 @ 1 (6, 9)",
        "6: a buy took 2 (6, 7)",
        "7: sell 2 was reduced by 1 ahead (6, 6)",
        "9: sell 3 joined ahead, with 8 (6, 14)",
        "10: sell 1 cancelled 3 ahead (6, 11)",
        "11: a buy took 3 (6, 8)",
        "12: a buy took 8 (6, 0)",
        "13: filled 2 @ 1 (4, 0)",
        "14: reduced to 3 (3, 0)",
        "15: cancelled (0, 0)",
    ]


@pytest.mark.parametrize("form", [feeds.itch, feeds.nasdaq_mbo])
def test_a_replaced_order_is_followed(shell, form):
    script = "A B 1 5@100; A B 2 7@99; U B 1 6@99 >3; E B 2 7@99; E B 3 6@99"
    assert [each.partition(": ")[2] for each in told(shell, form(records(script)), 1)] == [
        "entered, buy 5 @ 1 (5, 0)",
        "replaced as 3, 6 @ 0.99 (6, 7)!",
        "a sell took 7 (6, 0)",
        "filled 6 @ 0.99 (0, 0)",
    ]
    assert told(shell, form(records(script)), 3)[0].endswith("(6, 7)")


def test_cme_keeps_a_place_only_for_a_reduction(shell):
    script = "A B 1 3@100; A B 2 2@100; A B 3 9@100; M B 2 1@100; M B 2 4@100"
    script += "; T A 8 6@100, F B 1 3@100, F B 3 3@100, C B 1 3@100, M B 3 6@100; M B 3 6@99; M B 2 4@99"
    assert told(shell, cme(script), 2) == [
        "2: entered, buy 2 @ 1 (2, 3)",
        "4: reduced to 1 (1, 3)",
        "5: increased to 4 (4, 12)!",
        "6: sell 8 took 6 (4, 6)",
        "11: buy 3 gave up its place, with 6 (4, 0)",
        "12: repriced, 4 @ 0.99 (4, 6)!",
    ]


def test_an_iceberg_and_an_incoming_order(shell):
    script = "A B 1 3@100; A B 2 2@100; T A 8 3@100, F B 1 3@100, M B 1 3@100"
    script += "; T A 9 5@100, F B 2 2@100, F B 1 3@100, C B 2 2@100, C B 1 3@100, A A 9 4@100"
    assert told(shell, cme(script), 1) == [
        "1: entered, buy 3 @ 1 (3, 0)",
        "4: filled 3 @ 1 against sell 8 (0, 0)",
        "5: showed its next 3 (3, 2)!",
        "6: sell 9 took 2 (3, 0)",
        "8: filled 3 @ 1 against sell 9 (0, 0)",
    ]
    assert told(shell, cme(script), 9) == [
        "6: filled 5 @ 1 as the incoming order (4, 0)",
        "11: rested, sell 4 @ 1 (4, 0)",
    ]


def test_self_match_prevention_comes_before_the_fill(shell):
    script = "A B 1 3@100; A B 2 2@100; T A 8 1@100, F B 2 1@100, C B 1 3@100, M B 2 1@100"
    assert told(shell, cme(script), 2)[1:] == [
        "5: buy 1 cancelled 3 ahead (2, 0)",
        "4: filled 1 @ 1 against sell 8 (1, 0)",
    ]


def test_an_uncertain_place_is_noted(shell):
    story = answer(shell, cme("A B 1 3@100; A B 2 2@100; M B 1 3@100"), "--order", 2)
    assert any("uncertain" in note for note in story["notes"])


@pytest.mark.parametrize("form", NASDAQ)
def test_a_skip_is_in_the_story_of_both_orders(shell, form):
    content = form(records(SKIP + "; A A 703 1@100"))
    assert told(shell, content, 701) == [
        "1: entered, sell 5 @ 1 (5, 0)",
        "3: sell 702 was filled for 3 (5, 0) passed over for sell 702: it was due 3, and got 0",
        "4: cancelled (0, 0)",
    ]
    assert told(shell, content, 702)[1] == "3: filled 3 @ 1 (2, 5) filled out of turn, before sell 701"
    assert [answer(shell, content, "--order", id)["treated_rightly"] for id in (701, 702, 703)] == [False, False, True]


@pytest.mark.parametrize(
    ("content", "wronged", "spared"),
    [
        (feeds.itch(records("A A 1 5@100; A A 2 5@101; A A 3 5@102; E A 2 1@101")), [1, 2], [3]),
        (feeds.itch(records("A A 1 5@100; A A 2 5@100; E A 1 6@100")), [1], [2]),
        (feeds.itch(records("A A 1 5@100; D A 1; E A 1 5@100")), [1], []),
        (feeds.itch(records("A A 1 5@100; U A 1 5@100 >2; E A 1 5@100")), [1], [2]),
        (feeds.itch(records("A A 1 5@100; A A 3 5@101; A B 2 5@100")), [1, 2], [3]),
        (feeds.itch(records("A A 1 5@100; A A 1 5@101")), [1], []),
        (cme("A B 1 3@100; A B 2 2@100; A B 3 1@100; T A 8 2@100, F B 2 2@100, C B 2 2@100"), [1, 2, 8], [3]),
        (cme("A B 1 3@100; T A 8 3@99, F B 1 3@99, C B 1 3@100"), [1, 8], []),
        (cme("A B 1 3@100; T A 8 2@100, F B 1 2@100"), [1], []),
        (cme("A B 1 3@100; T A 8 2@100"), [1], []),
    ],
)
def test_each_order_of_a_finding_was_not_treated_rightly(shell, content, wronged, spared):
    assert feeds.report(shell, content)["finding_count"] == 1
    found = {id: answer(shell, content, "--order", id)["treated_rightly"] for id in wronged + spared}
    assert found == {id: id in spared for id in wronged + spared}


def test_anonymise_hides_every_other_id(shell):
    crossed = "A B 701 3@100; A B 702 2@100; A B 704 1@100; T A 703 2@100, F B 702 2@100, C B 702 2@100; C B 701 3@100"
    for content in (feeds.itch(records(SKIP + "; U A 702 1@100 >704")), cme(crossed)):
        for id, own in ((701, [701]), (702, [702, 704]), (704, [704])):
            text = json.dumps(answer(shell, content, "--order", id, "--anonymise"))
            assert {other for other in (701, 702, 703, 704) if str(other) in text} <= set(own)
        assert {id for side in queues(shell, content, "9:30:00.000002", "--anonymise") for id, _ in side} == {None}


def test_what_was_not_judged_is_noted(shell):
    away = answer(shell, feeds.itch(records("A A 1 5@100; A A 2 5@100; C A 2 5@99")), "--order", 2)
    assert away["treated_rightly"] and any("(record 3)" in note and "not judged" in note for note in away["notes"])
    unseen = answer(shell, feeds.itch(records("A A 2 5@100; E A 1 5@100")), "--order", 1)
    assert any("never adds order 1" in note for note in unseen["notes"])


def test_an_id_that_is_used_again(shell):
    content = mbo(on(2, "A A 1 5@100; A A 2 5@100") + on(3, "A A 1 7@100; E A 1 7@100"), ZED={2: 1, 3: 1})
    first, second = ["1: entered, sell 5 @ 1 (5, 0)", "None: expired (0, 0)"], told(shell, content, 1)[2:]
    assert told(shell, content, 1)[:2] == first
    assert second == ["3: entered, sell 7 @ 1 (7, 0)", "5: filled 7 @ 1 (0, 0)"]
    assert told(shell, content, 1, "--at", "2024-01-03 14:30") == first
    assert told(shell, content, 1, "--at", "2024-01-03 09:31 EST") == second
    assert told(shell, content, 2)[-1] == "None: expired (0, 0)"
    assert "first used at 2024-01-02T14:30:00.000001" in refusal(
        shell, content, "--order", 1, "--at", "2024-01-02 1:00"
    )
    assert "has no date" in refusal(shell, content, "--order", 1, "--at", "15:00")
    assert "has no date" in refusal(shell, content, "--book-at", "15:00")


def test_an_instrument_that_changes_its_symbol(shell):
    content = mbo(on(2, "A A 1 5@100") + on(3, "A A 1 7@100"), ZED={2: 1}, ZIP={3: 1})
    assert told(shell, content, 1, "--symbol", "ZED") == ["1: entered, sell 5 @ 1 (5, 0)", "None: expired (0, 0)"]
    assert queues(shell, content, "2024-01-02 20:00", "--symbol", "ZED") == [[], [("1", "5")]]
    assert queues(shell, content, "2024-01-02 20:00", "--symbol", "ZIP") == [[], []]
    for question in (("--order", 1), ("--book-at", "2024-01-02 20:00")):
        assert '"ZED", "ZIP"; choose one with --symbol' in refusal(shell, content, *question)


def test_an_order_lives_on_through_snapshots_and_files(shell):
    snapshot = "R N 0 snapshot; A B 1 3@100 snapshot; A B 2 2@100 snapshot"
    days = on(2, "A B 1 3@100; A B 2 2@100"), on(3, snapshot + "; C B 1 3@100")
    assert told(shell, feeds.dbn(days[0] + days[1]), 2) == [
        "2: entered, buy 2 @ 1 (2, 3)",
        "6: buy 1 cancelled 3 ahead (2, 0)",
    ]
    assert told(shell, cme("A B 2 2@100; R N 0"), 2)[1] == "2: left when the feed cleared the book (0, 0)"
    Path("days").mkdir()
    for name, day in zip("ab", days, strict=True):
        Path("days", name).write_bytes(feeds.dbn(day))
    events = answer(shell, Path("days"), "--order", 2)["events"]
    assert [(Path(each["order_file"]).name, each["order_line"]) for each in events] == [("a", 2), ("b", 4)]
    assert queues(shell, Path("days"), "2024-01-02 23:00")[0] == [("1", "3"), ("2", "2")]
    assert queues(shell, Path("days"), "2024-01-03 23:00")[0] == [("2", "2")]


@pytest.mark.parametrize("form", [*NASDAQ, feeds.nasdaq_mbo])
def test_the_book_is_after_the_last_record_up_to_the_time(shell, form):
    content = form(records("A B 4 5@99; A B 5 2@100; A B 3 1@100; A A 6 9@101; D B 5 2@100 +60"))
    assert queues(shell, content, "09:30") == [[], []]
    assert queues(shell, content, "09:30:00.000002") == [[("5", "2"), ("4", "5")], []]
    assert queues(shell, content, "09:31") == [[("3", "1"), ("5", "2"), ("4", "5")], [("6", "9")]]
    assert queues(shell, content, "16:00") == [[("3", "1"), ("4", "5")], [("6", "9")]]


def test_the_book_has_orders_in_dispute(shell):
    assert queues(shell, feeds.itch(records(SKIP + " +60")), "9:30:30") == [[], [("701", "5"), ("702", "2")]]


def test_the_book_before_the_first_live_record(shell):
    content = cme("R N 0 snapshot; A B 1 3@100 snapshot; A B 2 2@100 snapshot; C B 1 3@100 +60")
    assert queues(shell, content, "9:30:30") == [[("1", "3"), ("2", "2")], []]
    assert "before the feed's snapshot" in refusal(shell, content, "--book-at", "9:00")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--order", 9], 'no order has the id "9"'),
        (["--order", 0], 'no order has the id "0"'),
        (["--order", "x1"], "whole numbers"),
        (["--order", 2**63], "whole numbers"),
        (["--order", 701, "--symbol", "NONE"], "is not in the feed"),
        (["--order", 701, "--at", "soon"], '--at "soon" is not a time'),
        (["--book-at", "25:00"], "not a possible time"),
        (["--book-at", "2024-01-02 10:00"], "has a date"),
        (["--book-at", "10:00Z"], "has a time zone"),
        (["--order", 701, "--sort"], "only for an exchange's own logs"),
    ],
)
def test_refusals(shell, flags, words):
    assert words in refusal(shell, feeds.itch(records(SKIP + "; P N 0 1@100")), *flags)
