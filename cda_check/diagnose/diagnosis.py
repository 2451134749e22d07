"""Runs a diagnosis."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cda_check.compare.survey import Survey
from cda_check.compare.verdict import Basis, books_of, first_short_delete, surveyed
from cda_check.diagnose.faults import FaultFinder
from cda_check.diagnose.scenes import Fault
from cda_check.diagnose.sieve import Sieve
from cda_check.logs import Logs
from cda_check.model.batches import Batches
from cda_check.preprocess.exchange import Exchange


@dataclass(frozen=True)
class Diagnosis:
    faults: list[Fault]  # in the order of their instructions
    not_judged: dict[str, int]
    is_unrelated: bool
    unknown_ids: int  # in the faults' trades, and never entered
    survey: Survey
    short_delete: int


def diagnose(
    basis: Basis, logs: Logs, orders: Callable[[], Batches], trades: Batches, is_whole: bool = True
) -> Diagnosis:
    """If the orders are not the whole log, trades that are left over at the end are no fault."""
    market, backlog, survey = surveyed(basis, orders(), trades)
    sieve = Sieve(market, backlog, basis.by_line, survey, max(1, len(logs.context.symbols.names)))
    finder = sieve.differences = FaultFinder(sieve, basis.elsewhere)
    exchange = Exchange(sieve)
    exchange.deletes.is_book_sure = False
    try:
        exchange.replay(orders())
        if is_whole:
            finder.finish()
        if is_whole and basis.book:
            exchange.close()
            finder.compare_book(basis.book)
    finally:
        del sieve.differences  # a cycle would hold the tables until Python collects it
    faults = [fault for fault in finder.disputes.faults if not fault.is_absorbed]
    return Diagnosis(
        sorted(faults, key=lambda fault: (not fault.place, fault.position, fault.near)),
        {"unseen": sieve.unseen.excused, "disputed": sieve.beliefs.believed, "unrelated": backlog.waiting},
        finder.disputes.seems_unrelated(),
        len(finder.unknown),
        survey,
        first_short_delete(books_of(market)),
    )
