import re
from dataclasses import replace
from xml.etree import ElementTree

from cda_check.model import Caveat
from cda_check.model.report import InputFile, Period
from cda_check.report import html
from cda_check.version import __version__
from tests.report.incident import checked, harm, incident
from tests.report.test_reports import Page


def view(report):
    return ElementTree.fromstring(html.fragment(report))


def table(report, kind):
    return [[cell.text or "" for cell in row] for row in view(report).iterfind(f".//table[@class='{kind}']/tbody/tr")]


def test_the_page_says_what_was_checked_and_what_was_not():
    report = incident(
        inputs=(InputFile("orders.csv", 1234, "ab" * 32),),
        rule_flags=("--market to-limit",),
        caveats=(Caveat("columns", "the column tier was not read", False),),
    )
    text = Page(html.render(report)).text
    assert table(report, "files") == [["orders.csv", "1,234", "ab" * 32]]
    for part in (f"cda-check {__version__}", "--market to-limit", "self trade: allow", "for 1 caveat", "tier was not"):
        assert part in text
    assert "sweep" not in text


def test_a_match_has_no_incident():
    titles = [each.text for each in view(checked("buy,1,1,5 sell,2,1,5", "1,2,1,5")).iter("h2")]
    assert titles == ["What was checked", "What was not checked"]


def test_the_timeline_has_every_wrong_matching_whatever_findings_are_shown():
    periods = (Period("10:00:00", 50_000, 1), Period("11:00:00", 0, 0), Period("12:00:00", 1, 0))
    chart = view(incident(timeline=periods, findings=())).find(".//svg")
    assert [title.text for title in chart.iter("title")] == [
        "From 10:00:00: 50,000 wrong matchings, 1 finding",
        "From 12:00:00: 1 wrong matching, 0 findings",
    ]
    assert all(int(bar.get("height")) > 1 for bar in chart.iter("rect"))


def test_harm_is_exact_and_has_its_terms():
    amount = "123456789012345678901234567890.125"
    report = incident(harm=(harm("M01", amount), harm(None, "-" + amount)))
    shown = "123,456,789,012,345,678,901,234,567,890.125"
    assert [row[:4] for row in table(report, "harm")] == [
        ["M01", "1", shown, ""],
        ["(no owner)", "1", "", shown],
        ["Total", "2", shown, shown],
    ]
    text = Page(html.render(report)).text
    assert all(part in text for part in ("valued at the mark", "As given: ACME 256.9", "whatever their currency"))


def test_many_owners_still_add_up():
    rows = table(incident(harm=tuple(harm(f"M{loss}", loss) for loss in range(50, -51, -1))), "harm")
    assert (rows[40][:4], rows[-1][:4]) == (["21 others", "21", "55", "55"], ["Total", "101", "1,275", "1,275"])


def test_unknown_harm_is_not_called_none():
    assert "could not be worked out" in Page(html.render(incident(harm=None))).text


def test_each_of_many_findings_is_a_closed_row():
    report = incident(finding_count=1000)
    report = replace(report, findings=report.findings * 1000)
    page = html.render(report)
    assert (page.count('<tr class="finding">'), page.count("<details>")) == (1000, 1000)
    assert "first 50 of 1,000 findings" in html.fragment(report)


def test_the_fragment_styles_only_itself():
    root = view(incident())
    styles = re.sub(r"/\*.*?\*/|@media[^{]*\{", "", root.find("style").text)
    selectors = [each.strip() for rule in re.findall(r"([^{}]*)\{", styles) for each in rule.split(",")]
    assert selectors
    assert all(re.match(r"\.cda-report( [^+~]|$)", each) for each in selectors)
    assert root.find("div").get("class") == "cda-report"
    assert not any(each.get("id") or each.tag in ("html", "body", "script") for each in root.iter())
