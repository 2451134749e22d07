"""Decides whether a wrong matching is a fault of its own, or only follows from an earlier finding.

After a fault the logs cannot say whether the engine went wrong or only its log did. So the orders whose quantities
differ are in dispute: the exchange's book may have them otherwise than the book as logged, or not at all.
"""

from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.casualties import Casualties
from cda_check.checking.ledger.codes import INCOMING, Breach
from cda_check.checking.ledger.docket import Docket
from cda_check.checking.ledger.rehearsal import Rehearsal
from cda_check.checking.ledger.shares import Shares
from cda_check.model import BOUND, NONE, OrderType, Prevention, Side, State, TimeInForce

MAX_REACH = 64  # resting orders among which to look for a disputed one of the incoming order's owner


class Blame:
    """Judges a wrong matching again, in `undisputed`: on the book less the disputed orders, whose trades it trusts."""

    def __init__(self, attribution: Attribution, rehearsal: Rehearsal, docket: Docket) -> None:
        self.attribution = attribution
        self.claims = attribution.claims
        self.as_logged = attribution.shares
        self.undisputed = Shares(rehearsal, attribution.backlog, self.as_logged.at_odds)
        self.market = attribution.market
        self.orders = attribution.orders
        self.backlog = attribution.backlog
        self.docket = docket
        self.casualties = Casualties(self.market)
        self.is_judged_again = False
        self.is_undisputed_better = False  # of the two, it explains the logged trades better

    def cause(self) -> int:
        """Returns the finding from which the wrong matching in hand follows, or 0 if it is a fault of its own."""
        self.is_undisputed_better = self.is_judged_again = False
        if self.market.policy.follows_pegs:
            self._doubt_pegs()
        finding = self._dispute()
        if not finding or (self.as_logged.flawed and self.as_logged.incoming) or self._is_beyond_excuse():
            return 0
        if self.as_logged.is_auction:  # one disputed order can change every share, and the price
            return finding
        if self.as_logged.rehearsal.is_share_in_dispute():  # likewise, at a price that is shared out
            return finding
        if not self.as_logged.rehearsal.copies:  # no order came in, so none was passed over
            return finding
        self._judge_undisputed()
        self.is_judged_again = True
        if self.undisputed.agrees():
            self.is_undisputed_better = not self._hides_victim()
            return finding * self.is_undisputed_better
        self.is_undisputed_better = not self._is_book_sure()
        return 0

    def dispute(self, shares: Shares, finding: int) -> None:
        """Puts in dispute the orders that did not get their due, and the stops that this may have moved."""
        for number in range(1, shares.count + 1):
            share = shares.table.at(number)
            if share.due != share.got:
                self.doubt(share.slot, finding)
        self.docket.cases.at(self.market.symbol).doubts_price = finding
        if self.market.stops.arrivals:
            self._doubt_stops(shares, finding)

    def doubt(self, slot: int, finding: int) -> None:
        """Puts the order in dispute, unless it is already."""
        terms = self.market.terms.at(slot)
        terms.finding = terms.finding or finding

    def doubt_if_stop(self, slot: int) -> None:
        """Doubts a stop that enters or trades while the price that may have triggered it is in doubt."""
        order = self.orders.at(slot)
        is_new_stop = OrderType.is_stop(order.listed_type) and order.entered_at == self.market.place
        if order.state == State.WAITING or (order.state == State.INCOMING and is_new_stop):
            self.doubt(slot, self.docket.cases.at(self.market.symbol).doubts_price)
            self.casualties.add(slot, self.docket.cases.at(self.market.symbol).doubts_price)
        if (
            self.market.policy.triggers_by_quote
            and order.state != State.UNSEEN
            and OrderType.is_stop(order.listed_type)
        ):
            self.doubt(slot, self.orders.dispute_of(self.market.best(self.market.symbol, 1 - order.side)))

    def doubt_if_own_best(self, slot: int) -> None:
        """Doubts an order that has taken its price from a disputed one."""
        order = self.orders.at(slot)
        if order.listed_type == OrderType.OWN_BEST:
            self.doubt(slot, self.orders.dispute_of(self.market.best(self.market.symbol, order.side)))

    def doubt_if_hindered(self, slot: int) -> None:
        """Doubts an incoming order that a disputed one may stop in the exchange's book, with no trade to show it."""
        is_post_only = self.orders.at(slot).time_in_force == TimeInForce.POST_ONLY
        if self.docket.cases.at(self.market.symbol).findings and (is_post_only or self._prevents(slot)):
            self.doubt(slot, self.casualties.within_reach(slot, is_post_only) or self._dispute_of_own(slot))

    def _dispute_of_own(self, slot: int) -> int:
        """Returns a finding that disputes a resting order of the incoming one's owner, within its limit, or 0."""
        resting = self.market.first_crossed(slot)
        for _ in range(MAX_REACH):
            if not resting or not self.market.accepts(slot, self.orders.at(resting).price):
                break
            if self.orders.dispute_of(resting) and self.as_logged.rehearsal.self_trade.blocks(slot, resting):
                return self.orders.dispute_of(resting)
            resting = self.market.behind(resting)
        return 0

    def doubt_fates(self, finding: int) -> None:
        """Doubts the orders that the incoming one's terms have acted on, if the exchange may have met other orders.

        That is so if the matching is wrong, under this finding, or if a disputed order was within reach.
        """
        self._doubt_fates_in(self.as_logged.rehearsal, finding or self.as_logged.rehearsal.dispute)
        if finding and self.is_judged_again:
            self._doubt_fates_in(self.undisputed.rehearsal, finding)
        if self.as_logged.rehearsal.dispute and self._prevents(self.as_logged.incoming):
            self.undisputed.rehearsal.begin(self.as_logged.incoming)  # to find the owner's orders that it may have met
            self.undisputed.rehearsal.play()
            self._doubt_fates_in(self.undisputed.rehearsal, self.as_logged.rehearsal.dispute)

    def _prevents(self, slot: int) -> bool:
        return self.as_logged.rehearsal.self_trade.mode(slot) != Prevention.ALLOW

    def _doubt_fates_in(self, rehearsal: Rehearsal, finding: int) -> None:
        slot = self.as_logged.incoming
        is_priced_here = self.orders.at(slot).type == OrderType.MARKET and self.market.turns_to_limit(slot)
        if State.is_turned_away(rehearsal.orders.at(INCOMING).state) or rehearsal.lost or is_priced_here:
            self.doubt(slot, finding)
            self.casualties.add(slot, finding)
        for at in range(rehearsal.fill_count):
            fill = rehearsal.market.fills[at]
            if not fill.quantity:
                self.doubt(rehearsal.origin(fill.bid + fill.ask - INCOMING), finding)
                self.casualties.add(rehearsal.origin(fill.bid + fill.ask - INCOMING), finding)

    def is_sure(self) -> bool:
        """Returns whether the logged matching is one that an engine could make, as a garbled row seldom is."""
        slot = self.as_logged.incoming
        if not slot or self.as_logged.has_wrong_price or self.as_logged.owed(slot) > 0:
            return False
        for number in range(1, self.as_logged.count + 1):
            share = self.as_logged.table.at(number)
            order = self.orders.at(share.slot)
            if share.is_spoilt or order.state in (State.UNSEEN, State.FILLED):
                return False
            if order.side != share.side or share.got > order.open:
                return False
        return True

    def settle(self, slot: int) -> None:
        """Ends the dispute over an order that is cancelled or expires, since no book has it from then on."""
        if self.docket.is_sure(self.orders.dispute_of(slot)):  # otherwise a trade of it may yet turn up out of place
            self.market.terms.at(slot).finding = 0

    def _doubt_pegs(self) -> None:
        """Doubts the pegs of the matching in hand, if they follow an order that is in dispute."""
        bid, ask = (
            self.market.standings.quote(self.market.symbol, Side.BID),
            self.market.standings.quote(self.market.symbol, Side.ASK),
        )
        for number in range(1, self.as_logged.count + 1):
            slot = self.as_logged.table.at(number).slot
            if self.orders.at(slot).state != State.UNSEEN and self.market.terms.at(slot).peg:
                self.doubt(slot, self.orders.dispute_of(bid) or self.orders.dispute_of(ask))

    def _is_beyond_excuse(self) -> bool:
        """Returns whether an order in no dispute trades beyond its own quantity or limit, as it could on no book."""
        for at in range(self.attribution.count):
            number = self.claims.at(at).number
            price = self.backlog.trades.at(number).price
            for side in range(2):
                slot = self.backlog.party(number, side)
                order = self.orders.at(slot)
                is_known = order.state in (State.INCOMING, State.RESTING) and not self.orders.dispute_of(slot)
                is_beyond_limit = price != NONE and not self.market.accepts(slot, price)
                if is_known and order.side == side and (is_beyond_limit or self.as_logged.got(slot) > order.open):
                    return True
        return False

    def _dispute(self) -> int:
        """Returns the latest finding that has put an order of the matching in dispute, or 0."""
        finding = 0
        for number in range(1, self.as_logged.count + 1):
            share = self.as_logged.table.at(number)
            if share.due != share.got:
                finding = max(finding, self.orders.dispute_of(share.slot))
        return finding or self.as_logged.rehearsal.dispute

    def _judge_undisputed(self) -> None:
        slot = self.as_logged.incoming
        self.undisputed.rehearsal.begin(slot)
        if self.orders.dispute_of(slot) or self.market.terms.at(slot).quote_quantity:
            self.undisputed.rehearsal.resize(self.as_logged.got(slot))
        is_mispriced = False
        for at in range(self.attribution.count):
            claim = self.claims.at(at)
            claim.is_trusted = self.orders.dispute_of(self.as_logged.resting_in(claim.number)) != 0
            if claim.is_trusted:
                quantity = self.backlog.trades.at(claim.number).quantity
                self.undisputed.rehearsal.trust(self.as_logged.price_of(claim.number), quantity, at == 0)
                is_mispriced = is_mispriced or self._is_mispriced(claim.number)
        self.undisputed.rehearsal.play()
        self.undisputed.begin(slot, False)
        for at in range(self.attribution.count):
            if not self.claims.at(at).is_trusted:
                self.undisputed.add(self.claims.at(at).number)
        self.undisputed.has_wrong_price = self.undisputed.has_wrong_price or is_mispriced

    def _is_mispriced(self, number: int) -> bool:
        """Returns whether a disputed order trades at another price than its own, where that is beyond doubt."""
        order = self.orders.at(self.as_logged.resting_in(number))
        is_known = order.state == State.RESTING and not OrderType.has_no_limit(order.listed_type)
        is_known = is_known and not self.market.terms.at(self.as_logged.resting_in(number)).peg
        is_met = is_known and self.market.accepts(self.as_logged.incoming, order.price)
        return is_met and self.backlog.trades.at(number).price not in (NONE, order.price)

    def _hides_victim(self) -> bool:
        """Returns whether a disputed order has passed over one that is in no dispute."""
        victim = 0
        for number in range(self.as_logged.count, 0, -1):
            share = self.as_logged.table.at(number)
            if (
                share.got < share.due
                and share.slot != self.as_logged.incoming
                and not self.orders.dispute_of(share.slot)
            ):
                victim = share.slot
        for number in range(1, self.as_logged.count + 1 if victim else 1):
            share = self.as_logged.table.at(number)
            if share.got > share.due and share.side == self.orders.at(victim).side and self._is_behind(number, victim):
                return True
        return False

    def _is_behind(self, number: int, victim: int) -> bool:
        """Returns whether the order of this share is behind the victim in the exchange's book too, or not in it."""
        slot = self.as_logged.table.at(number).slot
        order = self.orders.at(slot)
        price = self.orders.at(victim).price
        if State.is_cancelled(order.state) or order.state in (State.TIMED_OUT, State.DAY_ENDED):
            return self.docket.is_sure(self.orders.dispute_of(slot))
        if order.state != State.RESTING:
            return False
        if order.price != price:
            return order.price < price if order.side == Side.BID else order.price > price
        is_in_place = not self.market.terms.at(slot).display_quantity and self.as_logged.is_possible(number)
        return is_in_place or self.docket.is_sure(self.orders.dispute_of(slot))

    def _is_book_sure(self) -> bool:
        """Returns whether each disputed order that was passed over is surely in the exchange's book."""
        for number in range(1, self.as_logged.count + 1):
            share = self.as_logged.table.at(number)
            finding = self.orders.dispute_of(share.slot)
            if share.due != share.got and finding and not self.docket.is_sure(finding):
                return False
        return self.undisputed.breach() != Breach.TRADE_PRICE and self.is_sure()

    def _doubt_stops(self, shares: Shares, finding: int) -> None:
        due_low = logged_low = BOUND
        due_high = logged_high = -BOUND
        for at in range(shares.rehearsal.fill_count):
            fill = shares.rehearsal.market.fills[at]
            if fill.quantity:
                due_low, due_high = min(due_low, fill.price), max(due_high, fill.price)
        for at in range(self.attribution.count):
            price = self.as_logged.price_of(self.claims.at(at).number)
            logged_low, logged_high = min(logged_low, price), max(logged_high, price)
        if due_low != logged_low or due_high != logged_high:
            self._doubt_stops_between(due_low, due_high, logged_low, logged_high, finding)

    def _doubt_stops_between(self, due_low: int, due_high: int, low: int, high: int, finding: int) -> None:
        """Doubts the stops that the due prices trigger and the logged ones do not, or the other way round."""
        stops = self.market.stops
        for side in range(2):
            for stop in stops.reached(self.market.symbol, side, min(low, due_low), max(high, due_high)):
                if stops.is_reached(stop, low, high) != stops.is_reached(stop, due_low, due_high):
                    self.doubt(stop, finding)
                    self.casualties.add(stop, finding)
