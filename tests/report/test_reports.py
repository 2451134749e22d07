import json
import os
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest

from tests.conftest import EXAMPLES, ROOT, TRADE_HEADER, book

SCHEMA = json.loads((ROOT / "cda_check" / "report" / "report.schema.json").read_text())
FAULTY = EXAMPLES / "orders.csv", EXAMPLES / "trades-faulty.csv"
ALL_FORMATS = "--json", "report.json", "--junit", "report.xml", "--html", "report.html"
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.links = "", [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def readable_texts(shell, *arguments):
    """Of the formats that people read."""
    out = shell.check(*arguments, *ALL_FORMATS).out
    xml = "".join(ElementTree.parse("report.xml").getroot().itertext())
    return out, xml, Page(Path("report.html").read_text()).text


def test_the_example_matches(shell, engine):
    found = shell.check(EXAMPLES / "orders.csv", EXAMPLES / "trades.csv", "--engine", engine)
    assert (found.code, found.out) == (0, "MATCH  18 instructions and 9 trades; the logs match\n")


def test_the_readme_shows_a_real_finding(shell):
    shutil.copytree(EXAMPLES, "examples")
    out = shell.run("cda-check", "examples/incident-orders.csv", "examples/incident-trades.csv").out
    shown = (ROOT / "README.md").read_text().partition("```text\n")[2].partition("```")[0]
    assert "price-time-priority" in shown
    assert all(" ".join(part.split()) in " ".join(out.split()) for part in shown.split("\n...\n"))


@pytest.mark.parametrize("trades", ["trades.csv", "trades-faulty.csv"])
def test_json_follows_its_schema(shell, trades):
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    report = shell.report(EXAMPLES / "orders.csv", EXAMPLES / trades, "--certify")
    jsonschema.validate(report, SCHEMA)
    assert report.keys() == SCHEMA["properties"].keys()


def test_junit_has_a_test_case_for_each_symbol(shell):
    orders = book("buy,1,1,5,A sell,2,1,5,A buy,1,1,5,B sell,2,1,5,B", "symbol")
    suite = ElementTree.fromstring(shell.check(orders, f"{TRADE_HEADER},symbol\n1,2,1,5,A", "--junit", "-").out)[0]
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    failures = {case.get("name"): [failure.get("type") for failure in case] for case in suite.iter("testcase")}
    assert failures == {"A": [], "B": ["positive-spread"]}


def test_every_format_says_when_the_list_is_cut(shell):
    for text in readable_texts(shell, *FAULTY, "--max-findings", 1):
        assert "first 1 of 2 findings" in text
    report = json.loads(Path("report.json").read_text())
    assert (report["finding_count"], len(report["findings"]), report["findings_cut"]) == (2, 1, True)


@pytest.mark.parametrize(
    ("name", "shown"),
    [(name, name) for name in ("[/x]", "[bold]a", "<script>", ":smile:", "]]>&amp;", "x" * 300)]
    + [("\x1b[31m", r"\x1b[31m"), ("a\u202eb", r"a\u202eb")],
)
def test_text_from_a_log_stays_text(shell, name, shown):
    orders = book(f"buy,{name},1,5,{name} sell,2,1,5,{name}", "symbol")
    for text in readable_texts(shell, orders, []):
        assert f"Bid {shown} (1 open" in text
        assert "\x1b" not in text
    assert "script" not in Page(Path("report.html").read_text()).tags
    assert json.loads(Path("report.json").read_text())["findings"][0]["symbol"] == name


def test_prices_in_a_table_line_up(shell):
    out = shell.check(book("buy,1,1,50.10 buy,2,1,50.05 buy,3,1,50 sell,4,1,50"), []).out
    assert all(f" {price} " in out for price in ("50.10", "50.05", "50.00"))


def test_the_page_stays_small(shell):
    sweep = " ".join(f"sell,{'x' * 200}{order},1,{order}" for order in range(1, 20_000))
    for logs in (
        shell.generate("--count", 200_000, "--symbols", 20, "--faults", 50),
        (book(f"{sweep} buy,b,99999,99999"), []),
    ):
        assert shell.check(*logs, "--html", "report.html").code == 1
        assert Path("report.html").stat().st_size < 2_000_000


def test_a_failed_run_leaves_an_earlier_written_log_whole(shell):
    Path("out.csv").write_text("earlier")
    shell.error(book("buy,1,1,5 auction"), [], "--write-primitives", "out.csv", "--json", "report.json")
    assert Path("out.csv").read_text() == "earlier"
    assert sorted(os.listdir()) == ["orders.csv", "out.csv", "trades.csv"]


@pytest.mark.skipif(not BROWSER, reason="there is no Chromium")
def test_the_page_in_a_browser(shell, tmp_path):
    name = "<img/src=x/onerror=document.write('owned')>"
    shell.check(book(f"buy,1,1,5 sell,2,1,5 buy,{name},1,6 sell,4,1,6"), ["1,2,1,5"], "--html", "report.html")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    words = [BROWSER, *flags.split(), f"--user-data-dir={tmp_path / 'browser'}", (tmp_path / "report.html").as_uri()]
    page = Page(subprocess.run(words, capture_output=True, text=True, timeout=120, check=True).stdout)
    assert "MISMATCH" in page.text
    assert f"Bid {name} " in page.text
    assert {"table", "details"} <= set(page.tags)
    assert "img" not in page.tags
    assert page.links == []
