"""Carries out deletes.

A Delete waits for its symbol's next row, since that may re-enter the order and make the two a reduction.
"""

from cda_check.exchange.listener import Listener
from cda_check.model import NONE, Command, OrderType, State, TimeInForce
from cda_check.model.codes import Reentry

ABOVE_ZERO = "a quantity above zero, or none, with --delete-quantity reduce"
AT_ONCE = "a later time: beside pegs or stops on quotes a delete acts at once, so log a reduction as an update"
SAME_ORDER = (
    "the deleted order again, with its side, price and first timestamp and no more quantity."
    " If the file is out of order, use --sort"
)


class Deletes:
    """Holds each symbol's latest Delete back, and then carries it out or turns it into a reduction."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.orders = self.market.orders

    def delete(self, row: int) -> None:
        """Marks the row's order as leaving, or takes the row's quantity off it if the rules say so."""
        slot = self.market.named(self.market.symbol, row)
        order = self.orders.at(slot)
        quantity = self.market.rows.quantity[row]
        if self.market.policy.reduces and NONE < quantity <= 0:
            self.market.refuse("quantity", "takes nothing off", ABOVE_ZERO)
        if self.orders.is_live(slot):
            is_short = 0 < quantity < order.open
            if is_short and self.market.policy.reduces:
                self.market.reduce(slot, order.open - quantity)
            else:
                if is_short and not self.market.book.short_delete:
                    self.market.book.short_delete = self.market.place
                self.market.book.leaving = slot

    def symbol_for(self, row: int) -> int:
        """Returns the symbol for a delete that gives none: that of the one live order with its id.

        Failing that, it is the one in hand.
        """
        found = NONE
        for symbol in range(self.market.books.count if self.market.rows.command[row] == Command.DELETE else 0):
            slot = self.market.named(symbol, row)
            if self.orders.is_live(slot) and self.market.books.at(symbol).leaving != slot:
                if found != NONE:
                    self.market.refuse("symbol", "", "a symbol, since orders of several symbols have this id")
                found = symbol
        return found if found != NONE else self.market.symbol

    def finish(self, symbol: int) -> None:
        """Carries out the symbol's waiting Delete, if it has one."""
        book = self.market.books.at(symbol)
        slot = book.leaving
        book.leaving = 0
        if self.orders.is_live(slot):
            self.listener.dismiss(slot, State.DELETED, book.place)

    def undo(self, row: int) -> bool:
        """Turns the waiting Delete into a reduction if this row, marked as a re-entry, enters the same order.

        Returns whether it did.
        """
        slot = self.market.book.leaving
        if not self._is_same_order(slot, row):
            if self.market.rows.reenters[row] == Reentry.MUST and self.listener.is_book_sure:
                if self.market.policy.watches_quotes and not slot:
                    self.market.refuse("timestamp", "is earlier than the delete just before", AT_ONCE)
                self.market.refuse("timestamp", "is earlier than the delete just before", SAME_ORDER)
            return False
        self.market.reduce(slot, self.market.rows.quantity[row])
        self.market.book.leaving = 0
        return True

    def _is_same_order(self, slot: int, row: int) -> bool:
        order = self.orders.at(slot)
        if not slot or slot != self.orders.ids.find(self.market.symbol, self.market.rows.id, row):
            return False
        if (
            self.market.rows.command[row] != order.side
            or OrderType.or_limit(self.market.rows.type[row]) != OrderType.LIMIT
        ):
            return False
        if TimeInForce.is_immediate(self.market.rows.time_in_force[row]):
            return False
        return (
            self.market.is_reduction(slot, self.market.rows.price[row], self.market.rows.quantity[row])
            and self.market.stamp(row) == order.stamp
        )
