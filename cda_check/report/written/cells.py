"""Spells slots and scaled integers for a file."""

from functools import lru_cache

from cda_check.exchange.market import Market
from cda_check.logs.context import Context
from cda_check.model import CheckError, shown
from cda_check.report.written import table


class Speller:
    """Spells the ids, symbols, prices and quantities of one file, and refuses what its layout cannot express."""

    def __init__(self, context: Context, path: str, layout: str) -> None:
        self.context = context
        self.path = path
        self.is_paper = layout == "paper"
        self.only_symbol: int | None = None
        self.price = lru_cache(1 << 16)(lambda value, symbol: self._cell(f"{context.price(value, symbol):f}", "price"))
        self.quantity = lru_cache(1 << 16)(
            lambda value, symbol: self._cell(f"{context.quantity(value, symbol):f}", "quantity")
        )

    def id(self, market: Market, order: int) -> str:
        name = self.context.label(market.orders.name(order)).id
        return name if name.isdigit() and name.isascii() else self._cell(table.as_text(name, self.path), "id")

    def symbol(self, symbol: int) -> str:
        if self.is_paper and self.only_symbol not in (None, symbol):
            raise CheckError(f"{self.path}: the paper layout holds one symbol; select it with --symbol")
        self.only_symbol = symbol
        return table.as_text(self.context.symbol_name(symbol) or "", self.path)

    def _cell(self, text: str, field: str) -> str:
        if self.is_paper and not (text.isdigit() and text.isascii()):
            cause = f"the paper layout has only whole numbers from zero, so it cannot express the {field} {shown(text)}"
            raise CheckError(f"{self.path}: {cause}")
        return text
