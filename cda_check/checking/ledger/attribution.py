"""Works out which logged trades belong to which instruction. It goes by their order and terms, and then by clocks."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.checking.ledger.clocks import TwoClocks
from cda_check.checking.ledger.codes import INCOMING
from cda_check.checking.ledger.schedule import Links, Schedule
from cda_check.checking.ledger.shares import Shares
from cda_check.checking.ledger.undisputed import UndisputedWalk
from cda_check.exchange.listener import Listener
from cda_check.exchange.matching import Matcher
from cda_check.model import BOUND, NONE, Command, Flaw, OrderType, Side, State
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record

MAX_STRAYS = 200  # trades past the next one among which to search for an order's own
# An order's trade is taken to be missing once this many that could be later instructions' stand before it. One or two
# may be strays of an earlier fault.
MAX_UNCERTAIN = 2
MAX_STALLS = 20  # each order that finds no trade makes it likelier that the next trade is a stray
MAX_ENTRIES = 16  # later ones of a trade's two orders, among which to look for one that explains it
WITNESSES = 4  # trades after one, whose own orders show how late it can have been made


@record
class Claim(ctypes.Structure):
    """A trade of the logged matching, by its number in the backlog."""

    number: Small
    is_trusted: Small  # it has a disputed order, and so is no ground for a new finding


class Claims(Pages):
    """The `Claim` records of the matching in hand."""

    at: Callable[[int], Claim]
    kind = Claim


class Attribution:
    """Picks the logged matching: the first `count` of `claims`, which stay in the backlog and are added to `shares`."""

    def __init__(self, shares: Shares, schedule: Schedule, undisputed: UndisputedWalk, by_line: bool) -> None:
        self.shares = shares
        self.market = shares.market
        self.orders = shares.orders
        self.backlog = shares.backlog
        self.trades = self.backlog.trades
        self.schedule = schedule
        self.undisputed = undisputed
        self.by_line = by_line  # the paper's layout: a line is a whole matching
        self.matcher = Matcher(Listener(self.market))
        self.clocks = TwoClocks(self.market, self.backlog)
        self.claims = Claims()
        self.stalls = Links()  # by symbol: how many orders in turn have found none of the trades that they lack
        self.count = 0
        self.is_right = False  # the logs are known to match, so there is nothing to weigh

    def numbers(self) -> list[int]:
        return [self.claims.at(at).number for at in range(self.count)]

    def gather(self, slot: int) -> None:
        """Picks the next trades that the log seems to give as the incoming order's matching."""
        self._begin(slot, False)
        if self.is_right:
            self._claim_due()
        else:
            self._claim_likeliest(slot)

    def _claim_due(self) -> None:
        left, number = self.shares.rehearsal.traded, self.backlog.first(self.market.symbol)
        while left > 0 and number:
            left -= self.trades.at(number).quantity
            number = self._claim(number)

    def _claim_likeliest(self, slot: int) -> None:
        head = number = self.backlog.first(self.market.symbol)
        if self.by_line and self._has_own_in_line(head, slot):
            while self._is_in_line(number, head):
                number = self._claim(number)
        between = 0  # an uncertain trade, which counts if more of the order's own follow
        while number and (not self.by_line or self._is_in_line(number, head)):
            if self._is_own(number, slot) and (not between or self._is_crossed(self.shares.resting_in(number), slot)):
                if between:
                    self._claim(between)
                between = 0
                number = self._claim(number)
            elif not between and self._is_owed_fill(number):
                number = self._claim(number)
            elif between or not self._lacks_trades(slot):
                break
            elif self._is_misnamed(number, slot):
                number = self._claim(number)
            elif self.involves(number, slot) or self._is_crossed(self.shares.resting_in(number), slot):
                between = number
                number = self.backlog.after(self.market.symbol, number)
            else:
                break
        self.stalls.reserve(self.market.symbol)
        stalls = self.stalls.at(self.market.symbol)
        stalls.next = 0 if self.count else min(MAX_STALLS, stalls.next + self._lacks_trades(slot))

    def gather_auction(self) -> None:
        """Picks the next trades that the log seems to give as the uncross's matching."""
        self._begin(0, True)
        volume = self.shares.rehearsal.traded
        head = number = self.backlog.first(self.market.symbol)
        while number and (volume or not self.is_right):
            trade = self.trades.at(number)
            is_alike = trade.price == self.trades.at(head).price and (
                not self.by_line or self._is_in_line(number, head)
            )
            is_due = volume > 0 and (self.shares.owed(trade.bid) > 0 or self.shares.owed(trade.ask) > 0)
            if not (is_alike and is_due) and self.may_come_later(number):
                break
            if self._is_premature(number):
                following = self.backlog.after(self.market.symbol, number)
                if not following or self._is_premature(following):
                    break
            volume = max(0, volume - trade.quantity)
            number = self._claim(number)

    def take_stray(self, number: int) -> None:
        """Picks one trade, which no instruction has claimed."""
        self.shares.rehearsal.clear()
        self._begin(0, False)
        self._claim(number)

    def stray_before(self, slot: int) -> int:
        """Returns the next trade if it stands in the way of this order's, which are due, or else 0."""
        head = self.backlog.first(self.market.symbol)
        if not head or self.involves(head, slot):
            return 0
        best = self.undisputed.next(1 - self.orders.at(slot).side, 0)
        best = best if self._is_crossed(best, slot) else 0
        if best and self.involves(head, best) and self._is_misnamed(head, slot):
            return 0
        if self._finds_own_trade(slot, best):
            return head
        if self.involves(head, best) and self._has_state(head, State.WAITING):
            return head if self.trades.at(head).quantity >= self.orders.at(best).open else 0
        return head if (self.involves(head, best) or self.dispute_of(head)) and not self.may_come_later(head) else 0

    def stray_before_uncross(self) -> int:
        """Returns the next trade if it can be neither the auction's nor a later one, or else 0."""
        head = self.backlog.first(self.market.symbol)
        if not head or self.is_right or self.may_come_later(head):
            return 0
        bid = self.orders.at(self.backlog.party(head, Side.BID))
        ask = self.orders.at(self.backlog.party(head, Side.ASK))
        is_of_auction = self.schedule.last(self.trades.at(head).bid) == BOUND
        is_of_auction = is_of_auction or self.schedule.last(self.trades.at(head).ask) == BOUND
        return 0 if is_of_auction or (bid.state == ask.state == State.RESTING and bid.price >= ask.price) else head

    def involves(self, number: int, slot: int) -> bool:
        trade = self.trades.at(number)
        return slot != 0 and (trade.bid == slot or trade.ask == slot)

    def dispute_of(self, number: int) -> int:
        """Returns a finding that has put one of the trade's orders in dispute, or 0."""
        trade = self.trades.at(number)
        return self.orders.dispute_of(trade.bid) or self.orders.dispute_of(trade.ask)

    def may_come_later(self, number: int) -> bool:
        """Returns whether one of the trade's orders meets the book again, in time for the trades that follow it."""
        earliest = self._earliest(number)
        objections = 0
        for _ in range(WITNESSES if earliest > self.market.position else 0):
            number = self.backlog.after(self.market.symbol, number)
            if not number:
                break
            latest = max(self.schedule.last(self.trades.at(number).bid), self.schedule.last(self.trades.at(number).ask))
            objections += self.market.position <= latest < earliest
        return earliest != 0 and objections < 2  # one of those trades may have a wrong id itself

    def _earliest(self, number: int) -> int:
        """Returns the first position after this one at which the trade could be made, or 0."""
        trade = self.trades.at(number)
        bid, ask = self.schedule.upcoming(trade.bid), self.schedule.upcoming(trade.ask)
        if (bid or ask) and self.clocks.is_past(number):  # only a stop can still make it
            return self.market.position if self.market.position in (bid, ask) else 0
        if self._is_premature(number):
            return max(bid * self.schedule.is_unborn(trade.bid), ask * self.schedule.is_unborn(trade.ask))
        return min(bid, ask) if bid and ask else bid + ask

    def _begin(self, slot: int, is_auction: bool) -> None:
        self.count = 0
        self.shares.begin(slot, is_auction)

    def _claim(self, number: int) -> int:
        """Adds the trade to the matching, and returns the symbol's next."""
        self.claims.reserve(self.count)
        self.claims.at(self.count).number = number
        self.claims.at(self.count).is_trusted = 0
        self.count += 1
        self.shares.add(number)
        return self.backlog.after(self.market.symbol, number)

    def _is_own(self, number: int, slot: int) -> bool:
        """Returns whether the trade has the incoming order, and is not better explained by a later instruction."""
        if not self.involves(number, slot):
            return False
        trade = self.trades.at(number)
        order = self.orders.at(slot)
        other = trade.bid + trade.ask - slot
        is_taker = self.backlog.party(number, order.side) == slot and trade.taker != 1 - order.side
        takes_its_price = self._has_price_of(number, other) and self.orders.at(other).side != order.side
        is_due = self._is_crossed(other, slot) and (self.shares.owed(slot) > 0 or order.state != State.INCOMING)
        if is_due and is_taker and takes_its_price:
            return True
        if not (is_due or takes_its_price) and self._could_be_maker(number, slot):
            return False
        if not self.may_come_later(number):
            return True
        if self.schedule.is_unborn(other) or State.is_pending_stop(self.orders.at(other).state):
            return False
        if not is_due and self.clocks.is_ahead(number):
            return False
        if not self._fits_later(number, slot):
            return is_due or takes_its_price or self._lacks_trades(slot)
        if is_due or self.orders.at(other).state == State.RESTING:
            return is_due and is_taker
        # The other order has left. If it can trade at all, it would have done so at the first chance.
        is_met = is_taker and takes_its_price and self.market.accepts(slot, self.orders.at(other).price)
        could_make = self._has_price_of(number, slot) or self.schedule.next_entry(slot) != 0
        could_make = could_make or self.schedule.last(other) == BOUND
        is_needed = self._lacks_trades(slot) or not (could_make and self._comes_back(other))
        return is_met and is_needed and self.shares.got(slot) < order.open

    def _comes_back(self, slot: int) -> bool:
        """Returns whether a later row may bring an order with this id to the book, on the same side."""
        number = self.schedule.next_entry(slot)
        for _ in range(MAX_ENTRIES):
            if not number or self.schedule.later.at(number).command != 1 - self.orders.at(slot).side:
                break
            number = self.schedule.later.at(number).next
        return number != 0

    def _fits_later(self, number: int, slot: int) -> bool:
        """Returns whether a later entry of one of the trade's orders meets the other's price, at the trade's."""
        bid, ask = self.backlog.party(number, Side.BID), self.backlog.party(number, Side.ASK)
        if self.schedule.is_live_peg(bid) or self.schedule.is_live_peg(ask):  # it may move to any price
            return True
        if self.trades.at(number).is_unsided:
            if self.schedule.next_entry(slot):  # it may come back on either side
                return True
            other = bid + ask - slot
            bid = slot if self.orders.at(slot).side == Side.BID else other
            ask = slot + other - bid
        next_bid, next_ask = self.schedule.next_entry(bid), self.schedule.next_entry(ask)
        bid_price, ask_price = self._price_after(bid, Side.BID, slot), self._price_after(ask, Side.ASK, slot)
        price = self.trades.at(number).price
        for _ in range(MAX_ENTRIES):
            if not (next_bid or next_ask):
                return False
            bid_entry, ask_entry = self.schedule.later.at(next_bid), self.schedule.later.at(next_ask)
            if next_bid and (not next_ask or bid_entry.position < ask_entry.position):
                bid_price, next_bid = self._price_at(next_bid, Side.BID, bid_price), bid_entry.next
            else:
                ask_price, next_ask = self._price_at(next_ask, Side.ASK, ask_price), ask_entry.next
            is_met = bid_price >= ask_price and price in (NONE, bid_price, ask_price)
            if NONE not in (bid_price, ask_price) and (is_met or BOUND in (bid_price, ask_price)):
                return True
        return True

    def _price_after(self, party: int, side: int, slot: int) -> int:
        """Returns an order's price once the matching in hand is over, or NONE if it can then be no such party."""
        order = self.orders.at(party)
        if order.state == State.UNSEEN or order.side != side:
            return NONE
        if self.orders.dispute_of(party):
            return order.price
        if party == slot and self.shares.rehearsal.copies and not self.shares.rehearsal.dispute:
            is_gone = State.is_turned_away(self.shares.rehearsal.orders.at(INCOMING).state)
        else:
            is_gone = order.state == State.FILLED
        is_gone = is_gone or (party == slot and not self.matcher.may_rest(slot))
        return NONE if is_gone or self.shares.got(party) >= order.open else order.price

    def _price_at(self, number: int, side: int, price: int) -> int:
        """Returns the price of an id's order after this later entry, or NONE if it has none on this side."""
        entry = self.schedule.later.at(number)
        if entry.command != Command.UPDATE:
            return entry.price if entry.command == side else NONE
        return price if NONE in (price, entry.price) else entry.price

    def _lacks_trades(self, slot: int) -> bool:
        """Returns whether the order is owed a trade, and not only by orders in dispute."""
        if self.shares.owed(slot) <= 0 or not self.shares.rehearsal.dispute:
            return self.shares.owed(slot) > 0
        side = 1 - self.orders.at(slot).side
        resting = self.undisputed.next(side, 0)
        while resting and self.shares.got(resting) >= self.orders.at(resting).open:
            resting = self.undisputed.next(side, resting)
        return self._is_crossed(resting, slot)

    def _could_be_maker(self, number: int, slot: int) -> bool:
        """Returns whether the order may rest, and then make this trade with one whose id the log has wrong."""
        has_more = self.shares.got(slot) < self.orders.at(slot).open
        return (
            has_more
            and self.matcher.may_rest(slot)
            and self._has_price_of(number, slot)
            and not self._lacks_trades(slot)
        )

    def _is_owed_fill(self, number: int) -> bool:
        """Returns whether this is a fill with no other side, of an order that the matching owes something."""
        trade = self.trades.at(number)
        return trade.flaw == Flaw.LONE_FILL and (self.shares.owed(trade.bid) > 0 or self.shares.owed(trade.ask) > 0)

    def _is_misnamed(self, number: int, slot: int) -> bool:
        """Returns whether this is one of the order's trades, with another id in the place of the order's."""
        order = self.orders.at(slot)
        resting = self.backlog.party(number, 1 - order.side)
        if not (self._is_crossed(resting, slot) and self._has_price_of(number, resting)):
            return False
        if self.orders.dispute_of(self.backlog.party(number, order.side)):  # it may have come in unseen, as a stop
            return False
        left = order.open - (self.shares.got(slot) if self.shares.incoming == slot else 0)
        quantity = self.trades.at(number).quantity
        if quantity != min(left, self.market.visible(resting)) and quantity != self.shares.owed(resting):
            return False
        following = self.backlog.after(self.market.symbol, number)
        if self.involves(following, slot) and self.involves(following, resting):
            return False
        return not self.may_come_later(number)

    def _finds_own_trade(self, slot: int, best: int) -> bool:
        """Returns whether a trade of this order comes soon in the backlog.

        Past a trade that could be a later instruction's, it must be the expected one, with `best`.
        """
        number = self.backlog.first(self.market.symbol)
        self.stalls.reserve(self.market.symbol)
        uncertain, stalls = 0, self.stalls.at(self.market.symbol).next
        for _ in range(MAX_STRAYS):
            if not number or uncertain > MAX_UNCERTAIN + stalls:
                break
            if self.involves(number, slot) and not self._is_premature(number):
                other = self.trades.at(number).bid + self.trades.at(number).ask - slot
                if uncertain and not self._is_crossed(other, slot):
                    return False
                is_expected = self.involves(number, best) and (stalls > 0 or not self._is_reentered(number))
                return is_expected or not self._earliest(number)
            uncertain += self._earliest(number) != 0 and not self._is_overdue(number)
            number = self.backlog.after(self.market.symbol, number)
        return False

    def _is_reentered(self, own: int) -> bool:
        """Returns whether the trades before this one, and then this one, can each be of a later instruction."""
        number = self.backlog.first(self.market.symbol)
        while number != own and not self._is_overdue(number) and self.may_come_later(number):
            number = self.backlog.after(self.market.symbol, number)
        return number == own and not self._has_state(own, State.WAITING) and self._is_after_head(own)

    def _is_after_head(self, number: int) -> bool:
        trade = self.trades.at(number)
        latest = max(self.schedule.last(trade.bid), self.schedule.last(trade.ask))
        return latest > self._earliest(self.backlog.first(self.market.symbol)) > self.market.position

    def _is_overdue(self, number: int) -> bool:
        """Returns whether the trade has a disputed order and no order that has yet to appear, as strays do."""
        return self.dispute_of(number) != 0 and not self._is_premature(number)

    def _is_crossed(self, resting: int, slot: int) -> bool:
        order = self.orders.at(resting)
        is_opposite = order.state == State.RESTING and order.side != self.orders.at(slot).side
        return is_opposite and self.market.accepts(slot, order.price)

    def _has_price_of(self, number: int, slot: int) -> bool:
        price = self.trades.at(number).price
        order = self.orders.at(slot)
        is_priced_by_book = OrderType.has_no_limit(order.listed_type) and order.listed_type != OrderType.TO_LIMIT
        is_priced_by_book = is_priced_by_book or self.market.terms.at(slot).peg != 0
        is_price_open = is_priced_by_book and order.state == State.RESTING and self.orders.dispute_of(slot) != 0
        is_price_open = is_price_open or (
            self.market.policy.rests_markets != 0 and not -BOUND < order.price < BOUND and order.state == State.RESTING
        )
        return order.state != State.UNSEEN and (price == NONE or price == order.price or is_price_open)

    def _has_state(self, number: int, state: int) -> bool:
        trade = self.trades.at(number)
        return self.orders.at(trade.bid).state == state or self.orders.at(trade.ask).state == state

    def _is_premature(self, number: int) -> bool:
        """Returns whether one of the trade's orders has yet to appear in the order log."""
        trade = self.trades.at(number)
        return self.schedule.is_unborn(trade.bid) or self.schedule.is_unborn(trade.ask)

    def _is_in_line(self, number: int, head: int) -> bool:
        return number != 0 and self.trades.at(number).place == self.trades.at(head).place

    def _has_own_in_line(self, head: int, slot: int) -> bool:
        number = head
        while self._is_in_line(number, head) and not self._is_own(number, slot):
            number = self.backlog.after(self.market.symbol, number)
        return self._is_in_line(number, head)
