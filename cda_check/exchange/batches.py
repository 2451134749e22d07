"""Batches of decoded rows: the one form in which every log reaches the later stages.

A batch is an Arrow record batch of 64-bit columns, seen as plain memory. Prices and quantities are
integers at their symbol's scale, words are codes, and an empty cell is NONE.
"""

from collections.abc import Iterable

import pyarrow as pa

from cda_check.model import NONE, ORDER_COLUMNS, TERMS
from cda_check.native import arrays
from cda_check.native.id_column import Ids

# The columns that a plain limit order does without.
UNUSUAL = frozenset({*(term.name for term in TERMS), "orig_id"} - {"is_day"})
_DEFAULTS = ORDER_COLUMNS | {"flaw": 0, "is_unsided": 0}

Batches = Iterable[pa.RecordBatch]


def default(name: str) -> int:
    """Returns what the cells of a column hold when a batch lacks it."""
    return _DEFAULTS.get(name, NONE)


def column(rows: pa.RecordBatch, name: str) -> memoryview:
    """Returns a column as plain memory, filled with its default if the batch lacks it."""
    if rows.schema.get_field_index(name) >= 0:
        return arrays.view(rows.column(name))
    return arrays.constant(default(name), rows.num_rows)


class OrderBatch:
    """A batch of instructions. It has an attribute for each of `ORDER_COLUMNS`, as has its generated C class."""

    def __init__(self, rows: pa.RecordBatch) -> None:
        self.size: int = rows.num_rows
        self.names = frozenset(rows.schema.names)
        self.id = Ids(rows, "id")
        self.orig_id = Ids(rows, "orig_id")
        for name in ORDER_COLUMNS:
            setattr(self, name, column(rows, name))

    def __getattr__(self, name: str) -> memoryview:
        """Tells the type checker what the columns are."""
        raise AttributeError(name)


class TradeBatch:
    """A batch of trades, once every shape of trade log has been brought to a bid and an ask."""

    def __init__(self, rows: pa.RecordBatch) -> None:
        self.size: int = rows.num_rows
        self.place = column(rows, "place")
        self.symbol = column(rows, "symbol")
        self.quantity = column(rows, "quantity")
        self.price = column(rows, "price")
        self.sequence = column(rows, "sequence")
        self.last_sequence = column(rows, "last_sequence")
        self.timestamp = column(rows, "timestamp")
        self.fraction = column(rows, "fraction")
        self.other_timestamp = column(rows, "other_timestamp")  # of its second row, if each side has one
        self.other_fraction = column(rows, "other_fraction")
        self.bid = Ids(rows, "bid_id")
        self.ask = Ids(rows, "ask_id")
        self.taker = column(rows, "taker_side")
        self.flaw = column(rows, "flaw")
        self.is_unsided = column(rows, "is_unsided")  # only the order log says which of the two is the bid
