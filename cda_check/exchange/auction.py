"""Call auctions: orders collect without trading, and an uncross clears the book at one price."""

from collections import deque
from typing import Any

from cda_check.exchange import auction_price
from cda_check.exchange.listener import Listener
from cda_check.exchange.market import MAX_FILLS
from cda_check.exchange.matching import Matcher
from cda_check.model import BOUND, NONE, OrderType, Side, State, TimeInForce
from cda_check.model.codes import Pause
from cda_check.model.errors import BadCell, Unsupported
from cda_check.native.queues import PriorityQueues

UNSUPPORTED = "is not supported inside a call auction. If the venue rejected the order, use a profile's skip"


class Auction:
    """Starts and uncrosses the call auctions of all symbols."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.immediate = PriorityQueues()  # each symbol's IOC and market orders
        self.matcher = Matcher(listener)
        self.allocator = self.matcher.allocator

    def collect(self, pause: int) -> None:
        """Starts an auction or a halt in the symbol in hand."""
        self.market.book.collecting |= pause
        self.market.engine.set_auction(self.market.symbol, True)

    def end(self, pause: int) -> None:
        """Ends the auction or the halt, and uncrosses the book unless the other goes on."""
        if self.market.book.collecting & ~pause:
            self.market.book.collecting &= ~pause
        elif self.market.book.collecting or pause == Pause.AUCTION:
            self.uncross()

    def admit(self, slot: int) -> None:
        """Refuses an order that an auction does not support, and notes one whose remainder expires at the uncross."""
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        self.immediate.discard(slot)
        if not OrderType.is_stop(order.type):
            if order.time_in_force == TimeInForce.FOK:
                self._refuse("time_in_force")
            if order.listed_type == OrderType.OWN_BEST:
                self._refuse("type")
            if terms.min_quantity:
                self._refuse("min_quantity")
            if terms.quote_quantity:
                self._refuse("quote_quantity")
            if not self.matcher.may_rest(slot):
                self.immediate.push(order.symbol, slot, 0)

    def _refuse(self, field: str) -> None:
        raise BadCell(self.market.rows.place[self.market.row], field, Unsupported(UNSUPPORTED))

    def uncross(self) -> None:
        """Ends the auction: trades the best bid with the best ask while they cross, all at one price."""
        self.listener.entering(0)
        self.lowest = self.highest = NONE
        self.allocator.count = 0
        if not self.listener.fills_auctions:
            if self.market.policy.steps:
                self._cross_by_shares()
            else:
                self._cross()
            if self.market.fill_count:
                self._set_price()
        self._expire_remainders()
        self.market.book.collecting = 0
        self.market.engine.set_auction(self.market.symbol, False)
        self.listener.uncrossed(self.lowest, self.highest)
        if self.market.low == NONE:  # stops that arrived during the auction have not been tested yet
            self.market.low = self.market.high = self.market.book.last_price
        self.market.conclude(Side.BID)

    def _cross(self) -> None:
        bid = self.market.best(self.market.symbol, Side.BID)
        while bid and self.market.first_crossed(bid):
            ask = self.market.first_crossed(bid)
            self.lowest = self.orders.at(ask).price
            self.highest = self.orders.at(bid).price
            quantity = min(self.market.visible(bid), self.market.visible(ask))
            self.market.record(bid, ask, quantity, NONE)
            self.market.execute(bid, quantity)
            self.market.execute(ask, quantity)
            bid = self.market.best(self.market.symbol, Side.BID)

    def _cross_by_shares(self) -> None:
        """Takes the volume off each side as an incoming order would, and pairs what the two sides have given."""
        volume = self._volume()
        bids, asks = deque(self._taken(Side.BID, volume)), deque(self._taken(Side.ASK, volume))
        while bids:
            (bid, wanted), (ask, offered) = bids.popleft(), asks.popleft()
            self.lowest, self.highest = self.orders.at(ask).price, self.orders.at(bid).price
            self.market.record(bid, ask, min(wanted, offered), NONE)
            if wanted != offered:
                (bids if wanted > offered else asks).appendleft(
                    (bid if wanted > offered else ask, abs(wanted - offered))
                )

    def _volume(self) -> Any:
        """Returns how much can trade, which may be beyond 64 bits."""
        bid, ask = self.market.best(self.market.symbol, Side.BID), self.market.best(self.market.symbol, Side.ASK)
        bids: Any = 0  # what is open ahead of those two
        asks: Any = 0
        volume: Any = 0
        while bid and ask and self.market.accepts(bid, self.orders.at(ask).price):
            volume = min(bids + self.orders.at(bid).open, asks + self.orders.at(ask).open)
            if volume == bids + self.orders.at(bid).open:
                bids, bid = volume, self.market.behind(bid)
            if volume == asks + self.orders.at(ask).open:
                asks, ask = volume, self.market.behind(ask)
        return volume

    def _taken(self, side: int, volume: Any) -> list[tuple[int, int]]:
        """Executes this much of a side, and returns each order with what it has traded, the best first."""
        taken: list[tuple[int, int]] = []
        while volume:
            first = self.market.best(self.market.symbol, side)
            if volume < BOUND and self.allocator.is_shared(first, volume):
                self.allocator.share(first, volume, 0)
                shares = []
                while slot := self.allocator.pop():
                    shares.append((slot, self.allocator.share_of(slot)))
            else:
                shares = self._whole_level(first, volume)
            for slot, quantity in shares:
                self.market.execute(slot, quantity)
                volume -= quantity
            taken += shares
            if len(taken) > MAX_FILLS:
                self.market.refuse("command", f"makes more than {MAX_FILLS:,} trades, the limit for one auction", "")
        return taken

    def _whole_level(self, slot: int, volume: Any) -> list[tuple[int, int]]:
        """Returns what each order of the level shows, as far as the volume goes."""
        level = self.market.standings.by_size.of(slot)
        shares: list[tuple[int, int]] = []
        while slot and volume and (not shares or (level and self.market.standings.by_size.of(slot) == level)):
            quantity = min(volume, self.market.visible(slot))
            shares.append((slot, quantity))
            volume -= quantity
            slot = self.market.behind(slot)
        return shares

    def _set_price(self) -> None:
        """Prices the matching at the allowed price nearest to the last price.

        A listener that knows which one the exchange chose may replace it.
        """
        last = self.market.book.last_price
        self.lowest, self.highest = auction_price.allowed(self.market, self.lowest, self.highest, last)
        self.market.book.undecided += self.lowest < self.highest
        if last == NONE:
            last = self.lowest if self.lowest > -BOUND else self.highest if self.highest < BOUND else 0
        self.market.low = self.market.high = min(max(last, self.lowest), self.highest)
        for at in range(self.market.fill_count):
            self.market.fills[at].price = self.market.low

    def _expire_remainders(self) -> None:
        slot = self.immediate.pop(self.market.symbol)
        while slot:
            order = self.orders.at(slot)
            # Its slot may have been reused.
            if order.state == State.RESTING and order.symbol == self.market.symbol and not self.matcher.may_rest(slot):
                self.market.withdraw(slot, State.EXPIRED)
                self.market.record(slot, slot, 0, NONE)  # so that it is forgotten with the matching
            slot = self.immediate.pop(self.market.symbol)
