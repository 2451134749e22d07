"""Records that wait, in a list for each book, until their event is whole."""

from collections.abc import Callable

from cda_check.feeds.events import Event
from cda_check.native.pages import Pages


class HeldEvents(Pages):
    """A pool of linked lists of records. A record is known by its number, and 0 is none."""

    at: Callable[[int], Event]
    kind = Event

    def __init__(self) -> None:
        super().__init__()
        self.used = self.vacant = 0

    def append(self, last: int, event: Event) -> int:
        """Copies a record in after a list's `last`, or begins a list if that is 0. Returns the new last."""
        number = self.vacant
        if number:
            self.vacant = self.at(number).next
        else:
            self.used += 1
            number = self.used
            self.reserve(number)
        record = self.at(number)
        record.place = event.place
        record.book = event.book
        record.id = event.id
        record.price = event.price
        record.quantity = event.quantity
        record.time = event.time
        record.action = event.action
        record.side = event.side
        record.flags = event.flags
        record.slot = record.next = 0
        self.at(last).next = number
        return number

    def release(self, first: int, last: int) -> None:
        """Frees a whole list for reuse."""
        self.at(last).next = self.vacant
        self.vacant = first
