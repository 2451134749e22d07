"""How each symbol's decimals become 64-bit integers, and back."""

from __future__ import annotations

import threading
from array import array
from collections.abc import Callable
from decimal import Decimal

from cda_check.model import arrays
from cda_check.model.codes import BOUND, NONE
from cda_check.read import kernels
from cda_check.read.cells.numbers import EXACT, places_of

DIGITS = 18
USUAL_PLACES = 8

Kernel = Callable[[memoryview, memoryview], int]  # fills its output at these places, and counts odd cells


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

    def convert(self, kernel: Kernel, symbols: memoryview, shift: int, out: memoryview) -> int:
        """Run a kernel at each row's places, less those that the file has applied already."""
        if self.is_measuring:
            return self._convert_measured(kernel, symbols, shift, out)
        if not self.is_fitted:
            return kernel(arrays.constant(USUAL_PLACES - shift, len(symbols)), out)
        return kernel(self._of_rows(self.places, symbols, shift), out)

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
                before = value.adjusted() + 1
                after = max(places_of(value), min(0, DIGITS - before))  # the kernels take no negative places
                own = before + after
                if symbol in self.needs:
                    before, after = max(before, self.needs[symbol][0]), max(after, self.needs[symbol][1])
                if before + after > DIGITS:
                    others = "" if own > DIGITS else " together with its symbol's other values"
                    raise ValueError(f"needs {before + after} significant digits{others}; the limit is {DIGITS}")
                self.needs[symbol] = before, after

    def _convert_measured(self, kernel: Kernel, symbols: memoryview, shift: int, out: memoryview) -> int:
        """Leave odd each cell with more digits, before or after the point, than its symbol is known to need."""
        is_small = arrays.blank(len(out))
        kernel(self._of_rows(lambda symbol: DIGITS - self.needs[symbol][0], symbols, shift), is_small)
        kernel(self._of_rows(self.places, symbols, shift), out)
        for row in kernels.find(is_small, kernels.ODD):
            out[row] = kernels.ODD
        return 1

    def _of_rows(self, places: Callable[[int], int], symbols: memoryview, shift: int) -> memoryview:
        """A symbol that has not been measured gets places at which no cell is plain."""
        table = array("q", [DIGITS + 99]) * (max(symbols, default=0) + 1)
        for symbol in range(len(table)):
            if symbol in self.needs:
                table[symbol] = places(symbol) - shift
        found = arrays.blank(len(symbols))
        kernels.gather(memoryview(table), symbols, found)
        return found
