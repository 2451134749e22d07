"""Batches of decoded rows: the one form in which every log reaches the later stages.

A batch is an Arrow record batch of 64-bit columns, seen as plain memory. Prices and quantities are
integers at their symbol's scale, words are codes, and an empty cell is NONE.
"""

from __future__ import annotations

from collections.abc import Iterable

import pyarrow as pa

from cda_check.model.codes import NONE
from cda_check.native import arrays
from cda_check.native.id_column import Ids

# The columns that a plain limit order does without.
TERMS = frozenset({"stop_price", "display_quantity", "owner", "min_quantity", "expire_time", "day"})
TERMS |= {"hidden", "quote_quantity", "self_trade", "orig_id"}
# What a missing column reads as, where that is not NONE.
ZERO_IF_MISSING = frozenset(
    {"symbol", "time_in_force", "owner", "fraction", "reenters", "flaw", "is_unsided", "anywhere", "hidden"}
    | {"self_trade", "is_day", "expire_fraction", "position"}
)

Batches = Iterable[pa.RecordBatch]


def default(name: str) -> int:
    return 0 if name in ZERO_IF_MISSING else NONE


def column(rows: pa.RecordBatch, name: str) -> memoryview:
    if rows.schema.get_field_index(name) >= 0:
        return arrays.view(rows.column(name))
    return arrays.constant(default(name), rows.num_rows)


class Batch:
    def __init__(self, rows: pa.RecordBatch) -> None:
        self.size: int = rows.num_rows
        self.place = column(rows, "place")
        self.symbol = column(rows, "symbol")
        self.quantity = column(rows, "quantity")
        self.price = column(rows, "price")
        self.sequence = column(rows, "sequence")
        # A time is whole units (seconds, for a date or a clock) and a fraction of one, in 10^-18.
        self.time = column(rows, "time")
        self.fraction = column(rows, "fraction")


class OrderBatch(Batch):
    def __init__(self, rows: pa.RecordBatch) -> None:
        super().__init__(rows)
        self.id = Ids(rows, "id")
        self.command = column(rows, "command")
        self.side = column(rows, "side")
        self.type = column(rows, "type")
        self.time_in_force = column(rows, "time_in_force")
        self.stop_price = column(rows, "stop_price")
        self.display_quantity = column(rows, "display_quantity")
        self.owner = column(rows, "owner")
        self.reenters = column(rows, "reenters")
        self.orig_id = Ids(rows, "orig_id")
        self.anywhere = column(rows, "anywhere")  # the row gives no symbol
        self.hidden = column(rows, "hidden")
        self.min_quantity = column(rows, "min_quantity")
        self.quote_quantity = column(rows, "quote_quantity")
        self.self_trade = column(rows, "self_trade")
        self.expire_time = column(rows, "expire_time")
        self.expire_fraction = column(rows, "expire_fraction")
        self.is_day = column(rows, "is_day")
        self.day = column(rows, "day")  # a number that rises when day orders end
        self.position = column(rows, "position")  # among all orders, where some have been left out
        self.names = frozenset(rows.schema.names)


class TradeBatch(Batch):
    def __init__(self, rows: pa.RecordBatch) -> None:
        super().__init__(rows)
        self.bid = Ids(rows, "bid_id")
        self.ask = Ids(rows, "ask_id")
        self.taker = column(rows, "taker_side")
        self.flaw = column(rows, "flaw")
        self.is_unsided = column(rows, "is_unsided")  # only the order log says which of the two is the bid
