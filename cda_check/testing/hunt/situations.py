"""The situations in which engines go wrong, and which of them a row brings about."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from cda_check.testing.hunt.model import Arrival, Live, ModelTrade
from cda_check.testing.rows import SIDES, Row


class Step(NamedTuple):
    """One row and what it did to the model's book, as the tests in `SITUATIONS` see it."""

    row: Row
    before: Mapping[int, Live]
    entries: list[Arrival]
    after: Mapping[int, Live]
    entered: Mapping[int, Row]  # every new order so far
    traded: Collection[int]  # those that traded before this row

    def trades(self) -> list[ModelTrade]:
        """Returns the trades that the row's own order made on arrival."""
        return [trade for entry in self.entries if entry.id == self.row.id for trade in entry.trades]

    def makers(self) -> list[Live]:
        """Returns the resting orders that it traded with, as they were before."""
        ids = dict.fromkeys(order for trade in self.trades() for order in trade[:2] if order != self.row.id)
        return [self.before[order] for order in ids if order in self.before]

    def unfilled(self) -> int:
        return (self.row.quantity or 0) - sum(trade.quantity for trade in self.trades())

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
        return [entry for entry in entries if self.entered[entry.id].stop_price]

    def has_queue(self) -> bool:
        """Returns whether the last order to trade had another behind it, at its price."""
        last = self.makers()[-1:]
        rivals = (order for order in self.after.values() if order not in last and order.id in self.before)
        return any(order[1:3] == maker[1:3] and order.id != maker.id for order in rivals for maker in last)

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
        return sum(trade.quantity for trade in step.trades() if order.id in trade[:2])

    return any(order.shown < order.open and filled(order) >= order.shown for order in step.makers())


Test = Callable[[Step], object]

_STOPS: dict[str, Test] = {
    "stop triggered": Step.stops,
    "stop cascade": lambda step: any(entry.id in step.stops()[0].waiting for entry in step.stops()),
}
SITUATIONS: dict[str, dict[str, Test]] = {
    "limit": {
        "partial fill": lambda step: any(order.id in step.after for order in step.makers()),
        "exact fill": lambda step: step.trades() and not step.unfilled() and step.makers()[-1].id not in step.after,
        "remainder rests": lambda step: step.trades() and step.row.id in step.after,
        "time decides": Step.has_queue,
        "sweep of several levels": lambda step: len({trade.price for trade in step.trades()}) > 1,
    },
    "delete": {
        "delete of a live order": lambda step: step.names("delete"),
        "delete after a partial fill": lambda step: step.names("delete") and step.row.id in step.traded,
        "delete of a filled order": lambda step: step.names_filled("delete"),
    },
    "update": {
        "update up": lambda step: (step.change() or 0) > 0,
        "update down": lambda step: (step.change() or 0) < 0,
        "update that changes nothing": lambda step: step.change() == 0 and not step.row.stop_price,
        "update of the price": lambda step: step.names("update") and step.change() is None,
        "update across the spread": lambda step: step.names("update") and step.trades(),
        "update of a filled order": lambda step: step.names_filled("update"),
    },
    "market": {
        "market order filled": lambda step: step.row.type == "market" and not step.unfilled(),
        "market order left over": lambda step: step.row.type == "market" and step.unfilled(),
    },
    "ioc": {"IOC filled in part": lambda step: step.row.time_in_force == "ioc" and step.trades() and step.unfilled()},
    "fok": {
        "FOK filled": lambda step: step.row.time_in_force == "fok" and step.trades(),
        "FOK killed": lambda step: step.row.time_in_force == "fok" and not step.trades(),
    },
    "post-only": {
        "post-only dropped": lambda step: step.row.time_in_force == "post_only" and step.row.id not in step.after
    },
    "iceberg": {"iceberg refresh": _refreshes},
    "stop-market": _STOPS,
    "stop-limit": _STOPS,
    "hidden": {
        "hidden order filled": lambda step: any(step.entered[order.id].get("hidden") for order in step.makers())
    },
    "min-quantity": {"minimum not met": lambda step: step.row.get("min_quantity") and not step.trades()},
    "self-trade": {"order meets its owner's": Step.meets_own},
}


def of_features(features: Collection[str]) -> dict[str, Test]:
    """Returns the test of each situation that these features can bring about, by its name."""
    return {name: test for feature in SITUATIONS if feature in features for name, test in SITUATIONS[feature].items()}
