"""Gives each (symbol, id) a slot number. Past this table an id is that number, whatever it looks like."""

from __future__ import annotations

import ctypes

from cda_check.native import machine
from cda_check.native.id_column import Ids
from cda_check.native.records import Small, allocate, record, zeros
from cda_check.native.texts import Texts

CACHED = 1 << 12  # so few ids stay in the processor's cache, and warming it would only cost
LOOK_AHEAD = 8  # rows between asking for a cache line and needing it


@record
class Bucket(ctypes.Structure):
    """An entry of the hash table, which is empty if its slot is 0."""

    key: int
    symbol: Small
    slot: Small


@record
class TextBlock(ctypes.Structure):
    """Where the text of a slot's id is in `Texts`."""

    block: int
    size: int


class IdTable:
    """A hash table from (symbol, id) to slot, with linear probing.

    Slots are reused, and text ids with equal hashes are told apart by their bytes.
    """

    def __init__(self, room: int = 16, spread: int = 2) -> None:
        """A large table has `spread` buckets for each id that it has room for."""
        self.spread = spread
        self.room = 1 << room.bit_length()
        self.texts = Texts()
        self.labels = allocate(TextBlock, self.room)
        self.used = self.vacancies = 0
        self.has_text = self.is_new = False
        self._make_buckets()

    def expect(self, symbol: int, key: int) -> None:
        """Warms the cache for a look-up that is a few rows away."""
        machine.prefetch(self.buckets[self._home(key, symbol)].key)

    def guess(self, symbol: int, key: int) -> int:
        """Returns the slot that a look-up will probably find, or 0, with no branch."""
        bucket = self._home(key, symbol)
        bucket = (bucket + (self.buckets[bucket].key != key)) & self.mask
        return self.buckets[bucket].slot * (self.buckets[bucket].key == key)

    def find(self, symbol: int, ids: Ids, row: int) -> int:
        """Returns the slot of the row's id, or 0."""
        return self.buckets[self._probe(symbol, ids, row)].slot

    def find_number(self, symbol: int, key: int) -> int:
        """Returns the slot of an id that is a number, or 0."""
        return self.buckets[self._probe_number(symbol, key)].slot

    def add_number(self, symbol: int, key: int) -> int:
        """Adds an id that is a number, and returns its slot. The table must not have it already."""
        if not self.vacancies and self.used + 1 == self.room:
            self._grow()
        bucket = self._probe_number(symbol, key)
        self.buckets[bucket].key = key
        self.buckets[bucket].symbol = symbol
        self.buckets[bucket].slot = self._free_slot()
        return self.buckets[bucket].slot

    def find_or_add(self, symbol: int, ids: Ids, row: int) -> int:
        """Returns the slot of the row's id, and adds the id if it is missing. `is_new` then says which it was."""
        if not self.vacancies and self.used + 1 == self.room:
            self._grow()
        bucket = self._probe(symbol, ids, row)
        self.is_new = not self.buckets[bucket].slot
        if self.is_new:
            self.buckets[bucket].key = ids.key[row]
            self.buckets[bucket].symbol = symbol
            self.buckets[bucket].slot = self._claim(ids, row)
        return self.buckets[bucket].slot

    def remove(self, symbol: int, key: int, slot: int) -> None:
        """Removes an id and frees its slot. Later buckets move back, so that no probe meets a gap."""
        gap = self._home(key, symbol)
        while self.buckets[gap].slot != slot:
            gap = (gap + 1) & self.mask
        bucket = (gap + 1) & self.mask
        while self.buckets[bucket].slot:
            home = self._home(self.buckets[bucket].key, self.buckets[bucket].symbol)
            if (bucket - home) & self.mask >= (bucket - gap) & self.mask:
                self._fill(gap, self.buckets[bucket])
                gap = bucket
            bucket = (bucket + 1) & self.mask
        self.buckets[gap].slot = 0
        self.vacant[self.vacancies] = slot
        self.vacancies += 1
        if key < 0:
            self.texts.release(self.labels[slot].block, self.labels[slot].size)

    def name(self, key: int, slot: int) -> str:
        """Returns the id with this key and slot, as text."""
        return str(key) if key >= 0 else self.texts.read(self.labels[slot].block, self.labels[slot].size)

    def _home(self, key: int, symbol: int) -> int:
        return machine.scatter(key, symbol) & self.mask

    def _probe(self, symbol: int, ids: Ids, row: int) -> int:
        """Returns the bucket that holds this id, or the empty one where it belongs."""
        key = ids.key[row]
        bucket = self._home(key, symbol)
        while self.buckets[bucket].slot:
            found = self.buckets[bucket]
            if found.key == key and found.symbol == symbol and (key >= 0 or self._has_text(found.slot, ids, row)):
                break
            bucket = (bucket + 1) & self.mask
        return bucket

    def _probe_number(self, symbol: int, key: int) -> int:
        bucket = self._home(key, symbol)
        while self.buckets[bucket].slot and (self.buckets[bucket].key != key or self.buckets[bucket].symbol != symbol):
            bucket = (bucket + 1) & self.mask
        return bucket

    def _has_text(self, slot: int, ids: Ids, row: int) -> bool:
        label = self.labels[slot]
        return label.size == ids.offsets[row + 1] - ids.offsets[row] and machine.same_bytes(
            self.texts.data, label.block, ids.text, ids.offsets[row], label.size
        )

    def _free_slot(self) -> int:
        if self.vacancies:
            self.vacancies -= 1
            return self.vacant[self.vacancies]
        self.used += 1
        return self.used

    def _claim(self, ids: Ids, row: int) -> int:
        slot = self._free_slot()
        if ids.key[row] < 0:
            size = ids.offsets[row + 1] - ids.offsets[row]
            block = self.texts.claim(size)
            machine.copy_bytes(self.texts.data, block, ids.text, ids.offsets[row], size)
            self.labels[slot].block = block
            self.labels[slot].size = size
            self.has_text = True
        return slot

    def _fill(self, bucket: int, entry: Bucket) -> None:
        self.buckets[bucket].key = entry.key
        self.buckets[bucket].symbol = entry.symbol
        self.buckets[bucket].slot = entry.slot

    def _make_buckets(self) -> None:
        self.is_large = self.room > CACHED
        self.mask = (self.spread if self.is_large else 8) * self.room - 1  # a sparse table spares mispredicted probes
        self.buckets = allocate(Bucket, self.mask + 1)
        self.vacant = zeros(4 * self.room).cast("i")

    def _grow(self) -> None:
        if self.room >= 1 << 30:
            raise MemoryError  # slots are 32 bits wide
        old, count = self.buckets, self.mask + 1
        self.room *= 2
        self.labels = allocate(TextBlock, self.room, self.labels) if self.has_text else allocate(TextBlock, self.room)
        self._make_buckets()
        for at in range(count):
            if old[at].slot:
                bucket = self._home(old[at].key, old[at].symbol)
                while self.buckets[bucket].slot:
                    bucket = (bucket + 1) & self.mask
                self._fill(bucket, old[at])
