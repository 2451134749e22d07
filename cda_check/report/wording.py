"""The sentences of a report's summary, which the text, JUnit and HTML reports share."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from cda_check.checking import outcome
from cda_check.logs.decode.cells.numbers import decimals_of
from cda_check.model import Report, accounts, counted
from cda_check.model.report import OwnerHarm, Pattern
from cda_check.report.clock import Clock

MAX_SYMBOLS = 30
MAX_PATTERN_SYMBOLS = 3
CAVEAT = "Caveat"
UNDECIDED = "Undecided"

# Headers and blank lines go without saying, and the other reasons are caveats.
_LEFT_OUT = {
    accounts.TITLE: "title line",
    accounts.COMMENT: "comment",
    accounts.UNITS: "units line",
    accounts.FOOTER: "footer line",
    accounts.REPORT: "report",
    accounts.OTHER_MESSAGE: "other message",
    accounts.REJECTED: "rejected request",
    "failed-cancel": "failed request",
    "resent": "resent message",
}
UNRELATED = (
    "The files do not seem to belong together: almost nothing agrees. "
    "Check that they are of the same day and symbols, and that both are complete."
)


def heading(report: Report) -> str:
    """Returns the report's first word: the verdict, or ACCEPTED for a mismatch with no new finding."""
    return "ACCEPTED" if _is_accepted(report) else report.verdict.upper()


def headline(report: Report) -> str:
    """Returns the sentence after the heading: what was found, or else how much was read."""
    read = _read(report)
    if report.verdict == "undecided":
        if not report.undecided:
            return f"{read} match as far as they were checked, but --strict allows no caveat"
        if not report.findings_by_symbol:
            return "nothing could be judged"
        return f"{read} match, but {counted(len(report.undecided), 'symbol')} could not be judged"
    if report.verdict == "match":
        unasked = sum(not caveat.asked for caveat in report.caveats)
        is_whole = not (report.trades_not_judged or report.feed)
        verdict = "the logs match" if is_whole else f"every {trade_noun(report)} that can be judged is right"
        verdict += " so far" * any(caveat.kind == "pending" for caveat in report.caveats)
        return f"{read}; {verdict}" + (f", with {counted(unasked, 'caveat')}" if unasked else "")
    if _is_accepted(report) and report.undecided:
        return f"{_found(report)}; {counted(len(report.undecided), 'symbol')} could not be judged"
    return _found(report)


def cut_notice(report: Report) -> str | None:
    """Returns the notice that only some of the new findings are shown, or None if all are."""
    if len(report.findings) >= report.new_findings:
        return None
    shown = f"{len(report.findings):,} of {report.new_findings:,} {_new(report)}findings"
    return f"Showing the first {shown}; --max-findings 0 shows all."


def advice(report: Report) -> list[str]:
    """Returns what to try before blaming the exchange."""
    return [UNRELATED] * report.unrelated + list(report.suggestions)


def pattern_cells(pattern: Pattern, clock: Clock) -> tuple[str, str, str, str]:
    """Returns a pattern's count, symbols, description and span of time."""
    names = [name for name in pattern.symbols if name]
    symbols = ", ".join(names) if len(names) <= MAX_PATTERN_SYMBOLS else counted(len(names), "symbol")
    return f"{pattern.count:,}", symbols, pattern.description, clock.span(pattern.first_time, pattern.last_time)


def owner_name(harm: OwnerHarm) -> str:
    return "(no owner)" if harm.owner is None else harm.owner


def cash_decimals(amounts: Iterable[Decimal]) -> int:
    """Returns the decimals at which all these amounts are exact, and look like money."""
    most = max(map(decimals_of, amounts), default=0)
    return max(2, most) if most > 0 else 0


def tallies(report: Report) -> Iterator[tuple[str, str]]:
    """Yields the label and text of each line that counts the findings."""
    if report.findings_accepted:
        yield "Accepted", f"{counted(report.findings_accepted, 'finding')} of an earlier report, counted but not shown"
    if report.new_findings:
        only_new = "; new findings only" * bool(report.findings_accepted)
        yield "By rule", listed([f"{rule} ({count:,})" for rule, count in report.findings_by_rule.items()]) + only_new
        by_size = sorted(report.findings_by_symbol.items(), key=lambda item: -item[1])
        if by_symbol := [f"{name} ({count:,})" for name, count in by_size if name and count]:
            yield "By symbol", listed(by_symbol) + only_new
    if len(report.findings_by_symbol) > 1:
        clean = sum(not count for count in report.findings_by_symbol.values())
        yield "Symbols", f"{len(report.findings_by_symbol):,} checked, {clean:,} without {_new(report)}findings"


def coverage(report: Report, clock: Clock) -> Iterator[tuple[str, str]]:
    """Yields the label and text of each line that says what was read and judged."""
    if report.feed:
        yield "Feed", report.feed
    if clock.date:
        yield "Date", clock.date
    if report.verdict == "mismatch" and report.wrong_matchings:  # any other headline has it
        yield "Read", _read(report)
    if report.trades_not_judged or report.feed:
        yield "Checked", counted(report.trades - report.trades_not_judged, trade_noun(report))
    for log in report.rows:
        if left_out := [
            counted(log.left_out[reason], noun) for reason, noun in _LEFT_OUT.items() if reason in log.left_out
        ]:
            yield "Left out", f"{log.file}: {', '.join(left_out)}"
    if report.steps_certified is not None:
        rest = f"; {report.steps_not_certified:,} in call auctions are not" if report.steps_not_certified else ""
        yield "Certified", f"{counted(report.steps_certified, 'step')} of the {report.engine} engine{rest}"


def limits(report: Report) -> Iterator[tuple[str, str]]:
    """Yields the label and text of each caveat and undecided symbol."""
    for caveat in report.caveats:
        yield "Waived" if caveat.asked and caveat.kind == "columns-ignored" else CAVEAT, caveat.message
    for each in report.undecided[:MAX_SYMBOLS]:
        yield UNDECIDED, outcome.message(each)
    if len(report.undecided) > MAX_SYMBOLS:
        yield UNDECIDED, f"and {len(report.undecided) - MAX_SYMBOLS:,} more symbols, which --json lists"


def trade_noun(report: Report) -> str:
    return "execution" if report.feed else "trade"


def listed(items: Sequence[str], most: int = MAX_SYMBOLS, between: str = ", ") -> str:
    """Returns the first few items, and how many more there are."""
    return between.join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def _found(report: Report) -> str:
    """Returns the headline of a mismatch."""
    at_least = "at least " * bool(report.not_judged.get("unrelated"))
    findings = counted(report.finding_count, "finding")
    if report.findings_accepted:
        some = f"{report.new_findings:,} new, {report.findings_accepted:,} accepted"
        findings += f" ({some if report.new_findings else 'none new'})"
    if not report.wrong_matchings:
        return f"{at_least}{findings} in {_read(report)}"
    wrong = counted(report.wrong_matchings, "wrong matching")
    if report.wrong_matchings > 2 * report.finding_count:  # most only follow from a fault, such as one lost row
        what = f"{findings}, which {'leads' if report.finding_count == 1 else 'lead'} to {wrong}"
    else:
        what = f"{wrong} in {findings}"
    owners = sum(harm.owner is not None for harm in report.harm or ())
    affected = f"{counted(owners, 'owner')} affected" if owners else ""
    return ", ".join(
        filter(None, (at_least + what, Clock.of(report).span(report.first_time, report.last_time), affected))
    )


def _read(report: Report) -> str:
    rows = counted(report.orders, "order" if report.feed or report.has_only_orders else "instruction")
    return f"{rows} and {counted(report.trades, trade_noun(report))}"


def _is_accepted(report: Report) -> bool:
    return report.verdict == "mismatch" and report.findings_accepted > 0 and not report.new_findings


def _new(report: Report) -> str:
    return "new " * bool(report.findings_accepted)
