"""One check, from the opened logs to the report: this is where the stages meet."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any, cast

from cda_check.checking import caveats, outcome
from cda_check.checking.compare.verdict import Verdict
from cda_check.checking.incident import marks
from cda_check.checking.incident.accepted import Accepted
from cda_check.checking.judging import Judging, Progress
from cda_check.exchange import engines
from cda_check.logs.log import Log
from cda_check.logs.normalise import chronology
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model import Account, CheckError, InputError, Report, RowCount, shown
from cda_check.model.report import NO_LISTS, ColumnUse, ListsWanted, MissingLists

if TYPE_CHECKING:
    from cda_check.checking.diagnose.scenes import Fault

ALL_JUDGED = {"unseen": 0, "disputed": 0, "unrelated": 0}


def _uses(log: Log, account: Account) -> list[ColumnUse]:
    """Returns what became of each of a log's columns or, in FIX, of its tags."""
    if not log.plan.fix:
        return log.uses(account)
    return [ColumnUse(log.name, tag, cast(Any, kind)) for tag, kind in log.plan.fix.tag_kinds().items()]


class Run:
    """One check of two opened logs."""

    def __init__(self, logs: Logs, progress: Progress | None = None, gives_hints: bool = True) -> None:
        self.gives_hints = gives_hints
        self.logs = logs
        self.settings = logs.settings
        self.rules = logs.settings.rules
        self.engine_name = self.settings.engine or engines.DEFAULT
        self.judging = Judging(logs, self.engine_name, progress)
        self.accepted = Accepted(self.settings.accept)
        self.faults: list[Fault] = []  # those behind the report's findings
        if self.settings.engine is None and engines.DEFAULT != "native":
            advice = "reinstall with a C compiler for speed"
            logs.context.note("engine", f"nothing was compiled, so this runs on the tree engine; {advice}")

    def report(self, listing: ListsWanted = NO_LISTS) -> Report:
        """Reaches the verdict, diagnoses a mismatch, and returns the report."""
        logs = self.logs
        verdict = self.judging.verdict()
        streams, certifiers = self.judging.streams, self.judging.certifiers
        self._check_selection(streams)
        marks.by_symbol(logs.context)  # a mistake in them shows on a day with no harm too
        with logs.explaining():
            details = (
                self._agreement(streams, verdict) if verdict.matches else self._diagnosis(streams, verdict, listing)
            )
        found = caveats.of(streams, self.judging.accounts, details["not_judged"], verdict)
        undecided = sorted(logs.context.plan.undecided.values(), key=lambda each: each.symbol or "")
        return Report(
            verdict=outcome.of(verdict.matches, self.settings.strict, found, undecided),
            order_file=logs.order_log.name,
            trade_file=logs.trade_log.name,
            engine=self.engine_name,
            rule_flags=tuple(self.rules.described()),
            orders=streams.order_rows,
            has_only_orders=streams.has_only_orders,
            trades=streams.delivered["trades"],
            orders_rebuilt=streams.changes.rebuilt,
            orders_restored=streams.changes.restored,
            steps_certified=sum(each.certified for each in certifiers) if certifiers else None,
            steps_not_certified=sum(each.not_certified for each in certifiers) if certifiers else None,
            notes=(
                *logs.context.notes(),
                *self.accepted.notes,
                *(each.message for each in found if each.kind in caveats.NOTED),
            ),
            caveats=found,
            rows=tuple(
                RowCount(log.name, account.records, account.used, dict(sorted(account.left_out.items())))
                for log, account in self.judging.accounts.items()
            ),
            undecided=tuple(undecided),
            columns=tuple(use for log, account in self.judging.accounts.items() for use in _uses(log, account)),
            **details,
        )

    def _check_selection(self, streams: Streams) -> None:
        """Refuses a selected symbol that neither log has, and a selection with no orders."""
        symbols = self.logs.context.symbols
        if self.logs.context.plan.undecided and not streams.order_rows:
            return
        if self.settings.in_progress:  # their rows may be yet to come, as the caveat says
            return
        for name in sorted(self.logs.context.selected - symbols.codes.keys()):
            some = ", ".join(map(shown, sorted(symbols.names)[:5]))
            raise CheckError(f"--symbol {shown(name)} is in neither log; they have symbols such as {some}")
        if not streams.order_rows and not (self.logs.opening_log and "orders" not in self.logs.order_log.plan.filled):
            raise InputError(self.logs.order_log.name, "there are no orders for the selected symbols; select others")

    def _agreement(self, streams: Streams, verdict: Verdict) -> dict[str, Any]:
        """Returns the report's fields for a match. A match in which no trade could be judged is refused."""
        if verdict.unseen and verdict.unseen == streams.delivered["trades"]:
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
            "harm": (),
        }

    def _diagnosis(self, streams: Streams, verdict: Verdict, listing: ListsWanted) -> dict[str, Any]:
        """Returns the report's fields for a mismatch."""
        # Imported here, so that a clean log does not pay for them.
        from cda_check.checking.diagnose import hints
        from cda_check.checking.incident.account import Incident

        logs = self.logs
        if not self.settings.sort:
            chronology.refuse_newest_first(self.judging.logs.trades(keep=False))
        try:
            incident = Incident(self.judging, self.accepted, listing)
            found, (fields, by_symbol) = incident.diagnosis, incident.findings()
            self._note_short_delete(found.short_delete, self.judging.apart.short_delete if self.judging.apart else 0)
            is_news = self.gives_hints and fields["findings_accepted"] < max(1, fields["finding_count"])
            advice = hints.of(logs, found, streams, incident.part) if is_news else []
        except MemoryError:  # it needs far more than the verdict, which stands
            cause = "the diagnosis ran out of memory, so only the first difference is given; try --symbol"
            logs.context.note("memory", cause)
            return self._first_difference(verdict, cause)
        self.faults = incident.faults
        if not fields["finding_count"]:
            return self._first_difference(verdict, "the diagnosis found no wrong matching") | {
                "suggestions": tuple(advice)
            }
        return (
            fields
            | incident.fields
            | {
                "not_judged": found.not_judged,
                "findings_by_symbol": self._by_symbol(by_symbol),
                "unrelated": found.is_unrelated and not advice,
                "suggestions": tuple(advice),
                "lists": incident.lists,
            }
        )

    def _first_difference(self, verdict: Verdict, cause: str) -> dict[str, Any]:
        """Returns the report's fields for a mismatch of which only the place is known. It can never be accepted."""
        from cda_check.checking.diagnose.explain import Explanation
        from cda_check.checking.diagnose.scenes import Fault

        self.faults = [Fault(verdict.symbol, verdict.instructions, verdict.place, None, 0, [], [])]
        finding = Explanation(self.faults[0], self.logs.context).finding({})
        return {
            "not_judged": dict(ALL_JUDGED),
            "finding_count": 1,
            "findings": (finding,),
            "findings_by_rule": {finding.rule: 1},
            "findings_by_symbol": self._by_symbol(Counter([verdict.symbol])),
            "unrelated": False,
            "suggestions": (),
            "lists": MissingLists(cause),
        }

    def _by_symbol(self, counts: Counter[int]) -> dict[str | None, int]:
        context = self.logs.context
        codes: list[tuple[str | None, int]] = [*sorted(context.symbols.codes.items())] or [(None, 0)]
        return {name: counts[code] for name, code in codes if not context.why_left_out(name)}

    def _note_short_delete(self, *places: int) -> None:
        if place := min(filter(None, places), default=0):
            context, cause = self.logs.context, "a delete's quantity is below the open quantity, and is ignored"
            advice = "if it is the amount to take off, use --delete-quantity reduce"
            context.note("delete", f"{context.files.exact(place)}: {cause}; {advice}")
