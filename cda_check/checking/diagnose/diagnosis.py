"""Runs a diagnosis."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass

from cda_check.checking.compare.supply import TradeSupply
from cda_check.checking.compare.survey import Survey
from cda_check.checking.compare.verdict import Setup, books_of, first_short_delete, surveyed
from cda_check.checking.diagnose.faults import FaultFinder
from cda_check.checking.diagnose.focus import Everywhere, Focus
from cda_check.checking.diagnose.scenes import Fault
from cda_check.checking.diagnose.screening import Screening
from cda_check.checking.excerpt import Excerpt
from cda_check.checking.replay import replay
from cda_check.exchange.exchange import Exchange
from cda_check.logs.pair import Logs
from cda_check.native.store import Store

FEW_TRADES = 1_000_000  # to hold them all takes some 300 MB, and spares a second look
LOOKS = 3


@dataclass(frozen=True)
class Diagnosis:
    """The faults that a diagnosis found, and what the report and the hints need to know beside them."""

    faults: list[Fault]  # in the order of their instructions
    not_judged: dict[str, int]
    is_unrelated: bool
    unknown_ids: int  # in the faults' trades, and never entered
    survey: Survey
    short_delete: int


def diagnose_near(place: int, setup: Callable[[], Setup], logs: Logs, part: Excerpt, trades: int) -> Diagnosis:
    """Diagnoses a mismatch whose first difference is near this place in the trade log.

    In a long log it looks around that place, and again with a wider focus if it has met other differences. If that does
    not cover them, it holds all the trades.
    """
    rules = logs.settings.rules
    if trades > FEW_TRADES and not (rules.partial or rules.shared_sequence):  # these two depend on distant trades
        focus = Focus(place)
        with suppress(Everywhere):
            for _ in range(LOOKS):
                found = diagnose(setup(), logs, part, focus)
                if not focus.missed:
                    return found
                focus.widen()
    return diagnose(setup(), logs, part)


def diagnose(setup: Setup, logs: Logs, part: Excerpt, focus: Focus | None = None, is_whole: bool = True) -> Diagnosis:
    """Replays the excerpt once, and returns its faults.

    If the orders are not the whole log, trades that are left over at the end are no fault.
    """
    with closing(Store()) as store:
        supply = TradeSupply(part.trades(), store)
        some = focus.select(part.trades()) if focus else None
        market, backlog, survey = surveyed(setup._replace(others=part.others), part.orders(), supply, some)
        screening = Screening(market, backlog, setup.by_line, survey, max(1, len(logs.context.symbols.names)))
        finder = screening.differences = FaultFinder(screening, part.others, focus)
        exchange = Exchange(screening)
        try:
            replay(focus.follow(part.orders(), backlog) if focus else part.orders(), exchange)
            if is_whole:
                finder.finish()
            if is_whole and setup.book:
                exchange.close()
                finder.compare_book(setup.book)
        finally:
            del screening.differences  # a cycle would hold the tables until Python collects it
        unrelated = backlog.count_left()
    faults = [fault for fault in finder.disputes.faults if not fault.is_absorbed]
    return Diagnosis(
        sorted(faults, key=lambda fault: (not fault.place, fault.position, fault.near)),
        {"unseen": screening.unseen.excused, "disputed": screening.disputed_trades.trusted, "unrelated": unrelated},
        finder.disputes.seems_unrelated(),
        len(finder.unknown),
        survey,
        first_short_delete(books_of(market)),
    )
