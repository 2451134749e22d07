"""Carries out updates.

An update is a reduction that keeps the order's priority, or else a Delete and the order afresh. It may bring a new id.
"""

from cda_check.exchange.entry import OrderEntry
from cda_check.exchange.renames import Renames
from cda_check.exchange.terms import ListedTerms
from cda_check.model import FIELDS, NONE, TERMS, OrderType, State
from cda_check.model.fields import OnUpdate

_CHANGEABLE = ", ".join(name for name, field in FIELDS["orders"].items() if field.on_update is OnUpdate.CHANGES)
UNCHANGEABLE = f"differs from the order's; an update can change only {_CHANGEABLE}. Log it as a delete and a new order"


class Updates:
    """Applies updates under the venue's rule options for priority and quantity."""

    renames: Renames  # once the log has a column for them

    def __init__(self, entry: OrderEntry) -> None:
        self.entry = entry
        self.market = entry.market
        self.orders = entry.orders
        self.keeps_priority = self.market.rules.update_priority != "lose"
        self.needs_less = self.market.rules.update_priority == "keep-if-reduced"
        self.is_total = self.market.rules.update_quantity == "total"
        if self.is_total:
            self.market.terms.keep()

    def update(self, row: int) -> None:
        """Applies the row's update, or tells the listener that its order is not live."""
        old = self.market.named(self.market.symbol, row)
        is_renamed = self.market.is_renaming(row)
        if self.orders.is_live(old):
            self._check_unchanged(old, row)
            slot = self._rename(old, row) if is_renamed else old
            if slot:
                self._change(slot, row)
        elif is_renamed and (not old or self.orders.at(old).state == State.UNSEEN):
            self.entry.listener.missed(self.orders.ids.find(self.market.symbol, self.market.rows.id, row))
        else:
            is_moved = is_renamed and self.orders.at(old).state == State.DISPUTED
            self.entry.listener.missed(self._rename(old, row) if is_moved else old)

    def _rename(self, old: int, row: int) -> int:
        """Moves the order to the row's new id. Returns its slot from here on, or 0 if that id is another order's."""
        new = self.orders.find_or_add(self.market.symbol, self.market.rows.id, row)
        if new == old or not self.entry.is_free(new):
            return old if new == old else 0
        before = self.orders.at(old)
        self.orders.copy_order(old, new)
        if before.state == State.RESTING:
            self.renames.swap(old, new)
            self.market.terms.at(old).reserve = 0
        else:
            self.market.stops.remove(old)
        before.state = State.RENAMED
        self.market.terms.at(old).left_at = self.market.place
        self.orders.retire(old)
        self.entry.file(new)
        return new

    def _change(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        quantity = self.market.rows.quantity[row]
        if quantity == NONE:
            quantity = order.open
        elif self.is_total:
            quantity -= terms.traded
        price = (
            order.price
            if self.market.rows.price[row] == NONE or order.type != OrderType.LIMIT
            else self.market.rows.price[row]
        )
        if self.market.rows.expire_time[row] > 0:
            terms.expire_time = self.market.rows.expire_time[row]
            terms.expire_fraction = self.market.rows.expire_fraction[row]
            self.entry.expiry.file(slot)
        if quantity <= 0:
            self.entry.listener.dismiss(slot, State.DELETED, self.market.place)
        elif self.keeps_priority and self.market.is_reduction(slot, price, quantity + self.needs_less):
            self.market.reduce(slot, quantity)
        else:
            self.market.withdraw(slot, State.INCOMING)
            order.open = quantity
            order.price = order.price if self.market.rows.price[row] == NONE else self.market.rows.price[row]
            if self.market.rows.stop_price[row] != NONE and OrderType.is_stop(order.type):
                terms.stop_price = self.market.rows.stop_price[row]
            self.entry.arrive(slot, row)

    def _check_unchanged(self, slot: int, row: int) -> None:
        """Refuses the row if it changes something that an update cannot."""
        order = self.orders.at(slot)
        if NONE != self.market.rows.side[row] != order.side:
            self.market.refuse("side", UNCHANGEABLE, "")
        changed = ListedTerms.changed(self.market.terms.at(slot), self.market.rows, row)
        if changed >= 0:
            self._refuse_term(changed)
        if 0 != self.market.rows.time_in_force[row] != order.time_in_force:
            self.market.refuse("time_in_force", UNCHANGEABLE, "")
        # A triggered stop, or a market order turned limit, may still be listed under its first type.
        kind = self.market.rows.type[row]
        if kind != NONE and kind != order.type and kind != order.listed_type:
            self.market.refuse("type", UNCHANGEABLE, "")

    def _refuse_term(self, index: int) -> None:
        self.market.refuse(TERMS[index].name, UNCHANGEABLE, "")
