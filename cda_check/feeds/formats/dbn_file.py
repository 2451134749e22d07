"""Databento Binary Encoding, versions 1 to 3: metadata, and then records that each begin with their length."""

import struct

from cda_check.feeds.codes import DAY, NASDAQ_MIDNIGHT, Publisher
from cda_check.feeds.formats import mbo
from cda_check.feeds.formats.dbn_symbols import DatedSymbols
from cda_check.feeds.formats.mbo import NO_PRICE, RECORD_TYPE
from cda_check.feeds.formats.scanner import DAMAGED, LARGE_ID, Scanner, symbol_of
from cda_check.model import NONE, InputError, shown
from cda_check.native import arrays, endian
from cda_check.sources.archives import Stream
from cda_check.sources.blocks import fill
from cda_check.sources.source import Source

FORMAT = "Databento MBO"
MBO_SIZE = 56
SYMBOL_MAPPING = 22
# Status, definitions, imbalances, errors, system messages, statistics, trades, quotes and bars.
OTHER_TYPES = (0, 1, 10, *range(17, 25), *range(32, 37), 177, *range(192, 198))
MAX_METADATA_SIZE = 1 << 28
_MIXED = 0xFFFF
_SCHEMAS = "mbo mbp-1 mbp-10 tbbo trades ohlcv-1s ohlcv-1m ohlcv-1h ohlcv-1d definition statistics status imbalance"

_LENGTH = "its length, {number} bytes, is not possible for its type. " + DAMAGED
_TYPE = "its type, {number}, is not one of DBN's. The file is damaged, or several files joined; give each whole"
_ACTION = "its action is {letter}; expected one of A, M, C, R, T, F and N. " + DAMAGED
_SIDE = "its side is {letter}; expected B, A or N. " + DAMAGED


class DbnScanner(Scanner):
    """Turns DBN's MBO records into events, and takes symbols from the metadata and from mapping records."""

    def __init__(self, name: str) -> None:
        super().__init__(MBO_SIZE)
        self.name = name
        self.actions = arrays.of([mbo.ACTIONS.get(chr(byte), -1) for byte in range(256)])
        self.sides = arrays.of([mbo.SIDES.get(chr(byte), -1) for byte in range(256)])
        self.is_other = arrays.of([byte in OTHER_TYPES for byte in range(256)])
        self.version = 0
        self.mapped: set[int] = set()  # by records, which overrule the metadata
        self.day_began = -DAY

    def can_begin(self, source: Source) -> bool:
        size = int.from_bytes(source.start(8)[4:], "little")
        return (source.length or 0) >= 8 + size * (size <= MAX_METADATA_SIZE)

    def begin(self, stream: Stream) -> int:
        try:
            self.version, size = struct.unpack("<3xBI", _take(stream, 8))
            if not 1 <= self.version <= 3:
                raise InputError(self.name, f"this is DBN version {self.version}; convert it to version 1, 2 or 3")
            if size > MAX_METADATA_SIZE:
                raise InputError(self.name, f"the metadata at offset 8 is above the limit of 256 MiB. {DAMAGED}")
            metadata = _take(stream, size)
            self._require_mbo(*struct.unpack_from("<16sH", metadata))
            self.listed = DatedSymbols(metadata, self.version)
        except struct.error:
            raise InputError(self.name, "the metadata at offset 8 is damaged or cut short; get a whole copy") from None
        return 8 + len(metadata)

    def _require_mbo(self, dataset: bytes, schema: int) -> None:
        if schema not in (0, _MIXED):
            name = dict(enumerate(_SCHEMAS.split())).get(schema, f"number {schema}")
            raise InputError(self.name, f"its schema is {name}; {mbo.ASK_FOR_MBO}")
        if symbol_of(dataset) not in ("", *mbo.DATASETS.values()):
            raise InputError(self.name, mbo.why_not_dataset(shown(symbol_of(dataset))))

    def length(self) -> int:
        if self.at + 2 > self.end:
            return 0
        length = 4 * self._field(0, 1)
        kind = self._field(1, 1)
        if kind != RECORD_TYPE and not self.is_other[kind]:
            self.refuse(_TYPE, kind)
        if length < 16 or (kind == RECORD_TYPE and length != MBO_SIZE and length != MBO_SIZE + 8):
            self.refuse(_LENGTH, length)
        return length

    def read(self, length: int) -> None:
        if self._field(1, 1) == RECORD_TYPE:
            self._order()
        elif self._field(1, 1) == SYMBOL_MAPPING:
            self._map_symbol(length)

    def _order(self) -> None:
        action = self.actions[self._field(38, 1)]
        side = self.sides[self._field(39, 1)]
        price = self._field(24, 8)
        if action < 0:
            self.refuse(_ACTION, self._field(38, 1))
        if side < 0:
            self.refuse(_SIDE, self._field(39, 1))
        if self._field(16, 8) < 0:
            self.refuse(LARGE_ID, 0)
        # Databento dates a record by when it was received. In a snapshot, the event may be days older.
        time = self._field(40, 8) if self._field(40, 8) > 0 else max(self._field(8, 8), 0)
        if time < self.day_began or time - DAY >= self.day_began:
            self._begin_day(time)
        row = self.events.add(self.records + 1, self._field(2, 2), self._field(4, 4), action, self._field(8, 8))
        event = self.events.at(row)
        event.side = side
        event.id = self._field(16, 8)
        event.price = NONE if price == NO_PRICE else price
        event.quantity = self._field(32, 4)
        event.flags = self._field(36, 1)
        event.channel = self._field(37, 1)
        event.sequence = self._field(52, 4)

    def _begin_day(self, time: int) -> None:
        """Gives the instruments the symbols that the metadata has for the day of this time."""
        midnight = NASDAQ_MIDNIGHT if self._field(2, 2) == Publisher.NASDAQ and time >= NASDAQ_MIDNIGHT else 0
        day = (time - midnight) // DAY
        self.day_began = day * DAY + midnight
        for instrument, symbol in self.listed.move_to(day).items():
            if instrument not in self.mapped:
                self.events.name(self.events.size, 0, instrument, symbol)

    def _map_symbol(self, length: int) -> None:
        """Reads a symbol mapping record, which is how a live stream names its instruments."""
        at, size = (38, 22) if self.version == 1 else (89, 71)
        if length >= at + size:
            self.mapped.add(self._field(4, 4))
            self.events.name(self.events.size, 0, self._field(4, 4), self.text(at, size))

    def _field(self, at: int, size: int) -> int:
        return endian.little(self.data, self.at + at, size)


def _take(stream: Stream, size: int) -> bytearray:
    data = bytearray(size)
    if fill(stream, memoryview(data)) < size:
        raise struct.error
    return data
