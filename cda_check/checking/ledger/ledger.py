"""The listener that keeps the book as logged, and judges each matching on it."""

from __future__ import annotations

from typing import Protocol

from cda_check.checking.compare.comparison import Comparison
from cda_check.checking.compare.unseen import Unseen
from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.blame import Blame
from cda_check.checking.ledger.booking import Booking
from cda_check.checking.ledger.codes import INCOMING, Breach
from cda_check.checking.ledger.likeness import Likenesses
from cda_check.checking.ledger.parts import Parts
from cda_check.checking.ledger.shares import Shares
from cda_check.checking.ledger.wrong_rows import WrongRows
from cda_check.model import NONE, NOWHERE, Command, Side, State


class LedgerEvents(Protocol):
    """Does in plain Python what is seldom needed. `diagnose/clerk.py` says what each event means."""

    def take_down(self, finding: int, shares: Shares, /) -> None: ...
    def past_the_end(self, finding: int, /) -> None: ...
    def duplicate(self, order: int, /) -> None: ...
    def early(self, order: int, /) -> None: ...
    def late(self, order: int, /) -> None: ...
    def untimely(self, order: int, /) -> None: ...


class Ledger(Comparison):
    """A comparison that never halts. It judges each matching, and then books the logged trades instead."""

    clerk: LedgerEvents

    def __init__(self, attribution: Attribution, blame: Blame, unseen: Unseen, wrong_rows: WrongRows) -> None:
        super().__init__(attribution.market, attribution.backlog, attribution.by_line)
        self.is_book_sure = False
        self.fills_auctions = True
        self.attribution = attribution
        self.shares = attribution.shares
        self.due = self.shares.rehearsal
        self.schedule = attribution.schedule
        self.blame = blame
        self.docket = blame.docket
        self.unseen = unseen
        self.parts: Parts | None = None  # takes the logged trades, if the harm is wanted
        self.wrong_rows = wrong_rows
        self.booking = Booking(attribution)
        self.likenesses = Likenesses(attribution, self.docket)
        self.takes_scenes = True  # until the clerk has enough

    def instruction(self) -> None:
        self.schedule.begin()
        Comparison.instruction(self)
        if self.unseen.is_partial:
            self.unseen.before_instruction()

    def leaving(self, slot: int) -> None:
        if self.unseen.is_partial:
            self.unseen.before_delete(slot)
        if self.market.rows.command[self.market.row] != Command.UPDATE and self.market.orders.dispute_of(slot):
            self.blame.settle(slot)

    def duplicate(self, slot: int) -> None:
        if self.may_be_rejected():
            self.leave_pending()
        else:
            self.docket.blame_row()
            self._call("duplicate", slot)

    def late(self) -> None:
        self._call("late", 0)

    def missed(self, slot: int) -> None:
        """Judges the trades, if any, that follow an update of an order which has left the book as logged."""
        self.unseen.on_update(slot)
        price = self.market.rows.price[self.market.row]
        if self.market.orders.at(slot).state != State.UNSEEN and not self.market.book.collecting:
            if price != NONE and not State.is_cancelled(self.market.orders.at(slot).state):
                self.market.orders.at(slot).price = price  # the exchange may still have it
            self.due.clear()
            self.attribution.gather(slot)
            if self.attribution.count:
                self.docket.blame_row()
                self._judge()
                self.booking.trade()
                self.market.conclude(self.market.orders.at(slot).side)

    def entering(self, slot: int) -> None:
        if not slot:
            self._uncross()
        else:
            if self.unseen.is_partial:
                self.unseen.catch_up(slot)
            self.blame.doubt_if_stop(slot)
            self.blame.doubt_if_own_best(slot)
            self.blame.doubt_if_hindered(slot)
            if self.market.first_crossed(slot) or self.attribution.involves(
                self.backlog.first(self.market.symbol), slot
            ):
                self._meet_book(slot)

    def matched(self, slot: int) -> None:
        """Does nothing, as the matching was judged when the order entered."""

    def uncrossed(self, lowest: int, highest: int) -> None:
        """Does nothing, likewise."""

    def close(self) -> None:
        """Excuses or judges each trade that is left when the order log ends."""
        for symbol in range(self.docket.symbols):
            self.market.turn_to(symbol)
            while not self.market.book.set_aside_at and (number := self.backlog.first(symbol)):
                if self.unseen.is_partial and self.unseen.fits_after_window(number):
                    self.unseen.excuse(number)
                else:
                    self._stray(number)

    def judged(self, finding: int) -> None:
        """Hears of a matching that has just been judged, before it is booked. The finding is 0 if it is right."""

    def _meet_book(self, slot: int) -> None:
        self._rehearse(slot)
        while self.due.traded and (number := self._in_the_way(slot)):
            self._stray(number)
            self._rehearse(slot)
        if self.unseen.is_partial:
            self.unseen.on_entry(slot)
            self._rehearse(slot)
        self._gather_as_priced(slot)
        self.docket.blame_row()
        self.blame.doubt_fates(self._judge())
        self.booking.enter(slot)

    def _gather_as_priced(self, slot: int) -> None:
        """Picks the order's trades. One that turns to limit goes by its new price, which it keeps only once booked."""
        order = self.market.orders.at(slot)
        price, kind = order.price, order.type
        order.price, order.type = self.due.orders.at(INCOMING).price, self.due.orders.at(INCOMING).type
        self.attribution.gather(slot)
        order.price, order.type = price, kind

    def _rehearse(self, slot: int) -> None:
        self.due.begin(slot)
        self.due.play()

    def _in_the_way(self, slot: int) -> int:
        number = self.backlog.first(self.market.symbol)
        if self.unseen.is_partial and not self.attribution.involves(number, slot) and self.unseen.fits_resting(number):
            return number
        return self.attribution.stray_before(slot)

    def _uncross(self) -> None:
        if self.unseen.is_partial:
            self.unseen.on_uncross()
        while number := self.attribution.stray_before_uncross():
            self._stray(number)
        self.due.begin(0)
        self.due.play_uncross()
        self.attribution.gather_auction()
        self.docket.blame_row()
        self._judge()
        self.booking.trade()

    def _stray(self, number: int) -> None:
        """Excuses or judges a trade that no instruction has claimed."""
        if self.unseen.is_partial and self.unseen.fits_resting(number):
            self.unseen.excuse(number)
        else:
            self.attribution.take_stray(number)
            self.blame.doubt_if_stop(self.backlog.trades.at(number).bid)
            self.blame.doubt_if_stop(self.backlog.trades.at(number).ask)
            self._blame_entry(self.backlog.party(number, Side.BID), self.backlog.party(number, Side.ASK))
            self._judge()
            self.booking.stray()

    def _blame_entry(self, bid: int, ask: int) -> None:
        """Blames the later entry of the two orders, or the instruction in hand if one of them is yet to come."""
        self.docket.blame(self.schedule.position, NOWHERE, NONE, 0)
        for side in range(2):
            slot = ask if side else bid
            self.schedule.moments.reserve(slot)
            moment = self.schedule.moments.at(slot)
            is_later = not self.docket.place or moment.position > self.docket.position
            if self.market.orders.at(slot).state != State.UNSEEN and is_later:
                self.docket.blame(moment.position, moment.place, moment.time, moment.fraction)
        if self.schedule.is_unborn(bid) or self.schedule.is_unborn(ask):
            self.docket.blame_row()

    def _judge(self) -> int:
        """Judges the matching in hand. If it is wrong, it returns the finding under which that is counted."""
        finding = 0
        if self.attribution.count and self.shares.incoming:
            self.docket.cases.at(self.market.symbol).doubts_price = 0
        if self.market.book.is_pending or (self.in_progress and not self.shares.agrees() and self._is_unfinished()):
            self.leave_pending()
            return 0
        if not self.shares.agrees():
            finding = self._wrong()
            self.wrong_rows.add(finding)
        elif self.attribution.count:
            self._right()
        if self.parts is not None:
            self.parts.add_logged(self.attribution)
        self.judged(finding)
        return finding

    def _is_unfinished(self) -> bool:
        """Returns whether the matching in hand lacks only trades that have yet to be logged."""
        number = self.backlog.first(self.market.symbol)
        for at in range(self.attribution.count):
            if self.backlog.trades.at(number).flaw or number != self.attribution.claims.at(at).number:
                return self.is_unfinished(number, self.due.fill_count)
            number = self.backlog.after(self.market.symbol, number)
        return self.is_unfinished(number, self.due.fill_count) and self.shares.is_only_short()

    def _right(self) -> None:
        self.docket.agree()
        self.attribution.clocks.learn(self.attribution.claims.at(0).number)
        if self.shares.incoming:
            self.likenesses.right()
        if self.shares_sequence:
            queue = self.backlog.queues.of(self.market.symbol)
            is_early = False
            for at in range(self.attribution.count):
                trade = self.backlog.trades.at(self.attribution.claims.at(at).number)
                queue.latest = max(queue.latest, trade.last_sequence)
                is_early = is_early or NONE < trade.sequence < queue.turn
            if is_early:
                self._call("early", self.shares.incoming)
            else:
                self.docket.remember(self.shares.incoming, self.attribution.claims.at(0).number)
        for at in range(self.attribution.count if self.canonical.deadline.is_on else 0):
            if self.canonical.deadline.is_missed(self.attribution.claims.at(at).number):
                self._call("untimely", self.shares.incoming)
                break

    def _wrong(self) -> int:
        finding = self.blame.cause()
        cut = self.docket.cases.at(self.market.symbol).cut
        if finding or cut:
            finding = cut or finding
            if self.docket.count_wrong(finding):
                self.likenesses.follower(finding)
            if not self.shares.incoming:  # it is out of place: it may have been made a while ago, or never
                self.blame.dispute(self.shares, finding)
        elif self.blame.is_undisputed_better:
            finding = self._file(self.blame.undisputed)
        else:
            finding = self._file(self.shares)
        return finding

    def _file(self, shares: Shares) -> int:
        """Files the fault that these shares show, unless its instruction has a finding already."""
        finding = self.docket.same_instruction()
        if not finding:
            breach = shares.breach()
            self._describe(breach, shares)
            finding = self.docket.file(breach)
            self.docket.filed.at(finding).is_sure = self.blame.is_sure()
            if breach in (Breach.PRICE_TIME_PRIORITY, Breach.TRADE_PRICE):
                self.docket.agree()
            if self.takes_scenes:
                self._take_down(finding, shares)
            if self._has_log_ended():
                self._call("past_the_end", finding)
            if not self.docket.filed.at(finding).absorbed_by:
                self.likenesses.finding(finding)
        self.docket.count_wrong(finding)
        self.blame.dispute(shares, finding)
        return finding

    def _describe(self, breach: int, shares: Shares) -> None:
        self.docket.describe(breach)
        for number in range(1, shares.count + 1):
            self.docket.digest.add_id(shares.table.at(number).slot)
            self.docket.describe_terms(shares.table.at(number).due, NONE)
        for at in range(self.attribution.count):
            trade = self.backlog.trades.at(self.attribution.claims.at(at).number)
            self.docket.describe_terms(trade.quantity, trade.price)

    def _has_log_ended(self) -> bool:
        """Returns whether trades are missing from the matching in hand, and the symbol has none after it."""
        if not self.due.traded:
            return False
        if not self.attribution.count:
            return not self.backlog.first(self.market.symbol)
        return not self.backlog.after(self.market.symbol, self.attribution.claims.at(self.attribution.count - 1).number)

    def _take_down(self, finding: int, shares: Shares) -> None:
        self.clerk.take_down(finding, shares)

    def _call(self, event: str, number: int) -> None:
        getattr(self.clerk, event)(number)
