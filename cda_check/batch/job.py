"""One pair's check, as it travels to a worker and back."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from cda_check.api import open_check
from cda_check.checking import outcome
from cda_check.checking.run import Run
from cda_check.model import CheckError, Report, Settings, describe
from cda_check.report import inputs, json_report, wording
from cda_check.report.written import book
from cda_check.sources import scratch
from cda_check.sources.files import NamedPath

NO_VERDICT = "no verdict"


class CarriedBook(NamedTuple):
    """A closing book on its way to the next pair. It travels as bytes, since workers may share no writable folder."""

    name: str  # in messages and reports
    content: bytes


class Counts(NamedTuple):
    """The size of a day, and how much of it was wrong."""

    orders: int
    trades: int
    findings: int
    wrong_matchings: int


@dataclass(frozen=True)
class JobResult:
    """A pair's verdict, a line about it, and its JSON report if it has one."""

    verdict: str
    text: str
    json: str | None = None
    counts: Counts | None = None
    remark: str = ""  # what the verdict and the counts leave unsaid
    book: bytes | None = None  # the closing book, if it was asked for
    why_no_book: str = "has no verdict"

    @classmethod
    def of_failure(cls, error: BaseException, json: str | None = None) -> JobResult:
        return cls(NO_VERDICT, describe(error), json, remark=describe(error))


@dataclass(frozen=True)
class Job:
    """The paths and settings of one pair's check."""

    orders: str
    trades: str | None
    settings: Settings
    has_report: bool = False
    gives_book: bool = False
    opening: CarriedBook | None = None
    refusal: str | None = None  # why it cannot be run

    def run(self) -> JobResult:
        """Checks the pair. An error becomes a result with no verdict."""
        if self.refusal:
            return JobResult.of_failure(CheckError(self.refusal))
        try:
            with ExitStack() as cleanup:
                return self._check(cleanup)
        except Exception as error:  # one bad pair must not cost the others their verdicts
            return JobResult.of_failure(error)

    def _check(self, cleanup: ExitStack) -> JobResult:
        settings = self.settings
        if self.opening:
            with scratch.writing("a carried book"):
                path = Path(cleanup.enter_context(scratch.Folder()), "opening.csv")
                path.write_bytes(self.opening.content)
            settings = replace(settings, opening_book=NamedPath(str(path), self.opening.name))
        profiles = inputs.of_paths(settings.profile.files) if self.has_report else {}
        run = open_check(self.orders, self.trades, settings, cleanup)
        report, json = run.report(), None
        if self.has_report:
            logs = run.logs.files.values() if isinstance(run, Run) else [run.parts]
            json = json_report.render(inputs.with_inputs(report, {**inputs.of_logs(logs), **profiles}))
        standing = outcome.standing(report, settings.strict)
        if standing == "undecided":
            return JobResult.of_failure(outcome.error_of(report), json)
        result = _result(report, report.verdict if report.verdict == standing else "accepted", json)
        if not self.gives_book:
            return result
        if not isinstance(run, Run):
            return replace(result, why_no_book="is a feed, which leaves no book")
        try:
            return replace(result, book=_closing_book(run, report))
        except CheckError as error:  # the day's own verdict stands
            return replace(result, why_no_book=f"left no book: {describe(error)}")


def _result(report: Report, verdict: str, json: str | None) -> JobResult:
    """Returns the result of a pair that has a verdict. To stay short, it only names the caveats that were asked for."""
    gaps = [f"Undecided: {outcome.message(each)}" for each in report.undecided[:1]]
    gaps += [f"Caveat: {caveat.message}" for caveat in report.caveats if not caveat.asked]
    if asked := dict.fromkeys(caveat.kind for caveat in report.caveats if caveat.asked):
        gaps.append(f"Caveats that you asked for: {', '.join(asked)}")
    causes = [*wording.advice(report), *(pattern.description for pattern in report.patterns)]
    remark = ". ".join(text.removesuffix(".") for text in causes[:1] + gaps)
    counts = Counts(report.orders, report.trades, report.finding_count, report.wrong_matchings)
    return JobResult(verdict, ". ".join([wording.headline(report), *gaps]), json, counts, remark)


def _closing_book(run: Run, report: Report) -> bytes:
    if report.undecided:  # the book would lack those symbols
        raise outcome.error_of(report)
    with scratch.writing("a carried book"), scratch.Folder() as folder, run.logs.explaining():
        book.write(run, path := str(Path(folder, "closing.csv")))
        return Path(path).read_bytes()
