"""Counts the matchings, right and wrong, by what they have in common. The patterns are found among these counts."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.codes import Breach, Trait
from cda_check.checking.ledger.docket import Docket
from cda_check.model import State
from cda_check.model.codes import Requeue
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages
from cda_check.native.records import record

TRAIT_BITS = 8


@record
class Alike(ctypes.Structure):
    """A group of matchings that are alike in the first seven fields.

    To keep the groups few, a right matching is counted once with no owner, and once by its owner alone.
    """

    symbol: int
    breach: int
    traits: int
    owner: int  # of the favoured order
    type: int  # of the incoming order, as is the time in force
    time_in_force: int
    is_finding: int  # or else they follow from findings, or are right
    count: int
    first_position: int
    first_time: int
    first_fraction: int
    first_choices: int
    last_position: int
    last_time: int
    last_fraction: int
    last_choices: int


@record
class Choices(ctypes.Structure):
    """How many of a symbol's right matchings have filled an order that had a newer one behind it at its price."""

    count: int


class AlikeGroups(Pages):
    """The `Alike` records, from 1."""

    at: Callable[[int], Alike]
    kind = Alike


class ChoiceCounts(Pages):
    """The `Choices` of each symbol."""

    at: Callable[[int], Choices]
    kind = Choices


class Likenesses:
    """Sorts the matching in hand into its group. It must hear of it before its trades are booked."""

    def __init__(self, attribution: Attribution, docket: Docket) -> None:
        self.attribution = attribution
        self.shares = attribution.shares
        self.market = attribution.market
        self.orders = attribution.orders
        self.docket = docket
        self.numbers = IdTable()
        self.groups = AlikeGroups()
        self.choices = ChoiceCounts()
        self.choices.reserve(docket.symbols)

    def right(self) -> None:
        """Counts a right matching that has trades, by the order that it filled last."""
        slot = self.shares.resting_in(self.attribution.claims.at(self.attribution.count - 1).number)
        traits = self._standing(slot)
        self.choices.at(self.market.symbol).count += not traits & Trait.NEWEST
        self._count(Breach.NO_BREACH, traits, 0, False)
        if self.market.terms.at(slot).owner:
            self._count(Breach.NO_BREACH, 0, self.market.terms.at(slot).owner, False)

    def finding(self, finding: int) -> None:
        """Counts a wrong matching that is a finding of its own."""
        filed = self.docket.filed.at(finding)
        filed.likeness = self._likeness(filed.breach)
        self._count_wrong(filed.breach, filed.likeness, True)

    def follower(self, finding: int) -> None:
        """Counts a wrong matching by what it shares with the finding from which it follows, if anything."""
        filed = self.docket.filed.at(finding)
        if filed.likeness and self.attribution.count:
            own = self._likeness(filed.breach)
            shared = own & filed.likeness & (1 << TRAIT_BITS) - 1
            if own >> TRAIT_BITS == filed.likeness >> TRAIT_BITS:
                shared |= own >> TRAIT_BITS << TRAIT_BITS
            if shared:
                self._count_wrong(filed.breach, shared, False)

    def _likeness(self, breach: int) -> int:
        """Returns the favoured order's traits, with its owner in the bits above them."""
        for at in range(self.attribution.count if self.shares.incoming else 0):
            number = self.attribution.claims.at(at).number
            slot = self.shares.resting_in(number)
            order = self.orders.at(slot)
            price = self.shares.price_of(number)
            if breach == Breach.TRADE_PRICE and price != order.price:
                return Trait.AT_LIMIT * (price == self.orders.at(self.shares.incoming).price)
            if self.shares.owed(slot) < 0 and order.side != self.orders.at(self.shares.incoming).side:
                if order.state == State.RESTING and breach == Breach.PRICE_TIME_PRIORITY:
                    owner: int = self.market.terms.at(slot).owner
                    if self.market.policy.steps and self._is_in_turn():
                        return Trait.OLDEST
                    return owner << TRAIT_BITS | self._standing(slot) * self._has_victim_at(order.price)
                if order.state != State.RESTING and price in (order.price, self.orders.at(self.shares.incoming).price):
                    return (
                        Trait.CANCELLED
                        if State.is_cancelled(order.state)
                        else Trait.EXPIRED * State.is_out_of_time(order.state)
                    )
        return 0

    def _is_in_turn(self) -> bool:
        """Returns whether the logged trades are what time alone would give: each order is filled before the next."""
        left, slot = self.shares.got(self.shares.incoming), self.market.first_crossed(self.shares.incoming)
        while slot and left and self.shares.got(slot) >= min(left, self.market.visible(slot)):
            left -= min(left, self.shares.got(slot))
            slot = self.market.behind(slot)
        return not left

    def _has_victim_at(self, price: int) -> bool:
        """Returns whether a resting order at this price got less than its due, so that it is time which was ignored."""
        for number in range(1, self.shares.count + 1):
            share = self.shares.table.at(number)
            if (
                share.got < share.due
                and share.slot != self.shares.incoming
                and self.orders.at(share.slot).price == price
            ):
                return True
        return False

    def _standing(self, slot: int) -> int:
        """Returns the traits of a resting order's place in its queue."""
        order = self.orders.at(slot)
        behind = self.market.behind(slot)
        is_newest = not behind or self.orders.at(behind).price != order.price
        is_newest = is_newest or self.market.yields(behind) != self.market.yields(slot)
        traits = Trait.NEWEST * is_newest | Trait.INCREASED * (order.requeue == Requeue.INCREASED)
        return traits | Trait.UPDATED * (order.requeue != Requeue.ENTERED)

    def _count_wrong(self, breach: int, likeness: int, is_finding: bool) -> None:
        traits = likeness & (1 << TRAIT_BITS) - 1
        self._count(breach, traits, likeness >> TRAIT_BITS, is_finding)

    def _count(self, breach: int, traits: int, owner: int, is_finding: bool) -> None:
        symbol = self.market.symbol
        incoming = self.orders.at(0 if owner and not breach else self.shares.incoming)
        key = owner << TRAIT_BITS | traits
        key = (((key << 4 | breach) << 4 | incoming.listed_type) << 4 | incoming.time_in_force) << 1 | is_finding
        number = self.numbers.find_number(symbol, key) or self.numbers.add_number(symbol, key)
        self.groups.reserve(number)
        group = self.groups.at(number)
        position, choices = self.docket.position, self.choices.at(symbol).count
        group.symbol, group.breach, group.traits, group.owner = symbol, breach, traits, owner
        group.type, group.time_in_force, group.is_finding = incoming.listed_type, incoming.time_in_force, is_finding
        if position >= group.last_position:
            group.last_position, group.last_choices = position, choices
            group.last_time, group.last_fraction = self.docket.time, self.docket.fraction
        if position < group.first_position or not group.count:
            group.first_position, group.first_choices = position, choices
            group.first_time, group.first_fraction = self.docket.time, self.docket.fraction
        group.count += 1
