"""One check, from the opened logs to the report: this is where the stages meet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from cda_check import engines
from cda_check.certify.certifier import Certifier
from cda_check.compare.verdict import Verdict, judge
from cda_check.model.errors import CheckError
from cda_check.model.report import RULES, Report
from cda_check.read.logs import SMALL, Logs

if TYPE_CHECKING:
    from cda_check.diagnose.evidence import Fault

# A diagnosis reads the orders twice. Up to this many decoded bytes, the second time is from memory.
KEPT_FOR_DIAGNOSIS = 1 << 30
ALL_JUDGED = {"unseen": 0, "disputed": 0, "unrelated": 0}

Progress = Callable[[str, float], None]  # the stage, and how much of it is done


class Audit:
    def __init__(
        self, logs: Logs, engine: str | None, max_findings: int, certify: bool, progress: Progress | None = None
    ) -> None:
        if max_findings < 0:
            raise CheckError(f"max_findings is {max_findings}; expected 0 for all, or more")
        self.logs = logs
        self.rules = logs.options.venue.rules
        self.engine_name = engine or engines.DEFAULT
        self.engine = engines.named(self.engine_name)
        self.max_findings = max_findings
        self.certify = certify
        self.progress = progress
        self.faults: list[Fault] = []  # those behind the report's findings
        if engine is None and engines.DEFAULT != "native":
            advice = "reinstall with a C compiler for speed"
            logs.context.note("engine", f"nothing was compiled, so this runs on the tree engine; {advice}")

    def report(self) -> Report:
        return self.logs.attempt(self._report)

    def orders(self, stage: str, keep: int = SMALL) -> Iterator[pa.RecordBatch]:
        for rows in self.logs.orders(keep):
            yield rows
            if self.progress:
                self.progress(stage, self.logs.progress())

    def _report(self) -> Report:
        logs = self.logs
        certifier = Certifier(self.engine()) if self.certify else None
        verdict = judge(
            certifier or self.engine(),
            self.rules,
            lambda: self.orders("Checking"),
            logs.trades(),
            logs.by_line,
            to_the_end=self.certify,
        )
        if certifier:
            certifier.finish()
        details = self._agreement(verdict) if verdict.matches else self._diagnosis(verdict)
        orders, trades = logs.counts()
        return Report(
            verdict="match" if verdict.matches else "mismatch",
            order_file=logs.order_name,
            trade_file=logs.trade_name,
            engine=self.engine_name,
            rule_flags=tuple(self.rules.flags()),
            orders=orders,
            trades=trades,
            orders_rebuilt=logs.rebuilt,
            orders_restored=logs.restored,
            steps_certified=certifier.certified if certifier else None,
            steps_not_certified=certifier.not_certified if certifier else None,
            notes=tuple(logs.context.notes()),
            **details,
        )

    def _agreement(self, verdict: Verdict) -> dict[str, Any]:
        if verdict.unseen and verdict.unseen == self.logs.counts()[1]:
            cause = "each has an order that the order log never enters. Do the files belong together?"
            raise CheckError(f"none of the {verdict.unseen:,} trades could be judged: {cause}")
        self._note_short_delete(verdict.short_delete)
        return {
            "not_judged": ALL_JUDGED | {"unseen": verdict.unseen},
            "finding_count": 0,
            "findings": (),
            "findings_by_rule": {},
            "findings_by_symbol": self._by_symbol(Counter()),
            "unrelated": False,
            "suggestions": (),
        }

    def _diagnosis(self, verdict: Verdict) -> dict[str, Any]:
        # Imported here, so that a clean log does not pay for them.
        from cda_check.diagnose.evidence import Fault
        from cda_check.diagnose.explain import Explanation

        context = self.logs.context
        faults, not_judged, is_unrelated, suggestions = self._diagnose()
        self.logs.refuse_newest_first_trades()
        faults = faults or [Fault(verdict.symbol, verdict.position, verdict.line, None, 0, [], [])]
        self.faults = faults[: self.max_findings or None]
        rules = Counter(Explanation(fault, context).cause()[0] for fault in faults)
        return {
            "not_judged": not_judged,
            "finding_count": len(faults),
            "findings": tuple(Explanation(fault, context).finding() for fault in self.faults),
            "findings_by_rule": {rule: rules[rule] for rule in RULES if rules[rule]},
            "findings_by_symbol": self._by_symbol(Counter(context.symbol_name(fault.symbol) for fault in faults)),
            "unrelated": is_unrelated,
            "suggestions": tuple(suggestions),
        }

    def _diagnose(self) -> tuple[list[Fault], dict[str, int], bool, list[str]]:
        from cda_check.diagnose.diagnosis import diagnose
        from cda_check.diagnose.suggest import suggest

        logs, orders = self.logs, partial(self.orders, "Diagnosing", KEPT_FOR_DIAGNOSIS)
        with suppress(MemoryError):  # it needs far more than the verdict, which stands
            found = diagnose(self.engine(), self.rules, logs, orders, logs.trades())
            self._note_short_delete(found.short_delete)
            suggestions = suggest(logs, self.rules, found, logs.counts()[0])
            return found.faults, found.not_judged, found.is_unrelated, suggestions
        text = "the diagnosis ran out of memory, so only the first difference is given; try --symbol"
        logs.context.note("memory", text)
        logs.read_through()
        return [], dict(ALL_JUDGED), False, []

    def _by_symbol(self, counts: Counter[str | None]) -> dict[str | None, int]:
        names = sorted(self.logs.options.symbols or self.logs.context.symbols.names)
        return {name: counts[name] for name in names} or {None: counts[None]}

    def _note_short_delete(self, line: int) -> None:
        if line:
            place = f"{self.logs.order_name if line > 0 else self.logs.trade_name}:{abs(line)}"
            cause = "a delete's quantity is below the open quantity, and is ignored"
            self.logs.context.note(
                "delete", f"{place}: {cause}; if it is the amount to take off, use --delete-quantity reduce"
            )
