"""A small, plain exchange that keeps price-time priority, and publishes what CME or Nasdaq would.

It shares no code with the audit, so the tests also use it as a venue that is known to be right.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from sortedcontainers import SortedDict

OTHER = {"B": "A", "A": "B"}
LAST = 128


class Record(NamedTuple):
    """Databento's actions, or ITCH's types. A price is in cents."""

    action: str
    side: str = "N"
    id: int = 0
    size: int = 0
    price: int | None = None
    flags: int = 0
    time: int = 0
    new_id: int = 0
    instrument: int = 1
    sequence: int = 0


@dataclass
class Order:
    id: int
    side: str
    price: int
    size: int
    reserve: int = 0
    display: int = 0
    owner: int = 0


class Venue:
    def __init__(self, seed: int, depth: int) -> None:
        """The book hovers at about `depth` orders."""
        self.random = Random(seed)
        self.depth = depth
        self.levels = {"B": SortedDict(lambda price: -price), "A": SortedDict()}
        self.live: dict[int, Order] = {}
        self.ids: list[int] = []
        self.last_id = 0

    def records(self, count: int) -> Iterator[Record]:
        """Whole events, until there are at least so many records."""
        time = 34_200 * 10**9
        while count > 0:
            time += self.random.randrange(1, 10**6)
            event = self.event()
            count -= len(event)
            yield from (each._replace(time=time, flags=LAST * (each is event[-1])) for each in event)

    def event(self) -> list[Record]:
        luck = self.random.random()
        if luck < 0.04:
            return self.enter(self.new_order(is_aggressive=True))
        if not self.live or luck < 0.85 - 0.4 * len(self.live) / self.depth:
            return self.enter(self.new_order(is_aggressive=False))
        return self.amend(self.any_order()) if luck > 0.88 else self.cancel(self.any_order())

    def new_order(self, is_aggressive: bool) -> Order:
        self.last_id += self.random.randint(1, 3)
        side = self.random.choice("BA")
        size = self.random.randint(1, 30 if is_aggressive else 9)
        return Order(self.last_id, side, self.price_for(side, is_aggressive), size, owner=self.random.randrange(20))

    def price_for(self, side: str, is_aggressive: bool) -> int:
        best = next(iter(self.levels[OTHER[side]]), 100_000)
        ticks = -self.random.randrange(2) if is_aggressive else 1 + int(self.random.expovariate(0.15))
        return best - ticks if side == "B" else best + ticks

    def any_order(self) -> Order:
        """Most orders that are cancelled are young."""
        while True:
            reach = min(len(self.ids), 30) if self.random.random() < 0.7 else len(self.ids)
            at = -1 - self.random.randrange(reach)
            if self.ids[at] in self.live:
                return self.live[self.ids[at]]
            del self.ids[at]

    def rest(self, order: Order) -> None:
        self.levels[order.side].setdefault(order.price, {})[order.id] = self.live[order.id] = order
        self.ids.append(order.id)

    def lift(self, order: Order) -> None:
        level = self.levels[order.side][order.price]
        del level[order.id], self.live[order.id]
        if not level:
            del self.levels[order.side][order.price]

    def opposite(self, order: Order) -> Order | None:
        """The best order that this one can trade with."""
        for price, level in self.levels[OTHER[order.side]].items():
            crosses = price <= order.price if order.side == "B" else price >= order.price
            return next(iter(level.values())) if crosses and order.size else None
        return None

    def enter(self, order: Order) -> list[Record]:
        raise NotImplementedError

    def amend(self, order: Order) -> list[Record]:
        raise NotImplementedError

    def cancel(self, order: Order) -> list[Record]:
        raise NotImplementedError


def about(action: str, order: Order, size: int | None = None) -> Record:
    return Record(action, order.side, order.id, order.size if size is None else size, order.price)


class Nasdaq(Venue):
    def enter(self, order: Order) -> list[Record]:
        event = []
        while other := self.opposite(order):
            size = min(order.size, other.size)
            event.append(about("E", other, size))
            order.size, other.size = order.size - size, other.size - size
            if not other.size:
                self.lift(other)
        if order.size:
            self.rest(order)
        return event + [about("A", order)] * bool(order.size)

    def amend(self, order: Order) -> list[Record]:
        if order.size > 1 and self.random.random() < 0.2:
            order.size -= 1
            return [about("X", order, 1)]
        self.lift(order)
        self.last_id += 1
        self.rest(new := Order(self.last_id, order.side, self.price_for(order.side, False), order.size))
        return [about("U", new)._replace(id=order.id, new_id=new.id)]

    def cancel(self, order: Order) -> list[Record]:
        self.lift(order)
        return [about("D", order)]


class Cme(Venue):
    """With icebergs, self-match prevention, modifies into a cross, and a stop that follows some aggressors."""

    def enter(self, order: Order, shown: Record | None = None) -> list[Record]:
        before: dict[int, Record | None] = {order.id: shown}
        trades = self.match(order, before)
        if trades and shown:
            trades.insert(1, about("F", order, trades[0].size)._replace(price=trades[0].price))
        if trades and self.random.random() < 0.2:
            stop = self.new_order(is_aggressive=True)
            before[stop.id] = None
            trades += self.match(stop, before)
        # The feed shows orders that have taken a new place in the order in which they took it.
        return trades + [update for id, old in before.items() for update in self.update(id, old)]

    def match(self, order: Order, before: dict[int, Record | None]) -> list[Record]:
        steps: dict[int, dict[int, int]] = {}
        while other := self.opposite(order):
            before.setdefault(other.id, about("C", other))
            if other.owner != order.owner:
                size, fills = min(order.size, other.size), steps.setdefault(other.price, {})
                fills[other.id] = fills.pop(other.id, 0) + size
                order.size, other.size = order.size - size, other.size - size
            if other.owner == order.owner or not other.size:
                self.lift(other)
            if not other.size and other.reserve:
                other.size = min(other.display, other.reserve)
                other.reserve -= other.size
                self.rest(other)
        if order.size:
            if self.random.random() < 0.05:
                order.display, order.reserve = order.size, self.random.randrange(30)
            self.rest(order)
        return [
            record
            for price, fills in steps.items()
            for record in (
                Record("T", order.side, order.id, sum(fills.values()), price),
                *(Record("F", OTHER[order.side], id, size, price) for id, size in fills.items()),
            )
        ]

    def update(self, id: int, old: Record | None) -> list[Record]:
        if id in self.live:
            return [about("M" if old else "A", self.live[id])]
        return [old] if old else []

    def amend(self, order: Order) -> list[Record]:
        luck = self.random.random()
        if luck < 0.3:  # a reduction, or a change that the feed does not show
            order.size -= order.size > 1
            return [about("M", order)]
        shown = about("C", order)
        self.lift(order)
        order.size += 1
        order.price = order.price if luck < 0.5 else self.price_for(order.side, is_aggressive=luck > 0.9)
        return self.enter(order, shown)

    def cancel(self, order: Order) -> list[Record]:
        self.lift(order)
        return [about("C", order)]


def as_mbo(messages: Iterable[Record]) -> Iterator[Record]:
    """Nasdaq's messages, as Databento gives them."""
    shown: dict[int, Record] = {}
    for sequence, message in enumerate(messages, 1):
        each = message._replace(sequence=sequence)
        if each.action == "E":
            yield each._replace(action="T", side=OTHER[each.side], id=0)
            yield each._replace(action="F")
        if each.action in "EXDU":
            old = shown[each.id] = shown.get(each.id, each)
            size = old.size if each.action in "DU" else each.size
            shown[each.id] = old._replace(size=old.size - size)
            yield each._replace(action="C", price=old.price, size=size)
        if each.action in "AU":
            shown[each.new_id or each.id] = each
            yield each._replace(action="A", id=each.new_id or each.id)
        if each.action == "P":
            yield each._replace(action="T", side="N", id=0)
