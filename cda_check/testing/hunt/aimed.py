"""Makes logs in which orders collide: few prices, small quantities, and rows aimed at the book as it stands."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import TypeVar

from cda_check.model import Rules, Side
from cda_check.testing.features import HUNTED
from cda_check.testing.hunt import situations
from cda_check.testing.hunt.model import Live, Model
from cda_check.testing.rows import SIDES, OrderLog, Row

T = TypeVar("T")

MAX_BITES = 60  # of one side, in the closing sweep


def make(seed: int, number: int, features: Sequence[str], rules: Rules) -> tuple[OrderLog, Counter[str]]:
    """Returns the log with this seed and number, and how often it reaches each situation."""
    with Model(rules) as model:
        aimed_log = AimedLog(Random(f"{seed} {number}"), features, model)
        aimed_log.fill()
        reached = aimed_log.reached.copy()
        aimed_log.sweep()
    return tuple(aimed_log.rows), reached


class AimedLog:
    """A log in the making, with a style of its own and only some of the features.

    A bug that one feature hides then shows in a log without it.
    """

    def __init__(self, random: Random, features: Sequence[str], model: Model) -> None:
        self.draw = random.random  # whose numbers, unlike those of its other methods, are the same in every Python
        self.model = model
        share = self.pick([0.25, 0.5, 0.6, 1])
        self.features = ["limit", *(name for name in features if name != "limit" and self.draw() < share)]
        self.tests = situations.of_features(self.features)
        self.length = self.pick([8, 15, 25, 25, 40, 40, 60, 140])
        levels = self.pick([1, 2, 3, 3, 4, 5, 5, 8, 16])
        lowest = self.pick([10, 100, 100, 1000, 10_000]) - levels // 2  # about a power of ten, where text sorts wrongly
        self.prices = range(lowest, lowest + levels)
        self.most, self.lot = self.pick([(2, 1), (3, 1), (4, 1), (4, 1), (6, 1), (9, 1), (9, 1), (300, 1), (9, 10_000)])
        self.patience = self.pick([0.0, 0.5, 0.7, 0.7, 0.92])  # the share of orders that are meant to rest
        self.buying = self.pick([0.5, 0.5, 0.5, 0.2, 0.8])
        self.is_numbered_in_turn = self.draw() < 0.85
        self.rows: list[Row] = []
        self.book: dict[int, Live] = {}
        self.entered: dict[int, Row] = {}
        self.traded: set[int] = set()
        self.last = 0  # price
        self.reached: Counter[str] = Counter()

    def pick(self, among: Sequence[T]) -> T:
        return among[int(self.draw() * len(among))]

    def fill(self) -> None:
        """Adds the body of the log: new orders, deletes and updates."""
        kinds = [name for name in self.features if HUNTED[name].aim]
        for _ in range(self.length):
            choice = self.draw()
            if self.entered and "delete" in self.features and choice < 0.15:
                self._add(Row("delete", self._target()))
            elif self.entered and "update" in self.features and choice > 0.75:
                self._add(self._update(self._target()))
            else:
                self._add(self._new(self.pick(kinds) if kinds and self.draw() < 0.4 else "limit"))

    def sweep(self) -> None:
        """Adds orders that empty both sides of the book, so that the trades show what the engine had in it.

        They take one order at a time, since the trades of one matching may come in any order and would hide a wrong
        queue.
        """
        everything = sum(row.quantity or 0 for row in self.rows) + 1
        for side in self.pick([(Side.BID, Side.ASK), (Side.ASK, Side.BID)]):
            price = self.prices[0] - 1 if side == Side.BID else self.prices[-1] + 1
            owner = "XY"[side] if "self-trade" in self.features else None
            for _ in range(MAX_BITES):
                if not (resting := self._resting(side)):
                    break
                self._add(Row(SIDES[1 - side], self._new_id(), resting[0].shown, price, owner=owner))
            self._add(Row(SIDES[1 - side], self._new_id(), everything, price, owner=owner))

    def _add(self, row: Row) -> None:
        self.rows.append(row)
        if row.is_new():
            self.entered[row.id] = row
        before, entries = self.book, self.model.take(row)
        self.book = self.model.book()
        step = situations.Step(row, before, entries, self.book, self.entered, self.traded)
        self.reached.update(name for name, test in self.tests.items() if test(step))
        for trade in (trade for entry in entries for trade in entry.trades):
            self.traded.update(trade[:2])
            self.last = trade.price

    def _resting(self, side: int) -> list[Live]:
        return [order for order in self.book.values() if order.side == side and not order.is_waiting]

    def _new_id(self) -> int:
        unused = [number for number in range(1, len(self.entered) + 9) if number not in self.entered]
        return unused[0] if self.is_numbered_in_turn else self.pick(unused)

    def quantity(self) -> int:
        return self.lot * self.pick(range(1, self.most + 1))

    def _target(self) -> int:
        return self.pick(list(self.book if self.book and self.draw() < 0.7 else self.entered))

    def _new(self, kind: str) -> Row:
        feature = HUNTED[kind]
        side = Side.BID if self.draw() < self.buying else Side.ASK
        opposite = self._resting(1 - side)

        def crosses(price: int, order: Live) -> bool:
            return price >= order.price if side == Side.BID else price <= order.price

        apart = [price for price in self.prices if not (opposite and crosses(price, opposite[0]))]
        if feature.is_aggressive:
            prices = [price for price in self.prices if price not in apart or self.draw() < 0.2]
        else:
            prices = apart if self.draw() < self.patience else []
        price, quantity = self.pick(prices or self.prices), self.quantity()
        within = [order for order in opposite if kind == "market" or crosses(price, order)]
        if within and self.draw() < (
            0.75 if feature.is_aggressive else 0.4
        ):  # at the end of an order or a slice, or one beside it
            ends = list(accumulate(self.pick([order.open, order.shown]) for order in within))
            quantity = max(1, self.pick([*ends, ends[-1]]) + self.pick([-1, 0, 0, 1]))
        owner = self.pick("AABC") if "self-trade" in self.features else None
        row = Row(SIDES[side], self._new_id(), quantity, price, owner=owner)
        return feature.aim(row, self) if feature.aim else row

    def stop_price(self, row: Row) -> int:
        """Picks a stop price, mostly one that the last trade has not reached, so that stops set each other off."""
        sign = 1 if row.command == "buy" else -1
        beyond = [price for price in self.prices if self.last and sign * price > sign * self.last]
        return self.pick(beyond if beyond and self.draw() < 0.75 else self.prices)

    def _update(self, order: int) -> Row:
        first, live = self.entered[order], self.book.get(order)
        now = live.open if live else first.quantity or 1
        quantity = self.pick([None, now, max(1, now - 1), max(1, now // 2), now + 1, self.quantity()])
        row = Row("update", order, quantity)
        if first.stop_price and (not live or live.is_waiting) and self.draw() < 0.4:
            return row.but(stop_price=self.pick(self.prices))
        if first.price and (not quantity or self.draw() < 0.35):
            return row.but(price=self.pick([*self.prices, live.price if live else first.price]))
        return row.but(quantity=quantity or now)
