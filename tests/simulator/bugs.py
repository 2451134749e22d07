"""Exchanges with a lasting bug: the plain exchange, but for one habit that goes against the rules."""

from dataclasses import dataclass
from math import inf

from tests.simulator.exchange import Exchange
from tests.simulator.rule_book import RuleBook, rules_of

KINDS = [
    "newest first",
    "favoured owner",
    "increase keeps place",
    "own limit",
    "own limit if ioc",
    "cancel fails",
    "time alone",
]


@dataclass(frozen=True)
class Bug:
    kind: str  # one of KINDS
    symbols: tuple[str, ...] = ()  # none means all
    start: int = 0  # it affects the rows whose timestamps are from `start` up to before `end`
    end: float = inf
    owner: str = ""  # who is favoured

    def affects(self, row):
        return self.start <= row.timestamp < self.end and (not self.symbols or row.symbol in self.symbols)


def draw_bug(random, symbols, length):
    start, end = random.choice([(0, inf), sorted(random.sample(range(length + 1), 2))])
    some = random.sample(symbols, random.randint(1, len(symbols)))
    return Bug(random.choice(KINDS), random.choice([(), tuple(some)]), start, end, random.choice("ABC"))


class FaultyBook(RuleBook):
    """One symbol's book, which goes wrong for each row in the ways of the bugs that affect that row."""

    def __init__(self, rules, bugs):
        super().__init__(rules, lambda done: None)
        self.bugs = bugs
        self.active = {}  # by kind, the bugs that affect the present row
        self.cancelled = set()  # orders that stayed in the book

    def ignores(self, row):
        """A cancel that failed was acknowledged, so later rows cannot reach its order."""
        return super().ignores(row) or self.live(row.id) in self.cancelled

    def carry_out(self, row):
        self.active = {bug.kind: bug for bug in self.bugs if bug.affects(row)}
        # Going by the timestamp, the same cancels fail when other rows are shrunk away.
        fails = row.command == "delete" and "cancel fails" in self.active and row.timestamp % 4 == 0
        order = self.live(row.id) if fails else None
        was_resting = order in self.book
        super().carry_out(row)
        if was_resting and order not in self.book:
            self.book.append(order)
            self.cancelled.add(order)

    def update(self, order, row):
        quantity, price, time = order.quantity, order.price, order.time
        super().update(order, row)
        if "increase keeps place" in self.active and order.price == price and order.quantity > quantity:
            order.time = time

    def opposite(self, order):
        favoured = self.active.get("favoured owner")
        if not favoured and "newest first" not in self.active:
            return super().opposite(order)
        sign, turn = 1 if order.command == "buy" else -1, -1 if "newest first" in self.active else 1

        def rank(other):
            is_favoured = bool(favoured) and other.owner == favoured.owner
            return sign * other.price, bool(other.hidden), not is_favoured, turn * other.time

        return sorted((other for other in self.book if other.command != order.command), key=rank)

    def level_of(self, orders):
        return orders[:1] if "time alone" in self.active else super().level_of(orders)

    def trade(self, order, resting, quantity, matching):
        super().trade(order, resting, quantity, matching)
        is_ioc = order.time_in_force == "ioc"
        if order.price is not None and ("own limit" in self.active or (is_ioc and "own limit if ioc" in self.active)):
            matching[-1] = (*matching[-1][:3], order.price)


class FaultyExchange(Exchange):
    def __init__(self, rules, bugs):
        super().__init__(rules)
        self.bugs = bugs

    def new_book(self, symbol):
        return FaultyBook(rules_of(self.rules, symbol), self.bugs)


def exchange_with(rules, bugs):
    """Returns an exchange with these bugs, or the plain one if there are none."""
    return FaultyExchange(rules, bugs) if bugs else Exchange(rules)
