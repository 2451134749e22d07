"""The report for people: styled and wrapped in a terminal, plain and uncut elsewhere."""

import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from cda_check.model import RULES, Finding, Report, counted, visible
from cda_check.model.report import LogNames
from cda_check.report import detail, wording
from cda_check.report.clock import Clock

MAX_PATTERNS = 10
MAX_LOSSES = 5

Span = tuple[str, str]  # text, style
_HEADING_STYLES = {"MATCH": "bold green", "MISMATCH": "bold red", "UNDECIDED": "bold yellow", "ACCEPTED": "bold yellow"}
_DIFF_STYLES = {"-": "green", "+": "red", "": "dim"}  # the expected trade is the right one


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


def lines(report: Report, is_wanted: Callable[[Finding], bool] = lambda _: True) -> Iterator[Line]:
    """Yields the whole report: the summary, and then the findings that are wanted."""
    yield from summary_lines(report)
    clock = Clock.of(report)
    for finding in filter(is_wanted, report.findings):
        yield Line()
        yield from finding_lines(report, finding, clock)


def summary_lines(report: Report) -> Iterator[Line]:
    """Yields the verdict, the patterns, the hints, the largest losses, the counts and the caveats."""
    heading, clock = wording.heading(report), Clock.of(report)
    yield Line([(heading, _HEADING_STYLES[heading]), ("  " + wording.headline(report), "")], len(heading) + 2)
    yield from _pattern_lines(report, clock)
    for text in wording.advice(report):  # before the losses, since the findings may be ours and not the venue's
        yield Line([(f"{'Hint':<12}", "bold yellow"), (text, "yellow")], 12)
    yield from _loss_lines(report)
    rules = [("Rules", " ".join(report.rule_flags))] if report.rule_flags else []
    for label, text in (*wording.tallies(report), *wording.coverage(report, clock), *rules, *wording.limits(report)):
        yield labelled(label, text)
    if notice := wording.cut_notice(report):
        yield Line([(notice, "")], 0)


def _pattern_lines(report: Report, clock: Clock) -> Iterator[Line]:
    rows = [wording.pattern_cells(pattern, clock) for pattern in report.patterns[:MAX_PATTERNS]]
    for row in _aligned(rows, left={1, 2, 3}):
        yield Line([("  " + row, "")])
    if (more := len(report.patterns) - MAX_PATTERNS) > 0:
        yield Line([(f"  and {counted(more, 'smaller pattern')}, which --json and --html list", "dim")])


def _loss_lines(report: Report) -> Iterator[Line]:
    losers = [harm for harm in report.harm or () if harm.loss > 0]
    if not losers:
        return
    shown = losers[:MAX_LOSSES]
    decimals = wording.cash_decimals(harm.loss for harm in shown)
    rows = [
        (wording.owner_name(harm), f"{harm.loss:,.{decimals}f}", f"on {counted(harm.orders, 'order')}")
        for harm in shown
    ]
    for number, row in enumerate(_aligned(rows, left={0, 2})):
        yield labelled("" if number else "Losses", row)
    note = f"The largest {len(shown)} of {len(losers):,}, against" if len(losers) > len(shown) else "Against"
    note += " the correct day with the same instructions; members might have sent others."
    if any(len(harm.loss_by_symbol) > 1 for harm in shown):
        note += " Symbols are added up whatever their currency."
    yield Line([(" " * 12 + note, "dim")], 12)


def labelled(label: str, text: str) -> Line:
    """Returns a line of the summary, with its label in the margin."""
    return Line(
        [(f"{label:<12}", "bold yellow" if label in (wording.CAVEAT, wording.UNDECIDED) else "bold"), (text, "")], 12
    )


def finding_lines(report: Report | LogNames, finding: Finding, clock: Clock | None = None) -> Iterator[Line]:
    """Yields one finding: its title, its message, the expected and logged trades, and the book.

    With no `clock`, its time keeps the date.
    """
    title = [(finding.rule, "bold red"), ("  " + detail.place(report, finding), "cyan")]
    yield Line(
        title
        + [("  " + part, "bold") for part in (finding.symbol, finding.instruction) if part]
        + [(f"  ({RULES[finding.rule]})", "red")]
    )
    yield Line([(f"  {finding.message} {detail.sequel(finding)}".rstrip(), "")], 2)
    facts = {"time": (clock or Clock(None)).exact(finding.time), "owner": finding.owner, "finding": finding.id}
    if known := ", ".join(f"{name} {value}" for name, value in facts.items() if value):
        yield Line([("  " + known[0].upper() + known[1:], "cyan")], 2)
    if rows := detail.diff(report, finding):
        yield Line()
        styles = ["dim", *(_DIFF_STYLES[row.sign] for row in rows)]
        for cells, style in zip(_aligned([detail.DIFF_HEADER, *rows], left={5}), styles, strict=True):
            yield Line([("    " + cells, style)])
    if finding.bids or finding.asks:
        yield Line()
        yield Line([("  The book just before, best first:", "dim")])
        sides = [
            _aligned(
                [(name, "quantity", "price", report.unit), *(detail.resting_cells(finding, each) for each in orders)]
            )
            for name, orders in (("bid", finding.bids), ("ask", finding.asks))
        ]
        blank = " " * cell_len(sides[0][0])
        for number, (bid, ask) in enumerate(zip_longest(*sides)):
            yield Line([(f"    {bid or blank}  |  {ask or ''}", "" if number else "dim")])
        if detail.has_dispute(finding):
            yield Line([("    " + detail.DISPUTE_NOTE, "dim")], 4)


def _aligned(rows: Sequence[Sequence[str]], left: Collection[int] = ()) -> list[str]:
    """Returns the rows with each column aligned to the right, except the `left` ones. Empty columns take no room."""
    columns = []
    for at, column in enumerate(zip(*rows, strict=True)):
        cells = [visible(cell) for cell in column]
        if width := max(map(cell_len, cells)):
            gaps = [" " * (width - cell_len(cell)) for cell in cells]
            columns.append([cell + gap if at in left else gap + cell for cell, gap in zip(cells, gaps, strict=True)])
    # A last column that is aligned to the left needs no padding, which would wrap in a terminal.
    return ["  ".join(row).rstrip() if left else "  ".join(row) for row in zip(*columns, strict=True)]
