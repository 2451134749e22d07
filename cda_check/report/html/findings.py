"""The table of findings, in which each row opens to its detail."""

from collections.abc import Callable

from cda_check.model import RULES, Finding, Report, RestingOrder
from cda_check.report import detail, wording
from cda_check.report.clock import Clock
from cda_check.report.html.markup import NOTHING, Markup, TableColumns, facts, note, section, tag

# The more findings, the less of each shows until it is opened, so that the page prints on few sheets.
MAX_OPEN = 3
MAX_WITH_MESSAGE = 40

_FOLLOWING = "Leads to"
_DIFF_CLASSES = {"-": "due", "+": "wrong", "": "same"}
_DIFF = TableColumns(("Bid", "name"), ("Ask", "name"), ("Quantity", "number"), ("Price", "number"), ("", "prose"))

_Column = tuple[str, str, Callable[[Finding], str]]  # its title, its class and what fills it


def render(report: Report, clock: Clock, shown: int, notice: str | None) -> Markup:
    """Returns the counts of the findings, and a table of the first `shown`."""
    if not report.finding_count:
        return NOTHING
    findings = report.findings[:shown]
    used = [column for column in _columns(report, clock) if any(map(column[2], findings))]
    columns = TableColumns(("No.", "number"), *((title, kind) for title, kind, _ in used), ("", "opener"))
    groups = [
        tag(
            "tbody",
            columns.row((f"{number:,}", *(cell(finding) for _, _, cell in used), ""), "finding"),
            tag("tr", tag("td", *_more(report, finding, shown), colspan=len(columns.columns)), class_="more"),
        )
        for number, finding in enumerate(findings, 1)
    ]
    table = tag("table", columns.head(), *groups, class_="findings")
    return section(
        "Findings",
        facts(wording.tallies(report)),
        tag("p", notice, class_="hint") if notice else NOTHING,
        _key(report, [title for title, _, _ in used], shown) if groups else NOTHING,
        tag("div", table, class_="scrolls") if groups else NOTHING,
    )


def _key(report: Report, titles: list[str], shown: int) -> Markup:
    """Returns what a stranger needs to read the table."""
    key = f"{report.unit.capitalize()}s are those of {report.order_file}, unless another file is named."
    if _FOLLOWING in titles:
        key += f" “{_FOLLOWING}” counts the further wrong matchings that follow from a finding."
    return note(key, " A finding's detail is printed only if it is open." * (shown > MAX_OPEN))


def _columns(report: Report, clock: Clock) -> list[_Column]:
    """Returns the columns of the table, of which those that stay empty are left out."""

    def line(finding: Finding) -> str:
        return detail.place(report, finding).removeprefix(f"{report.order_file}:")

    def following(finding: Finding) -> str:
        return f"+{finding.wrong_matchings - 1:,}" if finding.wrong_matchings > 1 else ""

    return [
        ("Time", "word", lambda finding: clock.exact(finding.time)),
        ("Symbol", "word", lambda finding: finding.symbol or ""),
        ("Owner", "word", lambda finding: finding.owner or ""),
        ("Fault", "word", lambda finding: RULES[finding.rule].capitalize()),
        ("Instruction", "instruction", lambda finding: finding.instruction),
        (report.unit.capitalize(), "word minor", line),
        (_FOLLOWING, "number minor", following),
        ("Id", "id minor", lambda finding: finding.id),
    ]


def _more(report: Report, finding: Finding, shown: int) -> tuple[Markup, Markup]:
    """Returns what stands under a finding's row: the part that opens, and the message if that is always seen."""
    message = tag("p", f"{finding.message} {detail.sequel(finding)}".rstrip(), class_="message")
    inside, outside = (message, NOTHING) if shown > MAX_WITH_MESSAGE else (NOTHING, message)
    rows = [_DIFF.row(row[1:], _DIFF_CLASSES[row.sign]) for row in detail.diff(report, finding)]
    body = tag(
        "div",
        inside,
        _DIFF.table(rows, "diff", "Expected and logged trades") if rows else NOTHING,
        _book(finding, report.unit) if finding.bids or finding.asks else NOTHING,
        note(detail.DISPUTE_NOTE) if detail.has_dispute(finding) else NOTHING,
        note(f"Finding {finding.id}: " * bool(finding.id), f"{finding.rule} at {detail.place(report, finding)}"),
        class_="detail",
    )
    return outside, tag("details", tag("summary", "Detail"), body, open="" if shown <= MAX_OPEN else None)


def _book(finding: Finding, unit: str) -> Markup:
    """Returns the two sides of the book, with the orders of the finding's trades in bold."""
    trades = finding.expected + finding.actual

    def side(name: str, orders: tuple[RestingOrder, ...], involved: set[str]) -> Markup:
        columns = TableColumns(
            (name, "name"), ("Quantity", "number"), ("Price", "number"), (unit.capitalize(), "number")
        )
        rows = [
            columns.row(detail.resting_cells(finding, order), "involved" if order.id in involved else None)
            for order in orders
        ]
        return columns.table(rows, caption=f"{name}s just before, best first") if rows else note(f"No {name.lower()}s")

    bids = side("Bid", finding.bids, {trade.bid_id for trade in trades})
    return tag("div", bids, side("Ask", finding.asks, {trade.ask_id for trade in trades}), class_="book")
