"""A cancel-all deletes every order and waiting stop of its owner, side and symbol, as far as it gives them."""

from __future__ import annotations

from cda_check.exchange.engines.native import NativeEngine
from cda_check.exchange.listener import Listener
from cda_check.model.codes import ASK, MASS_CANCELLED, NONE

BOOKMARK = 1  # so an order is filed as its slot plus one


class MassCancel:
    """From the first cancel-all on, it files orders by twice their owner, in an engine that never matches."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.market = listener.market
        self.files = NativeEngine()
        self.is_on = False

    def file(self, slot: int) -> None:
        order = self.market.orders.at(slot)
        self.files.delete(slot + 1)
        self.files.rest(2 * order.symbol + order.side, ASK, slot + 1, 2 * self.market.terms.at(slot).owner, 1)

    def cancel(self, row: int) -> None:
        if not self.is_on:
            self._begin()
        is_anywhere = self.market.rows.anywhere[row]
        first = 0 if is_anywhere else self.market.symbol
        for symbol in range(first, self.market.books.count if is_anywhere else first + 1):
            for side in range(2):
                if self.market.rows.side[row] == NONE or self.market.rows.side[row] == side:
                    self._clear(2 * symbol + side, self.market.rows.owner[row])

    def _clear(self, book: int, owner: int) -> None:
        """Owner 0 stands for all."""
        self.files.rest(book, ASK, BOOKMARK, 2 * owner - 1, 1)
        slot = self.files.behind(BOOKMARK) - 1
        while slot > 0 and (not owner or self.market.terms.at(slot).owner == owner):
            self.files.delete(slot + 1)
            if self.market.orders.is_live(slot):
                self.listener.dismiss(slot, MASS_CANCELLED, self.market.place)
            slot = self.files.behind(BOOKMARK) - 1
        self.files.delete(BOOKMARK)

    def _begin(self) -> None:
        self.is_on = True
        for symbol in range(self.market.books.count):
            for slot in self.market.live_orders(symbol):
                self.file(slot)
