"""The situations in which engines go wrong, and which of them a row brings about."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator

from cda_check.testing.hunt.model import Arrival, Live, Model
from cda_check.testing.rows import SIDES, Price, Row


class Past:
    """What the rows so far have left: the book, every new order, the ids that have traded and the last price."""

    def __init__(self) -> None:
        self.book: dict[int, Live] = {}
        self.entered: dict[int, Row] = {}
        self.traded: set[int] = set()
        self.last_price: Price = 0

    def step(self, row: Row, model: Model) -> Step:
        """Has the model carry out the row. Apart from the row itself, nothing is remembered until `add`."""
        if row.is_new():
            self.entered[row.id] = row
        return Step(row, model.take(row), model.book(), self)

    def add(self, step: Step) -> None:
        self.book = step.after
        for entry in step.entries:
            for trade in entry.trades:
                self.traded.update(trade[:2])
                self.last_price = trade.price


class Step:
    """One row and what it did to the model's book, as the tests in `SITUATIONS` see it."""

    def __init__(self, row: Row, entries: list[Arrival], after: dict[int, Live], past: Past) -> None:
        self.row = row
        self.entries = entries
        self.before, self.after = past.book, after
        self.entered, self.traded = past.entered, past.traded
        # The trades that the row's own order made on arrival, and the resting orders in them as they were before.
        self.trades = [trade for entry in entries if entry.id == row.id for trade in entry.trades] if row.id else []
        ids = dict.fromkeys(order for trade in self.trades for order in trade[:2] if order != row.id)
        self.makers = [self.before[order] for order in ids if order in self.before]

    def unfilled(self) -> int:
        return (self.row.quantity or 0) - sum(trade.quantity for trade in self.trades)

    def names(self, command: str) -> Live | None:
        """Returns the live order that the row names, if the row has this command."""
        return self.before.get(self.row.id) if self.row.command == command else None

    def names_filled(self, command: str) -> bool:
        """Returns whether the row has this command, and names an order that has traded and is gone."""
        return self.row.command == command and self.row.id not in self.before and self.row.id in self.traded

    def change(self) -> int | None:
        """Returns the change of quantity, if the row updates a live order at the same price, or else None."""
        order = self.names("update")
        return (
            (self.row.quantity or order.open) - order.open if order and self.row.price in (None, order.price) else None
        )

    def stops(self) -> list[Arrival]:
        """Returns the arrivals of the stops that the row triggered."""
        entries = self.entries if self.row.command != "update" else self.entries[1:]
        return [entry for entry in entries if entry.id and self.entered[entry.id].is_stop()]

    def rivals(self) -> Iterator[bool]:
        """Yields, for each order that rested and traded and each other of its side, whether their prices are equal."""
        known = self.after | self.before
        for entry in self.entries:
            for trade in entry.trades:
                for side, maker in enumerate(trade[:2]):
                    price = known[maker].price if maker in known and not entry.id else trade.price
                    others = (each for each in known.values() if each.side == side and each.id != maker != entry.id)
                    yield from (each.price == price for each in others if self._has_rested(each, entry))

    def _has_rested(self, order: Live, entry: Arrival) -> bool:
        return order.id not in entry.waiting and order.id != entry.id

    def names_stop(self, command: str) -> bool:
        order = self.names(command)
        return order is not None and order.is_waiting

    def meets_own(self) -> bool:
        """Returns whether the row crosses the best opposite order, and has the same owner."""
        row = self.row
        opposite = [
            order for order in self.before.values() if SIDES[order.side] != row.command and not order.is_waiting
        ]
        if not (row.owner and row.price and opposite) or self.entered[opposite[0].id].owner != row.owner:
            return False
        return row.price >= opposite[0].price if row.command == "buy" else row.price <= opposite[0].price


def _refreshes(step: Step) -> bool:
    def filled(order: Live) -> int:
        return sum(trade.quantity for trade in step.trades if order.id in trade[:2])

    return any(order.shown < order.open and filled(order) >= order.shown for order in step.makers)


def _has_trades(step: Step) -> bool:
    return any(entry.trades for entry in step.entries)


def _moves_peg(step: Step) -> bool:
    return any(entry.id in step.before and step.entered[entry.id].get("peg") for entry in step.entries)


Test = Callable[[Step], object]

_STOPS: dict[str, Test] = {
    "stop triggered": Step.stops,
    "stop reached on arrival": lambda step: step.row.is_stop() and len(step.entries) == 1,
    "stop cascade": lambda step: any(entry.id in stops[0].waiting for stops in [step.stops()] for entry in stops),
    "delete of a waiting stop": lambda step: step.names_stop("delete"),
    "update of a waiting stop": lambda step: step.names_stop("update"),
}
SITUATIONS: dict[str, dict[str, Test]] = {
    "limit": {
        "partial fill": lambda step: step.makers and step.makers[-1].id in step.after,
        "exact fill": lambda step: step.makers and not step.unfilled() and step.makers[-1].id not in step.after,
        "trade at both limits": lambda step: step.trades and step.trades[-1].price == step.row.price,
        "remainder rests": lambda step: step.trades and step.row.id in step.after,
        "time decides": lambda step: any(step.rivals()),
        "price decides": lambda step: not all(step.rivals()),
        "sweep of several levels": lambda step: step.trades and step.trades[0].price != step.trades[-1].price,
    },
    "delete": {
        "delete of a live order": lambda step: step.names("delete"),
        "delete after a partial fill": lambda step: step.names("delete") and step.row.id in step.traded,
        "delete of an order that is gone": lambda step: step.row.command == "delete" and not step.names("delete"),
    },
    "update": {
        "update up": lambda step: (step.change() or 0) > 0,
        "update down": lambda step: (step.change() or 0) < 0,
        "update that changes nothing": lambda step: step.change() == 0 and not step.row.stop_price,
        "update of the price": lambda step: step.names("update") and step.change() is None,
        "update across the spread": lambda step: step.names("update") and step.trades,
        "update of a filled order": lambda step: step.names_filled("update"),
    },
    "market": {
        "market order filled": lambda step: step.row.type == "market" and not step.unfilled(),
        "market order left over": lambda step: step.row.type == "market" and step.unfilled(),
    },
    "ioc": {"IOC filled in part": lambda step: step.row.time_in_force == "ioc" and step.trades and step.unfilled()},
    "fok": {
        "FOK filled": lambda step: step.row.time_in_force == "fok" and step.trades,
        "FOK killed": lambda step: step.row.time_in_force == "fok" and not step.trades,
    },
    "post-only": {
        "post-only dropped": lambda step: step.row.time_in_force == "post_only" and step.row.id not in step.after
    },
    "iceberg": {"iceberg refresh": _refreshes},
    "stop-market": _STOPS,
    "stop-limit": _STOPS,
    "hidden": {"hidden order filled": lambda step: any(step.entered[order.id].get("hidden") for order in step.makers)},
    "min-quantity": {"minimum not met": lambda step: step.row.get("min_quantity") and not step.trades},
    "self-trade": {"order meets its owner's": Step.meets_own},
    "auction": {"uncross with trades": lambda step: step.row.command == "uncross" and _has_trades(step)},
    "halt": {"resume with trades": lambda step: step.row.command == "resume" and _has_trades(step)},
    "if-touched": _STOPS,
    "trailing": _STOPS,
    "peg": {"peg moves": _moves_peg},
}
# Nearly every trade is one of these, so they say little of a failure.
COMMON = frozenset({"partial fill", "exact fill", "trade at both limits"})
_ALSO_NEEDS = {"delete of a waiting stop": "delete", "update of a waiting stop": "update"}


def of_features(features: Collection[str]) -> dict[str, Test]:
    """Returns the test of each situation that these features can bring about, by its name."""
    tests = (each for feature in SITUATIONS if feature in features for each in SITUATIONS[feature].items())
    return {name: test for name, test in tests if name not in _ALSO_NEEDS or _ALSO_NEEDS[name] in features}
