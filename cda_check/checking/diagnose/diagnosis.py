"""Runs a diagnosis: one replay of the book as logged and, for the harm, one of the correct day beside it."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Container
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.supply import TradeSupply
from cda_check.checking.compare.survey import Survey
from cda_check.checking.compare.unseen import Unseen
from cda_check.checking.compare.verdict import Setup, books_of, first_short_delete, surveyed
from cda_check.checking.diagnose.clerk import Clerk
from cda_check.checking.diagnose.scenes import Fault
from cda_check.checking.diagnose.two_days import TwoDays
from cda_check.checking.excerpt import Excerpt
from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.blame import Blame
from cda_check.checking.ledger.docket import Docket
from cda_check.checking.ledger.ledger import Ledger
from cda_check.checking.ledger.rehearsal import Rehearsal
from cda_check.checking.ledger.schedule import Latecomers, Schedule
from cda_check.checking.ledger.shares import Shares
from cda_check.checking.ledger.totals import Totals
from cda_check.checking.ledger.undisputed import BookWalk, UndisputedWalk
from cda_check.checking.ledger.wrong_rows import WrongRows
from cda_check.checking.replay import replay
from cda_check.exchange import engines
from cda_check.exchange.engines.port import port_of
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.market import Market
from cda_check.logs.context import Context
from cda_check.model import CheckError
from cda_check.native import arrays
from cda_check.native.store import Store


class Brief(NamedTuple):
    """What is wanted of a diagnosis, beyond the count of its findings."""

    scenes: int = 0  # of so many findings
    is_accepted: Callable[[Fault], bool] = lambda _: False
    known: Container[str] = ()  # ids that are accepted, whatever their scenes show
    symbols: Collection[int] | None = None  # the only ones that can differ, where the verdict has told
    is_whole: bool = True  # or else the orders end early, so that trades which are left over are no fault
    sums_harm: bool = False
    names_harmed: bool = False
    wrong_rows: int = 0  # how many to keep, in `store`
    store: Store | None = None


@dataclass(frozen=True)
class Diagnosis:
    """What a diagnosis found."""

    filed: pa.Table  # a row for each finding, with its `number` and the fields of `Filed`, in the instructions' order
    faults: list[Fault]  # the scenes that were asked for, in the same order
    accepted: set[int]  # the numbers of the findings whose scenes showed them to be accepted
    cuts: dict[int, set[int]]  # the symbols of each finding which says that the trade log is cut short
    not_judged: dict[str, int]
    is_unrelated: bool
    wrong_matchings: int
    unknown_ids: int  # in the trades, and never entered
    survey: Survey
    short_delete: int
    totals: Totals | None  # if the harm was asked for

    def count(self, last_position: int | None = None) -> int:
        """Returns how many findings there are, up to this instruction if one is given."""
        if last_position is None:
            return len(self.filed)
        return bisect_right(self.filed["position"], last_position, key=lambda cell: cell.as_py())


def ledger_for(
    setup: Setup, context: Context, part: Excerpt, brief: Brief, store: Store, kind: type[Ledger] = Ledger
) -> tuple[Ledger, Survey]:
    """Makes the first passes over the excerpt, and returns a ledger that is ready for its first instruction."""
    engine, symbols = engines.named(engines.DEFAULT), max(1, len(context.symbols.names))
    market = setup.market()
    market.terms.keep()
    undisputed = UndisputedWalk(market, port_of(engine()))
    backlog = Backlog(market.orders, TradeSupply(part.trades(), store))
    backlog.pins_all = backlog.keeps_times = True
    market.turn_to(symbols - 1)
    for symbol in range(symbols):
        is_cleared = brief.symbols is not None and symbol not in brief.symbols
        market.books.at(symbol).set_aside_at = is_cleared
        backlog.set_aside(symbol, is_cleared)
    if setup.may_lack_orders() or setup.rules.shared_sequence:  # these two depend on distant trades
        backlog.load_all()
    schedule = Schedule(market, part.trades(), part.trade_rows)
    survey = surveyed(setup._replace(others=part.others), market, schedule.reading(part.orders()))
    schedule.day, schedule.position = part.day or schedule.day, part.others.orders or schedule.position
    if setup.in_progress:
        Latecomers(schedule.ids, schedule.records).enter_at(schedule.position + 1, part.trades())
    shares = Shares(Rehearsal(BookWalk(market), engine()), backlog, context.fills_at_odds)
    attribution = Attribution(shares, schedule, undisputed, setup.by_line)
    attribution.is_right = setup.is_right
    docket = Docket(schedule, context, part.others.agreed)
    blame = Blame(attribution, Rehearsal(undisputed, engine()), docket)
    wrong_rows = WrongRows(attribution, docket, brief.store or store, brief.wrong_rows)
    ledger = kind(attribution, blame, Unseen(market, backlog, survey), wrong_rows)
    setup.brief(ledger)
    return ledger, survey


def diagnose(setup: Setup, context: Context, part: Excerpt, brief: Brief) -> tuple[Diagnosis, Ledger]:
    """Replays the excerpt. Returns what it found, and the ledger, which is large and has the rest."""
    with closing(Store()) as store:
        ledger, survey = ledger_for(setup, context, part, brief, store)
        clerk = ledger.clerk = Clerk(ledger, part.others, brief.scenes, brief.is_accepted)
        clerk.known = brief.known
        exchange = Exchange(ledger)
        days = TwoDays(ledger, brief.names_harmed, context.settings.cores() > 1) if brief.sums_harm else None
        try:
            (days.replay if days else replay)(part.orders(), exchange)
            if brief.is_whole and not setup.in_progress:
                ledger.close()
            if brief.is_whole and setup.book:
                exchange.close()
                clerk.compare_book(setup.book)
        finally:
            del ledger.clerk  # a cycle would hold the tables until Python collects it
    ledger.wrong_rows.flush()
    docket, unseen = ledger.docket, ledger.unseen.excused
    for number, fault in clerk.faults.items():
        fault.wrong_matchings = docket.filed.at(number).wrong_matchings
    left = ledger.schedule.trades - ledger.booking.booked - unseen
    return Diagnosis(
        filed=_filed(docket),
        faults=sorted(clerk.faults.values(), key=lambda fault: (not fault.place, fault.position, fault.number)),
        accepted=clerk.accepted,
        cuts=dict(clerk.cuts),
        not_judged={"unseen": unseen, "disputed": 0, "unrelated": left if docket.is_abandoned else 0},
        is_unrelated=docket.seems_unrelated(),
        wrong_matchings=docket.wrong_matchings,
        unknown_ids=ledger.schedule.unknown_ids,
        survey=survey,
        short_delete=first_short_delete(books_of(ledger.market)),
        totals=days.close() if days else None,
    ), ledger


def book_as_logged(setup: Setup, context: Context, part: Excerpt) -> tuple[Market, int]:
    """Returns the market once the logs have ended, as the ledger has kept it, and the last instruction's time."""
    with closing(Store()) as store:
        ledger, _ = ledger_for(setup, context, part, Brief(), store)
        ledger.clerk = Clerk(ledger, part.others, 0, lambda _: False)
        exchange = Exchange(ledger)
        replay(part.orders(), exchange)
        ledger.close()
        exchange.close()
    if ledger.docket.is_abandoned:
        raise CheckError("almost nothing in the two logs agrees, so there is no book as logged to write")
    return ledger.market, ledger.schedule.day.last


def _filed(docket: Docket) -> pa.Table:
    import pyarrow.compute as pc

    names = "digest", "symbol", "position", "breach", "absorbed_by", "wrong_matchings"
    columns = {name: arrays.to_arrow(docket.filed.column(name, docket.count + 1)) for name in names}
    table = pa.table(columns | {"number": arrays.to_arrow(arrays.ramp(0, docket.count + 1))}).slice(1)
    return table.filter(pc.equal(table["absorbed_by"], arrays.scalar(0))).sort_by("position")
