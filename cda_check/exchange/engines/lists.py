"""The paper's Process_instruction, on sorted lists: O(n) an instruction. Read it beside the paper."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from cda_check.exchange.engines.interface import Matching
from cda_check.model.integers import BID


@dataclass(slots=True, eq=False)
class ListedOrder:
    """A resting order in a sorted list."""

    order: int
    price: int
    quantity: int


def at_least_as_good(side: int, price: int, other: int) -> bool:
    return price >= other if side == BID else price <= other


class ListEngine:
    """The engine that keeps each side of a book as a list, most competitive first."""

    def __init__(self) -> None:
        # For each (book, side), the resident orders, most competitive first.
        self.lists: defaultdict[tuple[int, int], list[ListedOrder]] = defaultdict(list)
        self.list_of: dict[int, list[ListedOrder]] = {}

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        """Carries out the paper's Match_bid and Match_ask, with a loop where the paper recurses."""
        opposite = self.lists[book, 1 - side]
        matching: Matching = []
        while quantity and opposite and at_least_as_good(side, price, opposite[0].price):
            best = opposite[0]
            traded = min(quantity, best.quantity)
            matching.append((best.order, traded))
            quantity -= traded
            best.quantity -= traded
            if not best.quantity:
                self.delete(best.order)
        if quantity:
            self.rest(book, side, order, price, quantity)
        return matching

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        residents = self.list_of[order] = self.lists[book, side]
        index = 0
        while index < len(residents) and at_least_as_good(side, residents[index].price, price):
            index += 1
        residents.insert(index, ListedOrder(order, price, quantity))

    def delete(self, order: int) -> None:
        """Carries out the paper's Del_order."""
        if order in self.list_of:
            del self.list_of[order][self._index(order)]
            del self.list_of[order]

    def reduce(self, order: int, quantity: int) -> None:
        self.list_of[order][self._index(order)].quantity = quantity

    def best(self, book: int, side: int) -> int:
        residents = self.lists[book, side]
        return residents[0].order if residents else 0

    def behind(self, order: int) -> int:
        residents, index = self.list_of[order], self._index(order) + 1
        return residents[index].order if index < len(residents) else 0

    def quantity(self, order: int) -> int:
        return self.list_of[order][self._index(order)].quantity

    def set_auction(self, book: int, collecting: bool) -> None:
        """Does nothing, since a crossed book is no different here."""

    def _index(self, order: int) -> int:
        return next(index for index, resident in enumerate(self.list_of[order]) if resident.order == order)
