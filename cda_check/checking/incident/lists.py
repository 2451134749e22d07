"""The two long lists of an incident, which are spelled only when somebody asks for them."""

import weakref
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from cda_check.checking.incident.harm import Harm
from cda_check.checking.ledger.wrong_rows import COLUMNS
from cda_check.logs.context import Context
from cda_check.logs.decode.cells.numbers import EXACT, plain
from cda_check.model import CheckError, Unit
from cda_check.model.report import HarmRow, IncidentLists, WrongedOrder
from cda_check.native import arrays
from cda_check.native.store import Handle, Store
from cda_check.native.wide import whole

MEAN_DECIMALS = 4  # that a mean price has beyond its symbol's scale


class KeptLists(IncidentLists):
    """The lists of one diagnosis, still as numbers. It outlives the check, and so has a store of its own."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.store = Store()
        weakref.finalize(self, self.store.close)
        self.handles: Sequence[Handle] | None = None  # unless some rows were not kept
        self.ids: Sequence[str] = ()  # of the findings, by number
        self.harm: Harm | None = None
        self.why_no_harm = ""

    def wronged_orders(self) -> Iterator[WrongedOrder]:
        if self.handles is None:
            raise CheckError("there are too many wrong matchings to keep; list them with cda-check --write-wrong")
        context = self.context
        quantity, mean = lru_cache(1 << 16)(context.quantity), lru_cache(1 << 16)(self._mean)
        time = lru_cache(1)(context.iso_time)
        for rows in map(self.store.get, self.handles):
            names = rows["name"].to_pylist() if "name" in rows.schema.names else [None] * rows.num_rows
            for name, *cells in zip(names, *(arrays.view(rows[column]) for column in COLUMNS), strict=True):
                symbol, seconds, fraction, place, key, owner, due, got, *cash, is_priced, finding = cells
                yield WrongedOrder(
                    context.symbol_name(symbol),
                    time(seconds, fraction),
                    context.files.order_line(place),
                    context.label(name or str(key)).id,
                    context.owner_name(owner),
                    quantity(due, symbol),
                    quantity(got, symbol),
                    mean(whole(*cash[:2]), due, symbol),
                    mean(whole(*cash[2:]), got, symbol) if is_priced else None,
                    self.ids[finding],
                )

    def harmed_orders(self) -> Iterator[HarmRow]:
        if self.harm is None:
            raise CheckError(self.why_no_harm)
        return self.harm.by_order()

    def _mean(self, cash: int, quantity: int, symbol: int) -> Decimal | None:
        """Returns the mean price of an order's trades, or None if it has none."""
        if not quantity:
            return None
        decimals = self.context.plan.scales[Unit.PRICE].decimals(symbol) + MEAN_DECIMALS
        return plain(Decimal(round(Fraction(cash * 10**MEAN_DECIMALS, quantity))).scaleb(-decimals, EXACT))
