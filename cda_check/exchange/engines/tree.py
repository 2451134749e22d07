"""The paper's eProcess_instruction: orders indexed by competitiveness and by id. O(log n) an operation."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import count

from sortedcontainers import SortedList

from cda_check.exchange.engines.interface import Matching
from cda_check.model.integers import BID

# (price, negated for a bid; time; order): the least key is the most competitive.
Key = tuple[int, int, int]


@dataclass(slots=True)
class TreeOrder:
    """A resting order, with the tree that holds it and its key there."""

    tree: SortedList[Key]
    key: Key
    quantity: int


class TreeEngine:
    """The engine that keeps each side of a book in a sorted container, in plain Python."""

    def __init__(self) -> None:
        self.by_competitiveness: defaultdict[tuple[int, int], SortedList[Key]] = defaultdict(SortedList)
        self.by_id: dict[int, TreeOrder] = {}
        self.clock = count()

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        opposite = self.by_competitiveness[book, 1 - side]
        worst_acceptable = price if side == BID else -price
        matching: Matching = []
        while quantity and opposite and opposite[0][0] <= worst_acceptable:
            resting = opposite[0][2]
            resident = self.by_id[resting]
            traded = min(quantity, resident.quantity)
            matching.append((resting, traded))
            quantity -= traded
            resident.quantity -= traded
            if not resident.quantity:
                self.delete(resting)
        if quantity:
            self.rest(book, side, order, price, quantity)
        return matching

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        tree = self.by_competitiveness[book, side]
        key = (-price if side == BID else price, next(self.clock), order)
        tree.add(key)
        self.by_id[order] = TreeOrder(tree, key, quantity)

    def delete(self, order: int) -> None:
        if resident := self.by_id.pop(order, None):
            resident.tree.remove(resident.key)

    def reduce(self, order: int, quantity: int) -> None:
        self.by_id[order].quantity = quantity

    def best(self, book: int, side: int) -> int:
        tree = self.by_competitiveness[book, side]
        return tree[0][2] if tree else 0

    def behind(self, order: int) -> int:
        resident = self.by_id[order]
        following = next(resident.tree.irange(resident.key, inclusive=(False, True)), None)
        return following[2] if following else 0

    def quantity(self, order: int) -> int:
        return self.by_id[order].quantity

    def set_auction(self, book: int, collecting: bool) -> None:
        """Does nothing, since a crossed book is no different here."""
