"""A book under the other rule books: allocations, halts, auction prices, pegs, triggers and engines' habits."""

from fractions import Fraction
from math import inf

from tests.naive import STOPS
from tests.simulator.book import Book
from tests.simulator.shares import shares

OTHER = {"buy": "sell", "sell": "buy"}
SIGNS = {"buy": 1, "sell": -1}


def rules_of(rules, symbol):
    """A day's rules may have those of some symbols under "symbols"."""
    return {name: value for name, value in rules.items() if name != "symbols"} | rules.get("symbols", {}).get(
        symbol, {}
    )


class RuleBook(Book):
    """A market order that waits is a limit order at an infinite price."""

    def __init__(self, rules, logged_price):
        super().__init__(rules, logged_price)
        self.last_price = rules.get("reference_price")
        self.pauses = set()
        self.held = []  # remainders

    def has(self, **rules):
        return all(self.rules.get(name) == value for name, value in rules.items())

    def carry_out(self, row):
        if row.command in ("auction", "halt"):
            self.pauses.add(row.command)
            self.is_collecting = True
        elif row.command in ("uncross", "resume"):
            self.pauses.discard("auction" if row.command == "uncross" else "halt")
            if self.is_collecting and not self.pauses:
                self.uncross()
        else:
            super().carry_out(row)
        self.follow_quotes()

    # The queue

    def side(self, command):
        own = [order for order in self.book if order.command == command]
        yields = not self.has(hidden_priority="time")
        return sorted(own, key=lambda order: (-SIGNS[command] * order.price, bool(order.hidden) and yields, order.time))

    def opposite(self, order):
        return self.side(OTHER[order.command])

    def show(self, order):
        super().show(order)
        order.is_top = False
        order.shown = order.quantity if self.has(iceberg_priority="keep") else order.shown

    def crown(self, order):
        others = [other for other in self.side(order.command) if other is not order]
        is_better = not others or SIGNS[order.command] * (order.price - others[0].price) > 0
        if (
            "top" in self.rules.get("allocation", "")
            and is_better
            and order.quantity >= self.rules.get("top_minimum", 0)
        ):
            for other in [*others, order]:
                other.is_top = other is order

    # Matching

    def enter(self, order):
        best = self.side(order.command if order.type == "own_best" else OTHER[order.command])[:1]
        if order.type in ("own_best", "market_to_limit") and best and abs(best[0].price) == inf:
            order.type, order.price = "limit", self.last_price
        if order.type == "market" and order.quote_quantity is None and self.has(market="rest"):
            order.type, order.price = "limit", SIGNS[order.command] * inf
        triggered = len(self.queue)
        super().enter(order)
        if order in self.book and not self.is_collecting:
            if self.has(stop_entry="before-rest") and len(self.queue) > triggered:
                self.book.remove(order)
                self.held.append(order)
            else:
                self.crown(order)
        self.test_quotes()

    def enter_triggered(self):
        while self.queue or self.held:
            self.enter(self.queue.pop(0) if self.queue else self.held.pop())

    def level_of(self, orders):
        """The first of these orders, with those that it shares with."""
        if orders[0].hidden or self.rules.get("allocation", "fifo") == "fifo":
            return orders[:1]
        return [order for order in orders if order.price == orders[0].price and not order.hidden]

    def match(self, order, matching):
        prevention, lot = order.self_trade or self.rules.get("self_trade", "allow"), self.rules.get("lot_size", 1)
        while order.quantity and (crossed := self.crossed(order)):
            level, price = self.level_of(crossed), self.price_between(order, crossed[0])
            affordable = inf if order.quote_quantity is None else int(order.quote_quantity // price) // lot * lot
            own = [other for other in level if order.owner and other.owner == order.owner and prevention != "allow"]
            if not affordable or (own and not self.prevent(order, own[0], prevention)):
                return False
            quantity = 0 if own else min(order.quantity, affordable, sum(other.shown for other in level))
            for resting, part in shares(level, quantity, self.rules if len(level) > 1 else {}, order.broker):
                self.trade(order, resting, part, matching)
            if order.quote_quantity is not None:
                order.quote_quantity -= quantity * price
        return True

    def prevent(self, order, resting, prevention):
        """Returns whether the incoming order goes on."""
        lost = min(order.quantity, resting.quantity) * (prevention == "decrement")
        order.quantity -= lost
        self.reduce(resting, resting.quantity - lost)
        if not resting.quantity or prevention in ("cancel-resting", "cancel-both"):
            self.book.remove(resting)
        return prevention in ("decrement", "cancel-resting")

    def price_between(self, order, resting):
        return next(price for price in (resting.price, order.price, self.last_price) if price and abs(price) < inf)

    def trade(self, order, resting, quantity, matching):
        super().trade(order, resting, quantity, matching)
        matching[-1] = (*matching[-1][:3], self.price_between(order, resting))

    # Updates, stops and pegs

    def update(self, order, row):
        if order in self.stops and self.has(stop_update="ignore"):
            return
        if order.peg and row.price not in (None, order.limit):
            order.limit, order.price = row.price, None  # so that it enters again
        elif order.peg or order.price in (inf, -inf):
            row.price = None
        super().update(order, row)

    def arrive(self, order):
        if order.peg:
            order.limit, order.hidden = getattr(order, "limit", order.price), order.hidden or order.peg == "midpoint"
            self.enter_peg(order)
        elif order.type not in STOPS:
            self.enter(order)
        else:
            order.best_seen, price = None, None if self.is_collecting else self.trigger_price(order.command)
            is_refusable = self.has(reached_stop="reject") and not _trails(order) and price is not None
            if not (is_refusable and _is_reached(order, price)):
                self.stops.append(order)
                self.test({side: [self.trigger_price(side)] for side in OTHER})

    def trigger_price(self, side):
        if not self.has(stop_trigger="quote"):
            return self.last_price
        return next((order.price for order in self.side(OTHER[side])[:1] if abs(order.price) < inf), None)

    def trigger(self, prices):
        self.test_quotes() if self.has(stop_trigger="quote") else self.test(dict.fromkeys(OTHER, prices))

    def test_quotes(self):
        if self.has(stop_trigger="quote"):
            self.test({side: [self.trigger_price(side)] for side in OTHER})

    def test(self, prices):
        """Shows each side's stops their prices, in turn."""
        stops = [] if self.is_collecting else self.stops
        reached = [stop for stop in stops if any(_sees(stop, price) for price in prices[stop.command] if price)]
        if sign := {"price": 1, "farthest": -1}.get(self.rules.get("stop_order")):
            reached.sort(key=lambda stop: (stop.command, sign * SIGNS[stop.command] * _trigger(stop)))
        for stop in reached:
            self.stops.remove(stop)
            stop.type = "market" if stop.type in ("stop", "if_touched") else "limit"
            self.queue.append(stop)

    def peg_price(self, order):
        own, other = (
            next(
                (each.price for each in self.side(side) if not (each.peg or each.hidden or abs(each.price) == inf)),
                None,
            )
            for side in (order.command, OTHER[order.command])
        )
        price = {"primary": own, "market": other, "midpoint": own and other and (own + other) / 2}[order.peg]
        if price is None:
            return None
        prices = [price + (order.peg_offset or 0), *filter(None, [order.limit])]
        return min(prices) if order.command == "buy" else max(prices)

    def enter_peg(self, order):
        order.price = self.peg_price(order)
        if order.price is not None:
            self.enter(order)

    def follow_quotes(self):
        self.test_quotes()
        self.enter_triggered()
        has_moved = not self.is_collecting and self.has(pegs="own-book")
        while has_moved:
            has_moved = False
            for order in [order for side in OTHER for order in self.side(side) if order.peg]:
                if order in self.book and self.peg_price(order) != order.price:
                    has_moved = True
                    self.book.remove(order)
                    self.enter_peg(order)
                    self.test_quotes()
                    self.enter_triggered()

    # Auctions

    def volumes(self, price):
        """What the bids and the asks would trade at this price."""
        return [sum(order.quantity for order in self.side(side) if order.accepts(price)) for side in OTHER]

    def cross(self):
        limits = {order.price for order in self.book}
        volumes = {price: self.volumes(price) for price in limits}
        if not (volume := max(map(min, volumes.values()), default=0)):
            return
        bids, asks = (self.take_off(side, volume) for side in OTHER)
        low, high = self.allowed(asks[-1].price, bids[-1].price, volumes, volume)
        logged = self.logged_price(sum(trade[2] for _, matching in self.matchings for trade in matching))
        usual = high if high < inf else max(low, self.last_price or low)
        self.last_price = logged if logged is not None and low <= logged <= high else usual
        pairs = [(bid.id, ask.id) for bid, ask in zip(bids, asks, strict=True)]
        self.matchings.append((0, [(*pair, pairs.count(pair), self.last_price) for pair in dict.fromkeys(pairs)]))
        self.takers.append(None)
        self.had_choice_of_price |= low < high

    def take_off(self, side, volume):
        """Trades this much of a side, and returns the order of each unit."""
        units = []
        while left := volume - len(units):
            level = self.level_of(self.side(side))
            quantity = min(left, sum(order.shown for order in level))
            for order, part in shares(level, quantity, self.rules if len(level) > 1 else {}):
                units += [order] * part
                order.quantity, order.shown, order.traded = (
                    order.quantity - part,
                    order.shown - part,
                    order.traded + part,
                )
                if not order.quantity:
                    self.book.remove(order)
                elif not order.shown:
                    self.show(order)
        return units

    def allowed(self, low, high, volumes, volume):
        """Narrows the range that suits the orders which traded. `volumes` has both sides' at each limit, beforehand."""
        rule, last = self.rules.get("auction_price", "any"), self.last_price
        if rule == "surplus-then-reference":
            over = {
                price: bids - asks
                for price, (bids, asks) in volumes.items()
                if min(bids, asks) == volume and abs(price) < inf
            }
            kept = sorted(price for price in over if abs(over[price]) == min(map(abs, over.values())))
            bids_over, asks_over = ([price for price in kept if sign * over[price] > 0] for sign in (1, -1))
            ends = (bids_over[-1:] + asks_over[:1]) or kept or [-inf, inf]
            low, high = ends[0], ends[-1]
        elif rule != "most-volume":
            low = max([low, *(order.price for order in self.side("buy") if order.price < inf)])
            high = min([high, *(order.price for order in self.side("sell") if order.price > -inf)])
        if rule in ("nearest-last", "surplus-then-reference") and last is not None:
            return (min(max(last, low), high),) * 2
        return low, high


def _trails(stop):
    return stop.trail_percent or stop.trail_amount


def _trigger(stop):
    if stop.best_seen is None:
        return stop.stop_price
    gap = stop.trail_amount or Fraction(stop.best_seen) * stop.trail_percent / 100
    return Fraction(stop.best_seen) + SIGNS[stop.command] * gap


def _is_reached(stop, price):
    is_reversed = "if_touched" in stop.type and stop.best_seen is None
    return _trigger(stop) is None or SIGNS[stop.command] * (-1 if is_reversed else 1) * (price - _trigger(stop)) >= 0


def _sees(stop, price):
    """Shows a stop one price, and returns whether that triggers it."""
    if not _trails(stop):
        return _is_reached(stop, price)
    if stop.best_seen is not None or _is_reached(stop, price):
        stop.best_seen = (min if stop.command == "buy" else max)(price, stop.best_seen or price)
    return stop.best_seen is not None and _is_reached(stop, price)
