"""Exact sums of products, such as price times quantity, which outgrow 64 bits."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.native.pages import Pages
from cda_check.native.records import record

HALF_BITS = 30
HALF = (1 << 30) - 1
LOW_BITS = 60
LOW = (1 << 60) - 1
MOST = 1 << 62


@record
class Wide(ctypes.Structure):
    """The number `high * 2^60 + low`, in which `low` is not negative."""

    high: int
    low: int


def whole(high: int, low: int) -> int:
    """Returns the number that the two halves of a `Wide` stand for."""
    return (high << 60) + low


class WideSums(Pages):
    """`Wide` sums by number. Each holds any one product of two numbers below 10^18, and at least three more."""

    at: Callable[[int], Wide]
    kind = Wide

    def __init__(self) -> None:
        super().__init__()
        self.has_overflowed = False

    def clear(self, at: int) -> None:
        self.reserve(at)
        self.at(at).high = self.at(at).low = 0

    def add_product(self, at: int, left: int, right: int) -> None:
        middle = (left >> HALF_BITS) * (right & HALF) + (left & HALF) * (right >> HALF_BITS)
        high = (left >> HALF_BITS) * (right >> HALF_BITS) + (middle >> HALF_BITS)
        self.add(at, high, (left & HALF) * (right & HALF) + ((middle & HALF) << HALF_BITS))

    def add(self, at: int, high: int, low: int) -> None:
        """Adds `high * 2^60 + low`."""
        total = self.at(at)
        total.low += low
        total.high += high + (total.low >> LOW_BITS)
        total.low &= LOW
        if not -MOST < total.high < MOST:
            total.high = 0
            self.has_overflowed = True

    def are_equal(self, at: int, other: int) -> bool:
        return self.at(at).high == self.at(other).high and self.at(at).low == self.at(other).low

    def value(self, at: int) -> int:
        return whole(self.at(at).high, self.at(at).low)
