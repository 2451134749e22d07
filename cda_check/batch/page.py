"""The whole batch at a glance: one HTML page, with a short row for each pair."""

from collections import Counter
from collections.abc import Sequence

from cda_check.batch.job import NO_VERDICT, JobResult
from cda_check.model import counted
from cda_check.report import html
from cda_check.report.html.markup import Markup, TableColumns, note, tag
from cda_check.version import __version__

_COLUMNS = TableColumns(
    ("Day", "word"),
    ("Verdict", "word standing"),
    ("Instructions", "number"),
    ("Trades", "number"),
    ("Findings", "number"),
    ("Wrong matchings", "number"),
    ("Remarks", "prose"),
)
_GRAVEST_FIRST = (NO_VERDICT, "mismatch", "accepted", "match")


def tally(results: Sequence[JobResult]) -> str:
    """Returns how many pairs have each verdict."""
    counts = Counter(result.verdict for result in results)
    return ", ".join(f"{verdict}: {count:,}" for verdict, count in sorted(counts.items()))


def render(manifest: str, labels: Sequence[str], results: Sequence[JobResult], is_carried: bool) -> str:
    """Returns the page. Its heading is the verdict that the exit code goes by."""
    verdict = min((result.verdict for result in results), key=_GRAVEST_FIRST.index)
    summary = tag("p", tag("strong", verdict.upper()), f" {counted(len(results), 'day')}; {tally(results)}")
    view = tag(
        "div",
        tag(
            "header",
            tag("h1", "Check of an exchange's trades, day by day"),
            note(f"{manifest} · cda-check {__version__}"),
            tag("div", summary, class_=f"verdict {_class_of(verdict)}"),
        ),
        _COLUMNS.table(map(_row, labels, results), "days"),
        note(
            "A day with no opening book of its own opened with the book as logged of the day before. " * is_carried,
            "A remark gives a day's first hint or largest pattern, and what was not checked.",
        ),
        class_="cda-report",
    )
    return html.page(f"{verdict}, {manifest}", view)


def _row(label: str, result: JobResult) -> Markup:
    counts = [f"{count:,}" for count in result.counts] if result.counts else [""] * 4
    return _COLUMNS.row([label, result.verdict.upper(), *counts, result.remark], _class_of(result.verdict))


def _class_of(verdict: str) -> str:
    return "undecided" if verdict == NO_VERDICT else verdict
