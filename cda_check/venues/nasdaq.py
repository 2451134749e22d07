"""Nasdaq's rules: price, then order reference number, as orders from before the open are added with old numbers."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.audit.codes import AWAY, DISPUTED, HIDDEN, IN_DISPUTE, JUDGED, QUEUED, SET_ASIDE, UNCERTAIN, UNSEEN
from cda_check.audit.findings import Findings
from cda_check.audit.judge import Judge
from cda_check.audit.scenes import GONE, OVERFILL, Fill, Shown
from cda_check.audit.skips import Skips
from cda_check.model import events
from cda_check.model.codes import ASK, BID, NONE
from cda_check.model.events import (
    ADD,
    CANCEL,
    EXECUTE,
    EXECUTE_AWAY,
    FILL,
    HALT,
    MODIFY,
    PRINT,
    REMOVE,
    REPLACE,
    RESUME,
    SNAPSHOT,
    TRADE,
    Events,
)
from cda_check.tables.pages import Pages, paged

SHORTEST_HALT = 300 * 10**9
LONGEST_CROSS = 10**9  # from a reopening's first record to its last
# A crossed book, in a feed that does not show halts, waits for the next trade and then for that trade's end.
UNTRADED = 1
TRADING = 2


@paged
class Stock(ctypes.Structure):
    halts: int
    has_suspects: int
    traded_at: int  # a time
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
    at: Callable[[int], Stock]

    def __init__(self) -> None:
        super().__init__(Stock)
        self.layout = self.pages[0]


class Nasdaq(Judge):
    def __init__(self, findings: Findings) -> None:
        super().__init__(events.NASDAQ, findings)
        self.stocks = Stocks()
        self.skips = Skips(findings)
        self.shows_halts = findings.feed.shows_halts
        self.newest = 0  # reference number

    def follow(self, batch: Events) -> None:
        self.skips.follow(batch)
        Judge.follow(self, batch)

    def take(self, book: int, row: int) -> None:
        self.stocks.reserve(book)
        stock = self.stocks.at(book)
        action = self.events.action[row]
        if stock.has_suspects and self.events.time[row] != stock.traded_at:
            self._settle_skips(book)
        if stock.crossing == TRADING and self.events.time[row] > stock.crossing_ends:
            self._settle_crossing(book)
        if action == ADD:
            self._add(book, row, self.events.id[row], self.events.side[row], self.events.id[row])
        elif action == CANCEL and self._follows(book, row, FILL) and stock.last_id == self.events.id[row]:
            self.strays += self.events.quantity[row] != stock.last_quantity
        elif action in (REMOVE, CANCEL):
            self._cancel(book, row)
        elif action == REPLACE:
            self._replace(book, row)
        elif action in (EXECUTE, EXECUTE_AWAY):
            self._execute(book, row, action == EXECUTE_AWAY)
        elif action in (PRINT, TRADE):
            self._note_trade(book, row)
            self.not_judged[HIDDEN] += 1
            stock.prints += 1
            stock.last_price = self.events.price[row]
            stock.last_sequence = self.events.sequence[row]
        elif action == FILL:
            self._fill(book, row)
        elif action == MODIFY:
            self._modify(book, row)
        elif action == HALT:
            stock.halts |= self.events.quantity[row]
        elif action == RESUME:
            stock.halts &= ~self.events.quantity[row]
        stock.last_action = action

    def close(self, book: int) -> None:
        self.stocks.reserve(book)
        if self.stocks.at(book).has_suspects:
            self._settle_skips(book)
        if self.stocks.at(book).crossing:
            self._settle_crossing(book)

    def _add(self, book: int, row: int, id: int, side: int, latest: int) -> None:
        self.orders += 1
        live = self.books.find(book, id)
        is_duplicate = live and not self.events.flags[row] & SNAPSHOT and self.excuse(book) == JUDGED
        if is_duplicate:
            self._duplicate(book, row, id, side, live)
        if live:
            self.books.remove(live, 0)
        was_crossed = self.books.is_crossed(book)  # a halt may have left it so, until the cross
        place = self.events.place[row]
        slot = self.books.add(book, id, side, self.events.price[row], self.events.quantity[row], place, id, latest)
        self.newest = max(self.newest, id)
        stock = self.stocks.at(book)
        if not self.events.quantity[row]:
            self.books.remove(slot, 0)
        elif is_duplicate:
            self.books.move(slot, IN_DISPUTE)
        elif self.books.is_crossed(book) and not (was_crossed or stock.halts or stock.crossing):
            self._crossed(book, side, place)

    def _cancel(self, book: int, row: int) -> None:
        quantity = self.events.quantity[row]
        slot = self._named(book, row)
        if not slot:
            self.strays += self.books.left_at(book, self.events.id[row]) != IN_DISPUTE
        elif self.events.action[row] == REMOVE:
            self.books.remove(slot, self.events.place[row])
        else:
            self.strays += quantity > self.books.orders.at(slot).open
            self._reduce(slot, quantity, self.events.place[row])

    def _replace(self, book: int, row: int) -> None:
        slot = self._named(book, row)
        if slot:
            side = self.books.orders.at(slot).side
            self.books.remove(slot, self.events.place[row])
            self._add(book, row, self.events.new_id[row], side, self.events.new_id[row])
        else:  # so the new order's side is not known either
            self.strays += self.books.left_at(book, self.events.id[row]) != IN_DISPUTE

    def _modify(self, book: int, row: int) -> None:
        """Nasdaq itself has no such message, so only a reduction surely keeps the place."""
        id = self.events.id[row]
        slot = self._named(book, row)
        order = self.books.orders.at(slot)
        is_in_place = slot and order.price == self.events.price[row] and order.side == self.events.side[row]
        if is_in_place and self.events.quantity[row] < order.open:
            self._reduce(slot, order.open - self.events.quantity[row], self.events.place[row])
        else:
            if slot:
                self.books.remove(slot, 0)
            self._add(book, row, id, self.events.side[row], max(self.newest, id))

    def _fill(self, book: int, row: int) -> None:
        stock = self.stocks.at(book)
        has_trade = self._follows(book, row, TRADE)
        if has_trade:  # which was no hidden execution after all
            self.executions -= 1
            self.not_judged[HIDDEN] -= 1
            stock.prints -= 1
        is_away = not (has_trade or self._follows(book, row, FILL)) or stock.last_price != self.events.price[row]
        stock.last_sequence = self.events.sequence[row]
        stock.last_id = self.events.id[row]
        stock.last_quantity = self.events.quantity[row]
        self._execute(book, row, is_away)

    def _execute(self, book: int, row: int, is_away: bool) -> None:
        self._note_trade(book, row)
        stock = self.stocks.at(book)
        slot = self._named(book, row)
        order = self.books.orders.at(slot)
        if stock.halts or (slot and self.events.price[row] != NONE and self.events.price[row] != order.price):
            is_away = True
        stock.prints += is_away
        reason = self.excuse(book)
        if reason == JUDGED:
            reason = self._judge(book, row, slot, is_away) if slot else self._judge_absent(book, row)
        if reason != JUDGED:
            self.not_judged[reason] += 1
        if slot and stock.has_suspects and self.events.quantity[row] >= order.open:
            self._note_executed(book, order.id)
        if slot:
            self._reduce(slot, self.events.quantity[row], self.events.place[row])

    def _judge(self, book: int, row: int, slot: int, is_away: bool) -> int:
        order = self.books.orders.at(slot)
        if order.state != QUEUED:
            return DISPUTED
        is_first = self.books.is_first(book, order.side, order.price, order.earliest, order.latest, slot)
        if self.events.quantity[row] > order.open:
            self._overfill(book, row, slot)
        elif is_away or self.stocks.at(book).crossing:
            return AWAY if is_away else UNCERTAIN
        elif self.books.skips:
            self.stocks.at(book).has_suspects = 1
            self._suspect(book, row, slot)
        elif not is_first:
            return UNCERTAIN
        return JUDGED

    def _judge_absent(self, book: int, row: int) -> int:
        left_at = self.books.left_at(book, self.events.id[row])
        if left_at <= self.instruments.at(book).cleared_at:
            return DISPUTED if left_at == IN_DISPUTE else UNSEEN
        self._gone(book, row, left_at)
        return JUDGED

    def _note_trade(self, book: int, row: int) -> None:
        stock = self.stocks.at(book)
        time = self.events.time[row]
        if stock.crossing == UNTRADED:
            stock.crossing = TRADING
            stock.crossing_ends = time + LONGEST_CROSS
            stock.prints = 0
            stock.may_reopen = self.books.is_crossed(book) or time - SHORTEST_HALT >= stock.traded_at
        stock.traded_at = time
        self.executions += 1

    def _follows(self, book: int, row: int, action: int) -> bool:
        stock = self.stocks.at(book)
        return stock.last_action == action and stock.last_sequence == self.events.sequence[row]

    def _named(self, book: int, row: int) -> int:
        slot = self.books.find(book, self.events.id[row])
        if slot and self.books.orders.at(slot).state == SET_ASIDE:
            self._recall(book, slot)
        return slot

    def _reduce(self, slot: int, quantity: int, place: int) -> None:
        order = self.books.orders.at(slot)
        order.open -= quantity
        if order.open <= 0:
            self.books.remove(slot, 0 if order.open else place)

    # What follows is rare, and holds the GIL.

    def _crossed(self, book: int, side: int, place: int) -> None:
        self._settle_skips(book)  # an incoming order's remainder crosses what it has skipped
        if self.excuse(book) == JUDGED and self.skips.stays_crossed(book, side, place):
            self.findings.suspect_crossing(book)
            if self.shows_halts:
                self.findings.confirm_crossing(book)
            else:
                self.stocks.at(book).crossing = UNTRADED

    def _settle_crossing(self, book: int) -> None:
        """A halt ends in a cross, which prints a trade with no side and leaves the book uncrossed."""
        stock = self.stocks.at(book)
        may_be_halt = stock.prints and stock.may_reopen and not self.books.is_crossed(book)
        if stock.crossing == UNTRADED or may_be_halt or self.excuse(book) != JUDGED:
            self.findings.excuse_crossing(book, False)
        else:
            self.findings.confirm_crossing(book)
        stock.crossing = 0

    def _settle_skips(self, book: int) -> None:
        self.stocks.at(book).has_suspects = 0
        for reason in self.skips.settle(book):
            if reason != JUDGED:
                self.not_judged[reason] += 1

    def _suspect(self, book: int, row: int, slot: int) -> None:
        self.skips.suspect(book, self._as_fill(row, slot), slot)

    def _note_executed(self, book: int, id: int) -> None:
        self.skips.executed[book].add(id)

    def _recall(self, book: int, slot: int) -> None:
        self.not_judged[UNCERTAIN] -= self.skips.recall(book, slot)

    def _overfill(self, book: int, row: int, slot: int) -> None:
        self.findings.fault(OVERFILL, book, self._as_fill(row, slot), slot, None, 0)
        self.findings.dispute([slot, *self.findings.skipped()])

    def _gone(self, book: int, row: int, left_at: int) -> None:
        """The fill may have been meant for the best order of either side."""
        self.findings.fault(GONE, book, self._as_fill(row, 0), 0, None, left_at)
        self.findings.dispute([self.books.best(book, BID), self.books.best(book, ASK)])

    def _duplicate(self, book: int, row: int, id: int, side: int, live: int) -> None:
        order = Shown(id, side, self.events.price[row], self.events.quantity[row], self.events.place[row])
        self.findings.duplicate(book, order, live)

    def _as_fill(self, row: int, slot: int) -> Fill:
        order = self.books.orders.at(slot)
        side = order.side if slot else self.events.side[row]
        price = order.price if slot and self.events.price[row] == NONE else self.events.price[row]
        return Fill(self.events.place[row], self.events.id[row], side, self.events.quantity[row], price)
