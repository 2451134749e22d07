"""Scales, which turn each symbol's prices and quantities into 64-bit integers, and back."""

import threading
from collections.abc import Callable, Mapping
from decimal import Decimal

from cda_check.logs.decode import kernels
from cda_check.logs.decode.cells.numbers import EXACT, decimals_of, plain
from cda_check.logs.needs import Need, NeedMore
from cda_check.model import BOUND, NONE
from cda_check.model.errors import Unsupported
from cda_check.native import arrays, vectors

DIGITS = 18
USUAL_DECIMALS = 8
_NO_PLAIN_CELL = DIGITS + 99  # decimals at which a kernel takes nothing

Kernel = Callable[[memoryview, memoryview], int]  # fills its output at these decimals, and counts odd cells


class Scale:
    """The decimals at which each symbol holds its numbers of one unit, such as prices.

    Nearly all logs fit the usual number, for every symbol.
    """

    def __init__(self, decimals: Mapping[int, int] | None = None) -> None:
        self.by_symbol = decimals or {}

    def is_uniform(self) -> bool:
        """Returns whether every symbol has the usual decimals."""
        return not self.by_symbol

    def decimals(self, symbol: int) -> int:
        return self.by_symbol.get(symbol, USUAL_DECIMALS)

    def convert(self, kernel: Kernel, symbols: memoryview, shift: int, out: memoryview) -> int:
        """Runs a kernel at each row's decimals, less the `shift` that the file has applied, and counts odd cells."""
        if self.is_uniform():
            return kernel(arrays.constant(USUAL_DECIMALS - shift, len(symbols)), out)
        return kernel(_for_rows(lambda symbol: self.decimals(symbol) - shift, symbols), out)

    def integer(self, value: Decimal, symbol: int) -> int:
        """Returns a value as a scaled integer. Raises `NeedMore` if it does not fit."""
        if (whole := self.filler(value, symbol)) == NONE:
            raise NeedMore(Need.DIGITS)
        return whole

    def filler(self, value: Decimal, symbol: int) -> int:
        """Returns a value that does not apply to its row as a scaled integer, or NONE if it does not fit.

        Such a number is no reason to change the scale.
        """
        scaled = value.scaleb(self.decimals(symbol), EXACT)
        return NONE if abs(whole := int(scaled)) >= BOUND or whole != scaled else whole

    def decimal(self, value: int, symbol: int) -> Decimal:
        """Returns the decimal that a scaled integer stands for."""
        return plain(Decimal(value).scaleb(-self.decimals(symbol), EXACT))


class Measure(Scale):
    """Stands in for a scale during one pass, and learns the digits that each symbol needs. It keeps only signs."""

    def __init__(self) -> None:
        super().__init__()
        self.needs: dict[int, tuple[int, int]] = {}  # digits before and after the point
        self.lock = threading.Lock()

    def fitted(self, has_halves: bool) -> Scale:
        """Returns the scale that holds every value seen and, if asked and there is room, their midpoints."""
        needs = self.needs.items()
        return Scale(
            {symbol: after + (has_halves and before + after + 1 < DIGITS) for symbol, (before, after) in needs}
        )

    def is_uniform(self) -> bool:
        return False

    def convert(self, kernel: Kernel, symbols: memoryview, shift: int, out: memoryview) -> int:
        """Leaves odd each cell with more digits, before or after the point, than its symbol is known to need."""
        needs, is_small = dict(self.needs), arrays.blank(len(out))
        kernel(
            _for_rows(lambda at: DIGITS - needs[at][0] - shift if at in needs else _NO_PLAIN_CELL, symbols), is_small
        )
        kernel(_for_rows(lambda at: needs[at][1] - shift if at in needs else _NO_PLAIN_CELL, symbols), out)
        large = arrays.rows_with(is_small, kernels.ODD)
        vectors.scatter(arrays.constant(kernels.ODD, len(large)), large, out)
        return vectors.count(out, kernels.ODD)

    def integer(self, value: Decimal, symbol: int) -> int:
        """Notes the digits that a value needs, and returns its sign. Refuses one if the symbol passes `DIGITS`."""
        if value:
            with self.lock:
                before = value.adjusted() + 1
                after = max(decimals_of(value), min(0, DIGITS - before))  # the kernels take no negative decimals
                own = before + after
                if symbol in self.needs:
                    before, after = max(before, self.needs[symbol][0]), max(after, self.needs[symbol][1])
                if before + after > DIGITS:
                    others = "" if own > DIGITS else " together with its symbol's other values"
                    cause = f"needs {before + after} significant digits{others}; the limit is {DIGITS}"
                    raise Unsupported(f"{cause}. Round the column to the venue's tick or lot")
                self.needs[symbol] = before, after
        return (value > 0) - (value < 0)

    def filler(self, value: Decimal, symbol: int) -> int:
        return NONE


def _for_rows(value: Callable[[int], int], symbols: memoryview) -> memoryview:
    groups = arrays.blank(len(symbols))
    firsts = vectors.regroup(symbols, symbols, groups)
    return arrays.take(arrays.of(value(symbols[row]) for row in firsts), groups)
