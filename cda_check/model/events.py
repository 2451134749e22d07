"""The records of an order-by-order feed, in the one form that every format gives the audit."""

from __future__ import annotations

from collections.abc import Mapping

from cda_check.model import arrays

# Whose rules apply, by Databento's number for the publisher.
CME = 1
NASDAQ = 2

PLACES = 9  # a price is in units of 10^-9, and a time in nanoseconds
NO_SIDE = 2

# Actions on the book.
NOTHING = 0
ADD = 1
MODIFY = 2  # to this price and displayed quantity
CANCEL = 3  # takes off this quantity
REMOVE = 4
REPLACE = 5  # by `new_id`
CLEAR = 6
HALT = 7  # the quantity is a bit for the kind of halt
RESUME = 8
# Trades. The first two leave the book alone: a cancel or a modify follows.
TRADE = 9  # the incoming order's
FILL = 10  # a resting order's
EXECUTE = 11  # a fill that reduces the order. With no price, it is at the order's
EXECUTE_AWAY = 12  # the same, at a price that was not displayed
PRINT = 13  # of hidden orders, or of a cross

# Flags, as Databento has them.
LAST = 128
TOP_OF_BOOK = 64
SNAPSHOT = 32
AGGREGATED = 16
GAP = 4


class Events:
    """A batch. A column that is not given is 0, or left for a scanner to fill."""

    def __init__(self, size: int, columns: Mapping[str, memoryview] | None = None) -> None:
        self.size = size
        self.place = _column("place", size, columns)
        self.publisher = _column("publisher", size, columns)
        self.instrument = _column("instrument", size, columns)
        self.action = _column("action", size, columns)
        self.side = _column("side", size, columns)
        self.id = _column("id", size, columns)
        self.new_id = _column("new_id", size, columns)
        self.price = _column("price", size, columns)
        self.quantity = _column("quantity", size, columns)
        self.time = _column("time", size, columns)
        self.sequence = _column("sequence", size, columns)
        self.flags = _column("flags", size, columns)
        self.channel = _column("channel", size, columns)
        # The symbols that this batch gives, by publisher and instrument. Publisher 0 stands for any.
        self.symbols: dict[tuple[int, int], str] = {}


def _column(name: str, size: int, columns: Mapping[str, memoryview] | None) -> memoryview:
    if columns is None:
        return arrays.blank(size)
    if name not in columns:
        return arrays.zeros(size)
    return arrays.copy(columns[name]) if columns[name].readonly else columns[name]
