"""The events of a replay. The comparison, the writers and the generator each listen to them."""

from __future__ import annotations

from cda_check.exchange.market import Market


class Listener:
    """Listens without the GIL. This one hears everything and does nothing."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.halted = False
        self.is_book_sure = True  # past a fault it is not, and a row that does not fit it may be right

    def instruction(self) -> None:
        """The next row of the order log is about to be carried out."""

    def resume(self) -> None:
        """The row in hand has halted the listener, which may take that back."""

    def duplicate(self, slot: int) -> None:
        """A new order has this live order's id, and is ignored."""

    def missed(self, slot: int) -> None:
        """An update names an order that is not live. It is 0 if the id is not on record."""

    def leaving(self, slot: int) -> None:
        """This live order is about to be deleted."""

    def dismiss(self, slot: int, state: int, place: int) -> None:
        """Announce that the order leaves, and then delete it. `place` is the row that is the cause."""
        self.leaving(slot)
        if self.market.orders.is_live(slot):
            self.market.withdraw(slot, state)
            self.market.terms.at(slot).left_at = place
        self.market.orders.retire(slot)

    def entering(self, slot: int) -> None:
        """The order is about to meet the book; 0 stands for an uncross."""

    def matched(self, slot: int) -> None:
        """The order has met the book, and the market holds its matching, which may be empty."""

    def uncrossed(self, lowest: int, highest: int) -> None:
        """The market holds an auction's matching. Any one price in this range is right."""


class Observer(Listener):
    """The base for listeners in plain Python, which pay for the GIL at each event that they want."""

    def __init__(self, market: Market, wants_entries: bool = False) -> None:
        super().__init__(market)
        self.wants_entries = wants_entries

    def on_entry(self, slot: int, /) -> None:
        """An order is about to meet the book."""

    def on_trades(self, slot: int, /) -> None:
        """The market holds a matching that is not empty. The order is 0 for an uncross."""

    def entering(self, slot: int) -> None:
        if self.wants_entries:
            self._call_entry(slot)

    def matched(self, slot: int) -> None:
        if self.market.fill_count:
            self._call_trades(slot)

    def uncrossed(self, lowest: int, highest: int) -> None:
        self.matched(0)

    def _call_entry(self, slot: int) -> None:
        self.on_entry(slot)

    def _call_trades(self, slot: int) -> None:
        self.on_trades(slot)
