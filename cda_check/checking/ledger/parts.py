"""Notes each order's part in a day's trades, so that another thread can sum them while the replay goes on."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.checking.ledger.attribution import Attribution
from cda_check.exchange.orders import OrderTable
from cda_check.model import State
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record


@record
class TradePart(ctypes.Structure):
    """One order's part in one trade."""

    key: int
    quantity: int
    price: int
    birth: Small  # 0 if the order log never enters it
    symbol: Small
    owner: Small  # 0 if it has yet to be entered
    side: Small


class TradeParts(Pages):
    """The `TradePart` records, from 0."""

    at: Callable[[int], TradePart]
    kind = TradePart


class Parts:
    """The parts of some trades, in the order in which they were made."""

    def __init__(self, keeps_names: bool) -> None:
        self.table = TradeParts()
        self.keeps_names = keeps_names
        self.names: dict[int, str] = {}  # by part: each id that has no birth to be known by, or is wanted as text
        self.auction_prices: dict[int, int] = {}  # by the position of the uncross
        self.count = 0

    def clear(self) -> None:
        self.names.clear()
        self.auction_prices.clear()
        self.count = 0

    def add_logged(self, attribution: Attribution) -> None:
        """Adds the trades that have been claimed."""
        for at in range(attribution.count):
            number = attribution.claims.at(at).number
            price = attribution.shares.price_of(number)
            if attribution.shares.is_auction and not at:
                self._note_auction(attribution.market.position, price)
            for side in range(2):
                slot = attribution.backlog.party(number, side)
                birth = attribution.market.terms.at(slot).birth
                if attribution.orders.at(slot).state == State.UNSEEN:
                    birth = attribution.schedule.first(slot)
                self.add(attribution.orders, slot, side, birth, attribution.backlog.trades.at(number).quantity, price)

    def add(self, orders: OrderTable, slot: int, side: int, birth: int, quantity: int, price: int) -> None:
        self.table.reserve(self.count)
        part = self.table.at(self.count)
        part.key, part.symbol, part.side, part.birth = orders.at(slot).key, orders.at(slot).symbol, side, birth
        part.quantity, part.price = quantity, price
        part.owner = 0 if orders.at(slot).state == State.UNSEEN else orders.terms.at(slot).owner
        if not birth or (self.keeps_names and part.key < 0):
            self._keep_name(orders, slot)
        self.count += 1

    def _keep_name(self, orders: OrderTable, slot: int) -> None:
        self.names[self.count] = orders.name(slot)

    def _note_auction(self, position: int, price: int) -> None:
        self.auction_prices[position] = price
