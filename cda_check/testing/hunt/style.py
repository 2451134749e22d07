"""The style of one log: which features it has, its length, and the numbers that it uses."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from random import Random
from typing import NamedTuple, TypeVar

from cda_check.testing.features import HUNTED, PAUSES
from cda_check.testing.hunt import signs
from cda_check.testing.hunt.situations import SITUATIONS
from cda_check.testing.rows import Price

T = TypeVar("T")

MAX_ID = 2**53 - 1  # the last whole number that every language holds exactly
LONG = (400, 1500, 1500, 3000, 6000)  # rows, before the closing sweep
MAX_ORDERS = 20_000
# Ids that differ by one of these collide in a small table, or in too few bits or digits.
STRIDES = (256, 1000, 1000, 1024, 65_536, 10**6, 101 * 997 * 1009, 2**32)


class Repertoire(NamedTuple):
    """What the user allows the logs to have."""

    features: Sequence[str]
    is_wide: bool = False
    max_number: int = 2**31 - 1
    longest: int = max(LONG)


class Style:
    """Has only some of the features, so that a bug which one of them hides shows in another log."""

    def __init__(self, random: Random, repertoire: Repertoire, avoided: Collection[str]) -> None:
        self.draw = random.random  # whose numbers, unlike those of its other methods, are the same in every Python
        self.avoided = avoided
        share = self.pick([0.25, 0.5, 0.6, 1])
        drawn = [name for name in repertoire.features if name == "limit" or self.draw() < share]
        self.features = [name for name in drawn if not {name, *HUNTED[name].implies} & set(avoided)]
        self.length = self.pick([8, 15, 25, 25, 40, 40, 60, 140])
        self.levels = self.pick([1, 2, 3, 3, 4, 5, 5, 8, 16])
        self.lowest = self.pick([10, 100, 100, 1000, 10_000]) - self.levels // 2  # text sorts wrongly about these
        self.most, self.lot = self.pick([(2, 1), (3, 1), (4, 1), (4, 1), (6, 1), (9, 1), (9, 1), (300, 1), (9, 10_000)])
        self.patience = self.pick([0.0, 0.5, 0.7, 0.7, 0.92])  # the share of orders that are meant to rest
        self.buying = self.pick([0.5, 0.5, 0.5, 0.2, 0.8])
        self.is_numbered_in_turn = self.draw() < 0.85
        self.ties = 0.0  # the share of rows with the time of the one before
        self.first_id, self.stride, self.run = 0, 1, 1  # ids come in runs, a stride apart
        self.numbers: set[int] = set()  # of the orders so far
        self.next_number = 1  # the lowest that is free
        self.max_quantity = signs.SMALL if signs.LARGE_QUANTITIES in avoided else repertoire.max_number
        self.max_price = signs.SMALL if signs.HIGH_PRICES in avoided else repertoire.max_number
        if repertoire.is_wide:
            self._widen(repertoire.longest)
        if self.most * self.lot > self.max_quantity:
            self.most, self.lot = 9, 1
        self.tick: Price = Decimal(self.pick(["0.01", "0.05", "0.10", "0.25"])) if "decimal" in self.features else 1
        self.levels = min(self.levels, self.max_price // 2)
        lowest = max(3, min(self.lowest, self.max_price - self.levels - 1))
        self.prices = [self.tick * level for level in range(lowest, lowest + self.levels)]

    def pick(self, among: Sequence[T]) -> T:
        return among[int(self.draw() * len(among))]

    def is_long(self) -> bool:
        return self.length > signs.SHORT

    def new_id(self) -> int:
        free = [number for number in range(self.next_number, len(self.numbers) + 9) if number not in self.numbers]
        number = free[0] if self.is_numbered_in_turn else self.pick(free)
        self.numbers.add(number)
        while self.next_number in self.numbers:
            self.next_number += 1
        return self.first_id + number // self.run * self.stride + number % self.run

    def _widen(self, longest: int) -> None:
        def is_drawn(trait: str, share: float = 0.3) -> bool:
            return self.draw() < share and trait not in self.avoided

        if is_drawn(signs.TIES):
            self.ties, self.is_numbered_in_turn = self.pick([0.5, 0.9, 1]), self.draw() < 0.3
        if is_drawn(signs.SPARSE_IDS):
            self.stride, self.run = self.pick([(1, 1), *((stride, run) for stride in STRIDES for run in (1, 3))])
            self.first_id = self.pick([0, 0, 2**31 - 10, 2**32 - 10, MAX_ID - (MAX_ORDERS + 1) * self.stride])
        if is_drawn(signs.HIGH_PRICES):
            self.lowest = self.pick([2**24, 2**24 + int(self.draw() * self.max_price), self.max_price])
        if is_drawn(signs.LARGE_QUANTITIES):
            self.most, self.lot = self.pick([(self.max_quantity, 1), (4, self.max_quantity // 4), (9, 2**24 + 1)])
        if is_drawn(signs.LONG_LOG, 0.1) and (length := self.pick(LONG)) <= longest:
            self._lengthen(length)

    def _lengthen(self, length: int) -> None:
        """A long log is not watched, so it does without any feature that can bring about what must be avoided."""
        risky = {name for name in SITUATIONS if SITUATIONS[name].keys() & self.avoided} | PAUSES.keys() | {"symbols"}
        if "limit" not in risky and {signs.DEEP_BOOK, signs.SPARSE_IDS}.isdisjoint(self.avoided):
            self.features = [name for name in self.features if not {name, *HUNTED[name].implies} & risky]
            self.length, self.levels = length, self.pick([2, 16, 300, 5000])
            self.patience, self.buying = self.pick([0.9, 0.98, 1]), self.pick([0.5, 0.02, 0.98])
