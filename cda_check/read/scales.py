"""How each symbol's decimals become 64-bit integers, and back."""

from __future__ import annotations

import threading
from array import array
from decimal import Decimal

from cda_check.model import arrays
from cda_check.model.codes import BOUND, NONE
from cda_check.read import kernels
from cda_check.read.cells.numbers import EXACT, places_of

DIGITS = 18
USUAL_PLACES = 8


class DoesNotFit(Exception):
    """A number needs a scale of its symbol's own, so the files must be measured and read again."""


class Scale:
    """The decimal places of prices, or of quantities. Nearly all logs fit the usual number."""

    def __init__(self) -> None:
        self.is_fitted = False
        self.is_measuring = False
        self.needs: dict[int, tuple[int, int]] = {}  # by symbol: digits before and after the point
        self.lock = threading.Lock()

    def places(self, symbol: int) -> int:
        return self.needs[symbol][1] if symbol in self.needs else USUAL_PLACES

    def of_rows(self, symbols: memoryview, shift: int) -> memoryview:
        """The places for each row, less those that the file has applied already."""
        if not self.is_fitted or self.is_measuring:  # measuring must see every cell, so let none be plain
            return arrays.constant(DIGITS + 99 if self.is_measuring else USUAL_PLACES - shift, len(symbols))
        table = array("q", [self.places(symbol) - shift for symbol in range(max(symbols, default=0) + 1)])
        places = arrays.blank(len(symbols))
        kernels.gather(memoryview(table), symbols, places)
        return places

    def integer(self, value: Decimal, symbol: int) -> int:
        if self.is_measuring:
            self._measure(value, symbol)
            return (value > 0) - (value < 0)
        scaled = value.scaleb(self.places(symbol), EXACT)
        if abs(whole := int(scaled)) >= BOUND or whole != scaled:
            raise DoesNotFit
        return whole

    def filler(self, value: Decimal, symbol: int) -> int:
        """A number that does not apply is no reason to change the scale."""
        try:
            return NONE if self.is_measuring else self.integer(value, symbol)
        except DoesNotFit:
            return NONE

    def decimal(self, value: int, symbol: int) -> Decimal:
        exact = Decimal(value).scaleb(-self.places(symbol), EXACT).normalize(EXACT)
        return Decimal(format(exact, "f"))

    def _measure(self, value: Decimal, symbol: int) -> None:
        if value:
            with self.lock:
                before, after = own = value.adjusted() + 1, places_of(value)
                if symbol in self.needs:
                    before, after = max(before, self.needs[symbol][0]), max(after, self.needs[symbol][1])
                if before + after > DIGITS:
                    others = "" if sum(own) > DIGITS else " together with its symbol's other values"
                    raise ValueError(f"needs {before + after} significant digits{others}; the limit is {DIGITS}")
                self.needs[symbol] = before, after
