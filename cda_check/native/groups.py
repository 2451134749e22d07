"""Heaps of slots that are found by a pair of numbers, and that last only while they have members."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.native.heaps import Heaps
from cda_check.native.id_table import IdTable
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record


@record
class Group(ctypes.Structure):
    """One group's two keys, neither of which is negative, and its size."""

    key: int
    kind: Small
    members: Small


@record
class Membership(ctypes.Structure):
    """The number of a slot's group, or 0."""

    group: Small


class GroupTable(Pages):
    """The `Group` records, from 1."""

    at: Callable[[int], Group]
    kind = Group


class Memberships(Pages):
    """The `Membership` of each slot."""

    at: Callable[[int], Membership]
    kind = Membership


class Groups:
    """Each slot is in one group at most. A group's heap has its number, and gives the lowest rank and then time."""

    def __init__(self) -> None:
        self.heaps = Heaps()
        self.numbers = IdTable()
        self.table = GroupTable()
        self.memberships = Memberships()

    def add(self, slot: int, kind: int, key: int, rank: int, time: int) -> int:
        """Adds a slot that is in no group, and returns its group's number."""
        number = self.numbers.find_number(kind, key) or self.numbers.add_number(kind, key)
        self.table.reserve(number)
        self.memberships.reserve(slot)
        group = self.table.at(number)
        group.kind, group.key = kind, key
        group.members += 1
        self.memberships.at(slot).group = number
        self.heaps.add(number, slot, rank, time, 1)
        return number

    def of(self, slot: int) -> int:
        """Returns the number of the slot's group, or 0."""
        return self.memberships.at(slot).group if slot < self.memberships.room else 0

    def first(self, kind: int, key: int) -> int:
        """Returns the slot on top of a group's heap, or 0."""
        return self.heaps.top(self.find(kind, key))

    def size(self, number: int) -> int:
        return self.table.at(number).members

    def front(self, number: int, wanted: int, weight: Callable[[int], int]) -> list[int]:
        """Lists the slots from the top of a group's heap until they weigh this much. The heap stays as it is."""
        slots = []
        while wanted > 0 and (slot := self.heaps.top(number)):
            slots.append(slot)
            wanted -= weight(slot)
            self.heaps.remove(slot)
        for slot in slots:
            self.heaps.add(number, slot, self.heaps.entries[slot].rank, self.heaps.entries[slot].time, 1)
        return slots

    def find(self, kind: int, key: int) -> int:
        """Returns a group's number, or 0."""
        return self.numbers.find_number(kind, key)

    def lift(self, slot: int) -> None:
        """Takes the slot out of its heap, if it is in one. It stays a member."""
        if self.heaps.has(slot):
            self.heaps.remove(slot)

    def lower(self, slot: int, rank: int, time: int) -> None:
        """Puts a member that has been lifted back in its heap."""
        if self.of(slot) and not self.heaps.has(slot):
            self.heaps.add(self.of(slot), slot, rank, time, 1)

    def discard(self, slot: int) -> None:
        number = self.of(slot)
        if number:
            self.lift(slot)
            self.memberships.at(slot).group = 0
            group = self.table.at(number)
            group.members -= 1
            if not group.members:
                self.numbers.remove(group.kind, group.key, number)
