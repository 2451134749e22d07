"""The symbols in a DBN file's metadata. An instrument id stands for a symbol only between two dates."""

import struct
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from cda_check.feeds.formats.scanner import symbol_of


class Interval(NamedTuple):
    """An instrument's symbol from one date until before another, each written as YYYYMMDD."""

    instrument: int
    symbol: str
    start: int
    end: int


class DatedSymbols:
    """The symbols of one day at a time. Raises `struct.error` if the metadata is cut short."""

    def __init__(self, metadata: bytearray, version: int) -> None:
        self.intervals = list(_intervals(metadata, version))
        self.first = min((each.start for each in self.intervals), default=0)
        self.last = max((each.end for each in self.intervals), default=0) - 1
        self.symbols: dict[int, str] = {}

    def move_to(self, day: int) -> dict[int, str]:
        """Goes to a day, counted from 1970, and returns the symbols that change. An id with none goes by its number.

        A session can overhang the dates that were asked for, so the first and the last date reach outwards.
        """
        today = int(f"{date(1970, 1, 1) + timedelta(day):%Y%m%d}")
        today = min(max(today, self.first), self.last)
        before = self.symbols
        self.symbols = {each.instrument: each.symbol for each in self.intervals if each.start <= today < each.end}
        lapsed = {instrument: str(instrument) for instrument in before.keys() - self.symbols.keys()}
        return lapsed | dict(self.symbols.items() - before.items())


def _intervals(metadata: bytearray, version: int) -> Iterator[Interval]:
    """Yields the intervals of every mapping, whether instruments or symbols were asked for."""
    width = 22 if version == 1 else struct.unpack_from("<H", metadata, 45)[0]
    at = 104 + _count(metadata, 100)
    for _ in ("symbols", "partial", "not found"):
        at += 4 + width * _count(metadata, at)
    mappings, at = _count(metadata, at), at + 4
    for _ in range(mappings):
        asked, intervals = struct.unpack_from(f"<{width}sI", metadata, at)
        at += width + 4
        for _ in range(intervals):
            start, end, given = struct.unpack_from(f"<II{width}s", metadata, at)
            names = symbol_of(asked), symbol_of(given)
            at += 8 + width
            for number, symbol in (names, names[::-1]):
                if number.isdecimal() and len(number) <= 10 and symbol:
                    yield Interval(int(number), symbol, start, end)


def _count(metadata: bytearray, at: int) -> int:
    return int(struct.unpack_from("<I", metadata, at)[0])
