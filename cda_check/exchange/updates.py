"""Carries out updates.

An update is a reduction that keeps the order's priority, or else a Delete and the order afresh. It may bring a new id.
"""

from cda_check.exchange.entry import OrderEntry
from cda_check.exchange.renames import Renames
from cda_check.exchange.terms import ListedTerms
from cda_check.model import FIELDS, NONE, TERMS, OrderType, State, TimeInForce
from cda_check.model.codes import Requeue
from cda_check.model.fields import OnUpdate

_CHANGEABLE = ", ".join(name for name, field in FIELDS["orders"].items() if field.on_update is OnUpdate.CHANGES)
UNCHANGEABLE = f"differs from the order's; an update can change only {_CHANGEABLE}. Log it as a delete and a new order"
OTHER_SIDE = "differs from the order's; no replace can turn a buy into a sell, or a sell into a buy"


class Updates:
    """Applies updates under the venue's rule options for priority and quantity."""

    renames: Renames  # once the log has a column for them

    def __init__(self, entry: OrderEntry) -> None:
        self.entry = entry
        self.market = entry.market
        self.orders = entry.orders
        self.restates = self.market.rules.restates
        if self.restates or self.market.rules.any_is("update_quantity", "total"):
            self.market.terms.keep()

    def update(self, row: int) -> None:
        """Applies the row's update, or tells the listener that its order is not live."""
        old = self.market.named(self.market.symbol, row)
        is_renamed = self.market.is_renaming(row)
        if self.orders.at(old).state == State.WAITING and self.market.policy.ignores_stop_updates:
            pass
        elif self.orders.is_live(old):
            if self.entry.listener.is_book_sure:
                self._check_unchanged(old, row)
            slot = self._rename(old, row) if is_renamed else old
            if slot:
                self._change(slot, row)
        elif is_renamed and (not old or self.orders.at(old).state == State.UNSEEN):
            self.entry.listener.missed(self.orders.ids.find(self.market.symbol, self.market.rows.id, row))
        else:
            is_moved = is_renamed and self.orders.dispute_of(old) != 0  # the exchange may still have it
            self.entry.listener.missed(self._rename(old, row) if is_moved else old)

    def _rename(self, old: int, row: int) -> int:
        """Moves the order to the row's new id. Returns its slot from here on, or 0 if that id is another order's."""
        new = self.orders.find_or_add(self.market.symbol, self.market.rows.id, row)
        if new == old or not self.entry.is_free(new):
            return old if new == old else 0
        before = self.orders.at(old)
        self.orders.copy_order(self.orders, old, new)
        if before.state == State.RESTING:
            self.renames.swap(old, new)
            self.market.terms.at(old).reserve = 0
            self.market.rename(old, new)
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
        elif self.market.policy.is_total:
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
        is_recast = self.restates and self._is_recast(slot, row)
        if terms.peg:
            price = order.price
            is_recast = self._repeg(slot, row) or is_recast
        if quantity <= 0:
            self.entry.listener.dismiss(slot, State.DELETED, self.market.place)
        elif (
            self.market.policy.keeps_priority
            and not is_recast
            and self.market.is_reduction(slot, price, quantity + self.market.policy.needs_less)
        ):
            self._restate(slot, row)
            self.market.reduce(slot, quantity)
            if self.restates:  # it may have another owner
                self.market.rename(slot, slot)
        else:
            self.market.withdraw(slot, State.INCOMING)
            self._restate(slot, row)
            order.requeue = Requeue.INCREASED if price == order.price and quantity > order.open else Requeue.UPDATED
            order.open = quantity
            order.price = order.price if self.market.rows.price[row] == NONE else self.market.rows.price[row]
            if self.market.rows.stop_price[row] != NONE and OrderType.is_stop(order.type):
                terms.stop_price = self.market.rows.stop_price[row]
            self.entry.arrive(slot, row)

    def _repeg(self, slot: int, row: int) -> bool:
        """Gives a peg the row's limit and offset, and returns whether either is another."""
        terms = self.market.terms.at(slot)
        limit, offset = self.market.rows.price[row], self.market.rows.peg_offset[row]
        is_changed = NONE != limit != terms.peg_limit
        is_changed = is_changed or NONE != offset != (0 if terms.peg_offset == NONE else terms.peg_offset)
        terms.peg_limit = terms.peg_limit if limit == NONE else limit
        terms.peg_offset = terms.peg_offset if offset == NONE else offset
        return is_changed

    def _is_recast(self, slot: int, row: int) -> bool:
        """Returns whether new terms cost the order its turn: it changes type, must trade now, hides, or shows more."""
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        kind = self.market.rows.type[row]
        display = self.market.rows.display_quantity[row]
        if kind != NONE and kind != order.type and kind != order.listed_type:
            return True
        if TimeInForce.is_immediate(self.market.rows.time_in_force[row]):
            return True
        if terms.hidden:
            return display > 0
        return self.market.rows.hidden[row] > 0 or 0 < terms.display_quantity < min(display, order.open)

    def _restate(self, slot: int, row: int) -> None:
        """Gives the order the row's other terms, where an update may change them. An empty cell changes nothing."""
        terms = self.market.terms.at(slot)
        terms.self_trade = max(0, self.market.rows.self_trade[row]) or terms.self_trade
        if self.restates:
            if self.market.rows.hidden[row] > 0 or self.market.rows.display_quantity[row] > 0:
                terms.hidden = self.market.rows.hidden[row] > 0
                terms.display_quantity = max(0, self.market.rows.display_quantity[row])
            terms.owner = self.market.rows.owner[row] or terms.owner
            if self.market.rows.type[row] != NONE or self.market.rows.time_in_force[row]:
                self._retype(slot, row)

    def _retype(self, slot: int, row: int) -> None:
        """Gives the order the row's type and time in force. Here an empty cell does count: it ends an expiry."""
        order = self.orders.at(slot)
        terms = self.market.terms.at(slot)
        kind = self.market.rows.type[row]
        if kind != NONE and kind != order.type and kind != order.listed_type:
            if OrderType.is_stop(kind) and self.market.rows.stop_price[row] == NONE:
                self.market.refuse("stop_price", "is not a price", "one for an order that becomes a stop")
            if not OrderType.has_no_limit(kind) and self.market.rows.price[row] == NONE:
                self.market.refuse("price", "is not a price", "one for an order that gets a limit")
            order.listed_type = kind
            order.type = OrderType.MARKET if OrderType.is_priced_by_book(kind) else kind
            terms.quote_quantity *= OrderType.takes_any_price(kind)
        order.time_in_force = self.market.rows.time_in_force[row]
        terms.is_day = self.market.rows.is_day[row]
        if self.market.rows.expire_time[row] <= 0:
            terms.expire_time = 0
        if self.entry.expiry.is_on:
            self.entry.expiry.file(slot)
        if self.market.book.collecting:
            self.entry.auction.admit(slot)

    def _check_unchanged(self, slot: int, row: int) -> None:
        """Refuses the row if it changes something that an update cannot."""
        order = self.orders.at(slot)
        if NONE != self.market.rows.side[row] != order.side:
            if self.restates:
                self.market.refuse("side", OTHER_SIDE, "")
            self.market.refuse("side", UNCHANGEABLE, "")
        if not self.restates:
            self._check_terms(slot, row)

    def _check_terms(self, slot: int, row: int) -> None:
        order = self.orders.at(slot)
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
