"""A straight path for plain limit orders and deletes, which are nearly all of most logs."""

from cda_check.exchange.batches import OrderBatch
from cda_check.exchange.listener import Listener
from cda_check.model import NONE, Command, OrderType, State, TimeInForce


class Straight:
    """Carries out the rows that need no rule beyond the engine's, and declines any other before it changes anything.

    It tells the listener only of matchings.
    """

    rows: OrderBatch

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders
        self.is_open = False

    def begin(self, rows: OrderBatch, has_mass_cancels: bool) -> None:
        """Opens the path for a batch, unless its columns, the rules or the listener can ask for more."""
        self.rows = rows
        self.is_open = (
            self.listener.wants_only_matchings
            and not (self.market.terms.mask or self.market.is_indexed or has_mass_cancels)
            and rows.names.isdisjoint(("anywhere", "carried", "reenters"))
        )
        for row in range(rows.size if self.is_open else 0):
            self.market.books.open(self.rows.symbol[row])
            self.market.books.at(self.rows.symbol[row]).last_row = row

    def takes(self, row: int) -> bool:
        """Carries out the row of the symbol in hand if it is plain, and returns whether it was."""
        book, command = self.market.book, self.rows.command[row]
        if book.leaving or book.collecting or book.measured:
            return False
        if self.rows.sequence[row] != NONE:
            book.sequence = self.rows.sequence[row]
        if command == Command.DELETE:
            return self._deletes(row)
        is_limit = OrderType.or_limit(self.rows.type[row]) == OrderType.LIMIT
        is_plain = Command.is_new_order(command) and is_limit and self.rows.time_in_force[row] == TimeInForce.GTC
        return is_plain and self._enters(row)

    def _deletes(self, row: int) -> bool:
        # The next batch may re-enter the order that a symbol's last row deletes.
        if self.market.policy.reduces or row == self.market.book.last_row:
            return False
        slot = self.orders.ids.find(self.market.symbol, self.rows.id, row)
        if 0 < self.rows.quantity[row] < self.orders.at(slot).open and not self.market.book.short_delete:
            return False
        self.market.book.place = self.market.place = self.rows.place[row]
        if self.orders.at(slot).state == State.RESTING:
            self.market.engine.delete(slot)
            self.orders.at(slot).state = State.DELETED
            self.orders.retire(slot)
        return True

    def _enters(self, row: int) -> bool:
        slot = self.orders.find_or_add(self.market.symbol, self.rows.id, row)
        order = self.orders.at(slot)
        if State.is_live(order.state):
            return False
        order.entered_at = self.market.book.place = self.market.place = self.rows.place[row]
        order.stamp = self.market.stamp(row)
        order.side, order.price, order.open = self.rows.command[row], self.rows.price[row], self.rows.quantity[row]
        order.type = order.listed_type = OrderType.LIMIT
        order.time_in_force = TimeInForce.GTC
        order.state = State.RESTING
        self.market.engine.submit(self.market.symbol, order.side, slot, order.price, order.open)
        if self.market.engine.taken:
            self.market.record_takes(slot)
            self.listener.matched(slot)
            self.market.conclude(order.side)
        return True
