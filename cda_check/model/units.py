"""What the replay's integers stand for. Only the few rules that multiply, round or name something need to know."""

from decimal import Decimal
from typing import Protocol


class Units(Protocol):
    """Turns a symbol's scaled integers back into decimals, and gives names and numbers for each other."""

    def price(self, value: int, symbol: int) -> Decimal: ...

    def quantity(self, value: int, symbol: int) -> Decimal: ...

    def amount(self, value: int, symbol: int) -> Decimal: ...

    def percent(self, value: int, symbol: int) -> Decimal: ...

    def symbol_name(self, symbol: int) -> str | None: ...

    def owner_code(self, name: str) -> int: ...
