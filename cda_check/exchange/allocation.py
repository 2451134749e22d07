"""Shares a quantity among the orders at one price, by the steps of the symbol's allocation.

Each step looks only at the orders that it serves, and at one more.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from operator import add, mul

from cda_check.exchange.market import Market
from cda_check.exchange.policy import STEP_BITS, WHOLE
from cda_check.model import BOUND
from cda_check.model.codes import AllocationStep
from cda_check.native import machine
from cda_check.native.groups import Groups
from cda_check.native.pages import Pages
from cda_check.native.queues import PriorityQueues
from cda_check.native.records import Small, record


@record
class Grant(ctypes.Structure):
    """What one step has given one order."""

    quantity: int
    slot: Small
    step: Small


class Grants(Pages):
    """The `Grant` records of the matching in hand, from 0."""

    at: Callable[[int], Grant]
    kind = Grant


class Allocator:
    """Works out the shares. The caller then takes the orders from `pop`, and makes their trades."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.standings = market.standings
        self.grants = Grants()
        self.served = PriorityQueues()
        self.count = 0  # of the grants
        self.level = self.left = 0  # the level in hand, and what is still to be given out there

    def on_offer(self, first: int) -> int:
        """Returns what the level that begins with this order shows. A hidden order is a level by itself."""
        level = self.standings.by_size.of(first)
        return self.standings.shown(level) if level else self.market.visible(first)

    def is_shared(self, first: int, quantity: int) -> bool:
        """Returns whether this much must be shared out. If not, it fills the orders in turn."""
        return self.standings.by_size.of(first) != 0 and quantity < self.on_offer(first)

    def first_of(self, first: int, owner: int) -> int:
        """Returns the owner's first order in the level that begins with this one, or 0."""
        level = self.standings.by_size.of(first)
        if level:
            return self.standings.by_owner.first(level, owner)
        return first if self.market.terms.at(first).owner == owner else 0

    def share(self, first: int, quantity: int, broker: int) -> None:
        """Shares out less than the level shows. `broker` is the incoming order's."""
        self.level, self.left = self.standings.by_size.of(first), quantity
        begun, steps = self.count, self.market.policy.steps
        while steps and self.left:
            self._run(steps & (1 << STEP_BITS) - 1, first, broker)
            steps >>= STEP_BITS
        for at in range(begun, self.count):
            slot = self.grants.at(at).slot
            standing = self.standings.table.at(slot)
            self.standings.by_size.lower(slot, -standing.shown, standing.time)

    def contenders(self, level: int, incoming: int, quantity: int, own: int) -> list[int]:
        """Lists by time the orders that any step but `fifo` and `split` could serve, and those of the owner `own`."""
        standings, policy = self.standings, self.market.policy

        def weight(slot: int) -> int:
            is_gone = (own and self.market.terms.at(slot).owner == own) or slot == top
            return 0 if is_gone else self.market.visible(slot)

        top = self.market.top(1 - self.market.orders.at(incoming).side)
        found = {top} if standings.by_size.of(top) == level else set()
        makers = range(policy.first_maker, policy.first_maker + policy.makers)
        for owner in [own, *[self.market.policies.makers.at(at).owner for at in makers]]:
            found.update(standings.by_owner.front(standings.by_owner.find(level, owner), quantity, weight))
        broker = self.market.terms.at(incoming).broker
        found.update(standings.by_broker.front(standings.by_broker.find(level, broker), quantity, weight))
        found.update(standings.customers.front(standings.customers.find(level, 0), quantity, weight))
        # Each that an earlier step serves may leave the largest, and none gets less than a lot.
        found.update(standings.by_size.front(level, len(found) + 2 * (quantity // policy.lot + 1), bool))
        return [slot for _, slot in sorted([(standings.table.at(slot).time, slot) for slot in found])]

    def pop(self) -> int:
        """Returns the oldest order that has a share and has yet to trade it, or 0."""
        return self.served.pop(0)

    def share_of(self, slot: int) -> int:
        return self.market.visible(slot) - self.standings.table.at(slot).shown

    def listed(self) -> list[tuple[int, int, int]]:
        """Returns each grant's order, step and quantity."""
        return [
            (self.grants.at(at).slot, self.grants.at(at).step, self.grants.at(at).quantity) for at in range(self.count)
        ]

    def _run(self, step: int, first: int, broker: int) -> None:
        policy = self.market.policy
        top = self.market.top(self.market.orders.at(first).side)
        if step == AllocationStep.TOP:
            if self.standings.by_size.of(top) == self.level:
                self._grant(top, policy.top_maximum, step)
        elif step == AllocationStep.MARKET_MAKERS:
            self._to_makers(top)
        elif step == AllocationStep.SAME_BROKER:
            self._to_group(self.standings.by_broker, broker, self.left, step)
        elif step == AllocationStep.CUSTOMER:
            self._to_group(self.standings.customers, 0, self.left, step)
        elif step == AllocationStep.SPLIT:
            part = self.left - machine.scaled(self.left, WHOLE - policy.fifo_share, WHOLE)
            self._in_turn(first, self._whole_lots(part + policy.lot - 1), step)
        elif step == AllocationStep.PRO_RATA:
            self._pro_rata()
        elif step == AllocationStep.LEVELLING:
            self._level_up()
        else:
            self._in_turn(first, self.left, step)

    def _to_makers(self, top: int) -> None:
        quantity, policy = self.left, self.market.policy
        self.standings.by_owner.lift(top)
        for at in range(policy.first_maker, policy.first_maker + policy.makers):
            maker = self.market.policies.makers.at(at)
            part = self._whole_lots(machine.scaled(quantity, maker.share, WHOLE))
            self._to_group(self.standings.by_owner, maker.owner, part, AllocationStep.MARKET_MAKERS)
        self.standings.by_owner.lower(top, 0, self.standings.table.at(top).time)

    def _to_group(self, groups: Groups, key: int, most: int, step: int) -> None:
        while most and groups.first(self.level, key):
            most -= self._grant(groups.first(self.level, key), most, step)

    def _in_turn(self, slot: int, most: int, step: int) -> None:
        while True:
            most -= self._grant(slot, most, step)
            if not (most and self.left):
                break
            slot = self.market.behind(slot)

    def _pro_rata(self) -> None:
        """Serves the largest first, up to one whose share is too small. They stay lifted, so levelling skips them."""
        quantity, total = self.left, self.standings.totals.at(self.level)
        carries, rest = total.carries, total.rest
        while slot := self.standings.by_size.heaps.top(self.level):
            shown = self.standings.table.at(slot).shown
            part = self._of_huge(quantity, shown, carries, rest) if carries else machine.scaled(quantity, shown, rest)
            if self._whole_lots(part) < max(1, self.market.policy.least_share):
                break
            self.standings.by_size.lift(slot)
            self._grant(slot, self._whole_lots(part), AllocationStep.PRO_RATA)

    def _level_up(self) -> None:
        while self.left >= self.market.policy.lot and (slot := self.standings.by_size.heaps.top(self.level)):
            self.standings.by_size.lift(slot)
            self._grant(slot, self.market.policy.lot, AllocationStep.LEVELLING)

    def _grant(self, slot: int, most: int, step: int) -> int:
        """Gives the order as much as it can take, up to `most`, and returns how much that is."""
        standing = self.standings.table.at(slot)
        quantity = min(most, self.left, standing.shown)
        if quantity:
            self.grants.reserve(self.count)
            grant = self.grants.at(self.count)
            grant.slot, grant.step, grant.quantity = slot, step, quantity
            self.count += 1
            self.left -= quantity
            self.served.push(0, slot, standing.time)
            self.standings.take(slot, quantity)
        return quantity

    def _whole_lots(self, quantity: int) -> int:
        return quantity - quantity % self.market.policy.lot

    def _of_huge(self, quantity: int, shown: int, carries: int, rest: int) -> int:
        """Returns the share in a total that is beyond 64 bits."""
        return mul(quantity, shown) // add(mul(carries, BOUND), rest)  # type: ignore[no-any-return]
