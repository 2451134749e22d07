"""The records of an order-by-order feed, in the one form that every format gives the audit."""

from __future__ import annotations

import ctypes
from collections import defaultdict
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

from cda_check.feeds.codes import NO_SIDE, EventFlag
from cda_check.model import NONE
from cda_check.native import arrays, machine
from cda_check.native.loop import Loop
from cda_check.native.records import Small, record


@record
class Event(ctypes.Structure):
    """One record of a feed. Its `Action` says which fields matter."""

    place: int
    instrument: int
    id: int
    new_id: int
    price: int
    quantity: int
    time: int
    sequence: int
    publisher: Small
    action: Small
    side: Small
    flags: Small
    channel: Small
    # The audit fills in the rest.
    book: Small
    slot: Small  # of the order
    next: Small  # in a list of `HeldEvents`


@cache
def _array_of(size: int) -> Any:
    return Event * size


class EventRows:
    """Access to events by row. Compiled code uses the `at` in events.pxd in place of this one."""

    rows: ctypes.Array[Event]

    def at(self, row: int, /) -> Event:
        event: Event = self.rows[row]
        return event

    def cells(self, field: str) -> memoryview:
        """Returns one field of every row that there is room for. The cells are not next to each other."""
        member = getattr(Event, field)
        cells = memoryview(self.rows).cast("B").cast("q" if member.size == 8 else "i")
        return cells[member.offset // member.size :: ctypes.sizeof(Event) // member.size]


class Events(EventRows):
    """A batch of events. It begins empty, with room for at least `room`."""

    def __init__(self, room: int) -> None:
        kind = _array_of(1 << room.bit_length())
        self.rows = self.records = kind.from_buffer(arrays.blank(ctypes.sizeof(kind) // 8))  # which Arrow reuses
        self.size = 0
        self.symbols: dict[tuple[int, int], str] = {}  # by publisher and instrument. Publisher 0 stands for any
        self.later_symbols: dict[int, dict[tuple[int, int], str]] = {}  # by the row from which they hold
        self.publishers: dict[int, int] = {}  # each with its first place
        self.publisher = -1

    def add(self, place: int, publisher: int, instrument: int, action: int, time: int) -> int:
        """Appends an event whose other fields are empty, and returns its row."""
        if publisher != self.publisher:
            self._note_publisher(publisher, place)
        event = self.at(self.size)
        event.place = place
        event.publisher = publisher
        event.instrument = instrument
        event.action = action
        event.time = time
        event.side = NO_SIDE
        event.price = NONE
        event.id = event.new_id = event.quantity = event.sequence = 0
        event.flags = event.channel = 0
        self.size += 1
        return self.size - 1

    def name(self, row: int, publisher: int, instrument: int, symbol: str) -> None:
        """Gives an instrument this symbol from this row on."""
        (self.later_symbols.setdefault(row, {}) if row else self.symbols)[publisher, instrument] = symbol

    def _note_publisher(self, publisher: int, place: int) -> None:
        self.publisher = publisher
        self.publishers.setdefault(publisher, place)


class EventBuilder(Loop):
    """Makes a batch from a table's columns. One that is not given is 0."""

    def __init__(self, columns: Mapping[str, memoryview]) -> None:
        self.place = columns["place"]
        self.size = len(columns["place"])
        given = defaultdict(partial(arrays.constant, 0, self.size), columns)
        self.publisher, self.instrument, self.action = given["publisher"], given["instrument"], given["action"]
        self.time, self.side, self.id, self.price = given["time"], given["side"], given["id"], given["price"]
        self.quantity, self.sequence = given["quantity"], given["sequence"]
        self.flags, self.channel = given["flags"], given["channel"]
        self.events = Events(self.size)
        self.run()

    def loop(self) -> None:
        for row in range(self.size):
            self.events.add(
                self.place[row], self.publisher[row], self.instrument[row], self.action[row], self.time[row]
            )
            event = self.events.at(row)
            event.side = self.side[row]
            event.id = self.id[row]
            event.price = self.price[row]
            event.quantity = self.quantity[row]
            event.sequence = self.sequence[row]
            event.flags = self.flags[row]
            event.channel = self.channel[row]


class Share(Loop):
    """A copy of one publisher's events in some rows, for one of several shards, whose count is a power of two.

    A gap concerns every shard, so the others get it too, with a `book` of 0.
    """

    def __init__(self, whole: Events, first: int, end: int, publisher: int, shard: int, shards: int) -> None:
        self.whole, self.first, self.end = whole, first, end
        self.publisher, self.shard, self.shards = publisher, shard, shards
        self.events = Events(end - first)
        self.run()

    def loop(self) -> None:
        size = 0
        for row in range(self.first, self.end):
            event = self.whole.at(row)
            is_own = machine.scatter(event.instrument, 0) & (self.shards - 1) == self.shard
            self.events.records[size] = self.whole.records[row]  # with no branch, as none could be predicted
            self.events.at(size).book = is_own
            size += (event.publisher == self.publisher) & (is_own | (event.flags & EventFlag.GAP != 0))
        self.events.size = size
