"""The simulator's truth: the naive exchange, with auctions, several symbols and a record of what each row did."""

from collections import Counter, defaultdict
from copy import copy
from dataclasses import dataclass, field

from tests.naive import Order
from tests.simulator.rule_book import RuleBook, rules_of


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


class Exchange:
    """Plays rows, each of which has a `symbol`. Given `logged` trades, an auction takes their price if it may."""

    def __init__(self, rules, logged=()):
        self.rules, self.logged = rules, logged
        self.books = {}
        self.outcomes = []
        self.has_duplicate = self.is_halted = False

    def book(self, symbol):
        if symbol not in self.books:
            self.books[symbol] = self.new_book(symbol)
            if self.is_halted:
                self.books[symbol].carry_out(Order("halt", ""))
        return self.books[symbol]

    def new_book(self, symbol):
        return RuleBook(rules_of(self.rules, symbol), lambda done: self.price_after(symbol, done))

    def price_after(self, symbol, done):
        """The price of the symbol's logged trade that follows so much traded quantity."""
        for trade in (trade for trade in self.logged if trade.symbol == symbol):
            if done <= 0:
                return trade.price
            done -= trade.quantity
        return None

    def take(self, row):
        """A halt or a resume with no symbol is for all."""
        outcome = Outcome()
        self.is_halted = self.is_halted if row.symbol else row.command == "halt"
        for symbol in [row.symbol] if row.symbol else self.books:
            self.take_in(symbol, copy(row), outcome)
        self.outcomes.append(outcome)

    def take_in(self, symbol, row, outcome):
        book = self.book(symbol)
        made, is_new = len(book.matchings), row.command in ("buy", "sell")
        book.expire(row)
        outcome.is_ignored = book.ignores(row)
        live = [*book.book, *book.stops, *[row] * (is_new and not outcome.is_ignored)]
        self.has_duplicate |= outcome.is_ignored and is_new
        book.follow_quotes() if outcome.is_ignored else book.carry_out(row)  # an expiry may have moved them
        staying = set(book.book + book.stops)
        outcome.gone = [order.id for order in live if order.quantity and order not in staying]
        for at in range(made, len(book.matchings)):
            step = len(self.outcomes)
            outcome.trades += [Trade(step, symbol, *each, book.takers[at], at) for each in book.matchings[at][1]]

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
