"""Runs a diagnosis."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cda_check.compare.survey import Survey
from cda_check.compare.verdict import Batches, surveyed
from cda_check.diagnose.detective import Detective
from cda_check.diagnose.evidence import Fault
from cda_check.diagnose.watch import Watch
from cda_check.engines.interface import Engine
from cda_check.model.rules import Rules
from cda_check.preprocess.exchange import Exchange
from cda_check.read.logs import Logs


@dataclass(frozen=True)
class Diagnosis:
    faults: list[Fault]  # in the order of their instructions
    not_judged: dict[str, int]
    is_unrelated: bool
    looks_partial: bool
    survey: Survey
    short_delete: int


def diagnose(
    engine: Engine, rules: Rules, logs: Logs, orders: Callable[[], Batches], trades: Batches, is_whole: bool = True
) -> Diagnosis:
    """If the orders are not the whole log, trades that are left over at the end are no fault."""
    market, backlog, survey = surveyed(engine, rules, orders(), trades)
    watch = Watch(market, backlog, logs.by_line, survey, max(1, len(logs.context.symbols.names)))
    detective = watch.detective = Detective(watch)
    exchange = Exchange(watch)
    try:
        exchange.replay(orders())
        if is_whole:
            detective.finish()
    finally:
        watch.detective = None  # type: ignore[assignment]  # a cycle would hold the tables until Python collects it
    casebook = detective.casebook
    faults = sorted(casebook.faults, key=lambda fault: (not fault.line, fault.position, fault.near))
    # One unknown id is more likely a corrupt one, unless the log begins with it.
    begins_unknown = backlog.used > 0 and detective.ledger.has_unknown(1)
    is_mostly_unknown = 3 * detective.unknown >= casebook.troubles and detective.unknown >= (1 if begins_unknown else 3)
    return Diagnosis(
        faults,
        {"unseen": watch.beliefs.unseen, "disputed": watch.beliefs.disputed, "unrelated": backlog.waiting},
        casebook.seems_unrelated(),
        is_mostly_unknown and not rules.partial,
        survey,
        exchange.short_delete,
    )
