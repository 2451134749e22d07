"""The report as one self-contained page, with no scripts."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape
from itertools import accumulate
from pathlib import Path

from cda_check.model import RULES, Finding, Report, RestingOrder, counted, visible
from cda_check.report import wording
from cda_check.report.prices import Chart

WIDTH, HEIGHT = 900, 230
LEFT, RIGHT, TOP, BOTTOM = 90, 16, 42, 28
_DIFF_CLASSES = {"-": "missing", "+": "extra", "": "same"}


class Markup(str):
    """HTML that we made. Any other text is escaped."""


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """Returns an element, its text escaped. In an attribute's name, `_` is `-`, and a trailing one is dropped."""
    pairs = "".join(f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"' for key, value in attributes.items())
    inner = "".join(child if isinstance(child, Markup) else escape(visible(str(child))) for child in children)
    return Markup(f"<{name}{pairs}>{inner}</{name}>")


def render(report: Report, charts: Sequence[Chart]) -> str:
    facts = (
        [("File", report.order_file)] if report.feed else [("Orders", report.order_file), ("Trades", report.trade_file)]
    )
    facts += wording.summary(report)
    notice = wording.cut_notice(report)
    body = tag(
        "body",
        tag("h1", tag("span", report.verdict.upper(), class_=report.verdict), " ", wording.headline(report)),
        *(tag("p", text, class_="hint") for text in wording.advice(report)),
        tag("dl", *(Markup(tag("dt", label) + tag("dd", text)) for label, text in facts)),
        *(tag("p", text, class_="quiet") for text in report.notes if all(text != fact for _, fact in facts)),
        *map(_chart, charts),
        tag("p", notice, class_="hint") if notice else "",
        *(_finding(report, finding, number) for number, finding in enumerate(report.findings, 1)),
    )
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
    )
    style = tag("style", Markup(Path(__file__).with_name("report.css").read_text()))
    title = tag("title", f"cda-check: {report.verdict}, {report.order_file}")
    return "<!doctype html>\n" + tag("html", tag("head", head, title, style), body, lang="en") + "\n"


def _finding(report: Report, finding: Finding, number: int) -> Markup:
    rows = [_cells("td", row, class_=_DIFF_CLASSES[row.sign]) for row in wording.diff(report, finding)]
    header = _cells("th", ("", "bid", "ask", "quantity", "price", ""))
    about = " ".join(filter(None, (finding.symbol, finding.instruction)))
    return tag(
        "section",
        tag("h2", tag("span", number, class_="number"), tag("span", finding.rule, class_="rule"), about),
        tag("p", f"{RULES[finding.rule].capitalize()}, at {wording.place(report, finding)}", class_="quiet"),
        tag("p", finding.message),
        tag("table", header, *rows, class_="diff") if rows else "",
        _book(finding, report.unit) if finding.bids or finding.asks else "",
        id=f"finding-{number}",
    )


def _book(finding: Finding, unit: str) -> Markup:
    """Draws the book as a ladder: asks above bids, so that the best of each meet in the middle."""
    largest = max(order.quantity for order in finding.bids + finding.asks)
    involved = {name for trade in finding.expected + finding.actual for name in (trade.bid_id, trade.ask_id)}

    def row(side: str, order: RestingOrder) -> Markup:
        bar = tag("div", style=f"width:{max(1, 100 * order.quantity / largest):.0f}%")
        cells = (side, *wording.resting_cells(finding, order), bar)
        return _cells("td", cells, class_=side + " involved" * (order.id in involved))

    return tag(
        "table",
        tag("caption", "The book just before"),
        _cells("th", ("side", "order", "quantity", "price", unit, "")),
        *(row("ask", order) for order in reversed(finding.asks)),
        *(row("bid", order) for order in finding.bids),
        class_="book",
    )


def _cells(name: str, cells: Iterable[object], **attributes: object) -> Markup:
    return tag("tr", *(tag(name, cell) for cell in cells), **attributes)


def _chart(chart: Chart) -> Markup:
    low, high = min(low for low, _ in chart.ranges), max(high for _, high in chart.ranges)

    def x(step: int) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * (step + 0.5) / len(chart.ranges), 1)

    def y(price: Decimal) -> float:
        share = float((price - low) / (high - low)) if high > low else 0.5
        return round(HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * share, 1)

    highs = [f"{x(step)},{y(prices[1])}" for step, prices in enumerate(chart.ranges)]
    lows = [f"{x(step)},{y(prices[0])}" for step, prices in enumerate(chart.ranges)]
    parts = [tag("polygon", points=" ".join(highs + lows[::-1]), class_="prices")]
    for price in dict.fromkeys((low, high)):
        parts.insert(0, tag("line", x1=LEFT, x2=WIDTH - RIGHT, y1=y(price), y2=y(price), class_="grid"))
        parts.append(tag("text", f"{price:f}", x=LEFT - 8, y=y(price) + 4, text_anchor="end"))
    parts.append(tag("text", chart.ends[0], x=LEFT, y=HEIGHT - 6))
    parts.append(tag("text", chart.ends[1], x=WIDTH - RIGHT, y=HEIGHT - 6, text_anchor="end"))
    marks = sorted((x(step), number) for number, step in chart.marks.items())
    for (foot, number), head in zip(marks, _apart([foot for foot, _ in marks]), strict=True):
        stem = tag("polyline", points=f"{head},22 {foot},{TOP} {foot},{HEIGHT - BOTTOM}")
        label = tag("text", number, x=head, y=16, text_anchor="middle")
        parts.append(tag("a", stem, tag("circle", cx=head, cy=12, r=10), label, href=f"#finding-{number}"))
    what = "Trade prices" if chart.is_logged else "Expected trade prices (the trade log has none)"
    caption = what + (f" of {chart.symbol}" if chart.symbol else "") + f", {counted(chart.trades, 'trade')}"
    picture = tag("svg", *parts, viewBox=f"0 0 {WIDTH} {HEIGHT}", role="img", aria_label=visible(caption))
    return tag("figure", tag("figcaption", caption), picture)


def _apart(spots: list[float]) -> list[float]:
    """Spreads out the rising x coordinates of the findings' numbers, so that none hides another."""
    gap = min(22, (WIDTH - LEFT - RIGHT) / max(1, len(spots)))
    pushed = accumulate(spots, lambda before, spot: max(spot, before + gap))
    return [round(min(spot, WIDTH - RIGHT - gap * (len(spots) - 1 - at)), 1) for at, spot in enumerate(pushed)]
