"""Answers a question from a public feed, by watching its audit. The books and the priorities are the judges' own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from cda_check.explain import feed_breaches
from cda_check.explain.feed_book import BookCopy, BookWatcher
from cda_check.explain.feed_order import FeedOrder
from cda_check.explain.feed_queue import Queued
from cda_check.explain.feed_story import StoryWatcher
from cda_check.explain.phrases import Phrases
from cda_check.explain.question import Question, moment_of, not_yet_entered, only_symbol, unknown_order
from cda_check.explain.slices import as_nanoseconds
from cda_check.feeds.audit import Audit
from cda_check.feeds.spelling import as_decimal, as_time
from cda_check.model import CheckError, Report, Side, counted, shown
from cda_check.model.story import BookAtTime, OrderStory

PLACES_LISTED = 3
_LEVELS = "LOBSTER has only the best few price levels, so an order beyond them may have come or gone unseen"
_NO_DATES = "cannot tell the files apart, as their times have no dates; give one file"


def story(audit: Audit, question: Question) -> OrderStory:
    """Returns all that happened to the order that is asked about."""
    typed, phrases = (question.order or "").strip(), Phrases(question.anonymise)
    if not re.fullmatch("[0-9]{1,19}", typed) or int(typed) >= 2**63:
        raise CheckError(f"no order has the id {shown(typed)}; a feed's ids are whole numbers below 2^63")
    watcher = StoryWatcher(int(typed), phrases)
    audit.tally.listener = watcher.hear
    report = audit.report(watcher)
    if not (orders := [order for order in watcher.orders if order.events]):
        raise unknown_order(typed, audit.settings.symbols)
    symbol = only_symbol({order.symbol for order in orders}, typed)
    for fault in watcher.faults:
        feed_breaches.mark(orders, fault, phrases)
    if question.at is not None:
        time = as_nanoseconds(moment_of("--at", question.at, watcher.span.clock()))
        orders = [_order_at(orders, time, typed, question.at)]
    events = tuple(event for order in orders for event in order.events)
    if len(audit.feeds) == 1:
        events = tuple(replace(event, order_file=None) for event in events)
    is_right = not any(event.breach for event in events)
    notes = dict.fromkeys([*_story_notes(orders), *_audit_notes(report, is_right)])
    return OrderStory(str(watcher.id), symbol, None, is_right, events, tuple(notes), report.unit)


def book(audit: Audit, question: Question) -> BookAtTime:
    """Returns the displayed book at the time that is asked about."""
    typed, phrases = question.book_at or "", Phrases(question.anonymise)
    watcher = BookWatcher(typed)
    report = audit.report(watcher)
    symbol = only_symbol(watcher.symbols or set(audit.settings.symbols))
    time = as_nanoseconds(moment_of("--book-at", typed, watcher.span.clock()))
    has_dates = watcher.span.has_dates
    if not has_dates and len(watcher.live) > 1:
        raise CheckError(f"--book-at {shown(typed)} {_NO_DATES}")
    known = [copy for copy in watcher.copies.values() if copy.time <= time]
    if watcher.copies and not known:
        first = as_time(min(copy.time for copy in watcher.copies.values()), has_dates)
        raise CheckError(f"--book-at {shown(typed)} is before the feed's snapshot; give a time from {first} on")
    copy = max(reversed(known), key=lambda copy: copy.time, default=BookCopy(time, False, ([], [])))
    sides = [_in_queue_order(orders) for orders in copy.sides]
    bids, asks = (
        tuple(
            phrases.queued(str(each.id), Decimal(each.open), as_decimal(each.price), each.place, None) for each in side
        )
        for side in sides
    )
    notes = [*_book_notes(copy, sides), *_edge_notes(watcher, time, bool(known))]
    notes += [_LEVELS] * any(not feed.shows_all_levels for feed in audit.feeds)
    notes += [f"in the whole feed, {each.message}" for each in report.caveats if each.kind == "stray-updates"]
    return BookAtTime(symbol, as_time(time, has_dates) or typed, bids, asks, tuple(notes), report.unit)


def _order_at(orders: Sequence[FeedOrder], time: int, id: str, typed: str) -> FeedOrder:
    """Returns the order that last had the id at this time."""
    if not orders[0].feed.has_dates and len({order.feed for order in orders}) > 1:
        raise CheckError(f"--at {shown(typed)} {_NO_DATES}")
    if not (begun := [order for order in orders if order.began <= time]):
        raise not_yet_entered(id, typed, as_time(min(order.began for order in orders), orders[0].feed.has_dates))
    return max(reversed(begun), key=lambda order: order.began)


def _story_notes(orders: Sequence[FeedOrder]) -> Iterator[str]:
    if len(orders) > 1:
        yield f"{len(orders):,} orders had this id, and are told in turn; --at chooses one"
    for order in orders:
        yield from order.notes
        for reason, places in order.unjudged.items():
            listed = ", ".join(map(str, places[:PLACES_LISTED])) + ", ..." * (len(places) > PLACES_LISTED)
            yield f"where it was filled ({order.feed.unit} {listed}), an execution was not judged, {reason}"
        if order.is_left_resting:
            yield "it is still in the book when the file ends"
        if not order.feed.shows_all_levels:
            yield _LEVELS
            yield "LOBSTER shows a replacement as a cancel and a new order, with nothing to link the two"


def _audit_notes(report: Report, is_right: bool) -> Iterator[str]:
    """Yields what the feed cannot show, what the audit left unjudged, and why a finding may be no fault."""
    for caveat in report.caveats:
        if caveat.kind == "feed" or (caveat.kind == "unmarked-prices" and not is_right):
            yield caveat.message
        elif not caveat.asked or caveat.kind == "trades-uncertain":
            yield f"in the whole feed, {caveat.message}"
    if not is_right:
        yield from report.suggestions


def _in_queue_order(orders: list[Queued]) -> list[Queued]:
    return sorted(
        (each for each in orders if not each.may_have_left),
        key=lambda each: (-each.price if each.side == Side.BID else each.price, each.earliest, each.latest),
    )


def _book_notes(copy: BookCopy, sides: list[list[Queued]]) -> Iterator[str]:
    yield "a feed shows only displayed orders, and of an iceberg only its slice"
    neighbours = [pair for side in sides for pair in pairwise(side) if pair[0].price == pair[1].price]
    if prices := {(first.side, first.price) for first, second in neighbours if not first.is_ahead_of(second)}:
        yield f"the feed leaves the order of the queue uncertain at {counted(len(prices), 'price')}"
    if count := sum(each.may_have_left for side in copy.sides for each in side):
        yield f"{counted(count, 'order')} not listed, as later trades or orders suggest that they left unseen"
    if all(sides) and sides[Side.BID][0].price >= sides[Side.ASK][0].price:
        yield "the book is locked or crossed; that is lawful only before the open or in a halt"
    if copy.has_gap:
        yield "the feed has a gap before this time, so the book may be wrong"


def _edge_notes(watcher: BookWatcher, time: int, is_known: bool) -> Iterator[str]:
    times, has_dates = watcher.span.times, watcher.span.has_dates
    if not is_known:
        yield "the feed has no record of this symbol up to this time"
    elif not times or time < times[0]:
        yield "this is the snapshot with which the feed opens; it lacks any order that left before it was taken"
    elif time > times[-1]:
        yield f"the feed ends earlier, at {as_time(times[-1], has_dates)}"
