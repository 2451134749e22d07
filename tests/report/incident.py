"""A real report, with an incident's figures set by hand."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import cda_check
from cda_check.model.report import MarkPrice, OwnerHarm, Pattern, Period
from cda_check.report import html, junit, text
from tests.conftest import TRADE_HEADER, book
from tests.report.test_reports import Page

DAY = "2026-03-02T"


def checked(orders, trades, extra="", **options):
    """The report on these rows, which are written to the current folder."""
    Path("orders.csv").write_text(book(orders, extra))
    Path("trades.csv").write_text("\n".join([TRADE_HEADER + ",symbol" * ("symbol" in extra), *trades.split(), ""]))
    return cda_check.check("orders.csv", "trades.csv", **options)


def incident(**changes):
    """In ACME, ask 2 of M07 trades ahead of ask 1 of M01. BOLT is right."""
    report = checked("sell,1,5,10,ACME sell,2,5,10,ACME buy,3,5,10,ACME buy,4,1,7,BOLT", "3,2,5,10,ACME", "symbol")
    (found,) = report.findings
    found = replace(
        found,
        id="f00d",
        time=DAY + "10:00:38.120",
        owner="M03",
        wrong_matchings=1,
        expected=(replace(found.expected[0], bid_owner="M03", ask_owner="M01"),),
        actual=(replace(found.actual[0], trade_id="T9", bid_owner="M03", ask_owner="M07"),),
        asks=(replace(found.asks[0], owner="M01"), replace(found.asks[1], owner="M07", in_dispute=True)),
    )
    figures = {
        "findings": (found,),
        "finding_ids": ("f00d",),
        "wrong_matchings": 2,
        "first_time": found.time,
        "last_time": DAY + "14:17:38.500",
        "timeline": (Period(DAY + "10:00:00", 1, 1), Period(DAY + "12:00:00", 0, 0), Period(DAY + "14:00:00", 1, 0)),
        "patterns": (Pattern("Orders of M07 went first", 2, ("ACME",), found.time, DAY + "14:17:38.500"),),
        "harm": (harm("M01", "1234.5"), harm("M07", "-1234.5")),
        "marks": (MarkPrice("ACME", Decimal("256.9"), True),),
    }
    return replace(report, **figures | changes)


def harm(owner, loss):
    return OwnerHarm(owner, 1, Decimal(loss), (("ACME", Decimal(loss)),))


def plain(report):
    return text.plain(text.lines(report))


def texts(report):
    """Of the formats that people read."""
    xml = "".join(ElementTree.fromstring(junit.render(report)).itertext())
    return plain(report), xml, Page(html.render(report)).text, Page(html.fragment(report)).text
