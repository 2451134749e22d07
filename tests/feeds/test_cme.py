import pytest
from bench import venue

from tests.feeds import feeds

TWO = "A B 1 5@100; A B 2 5@100; "
FILL_1 = "T A 9 5@100, F B 1 5@100, C B 1 5@100"
FILL_2 = "T A 9 5@100, F B 2 5@100, C B 2 5@100"
CROSSED = "A B 1 5@101; A A 2 5@100; "
TRADE_APART = "A A 3 1@102; T B 9 1@102, F A 3 1@102, C A 3 1@102"
CASES = {
    "first in, first out": (TWO + FILL_1, ""),
    "a skipped queue": (TWO + FILL_2, "price-time-priority 4"),
    "a skipped price": ("A B 1 5@101; A B 2 5@100; " + FILL_2, "price-time-priority 4"),
    "a skipped remainder": (
        TWO + "T A 9 6@100, F B 1 1@100, F B 2 5@100, M B 1 4@100, C B 2 5@100",
        "price-time-priority 5",
    ),
    "fills are a set": (TWO + "T A 9 6@100, F B 2 1@100, F B 1 5@100, C B 1 5@100, M B 2 4@100", ""),
    "one skip is found once": (
        TWO + "A B 3 5@100; " + FILL_2 + "; T A 8 5@100, F B 3 5@100, C B 3 5@100; " + FILL_1,
        "price-time-priority 5, 1 disputed",
    ),
    "a reduction keeps the place": (TWO + "M B 1 4@100; " + FILL_2, "price-time-priority 5"),
    "an increase loses it": (TWO + "M B 1 6@100; " + FILL_2, ""),
    "and must lose it": ("A B 1 4@100; A B 2 5@100; M B 1 5@100; " + FILL_1, "price-time-priority 5"),
    "a new price loses it": ("A B 1 5@99; A B 2 5@100; M B 1 5@100; " + FILL_1, "price-time-priority 5"),
    "an unseen change may lose it": (TWO + "M B 1 5@100; " + FILL_2, "1 uncertain"),
    "or may keep it": (TWO + "M B 1 5@100; " + FILL_1, "1 uncertain"),
    "but is ahead of later orders": ("A B 1 5@100; M B 1 5@100; A B 2 5@100; " + FILL_2, "price-time-priority 5"),
    "a refresh goes to the back": (TWO + "T A 8 5@100, F B 1 5@100, M B 1 5@100; " + FILL_2, ""),
    "and must": (TWO + "T A 8 5@100, F B 1 5@100, M B 1 5@100; " + FILL_1, "price-time-priority 7"),
    "refreshes are in the order of the fills": (
        TWO + "T A 8 10@100, F B 2 5@100, F B 1 5@100, M B 1 5@100, M B 2 5@100; " + FILL_1,
        "price-time-priority 9",
    ),
    "an iceberg fills beyond its display last": (
        TWO + "T A 9 13@100, F B 2 5@100, F B 1 8@100, C B 2 5@100, M B 1 2@100",
        "",
    ),
    "so it may have been refreshed after a later fill": (
        "A B 1 1@100; A B 2 5@100; T A 8 9@100, F B 1 4@100, F B 2 5@100, M B 1 3@100, M B 2 5@100; " + FILL_2,
        "1 uncertain",
    ),
    "but not before": (TWO + "T A 9 8@100, F B 1 8@100, M B 1 2@100", "price-time-priority 4"),
    "self-match prevention": (TWO + FILL_2 + ", C B 1 5@100", ""),
    "by a later aggressor": (TWO + "T A 8 1@100, F B 1 1@100, T A 9 5@100, F B 2 5@100, C B 1 5@100, C B 2 5@100", ""),
    "the aggressor's own fill": (
        "A B 1 5@100; A A 2 7@105; T A 2 5@100, F A 2 5@100, F B 1 5@100, C B 1 5@100, M A 2 2@100",
        "1 aggressor",
    ),
    "two aggressors fill one order": (TWO + "T A 8 2@100, F B 1 2@100, T A 9 2@100, F B 1 2@100, M B 1 1@100", ""),
    "a stop meets the aggressor's remainder": (
        "A B 1 5@100; T A 8 5@100, F B 1 5@100, T B 9 1@100, F A 8 1@100, C B 1 5@100",
        "1 undisplayed",
    ),
    "a fill off the order's price": ("A B 1 5@100; T A 9 5@99, F B 1 5@99, C B 1 5@100", "trade-price 3"),
    "a fill off the trade's price": ("A B 1 5@100; T A 9 5@99, F B 1 5@100, C B 1 5@100", "trade-price 3"),
    "a fill on the aggressor's side": ("A B 1 5@100; T B 9 5@100, F B 1 5@100, C B 1 5@100", "conservation 3"),
    "or that says it is": ("A B 1 5@100; T A 9 5@100, F A 1 5@100, C B 1 5@100", "conservation 3"),
    "fills beyond the trade": ("A B 1 5@100; T A 9 4@100, F B 1 5@100, C B 1 5@100", "conservation 3"),
    "implied orders take the rest": ("A B 1 5@100; A B 2 5@99; T A 9 7@100, F B 1 5@100, C B 1 5@100", ""),
    "but not before real ones": (TWO + "T A 9 7@100, F B 1 5@100, C B 1 5@100", "price-time-priority 3"),
    "an implied aggressor": (TWO + "T N 0 5@100, F B 1 5@100, C B 1 5@100", ""),
    "that skips": (TWO + "T N 0 5@100, F B 2 5@100, C B 2 5@100", "price-time-priority 4"),
    "a fill with no update": ("A B 1 5@100; T A 9 5@100, F B 1 5@100", "conservation 3"),
    "a wrong remainder": ("A B 1 5@100; T A 9 2@100, F B 1 2@100, M B 1 4@100", "conservation 3"),
    "a fill of a cancelled order": ("A B 1 5@100; C B 1 5@100; " + FILL_1, "conservation 4"),
    "an uncross": (CROSSED + "T N 0 5@100, F N 1 5@100, F N 2 5@100, C B 1 5@101, C A 2 5@100", ""),
    "with an undisplayed order": (
        CROSSED + "T N 0 6@100, F N 1 5@100, F N 7 1@100, F N 2 6@100, C B 1 5@101, C A 2 5@100",
        "1 undisplayed",
    ),
    "beyond a limit": (CROSSED + "T N 0 5@102, F N 1 5@102, F N 2 5@102, C B 1 5@101, C A 2 5@100", "trade-price 4"),
    "that does not add up": (
        CROSSED + "T N 0 4@100, F N 1 5@100, F N 2 5@100, C B 1 5@101, C A 2 5@100",
        "conservation 4",
    ),
    "that is lopsided": (CROSSED + "T N 0 4@100, F N 1 5@100, F N 2 3@100, C B 1 5@101, M A 2 2@100", "conservation 4"),
    "that skips too": (
        CROSSED + "A A 3 5@100; T N 0 5@100, F N 1 5@100, F N 3 5@100, C B 1 5@101, C A 3 5@100",
        "price-time-priority 6",
    ),
    "a crossed book": (CROSSED + TRADE_APART, "positive-spread 2"),
    "that a cancel mends": (CROSSED + "C A 2 5@100; " + TRADE_APART, "positive-spread 2"),
    "in the pre-open": (CROSSED + "C A 2 5@100; N N 0 +30; " + TRADE_APART, ""),
    "an order from before the file": ("A B 2 5@100; " + FILL_1, "1 unseen"),
    "that has a worse price": ("A B 2 5@101; " + FILL_1, "price-time-priority 2, 1 unseen"),
    "first met in a modify": ("A B 2 5@100; M B 1 5@100; " + FILL_2, "1 uncertain"),
    "a clear": (TWO + "R; A B 2 5@100; " + FILL_2, ""),
    "a snapshot with no clear": (TWO + "A B 2 5@100 snapshot, A B 1 5@100 snapshot; " + FILL_2, ""),
    "a gap": (TWO + "N N 0 gap; " + FILL_2, "1 gap"),
    "in another book of the channel": (TWO + "N N 0 gap #2; " + FILL_2, "1 gap"),
    "until a clear": ("N N 0 gap; R; " + TWO + FILL_2, "price-time-priority 6"),
    "books are apart": ("A B 1 5@100 #2; A B 2 5@100; " + FILL_2, ""),
    "a fill whose trade is before the file": ("F B 1 5@100, C B 1 5@100; " + TWO + FILL_1, "1 unfinished"),
}


@pytest.mark.parametrize(("script", "expected"), CASES.values(), ids=CASES)
def test_rules(shell, script, expected):
    assert feeds.outcome(shell, feeds.dbn(feeds.records(script))) == expected


def test_the_report_does_not_depend_on_the_threads(shell):
    script = [f"A B 1 5@100 #{n}; A B 2 5@100 #{n}" for n in range(40)]
    script += ["N N 0 gap" if n == 30 else f"T A 9 5@100 #{n}, F B 2 5@100 #{n}, C B 2 5@100 #{n}" for n in range(40)]
    content = feeds.dbn(feeds.records("; ".join(script)))
    alone, *others = (feeds.report(shell, content, "--jobs", jobs) for jobs in (1, 2, 8))
    assert (alone["finding_count"], alone["not_judged"]["gap"]) == (30, 9)
    assert others == [alone, alone]


def test_a_file_that_ends_within_an_event_is_not_judged_there(shell):
    records = feeds.records(TWO + FILL_2 + ", C B 1 5@100")
    assert feeds.outcome(shell, feeds.dbn(records[:-1])) == "1 unfinished"


def test_a_crossed_book_with_no_later_trade_is_a_caveat(shell):
    assert feeds.caveats(shell, feeds.dbn(feeds.records(CROSSED + "N"))) == {"crossed-books", "nothing-judged"}


@pytest.mark.parametrize("odd", ["A B 2 5@100", "C B 7 5@100", "T A 9 5@100, F B 1 5@100, C B 1 1@100"])
def test_an_update_that_does_not_fit_is_a_caveat(shell, odd):
    assert "stray-updates" in feeds.caveats(shell, feeds.dbn(feeds.records(TWO + odd)))


def test_a_finding_names_both_orders(shell):
    found = shell.run("cda-check", shell.file("feed", feeds.dbn(feeds.records(TWO + FILL_2))))
    assert "price-time-priority  feed:4  1  Fill of bid 2, 5 @ 1  (trade out of turn)\n" in found.out
    assert (
        "Bid 1 (5 open @ 1, record 1) came first at this price. "
        "Yet bid 2 (5 open @ 1, record 2) was filled for 5 while 1 was left unfilled."
    ) in found.out
    assert "pro rata" in found.out


@pytest.mark.parametrize(("seed", "depth"), [(1, 10), (2, 30), (3, 300)])
def test_a_right_venue_is_never_accused(shell, seed, depth):
    report = feeds.report(shell, feeds.dbn(venue.Cme(seed, depth).records(20_000)))
    assert report["findings"] == []
    assert report["trades"] - report["trades_not_judged"] > 1000
