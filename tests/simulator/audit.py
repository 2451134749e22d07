"""Judges each instruction on the book as logged. Unlike the product, it knows which instruction made each trade.

The book as logged takes each instruction by the rules, and each fill as the log has it. So a remainder rests or
expires by its order's terms, logged prices trigger stops, and self-trade prevention takes what the rules say it takes,
even in a wrong matching.
"""

from collections import Counter, defaultdict
from copy import copy
from dataclasses import dataclass
from itertools import groupby

from tests.simulator.rule_book import RuleBook, rules_of

SIDES = ("buy", "sell")


@dataclass(frozen=True)
class WrongFill:
    """An order that a wrong matching gave too much, too little or the wrong price."""

    side: str
    id: str
    due: int
    got: int


class LoggedBook(RuleBook):
    """One symbol's book as logged. A matching is a list of (bid, ask, quantity, price)."""

    def __init__(self, rules):
        super().__init__(rules, lambda done: None)
        self.unclaimed = []  # the present row's logged matchings, each with its incoming (side, id) or None
        self.wrong = []  # the present row's wrong fills

    def judge(self, row, trades):
        """Carries out a row with the trades that are logged for it, and returns its wrong fills."""
        self.unclaimed, self.wrong = _matchings(trades), []
        self.follow_quotes() if self.ignores(row) else self.carry_out(copy(row))
        while self.unclaimed:  # of an order that did not meet this book, such as a stop that still waits
            logged = self.unclaimed.pop(0)[1]
            self.wrong += _wrong_fills([], logged)
            self.fill_as_logged(logged)
            self.after_trades(logged)
            self.enter_triggered()
        return self.wrong

    def claim(self, incoming):
        at = next((at for at, (each, _) in enumerate(self.unclaimed) if each == incoming), None)
        return [] if at is None else self.unclaimed.pop(at)[1]

    def twin(self, orders, logged_price=None):
        """Returns a plain book with copies of these orders and no stops, and each order's copy."""
        twin, copies = RuleBook(self.rules, lambda done: logged_price), {order: copy(order) for order in orders}
        twin.book, twin.clock, twin.last_price = list(copies.values()), self.clock, self.last_price
        return twin, copies

    def enter(self, order):
        if self.is_collecting:
            super().enter(order)
            return
        logged, tried = self.claim((order.command, order.id)), copy(order)
        twin, copies = self.twin(self.book if order.price is None else self.crossed(order))
        twin.enter(tried)
        due = twin.matchings[0][1] if twin.matchings else []
        if not (wrong := _wrong_fills(due, logged)):
            super().enter(order)
            return
        self.wrong += wrong
        is_killed = (order.min_quantity or order.time_in_force == "fok") and not due  # so the trial was undone
        is_stopped = not is_killed and tried.quantity and tried not in twin.book
        traded = order.traded
        order.quantity -= 0 if is_killed else _prevented(order, tried)
        prevented = {each: _prevented(each, after, after not in twin.book) for each, after in copies.items()}
        self.fill_as_logged(logged, order)
        for each, quantity in prevented.items():
            if quantity and each in self.book:
                self.reduce(each, each.quantity - quantity) if quantity < each.quantity else self.remove(each)
        has_minimum = order.traded - traded >= (order.min_quantity or 0)
        order.type, order.price, order.min_quantity = tried.type, tried.price, None
        may_rest = order.type == "limit" and order.time_in_force not in ("ioc", "fok")
        if order.quantity > 0 and may_rest and has_minimum and not is_stopped:
            self.show(order)
            self.book.append(order)
            self.crown(order)
        self.after_trades(logged)

    def cross(self):
        logged = self.claim(None)
        twin, _ = self.twin(self.book, logged[0][3] if logged else None)
        twin.cross()
        self.wrong += _wrong_fills(twin.matchings[0][1] if twin.matchings else [], logged)
        self.fill_as_logged(logged)
        self.last_price = logged[-1][3] if logged else self.last_price

    def fill_as_logged(self, matching, incoming=None):
        """Takes each fill off its order. A fill of an order that is not live changes nothing."""
        for *names, quantity, _ in matching:
            for side, name in zip(SIDES, names, strict=True):
                if incoming and (side, name) == (incoming.command, incoming.id):
                    incoming.quantity, incoming.traded = incoming.quantity - quantity, incoming.traded + quantity
                elif (order := self.live(name)) and order.command == side:
                    self.fill(order, quantity)

    def fill(self, order, quantity):
        order.traded += quantity
        if quantity >= order.quantity:
            self.remove(order)
        elif order in self.stops:
            order.quantity -= quantity
        else:
            while quantity:  # slice by slice, if it is an iceberg
                part = min(quantity, order.shown)
                quantity, order.quantity, order.shown = quantity - part, order.quantity - part, order.shown - part
                if not order.shown:
                    self.show(order)

    def after_trades(self, matching):
        if matching:
            self.last_price = matching[-1][3]
            self.trigger([trade[3] for trade in matching])

    def standing(self, name):
        """Returns an order's open quantity, and the quantity that is shown ahead of it at its price."""
        order = self.live(name)
        if order not in self.book:
            return order.quantity if order else 0, 0
        queue = [other for other in self.side(order.command) if other.price == order.price]
        return order.quantity, sum(other.shown for other in queue[: queue.index(order)])

    def queue_of(self, side):
        """Returns the (id, open quantity, price) of each order on one side, in turn."""
        return [(order.id, order.quantity, order.price) for order in self.side(side)]


def _matchings(trades):
    found = []
    for _, group in groupby(trades, lambda trade: trade.matching):
        first, *_ = run = list(group)
        incoming = first.taker and (first.taker, first.bid if first.taker == "buy" else first.ask)
        found.append((incoming, [(trade.bid, trade.ask, trade.quantity, trade.price) for trade in run]))
    return found


def _prevented(before, after, is_gone=False):
    """The quantity that an order lost other than by trading."""
    return before.quantity - (after.traded - before.traded) - (0 if is_gone else after.quantity)


def _wrong_fills(due, got):
    due, got = _by_order(due), _by_order(got)
    return [WrongFill(*key, due[key].total(), got[key].total()) for key in sorted({*due, *got}) if due[key] != got[key]]


def _by_order(matching):
    """Each order's quantity at each price."""
    fills = defaultdict(Counter)
    for bid, ask, quantity, price in matching:
        fills["buy", bid][price] += quantity
        fills["sell", ask][price] += quantity
    return fills


class Audit:
    """A day against its logged trades, which are by default its own exchange's. A step is the index of a row."""

    def __init__(self, day, trades=None):
        self.day, self.trades = day, defaultdict(list)
        for trade in day.exchange.trades() if trades is None else trades:
            self.trades[trade.step].append(trade)

    def replay(self, books, end=None):
        """Plays the rows before step `end` on these books, and yields each row's wrong fills."""
        has_expiry = self.day.has("day", "expire_time")
        for step, row in enumerate(self.day.rows[:end]):
            for book in books.values() if has_expiry else ():
                book.expire(row)
            yield [
                fill
                for symbol in ([row.symbol] if row.symbol else books)
                for fill in books[symbol].judge(row, [trade for trade in self.trades[step] if trade.symbol == symbol])
            ]

    def empty_books(self):
        return {symbol: LoggedBook(rules_of(self.day.rules, symbol)) for symbol in self.day.symbols()}

    def wrong(self):
        """Returns the wrong fills of each wrong instruction, by step, with those of the stops that it triggers."""
        return {step: fills for step, fills in enumerate(self.replay(self.empty_books())) if fills}

    def book_before(self, step, symbol):
        books = self.empty_books()
        list(self.replay(books, step))
        return books[symbol]

    def standings(self, symbol, name):
        """Returns, for after each step, the open quantity of the order with this id and the quantity ahead of it."""
        books = self.empty_books()
        return [books[symbol].standing(name) for _ in self.replay(books)]
