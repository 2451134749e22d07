"""The table of orders. Past this table an order is a slot number, whatever its id looks like."""

from __future__ import annotations

import ctypes

from cda_check.model.batches import Ids
from cda_check.model.codes import INCOMING, RESTING, UNSEEN, VACANT
from cda_check.tables import machine
from cda_check.tables.records import Small, allocate, record
from cda_check.tables.texts import Texts

CACHED = 1 << 12  # so few orders stay in the processor's cache, and warming it would only cost


@record
class Order(ctypes.Structure):
    key: int
    price: int
    open: int  # hidden quantity included
    hidden: int
    due: int  # scratch for the comparison: expected quantity not yet found in the log
    symbol: Small
    pins: Small  # references from outside the book, which keep the slot from being reused
    state: Small
    side: Small
    type: Small
    time_in_force: Small
    line: int  # where it last entered
    left: int  # where it left
    time: int
    fraction: int
    traded: int
    display: int  # 0 unless it is an iceberg
    stop_price: int
    arrival: int
    owner: Small
    finding: Small  # the finding that casts doubt on it
    text: int  # in a vacant slot, the next vacant slot
    text_size: int


@record
class Bucket(ctypes.Structure):
    key: int
    symbol: Small
    order: Small


class OrderTable:
    """A hash table from (symbol, id) to slot, with linear probing.

    It holds an id only while the order is live or pinned, so its size follows the book and not the log.
    Text ids with equal hashes are told apart by their bytes.
    """

    def __init__(self, room: int = 16) -> None:
        self.room = 1 << room.bit_length()
        self.records = allocate(Order, self.room)
        self.at = self.records  # the same memory, typed for compiled code
        self._make_buckets()
        self.texts = Texts()
        self.used = 0
        self.vacant = 0

    def expect(self, symbol: int, ids: Ids, row: int) -> None:
        """Warm the cache for a look-up that is a few rows away."""
        machine.prefetch(self.buckets[self._home(ids.key[row], symbol)].key)

    def warm(self, symbol: int, ids: Ids, row: int) -> int:
        """The next step after `expect`: warm the order that the look-up will probably find, and return it."""
        bucket = self._home(ids.key[row], symbol)
        bucket = (bucket + (self.buckets[bucket].key != ids.key[row])) & self.mask
        order = self.buckets[bucket].order * (self.buckets[bucket].key == ids.key[row])
        machine.prefetch(self.at[order].key)
        machine.prefetch(self.at[order].line)
        machine.prefetch(self.at[order].text)
        return order

    def find(self, symbol: int, ids: Ids, row: int) -> int:
        return self.buckets[self._probe(symbol, ids, row)].order

    def find_or_add(self, symbol: int, ids: Ids, row: int) -> int:
        if not self.vacant and self.used + 1 == self.room:
            self._grow()
        bucket = self._probe(symbol, ids, row)
        if not self.buckets[bucket].order:
            self.buckets[bucket].key = ids.key[row]
            self.buckets[bucket].symbol = symbol
            self.buckets[bucket].order = self._add(symbol, ids, row)
        return self.buckets[bucket].order

    def is_live(self, order: int) -> bool:
        return RESTING <= self.at[order].state <= INCOMING

    def retire(self, order: int) -> None:
        """Forget the order, if nothing needs it any more."""
        if not (self.at[order].pins or self.is_live(order) or self.at[order].state == VACANT):
            self._unlist(order)
            if self.at[order].key < 0:
                self.texts.release(self.at[order].text, self.at[order].text_size)
            self.at[order].state = VACANT
            self.at[order].text = self.vacant
            self.vacant = order

    def name(self, order: int) -> str:
        if self.at[order].key >= 0:
            return str(self.at[order].key)
        return self.texts.read(self.at[order].text, self.at[order].text_size)

    def _home(self, key: int, symbol: int) -> int:
        return machine.scatter(key, symbol) & self.mask

    def _probe(self, symbol: int, ids: Ids, row: int) -> int:
        """The bucket that holds this id, or the empty one where it belongs."""
        key = ids.key[row]
        bucket = self._home(key, symbol)
        while self.buckets[bucket].order:
            if (
                self.buckets[bucket].key == key
                and self.buckets[bucket].symbol == symbol
                and (key >= 0 or self._same_text(self.buckets[bucket].order, ids, row))
            ):
                break
            bucket = (bucket + 1) & self.mask
        return bucket

    def _same_text(self, order: int, ids: Ids, row: int) -> bool:
        size = ids.offsets[row + 1] - ids.offsets[row]
        return size == self.at[order].text_size and machine.same_bytes(
            self.texts.data, self.at[order].text, ids.text, ids.offsets[row], size
        )

    def _add(self, symbol: int, ids: Ids, row: int) -> int:
        order = self.vacant
        if order:
            self.vacant = self.at[order].text
        else:
            self.used += 1
            order = self.used
        self.at[order].key = ids.key[row]
        self.at[order].symbol = symbol
        self.at[order].state = UNSEEN
        if ids.key[row] < 0:
            size = ids.offsets[row + 1] - ids.offsets[row]
            block = self.texts.claim(size)
            machine.copy_bytes(self.texts.data, block, ids.text, ids.offsets[row], size)
            self.at[order].text = block
            self.at[order].text_size = size
        return order

    def _unlist(self, order: int) -> None:
        """Empty the order's bucket, and move later ones back so that no probe meets a gap."""
        gap = self._home(self.at[order].key, self.at[order].symbol)
        while self.buckets[gap].order != order:
            gap = (gap + 1) & self.mask
        bucket = (gap + 1) & self.mask
        while self.buckets[bucket].order:
            home = self._home(self.buckets[bucket].key, self.buckets[bucket].symbol)
            if (bucket - home) & self.mask >= (bucket - gap) & self.mask:
                self.buckets[gap].key = self.buckets[bucket].key
                self.buckets[gap].symbol = self.buckets[bucket].symbol
                self.buckets[gap].order = self.buckets[bucket].order
                gap = bucket
            bucket = (bucket + 1) & self.mask
        self.buckets[gap].order = 0

    def _make_buckets(self) -> None:
        self.is_large = self.room > CACHED
        self.mask = (2 if self.is_large else 8) * self.room - 1  # a sparse table spares mispredicted probes
        self.buckets = allocate(Bucket, self.mask + 1)

    def _grow(self) -> None:
        if self.room >= 1 << 30:
            raise MemoryError  # slots are 32 bits wide
        self.room *= 2
        if self.room > len(self.records):  # copying costs, and room that is not touched does not
            self.records = allocate(Order, 4 * len(self.records), self.records)
            self.at = self.records
        self._make_buckets()
        for order in range(1, self.used + 1):  # none is vacant, or we would not be growing
            soon = min(order + 16, self.used)
            machine.prefetch(self.buckets[self._home(self.at[soon].key, self.at[soon].symbol)].key)
            bucket = self._home(self.at[order].key, self.at[order].symbol)
            while self.buckets[bucket].order:
                bucket = (bucket + 1) & self.mask
            self.buckets[bucket].key = self.at[order].key
            self.buckets[bucket].symbol = self.at[order].symbol
            self.buckets[bucket].order = order
