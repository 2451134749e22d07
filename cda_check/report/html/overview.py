"""The top of the page: the verdict, the patterns and the hints."""

from cda_check.model import Report, counted
from cda_check.report import wording
from cda_check.report.clock import Clock
from cda_check.report.html.markup import NOTHING, Markup, TableColumns, note, section, tag
from cda_check.version import __version__

_TERMS = (
    "A matching is all the trades that one order, or one auction, makes. It is wrong if it differs from what the rules "
    "demand on the book as logged. A finding is one fault, and the wrong matchings that only follow from it are "
    "counted under it. The logs alone cannot show whether the engine was at fault, or only its log."
)


def verdict(report: Report, clock: Clock) -> Markup:
    """Returns the page's title and its verdict, with a warning if something was not checked."""
    heading = wording.heading(report)
    title = "Audit of a market-data feed" if report.feed else "Check of an exchange's trades against its orders"
    files = " and ".join(dict.fromkeys((report.order_file, report.trade_file)))
    gaps = [
        counted(count, noun)
        for count, noun in (
            (len(report.caveats), "caveat"),
            (sum(each.symbol is not None for each in report.undecided), "undecided symbol"),
        )
        if count
    ]
    return tag(
        "header",
        tag("h1", title),
        note(" · ".join(filter(None, (clock.date, files, f"cda-check {__version__}")))),
        tag(
            "div",
            tag("p", tag("strong", heading), " ", wording.headline(report)),
            note(f"See “What was not checked” for {' and '.join(gaps)}.") if gaps else NOTHING,
            class_=f"verdict {heading.lower()}",
        ),
        note(_TERMS) if report.wrong_matchings else NOTHING,
    )


def patterns(report: Report, clock: Clock) -> Markup:
    if not report.patterns:
        return NOTHING
    rows = [wording.pattern_cells(pattern, clock) for pattern in report.patterns]
    columns = TableColumns(
        ("Wrong matchings", "number count"),
        ("Symbols" * any(row[1] for row in rows), "word"),
        ("What they share", "prose"),
        ("When" * any(row[3] for row in rows), "word"),
    )
    return section(
        "Patterns",
        columns.table(map(columns.row, rows), "patterns"),
        note("A pattern is what wrong matchings share far more often than right ones. It points to a likely cause."),
    )


def hints(report: Report) -> Markup:
    if not (advice := wording.advice(report)):
        return NOTHING
    return section(
        "Hints",
        *(tag("p", text, class_="hint") for text in advice),
        note("The fault may be in how the logs were read. Settle this before relying on the rest."),
    )
