"""The naive exchange as a command, with bugs planted in it: this module BUG[+BUG] [OPTION=VALUE ...]"""

import csv
import struct
import sys

from tests.naive import Naive, Order

# Each bug: the features that it needs, and a log that shows it. No shorter one does, as can be seen from the rules.
BUGS = {
    "last-in-first-out": ("limit", "buy buy sell"),
    "equal-prices-stay-apart": ("limit", "buy sell"),
    "taker-sets-the-price": ("limit", "buy sell"),
    "partial-fill-loses-place": ("limit", "buy buy sell sell"),
    "stops-after-one-level": ("limit", "buy buy sell"),
    "exact-fill-stays-in-the-book": ("limit", "buy sell sell"),
    "remainder-rests-in-full": ("limit", "buy sell buy"),
    "prices-sort-as-text": ("limit", "buy buy sell"),
    "ids-decide-priority": ("limit", "buy buy sell"),
    "delete-misses-after-a-fill": ("delete", "buy sell delete sell"),
    "delete-takes-the-front": ("delete", "buy buy delete sell"),
    "increase-keeps-place": ("update", "buy buy update sell"),
    "update-does-not-match": ("update", "buy sell update"),
    "update-revives": ("update", "sell buy update"),
    "market-remainder-rests": ("market", "market sell"),
    "ioc-remainder-rests": ("ioc", "buy ioc buy"),
    "fok-sees-one-level": ("fok", "buy buy fok"),
    "fok-ignores-reserves": ("fok,iceberg", "iceberg fok"),
    "post-only-takes-at-its-price": ("post-only", "buy post-only"),
    "refresh-keeps-place": ("iceberg", "iceberg buy sell"),
    "stop-needs-a-price-beyond": ("stop", "stop buy sell"),
    "stops-do-not-cascade": ("stop", "stop stop buy sell"),
    "hidden-ranks-as-displayed": ("hidden", "hidden buy sell"),
    "crashes-on-a-late-delete": ("delete", "delete"),
}
# Each bug that only --wide finds, with the trait that it needs.
WIDE_BUGS = {
    "price-is-a-32-bit-float": "high prices",
    "ids-wrap-at-1000": "sparse ids",
    "ids-break-ties": "equal timestamps",
    "book-holds-150": "deep book",
}


class Bugs(str):
    """Equals each of the names that it joins."""

    def __eq__(self, name):
        return name in self.split("+")

    __hash__ = str.__hash__


class Planted(Naive):
    def __init__(self, bug, **rules):
        super().__init__(**rules)
        self.bug, self.gone, self.is_cascading = Bugs(bug), {}, False

    def take(self, row):
        row.sent_at = row.timestamp
        if self.bug == "price-is-a-32-bit-float" and row.price:
            row.price = int(*struct.unpack("f", struct.pack("f", row.price)))
        if self.bug == "ids-wrap-at-1000" and row.command == "delete":
            alike = [each.id for each in self.book if (int(each.id) - int(row.id)) % 1000 == 0]
            row.id = alike[-1] if alike else row.id
        if self.bug == "cancel-misses-a-stop" and row.command == "delete" and self.live(row.id) in self.stops:
            return
        order = self.live(row.id)
        if row.command == "delete" and not order and self.bug == "crashes-on-a-late-delete":
            raise KeyError(row.id)
        if row.command == "delete" and order and self.bug == "delete-misses-after-a-fill" and order.traded:
            return
        if row.command == "delete" and order in self.book and self.bug == "delete-takes-the-front":
            row.id = next(each.id for each in self.book if (each.command, each.price) == (order.command, order.price))
        if row.command == "update" and not order and row.id in self.gone and self.bug == "update-revives":
            self.gone[row.id].quantity = row.quantity or 0
            return self.arrive(self.gone.pop(row.id))
        self.is_cascading = False
        super().take(row)
        if self.bug == "book-holds-150":
            del self.book[150:]

    def update(self, order, row):
        is_same_price = order in self.book and row.price in (None, order.price)
        if self.bug == "increase-keeps-place" and is_same_price and (row.quantity or 0) > order.quantity:
            order.quantity = row.quantity
            order.shown = min(order.quantity, order.display_quantity or order.quantity)
        elif self.bug == "update-does-not-match" and order in self.book and not is_same_price:
            order.price, order.quantity = row.price, row.quantity or order.quantity
            self.show(order)
        else:
            super().update(order, row)

    def opposite(self, order):
        found, sign = super().opposite(order), 1 if order.command == "buy" else -1
        keys = {
            "last-in-first-out": lambda each: (sign * each.price, -each.time),
            "ids-decide-priority": lambda each: (sign * each.price, int(each.id)),
            "ids-break-ties": lambda each: (sign * each.price, each.sent_at, int(each.id)),
            "hidden-ranks-as-displayed": lambda each: (sign * each.price, each.time),
        }
        if self.bug == "prices-sort-as-text":
            return sorted(found, key=lambda each: str(each.price), reverse=sign < 0)
        return next((sorted(found, key=keys[name]) for name in keys if self.bug == name), found)

    def crossed(self, order):
        found = super().crossed(order)
        if self.bug == "equal-prices-stay-apart":
            return [each for each in found if each.price != order.price]
        if self.bug == "stops-after-one-level" and order.traded:
            return [each for each in found if each.price == self.traded_at]
        return found

    def enter(self, order):
        crossed, quantity = self.crossed(order), order.quantity
        if order.time_in_force == "fok":
            in_sight = {
                "fok-sees-one-level": sum(each.quantity for each in crossed if each.price == crossed[0].price),
                "fok-ignores-reserves": sum(each.shown for each in crossed),
            }
            if in_sight.get(str(self.bug), quantity) < quantity:
                return
        if self.bug == "post-only-takes-at-its-price" and order.time_in_force == "post_only" and crossed:
            order.time_in_force = "gtc" if crossed[0].price == order.price else "post_only"
        is_market = order.type == "market"
        super().enter(order)
        if self.bug == "remainder-rests-in-full" and order in self.book:
            order.quantity = quantity
            self.show(order)
        is_ioc_left = self.bug == "ioc-remainder-rests" and order.time_in_force == "ioc" and order.traded
        if order.quantity and (is_ioc_left or (self.bug == "market-remainder-rests" and is_market)):
            order.price = order.price or (10**6 if order.command == "buy" else 0)
            self.show(order)
            self.book.append(order)

    def trigger(self, prices):
        if self.bug == "stop-needs-a-price-beyond":
            waiting = [
                stop
                for stop in self.stops
                if prices and stop.stop_price == (max if stop.command == "buy" else min)(prices)
            ]
            self.stops = [stop for stop in self.stops if stop not in waiting]
            super().trigger(prices)
            self.stops += waiting
        elif not (self.bug == "stops-do-not-cascade" and self.is_cascading):
            super().trigger(prices)
            self.is_cascading = bool(self.queue)

    def trade(self, order, resting, quantity, matching):
        time, is_exact, self.traded_at = resting.time, order.quantity == resting.quantity == quantity, resting.price
        super().trade(order, resting, quantity, matching)
        self.gone |= {each.id: each for each in (order, resting) if not each.quantity and each.price}
        if self.bug == "taker-sets-the-price" and order.price:
            matching[-1] = (*matching[-1][:3], order.price)
        if self.bug == "partial-fill-loses-place":
            resting.time = next(self.clock)
        if self.bug == "refresh-keeps-place":
            resting.time = time
        if self.bug == "exact-fill-stays-in-the-book" and is_exact:
            resting.quantity = resting.shown = quantity
            self.book.append(resting)


def trades_of(lines, bug="none", *rules):
    engine = Planted(bug, **dict(rule.split("=") for rule in rules))
    for row in csv.DictReader(lines):
        cells = {name: cell for name, cell in row.items() if cell}
        engine.take(
            Order(**cells | {name: int(cell) for name, cell in cells.items() if cell.isdigit() and name != "id"})
        )
    return "".join(line + "\n" for line in ["bid_id,ask_id,quantity,price", *engine.trades()])


if __name__ == "__main__":
    sys.stdout.write(trades_of(sys.stdin, *sys.argv[1:]))
