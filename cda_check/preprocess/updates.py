"""An update: a reduction that keeps its place, or else a Delete and the order afresh."""

from __future__ import annotations

from cda_check.model.codes import DELETED, INCOMING, NONE, STOP
from cda_check.preprocess.entry import Entry

UNCHANGEABLE = (
    "differs from the order's; an update can change only quantity, price and stop price."
    " Log such a change as a delete and a new order"
)


class Updates:
    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.market = entry.market
        self.orders = entry.orders
        self.keeps_place = self.market.rules.update_priority == "keep"
        self.is_total = self.market.rules.update_quantity == "total"
        if self.is_total:
            self.market.terms.keep()

    def update(self, row: int) -> None:
        slot = self.orders.ids.find(self.market.symbol, self.market.rows.id, row)
        if self.orders.is_live(slot):
            self._check_unchanged(slot, row)
            self._change(slot, row)
        else:
            self.entry.listener.missed(slot)

    def _change(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        quantity = self.market.rows.quantity[row]
        if quantity == NONE:
            quantity = order.open
        elif self.is_total:
            quantity -= terms.traded
        price = order.price if self.market.rows.price[row] == NONE else self.market.rows.price[row]
        if quantity <= 0:
            self.entry.listener.dismiss(slot, DELETED, self.market.place)
        elif self.keeps_place and self.market.is_reduction(slot, price, quantity):
            self.market.reduce(slot, quantity)
        else:
            self.market.withdraw(slot, INCOMING)
            order.open = quantity
            order.price = price
            if self.market.rows.stop_price[row] != NONE and order.type >= STOP:
                terms.stop_price = self.market.rows.stop_price[row]
            self.entry.arrive(slot, row)

    def _check_unchanged(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
        if NONE != self.market.rows.side[row] != order.side:
            self.market.refuse("side", UNCHANGEABLE)
        if 0 < self.market.rows.display_quantity[row] != self.market.terms.at(slot).display:
            self.market.refuse("display_quantity", UNCHANGEABLE)
        if 0 != self.market.rows.time_in_force[row] != order.time_in_force:
            self.market.refuse("time_in_force", UNCHANGEABLE)
        # A triggered stop, or a market order turned limit, may still be listed under its first type.
        kind = self.market.rows.type[row]
        if kind != NONE and kind != order.type and kind != order.listed_type:
            self.market.refuse("type", UNCHANGEABLE)
