"""Runs the diagnosis of a mismatch, and gives the report's fields for it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import compress
from typing import Any

from cda_check.checking.diagnose.clerk import id_of
from cda_check.checking.diagnose.diagnosis import Brief, diagnose
from cda_check.checking.diagnose.explain import Explanation
from cda_check.checking.diagnose.gathering import MAX_FAULTS
from cda_check.checking.diagnose.scenes import Fault
from cda_check.checking.incident import patterns, trade_ids
from cda_check.checking.incident.accepted import Accepted
from cda_check.checking.incident.harm import Harm
from cda_check.checking.incident.lists import KeptLists
from cda_check.checking.judging import Judging
from cda_check.checking.ledger.codes import STEPS, rule_of
from cda_check.checking.ledger.ledger import Ledger
from cda_check.model import BOUND, RULES
from cda_check.model.integers import SECOND
from cda_check.model.report import ListsWanted, Period
from cda_check.model.text import counted
from cda_check.native import arrays


class Incident:
    """One diagnosis, with all that the report says of it."""

    def __init__(self, judging: Judging, accepted: Accepted, listing: ListsWanted) -> None:
        judging.read_for_reports()
        self.logs, self.context = judging.logs, judging.logs.context
        self.accepted = accepted
        self.part = judging.excerpt("Diagnosing")
        self.lists = KeptLists(self.context)
        most = self.logs.settings.max_findings or BOUND
        brief = Brief(
            scenes=max(most, MAX_FAULTS),  # the hints look at more than are shown
            is_accepted=self._is_accepted,
            known=accepted.ids,
            symbols=judging.differing,
            sums_harm=not self.logs.settings.in_progress,
            names_harmed=listing.has_harm,
            wrong_rows=listing.wrong_rows,
            store=self.lists.store,
        )
        self.diagnosis, ledger = diagnose(judging.setup(), self.context, self.part, brief)
        self.faults = self.diagnosis.faults[:most]
        self.fields = self._course(ledger, judging.agreed_elsewhere) | self._harm(ledger, listing)
        if ledger.wrong_rows.total < listing.wrong_rows:
            self.lists.handles = ledger.wrong_rows.handles
            filed = map(ledger.docket.filed.at, range(ledger.docket.count + 1))
            self.lists.ids = [
                id_of(ledger.docket.filed.at(each.absorbed_by).digest if each.absorbed_by else each.digest)
                for each in filed
            ]

    def findings(self) -> tuple[dict[str, Any], Counter[int]]:
        """Returns the report's fields for the findings, and the count of new ones in each symbol."""
        filed, cuts = self.diagnosis.filed, self.diagnosis.cuts
        ids = tuple(map(id_of, filed["digest"].to_pylist()))
        numbers, symbols, breaches = (
            arrays.view(filed[name].combine_chunks()) for name in ("number", "symbol", "breach")
        )
        is_new = [True] * len(ids)
        if self.accepted.ids or self.diagnosis.accepted:
            pairs = zip(ids, numbers, strict=True)
            is_new = [id not in self.accepted.ids and number not in self.diagnosis.accepted for id, number in pairs]
        by_rule, by_symbol = Counter(compress(breaches, is_new)), Counter(compress(symbols, is_new))
        for number, symbol in compress(zip(numbers, symbols, strict=True), is_new if cuts else ()):
            by_symbol.update(cuts.get(number, set()) - {symbol})
        self._note_new_followers(ids)
        rules = {rule_of(breach): count for breach, count in by_rule.items()}
        places = {row.place for fault in self.faults for row in fault.actual + fault.trusted}
        own_ids = trade_ids.at(self.logs.trade_log, places)
        return {
            "finding_count": len(ids),
            "finding_ids": ids,
            "findings_accepted": len(ids) - by_rule.total(),
            "findings": tuple(Explanation(fault, self.context).finding(own_ids) for fault in self.faults),
            "findings_by_rule": {rule: rules[rule] for rule in RULES if rule in rules},
        }, by_symbol

    def _note_new_followers(self, ids: Sequence[str]) -> None:
        counts = self.diagnosis.filed["wrong_matchings"].to_pylist() if self.accepted.counts else []
        more = sum(max(0, count - self.accepted.counts.get(id, count)) for id, count in zip(ids, counts, strict=False))
        if more:
            text = f"accepted findings have led to {counted(more, 'more wrong matching')} since they were reported"
            self.accepted.notes.append(f"{text}; --write-wrong lists them")

    def _is_accepted(self, fault: Fault) -> bool:
        if not self.accepted.old_keys:
            return fault.id in self.accepted.ids
        symbol, line = self.context.symbol_name(fault.symbol), self.context.files.order_line(fault.place)
        return self.accepted.covers(
            fault.id, symbol, fault.breach or "", line, Explanation(fault, self.context).order_id()
        )

    def _course(self, ledger: Ledger, agreed_elsewhere: int) -> dict[str, Any]:
        """Returns the fields that say how many matchings were wrong, when, and why."""
        docket, likenesses = ledger.docket, ledger.likenesses
        groups = [likenesses.groups.at(number) for number in range(1, likenesses.numbers.used + 1)]
        wrong = Counter({symbol: docket.cases.at(symbol).wrong_matchings for symbol in range(docket.symbols)})
        found = partial(patterns.of, groups, self.context, ledger.schedule.position, wrong, agreed_elsewhere)
        return {
            "wrong_matchings": docket.wrong_matchings,
            "first_time": self.context.iso_time(docket.span.first, docket.span.first_fraction),
            "last_time": self.context.iso_time(docket.span.last, docket.span.last_fraction),
            "timeline": tuple(self._periods(ledger)),
            "patterns": () if self.diagnosis.is_unrelated else found(),
        }

    def _periods(self, ledger: Ledger) -> Iterator[Period]:
        schedule, day = ledger.schedule, ledger.schedule.day
        first = day.first * SECOND + day.first_fraction
        length = day.last * SECOND + day.last_fraction - first
        grain = 10 ** min(18, max(0, len(str(length // STEPS)) - 1))  # finer digits would only clutter the labels
        for number in range(STEPS):
            step, share = ledger.docket.steps.at(number), Fraction(number, STEPS)
            start = self.context.iso_time(*divmod(int(first + length * share) // grain * grain, SECOND))
            label = start if day.has_length() else f"instruction {int(schedule.position * share) + 1:,}"
            yield Period(label or "", step.wrong_matchings, step.findings)

    def _harm(self, ledger: Ledger, listing: ListsWanted) -> dict[str, Any]:
        if not (totals := self.diagnosis.totals):
            cause = "the logs are still being written"
        elif self.diagnosis.not_judged["unseen"]:
            cause = "the correct day depends on orders that the order log lacks"
        elif ledger.docket.is_abandoned:
            cause = "checking stopped early"
        elif (harm := Harm(totals, self.context)).is_exact():
            self.lists.harm = harm if listing.has_harm else None
            return {"harm": harm.by_owner(), "marks": harm.marks()}
        else:
            cause = "its sums have more than 36 digits"
        self.lists.why_no_harm = f"the harm cannot be worked out, as {cause}"
        return {"harm": None}
