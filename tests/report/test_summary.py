import json
from dataclasses import replace
from xml.etree import ElementTree

import jsonschema
import pytest

from cda_check.model.report import InputFile, Pattern, Undecided
from cda_check.report import json_report, junit, wording
from tests.conftest import ROOT
from tests.report.incident import DAY, harm, incident, plain, texts
from tests.report.test_reports import SCHEMA

ALL_ACCEPTED = {
    "findings": (),
    "findings_accepted": 1,
    "findings_by_rule": {},
    "findings_by_symbol": {"ACME": 0, "BOLT": 0},
}


def test_the_first_lines():
    assert plain(incident()).splitlines()[:3] == [
        "MISMATCH  2 wrong matchings in 1 finding, 10:00:38 to 14:17:38, 2 owners affected",
        "  2  ACME  Orders of M07 went first  10:00:38 to 14:17:38",
        "Losses      M01  1,234.50  on 1 order",
    ]


def test_the_summary_comes_before_the_findings():
    for text in texts(incident(suggestions=("Try this.",))):
        parts = "MISMATCH", "went first", "Try this.", "1,234.50", "4 orders and 1 trade", "came first"
        places = [text.index(part) for part in parts]
        assert places == sorted(places)
        assert "members might have sent other" in text


def test_one_lost_row_is_not_headlined_as_thousands_of_faults():
    assert wording.headline(incident(wrong_matchings=4212)).startswith(
        "1 finding, which leads to 4,212 wrong matchings"
    )


def test_findings_with_no_wrong_matching():
    assert wording.headline(incident(wrong_matchings=0)) == "1 finding in 4 orders and 1 trade"
    assert wording.headline(incident(wrong_matchings=0, feed="ITCH")) == "1 finding in 4 orders and 1 execution"


@pytest.mark.parametrize(
    ("first", "last", "span"),
    [
        (DAY + "23:59:58.5", "2026-03-03T00:00:02.5", ", 2026-03-02 23:59:58 to 2026-03-03 00:00:02"),
        ("10:31:02", "10:31:02.5", ", at 10:31:02"),
        ("17.25", "17.5", ", time 17.25 to 17.5"),
        (None, None, ""),
    ],
)
def test_the_span_of_time(first, last, span):
    report = incident(first_time=first, last_time=last, harm=(harm(None, "0"),))
    assert wording.headline(report) == "2 wrong matchings in 1 finding" + span


def test_a_shared_date_is_said_once():
    assert plain(incident()).count("2026-03-02") == 1
    for text in texts(incident()):
        assert "2026-03-02" in text
        assert "2026-03-02 1" not in text


def test_long_lists_say_that_they_are_cut():
    patterns = (Pattern("Alike", 1, tuple("ABCD"), None, None),) * 12
    out = plain(incident(patterns=patterns, harm=tuple(harm(f"M{at}", 9 - at) for at in range(12))))
    assert all(part in out for part in ("1  4 symbols  Alike\n", "and 2 smaller patterns", "The largest 5 of 9"))


def test_accepted_findings_are_no_match_and_no_failure():
    report = incident(**ALL_ACCEPTED)
    for text in texts(report):
        assert "ACCEPTED" in text
        assert "1 finding (none new)" in text
        assert not any(part in text for part in ("MATCH", "logs match", "without findings", "Showing"))
    suite = ElementTree.fromstring(junit.render(report))[0]
    assert (suite.get("failures"), suite.get("skipped")) == ("0", "2")
    assert "1 accepted finding" in suite.find("testcase[@name='ACME']/skipped").get("message")
    document = json.loads(json_report.render(report))
    assert (document["verdict"], document["new_findings"], document["findings_cut"]) == ("mismatch", 0, False)


def test_accepted_findings_do_not_hide_an_undecided_symbol():
    undecided = (Undecided("CIRR", "value", "orders.csv", 9, "type", "pegged"),)
    assert "1 symbol could not be judged" in wording.headline(incident(**ALL_ACCEPTED, undecided=undecided))


@pytest.mark.parametrize(("count", "is_cut"), [(6, False), (7, True)])
def test_only_new_findings_can_be_cut(count, is_cut):
    report = incident(finding_count=count, findings_accepted=5)
    assert plain(report).startswith(f"MISMATCH  2 wrong matchings in {count} findings ({count - 5} new, 5 accepted)")
    assert ("first 1 of 2 new findings" in plain(report)) == is_cut
    assert json.loads(json_report.render(report))["findings_cut"] == is_cut


def test_json_has_the_incident_and_follows_every_schema():
    class Ids:  # neither a list nor a tuple
        def __getitem__(self, at):
            return ("f00d", "beef")[at]

    report = incident(finding_ids=Ids(), inputs=(InputFile("a", 1, "0" * 64), InputFile("pipe", None, None)))
    document = json.loads(json_report.render(report))
    assert document["finding_ids"] == ["f00d", "beef"]
    assert document["harm"][0]["loss_by_symbol"] == [{"symbol": "ACME", "loss": "1234.5"}]
    (finding,) = document["findings"]
    for found, name in ((finding, "finding"), (finding["actual"][0], "trades"), (finding["asks"][0], "resting")):
        described = SCHEMA["$defs"][name]
        assert found.keys() == described.get("items", described)["properties"].keys() - {"steps"}  # only of allocations
    released = (json.loads(path.read_text()) for path in ROOT.glob("tests/released/*/report.schema.json"))
    for schema in (SCHEMA, *released):
        jsonschema.validate(document, schema)


@pytest.mark.parametrize(("name", "shown"), [("<b>&amp;]]>", "<b>&amp;]]>"), ("\x1b[31m\n", r"\x1b[31m\n")])
def test_an_owner_from_a_log_stays_text(name, shown):
    report = incident(harm=(harm(name, 1),), patterns=(Pattern(f"Orders of {name}!", 2, (name,), None, None),))
    for text in texts(replace(report, findings=(replace(report.findings[0], owner=name),))):
        assert text.count(shown) >= 4
        assert "\x1b" not in text
