"""cda-explain's options, and its text and JSON."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from cda_check.model.story import BookAtTime, OrderStory, QueuedOrder, StoryEvent
from cda_check.report import story, text
from tests.explain.asking import refusal
from tests.feeds import feeds

FEED = feeds.itch(feeds.records("A A 1 5@150; A A 2 5@150"))


def event(time, words, open, ahead, rank, **more):
    return StoryEvent(7, time, words, Decimal(open), Decimal(ahead), rank, **more)


def shown(*events, is_right=True):
    return text.plain(story.lines(OrderStory("123", None, None, is_right, events))).splitlines()


def test_the_text_is_aligned():
    assert shown(
        event("10:29:30", "entered, buy 200 @ 50.00", 200, 300, 2),
        event("10:30:40", "increased to 250", 250, 1200, 4, lost_place=True),
        event("10:31:02", "sell 130 took 600", 250, 600, 2),
    ) == [
        "10:29:30  entered, buy 200 @ 50.00    2nd in the queue, 300 ahead",
        "10:30:40  increased to 250            lost its place: 4th, 1,200 ahead",
        "10:31:02  sell 130 took 600           600 still ahead",
        "Order 123 was treated by the rules.",
    ]


def test_text_from_a_log_stays_text():
    book = BookAtTime("\x1b[2J", "1", (QueuedOrder("a\nb", Decimal(1), Decimal("1E+2"), 2, "\x07"),), ())
    lines = shown(event(None, "sell \x1b[31m took 1", 1, 0, 1, breach="\r"), is_right=False)
    assert all(line.isprintable() for line in [*lines, *text.plain(story.lines(book)).split("\n")])
    assert lines[0].startswith("line 7  ") and lines[-1] == "Order 123 was not treated by the rules."
    assert json.loads(story.as_json(book))["bids"][0]["price"] == "100"


@pytest.mark.parametrize("is_own", [False, True])
def test_a_long_story_keeps_its_ends_and_its_breaches(is_own):
    events = [event("1", f"step {at}", 9 + at * is_own, 5000 - at, 2) for at in range(5000)]
    events[2500] = event("1", "step 2500", 9, 2500, 2, breach="passed over")
    lines = shown(*events)
    assert len(lines) < 70
    assert all(any(words in line for line in lines) for words in ("step 0 ", "passed over", "step 4999 "))
    left_out = sum(int(line.split()[1].replace(",", "")) for line in lines if "more events" in line)
    assert left_out + sum("step" in line for line in lines) == 5000


def test_json_goes_to_a_file_beside_the_text(shell):
    found = shell.run("cda-explain", shell.file("feed", FEED), "--order", 2, "--json", "answer.json")
    assert found.code == 0 and "entered, sell 5 @ 1.5    2nd in the queue, 5 ahead" in found.out
    document = json.loads(Path("answer.json").read_text())
    assert (document["schema"], document["order_id"], document["treated_rightly"]) == (1, "2", True)
    assert document["events"][0].items() >= {"order_line": 2, "time": "09:30:00.000002", "ahead": "5"}.items()
    refusal(shell, FEED, "--order", 3, "--json", "answer.json")
    assert not Path("answer.json").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "give either"),
        (["--order", 1, "--book-at", "10:00"], "give either"),
        (["--book-at", "10:00", "--at", "10:00"], "only with --order"),
        (["--order", " "], "is empty"),
        (["--order", 1, "--json", "feed"], "one of the inputs"),
        *((["--order", 1, flag, "x"], "No such option") for flag in ("--accept", "--mark", "--strict", "--html")),
    ],
)
def test_bad_usage(shell, flags, words):
    assert words in refusal(shell, FEED, *flags)
    assert Path("feed").read_bytes() == FEED
