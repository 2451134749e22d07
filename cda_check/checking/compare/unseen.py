"""Excuses trades with an order that the order log never enters, but only if such an order can explain them."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.survey import Survey
from cda_check.exchange.market import Market
from cda_check.model import BOUND, NONE, OrderType, Side, State, TimeInForce
from cda_check.native.records import zeros


class Unseen:
    """Excuses a trade by taking it off the backlog, and its quantity off the order that we can see.

    It needs the whole trade log in the backlog, where numbers then follow the log's order.
    """

    def __init__(self, market: Market, backlog: Backlog, survey: Survey) -> None:
        self.market = market
        self.orders = market.orders
        self.backlog = backlog
        self.trades = backlog.trades
        self.survey = survey
        self.is_window = market.rules.partial
        self.is_partial = self.is_window  # the order log lacks some orders, which may be only the skipped ones
        for slot in range(1, survey.size):
            self.is_partial |= self._is_skipped(slot)
        self.shares_sequence = market.rules.shared_sequence
        self.excused = 0
        # For each symbol, its last trade between two seen orders. What follows may be after the window.
        self.last_judged = zeros(8 * backlog.queues.count + 8).cast("q")
        # For each order, its last trade with an unseen one, and the last of those that has been excused.
        self.last_owed = zeros(4 * survey.size).cast("i")
        self.last_excused = zeros(4 * survey.size).cast("i")
        for number in range(1, self.backlog.used + 1 if self.is_partial else 1):
            trade = self.trades.at(number)
            if self.involves(number):
                self.last_owed[trade.bid] = self.last_owed[trade.ask] = number
            else:
                self.last_judged[self.orders.at(trade.bid).symbol] = number

    def is_unseen(self, slot: int) -> bool:
        """Returns whether the order log never enters this order, because it is a window or the order is skipped."""
        may_lack = self.is_window or (self.is_partial and self._is_skipped(slot))
        return may_lack and self.orders.at(slot).state == State.UNSEEN and not self.survey.first(slot)

    def _is_skipped(self, slot: int) -> bool:
        """Returns whether the profile skips the order by its id. `surveyed` puts those beyond the log's end."""
        return slot < self.survey.size and self.survey.last(slot) == BOUND

    def involves(self, number: int) -> bool:
        """Returns whether the trade has an unseen order."""
        trade = self.trades.at(number)
        return number != 0 and (self.is_unseen(trade.bid) or self.is_unseen(trade.ask))

    # The moments at which an unseen order can have traded

    def before_instruction(self) -> None:
        """Excuses the trades that a shared sequence puts before the instruction in hand."""
        if self.shares_sequence and not self.market.book.collecting:
            queue = self.backlog.queues.of(self.market.symbol)
            while queue.first and self.trades.at(queue.first).sequence < queue.turn and self.fits_resting(queue.first):
                self.excuse(queue.first)

    def before_delete(self, slot: int) -> None:
        """Excuses trades up to the order's last with an unseen one: if its id does not return, all have been made."""
        if not self.shares_sequence and slot < self.survey.size and self.survey.last(slot) <= self.market.position:
            queue = self.backlog.queues.of(self.orders.at(slot).symbol)
            while 0 < queue.first <= self.last_owed[slot] and self.fits_resting(queue.first):
                self.excuse(queue.first)

    def on_update(self, slot: int) -> None:
        """Excuses the trades that an update makes an unseen order take from the book, within its new price."""
        limit = self.market.rows.price[self.market.row]
        if self.is_window and self.market.is_renaming(self.market.row) and self.orders.at(slot).state == State.UNSEEN:
            self.survey.forget(slot)  # it is only a new id for an unseen order
        if slot and self.is_unseen(slot) and limit != NONE and not self.market.book.collecting:
            queue = self.backlog.queues.of(self.market.symbol)
            while self._skip_blind() and self._is_taken_by(queue.first, slot, limit):
                self.market.print_price(self.orders.at(self._seen_in(queue.first)).price)
                self.excuse(queue.first)
            self.market.conclude(Side.BID)

    def catch_up(self, slot: int) -> None:
        """Excuses the trades that stand before this order's, since an unseen stop enters without a row."""
        symbol = self.market.symbol
        queue = self.backlog.queues.of(symbol)
        while (
            self._skip_blind()
            and queue.first < self.last_judged[symbol]
            and self.fits_resting(queue.first)
            and self.market.first_crossed(slot)
        ):
            self.excuse(queue.first)

    def on_entry(self, slot: int) -> None:
        """Excuses the incoming order's trades with unseen resting orders."""
        incoming = self.orders.at(slot)
        number = self._skip_blind()
        if (
            number
            and incoming.time_in_force != TimeInForce.POST_ONLY
            and self.backlog.party(number, incoming.side) == slot
        ):
            self._excuse_own(slot, number)

    def on_uncross(self) -> None:
        """Excuses the trades of unseen orders among the auction's, which are those that come next at one price."""
        number = self.backlog.first(self.market.symbol)
        price = NONE
        while number and self.has_entered(number):
            trade = self.trades.at(number)
            if not self._is_blind(number):
                if price != NONE and trade.price != price:
                    break
                price = trade.price
            if self._fits(number):
                self.excuse(number)
            number = trade.next
        if price != NONE and self.backlog.first(self.market.symbol) == number:
            self.market.print_price(price)

    def after_window(self) -> None:
        """Excuses the trades left at the end of the order log that can have been made after it."""
        for symbol in range(self.backlog.queues.count):
            queue = self.backlog.queues.at(symbol)
            while self.fits_after_window(queue.first):
                self.excuse(queue.first)

    # What an unseen order can explain

    def fits_resting(self, number: int) -> bool:
        """Returns whether an unseen order could come in at this moment and make this trade."""
        if not self._fits(number):
            return False
        trade = self.trades.at(number)
        seen = self.orders.at(self._seen_in(number))
        return seen.state != State.RESTING or (
            trade.taker != seen.side and (trade.price == NONE or trade.price == seen.price)
        )

    def fits_after_window(self, number: int) -> bool:
        """Returns whether an unseen order could make this trade after the order log ends.

        At a venue that has updates, one after the window may have changed any order that was live. If the window
        ends in an auction, two orders that cross may meet at its uncross.
        """
        if number and self.is_window and self._may_be_of_uncross(number):
            return True
        if not self._is_sound(number) or not self.survey.has_updates or self._fits(number):
            return self._fits(number)
        slot = self._seen_in(number)
        seen = self.orders.at(slot)
        is_used_up = seen.state == State.FILLED and self.last_excused[slot] > self.last_judged[seen.symbol]
        is_after = number > self.last_judged[seen.symbol]
        return is_after and (self.orders.is_live(slot) or is_used_up) and self.backlog.party(number, seen.side) == slot

    def _may_be_of_uncross(self, number: int) -> bool:
        """Returns whether both of the trade's orders rest in an auction that is still open, with enough to trade."""
        trade = self.trades.at(number)
        bid = self.orders.at(self.backlog.party(number, Side.BID))
        ask = self.orders.at(self.backlog.party(number, Side.ASK))
        if bid.state != State.RESTING or ask.state != State.RESTING or bid.side != Side.BID or ask.side != Side.ASK:
            return False
        is_priced = trade.price == NONE or ask.price <= trade.price <= bid.price
        is_sound = is_priced and not trade.flaw and 0 < trade.quantity <= min(bid.open, ask.open)
        return is_sound and self.market.books.at(bid.symbol).collecting != 0

    def excuse(self, number: int) -> None:
        """Takes the trade off the backlog, and its quantity off the seen order."""
        trade = self.trades.at(number)
        slot = self._seen_in(number)
        seen = self.orders.at(slot)
        self.excused += 1
        self.last_excused[slot] = number
        self.backlog.remove(seen.symbol, number)
        if seen.state == State.RESTING:
            self.market.execute(slot, trade.quantity)
        elif self.orders.is_live(slot):
            seen.open = max(0, seen.open - trade.quantity)
            self.market.count_traded(slot, trade.quantity)
            if seen.state == State.WAITING and not seen.open:
                self.market.withdraw(slot, State.FILLED)

    def _excuse_own(self, slot: int, number: int) -> None:
        """Excuses those of the incoming order's trades that an unseen order explains. They begin with this one."""
        incoming = self.orders.at(slot)
        worst = self._worst_price(slot, number)
        left = incoming.open
        is_first = True
        while number and self.backlog.party(number, incoming.side) == slot and self.has_entered(number):
            trade = self.trades.at(number)
            left -= trade.quantity
            if left < 0:
                break
            if self.involves(number) and self._is_own(number, incoming.side, worst):
                if trade.price != NONE:
                    self.market.print_price(trade.price)
                    if self.market.terms.at(slot).quote_quantity:
                        self.market.charge(slot, trade.price, trade.quantity)
                    if is_first and incoming.type == OrderType.MARKET and self.market.turns_to_limit(slot):
                        incoming.price = worst = trade.price
                        incoming.type = OrderType.LIMIT
                self.excuse(number)
            is_first = False
            number = trade.next

    def _fits(self, number: int) -> bool:
        """Returns whether the seen order, if there is one, is live and its side, quantity and limit allow the trade."""
        if not self._is_sound(number):
            return False
        if self._is_blind(number):
            return True
        trade = self.trades.at(number)
        slot = self._seen_in(number)
        seen = self.orders.at(slot)
        return (
            seen.state in (State.RESTING, State.WAITING)
            and self.backlog.party(number, seen.side) == slot
            and trade.quantity <= seen.open
            and (trade.price == NONE or OrderType.takes_any_price(seen.type) or self.market.accepts(slot, trade.price))
        )

    def _is_own(self, number: int, side: int, worst: int) -> bool:
        trade = self.trades.at(number)
        is_within = trade.price == NONE or (trade.price <= worst if side == Side.BID else trade.price >= worst)
        return is_within and not trade.flaw and trade.taker != 1 - side

    def _worst_price(self, slot: int, number: int) -> int:
        """Returns the worst price at which the incoming order can have met an unseen one.

        That is its limit, or the price of the best seen order that its logged trades leave unfilled.
        """
        incoming = self.orders.at(slot)
        judged = 0
        while number and self.backlog.party(number, incoming.side) == slot:
            trade = self.trades.at(number)
            judged = min(BOUND, judged + (0 if self.involves(number) else trade.quantity))
            number = trade.next
        owner = self.market.terms.at(slot).owner
        resting = self.market.first_crossed(slot)
        while resting:
            if not owner or owner != self.market.terms.at(resting).owner:
                judged -= self.orders.at(resting).open
            if judged < 0:
                return self.orders.at(resting).price
            resting = self.market.next_crossed(slot, resting)
        return incoming.price

    def _is_taken_by(self, number: int, slot: int, limit: int) -> bool:
        seen = self._seen_in(number)
        side = self.orders.at(seen).side
        return (
            self.fits_resting(number)
            and self.backlog.party(number, 1 - side) == slot
            and self.market.best(self.market.symbol, side) == seen
            and self.market.accepts(seen, limit)
        )

    def _skip_blind(self) -> int:
        """Excuses leading trades between two unseen orders, which change nothing that we can see.

        Returns the next other trade, or 0.
        """
        queue = self.backlog.queues.of(self.market.symbol)
        while self._is_sound(queue.first) and self._is_blind(queue.first):
            self.excuse(queue.first)
        return queue.first

    def _is_sound(self, number: int) -> bool:
        trade = self.trades.at(number)
        return self.involves(number) and not trade.flaw and trade.bid != trade.ask

    def _is_blind(self, number: int) -> bool:
        trade = self.trades.at(number)
        return self.is_unseen(trade.bid) and self.is_unseen(trade.ask)

    def has_entered(self, number: int) -> bool:
        """Returns whether neither of the trade's orders has yet to appear in the order log."""
        trade = self.trades.at(number)
        return max(self.survey.first(trade.bid), self.survey.first(trade.ask)) <= self.market.position

    def _seen_in(self, number: int) -> int:
        return self.backlog.party(number, Side.ASK if self.is_unseen(self.trades.at(number).bid) else Side.BID)
