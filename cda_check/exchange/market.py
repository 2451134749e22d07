"""The state of a correct exchange: its orders, its books, and the step that it is taking."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.exchange.batches import OrderBatch
from cda_check.exchange.certify.certifier import Certifier
from cda_check.exchange.depth import Depth
from cda_check.exchange.engines.interface import Engine
from cda_check.exchange.engines.port import port_of
from cda_check.exchange.hidden import Ranks
from cda_check.exchange.orders import OrderTable
from cda_check.exchange.policy import Policies
from cda_check.exchange.standings import Standings
from cda_check.exchange.stops import Stops
from cda_check.model import BOUND, NONE, BadCell, OrderType, Rules, Side, State, Units
from cda_check.model.errors import Unsupported
from cda_check.native import machine
from cda_check.native.loop import heed_signals
from cda_check.native.pages import Pages
from cda_check.native.records import Small, allocate, record

# Only a huge iceberg with a tiny slice gets here, and it would never end.
MAX_FILLS = 1 << 24


@record
class Book(ctypes.Structure):
    """One symbol's state, apart from its resting orders, which the engine holds."""

    sequence: int  # of the symbol's latest instruction that had one
    place: int  # of its latest instruction
    last_price: int
    day: int
    short_delete: int  # the place of the first delete whose ignored quantity was below the open one
    set_aside_at: int  # the position after which its rows are passed over, or 0
    undecided: int  # auctions at which the rule allowed several prices
    is_pending: int  # it was set aside only because its trades have yet to be logged
    last_row: int  # of the batch in hand, where `Straight` needs it
    followed_bid: int  # the best prices when its pegs last moved, or BOUND if they must be looked at again
    followed_ask: int
    top_bid: Small  # its top orders, under an allocation
    top_ask: Small
    leaving: Small  # an order whose Delete may yet turn out to be half of a reduction
    collecting: Small  # why, as a `Pause`
    icebergs: Small  # resting orders with a reserve
    measured: Small  # followed by Depth


@record
class Fill(ctypes.Structure):
    """One trade of the matching in hand, between the slots of a bid and an ask."""

    bid: int
    ask: int
    quantity: int  # 0 for an order that was changed without trading
    price: int


class Books(Pages):
    """The `Book` record of each symbol."""

    at: Callable[[int], Book]
    kind = Book

    def __init__(self) -> None:
        super().__init__()
        self.count = 0
        self.open(0)

    def open(self, symbol: int) -> None:
        """Makes the records of all symbols up to this one."""
        self.reserve(symbol)
        while self.count <= symbol:
            book = self.at(self.count)
            book.sequence = book.last_price = book.day = NONE
            book.followed_bid = BOUND
            self.count += 1


class Market:
    """Keeps the engine, the order table and the stops in agreement. An order is given by its slot."""

    rows: OrderBatch

    def __init__(self, engine: Engine, rules: Rules, units: Units) -> None:
        self.rules = rules
        self.units = units
        self.policies = Policies(rules, units)
        self.engine = port_of(engine)
        self.certifier = engine if isinstance(engine, Certifier) else None
        self.orders = OrderTable()
        self.terms = self.orders.terms
        self.stops = Stops(self.orders, self.policies, units)
        self.standings = Standings(self.orders, self.policies)
        self.is_indexed = rules.allocates() or rules.uses("pegs")
        self.depth = Depth()
        self.books = Books()
        # The instruction in hand. Its position counts instructions from 1.
        self.row = self.symbol = self.place = self.position = 0
        self.book = self.books.at(0)
        self.policy = self.policies.at(0)  # it is worked out at the first turn, once the symbol has its name
        # The matching in hand, and the range of prices that stops are tested against.
        self.fill_room = 4
        self.fills = allocate(Fill, self.fill_room)
        self.fill_count = 0
        self.low = self.high = self.latest = NONE
        self.steps = 0
        self.is_interrupted = False  # from another thread, since only the main one hears Ctrl-C

    def turn_to(self, symbol: int) -> None:
        """Makes this the symbol in hand, and opens its book if it is new."""
        if symbol >= self.policies.count:
            self._open(symbol)
        self.symbol = symbol
        self.book = self.books.at(symbol)
        self.policy = self.policies.at(symbol)

    def own_rules(self) -> Rules:
        """Returns the rules of the symbol in hand."""
        return self.policies.rules_of(self.symbol)

    def matching(self) -> list[tuple[int, int, int, int]]:
        """Returns the matching in hand: the bid, ask, quantity and price of each trade."""
        return [
            (self.fills[at].bid, self.fills[at].ask, self.fills[at].quantity, self.fills[at].price)
            for at in range(self.fill_count)
        ]

    def sequence(self) -> int:
        """Returns the sequence of the instruction in hand, or of the symbol's last one that had any."""
        return self.book.sequence

    def is_collecting(self) -> bool:
        """Returns whether the symbol in hand is in a call auction."""
        return self.book.collecting != 0

    def stamp(self, row: int) -> int:
        """Returns a digest of the row's timestamp and its fraction, which is good only for testing equality."""
        return self.rows.timestamp[row] ^ machine.scatter(self.rows.fraction[row], 0)

    def refuse(self, field: str, problem: str, expected: str) -> None:
        """Raises `BadCell` for the row in hand, which makes no sense after the rows before it."""
        raise BadCell(self.rows.place[self.row], field, problem, expected)

    def give_up(self, field: str, problem: str) -> None:
        """Raises `BadCell` for the row in hand, so as to leave its symbol undecided."""
        raise BadCell(self.rows.place[self.row], field, Unsupported(problem))

    def lack_price(self) -> None:
        cause = "meets a market order that waits, and neither has a price; give the last price with --reference-price"
        self.give_up("type", cause)

    def is_renaming(self, row: int) -> bool:
        """Returns whether the row names its order by an original id, and has another id too."""
        return self.rows.orig_id.key[row] != NONE and self.rows.id.key[row] != NONE

    def named(self, symbol: int, row: int) -> int:
        """Returns the order that an update or a delete is for. An original id of 0 that no order has is filler."""
        if self.rows.orig_id.key[row] != NONE:
            slot = self.orders.ids.find(symbol, self.rows.orig_id, row)
            if self.rows.orig_id.key[row] or self.rows.id.key[row] == NONE or self.orders.is_live(slot):
                return slot
        return self.orders.ids.find(symbol, self.rows.id, row)

    def turns_to_limit(self, slot: int) -> bool:
        """Returns whether this market order takes only the best price, and becomes a limit order there."""
        listed_type = self.orders.at(slot).listed_type
        return listed_type == OrderType.TO_LIMIT or (
            self.policy.turns_to_limit != 0
            and listed_type != OrderType.OWN_BEST
            and not self.terms.at(slot).quote_quantity
        )

    def charge(self, slot: int, price: int, quantity: int) -> None:
        """Takes the cost of a trade that is taken on trust off an order's amount.

        A last unit stays, since 0 means no amount.
        """
        if price != NONE:
            cost = self.units.price(price, self.symbol) * self.units.quantity(quantity, self.symbol)
            terms = self.terms.at(slot)
            terms.quote_quantity = max(
                1, min(BOUND, int(terms.quote_quantity - cost / self.units.amount(1, self.symbol)))
            )

    def is_reduction(self, slot: int, price: int, quantity: int) -> bool:
        """Returns whether the order rests at this price with at least this quantity open."""
        order = self.orders.at(slot)
        return order.state == State.RESTING and price == order.price and quantity <= order.open

    def resting_orders(self, symbol: int) -> list[int]:
        """Lists the bids and then the asks, each best first."""
        slots = []
        for side in range(2):
            slot = self.best(symbol, side)
            while slot:
                slots.append(slot)
                slot = self.behind(slot)
        return slots

    def waiting_stops(self, symbol: int) -> list[int]:
        """Lists the stops in the order in which they arrived."""
        stops = [stop for side in range(2) for stop in self.stops.reached(symbol, side, -BOUND, BOUND)]
        return [stop for _, stop in sorted([(self.terms.at(stop).arrival, stop) for stop in stops])]

    def live_orders(self, symbol: int) -> list[int]:
        return self.resting_orders(symbol) + self.waiting_stops(symbol)

    def best(self, symbol: int, side: int) -> int:
        return self.engine.best(symbol, side)

    def behind(self, slot: int) -> int:
        """Returns the next most competitive resting order, or 0."""
        self.step()
        return self.engine.behind(slot)

    def accepts(self, slot: int, price: int) -> bool:
        """Returns whether the price is within the order's limit."""
        order = self.orders.at(slot)
        return price <= order.price if order.side == Side.BID else price >= order.price

    def first_crossed(self, slot: int) -> int:
        """Returns the resting order that this one would trade with first, or 0."""
        order = self.orders.at(slot)
        best = self.engine.best(order.symbol, 1 - order.side)
        return best if best and self.accepts(slot, self.orders.at(best).price) else 0

    def next_crossed(self, slot: int, resting: int) -> int:
        """Returns the order behind `resting` if this one crosses it too, or else 0."""
        behind = self.behind(resting)
        return behind if behind and self.accepts(slot, self.orders.at(behind).price) else 0

    def visible(self, slot: int) -> int:
        """Returns the order's open quantity, less an iceberg's reserve."""
        return self.orders.at(slot).open - self.terms.at(slot).reserve

    def slice_of(self, slot: int) -> int:
        """Returns how much of an iceberg stands in the queue at a time, or 0 if all of it does."""
        return 0 if self.policy.keeps_slices else self.terms.at(slot).display_quantity

    def yields(self, slot: int) -> bool:
        """Returns whether the order ranks behind all that is displayed at its price."""
        return self.terms.at(slot).hidden != 0 and not self.policy.hides_in_turn

    def price_between(self, slot: int, resting: int) -> int:
        """Returns the price of a trade: the resting order's limit, or else the incoming one's, or the last price."""
        if -BOUND < self.orders.at(resting).price < BOUND:
            return self.orders.at(resting).price
        return self.orders.at(slot).price if -BOUND < self.orders.at(slot).price < BOUND else self.book.last_price

    def top(self, side: int) -> int:
        """Returns the side's top order, or 0."""
        return self.book.top_bid if side == Side.BID else self.book.top_ask

    def crown(self, slot: int) -> None:
        """Makes the order its side's top order."""
        if self.orders.at(slot).side == Side.BID:
            self.book.top_bid = slot
        else:
            self.book.top_ask = slot

    def is_alone_at_best(self, slot: int) -> bool:
        order = self.orders.at(slot)
        if order.state != State.RESTING or self.engine.best(order.symbol, order.side) != slot:
            return False
        return not self.behind(slot) or self.orders.at(self.behind(slot)).price != order.price

    def rename(self, old: int, new: int) -> None:
        """Gives a resting order's standing to the slot that it has been copied to."""
        if self.is_indexed:
            self.standings.rename(old, new)
            if self.top(self.orders.at(new).side) == old:
                self.crown(new)

    def rest(self, slot: int) -> None:
        """Puts the order in the book without matching it."""
        self._file(slot, self.orders.at(slot).open)
        self.settle(slot)

    def restore(self, slot: int, shown: int) -> None:
        """Puts the order in the book as it stood in another, where it showed this much."""
        order = self.orders.at(slot)
        order.state = State.RESTING
        self.terms.at(slot).reserve = 0
        self._file(slot, shown)
        self._measure(slot, order.open)
        self._hold_back(slot, order.open - shown)
        self._index(slot, True)

    def settle(self, slot: int) -> None:
        """Records that the engine has rested all that the order has open, and holds back an iceberg's reserve."""
        order = self.orders.at(slot)
        display = self.slice_of(slot)
        order.state = State.RESTING
        self._measure(slot, order.open)
        if 0 < display < order.open:
            self._hold_back(slot, order.open - display)
            self.engine.reduce(slot, display)
        self._index(slot, True)

    def withdraw(self, slot: int, state: int) -> None:
        """Takes the order out of wherever it is, and gives it this state. Its open quantity stays on record."""
        order = self.orders.at(slot)
        if order.state == State.RESTING:
            self.engine.delete(slot)
            self._measure(slot, -order.open)
            self._hold_back(slot, 0)
        elif State.is_pending_stop(order.state):
            self.stops.remove(slot)
        order.state = state
        self.terms.at(slot).left_at = self.place
        self._index(slot, False)

    def reduce(self, slot: int, quantity: int) -> None:
        """Lowers the open quantity to this positive one, reserve first. The order keeps its priority.

        If an update has made an iceberg's slice smaller, what it shows shrinks too.
        """
        order = self.orders.at(slot)
        cut = order.open - quantity
        order.open = quantity
        if order.state == State.RESTING:
            reserve = self.terms.at(slot).reserve
            self._measure(slot, -cut)
            if cut > reserve:
                self.engine.reduce(slot, quantity)
            self._hold_back(slot, max(0, reserve - cut))
            display = self.slice_of(slot)
            if 0 < display < self.visible(slot):
                self._hold_back(slot, quantity - display)
                self.engine.reduce(slot, display)
            self._index(slot, False)

    def execute(self, slot: int, quantity: int) -> None:
        """Trades some of a resting order outside continuous matching."""
        order = self.orders.at(slot)
        while quantity and order.state == State.RESTING:
            shown = self.visible(slot)
            part = min(quantity, shown)
            if part < shown:
                self.engine.reduce(slot, shown - part)
            else:
                self.engine.delete(slot)
                part += self._skip_slices(slot, quantity - shown)
            self.traded(slot, part)
            quantity -= part

    def traded(self, slot: int, quantity: int) -> None:
        """Records that the engine has traded some of a resting order. An iceberg's next slice goes to the back."""
        order = self.orders.at(slot)
        terms = self.terms.at(slot)
        order.open -= quantity
        self.count_traded(slot, quantity)
        self._measure(slot, -quantity)
        is_refilled = 0 < order.open == terms.reserve
        if not order.open:
            order.state = State.FILLED
            terms.left_at = self.place
        elif is_refilled:
            self._hold_back(slot, max(0, order.open - terms.display_quantity))
            self._file(slot, self.visible(slot))
        self._index(slot, is_refilled)

    def count_traded(self, slot: int, quantity: int) -> None:
        """Adds to the total that the order has traded."""
        # Updates can add quantity without end. Past BOUND, any total leaves nothing open anyway.
        terms = self.terms.at(slot)
        terms.traded = min(BOUND, terms.traded + quantity)

    def record(self, bid: int, ask: int, quantity: int, price: int) -> None:
        """Adds a trade to the matching in hand."""
        self.step()
        if self.fill_count == self.fill_room:
            self._grow_fills()
        self.fills[self.fill_count].bid = bid
        self.fills[self.fill_count].ask = ask
        self.fills[self.fill_count].quantity = quantity
        self.fills[self.fill_count].price = price
        self.fill_count += 1

    def record_against(self, slot: int, resting: int, quantity: int) -> None:
        """Adds a trade of the incoming order with a resting one to the matching."""
        price = self.price_between(slot, resting)
        if price == NONE and quantity:
            self.lack_price()
        if self.orders.at(slot).side == Side.BID:
            self.record(slot, resting, quantity, price)
        else:
            self.record(resting, slot, quantity, price)

    def trade(self, slot: int, resting: int, quantity: int) -> None:
        """Records that the engine has matched the incoming order with this resting one."""
        self.record_against(slot, resting, quantity)
        self.print_price(self.fills[self.fill_count - 1].price)
        self.traded(resting, quantity)
        self.count_traded(slot, quantity)
        self.orders.at(slot).open -= quantity

    def record_takes(self, slot: int) -> None:
        """Records the trades that the engine has just made for the incoming order."""
        for at in range(self.engine.taken):
            self.trade(slot, self.engine.takes[at].order, self.engine.takes[at].quantity)
        if not self.orders.at(slot).open:
            self.orders.at(slot).state = State.FILLED
            self.terms.at(slot).left_at = self.place

    def announce(self, slot: int, quantity: int) -> None:
        """Tells the certifier that this much of the incoming order is about to be shared out."""
        order, port = self.orders.at(slot), self.engine
        price = port.price_of(order.side, order.price) if isinstance(port, Ranks) else order.price
        if self.certifier:
            self.certifier.announce(order.symbol, order.side, price, quantity)

    def allot(self, slot: int, resting: int, quantity: int) -> None:
        """Trades a share of what a resting order shows with the incoming order, whoever is ahead of it."""
        if quantity < self.visible(resting):
            self.engine.reduce(resting, self.visible(resting) - quantity)
        else:
            self.engine.delete(resting)
        self.trade(slot, resting, quantity)

    def print_price(self, price: int) -> None:
        """Adds a trade's price to the range of the matching in hand, which stops are tested against."""
        self.low = price if self.low == NONE else min(self.low, price)
        self.high = max(self.high, price)
        self.latest = price

    def conclude(self, side: int) -> None:
        """Ends the matching in hand: sets the last price, triggers stops, and forgets the orders that have left."""
        if self.low != NONE:
            self.book.last_price = self.high if side == Side.BID else self.low
            if self.policy.rests_markets:  # their prices come first, and are the worst
                self.book.last_price = min(max(self.latest, self.low), self.high)
            if self.stops.arrivals and not self.policy.triggers_by_quote:
                self._test_trades()
            self.low = self.high = NONE
        if self.policy.triggers_by_quote:
            self.test_stops()
        for at in range(self.fill_count):
            self.orders.retire(self.fills[at].bid)
            self.orders.retire(self.fills[at].ask)
        self.fill_count = 0

    def trigger_price(self, side: int) -> int:
        """Returns the price that a side's stops are tested against between matchings, or NONE."""
        if not self.policy.triggers_by_quote:
            return self.book.last_price
        best = self.engine.best(self.symbol, 1 - side)
        return self.orders.at(best).price if best and -BOUND < self.orders.at(best).price < BOUND else NONE

    def test_stops(self) -> None:
        """Triggers the stops that the last price, or the quotes, have reached."""
        if self.stops.arrivals and not self.book.collecting:
            for side in range(2):
                if self.trigger_price(side) != NONE:
                    self.stops.test(self.symbol, side, self.trigger_price(side))
            self.stops.release(self.symbol)

    def depth_for(self, slot: int) -> int:
        """Returns the quantity that rests within the order's limit. The first call makes `Depth` follow this book."""
        if not self.book.measured:
            self.book.measured = 1
            for side in range(2):
                resting = self.engine.best(self.symbol, side)
                while resting:
                    self._measure(resting, self.orders.at(resting).open)
                    resting = self.behind(resting)
        order = self.orders.at(slot)
        return self.depth.within(2 * self.symbol + 1 - order.side, order.price)

    def step(self) -> None:
        """Counts one step of work, and heeds Ctrl-C every so often: one batch can hold hours of walking and trading."""
        self.steps += 1
        if not self.steps & 0xFFFF:
            self._pause()

    def _open(self, symbol: int) -> None:
        first = self.policies.count
        self.policies.open(symbol)
        self.books.open(symbol)
        for each in range(first, symbol + 1):
            self.books.at(each).last_price = self.policies.at(each).reference_price

    def _test_trades(self) -> None:
        """Tests the stops against the matching's prices. Only one that trails needs each of them, in turn."""
        for side in range(2):
            if self.stops.has_trailing and self.fill_count and self.low < self.high:
                for at in range(self.fill_count):
                    if self.fills[at].quantity:
                        self.stops.test(self.symbol, side, self.fills[at].price)
            else:
                self.stops.test(self.symbol, side, self.low)
                self.stops.test(self.symbol, side, self.high)
        self.stops.release(self.symbol)

    def _index(self, slot: int, is_at_back: bool) -> None:
        """Tells `Standings` of a change. A top order that has left, or gone to the back, is top no longer."""
        if self.is_indexed and self.policies.at(self.orders.at(slot).symbol).is_indexed:
            if is_at_back:
                self.standings.enter(slot)
            else:
                self.standings.update(slot)
            book = self.books.at(self.orders.at(slot).symbol)
            if is_at_back or self.orders.at(slot).state != State.RESTING:
                book.top_bid *= book.top_bid != slot
                book.top_ask *= book.top_ask != slot

    def _pause(self) -> None:
        heed_signals()
        if self.is_interrupted:
            raise KeyboardInterrupt

    def _skip_slices(self, slot: int, wanted: int) -> int:
        """Releases whole slices of the reserve at once, and returns their quantity.

        One at a time, tiny ones would never end.
        """
        terms = self.terms.at(slot)
        whole = min(wanted, terms.reserve) // terms.display_quantity * terms.display_quantity if terms.reserve else 0
        self._hold_back(slot, terms.reserve - whole)
        return whole

    def _file(self, slot: int, quantity: int) -> None:
        order = self.orders.at(slot)
        self.engine.rest(order.symbol, order.side, slot, order.price, quantity)

    def _hold_back(self, slot: int, reserve: int) -> None:
        """Sets the order's reserve, and keeps its book's count of icebergs."""
        terms = self.terms.at(slot)
        if reserve != terms.reserve:
            self.books.at(self.orders.at(slot).symbol).icebergs += (reserve > 0) - (terms.reserve > 0)
            terms.reserve = reserve

    def _measure(self, slot: int, change: int) -> None:
        """Tells `Depth` of a change in the order's resting quantity, if it follows that book."""
        order = self.orders.at(slot)
        if self.books.at(order.symbol).measured:
            self.depth.add(2 * order.symbol + order.side, order.price, change)

    def _grow_fills(self) -> None:
        if self.fill_room >= MAX_FILLS:
            self.refuse("quantity", f"makes more than {MAX_FILLS:,} trades, the limit for one order", "")
        self.fill_room *= 2
        self.fills = allocate(Fill, self.fill_room, self.fills)
