"""Nasdaq's rules: price, then order reference number, as orders from before the open are added with old numbers."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.feeds.codes import (
    DAY,
    HOUR,
    NASDAQ_MIDNIGHT,
    NO_SIDE,
    Action,
    EventFlag,
    Excuse,
    FillFault,
    Publisher,
    Standing,
)
from cda_check.feeds.events import Event, Events
from cda_check.feeds.findings import Findings
from cda_check.feeds.judge import Judge
from cda_check.feeds.scenes import FeedFill, Shown
from cda_check.feeds.skips import Skips
from cda_check.model import NONE, Side
from cda_check.native.pages import Pages
from cda_check.native.records import record

MIN_NIGHT = 6 * HOUR  # from the end of one session to the start of the next
MIN_HALT_TIME = 300 * 10**9
MAX_CROSS_TIME = 10**9  # from a reopening's first record to its last
MAX_SUSPECTS = 100  # fills in one instant. Each costs a picture of the book
# A crossed book that a halt may explain waits for the next trade and then for that trade's end.
UNTRADED = 1
TRADING = 2

_GOES_BACK = "the time goes back here, as when files are joined; give each on its own, with its records in their order"


@record
class Stock(ctypes.Structure):
    """What Nasdaq's judge knows of one stock, beyond its book."""

    newest: int  # reference number
    halts: int
    suspects: int
    seen_at: int  # these two are times
    traded_at: int
    crossing: int
    may_reopen: int
    crossing_ends: int
    prints: int  # since the crossing was traded
    # Databento gives one execution as a trade, a fill and a cancel, with one sequence number.
    last_action: int
    last_sequence: int
    last_price: int
    last_id: int
    last_quantity: int


class Stocks(Pages):
    """The `Stock` of each book."""

    at: Callable[[int], Stock]
    kind = Stock


class Nasdaq(Judge):
    """The judge of Nasdaq's feed, as ITCH, LOBSTER or Databento MBO."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(Publisher.NASDAQ, findings)
        self.stocks = Stocks()
        self.skips = Skips(findings)
        self.shows_halts = findings.feed.shows_halts
        self.has_dates = findings.feed.has_dates
        self.max_step_back = findings.feed.max_step_back or MIN_NIGHT

    def make_room(self, book: int) -> None:
        self.stocks.reserve(book)

    def follow(self, batch: Events) -> None:
        self.skips.follow(batch)
        Judge.follow(self, batch)

    def take(self, row: int) -> None:
        event = self.events.at(row)
        stock = self.stocks.at(event.book)
        if event.time > 0 and not event.flags & EventFlag.SNAPSHOT:
            if stock.seen_at and not -self.max_step_back <= event.time - stock.seen_at < MIN_NIGHT:
                self._mind_the_clock(event)
            stock.seen_at = event.time
        if stock.suspects and event.time != stock.traded_at:
            self._settle_skips(event.book)
        if stock.crossing and self._is_crossing_over(event):
            self._settle_crossing(event.book, True)
        if event.action == Action.ADD:
            self._add(event, event.id, event.side, event.id)
        elif event.action == Action.CANCEL and self._follows(event, Action.FILL):
            self.strays += event.id != stock.last_id or event.quantity != stock.last_quantity
            if event.id != stock.last_id:
                self._cancel(event)
        elif event.action in (Action.REMOVE, Action.CANCEL):
            self._cancel(event)
        elif event.action == Action.REPLACE:
            self._replace(event)
        elif event.action in (Action.EXECUTE, Action.EXECUTE_AWAY):
            self._execute(event, event.action == Action.EXECUTE_AWAY)
        elif event.action in (Action.PRINT, Action.TRADE):
            self._note_trade(event)
            self.not_judged[Excuse.HIDDEN] += 1
            if stock.suspects:
                self._note_print(event)
            stock.prints += 1
            stock.last_price = NONE if event.side == NO_SIDE else event.price  # a cross has no aggressor
            stock.last_quantity = event.quantity
            stock.last_sequence = event.sequence
        elif event.action == Action.FILL:
            self._fill(event)
        elif event.action == Action.MODIFY:
            self._modify(event)
        elif event.action == Action.HALT:
            stock.halts |= event.quantity
        elif event.action == Action.RESUME:
            stock.halts &= ~event.quantity
            if not (stock.halts or stock.crossing) and self.books.is_crossed(event.book):
                self._await_cross(event.book)
        stock.last_action = event.action

    def close(self, book: int) -> None:
        if self.stocks.at(book).suspects:
            self._settle_skips(book)
        if self.stocks.at(book).crossing:
            self._settle_crossing(book, False)

    def day_ends(self, time: int) -> int | None:
        return (_day_of(time) + 1) * DAY + NASDAQ_MIDNIGHT if self.has_dates else None

    def _add(self, event: Event, id: int, side: int, latest: int) -> None:
        self.orders += 1
        live = self.books.find(event.book, id)
        is_duplicate = live and not event.flags & EventFlag.SNAPSHOT and self.excuse(event.book) == Excuse.JUDGED
        if is_duplicate:
            self._duplicate(event, id, side, live)
        if live:
            self.books.remove(live, 0)
        # A halt may have left the book crossed, until the cross.
        is_crossing = self.books.would_cross(event.book, side, event.price) and not self.books.is_crossed(event.book)
        slot = self.books.add(event.book, id, side, event.price, event.quantity, event.place, id, latest)
        stock = self.stocks.at(event.book)
        stock.newest = max(stock.newest, id)
        if not event.quantity:
            self.books.remove(slot, 0)
        elif is_duplicate:
            self.books.move(slot, Standing.IN_DISPUTE)
        elif is_crossing and not (stock.halts or stock.crossing):
            self._crossed(event.book, side, event.place)

    def _cancel(self, event: Event) -> None:
        slot = self._named(event)
        if not slot:
            self.strays += self.books.left_at(event.book, event.id) != Standing.IN_DISPUTE
        elif event.action == Action.REMOVE:
            self.books.remove(slot, event.place)
        else:
            self.strays += event.quantity > self.books.orders.at(slot).open
            self._reduce(slot, event.quantity, event.place)

    def _replace(self, event: Event) -> None:
        slot = self._named(event)
        if slot:
            side = self.books.orders.at(slot).side
            self.books.remove(slot, event.place)
            self._add(event, event.new_id, side, event.new_id)
        else:  # so the new order's side is not known either
            self.strays += self.books.left_at(event.book, event.id) != Standing.IN_DISPUTE

    def _modify(self, event: Event) -> None:
        """Applies a modify. Nasdaq itself has no such message, so only a reduction surely keeps the priority."""
        slot = self._named(event)
        order = self.books.orders.at(slot)
        keeps_price = slot and order.price == event.price and order.side == event.side
        if keeps_price and event.quantity < order.open:
            self._reduce(slot, order.open - event.quantity, event.place)
        else:
            if slot:
                self.books.remove(slot, 0)
            self._add(event, event.id, event.side, max(self.stocks.at(event.book).newest, event.id))

    def _fill(self, event: Event) -> None:
        stock = self.stocks.at(event.book)
        has_trade = self._follows(event, Action.TRADE)
        if has_trade:  # which was no hidden execution after all
            self.executions -= 1
            self.not_judged[Excuse.HIDDEN] -= 1
            stock.prints -= 1
            self.strays += event.quantity != stock.last_quantity
        is_away = not (has_trade or self._follows(event, Action.FILL)) or stock.last_price != event.price
        stock.last_sequence = event.sequence
        stock.last_id = event.id
        stock.last_quantity = event.quantity
        self._execute(event, is_away)

    def _execute(self, event: Event, is_away: bool) -> None:
        self._note_trade(event)
        stock = self.stocks.at(event.book)
        slot = self._named(event)
        order = self.books.orders.at(slot)
        if stock.halts or (slot and event.price != NONE and event.price != order.price):
            is_away = True
        stock.prints += is_away
        self.strays += slot != 0 and event.side == 1 - order.side
        reason = self.excuse(event.book)
        if reason == Excuse.JUDGED:
            reason = self._judge(event, slot, is_away) if slot else self._judge_absent(event)
        if reason != Excuse.JUDGED:
            self.not_judged[reason] += 1
        if slot and stock.suspects:
            self._note_executed(event.book, order.id, event.quantity >= order.open)
        if slot:
            self._reduce(slot, event.quantity, event.place)

    def _judge(self, event: Event, slot: int, is_away: bool) -> int:
        """Judges an execution of an order in the book. Returns why it could not be judged, or else JUDGED."""
        order = self.books.orders.at(slot)
        if order.state != Standing.QUEUED:
            return Excuse.DISPUTED
        is_first = self.books.is_first(event.book, order.side, order.price, order.earliest, order.latest, slot)
        if event.quantity > order.open:
            self._overfill(event, slot)
        elif is_away or self.stocks.at(event.book).crossing:
            return Excuse.AWAY if is_away else Excuse.UNCERTAIN
        elif self.books.skips and self.stocks.at(event.book).suspects < MAX_SUSPECTS:
            self.stocks.at(event.book).suspects += 1
            self._suspect(event, slot)
        elif not is_first:
            return Excuse.UNCERTAIN
        return Excuse.JUDGED

    def _judge_absent(self, event: Event) -> int:
        left_at = self.books.left_at(event.book, event.id)
        if left_at <= self.instruments.at(event.book).cleared_at:
            return Excuse.DISPUTED if left_at == Standing.IN_DISPUTE else Excuse.UNSEEN
        self._gone(event, left_at)
        return Excuse.JUDGED

    def _note_trade(self, event: Event) -> None:
        stock = self.stocks.at(event.book)
        if stock.crossing == UNTRADED:
            stock.crossing = TRADING
            stock.crossing_ends = event.time + MAX_CROSS_TIME
            stock.prints = 0
            stock.may_reopen = self.books.is_crossed(event.book) or event.time - MIN_HALT_TIME >= stock.traded_at
        stock.traded_at = event.time
        self.executions += 1

    def _is_crossing_over(self, event: Event) -> bool:
        stock = self.stocks.at(event.book)
        if stock.crossing == TRADING and event.time > stock.crossing_ends:
            return True
        return self.shows_halts and not self.books.is_crossed(event.book)

    def _follows(self, event: Event, action: int) -> bool:
        """Returns whether the stock's last record had this action and the same sequence number."""
        stock = self.stocks.at(event.book)
        return stock.last_action == action and stock.last_sequence == event.sequence

    def _named(self, event: Event) -> int:
        """Returns the slot of the event's order, or 0. An order that was set aside is recalled."""
        slot = self.books.find(event.book, event.id)
        if slot and self.books.orders.at(slot).state == Standing.SET_ASIDE:
            self._recall(event.book, slot)
        return slot

    def _reduce(self, slot: int, quantity: int, place: int) -> None:
        order = self.books.orders.at(slot)
        order.open -= quantity
        if order.open <= 0:
            self.books.remove(slot, 0 if order.open else place)

    # What follows is rare, and holds the GIL.

    def _mind_the_clock(self, event: Event) -> None:
        """Handles a leap in a stock's times. Orders and their numbers last for one day, so a new day has a new book."""
        stock = self.stocks.at(event.book)
        if not self.has_dates and event.time < stock.seen_at:
            self.findings.refuse(event.place, _GOES_BACK)
        if self.has_dates and _day_of(event.time) != _day_of(stock.seen_at):
            self.close(event.book)
            self.books.clear(event.book)
            self.instruments.at(event.book).cleared_at = event.place - 1
            stock.newest = 0

    def _crossed(self, book: int, side: int, place: int) -> None:
        self._settle_skips(book)  # an incoming order's remainder crosses what it has skipped
        if self.excuse(book) == Excuse.JUDGED and self.skips.stays_crossed(book, side, place):
            if self.shows_halts:
                self.findings.suspect_crossing(book, self.stocks.at(book).seen_at)
                self.findings.confirm_crossing(book)
            else:
                self._await_cross(book)

    def _await_cross(self, book: int) -> None:
        self.findings.suspect_crossing(book, self.stocks.at(book).seen_at)
        self.stocks.at(book).crossing = UNTRADED

    def _settle_crossing(self, book: int, is_over: bool) -> None:
        """Confirms or excuses a suspected crossing, by whether a halt may explain it.

        A halt ends in a cross, which prints a trade with no side and leaves the book uncrossed.
        """
        stock = self.stocks.at(book)
        is_crossed = self.books.is_crossed(book)
        may_be_halt = stock.prints and stock.may_reopen and not is_crossed
        is_within_cross = self.shows_halts and stock.prints and not is_over
        if self.shows_halts and not is_crossed:
            self.findings.excuse_crossing(book, True)
        elif stock.crossing == UNTRADED or may_be_halt or is_within_cross or self.excuse(book) != Excuse.JUDGED:
            self.findings.excuse_crossing(book, False)
        else:
            self.findings.confirm_crossing(book)
        stock.crossing = 0

    def _settle_skips(self, book: int) -> None:
        self.stocks.at(book).suspects = 0
        for reason in self.skips.settle(book):
            if reason != Excuse.JUDGED:
                self.not_judged[reason] += 1

    def _suspect(self, event: Event, slot: int) -> None:
        self.skips.suspect(event.book, self._as_fill(event, slot), slot)

    def _note_executed(self, book: int, id: int, is_in_full: bool) -> None:
        self.skips.executed[book][id] = is_in_full

    def _note_print(self, event: Event) -> None:
        self.skips.note_print(event.book, event.side, event.price)

    def _recall(self, book: int, slot: int) -> None:
        self.not_judged[Excuse.UNCERTAIN] -= self.skips.recall(book, slot)

    def _overfill(self, event: Event, slot: int) -> None:
        self.findings.fault(FillFault.OVERFILL, event.book, self._as_fill(event, slot), slot, None, 0)
        self.findings.dispute([slot, *self.findings.skipped()])

    def _gone(self, event: Event, left_at: int) -> None:
        """Reports a fill of an order that had left. Disputes each side's best order, as it may have been meant."""
        self.findings.fault(FillFault.GONE, event.book, self._as_fill(event, 0), 0, None, left_at)
        self.findings.dispute([self.books.best(event.book, Side.BID), self.books.best(event.book, Side.ASK)])

    def _duplicate(self, event: Event, id: int, side: int, live: int) -> None:
        order = Shown(id, side, event.price, event.quantity, event.place)
        self.findings.duplicate(event.book, order, live, event.time)

    def _as_fill(self, event: Event, slot: int) -> FeedFill:
        order = self.books.orders.at(slot)
        side = order.side if slot else event.side
        price = order.price if slot and event.price == NONE else event.price
        return FeedFill(event.place, event.id, side, event.quantity, price, event.time)


def _day_of(time: int) -> int:
    return (time - NASDAQ_MIDNIGHT) // DAY
