"""Draws a day: its rules, rows of every order type, and perhaps its exchange's lasting bugs."""

from dataclasses import dataclass, replace
from functools import cached_property

from tests import naive
from tests.naive import Order
from tests.simulator import rule_days
from tests.simulator.bugs import draw_bug, exchange_with

RULES = {
    "update_priority": ["keep", "lose", "keep-if-reduced"],
    "update_quantity": ["open", "total"],
    "market": ["sweep", "to-limit"],
    "stop_order": ["arrival", "price"],
    "self_trade": ["allow", "cancel-resting", "cancel-incoming", "cancel-both", "decrement"],
    "delete_quantity": ["ignore", "reduce"],
}
KINDS = [*naive.KINDS, *naive.NEW_KINDS, "own_best", "market_to_limit", "auction"]
SYMBOLS = ["ZED", "AB.C", "007", "X Y"]
PRICES = range(97, 104)
OTHER_RULES = 0.4  # of the days


@dataclass(frozen=True)
class Day:
    rules: dict
    rows: list
    bugs: tuple = ()

    @classmethod
    def played_on(cls, exchange, rows, bugs=()):
        """Returns the day of an exchange that has just taken these rows, so that they need not be played again."""
        day = cls(exchange.rules, rows, bugs)
        vars(day)["exchange"] = exchange
        return day

    @cached_property
    def exchange(self):
        return exchange_with(self.rules, self.bugs).play(self.rows)

    def has(self, *fields):
        """Whether a row has a value in one of these fields, or one of these words for its command or terms."""
        return not self._uses.isdisjoint(fields)

    @cached_property
    def _uses(self):
        used = {name for row in self.rows for name, value in vars(row).items() if value}
        used |= {"day"} if len({row.date for row in self.rows}) > 1 else set()  # then the log needs its dates
        return used | {word for row in self.rows for word in (row.command, row.type, row.time_in_force)}

    def has_rule(self, name, *values):
        """Whether some symbol has this rule option, with one of these values if any are given."""
        found = [own[name] for own in (self.rules, *self.rules.get("symbols", {}).values()) if name in own]
        return any(value in values for value in found) if values else bool(found)

    def has_other_rules(self):
        """Whether it needs a rule book other than that of price and time."""
        names = {*self.rules, *self._uses} & {
            "symbols",
            "allocation",
            "reference_price",
            "resume",
            "limit_if_touched",
            *rule_days.KINDS,
        }
        return bool(names) or any(self.has_rule(name, *values) for name, values in rule_days.HABITS.items())

    def symbols(self):
        return sorted({row.symbol for row in self.rows} - {""})

    def reuses_ids(self):
        ids = [row.id for row in self.rows if row.command in ("buy", "sell")]
        return len(set(ids)) < len(ids)

    def ends_in_auction(self):
        return any(book.is_collecting for book in self.exchange.books.values())


def draw_day(random, is_faulty=False):
    """Draws each row against the book as it then stands, which on a faulty day has a lasting bug or two."""
    rules = {name: random.choice(values) for name, values in RULES.items() if random.random() < 0.3}
    kinds = random.sample(KINDS, random.choice([0, 1, 2, 2, 3, 5, len(KINDS)]))
    symbols = random.sample(SYMBOLS, random.choice([1, 1, 2, 4]))
    lengths = [30, 100, 300, 300] if is_faulty else [4, 10, 30, 30, 100, 300]  # a bug needs a queue to show
    length = 8000 if random.random() < 0.004 else random.choice(lengths)
    if random.random() < OTHER_RULES:
        rules, kinds = _of_other_rule_books(random, rules, kinds, symbols, is_faulty)
        length = max(length, 30)
    bugs = tuple(draw_bug(random, symbols, length) for _ in range(random.choice([1, 1, 2]))) if is_faulty else ()
    pool = random.choice([None, None, 8, 40])  # ids that are reused, and shared between symbols
    exchange, rows, date = exchange_with(rules, bugs), [], 1
    for step in range(1, length + 1):
        symbol = random.choice(symbols)
        book, name = exchange.book(symbol), str(random.randint(1, pool) if pool else step)
        if row := rule_days.draw_pause(random, exchange, book, kinds):
            symbol = symbol if row.symbol is None else ""
        else:
            row = rule_days.with_terms(random, _draw_row(random, book, name, kinds), book, kinds)
        date += "day" in kinds and date < 28 and random.random() < 0.03
        expiry = row.expire_time and step + random.randint(1, 20)
        rows.append(replace(row, symbol=symbol, timestamp=step, date=f"2024-01-{date:02}", expire_time=expiry))
        exchange.take(rows[-1])
    for symbol, book in exchange.books.items():
        for pause in sorted(book.pauses) if random.random() < 0.8 else ():
            command = "uncross" if pause == "auction" else "resume"
            rows.append(Order(command, "", symbol=symbol, timestamp=length + 1, date=rows[-1].date))
            exchange.take(rows[-1])
    # Drawing a row opens its book, which a halt of all would then reach though the log has not named it yet.
    return Day(rules, rows, bugs) if "halt of all" in kinds else Day.played_on(exchange, rows, bugs)


def _of_other_rule_books(random, rules, kinds, symbols, is_faulty):
    """A faulty day gets only an allocation, since the audit does not follow the rest past a fault."""
    if is_faulty:
        return rules | rule_days.draw_allocation(random), kinds
    kinds = [*kinds, *random.sample(rule_days.KINDS, random.choice([0, 1, 2, 3])), *random.sample(KINDS, 2)]
    kinds += ["stop", "stop_limit"] * (random.random() < 0.6)
    if len(symbols) == 1 or random.random() < 0.5:
        return rules | rule_days.draw_rules(random, kinds, PRICES), kinds
    plain = {name: random.choice(values) for name, values in RULES.items() if random.random() < 0.3}
    own = {symbol: plain | rule_days.draw_rules(random, kinds, PRICES) for symbol in symbols[1:]}
    return rules | {"symbols": own} | ({"pegs": "own-book"} if "peg" in kinds else {}), kinds


def _draw_row(random, book, name, kinds):
    if "auction" in kinds and random.random() < (0.12 if "auction" in book.pauses else 0.05):
        return Order("uncross" if "auction" in book.pauses else "auction", "")
    usual = [kind for kind in kinds if kind in naive.KINDS + naive.NEW_KINDS]
    if {"auction", "halt", "halt of all"} & set(
        kinds
    ):  # an update would take these into an auction, where the rules do not cover them
        usual = [kind for kind in usual if not kind.startswith("post_only")]
    if book.is_collecting:
        usual = [kind for kind in usual if kind not in ("market", "fok", "min_quantity", "quote_quantity")]
    row = naive.random_row(random, book, name, PRICES, [*usual, "gtc", "gtc"])
    pegged = [kind for kind in kinds if kind in ("own_best", "market_to_limit") and not book.is_collecting]
    if pegged and row.command in ("buy", "sell") and random.random() < 0.1:
        return Order(row.command, row.id, row.quantity, type=random.choice(pegged), owner=row.owner)
    return row
