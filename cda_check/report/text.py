"""The report for people: styled and wrapped in a terminal, plain and uncut elsewhere."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from cda_check.model import RULES, Finding, Report, visible
from cda_check.report import wording

Span = tuple[str, str]  # text, style
_VERDICT_STYLES = {"match": "bold green", "mismatch": "bold red", "undecided": "bold yellow"}
_DIFF_STYLES = {"-": "red", "+": "green", "": "dim"}


class Line(NamedTuple):
    """One line of output, as spans of styled text."""

    spans: Sequence[Span] = ()
    hang: int | None = None  # prose may wrap, with this indent

    def plain(self) -> str:
        return "".join(visible(text) for text, _ in self.spans).rstrip()


def show(found: Iterable[Line]) -> None:
    """Prints lines on standard output, styled if that is a terminal."""
    with suppress(BrokenPipeError):  # the reader has seen enough, and the verdict stands
        sys.stdout.write(_styled(found) if sys.stdout.isatty() else plain(found))
        sys.stdout.flush()


def _styled(found: Iterable[Line]) -> str:
    from rich.console import Console
    from rich.text import Text

    console = Console(file=sys.stdout, highlight=False)
    with console.capture() as captured:  # rich would answer a closed stream by exiting with 1
        for line in found:
            text = Text.assemble(*((visible(part), style) for part, style in line.spans))
            if line.hang is None:
                console.print(text, soft_wrap=True)
                continue
            body = text[line.hang :].wrap(console, max(20, console.width - line.hang))
            for number, part in enumerate(body):
                part.rstrip()
                console.print((Text(" " * line.hang) if number else text[: line.hang]) + part, soft_wrap=True)
    return captured.get()


def plain(found: Iterable[Line]) -> str:
    """Returns the lines as text with no styles."""
    return "".join(line.plain() + "\n" for line in found)


def lines(report: Report) -> Iterator[Line]:
    """Yields the whole report: the verdict, the hints, the findings and the summary."""
    style = _VERDICT_STYLES[report.verdict]
    yield Line([(report.verdict.upper(), style), ("  " + wording.headline(report), "")], len(report.verdict) + 2)
    for text in wording.advice(report):  # first, since the findings may be ours and not the venue's
        yield Line([(f"{'Hint':<12}", "bold yellow"), (text, "yellow")], 12)
    for finding in report.findings:
        yield Line()
        yield from finding_lines(report, finding)
    if report.findings:
        yield Line()
    if notice := wording.cut_notice(report):
        yield Line([(notice, "")], 0)
    for label, text in wording.summary(report):
        yield labelled(label, text)


def labelled(label: str, text: str) -> Line:
    """Returns a line of the summary, with its label in the margin."""
    return Line(
        [(f"{label:<12}", "bold yellow" if label in (wording.CAVEAT, wording.UNDECIDED) else "bold"), (text, "")], 12
    )


def finding_lines(report: Report, finding: Finding) -> Iterator[Line]:
    """Yields one finding: its title, its message, the expected and logged trades, and the book."""
    title = [(finding.rule, "bold red"), ("  " + wording.place(report, finding), "cyan")]
    yield Line(
        title
        + [("  " + part, "bold") for part in (finding.symbol, finding.instruction) if part]
        + [(f"  ({RULES[finding.rule]})", "red")]
    )
    yield Line([("  " + finding.message, "")], 2)
    if rows := wording.diff(report, finding):
        yield Line()
        header = ("", "bid", "ask", "quantity", "price", "")
        styles = ["dim", *(_DIFF_STYLES[row.sign] for row in rows)]
        for cells, style in zip(_aligned([header, *rows], loose=5), styles, strict=True):
            yield Line([("    " + cells, style)])
    if finding.bids or finding.asks:
        yield Line()
        yield Line([("  The book just before, best first:", "dim")])
        sides = [
            _aligned(
                [(name, "quantity", "price", report.unit), *(wording.resting_cells(finding, each) for each in orders)]
            )
            for name, orders in (("bid", finding.bids), ("ask", finding.asks))
        ]
        blank = " " * cell_len(sides[0][0])
        for number, (bid, ask) in enumerate(zip_longest(*sides)):
            yield Line([(f"    {bid or blank}  |  {ask or ''}", "" if number else "dim")])


def _aligned(rows: Sequence[Sequence[str]], loose: int = -1) -> list[str]:
    """Returns the rows with each column aligned to the right, except the `loose` one."""
    cells = [[visible(cell) for cell in row] for row in rows]
    widths = [0 if at == loose else max(map(cell_len, column)) for at, column in enumerate(zip(*cells, strict=True))]
    return [
        "  ".join(" " * (width - cell_len(cell)) + cell for cell, width in zip(row, widths, strict=True))
        for row in cells
    ]
