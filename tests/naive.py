"""An exchange written straight from the rules: one list, every order type handled directly, no preprocessing."""

from dataclasses import dataclass
from itertools import count

COLUMNS = "command,id,quantity,price,type,time_in_force,stop_price,display_quantity,owner"
WIDE_COLUMNS = COLUMNS + ",side,post_only,hidden,min_quantity,self_trade,quote_quantity,expire_time,timestamp,date"
STOPS = ("stop", "stop_limit", "if_touched", "limit_if_touched")


def rows(trades):
    return [",".join(map(str, trade)) for trade in trades]


@dataclass(eq=False)
class Order:
    command: str
    id: str
    quantity: int | None = None
    price: int | None = None
    type: str = "limit"
    time_in_force: str = "gtc"
    stop_price: int | None = None
    display_quantity: int | None = None
    owner: str = ""
    side: str | None = None  # of a cancel-all
    post_only: bool | None = None
    hidden: bool | None = None
    min_quantity: int | None = None
    self_trade: str | None = None
    quote_quantity: int | None = None
    expire_time: int | None = None
    peg: str | None = None
    peg_offset: int | None = None
    trail_percent: int | None = None
    trail_amount: int | None = None
    broker: str = ""
    customer: bool | None = None
    timestamp: int = 0
    date: str = ""
    symbol: str = ""
    shown: int = 0
    traded: int = 0
    time: int = 0

    def line(self, columns=COLUMNS):
        cells = (getattr(self, column) for column in columns.split(","))
        return ",".join("" if cell in (None, "limit", "gtc") else str(cell) for cell in cells)

    def accepts(self, price):
        return self.price is None or (price <= self.price if self.command == "buy" else price >= self.price)


class Naive:
    def __init__(self, **rules):
        self.rules = rules
        self.day = 1
        self.book, self.stops, self.queue = [], [], []
        self.lines, self.matchings = [COLUMNS], []
        self.last_price = None
        self.clock = count()

    def flags(self):
        return [word for option, value in self.rules.items() for word in ("--" + option.replace("_", "-"), value)]

    def orders(self):
        return "\n".join(self.lines) + "\n"

    def trades(self):
        return rows(trade for _, matching in self.matchings for trade in matching)

    def live(self, name):
        return next((order for order in self.book + self.stops if order.id == name), None)

    def take(self, row):
        row.timestamp, row.date = len(self.lines), f"2024-01-{self.day:02}"
        self.lines.append(row.line(self.lines[0]))
        self.expire(row)
        self.carry_out(row)

    def expire(self, row):
        for order in self.book + self.stops:
            is_stale = order.time_in_force == "day" and order.date != row.date
            if is_stale or (order.expire_time and (order.date, order.expire_time) <= (row.date, row.timestamp)):
                self.remove(order)

    def carry_out(self, row):
        order = self.live(row.id)
        if row.command == "cancel_all":
            for order in self.book + self.stops:
                if row.owner in ("", order.owner) and row.side in (None, order.command):
                    self.remove(order)
        elif row.command in ("buy", "sell"):
            assert order is None
            self.arrive(row)
        elif order and row.command == "update":
            self.update(order, row)
        elif order and self.rules.get("delete_quantity") == "reduce" and 0 < (row.quantity or 0) < order.quantity:
            self.reduce(order, order.quantity - row.quantity)
        elif order:
            self.remove(order)
        self.enter_triggered()

    def enter_triggered(self):
        while self.queue:
            self.enter(self.queue.pop(0))

    def remove(self, order):
        (self.book if order in self.book else self.stops).remove(order)

    def reduce(self, order, quantity):
        order.quantity, order.shown = quantity, min(order.shown, quantity)

    def update(self, order, row):
        already = order.traded if self.rules.get("update_quantity") == "total" else 0
        quantity = order.quantity if row.quantity is None else row.quantity - already
        price = order.price if row.price is None or order.type in ("stop", "if_touched") else row.price
        most = {"keep": order.quantity, "keep-if-reduced": order.quantity - 1, "lose": 0}
        if (
            order in self.book
            and price == order.price
            and 0 < quantity <= most[self.rules.get("update_priority", "keep")]
        ):
            self.reduce(order, quantity)
            return
        self.remove(order)
        order.quantity, order.price = quantity, price
        order.stop_price = order.stop_price if row.stop_price is None else row.stop_price
        if quantity > 0:
            self.arrive(order)

    def arrive(self, order):
        if order.type in STOPS:
            self.stops.append(order)
            self.trigger([] if self.last_price is None else [self.last_price])
        else:
            self.enter(order)

    def trigger(self, prices):
        def rank(stop):
            return (0, stop.stop_price) if stop.command == "buy" else (1, -stop.stop_price)

        reached = [
            stop
            for stop in self.stops
            if any(price >= stop.stop_price if stop.command == "buy" else price <= stop.stop_price for price in prices)
        ]
        for stop in sorted(reached, key=rank) if self.rules.get("stop_order") == "price" else reached:
            self.stops.remove(stop)
            stop.type = "market" if stop.type == "stop" else "limit"
            self.queue.append(stop)

    def opposite(self, order):
        sign = 1 if order.command == "buy" else -1
        others = [other for other in self.book if other.command != order.command]
        return sorted(others, key=lambda other: (sign * other.price, bool(other.hidden), other.time))

    def crossed(self, order):
        return [other for other in self.opposite(order) if order.accepts(other.price)]

    def enter(self, order):
        is_by_quantity = order.type == "market" and order.quote_quantity is None
        if is_by_quantity and self.rules.get("market") == "to-limit" and self.crossed(order):
            order.type, order.price = "limit", self.crossed(order)[0].price
        if (order.post_only or order.time_in_force == "post_only") and self.crossed(order):
            return
        least = order.quantity if order.time_in_force == "fok" else order.min_quantity
        order.min_quantity = None
        before = [(other, vars(other).copy()) for other in self.book] if least else None
        matching = []
        may_rest = self.match(order, matching)
        if least and sum(trade[2] for trade in matching) < least:  # try it, and undo it if it fails
            self.book = [other for other, state in before if not vars(other).update(state)]
            return
        if (
            order.quantity
            and may_rest
            and order.quote_quantity is None
            and order.type == "limit"
            and order.time_in_force != "ioc"
        ):
            self.show(order)
            self.book.append(order)
        if matching:
            self.matchings.append((len(self.lines), matching))
            self.last_price = matching[-1][3]
            self.trigger([trade[3] for trade in matching])

    def match(self, order, matching):
        prevention = order.self_trade or self.rules.get("self_trade", "allow")
        while order.quantity and (crossed := self.crossed(order)):
            resting = crossed[0]
            if order.quote_quantity is not None and order.quote_quantity < resting.price:
                return False
            is_own = order.owner and order.owner == resting.owner
            if is_own and prevention == "decrement":
                lost = min(order.quantity, resting.quantity)
                order.quantity -= lost
                self.reduce(resting, resting.quantity - lost)
                if not resting.quantity:
                    self.book.remove(resting)
            elif is_own and prevention != "allow":
                if prevention != "cancel-incoming":
                    self.book.remove(resting)
                if prevention != "cancel-resting":
                    return False
            elif order.quote_quantity is not None:
                quantity = min(order.quantity, resting.shown, order.quote_quantity // resting.price)
                order.quote_quantity -= quantity * resting.price
                self.trade(order, resting, quantity, matching)
            else:
                self.trade(order, resting, min(order.quantity, resting.shown), matching)
        return True

    def trade(self, order, resting, quantity, matching):
        bid, ask = (order, resting) if order.command == "buy" else (resting, order)
        matching.append((bid.id, ask.id, quantity, resting.price))
        for party in (bid, ask):
            party.quantity -= quantity
            party.traded += quantity
        resting.shown -= quantity
        if resting.quantity <= 0 and resting in self.book:
            self.book.remove(resting)
        elif not resting.shown:
            self.show(resting)

    def show(self, order):
        order.shown, order.time = min(order.quantity, order.display_quantity or order.quantity), next(self.clock)


def random_row(random, model, name, prices, kinds):
    """`name` is the id for a new order, and may be that of a live one, which is then updated or deleted."""
    quantity, price = random.randint(1, 20), random.choice(prices)
    live = model.book + model.stops
    if "day" in kinds and model.day < 28 and random.random() < 0.005:
        model.day += 1
    if "cancel_all" in kinds and random.random() < 0.01:
        return Order("cancel_all", "", owner=random.choice(["", "A", "B"]), side=random.choice([None, "buy", "sell"]))
    if model.live(name) or (live and random.random() < 0.25 + len(live) / 400):
        name = name if model.live(name) else random.choice(live).id
        if random.random() < 0.6:
            return Order("delete", name, random.choice([None, quantity]))
        stop_price = random.choice([None, price]) if "stop" in kinds else None
        return Order(
            "update", name, random.choice([None, quantity]), random.choice([None, price]), stop_price=stop_price
        )
    order = Order(random.choice(["buy", "sell"]), name, quantity, price, owner=random.choice(["", "A", "B", "C"]))
    for kind in random.sample(kinds, 2):
        if random.random() < 0.25:
            if kind in ("market", "stop", "stop_limit"):
                order.type, order.price = kind, price if kind == "stop_limit" else None
                order.stop_price = None if kind == "market" else random.choice(prices)
            elif kind == "iceberg":
                order.display_quantity = random.randint(1, 6)
            elif kind in NEW_KINDS:
                add_term(random, order, kind, price, len(model.lines))
            else:
                order.time_in_force = kind
    order.hidden = None if order.display_quantity else order.hidden
    order.post_only = None if order.price is None or order.time_in_force in ("ioc", "fok") else order.post_only
    if order.type != "market" or order.time_in_force == "fok" or order.min_quantity:
        order.quote_quantity = None
    if order.price is None and order.time_in_force == "post_only":
        order.time_in_force = "gtc"
    return order


def add_term(random, order, kind, price, now):
    if kind == "post_only_column":
        order.post_only = True
    elif kind == "hidden":
        order.hidden = True
    elif kind == "min_quantity":
        order.min_quantity = random.randint(1, order.quantity)
    elif kind == "self_trade":
        order.self_trade = random.choice(["allow", "cancel-resting", "cancel-incoming", "cancel-both", "decrement"])
    elif kind == "quote_quantity":
        order.type, order.price, order.stop_price = "market", None, None
        order.quote_quantity = random.randint(1, 20 * price)
    elif kind == "expire_time":
        order.expire_time = now + random.randint(1, 40)
    elif kind == "day":
        order.time_in_force = "day"


NEW_KINDS = [
    "post_only_column",
    "hidden",
    "min_quantity",
    "self_trade",
    "quote_quantity",
    "expire_time",
    "day",
    "cancel_all",
]
KINDS = ["market", "stop", "stop_limit", "iceberg", "ioc", "fok", "post_only"]


def random_day(random, length, model=None, kinds=KINDS, ids=None, prices=range(95, 106)):
    model = model or Naive()
    if set(kinds) & set(NEW_KINDS):
        model.lines[0], model.rules["lot_size"] = WIDE_COLUMNS, "1"
    for row in range(1, length + 1):
        model.take(random_row(random, model, random.choice(ids) if ids else str(row), prices, kinds))
    return model
