"""Draws a dress: how a day is written down, and the options with which it is checked."""

import uuid
from dataclasses import dataclass, fields, replace
from datetime import datetime
from decimal import Decimal

# The first of each is the plainest.
CHOICES = {
    "format": ["csv", "csv", "semicolons", "jsonl", "array", "pairs", "paper", "parquet", "parquet", "fix", "fix"],
    "archive": ["", "", "", "", "gz", "bz2", "xz", "zst", "zip"],
    "layout": ["two files", "two files", "events", "parts"],
    "wrapping": ["", "", "banner", "prefix"],  # a prefix is a logger's or, in CSV, an index column
    "lists_fills": [False, True],  # one JSON record has all of a taker's fills
    "commands": ["buy", "new"],
    "shape": ["bid and ask", "maker and taker", "in turn", "match id", "counterparty", "reports"],
    "first": ["buy", "sell", "maker", "taker"],  # the side whose row comes first
    "totals": ["", "", "before", "after"],  # the taker has one row for each price, before or after the makers' rows
    "has_roles": [False, True],
    "is_split": [False, False, False, True],  # a fill is split over two rows
    "amendments": ["", "", "", "corrections", "busts"],
    "ids": ["integers", "text", "uuids", "huge", "joined"],
    "prices": [0, 0, -2, -9, -14, 10, "each"],  # the power of ten
    "quantities": [0, 0, -3, -9, 10, "each"],
    "has_fine_terms": [False, False, True],  # a stop price or an amount has nine more decimals, to no effect
    "is_negative": [False, False, False, True],
    "times": ["integers", "integers", "iso", "month names"],
    "is_escaped": [False, False, False, True],  # CSV quotes its cells, and JSON spells letters as codes
    "trade_clock": [None, None, 0, 0, -1, 3],  # the seconds by which a trade is stamped after its instruction
    "unused": ["", "trade_id", "comment", "mystery"],
    "stray": ["", "", "", "", "excepted", "reduce-only", "pegged", "too long"],  # a symbol that cannot be judged
    "hides_kills": [False, True],  # a post-only order that would cross is an order and a delete
    "session": [
        "plain",
        "resends",
        "gaps",
        "drop copy",
        "hub",
        "rejects",
        "security ids",
    ],  # for FIX, and rejects for reports
    "order": ["", "", "sequence", "shared sequence", "shuffled"],
    "is_partial": [False] * 5 + [True],
    "has_book": [False, False, True],
    "engine": ["native", "native", "tree", "list"],
    "jobs": [1, 2, 3],
    "certifies": [False, False, True],
    "writes": [False, False, True],  # every report and written log
}
POWERS = {"ZED": -9, "AB.C": 0, "007": 10, "X Y": -2}
NOT_ON_PAPER = (
    "update",
    "cancel_all",
    "auction",
    "uncross",
    "post_only",
    "hidden",
    "display_quantity",
    "min_quantity",
    "self_trade",
    "expire_time",
)
NOT_IN_FIX = ("auction", "uncross", "own_best", "day", "self_trade")


@dataclass(frozen=True)
class Dress:
    format: str = "csv"
    archive: str = ""
    layout: str = "two files"
    wrapping: str = ""
    lists_fills: bool = False
    commands: str = "buy"
    shape: str = "bid and ask"
    first: str = "buy"
    totals: str = ""
    has_roles: bool = False
    is_split: bool = False
    amendments: str = ""
    ids: str = "integers"
    prices: int | str = 0
    quantities: int | str = 0
    has_fine_terms: bool = False
    is_negative: bool = False
    is_escaped: bool = False
    times: str = "integers"
    trade_clock: int | None = None
    unused: str = ""
    stray: str = ""
    hides_kills: bool = False
    session: str = "plain"
    order: str = ""
    is_partial: bool = False
    has_book: bool = False
    engine: str = "native"
    jobs: int = 1
    certifies: bool = False
    writes: bool = False

    def unusual(self):
        return {each.name: value for each in fields(self) if (value := getattr(self, each.name)) != each.default}

    def without(self, *names):
        return replace(self, **{name: getattr(Dress, name) for name in names})

    def is_per_side(self):
        return self.shape not in ("bid and ask", "maker and taker")

    def id(self, name):
        number = int(name)
        spellings = {"text": f"o-{name}", "uuids": uuid.UUID(int=number * 3**70 % 2**128), "huge": 2**64 + number}
        return f"c{number % 3}:{name}" if self.ids == "joined" else str(spellings.get(self.ids, name))

    def price(self, value, symbol):
        return _scaled(value - 100 * self.is_negative, self.prices, symbol)

    def distance(self, value, symbol):
        return _scaled(value, self.prices, symbol)

    def quantity(self, value, symbol):
        return _scaled(value, self.quantities, symbol)

    def amount(self, value):
        return _scaled(value, self.prices + self.quantities, None)

    def time(self, seconds, date):
        clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        if self.times == "month names":
            return f"{datetime.fromisoformat(date):%d-%b-%Y}-{clock}"
        return str(seconds) if self.times == "integers" else f"{date}T{clock}"


def _scaled(value, power, symbol):
    return f"{Decimal(value).scaleb(POWERS[symbol] if power == 'each' else power):f}"


def draw_dress(random):
    return Dress(**{name: random.choice(values) for name, values in CHOICES.items()})


def _for_other_rules(dress, day):
    dress = dress.without(
        "is_partial", "hides_kills", "has_fine_terms", *["format"] * (dress.format in ("fix", "paper"))
    )
    dress = dress.without(*(name for name in ("prices", "quantities") if getattr(dress, name) == "each"))
    if day.has("trail_percent"):  # it is of the price as written, and the order of stops may depend on its last digit
        dress = dress.without("is_negative", "prices", "quantities")
    if dress.stray == "pegged" and day.has_rule("pegs"):
        dress = dress.without("stray")
    return dress.without("has_book") if day.has_rule("market", "rest") else dress


def fitted(dress, day):
    """Returns the dress less whatever cannot be worn on this day, or with its other parts."""
    if day.has_other_rules():
        dress = _for_other_rules(dress, day)
    if dress.format == "paper":
        is_plain = all(row.type == "limit" and row.time_in_force == "gtc" for row in day.rows) and not day.rules
        if is_plain and len(day.symbols()) == 1 and not day.has(*NOT_ON_PAPER):
            return Dress("paper", dress.archive, engine="native" if len(day.rows) > 1000 else dress.engine)
        dress = dress.without("format")
    if dress.format == "fix" and (day.has(*NOT_IN_FIX) or day.rules.get("delete_quantity") == "reduce"):
        dress = dress.without("format")
    if dress.format == "fix":
        dress = dress.without("layout", "commands", "totals", "amendments", "times", "unused", "order", "has_book")
        dress = dress.without("stray", "hides_kills", "trade_clock")
        dress = replace(dress, shape="match id" if dress.shape == "match id" else "in turn")
    elif (dress.shape, dress.session) != ("reports", "rejects"):
        dress = dress.without("session")
    if day.has("trail_amount"):  # a trailing stop's stop price of 0 stands for none
        dress = dress.without("is_negative")
    if day.has("quote_quantity"):  # one lot size serves all symbols, and an amount has the digits of both factors
        powers = {name: getattr(dress, name) for name in ("prices", "quantities")}
        dress = dress.without("is_negative", *(name for name, power in powers.items() if power in ("each", -14, 10)))
    if day.rules.get("stop_order") == "price" or dress.prices not in (0, -2) or dress.quantities not in (0, -3):
        dress = dress.without("has_fine_terms")
    if day.has("uncross", "resume"):
        dress = dress.without("has_roles", *["shape"] * (dress.shape == "maker and taker"))
    if day.has("day", "expire_time"):  # the rules do not say whether the book is taken before or after they leave
        dress = dress.without("has_book")
    if day.reuses_ids() or day.has("self_trade", "stop_limit") or day.has_rule("self_trade"):
        dress = dress.without("hides_kills")  # an order's fate then depends on more than its own trades
    if dress.format == "parquet":
        dress = dress.without("archive")
    if dress.layout == "events":
        dress = dress.without("amendments", "order", *["shape"] * (dress.shape == "reports"))
    if not dress.is_per_side():
        dress = dress.without("first")
    if not dress.is_per_side() or dress.shape == "counterparty":
        dress = dress.without("totals")
    if dress.shape != "reports" or dress.totals:
        dress = dress.without("amendments")
    if dress.format in ("fix", "parquet", "array"):
        dress = dress.without("wrapping")
    if dress.ids == "joined" and (dress.format == "fix" or dress.layout == "events"):
        dress = dress.without("ids")
    is_listable = dress.format in ("jsonl", "array") and dress.shape == "maker and taker" and dress.ids != "joined"
    if not is_listable or dress.layout == "events" or dress.order or dress.unused:
        dress = dress.without("lists_fills")
    if len(day.rows) > 1000:
        dress = dress.without("engine", "certifies")
    return dress
