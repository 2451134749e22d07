"""CME's first-in-first-out rules for the trades of one event.

An event has steps, each a trade and its fills, and then the updates to the book. Each step is judged against the book
from before the event, less the earlier steps' fills. An order that is used up, or that self-match prevention cancels,
is lifted out of its queue, so whatever is still ahead of a fill has been skipped.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.feeds.books import DisplayedBooks
from cda_check.feeds.codes import NO_SIDE, Action, Excuse, FillFault, Standing
from cda_check.feeds.findings import Findings
from cda_check.feeds.held import HeldEvents
from cda_check.feeds.scenes import FeedFill
from cda_check.model import NONE, Side
from cda_check.native.pages import Pages
from cda_check.native.records import record

FRONT = -1  # of a queue
BACK = 1 << 62
NO_UPDATE = -1


@record
class OrderMark(ctypes.Structure):
    """What the event in hand does to an order. All but the remainder are places."""

    remainder: int  # that its updates leave
    used_up_at: int
    refreshed_by: int
    last_fill: int


class Marks(Pages):
    """The `OrderMark` of the order in each slot."""

    at: Callable[[int], OrderMark]
    kind = OrderMark


class TradeSteps:
    """Judges the trades of one held event at a time: call `begin`, and then `judge`."""

    def __init__(self, findings: Findings, held: HeldEvents, not_judged: memoryview) -> None:
        self.findings = findings
        self.books: DisplayedBooks = findings.books
        self.held = held
        self.not_judged = not_judged
        self.marks = Marks()
        self.book = self.first = self.cleared_at = 0
        self.trade = self.end = self.side = self.total = self.bought = self.sold = 0  # of the step in hand
        self.is_uncross = self.has_finding = False

    def begin(self, book: int, first: int, cleared_at: int) -> None:
        """Looks up the event's orders, and finds whether it begins with an uncross."""
        self.book = book
        self.first = first
        self.cleared_at = cleared_at
        self.has_finding = False
        at = first
        while at:
            record = self.held.at(at)
            if record.action == Action.FILL or record.action == Action.CANCEL or record.action == Action.MODIFY:
                record.slot = self.books.find(book, record.id)
                self.marks.reserve(record.slot)
                self.marks.at(record.slot).remainder = NO_UPDATE
                self.marks.at(record.slot).used_up_at = self.marks.at(record.slot).last_fill = 0
            at = record.next
        at = first
        while self.held.at(at).action != Action.TRADE and self.held.at(at).next:
            at = self.held.at(at).next
        self._survey(at)

    def judge(self, excuse: int) -> None:
        """Judges each step, and then the updates. With an excuse, the fills are only counted and applied."""
        self._mark()
        at = self.first
        self.trade = 0
        while at:
            record = self.held.at(at)
            if record.action == Action.TRADE:
                self._step(at, Excuse.DISPUTED if self.has_finding else excuse)
                while record.next and self.held.at(record.next).action == Action.FILL:
                    record = self.held.at(record.next)
            elif record.action == Action.FILL:  # the file begins after its trade
                self.trade = 0
                self._apply(at, Excuse.UNFINISHED)
            at = record.next
        if excuse == Excuse.JUDGED and not self.has_finding:
            self._check_updates()
        self.books.lower(self.book)

    def _mark(self) -> None:
        """Notes each order's remainder and last fill, and lifts the orders that the event cancels unfilled."""
        at = self.first
        while at:
            record = self.held.at(at)
            mark = self.marks.at(record.slot)
            if record.action == Action.FILL:
                mark.last_fill = record.place
            elif record.action == Action.MODIFY:
                mark.remainder = record.quantity
            elif record.action == Action.CANCEL:
                before = self.books.orders.at(record.slot).open if mark.remainder == NO_UPDATE else mark.remainder
                mark.remainder = max(0, before - record.quantity)
            at = record.next
        at = self.first
        while at:
            slot = self.held.at(at).slot
            if slot and not self.marks.at(slot).remainder and not self.marks.at(slot).last_fill:
                self._lift(slot)
            at = self.held.at(at).next

    def _survey(self, trade: int) -> None:
        """Finds the resting side and the sums of the fills. An uncross's fills have no side, so the book gives it."""
        self.trade = trade
        incoming = self.held.at(trade).side
        self.total = self.bought = self.sold = 0
        at = self._next_fill(trade)
        while at:
            record = self.held.at(at)
            if not self._is_own(at):
                self.total += record.quantity
                if record.slot and self.books.orders.at(record.slot).side == Side.BID:
                    self.bought += record.quantity
                elif record.slot:
                    self.sold += record.quantity
            self.end = record.place
            at = self._next_fill(at)
        sides = (self.bought > 0) + 2 * (self.sold > 0)
        self.is_uncross = incoming == NO_SIDE and (sides == 3 or self.total > self.held.at(trade).quantity)
        self.side = 1 - incoming if incoming != NO_SIDE else sides - 1 if sides and not self.is_uncross else NO_SIDE

    def _step(self, trade: int, excuse: int) -> None:
        self._survey(trade)
        at = self._next_fill(trade)
        while at:
            self._apply(at, excuse)
            at = self._next_fill(at)
        if excuse == Excuse.JUDGED and not (self._check_prices() and self._check_sum() and self._check_queues()):
            self._dispute_fills()
        at = self._next_fill(trade)
        while at:  # a later aggressor's self-match prevention may cancel what this one left
            record = self.held.at(at)
            mark = self.marks.at(record.slot)
            if record.slot and not mark.remainder and mark.last_fill == record.place:
                self._lift(record.slot)
            at = self._next_fill(at)

    def _apply(self, at: int, excuse: int) -> None:
        """Adds a fill to its order. One that cannot be judged is counted, and its record loses the order's slot."""
        record = self.held.at(at)
        order = self.books.orders.at(record.slot)
        reason = excuse
        if self._is_own(at):  # it was modified into a cross, so its old entry is gone
            reason = Excuse.OWN
            if record.slot:
                self.books.move(record.slot, Standing.SET_ASIDE)
        elif not record.slot:
            reason = self._judge_absent(at) if excuse == Excuse.JUDGED else excuse
        elif order.state == Standing.SET_ASIDE:
            reason = Excuse.UNDISPLAYED
        else:
            order.filled += record.quantity
            if order.filled >= order.open:
                self._use_up(at)
            if order.state == Standing.IN_DISPUTE and excuse == Excuse.JUDGED:
                reason = Excuse.DISPUTED
        if reason != Excuse.JUDGED:
            self.not_judged[reason] += 1
            record.slot = 0

    def _use_up(self, at: int) -> None:
        """Lifts an order whose display is filled, and notes the bounds of its next slice's priority.

        Where one fill sums several slices, the last may have been refreshed anywhere in the step.
        """
        record = self.held.at(at)
        mark = self.marks.at(record.slot)
        is_one_slice = self.books.orders.at(record.slot).filled == self.books.orders.at(record.slot).open
        if not mark.used_up_at:
            mark.used_up_at = record.place if is_one_slice else self.held.at(self.trade).place
        mark.refreshed_by = record.place if is_one_slice else max(record.place, self.end)
        self._lift(record.slot)

    def _judge_absent(self, at: int) -> int:
        id = self.held.at(at).id
        left_at = self.books.left_at(self.book, id)
        if left_at == Standing.IN_DISPUTE:
            return Excuse.DISPUTED
        if self.is_uncross or self._came_in(id):
            return Excuse.UNDISPLAYED
        if left_at <= self.cleared_at:
            return Excuse.UNSEEN
        return Excuse.JUDGED if not self._fault(FillFault.GONE, at, left_at) else Excuse.DISPUTED

    def _came_in(self, id: int) -> bool:
        """Returns whether an earlier step's aggressor has this id. Its remainder rests before the feed shows it."""
        at = self.first
        while at != self.trade and not (self.held.at(at).action == Action.TRADE and self.held.at(at).id == id):
            at = self.held.at(at).next
        return at != self.trade

    def _check_prices(self) -> bool:
        price = self.held.at(self.trade).price
        at = self._next_judged(self.trade)
        while at:
            record = self.held.at(at)
            order = self.books.orders.at(record.slot)
            if self.is_uncross:
                if price > order.price if order.side == Side.BID else price < order.price:
                    return self._fault(FillFault.LIMIT, at, 0)
            elif order.side != self.side or record.side == 1 - self.side:
                return self._fault(FillFault.SIDE, at, 0)
            elif record.price != order.price or record.price != price:
                return self._fault(FillFault.PRICE if record.price != order.price else FillFault.TRADE_PRICE, at, 0)
            at = self._next_judged(at)
        return not self.has_finding

    def _check_sum(self) -> bool:
        """Checks the sum of a step's fills. Those that fall short of the trade leave the rest to implied orders."""
        quantity = self.held.at(self.trade).quantity
        if self.is_uncross and self.total == 2 * quantity and max(self.bought, self.sold) > quantity:
            return self._fault(FillFault.LOPSIDED, self._next_fill(self.trade), max(self.bought, self.sold))
        if self.total == 2 * quantity if self.is_uncross else self.total <= quantity:
            return True
        blamed = at = self._next_fill(self.trade)
        while at:
            order = self.books.orders.at(self.held.at(at).slot)
            if self.held.at(at).slot and order.filled > order.open:
                blamed = at
            at = self._next_fill(at)
        return self._fault(FillFault.UNCROSS if self.is_uncross else FillFault.SUM, blamed, self.total)

    def _check_queues(self) -> bool:
        """Checks that no displayed order was skipped, by a fill or by the part that traded with implied orders."""
        at = self._next_judged(self.trade)
        while at:
            slot = self.held.at(at).slot
            order = self.books.orders.at(slot)
            if order.filled > order.open and not self.is_uncross:  # an iceberg's further slices come last
                is_first = self.books.is_first(self.book, order.side, order.price, BACK, BACK, slot)
            else:
                is_first = self.books.is_first(self.book, order.side, order.price, order.earliest, order.latest, slot)
            if self.books.skips:
                return self._skip(at)
            self.not_judged[Excuse.UNCERTAIN] += not is_first
            at = self._next_judged(at)
        if self.side == NO_SIDE:
            return True
        trade = self.held.at(self.trade)
        priority = BACK if self.total < trade.quantity else FRONT
        self.books.is_first(self.book, self.side, trade.price, priority, priority, 0)
        return self._skip(self.trade) if self.books.skips else True

    def _check_updates(self) -> None:
        at = self.first
        while at and not self.has_finding:
            record = self.held.at(at)
            order = self.books.orders.at(record.slot)
            remainder = self.marks.at(record.slot).remainder
            if record.action == Action.TRADE:
                self.trade = at
            elif record.action == Action.FILL and record.slot:
                if remainder == NO_UPDATE:
                    self._fault(FillFault.UPDATE, at, order.filled)
                elif remainder and order.filled < order.open and remainder != order.open - order.filled:
                    self._fault(FillFault.REMAINDER, at, remainder)
            at = record.next
        if self.has_finding:
            self._dispute_fills()

    def _dispute_fills(self) -> None:
        """Disputes the orders of the whole event, as its later steps go unjudged."""
        at = self.first
        while at:
            slot = self.held.at(at).slot
            if slot and self.books.orders.at(slot).state != Standing.SET_ASIDE:
                self.books.move(slot, Standing.IN_DISPUTE)
            at = self.held.at(at).next

    def _lift(self, slot: int) -> None:
        if self.books.orders.at(slot).state == Standing.QUEUED:
            self.books.move(slot, Standing.LIFTED)

    def _is_own(self, at: int) -> bool:
        return self.trade != 0 and 0 < self.held.at(self.trade).id == self.held.at(at).id

    def _next_fill(self, at: int) -> int:
        following = self.held.at(at).next
        return following if following and self.held.at(following).action == Action.FILL else 0

    def _next_judged(self, at: int) -> int:
        at = self._next_fill(at)
        while at and not self.held.at(at).slot:
            at = self._next_fill(at)
        return at

    def _fault(self, kind: int, at: int, number: int) -> bool:
        """Files a finding, unless the event already has one. Returns False, for the check that has failed."""
        if not self.has_finding:
            slot = self.held.at(at).slot
            self.findings.fault(kind, self.book, self._as_fill(at), slot, self._as_fill(self.trade), number)
        self.has_finding = True
        return False

    def _skip(self, at: int) -> bool:
        trade = self._as_fill(self.trade)
        implied = trade._replace(id=NONE, side=self.side, quantity=trade.quantity - self.total or trade.quantity)
        self.findings.skip(self.book, implied if at == self.trade else self._as_fill(at), self.held.at(at).slot, trade)
        self.has_finding = True
        return False

    def _as_fill(self, at: int) -> FeedFill:
        record = self.held.at(at)
        side = self.books.orders.at(record.slot).side if record.slot else record.side
        id = NONE if record.action == Action.TRADE and not record.id else record.id
        return FeedFill(record.place, id, side, record.quantity, record.price, record.time)
