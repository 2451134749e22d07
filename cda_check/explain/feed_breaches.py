"""Marks the audit's findings in the story of a feed's order. No finding's message is quoted, as it has other ids."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from cda_check.explain.feed_order import FeedOrder
from cda_check.explain.phrases import Other, Phrases
from cda_check.feeds.scenes import FeedFault
from cda_check.model import Side, Trade


def ids_in(fault: FeedFault) -> set[int]:
    """Returns the id of each order that a finding has."""
    finding = fault.finding
    named = [finding.order_id, *(id for each in (*finding.expected, *finding.actual) for id in _parties(each))]
    return {int(id) for id in named if id} | {each.id for each in fault.wronged}


def mark(orders: Sequence[FeedOrder], fault: FeedFault, phrases: Phrases) -> None:
    """Marks a finding in the story of each order that had one of its ids at the time."""
    finding, place = fault.finding, fault.finding.order_line or 0
    for id in sorted(ids_in(fault)):
        had_it = [each for each in orders if id in each.ids and each.symbol == finding.symbol]
        begun = [(each, at) for each in had_it if (at := _last_by(each, finding.order_file, place)) is not None]
        for order, at in begun[-2 if finding.rule == "duplicate-id" else -1 :]:
            event, breach = order.events[at], _breach(fault, id, phrases)
            if event.order_file == finding.order_file and event.order_line in (place, *finding.trade_lines):
                if breach not in (event.breach or ""):
                    order.events[at] = replace(event, breach="; ".join(filter(None, (event.breach, breach))))
            else:
                words = _deed(fault, phrases)
                added = replace(event, order_line=place, time=finding.time, event=words, lost_place=False)
                order.events.insert(at + 1, replace(added, breach=breach, order_file=finding.order_file))


def _last_by(order: FeedOrder, file: str | None, place: int) -> int | None:
    """Returns the index of the order's last event up to this place, or None if it began later."""
    for at in reversed(range(len(order.events))):
        event = order.events[at]
        if event.order_file == file and event.order_line and event.order_line <= place:
            return at
    # A snapshot that changes nothing is not told, so the last event may be in an earlier file.
    earlier = order.files[: order.files.index(file)] if file in order.files else []
    return max((at for at, event in enumerate(order.events) if event.order_file in earlier), default=None)


def _breach(fault: FeedFault, id: int, phrases: Phrases) -> str:
    finding, subject = fault.finding, Other(fault.finding.order_id, fault.side)
    wronged = [Other(str(each.id), each.side) for each in fault.wronged]
    is_subject, is_wronged = str(id) == finding.order_id, any(each.id == id for each in fault.wronged)
    due, got = ([each for each in trades if str(id) in _parties(each)] for trades in (finding.expected, finding.actual))
    if finding.rule == "positive-spread":
        return phrases.left_crossed(wronged[0] if is_subject else subject)
    if finding.rule == "price-time-priority" and is_wronged:
        return phrases.passed_over([subject] if subject.id else [], _total(due) or None)
    if finding.rule == "price-time-priority" and is_subject:
        return phrases.out_of_turn(wronged)
    if is_subject and got and _total(due) != _total(got):
        return phrases.misfilled(_total(due), _total(got))
    if is_subject and due and due[0].price is not None and got[0].price not in (None, due[0].price):
        return phrases.mispriced(due[0].price, got[0].price or Decimal(0))
    return phrases.broke(finding.rule)


def _deed(fault: FeedFault, phrases: Phrases) -> str:
    """Words a finding's record, which changed neither the order nor what was ahead of it."""
    finding = fault.finding
    subject = Other(finding.order_id, fault.side)
    if finding.rule == "positive-spread":
        return phrases.crossed()
    if not finding.order_id:
        subject = Other(None, 1 - fault.side if fault.side in (Side.BID, Side.ASK) else None)
        return phrases.took(subject, fault.quantity)
    return phrases.other_filled(subject, fault.quantity)


def _parties(trade: Trade) -> tuple[str, str]:
    return trade.bid_id, trade.ask_id


def _total(trades: Sequence[Trade]) -> Decimal:
    return sum((each.quantity for each in trades), Decimal(0))
