"""Numbered priority queues of slot numbers."""

from collections.abc import Callable

from cda_check.native.heaps import Heaps


class PriorityQueues:
    """Numbered queues that give the lowest rank first, and equal ranks first in, first out.

    A slot is in one queue at most.
    """

    def __init__(self) -> None:
        self.heaps = Heaps()
        self.clock = 0

    def push(self, queue: int, slot: int, rank: int) -> None:
        """Adds the slot, which leaves any queue that it is in."""
        self.discard(slot)
        self.clock += 1
        self.heaps.add(queue, slot, rank, self.clock, 1)

    def discard(self, slot: int) -> None:
        if self.heaps.has(slot):
            self.heaps.remove(slot)

    def first(self, queue: int) -> int:
        """Returns the slot at the front, or 0."""
        return self.heaps.top(queue)

    def pop(self, queue: int) -> int:
        """Removes and returns the slot at the front, or 0."""
        slot = self.heaps.top(queue)
        self.discard(slot)
        return slot

    def front(self, queue: int, is_wanted: Callable[[int], bool]) -> list[int]:
        """Lists the slots at the front, in order, for as long as they are wanted. The queue stays as it is."""
        slots = []
        while self.first(queue) and is_wanted(self.first(queue)):
            slots.append(self.pop(queue))
        for slot in slots:
            self.heaps.add(queue, slot, self.heaps.entries[slot].rank, self.heaps.entries[slot].time, 1)
        return slots
