"""The report as HTML, with no scripts and no links out: a whole page, or a fragment for a notebook.

Both hold one view, whose sections come from `overview`, `timeline`, `harm`, `scope` and `findings`, in that order.
They are built with `markup`, which escapes all text. Each rule of view.css applies only inside the view, and page.css
adds what only a whole page may set.
"""

from pathlib import Path

from cda_check.model import Report
from cda_check.report import wording
from cda_check.report.clock import Clock
from cda_check.report.html import findings, harm, overview, scope, timeline
from cda_check.report.html.markup import Markup, tag

MAX_IN_NOTEBOOK = 50  # findings. A notebook keeps each output in its file


def render(report: Report) -> str:
    """Returns the report as one self-contained page."""
    view = _view(report, len(report.findings), wording.cut_notice(report))
    return page(f"{wording.heading(report).lower()}, {report.order_file}", view)


def page(subject: str, view: Markup) -> str:
    """Returns a whole page that holds this view."""
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
    )
    title = tag("title", f"cda-check: {subject}")
    whole = tag("html", tag("head", head, title, _style("page.css"), _style("view.css")), tag("body", view), lang="en")
    return f"<!doctype html>\n{whole}\n"


def fragment(report: Report) -> str:
    """Returns the report as an element to put in another page, whose own elements it leaves unstyled."""
    shown, notice = min(len(report.findings), MAX_IN_NOTEBOOK), None
    if shown < report.new_findings:
        rest = "report.findings has all" if len(report.findings) == report.new_findings else "max_findings=0 keeps all"
        notice = f"Showing the first {shown:,} of {report.new_findings:,} findings; {rest}."
    # These classes stop a notebook from setting a log's text between dollar signs as mathematics.
    return str(tag("div", _style("view.css"), _view(report, shown, notice), class_="tex2jax_ignore mathjax_ignore"))


def _view(report: Report, shown: int, notice: str | None) -> Markup:
    clock = Clock.of(report)
    return tag(
        "div",
        overview.verdict(report, clock),
        overview.patterns(report, clock),
        overview.hints(report),
        timeline.render(report, clock),
        harm.render(report),
        scope.checked(report, clock),
        scope.not_checked(report),
        findings.render(report, clock, shown, notice),
        class_="cda-report",
    )


def _style(name: str) -> Markup:
    return tag("style", Markup(Path(__file__).with_name(name).read_text(encoding="utf-8")))
