"""The simulator's truth: the naive exchange, with auctions, several symbols and a record of what each row did."""

from collections import Counter, defaultdict
from copy import copy
from dataclasses import dataclass, field
from math import inf

from tests.naive import Naive


@dataclass(frozen=True)
class Trade:
    step: int  # the index of the row that caused it
    symbol: str
    bid: str
    ask: str
    quantity: int
    price: int
    taker: str | None  # buy or sell; None in an auction
    matching: int  # numbers the symbol's matchings


@dataclass
class Outcome:
    """What one row did, as a venue would report it."""

    is_ignored: bool = False  # it names no live order or, if it is new, a live one
    trades: list = field(default_factory=list)
    gone: list = field(default_factory=list)  # the ids of orders that left the book unfilled


class Book(Naive):
    """One symbol. `logged_price` gives the price that the log has for a trade, by its turn, if there is a log."""

    def __init__(self, rules, logged_price):
        super().__init__(**rules)
        self.logged_price = logged_price
        self.is_collecting = False
        self.takers = []  # for each matching, the incoming side
        self.had_choice_of_price = False  # in an auction

    def ignores(self, row):
        """Whether a row names no live order or, if it is new, a live one."""
        return bool(row.id) and (row.command in ("buy", "sell")) == bool(self.live(row.id))

    def carry_out(self, row):
        super().carry_out(row)
        if row.command == "auction":
            self.is_collecting = True
        elif row.command == "uncross":
            self.uncross()

    def trigger(self, prices):
        if not self.is_collecting:
            super().trigger(prices)

    def enter(self, order):
        if self.is_collecting:
            if order.price is None:  # none is drawn here, but a changed cell can move a market order into an auction
                order.price, order.time_in_force = 10**6 if order.command == "buy" else -(10**6), "ioc"
            self.show(order)
            self.book.append(order)
            return
        if order.type in ("own_best", "market_to_limit"):
            side = self.side(order.command) if order.type == "own_best" else self.opposite(order)
            if not side:
                return
            order.type, order.price = "limit", side[0].price
        super().enter(order)
        self.takers += [order.command] * (len(self.matchings) - len(self.takers))

    def side(self, command):
        sign = -1 if command == "buy" else 1
        own = [order for order in self.book if order.command == command]
        return sorted(own, key=lambda order: (sign * order.price, bool(order.hidden), order.time))

    def uncross(self):
        self.cross()
        self.book = [order for order in self.book if order.time_in_force != "ioc"]
        self.is_collecting = False
        self.trigger([] if self.last_price is None else [self.last_price])
        self.enter_triggered()

    def enter_triggered(self):
        while self.queue:
            self.enter(self.queue.pop(0))

    def cross(self):
        """Makes an auction's trades."""
        pairs, low, high = [], -inf, inf
        while (bids := self.side("buy")) and (asks := self.side("sell")) and bids[0].price >= asks[0].price:
            quantity = min(bids[0].shown, asks[0].shown)
            pairs.append((bids[0].id, asks[0].id, quantity))
            low, high = asks[0].price, bids[0].price
            for order in (bids[0], asks[0]):
                order.quantity, order.shown = order.quantity - quantity, order.shown - quantity
                order.traded += quantity
                if not order.quantity:
                    self.book.remove(order)
                elif not order.shown:
                    self.show(order)
        if pairs:
            low = max([low, *(order.price for order in self.side("buy"))])
            high = min([high, *(order.price for order in self.side("sell"))])
            done = sum(trade[2] for _, matching in self.matchings for trade in matching)
            logged = self.logged_price(done)
            self.last_price = logged if logged is not None and low <= logged <= high else high
            self.matchings.append((0, [(*pair, self.last_price) for pair in pairs]))
            self.takers.append(None)
            self.had_choice_of_price |= low < high


class Exchange:
    """Plays rows, each of which has a `symbol`. Given `logged` trades, an auction takes their price if it may."""

    def __init__(self, rules, logged=()):
        self.rules, self.logged = rules, logged
        self.books = {}
        self.outcomes = []
        self.has_duplicate = False

    def book(self, symbol):
        if symbol not in self.books:
            self.books[symbol] = self.new_book(symbol)
        return self.books[symbol]

    def new_book(self, symbol):
        return Book(self.rules, lambda done: self.price_after(symbol, done))

    def price_after(self, symbol, done):
        """The price of the symbol's logged trade that follows so much traded quantity."""
        for trade in (trade for trade in self.logged if trade.symbol == symbol):
            if done <= 0:
                return trade.price
            done -= trade.quantity
        return None

    def take(self, row):
        book, row, outcome = self.book(row.symbol), copy(row), Outcome()
        made, is_new = len(book.matchings), row.command in ("buy", "sell")
        book.expire(row)
        live = [*book.book, *book.stops, *[row] * is_new]
        outcome.is_ignored = book.ignores(row)
        self.has_duplicate |= outcome.is_ignored and is_new
        if not outcome.is_ignored:
            book.carry_out(row)
            staying = set(book.book + book.stops)
            outcome.gone = [order.id for order in live if order.quantity and order not in staying]
        for at in range(made, len(book.matchings)):
            step = len(self.outcomes)
            outcome.trades += [Trade(step, row.symbol, *each, book.takers[at], at) for each in book.matchings[at][1]]
        self.outcomes.append(outcome)

    def play(self, rows):
        for row in rows:
            self.take(row)
        return self

    def trades(self):
        return [trade for outcome in self.outcomes for trade in outcome.trades]


def played(rows, rules, logged=()):
    return Exchange(rules, logged).play(rows)


def is_right(rows, rules, logged):
    """Whether the logged trades are, for each symbol, the matchings of these rows, one after another."""
    exchange, waiting, matchings = played(rows, rules, logged), defaultdict(list), defaultdict(list)
    for trade in reversed(logged):
        waiting[trade.symbol].append(trade)
    for trade in exchange.trades():
        matchings[trade.symbol, trade.matching].append(trade)
    for (symbol, _), expected in matchings.items():
        run, due = [], sum(trade.quantity for trade in expected)
        while due > 0 and waiting[symbol]:
            run.append(waiting[symbol].pop())
            due -= run[-1].quantity
        if _totals(run, expected[0].taker) != _totals(expected, expected[0].taker):
            return False
    return not exchange.has_duplicate and not any(waiting.values())


def _totals(trades, taker):
    """The quantity of each pair of orders or, in an auction, of each order."""
    totals = Counter()
    for trade in trades:
        for key in [(trade.bid, trade.ask)] if taker else [(trade.bid, None), (None, trade.ask)]:
            totals[*key, trade.price] += trade.quantity
    return totals
