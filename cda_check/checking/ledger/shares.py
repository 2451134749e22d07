"""Compares what each order of one matching was due with what the log gives it."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Mapping

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.ledger.codes import INCOMING, Breach
from cda_check.checking.ledger.rehearsal import Rehearsal
from cda_check.logs.context import FillRows
from cda_check.model import BOUND, NONE, Flaw, Side, State
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record


@record
class OrderShare(ctypes.Structure):
    """One order's part in the matching. An order that the log has on both sides has two."""

    due: int
    got: int
    slot: Small
    side: Small
    is_spoilt: Small  # one of its trades has a flaw, or the wrong price or taker


@record
class Seat(ctypes.Structure):
    """The number of an order's share. It is stale unless that share has the order."""

    share: Small


class OrderShares(Pages):
    """The `OrderShare` records, from 1. Record 0 stays empty."""

    at: Callable[[int], OrderShare]
    kind = OrderShare


class Seats(Pages):
    """The `Seat` of each order, at twice its slot plus its side."""

    at: Callable[[int], Seat]
    kind = Seat


class Shares:
    """The shares of one matching, with what is due according to one rehearsal."""

    def __init__(self, rehearsal: Rehearsal, backlog: Backlog, at_odds: Mapping[int, FillRows]) -> None:
        self.rehearsal = rehearsal
        self.market = rehearsal.real
        self.orders = self.market.orders
        self.backlog = backlog
        self.at_odds = at_odds
        self.is_partial = self.market.rules.partial
        self.table = OrderShares()
        self.seats = Seats()
        self.begin(0, False)

    def begin(self, incoming: int, is_auction: bool) -> None:
        """Starts on a matching, with what the rehearsal has just found due. A stray trade has no incoming order."""
        self.incoming = incoming
        self.is_auction = is_auction
        self.count = self.flawed = 0
        self.has_wrong_taker = self.has_wrong_price = False
        self.price = NONE  # of an auction's first logged trade
        for at in range(self.rehearsal.fill_count):
            fill = self.rehearsal.market.fills[at]
            for side in range(2 if fill.quantity else 0):
                share = self.table.at(self.seat(self.rehearsal.origin(fill.ask if side else fill.bid), side))
                share.due += fill.quantity

    def add(self, number: int) -> None:
        """Gives a logged trade to its two orders."""
        is_spoilt = self._is_spoilt(number)
        for side in range(2):
            share = self.table.at(self.seat(self.backlog.party(number, side), side))
            share.got = min(BOUND, share.got + self.backlog.trades.at(number).quantity)
            share.is_spoilt |= is_spoilt

    def find(self, slot: int, side: int) -> int:
        """Returns the number of the order's share on this side, or 0."""
        number: int = self.seats.at(2 * slot + side).share if 2 * slot + side < self.seats.room else 0
        share = self.table.at(number)
        return number if number <= self.count and share.slot == slot and share.side == side else 0

    def seat(self, slot: int, side: int) -> int:
        """Returns the number of the order's share on this side, which it makes if there is none."""
        number = self.find(slot, side)
        if not number:
            number = self.count = self.count + 1
            self.table.reserve(number)
            self.seats.reserve(2 * slot + side)
            self.seats.at(2 * slot + side).share = number
            share = self.table.at(number)
            share.slot, share.side = slot, side
            share.due = share.got = 0
            share.is_spoilt = 0
        return number

    def got(self, slot: int) -> int:
        """Returns what the log gives the order."""
        return self.table.at(self.find(slot, self.orders.at(slot).side)).got

    def owed(self, slot: int) -> int:
        """Returns what the order was due and has not got, which is negative if it got more."""
        share = self.table.at(self.find(slot, self.orders.at(slot).side))
        return share.due - share.got

    def agrees(self) -> bool:
        """Returns whether the logged trades are the matching that is due."""
        for number in range(1, self.count + 1):
            share = self.table.at(number)
            if share.due != share.got or share.is_spoilt:
                return False
        return not self.has_wrong_price

    def is_only_short(self) -> bool:
        """Returns whether the logged trades are a part of the matching that is due."""
        for number in range(1, self.count + 1):
            share = self.table.at(number)
            if share.got > share.due or share.is_spoilt:
                return False
        return True

    def is_possible(self, number: int) -> bool:
        """Returns whether the order of this share could have traded what it got, had it been its turn."""
        share = self.table.at(number)
        order = self.orders.at(share.slot)
        if order.state == State.UNSEEN:
            return self.is_partial and not share.is_spoilt
        if order.side != share.side or share.got > order.open:
            return False
        if share.slot == self.incoming:
            return order.state == State.INCOMING and not self._is_held_back()
        is_opposite = order.side != self.orders.at(self.incoming).side
        is_met = order.state == State.RESTING and is_opposite and self.market.accepts(self.incoming, order.price)
        return is_met and not self.rehearsal.self_trade.blocks(self.incoming, share.slot)

    def breach(self) -> int:
        """Returns the first rule that a matching which does not agree breaks."""
        if self.flawed:
            return Breach.TRADE_PRICE if self._is_flaw_of_price() else Breach.CONSERVATION
        if self.is_auction or not self.incoming:
            return Breach.AUCTION if self.is_auction else Breach.CONSERVATION
        has_too_much = has_too_little = False
        for number in range(1, self.count + 1):
            share = self.table.at(number)
            if share.got > share.due and not self.is_possible(number):
                return Breach.CONSERVATION
            if share.side != self.orders.at(self.incoming).side:
                has_too_much = has_too_much or share.got > share.due
                has_too_little = has_too_little or share.got < share.due
        if has_too_little:
            return Breach.PRICE_TIME_PRIORITY if has_too_much else Breach.POSITIVE_SPREAD
        return Breach.TRADE_PRICE if self.has_wrong_price and not self.has_wrong_taker else Breach.CONSERVATION

    def resting_in(self, number: int) -> int:
        """Returns the trade's order on the other side than the incoming one's."""
        return self.backlog.party(number, 1 - self.orders.at(self.incoming).side)

    def price_of(self, number: int) -> int:
        """Returns the trade's price. Where the log has none, it is the one that the rules would give it, or 0."""
        price: int = self.backlog.trades.at(number).price
        if not -BOUND < price < BOUND and self.is_auction and self.rehearsal.fill_count:
            price = self.rehearsal.market.fills[0].price
        if not -BOUND < price < BOUND:
            resting = self.orders.at(self.resting_in(number) if self.incoming else self.backlog.party(number, Side.ASK))
            price = self.market.book.last_price if resting.state == State.UNSEEN else resting.price
            if not -BOUND < price < BOUND and self.incoming and resting.state != State.UNSEEN:
                price = self.market.price_between(self.incoming, self.resting_in(number))
        return price if -BOUND < price < BOUND else 0

    def _is_held_back(self) -> bool:
        """Returns whether the incoming order's own terms keep it from trading more than is due."""
        state = self.rehearsal.orders.at(INCOMING).state
        return State.is_turned_away(state) or self.rehearsal.lost > 0 or state == State.SPENT

    def _is_spoilt(self, number: int) -> bool:
        trade = self.backlog.trades.at(number)
        is_taker_wrong = is_price_wrong = False
        if self.is_auction:
            self.price = trade.price if self.price == NONE else self.price
            is_allowed = self.rehearsal.lowest <= trade.price <= self.rehearsal.highest
            is_price_wrong = trade.price != NONE and not (trade.price == self.price and is_allowed)
        elif self.incoming:
            resting = self.orders.at(self.resting_in(number))
            is_taker_wrong = trade.taker == 1 - self.orders.at(self.incoming).side
            if resting.state == State.UNSEEN:
                is_price_wrong = trade.price != NONE and not self.market.accepts(self.incoming, trade.price)
            else:
                is_price_wrong = (
                    NONE != trade.price != self.market.price_between(self.incoming, self.resting_in(number))
                )
        self.flawed = self.flawed or (number if trade.flaw else 0)
        self.has_wrong_taker = self.has_wrong_taker or is_taker_wrong
        self.has_wrong_price = self.has_wrong_price or is_price_wrong
        return trade.flaw != 0 or is_taker_wrong or is_price_wrong

    def _is_flaw_of_price(self) -> bool:
        trade = self.backlog.trades.at(self.flawed)
        if sides := self.at_odds.get(trade.place):
            return sides[0].quantity == sides[1].quantity and sides[0].price != sides[1].price
        return trade.flaw == Flaw.INFINITE_PRICE
