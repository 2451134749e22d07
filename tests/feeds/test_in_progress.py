"""Feeds that are still being written."""

import gzip

import pytest
from bench import venue

from tests.feeds import feeds

FORMS = {
    "itch": lambda: feeds.itch(venue.Nasdaq(1, 5).records(40)),
    "packed itch": lambda: gzip.compress(feeds.itch(venue.Nasdaq(1, 5).records(40)), mtime=0),
    "dbn": lambda: feeds.dbn(venue.Cme(1, 5).records(60)),
    "nasdaq dbn": lambda: feeds.nasdaq_mbo(venue.Nasdaq(2, 5).records(40)),
    "csv": lambda: feeds.csv(venue.Cme(1, 5).records(40)),
    "lobster": lambda: feeds.lobster(venue.Nasdaq(1, 5).records(40)),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_right_feed_passes_wherever_it_is_cut(shell, form):
    content = form()
    for size in [*range(12), *range(12, len(content), len(content) // 41), len(content)]:
        report = feeds.report(shell, content[:size], "--in-progress")
        assert report["verdict"] == "match", size
        assert "pending" in [caveat["kind"] for caveat in report["caveats"]]


@pytest.mark.parametrize("form", [feeds.itch, feeds.nasdaq_mbo, feeds.lobster])
def test_a_fault_before_the_cut_is_found(shell, form):
    content = form(feeds.records("A B 1 5@100; A B 2 5@100; E B 2 5@100; A B 3 5@99; A B 4 5@98"))
    assert [each["rule"] for each in feeds.report(shell, content[:-3], "--in-progress")["findings"]] == [
        "price-time-priority"
    ]


def test_a_fill_that_the_rest_of_its_instant_may_explain_is_pending(shell):
    content = feeds.itch(feeds.records("A B 1 5@100; A B 2 5@100; E B 2 1@100"))
    assert feeds.report(shell, content, "--in-progress")["verdict"] == "match"
    assert feeds.report(shell, content)["verdict"] == "mismatch"
