"""Draws what a feature needs to turn one of cda-gen's limit orders into another type."""

from collections.abc import Sequence
from typing import TypeVar

from cda_check.testing.features import Draw
from cda_check.testing.rows import Price, Row

T = TypeVar("T")


class BlindDice:
    """Knows nothing of the book, and so goes by each order's own price."""

    def __init__(self, draw: Draw, tick: Price = 1) -> None:
        self.draw = draw
        self.tick = tick

    def pick(self, among: Sequence[T]) -> T:
        return among[int(self.draw() * len(among))]

    def quantity(self) -> int:
        return self.pick(range(1, 26))

    def stop_price(self, row: Row, is_reversed: bool = False) -> Price:
        sign = 1 if (row.command == "buy") != is_reversed else -1
        return max(self.tick, (row.price or 0) + sign * self.tick * self.pick(range(12)))
