"""Cancel-alls. One deletes every order and waiting stop of its owner, side and symbol, as far as it gives them."""

from cda_check.exchange.deletes import Deletes
from cda_check.exchange.listener import Listener
from cda_check.model import NONE, State
from cda_check.native.id_table import IdTable
from cda_check.native.queues import PriorityQueues


class MassCancel:
    """Carries out cancel-alls.

    From the first one on, it queues each order with its side of the book, and with its owner's orders there.
    """

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.deletes = Deletes(listener)
        self.by_side = PriorityQueues()
        self.by_owner = PriorityQueues()
        self.queue_of_owner = IdTable()
        self.is_on = False

    def file(self, slot: int) -> None:
        """Queues the order, so that a cancel-all can find it."""
        order = self.market.orders.at(slot)
        side = 2 * order.symbol + order.side
        owner = self.market.terms.at(slot).owner
        self.by_side.push(side, slot, owner)
        self.by_owner.push(
            self.queue_of_owner.find_number(side, owner) or self.queue_of_owner.add_number(side, owner), slot, 0
        )

    def cancel(self, row: int) -> None:
        """Deletes the orders that the row's cancel-all covers."""
        if not self.is_on:
            self._begin()
        is_anywhere = self.market.rows.anywhere[row]
        first = 0 if is_anywhere else self.market.symbol
        for symbol in range(first, self.market.books.count if is_anywhere else first + 1):
            for side in range(2):
                if self.market.rows.side[row] == NONE or self.market.rows.side[row] == side:
                    self._clear(2 * symbol + side, self.market.rows.owner[row])

    def _clear(self, side: int, owner: int) -> None:
        """Deletes the owner's orders from one side of a book. Owner 0 stands for all."""
        queue = self.queue_of_owner.find_number(side, owner)
        while slot := self.by_owner.first(queue) if owner else self.by_side.first(side):
            self.by_side.discard(slot)
            self.by_owner.discard(slot)
            if slot == self.market.books.at(side >> 1).leaving:  # or that Delete would meet the slot's next order
                self.deletes.finish(side >> 1)
            elif self.market.orders.is_live(slot):
                self.listener.dismiss(slot, State.MASS_CANCELLED, self.market.place)

    def _begin(self) -> None:
        self.is_on = True
        for symbol in range(self.market.books.count):
            for slot in self.market.live_orders(symbol):
                self.file(slot)
