"""One pair's check, as it travels to a worker and back."""

from __future__ import annotations

from dataclasses import dataclass

from cda_check.api import report_under
from cda_check.checking import outcome
from cda_check.model import Settings, describe
from cda_check.report import json_report, wording


@dataclass(frozen=True)
class JobResult:
    """A pair's verdict, a line about it, and its JSON report if it has one."""

    verdict: str
    text: str
    json: str | None = None

    @classmethod
    def of_failure(cls, error: BaseException) -> JobResult:
        return cls("no verdict", describe(error))


@dataclass(frozen=True)
class Job:
    """The paths and settings of one pair's check."""

    orders: str
    trades: str | None
    settings: Settings

    def run(self) -> JobResult:
        """Checks the pair. An error becomes a result with no verdict."""
        try:
            report = report_under(self.settings, self.orders, self.trades)
            standing = outcome.standing(report, self.settings.strict)
            if standing == "undecided":
                return JobResult("no verdict", describe(outcome.error_of(report)), json_report.render(report))
            caveats = "".join(f". Undecided: {outcome.message(each)}" for each in report.undecided[:1])
            caveats += "".join(f". Caveat: {caveat.message}" for caveat in report.caveats)
            verdict = report.verdict if report.verdict == standing else "accepted"
            return JobResult(verdict, wording.headline(report) + caveats, json_report.render(report))
        except Exception as error:  # one bad pair must not cost the others their verdicts
            return JobResult.of_failure(error)
