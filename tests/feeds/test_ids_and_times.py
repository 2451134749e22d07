"""A finding's time and id, and findings that are accepted."""

import re
from contextlib import ExitStack

import pytest

from cda_check.api import open_check, settings_of
from tests.feeds import feeds
from tests.feeds.feeds import records
from tests.feeds.test_days import on

SKIP = "A A 1 5@100; A A 2 5@100; E A 2 5@100 +1"
MANY = "; ".join(f"A A 1 5@100 #{n}; A A 2 5@100 #{n}; E A 2 5@100 #{n}" for n in range(1, 9))


@pytest.mark.parametrize(
    ("content", "time"),
    [
        (feeds.itch(records(SKIP + "; D A 1 +5")), "09:30:01.000003"),
        (feeds.lobster(records(SKIP)), "09:30:01.000003"),
        (feeds.itch([each._replace(time=3_600_120_000_000) for each in records(SKIP)]), "01:00:00.120"),
        (feeds.itch(records("A A 1 5@100; A A 1 5@100 +2")), "09:30:02.000002"),
        (feeds.itch(records("A A 1 5@100; A B 2 5@100 +2")), "09:30:02.000002"),
        (feeds.nasdaq_mbo(on(2, SKIP)), "2024-01-02T14:30:01.000003"),
        (feeds.dbn(on(2, "A B 1 3@100; T A 8 3@99, F B 1 3@99, C B 1 3@100")), "2024-01-02T14:30:00.000002"),
        (
            feeds.dbn(on(2, "A B 1 3@100; A A 2 3@100; T A 8 3@100 +9, F B 1 3@100, C B 1 3@100")),
            "2024-01-02T14:30:00.000002",
        ),
    ],
)
def test_a_finding_has_the_time_of_its_record(shell, content, time):
    report = feeds.report(shell, content)
    (finding,) = report["findings"]
    assert finding["time"] == report["first_time"] == report["last_time"] == time
    assert re.fullmatch("[0-9a-f]{16}", finding["id"]) and report["finding_ids"] == [finding["id"]]


def test_ids_stay_whatever_the_jobs_the_cut_and_the_rest_of_the_file(shell):
    day = records(MANY)
    whole = feeds.report(shell, feeds.itch(day), "--jobs", 1)
    ids = whole["finding_ids"]
    assert ids == [each["id"] for each in whole["findings"]] and len(set(ids)) == whole["wrong_matchings"] == 8
    assert (whole["first_time"], whole["last_time"]) == ("09:30:00.000003", "09:30:00.000024")
    assert feeds.report(shell, feeds.itch(day), "--jobs", 6, "--max-findings", 1)["finding_ids"] == ids
    assert feeds.report(shell, feeds.itch(day[:9]))["finding_ids"] == ids[:3]
    assert feeds.report(shell, feeds.itch(day[9:]))["finding_ids"] == ids[3:]


def test_equal_findings_are_numbered_apart(shell):
    twice, thrice = (feeds.itch(records(", ".join(["A A 1 5@100"] * count))) for count in (3, 4))
    ids = feeds.report(shell, thrice)["finding_ids"]
    assert len(set(ids)) == 3 and feeds.report(shell, twice)["finding_ids"] == ids[:2]


@pytest.mark.parametrize("accepted", [3, 8])
def test_accepted_findings_are_counted_but_not_shown(shell, accepted):
    ids = feeds.report(shell, feeds.itch(records(MANY)))["finding_ids"]
    with ExitStack() as cleanup:
        audit = open_check("feed", None, settings_of({}), cleanup)
        audit.tally.is_accepted = lambda id, symbol, rule, line, order: id in ids[:accepted] and order == "2"
        report = audit.report()
    assert (report.verdict, report.finding_count, report.findings_accepted) == ("mismatch", 8, accepted)
    assert (list(report.finding_ids), [each.id for each in report.findings]) == (ids, ids[accepted:])
    assert sum(report.findings_by_rule.values()) == sum(report.findings_by_symbol.values()) == 8 - accepted
