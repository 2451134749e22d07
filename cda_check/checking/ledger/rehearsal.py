"""Finds what the rules demand of an order or an uncross, and leaves the book as it is."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.checking.ledger.codes import INCOMING
from cda_check.checking.ledger.undisputed import BookWalk
from cda_check.exchange.allocation import Allocator
from cda_check.exchange.amounts import Budget
from cda_check.exchange.auction import Auction
from cda_check.exchange.engines.interface import Engine
from cda_check.exchange.hidden import Ranks
from cda_check.exchange.listener import Listener
from cda_check.exchange.market import Market
from cda_check.exchange.matching import Matcher
from cda_check.exchange.self_trade import SelfTrade
from cda_check.model import BOUND, NONE, OrderType, Prevention, State
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record

CROWD = 200  # orders in a level, beyond which it is not copied whole


@record
class Origin(ctypes.Structure):
    """The slot, in the real market, of the order that a copy stands for."""

    slot: Small


class Origins(Pages):
    """The `Origin` of each copy."""

    at: Callable[[int], Origin]
    kind = Origin


class Rehearsal(Listener):
    """Copies the orders within reach into a market of its own, and lets the exchange's own code match them there.

    Until the next rehearsal, the first `fill_count` of that market's fills are the matching, between copies.
    """

    def __init__(self, walk: BookWalk, engine: Engine) -> None:
        super().__init__(Market(engine, walk.market.rules, walk.market.units))
        self.walk = walk
        self.real = walk.market
        self.orders = self.market.orders
        self.market.terms.keep()
        self.has_ranks = False
        self.matcher = Matcher(self)
        self.auction = Auction(self)
        self.self_trade = SelfTrade(self.real)
        self.real_allocator = Allocator(self.real)
        self.origins = Origins()
        self.copies = self.padded_level = self.padding = 0
        self.market.rows = None  # type: ignore[assignment]
        self.clear()

    def clear(self) -> None:
        """Forgets the last rehearsal, so that nothing is due."""
        if self.padding:
            self.market.standings.add_to_total(self.padded_level, -self.padding)
            self.padding = 0
        for copy in range(1, self.copies + 1):
            if self.orders.is_live(copy):
                self.market.withdraw(copy, State.VACANT)
        self.copies = self.fill_count = self.traded = self.matcher.allocator.count = self.auction.allocator.count = 0
        self.lost = 0  # what decrements took off the incoming order
        self.dispute = 0  # the finding of the first copy that is in dispute
        self.lowest = self.highest = NONE

    def begin(self, slot: int) -> None:
        """Begins a rehearsal for this incoming order, or for an uncross if it is 0."""
        self.clear()
        self.market.turn_to(self.real.symbol)
        self.market.book.last_price = self.real.book.last_price
        self.market.row = self.real.row
        if self.market.rows is not self.real.rows:
            self._follow_rows()
        if slot:
            self._copy(slot)

    def resize(self, quantity: int) -> None:
        """Gives the incoming order this much to trade, with no amount to stop it and no decrement to take from it."""
        terms = self.market.terms.at(INCOMING)
        self.orders.at(INCOMING).open = quantity
        if terms.quote_quantity:
            terms.quote_quantity = 0
            self.orders.at(INCOMING).type = OrderType.LIMIT  # at any price, so that it does not turn to limit
        if self.self_trade.mode(self.origin(INCOMING)) == Prevention.DECREMENT:
            terms.self_trade = Prevention.CANCEL_RESTING

    def trust(self, price: int, quantity: int, is_first: bool) -> None:
        """Takes a trade with an order that the walk passes over off the incoming order."""
        incoming = self.orders.at(INCOMING)
        incoming.open = max(0, incoming.open - quantity)
        self.market.count_traded(INCOMING, quantity)
        if self.market.terms.at(INCOMING).quote_quantity:
            self.market.charge(INCOMING, price, quantity)
        if is_first and incoming.type == OrderType.MARKET and self.market.turns_to_limit(INCOMING):
            incoming.price = price
            incoming.type = OrderType.LIMIT

    def play(self) -> None:
        """Matches the incoming order."""
        incoming = self.orders.at(INCOMING)
        before = incoming.open
        if self.market.terms.at(INCOMING).quote_quantity:
            self._copy_affordable()
        else:
            reached = resting = 0
            while reached < before and (resting := self._next_crossed(resting)):
                self._copy_resting(resting)
                reached += 0 if self.self_trade.blocks(self.origin(INCOMING), resting) else self.real.visible(resting)
            if self._is_crowded(resting):
                self._copy_contenders(resting, before)
            else:
                self._copy_rest_of_level(resting)
        self.matcher.enter(INCOMING)
        self.lost = before - self.traded - incoming.open

    def play_uncross(self) -> None:
        """Matches the auction. Its price can depend on the level behind those that cross, so that is copied too."""
        for side in range(2):
            opposite = self.walk.next(1 - side, 0)
            resting = self.walk.next(side, 0) if opposite else 0
            level = NONE
            while resting and (level == NONE or self.real.orders.at(resting).price == level):
                if not self.real.accepts(resting, self.real.orders.at(opposite).price):
                    level = self.real.orders.at(resting).price
                self._copy_resting(resting)
                resting = self.walk.next(side, resting)
        self.auction.uncross()

    def origin(self, copy: int) -> int:
        """Returns the real slot of a copy."""
        return self.origins.at(copy).slot

    def matching(self) -> list[tuple[int, int, int, int]]:
        """Returns the bid, ask, quantity and price of each trade that is due, between real slots."""
        found = []
        for at in range(self.fill_count):
            fill = self.market.fills[at]
            found.append((self.origin(fill.bid), self.origin(fill.ask), fill.quantity, fill.price))
        return found

    def grants(self) -> list[tuple[int, int, int]]:
        """Returns the real slot, the step and the quantity of each part that an allocation has given out."""
        found = self.matcher.allocator.listed() + self.auction.allocator.listed()
        return [(self.origin(copy), step, quantity) for copy, step, quantity in found]

    def is_share_in_dispute(self) -> bool:
        """Returns whether a quantity was shared out with a disputed order within reach."""
        return self.matcher.allocator.count != 0 and self.dispute != 0

    def matched(self, slot: int) -> None:
        self.fill_count = self.market.fill_count
        for at in range(self.fill_count):
            self.traded = min(BOUND, self.traded + self.market.fills[at].quantity)

    def uncrossed(self, lowest: int, highest: int) -> None:
        self.lowest, self.highest = lowest, highest
        self.matched(0)

    def _next_crossed(self, resting: int) -> int:
        resting = self.walk.next(1 - self.orders.at(INCOMING).side, resting)
        return resting if resting and self.market.accepts(INCOMING, self.real.orders.at(resting).price) else 0

    def _copy_affordable(self) -> None:
        budget, resting = Budget(self.market, INCOMING), 0
        while resting := self._next_crossed(resting):
            self._copy_resting(resting)
            is_free = self.self_trade.blocks(self.origin(INCOMING), resting)
            price = self.real.price_between(self.origin(INCOMING), resting)
            if not is_free and (price == NONE or not budget.passes(price, self.real.visible(resting))):
                break
        self._copy_rest_of_level(resting)

    def _copy_rest_of_level(self, resting: int) -> None:
        """Copies the orders behind this one at its price, if each bears on the others' shares."""
        price = self.real.orders.at(resting).price
        while (
            resting
            and self.real.policy.steps
            and (resting := self._next_crossed(resting))
            and self.real.orders.at(resting).price == price
        ):
            self._copy_resting(resting)

    def _is_crowded(self, resting: int) -> bool:
        level = self.real.standings.by_size.of(resting)
        return self.real.standings.by_size.size(level) > CROWD and self.real.standings.shown(level) < BOUND

    def _copy_contenders(self, last: int, quantity: int) -> None:
        """Copies only those behind this order that can get a share. The others count only in the level's total."""
        standings, incoming = self.real.standings, self.origin(INCOMING)
        level, self.padded_level = standings.by_size.of(last), self.market.standings.by_size.of(self.copies)
        own = self.real.terms.at(incoming).owner * (self.self_trade.mode(incoming) != Prevention.ALLOW)
        for slot in self.real_allocator.contenders(level, incoming, quantity + self.copies * self.real.policy.lot, own):
            if standings.table.at(slot).time > standings.table.at(last).time and self.walk.shows(slot):
                self._copy_resting(slot)
        self.padding = standings.shown(level) - self.market.standings.shown(self.padded_level)
        self.market.standings.add_to_total(self.padded_level, self.padding)

    def _copy_resting(self, slot: int) -> None:
        self.market.restore(self._copy(slot), self.real.visible(slot))
        if self.real.top(self.real.orders.at(slot).side) == slot:
            self.market.crown(self.copies)

    def _copy(self, slot: int) -> int:
        self.copies += 1
        self.orders.reserve(self.copies)
        self.market.terms.reserve(self.copies)
        self.origins.reserve(self.copies)
        self.origins.at(self.copies).slot = slot
        self.orders.copy_order(self.real.orders, slot, self.copies)
        self.orders.at(self.copies).symbol = self.real.symbol
        self.orders.at(self.copies).pins = 1  # it has no id to give up
        self.dispute = self.dispute or self.real.orders.dispute_of(slot)
        return self.copies

    def _follow_rows(self) -> None:
        self.market.rows = self.real.rows
        if isinstance(self.real.engine, Ranks) and not self.has_ranks:
            self.market.engine, self.has_ranks = Ranks(self.market.engine, self.orders, self.market.policies), True
