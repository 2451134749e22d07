"""Engines with one bug each, which our checks must catch."""

from cda_check.exchange.engines.lists import ListedOrder, ListEngine
from cda_check.model.integers import BID


class Flawed(ListEngine):
    """The list engine, with a switch at each place where engines go wrong."""

    def __init__(self, bug):
        super().__init__()
        self.bug = bug
        self.seen = set()

    def enter(self, book, side, order, price, quantity):
        bug, opposite, matching = self.bug, self.lists[book, 1 - side], []
        if bug == "ignores-a-reused-id" and order in self.seen:
            return []
        self.seen.add(order)
        while quantity and opposite:
            best = opposite[0]
            margin = price - best.price if side == BID else best.price - price
            if margin < {"needs-a-strict-cross": 1, "trades-through-the-limit": -(10**8)}.get(bug, 0):
                break
            traded = quantity if bug == "overfills" else min(quantity, best.quantity)
            matching.append((best.order, traded))
            quantity -= traded
            best.quantity -= 0 if bug == "forgets-a-partial-fill" and traded < best.quantity else traded
            if best.quantity <= 0 or bug == "drops-a-partly-filled-order":
                super().delete(best.order)
            elif bug == "partial-fill-loses-its-place":
                self.requeue(best)
            if bug == "stops-after-one-trade":
                break
        if quantity and not (matching and bug == "drops-the-remainder"):
            self.rest(book, side, order, price, quantity)
        return matching

    def rest(self, book, side, order, price, quantity):
        residents = self.list_of[order] = self.lists[book, side]
        residents.insert(0 if self.bug == "last-in-first-out" else len(residents), ListedOrder(order, price, quantity))
        if self.bug == "largest-first":
            residents.sort(key=lambda resident: -resident.quantity)
        if self.bug != "ignores-price":
            residents.sort(key=lambda resident: resident.price, reverse=(side == BID) != (self.bug == "worst-first"))

    def delete(self, order):
        residents = self.list_of.get(order)
        if residents and self.bug == "deletes-the-wrong-order":
            order = residents[0].order
        if not (residents and self.bug == "delete-misses" and residents[0].order != order):
            super().delete(order)

    def reduce(self, order, quantity):
        if self.bug != "ignores-a-reduction":
            super().reduce(order, quantity)
        if self.bug == "reduction-loses-its-place":
            self.requeue(self.list_of[order][self._index(order)])

    def requeue(self, resident):
        book, side = next(key for key, found in self.lists.items() if found is self.list_of[resident.order])
        super().delete(resident.order)
        self.rest(book, side, resident.order, resident.price, resident.quantity)


BUGS = [
    "last-in-first-out",
    "largest-first",
    "worst-first",
    "ignores-price",
    "needs-a-strict-cross",
    "trades-through-the-limit",
    "overfills",
    "stops-after-one-trade",
    "forgets-a-partial-fill",
    "drops-a-partly-filled-order",
    "partial-fill-loses-its-place",
    "drops-the-remainder",
    "delete-misses",
    "deletes-the-wrong-order",
    "ignores-a-reduction",
    "reduction-loses-its-place",
    "ignores-a-reused-id",
]
