"""Names the outcome of a check or an audit: a match, a mismatch, or undecided."""

from collections.abc import Sequence
from typing import Literal

from cda_check.model import Caveat, CheckError, InputError, Report, shown
from cda_check.model.report import Undecided


def of(
    matches: bool, is_strict: bool, caveats: Sequence[Caveat], undecided: Sequence[Undecided] = ()
) -> Literal["match", "mismatch", "undecided"]:
    """Returns the verdict, given whether all that was judged matches."""
    if not matches:
        return "mismatch"
    return "undecided" if undecided or (is_strict and not all(caveat.asked for caveat in caveats)) else "match"


def standing(report: Report, is_strict: bool) -> Literal["match", "mismatch", "undecided"]:
    """Returns the verdict that the exit code goes by, for which accepted findings do not count."""
    return of(not report.new_findings, is_strict, report.caveats, report.undecided)


def error_of(report: Report) -> CheckError:
    """Returns the error that says why a report is undecided, and that carries the report."""
    if report.undecided:
        first = min(report.undecided, key=lambda each: each.kind != "value")
        error: CheckError = InputError(first.file, first.cause, first.line, first.column)
    else:
        unasked = ". ".join(caveat.message for caveat in report.caveats if not caveat.asked)
        state = "every finding is accepted" if report.finding_count else "the logs match as far as they were checked"
        flags = " ".join(dict.fromkeys(f"--allow {caveat.kind}" for caveat in report.caveats if not caveat.asked))
        error = CheckError(f"{state}, but --strict allows no caveat: {unasked}. To let that pass, use {flags}")
    error.report = report
    return error


def message(undecided: Undecided) -> str:
    """Returns a sentence that names an undecided symbol and the cause."""
    cause = InputError(undecided.file, undecided.cause, undecided.line, undecided.column)
    return str(cause) if undecided.symbol is None else f"{shown(undecided.symbol)}, because of {cause}"
