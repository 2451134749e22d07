"""Each symbol's rule options, as integers that compiled code can read."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from cda_check.model import BOUND, NONE, Prevention, Rules, Units
from cda_check.model.allocation import FIFO, PERCENT_DECIMALS, STEP_CODES, makers_in
from cda_check.model.codes import StopOrder
from cda_check.native.pages import Pages
from cda_check.native.records import record

STEP_BITS = 4
WHOLE = 100_000_000  # a hundred per cent, in the unit of a share


@record
class Policy(ctypes.Structure):
    """The rules of one symbol. Its quantities and prices are at the symbol's scale."""

    turns_to_limit: int  # a market order does
    rests_markets: int
    watches_quotes: int  # for its pegs or its stops
    is_indexed: int  # `Standings` follows its book
    prevention: int
    keeps_priority: int  # in an update, as are the next two
    needs_less: int
    is_total: int
    reduces: int  # by a delete's quantity
    stop_order: int
    triggers_by_quote: int
    holds_remainder: int  # until the stops that it has triggered have entered
    rejects_reached: int
    ignores_stop_updates: int
    keeps_slices: int  # in their iceberg's place
    hides_in_turn: int
    follows_pegs: int
    reference_price: int
    steps: int  # of its allocation, STEP_BITS each from the lowest. 0 for time alone
    has_top: int
    has_brokers: int
    has_customers: int
    lot: int
    top_minimum: int
    top_maximum: int
    fifo_share: int
    least_share: int  # in pro-rata
    first_maker: int  # in `Policies.makers`
    makers: int


@record
class Maker(ctypes.Structure):
    """A market maker, and its share."""

    owner: int
    share: int


class Makers(Pages):
    """The `Maker` records of all policies."""

    at: Callable[[int], Maker]
    kind = Maker


class Policies(Pages):
    """The `Policy` of each symbol so far."""

    at: Callable[[int], Policy]
    kind = Policy

    def __init__(self, rules: Rules, units: Units) -> None:
        super().__init__()
        self.rules = rules
        self.units = units
        self.makers = Makers()
        self.count = self.maker_count = 0
        self.alike: dict[object, int] = {}  # the first symbol with the same rules and scales

    def rules_of(self, symbol: int) -> Rules:
        return self.rules.of(self.units.symbol_name(symbol)) if self.rules.differ_by_symbol() else self.rules

    def open(self, symbol: int) -> None:
        """Works out the policies of all symbols up to this one."""
        self.reserve(symbol)
        while self.count <= symbol:
            rules, unit, tick = (
                self.rules_of(self.count),
                self.units.quantity(1, self.count),
                self.units.price(1, self.count),
            )
            first = self.alike.setdefault((rules, unit, tick), self.count)
            own = self.record(self.count)
            if first == self.count:
                for name, value in (_of_orders(rules, tick) | self._of_allocation(rules, unit)).items():
                    setattr(own, name, value)
            else:
                ctypes.pointer(own)[0] = self.record(first)
            self.count += 1

    def _of_allocation(self, rules: Rules, unit: Decimal) -> dict[str, int]:
        def units(name: str, default: int) -> Fraction:
            value = rules.number(name)
            return min(Fraction(BOUND), Fraction(default if value is None else value) / Fraction(unit))

        steps = rules.steps() * (rules.allocation != FIFO)
        makers = makers_in(rules.market_makers) if rules.market_makers and steps else {}
        for owner, percent in makers.items():
            self.makers.reserve(self.maker_count)
            self.makers.at(self.maker_count).owner = self.units.owner_code(owner)
            self.makers.at(self.maker_count).share = _share(percent)
            self.maker_count += 1
        return {
            "is_indexed": bool(steps) or rules.pegs == "own-book",
            "steps": sum([STEP_CODES[name] << STEP_BITS * at for at, name in enumerate(steps)]),
            "has_top": "top" in steps,
            "has_brokers": "same-broker" in steps,
            "has_customers": "customer" in steps,
            "lot": ceil(units("lot_size", 1)),
            "top_minimum": ceil(units("top_minimum", 0)),
            "top_maximum": BOUND if rules.top_maximum is None else floor(units("top_maximum", 0)),
            "fifo_share": _share(rules.number("fifo_percent") or Decimal(0)),
            "least_share": ceil(units("pro_rata_minimum", 0)),
            "first_maker": self.maker_count - len(makers),
            "makers": len(makers),
        }


def _of_orders(rules: Rules, tick: Decimal) -> dict[str, int]:
    reference = rules.number("reference_price")
    # The scale has room for it, unless the symbol has no orders.
    price = NONE if reference is None else max(-BOUND, min(BOUND, int(Fraction(reference) / Fraction(tick))))
    return {
        "turns_to_limit": rules.market == "to-limit",
        "rests_markets": rules.market == "rest",
        "watches_quotes": rules.pegs == "own-book" or rules.stop_trigger == "quote",
        "prevention": getattr(Prevention, rules.self_trade.upper().replace("-", "_")),
        "keeps_priority": rules.update_priority != "lose",
        "needs_less": rules.update_priority == "keep-if-reduced",
        "is_total": rules.update_quantity == "total",
        "reduces": rules.delete_quantity == "reduce",
        "stop_order": getattr(StopOrder, rules.stop_order.upper()),
        "triggers_by_quote": rules.stop_trigger == "quote",
        "holds_remainder": rules.stop_entry == "before-rest",
        "rejects_reached": rules.reached_stop == "reject",
        "ignores_stop_updates": rules.stop_update == "ignore",
        "keeps_slices": rules.iceberg_priority == "keep",
        "hides_in_turn": rules.hidden_priority == "time",
        "follows_pegs": rules.pegs == "own-book",
        "reference_price": price,
    }


def _share(percent: Decimal) -> int:
    return int(percent.scaleb(PERCENT_DECIMALS))
