"""Answers a question from an exchange's own logs, by a replay of the book as logged."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.checking import outcome
from cda_check.checking.diagnose.clerk import Clerk
from cda_check.checking.diagnose.diagnosis import Brief, ledger_for
from cda_check.checking.replay import replay
from cda_check.checking.run import Run
from cda_check.checking.selection import Selection
from cda_check.exchange.batches import Batches, OrderBatch
from cda_check.exchange.exchange import Exchange
from cda_check.explain.clock import ExpiryClock
from cda_check.explain.log_story import LogNarrator
from cda_check.explain.phrases import Phrases
from cda_check.explain.question import (
    LogClock,
    Moment,
    Question,
    moment_of,
    not_yet_entered,
    only_symbol,
    unknown_order,
)
from cda_check.explain.witness import Witness
from cda_check.logs import cutting as cut
from cda_check.logs.decode import ids
from cda_check.logs.decode.raw import Column, Refused
from cda_check.logs.needs import NeedMore
from cda_check.logs.pair import Logs
from cda_check.model import BOUND, NONE, CheckError, Command, Report, Side, Unit, counted
from cda_check.model.story import BookAtTime, OrderStory, QueuedOrder
from cda_check.native import arrays
from cda_check.native.store import Store

FOLLOWS = (
    "a breach here follows from an earlier finding. If that was only a fault of the log, such as a lost row, the"
    " exchange's own book was not the book as logged"
)
DUPLICATE = "a new order came with this id while it was in use, which cda-check reports as duplicate-id"
MAY_BE_MISREAD = "another option may explain the mismatch; cda-check gives the hint"


def story(run: Run, question: Question) -> OrderStory:
    """Returns all that happened to the order that is asked about."""
    report, logs, typed = *_checked(run), (question.order or "").strip()
    keys = _keys_of(logs, typed)
    if not keys:
        raise outcome.error_of(report) if report.undecided else unknown_order(typed, logs.settings.symbols)
    name = only_symbol([logs.context.symbol_name(symbol) for symbol in keys], typed)
    [(symbol, own_keys)] = keys.items()
    lives, has_followers, has_duplicates, at = [], False, False, None
    for key in own_keys:  # in FIX, each order that has the id has a key of its own
        with _replaying(run) as (witness, exchange):
            at = None if question.at is None else _moment("--at", question.at, logs, witness)
            narrator = LogNarrator(witness, logs.context, Phrases(question.anonymise), symbol, key)
            replay(run.judging.shown("Explaining", logs.orders()), exchange)
            _require_trades(witness, symbol, logs)
            witness.end()
            if not witness.in_progress:
                witness.close()
            witness.end()
            witness.is_expiring = True
            narrator.clock.pass_to((witness.schedule.day.last, witness.schedule.day.last_fraction))
            exchange.close()
            witness.end()
        lives += narrator.lives
        has_followers |= narrator.has_followers
        has_duplicates |= narrator.has_duplicates
    if not lives:
        raise unknown_order(typed, logs.settings.symbols)
    if at is not None:
        if not (earlier := [life for life in lives if life.start <= at]):
            raise not_yet_entered(typed, question.at or "", logs.context.iso_time(*lives[0].start))
        lives = earlier[-1:]
    events = tuple(event for life in lives for event in life.events)
    is_right = not any(event.breach for event in events)
    notes = [FOLLOWS] * (has_followers and not is_right) + [DUPLICATE] * has_duplicates + _notes(report, question)
    notes += [f"{len(lives):,} orders had this id in turn; choose one with --at"] * (len(lives) > 1)
    owners = {life.owner for life in lives}
    return OrderStory(typed, name, owners.pop() if len(owners) == 1 else None, is_right, events, tuple(notes))


def book(run: Run, question: Question) -> BookAtTime:
    """Returns the book as logged at the time that is asked about."""
    report, logs = _checked(run)
    if report.undecided and not report.findings_by_symbol:
        raise outcome.error_of(report)
    context, phrases = logs.context, Phrases(question.anonymise)
    name = only_symbol([*report.findings_by_symbol, *(each.symbol for each in report.undecided)])
    symbol = 0 if name is None else context.symbols.codes[name]
    with _replaying(run) as (witness, exchange):
        moment = _moment("--book-at", question.book_at or "", logs, witness)
        witness.watch(symbol)
        replay(_up_to(run.judging.shown("Explaining", logs.orders()), symbol, moment), exchange)
        _require_trades(witness, symbol, logs)
        ExpiryClock(witness, context).pass_to(moment)
        exchange.close()
    market = witness.market

    def queue(side: int) -> Iterator[QueuedOrder]:
        slot = market.best(symbol, side)
        while slot:
            order, owner = market.orders.at(slot), context.owner_name(market.terms.at(slot).owner)
            price = context.price(order.price, symbol) if -BOUND < order.price < BOUND else None
            terms = context.quantity(order.open, symbol), price
            line = context.files.order_line(order.entered_at)
            yield phrases.queued(context.label(market.orders.name(slot)).id, *terms, line, owner)
            slot = market.behind(slot)

    notes = _notes(report, question)
    if count := sum(witness.docket.filed.at(each).symbol == symbol for each in range(1, witness.docket.count + 1)):
        notes.insert(0, f"this is the book as logged, after {counted(count, 'finding')}; the exchange's own may differ")
    time = context.iso_time(*moment) or ""
    return BookAtTime(name, time, tuple(queue(Side.BID)), tuple(queue(Side.ASK)), tuple(notes))


def _require_trades(witness: Witness, symbol: int, logs: Logs) -> None:
    """Refuses to answer once the replay has met an instruction whose trades are pending: the book is unknown then."""
    if (book := witness.market.books.at(symbol)).is_pending:
        place = logs.context.files.exact(book.place)
        raise CheckError(f"{place}: the trades of this instruction are not all logged yet; ask again once they are")


def _checked(run: Run) -> tuple[Report, Logs]:
    """Checks the logs, which settles how they are read. Returns the report, and the logs with their owners."""
    report = run.report()
    run.judging.read_for_reports()
    return report, run.judging.logs


@contextmanager
def _replaying(run: Run) -> Iterator[tuple[Witness, Exchange]]:
    """Yields a witness that watches nothing yet, and its exchange."""
    logs, part = run.judging.logs, run.judging.whole("Surveying")
    with closing(Store()) as store, logs.explaining():
        witness, _ = ledger_for(run.judging.setup(), logs.context, part, Brief(), store, Witness)
        assert isinstance(witness, Witness)
        witness.clerk = Clerk(witness, part.others, 0, lambda _: False)
        exchange = Exchange(witness)
        witness.expiry = exchange.entry.expiry
        yield witness, exchange
        if witness.docket.is_abandoned:
            raise CheckError("almost nothing in the two logs agrees, so there is no book to go by; run cda-check")


def _keys_of(logs: Logs, typed: str) -> dict[int, list[int]]:
    """Returns, for each symbol in which an order gets this id, the keys by which the replay knows it."""
    found: dict[int, dict[int, None]] = {}
    key = NONE if logs.order_log.plan.fix else _key(logs, typed)
    for rows in map(OrderBatch, logs.orders()):
        for row in range(rows.size) if logs.order_log.plan.fix else arrays.rows_with(memoryview(rows.id.key), key):
            gets_id = Command.is_new_order(rows.command[row]) or rows.orig_id.key[row] != NONE
            if gets_id and rows.id.key[row] != NONE and (key != NONE or typed in logs.context.label(rows.id.name(row))):
                found.setdefault(rows.symbol[row], {})[rows.id.key[row]] = None
    return {symbol: list(keys) for symbol, keys in found.items()}


def _key(logs: Logs, typed: str) -> int:
    """Returns the key that a cell with this text would have, or NONE."""
    settings, notation = logs.settings, logs.order_log.plan.notation
    with suppress(Refused, NeedMore):
        separators = settings.profile.separators(Unit.ID)
        return arrays.view(
            ids.decode("id", Column.constant(typed, 1), notation, settings.drop_zeros, separators)["id"]
        )[0]
    return NONE


def _moment(flag: str, text: str, logs: Logs, witness: Witness) -> Moment:
    day, plan, profile = witness.schedule.day, logs.order_log.plan, logs.settings.profile
    if day.first == NONE:
        raise CheckError(
            f"{flag} needs times, and {logs.order_log.name} has none; name them with --column timestamp=NAME"
        )
    clock = LogClock(
        (day.first, day.first_fraction),
        (day.last, day.last_fraction),
        is_numeric=plan.traits["orders"].has_unitless_times,
        day_length=plan.traits["orders"].day_length,
        utc_offset=profile.utc_offset or 0,
        date_order=plan.notation.date_order,
        time_format=profile.time_format,
    )
    return moment_of(flag, text, clock)


def _up_to(orders: Batches, symbol: int, moment: Moment) -> Iterator[pa.RecordBatch]:
    """Yields the instructions up to a time. It stops at the symbol's first later one, since a re-entry steps back."""
    for rows in map(Selection(lambda _: True).orders, orders):
        whole, fraction = cut.cells(rows, "timestamp"), cut.cells(rows, "fraction")
        is_later = pc.or_(
            pc.greater(whole, moment[0]), pc.and_(pc.equal(whole, moment[0]), pc.greater(fraction, moment[1]))
        )
        is_own = pc.and_(pc.equal(cut.cells(rows, "symbol"), symbol), pc.equal(cut.cells(rows, "anywhere"), 0))
        end = pc.index(pc.and_(is_later, is_own), True).as_py()
        yield (rows if end < 0 else rows[:end]).filter(pc.invert(is_later if end < 0 else is_later[:end]))
        if end >= 0:
            return


def _notes(report: Report, question: Question) -> list[str]:
    """Returns what was not checked, and the hints. Those could quote another order's cells."""
    hints = [MAY_BE_MISREAD] * bool(report.suggestions) if question.anonymise else list(report.suggestions)
    return hints + [each.message for each in report.caveats if not each.asked or each.kind.startswith("trades-")]
