"""One pair's check, as it travels to a worker and back."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass

from cda_check.audit import Audit
from cda_check.model.errors import describe
from cda_check.read.logs import Logs
from cda_check.read.options import ReadOptions
from cda_check.report import json_report, wording


@dataclass(frozen=True)
class Outcome:
    verdict: str
    text: str
    json: str | None = None

    @classmethod
    def of_failure(cls, error: BaseException) -> Outcome:
        return cls("no verdict", describe(error))


@dataclass(frozen=True)
class Job:
    orders: str
    trades: str
    options: ReadOptions
    engine: str | None
    max_findings: int
    certify: bool

    def run(self) -> Outcome:
        try:
            with ExitStack() as cleanup:
                logs = Logs(self.orders, self.trades, self.options, cleanup)
                report = Audit(logs, self.engine, self.max_findings, self.certify).report()
            return Outcome(report.verdict, wording.headline(report), json_report.render(report))
        except Exception as error:  # one bad pair must not cost the others their verdicts
            return Outcome.of_failure(error)
