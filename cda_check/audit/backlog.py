"""Records that wait, in a list for each book, until their event is whole."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.model.events import Events
from cda_check.tables.pages import Pages, paged
from cda_check.tables.records import Small


@paged
class Waiting(ctypes.Structure):
    place: int
    id: int
    price: int
    quantity: int
    action: Small
    side: Small
    slot: Small  # of the order, once it has been looked up
    next: Small


class Backlog(Pages):
    at: Callable[[int], Waiting]

    def __init__(self) -> None:
        super().__init__(Waiting)
        self.layout = self.pages[0]
        self.used = self.vacant = 0

    def append(self, last: int, events: Events, row: int) -> int:
        """After the last of a list, or 0 to begin one. Returns the new last."""
        number = self.vacant
        if number:
            self.vacant = self.at(number).next
        else:
            self.used += 1
            number = self.used
            self.reserve(number)
        record = self.at(number)
        record.place = events.place[row]
        record.id = events.id[row]
        record.price = events.price[row]
        record.quantity = events.quantity[row]
        record.action = events.action[row]
        record.side = events.side[row]
        record.slot = record.next = 0
        self.at(last).next = number
        return number

    def release(self, first: int, last: int) -> None:
        self.at(last).next = self.vacant
        self.vacant = first
