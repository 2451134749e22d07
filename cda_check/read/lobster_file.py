"""LOBSTER's message file: one Nasdaq stock's events within its best few price levels, with no header."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping

from cda_check.decode import feed_cells
from cda_check.decode.sheet import Column, Refused
from cda_check.model import arrays, events
from cda_check.model.codes import ASK, BID
from cda_check.model.events import Events
from cda_check.read.table import Table
from cda_check.read.table_feed import TableFeed

FIELDS = ("time", "type", "order_id", "size", "price", "direction")
ACTIONS = {
    "1": events.ADD,
    "2": events.CANCEL,
    "3": events.REMOVE,
    "4": events.EXECUTE,
    "5": events.PRINT,  # hidden
    "6": events.PRINT,  # a cross
    "7": events.HALT,
}
SIDES = {"1": BID, "-1": ASK}
_HAS_NO_ORDER = arrays.of(action in (events.PRINT, events.HALT) for action in range(events.PRINT + 1))
_PRICE_PLACES = events.PLACES - 4
# In a halt's row the price says what happened: -1 halted, 0 quoting resumed, 1 trading resumed.
_STATES = {-(10**_PRICE_PLACES): events.HALT, 0: events.HALT, 10**_PRICE_PLACES: events.RESUME}
# Seconds after midnight, and five integers. Some files add the market participant.
_ROW = re.compile(rb'"?\d{1,5}(\.\d+)?"?([,;\t|])"?[1-7]"?\2"?-?\d+"?\2"?\d+"?\2"?-?\d+"?\2"?-?1"?(\2[^,;\t|]*)?')
_NAME = re.compile(r"(.+?)_\d{4}-\d\d-\d\d_")


def is_lobster(first_line: bytes) -> bool:
    return bool(_ROW.fullmatch(first_line.replace(b" ", b"")))


class LobsterFile(TableFeed):
    format = "LOBSTER messages"
    shows_all_levels = False

    def __init__(self, table: Table) -> None:
        super().__init__(table, {name: at for at, name in enumerate(FIELDS)}, ("type", "direction"))
        table.needed = len(FIELDS)
        named = _NAME.match(os.path.basename(table.name))
        self.symbol = named[1] if named else ""

    def decode(self, places: memoryview, columns: Mapping[str, Column]) -> Events:
        actions = feed_cells.words(columns["type"], "type", ACTIONS)
        has_no_order = arrays.take(_HAS_NO_ORDER, actions)  # and so an id of 0 or -1
        ids = columns["order_id"].unless(has_no_order, Column.constant("0", len(places)))
        found = {
            "place": places,
            "publisher": arrays.constant(events.NASDAQ, len(places)),
            "action": actions,
            "side": feed_cells.words(columns["direction"], "direction", SIDES),
            "id": feed_cells.counts(ids, "order_id"),
            "price": feed_cells.scaled(columns["price"], "price", _PRICE_PLACES),
            "quantity": feed_cells.counts(columns["size"], "size", 1 << 32),
            "time": feed_cells.nanoseconds(columns["time"], "time", 10**events.PLACES),
        }
        batch = Events(len(places), found)
        for row in arrays.rows_with(found["action"], events.HALT):
            if batch.price[row] not in _STATES:
                raise Refused(row, "price", "is not -1, 0 or 1, as a halt's must be; export the feed again")
            batch.action[row], batch.quantity[row] = _STATES[batch.price[row]], 1
        batch.symbols[events.NASDAQ, 0] = self.symbol
        return batch
