from collections import Counter

import pytest
from bench import venue

from tests.feeds import feeds

TWO = "A B 1 5@100; A B 2 5@100; "
CROSSED = "A B 1 5@100; A A 2 5@100; "
CASES = {
    "first in, first out": (TWO + "E B 1 5@100; E B 2 5@100", []),
    "a skipped queue": (TWO + "E B 2 5@100", ["price-time-priority"]),
    "a skipped price": ("A A 1 5@101; A A 2 5@100; E A 1 5@101", ["price-time-priority"]),
    "the number ranks, not the arrival": ("A B 2 5@100; A B 1 5@100; E B 1 5@100", []),
    "an order ahead is executed in the same instant": (TWO + "E B 2 1@100, E B 1 5@100; E B 2 4@100", []),
    "but only in part": (TWO + "E B 2 1@100, E B 1 4@100", ["price-time-priority"]),
    "or later": (TWO + "E B 2 1@100; E B 1 5@100", ["price-time-priority"]),
    "one sweep past an order is one finding": (
        TWO + "A B 3 5@100; A B 4 5@100; E B 2 5@100, E B 3 5@100; E B 4 5@100",
        ["price-time-priority"],
    ),
    "and so is a remainder that crosses it": (TWO + "E B 2 5@100, A A 3 1@100; E A 3 1@100", ["price-time-priority"]),
    "a partial cancel keeps the place": (TWO + "X B 1 1@100; E B 2 5@100", ["price-time-priority"]),
    "a replace loses it": (TWO + "U B 1 5@100 >3; E B 2 5@100; E B 3 5@100", []),
    "and must": (TWO + "U B 1 5@100 >3; E B 3 5@100", ["price-time-priority"]),
    "an overfill": (TWO + "E B 1 6@100; E B 2 5@100", ["conservation"]),
    "an execution reduces the order once": (TWO + "E B 1 2@100; E B 1 3@100; E B 2 5@100", []),
    "so a second can overfill": (TWO + "E B 1 3@100; E B 1 3@100", ["conservation"]),
    "a fill of a deleted order": (TWO + "D B 1 5@100; E B 1 5@100; E B 2 5@100", ["conservation"]),
    "a locked book": (CROSSED + "A B 3 5@99; E B 3 5@99", ["positive-spread"]),
    "that a cancel mends": (CROSSED + "D A 2 5@100; E B 1 5@100", ["positive-spread"]),
    "an id that is still live": ("A B 1 5@100; A B 1 5@99; E B 1 5@99", ["duplicate-id"]),
}


@pytest.mark.parametrize("form", [feeds.itch, feeds.nasdaq_mbo, feeds.lobster])
@pytest.mark.parametrize(("script", "rules"), CASES.values(), ids=CASES)
def test_rules(shell, form, script, rules):
    assert [each["rule"] for each in feeds.report(shell, form(feeds.records(script)))["findings"]] == rules


@pytest.mark.parametrize("form", [feeds.itch, feeds.lobster])
@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (TWO + "P B 0 5@100; C B 2 2@101; E B 1 5@100; E B 2 4@100", "conservation 6, 1 hidden, 1 away"),
        (TWO + "E B 7 5@100", "1 unseen"),
        ("H H; " + CROSSED + "H T; C B 1 5@99, C A 2 5@99; A B 3 1@99; E B 3 1@99", "2 away"),
        ("H H; " + CROSSED + "H T; E B 1 1@100; D B 1 4@100 +2", "positive-spread 3, 1 uncertain"),
        ("H H; " + CROSSED + "C B 1 5@100, C A 2 5@100; H T; A B 3 1@99; A A 4 1@99", "positive-spread 8, 2 away"),
    ],
)
def test_what_is_not_judged(shell, form, script, expected):
    assert feeds.outcome(shell, form(feeds.records(script))) == expected


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (CROSSED + "P N 0 5@100, E B 1 5@100, E A 2 5@100", "1 hidden, 2 uncertain"),
        (CROSSED + "D A 2 5@100; P N 0 5@100 +300", "1 hidden"),
        (CROSSED + "P N 0 5@100; A B 3 1@90 +2", "positive-spread 2, 1 hidden"),
        ("P N 0 1@100; " + CROSSED + "D A 2 5@100; P N 0 5@100", "positive-spread 3, 2 hidden"),
    ],
)
def test_where_halts_are_not_shown_a_cross_may_explain_a_crossed_book(shell, script, expected):
    assert feeds.outcome(shell, feeds.nasdaq_mbo(feeds.records(script))) == expected


def test_a_trade_with_no_aggressor_is_a_cross(shell):
    script = TWO + "T N 0 5@100, F B 2 5@100, C B 2 5@100"
    assert feeds.outcome(shell, feeds.dbn(feeds.records(script), 2)) == "1 away"


@pytest.mark.parametrize(
    "odd",
    [
        "T A 0 4@100, F B 1 5@100, C B 1 5@100",
        "T A 0 5@100, F A 1 5@100, C B 1 5@100",
        "T A 0 5@100, F B 1 5@100, C B 2 5@100",
    ],
)
def test_parts_of_one_execution_that_disagree_are_a_caveat(shell, odd):
    assert feeds.caveats(shell, feeds.dbn(feeds.records(TWO + odd), 2)) == {"stray-updates"}


def test_a_queue_too_deep_to_look_through_is_uncertain(shell):
    adds = "; ".join(f"A B {id} 1@100" for id in range(1, 203))
    fills = ", ".join(f"E B {id} 1@100" for id in [202, *range(1, 201)])
    assert feeds.outcome(shell, feeds.itch(feeds.records(f"{adds}; {fills}"))) == "1 uncertain"


def test_a_modify_leaves_the_queue_uncertain(shell):
    script = TWO + "M B 1 6@100; T A 0 5@100, F B 2 5@100, C B 2 5@100"
    assert feeds.outcome(shell, feeds.dbn(feeds.records(script), 2)) == "1 uncertain"


@pytest.mark.parametrize(("later", "expected"), [("", "1 uncertain"), ("; D B 1 5@100", "price-time-priority 5")])
def test_lobster_may_not_show_a_cancel_below_its_levels(shell, later, expected):
    script = "A B 1 5@100; A B 2 5@101; D B 2 5@101; A B 3 5@100; E B 3 5@100" + later
    assert feeds.outcome(shell, feeds.lobster(feeds.records(script))) == expected


@pytest.mark.parametrize("form", [feeds.itch, feeds.nasdaq_mbo, feeds.lobster])
def test_a_right_venue_is_never_accused(shell, form):
    report = feeds.report(shell, form(venue.Nasdaq(1, 100).records(20_000)))
    assert (report["findings"], report["trades_not_judged"]) == ([], 0)
    assert report["trades"] > 1000


def within_levels(messages, levels):
    """As LOBSTER cuts them: only what changes the best few prices."""
    orders, sizes = {}, {"B": Counter(), "A": Counter()}

    def change(each, size):
        book, sign = sizes[each.side], 1 if each.side == "B" else -1
        better = sum(sign * (price - each.price) > 0 for price in +book)
        book[each.price] += size
        return [each] * (better < levels)

    for each in messages:
        if each.action != "A":
            old = orders[each.id]
            size = old.size if each.action in "DU" else each.size
            orders[each.id] = old._replace(size=old.size - size)
            yield from change(each._replace(action=each.action.replace("U", "D"), price=old.price, size=size), -size)
        if each.action in "AU":
            new = orders[each.new_id or each.id] = each._replace(action="A", id=each.new_id or each.id)
            yield from change(new, new.size)


@pytest.mark.parametrize("levels", [1, 5])
def test_nor_when_only_its_best_levels_are_shown(shell, levels):
    report = feeds.report(shell, feeds.lobster(within_levels(venue.Nasdaq(2, 40).records(10_000), levels)), "--strict")
    assert report["findings"] == []
    assert report["not_judged"]["uncertain"] > 0
    assert report["trades"] - report["trades_not_judged"] > 200


def test_checking_stops_in_a_book_with_too_many_findings(shell):
    script = "; ".join(f"A B {id} 1@100; E B {id} 2@100" for id in range(1, 1004))
    report = feeds.report(shell, feeds.itch(feeds.records(script)))
    assert (report["finding_count"], report["not_judged"]["unrelated"]) == (1000, 3)
