"""The events of a replay. The comparison, the writers and the generator each listen to them."""

from cda_check.exchange.market import Market


class Listener:
    """Hears the events of a replay, without the GIL. This base class does nothing about them."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.halted = False
        self.is_book_sure = True  # past a fault it is not, and a row that does not fit it may be right
        self.wants_only_matchings = False  # of plain rows, which may then take the straight path
        self.fills_auctions = False  # it makes an uncross's trades itself, when it hears that one is entering

    def instruction(self) -> None:
        """Hears that the next row of the order log is about to be carried out."""

    def resume(self) -> None:
        """Lets a listener that the row in hand has halted take that back, so that the replay goes on."""

    def duplicate(self, slot: int) -> None:
        """Hears that a new order has this live order's id, and is ignored."""

    def missed(self, slot: int) -> None:
        """Hears that an update names an order that is not live. The slot is 0 if the id is not on record."""

    def leaving(self, slot: int) -> None:
        """Hears that this live order is about to be deleted."""

    def moving(self, slot: int) -> None:
        """Hears that this peg is about to leave its place, and to enter again at another price."""

    def dismiss(self, slot: int, state: int, place: int) -> None:
        """Announces that the order leaves, and then deletes it. `place` is the row that is the cause."""
        self.leaving(slot)
        if self.market.orders.is_live(slot):
            self.market.withdraw(slot, state)
            self.market.terms.at(slot).left_at = place
        self.market.orders.retire(slot)

    def entering(self, slot: int) -> None:
        """Hears that the order is about to meet the book. Slot 0 stands for an uncross.

        A listener may make the order's trades itself, and must then leave it in another state than incoming.
        """

    def matched(self, slot: int) -> None:
        """Hears that the order has met the book. The market holds its matching, which may be empty."""

    def uncrossed(self, lowest: int, highest: int) -> None:
        """Hears that the market holds an auction's matching. Any one price in this range is right."""


class Observer(Listener):
    """The base for listeners in plain Python, which pay for the GIL at each event that they want."""

    def __init__(self, market: Market, wants_entries: bool = False) -> None:
        super().__init__(market)
        self.wants_entries = wants_entries

    def on_entry(self, slot: int, /) -> None:
        """Hears that an order is about to meet the book, if `wants_entries` is set."""

    def on_trades(self, slot: int, /) -> None:
        """Hears that the market holds a matching that is not empty. The slot is 0 for an uncross."""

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
