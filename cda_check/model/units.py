"""What the replay's integers stand for. Only the few rules that multiply or round need to know."""

from decimal import Decimal
from typing import Protocol


class Units(Protocol):
    """Turns a symbol's scaled integers back into decimals."""

    def price(self, value: int, symbol: int) -> Decimal: ...

    def quantity(self, value: int, symbol: int) -> Decimal: ...

    def amount(self, value: int, symbol: int) -> Decimal: ...
