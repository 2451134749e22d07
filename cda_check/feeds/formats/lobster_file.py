"""LOBSTER's message file: one Nasdaq stock's events within its best few price levels."""

import os
import re
from collections.abc import Mapping

from cda_check.feeds.codes import DECIMALS, Action, Publisher
from cda_check.feeds.events import EventBuilder, Events
from cda_check.feeds.formats import feed_cells
from cda_check.feeds.formats.table_feed import TableFeed
from cda_check.logs.decode.raw import Column, Refused
from cda_check.model import InputError, Side
from cda_check.native import arrays
from cda_check.sources.table import Table

FIELDS = ("time", "type", "order_id", "size", "price", "direction")
ACTIONS = {
    "1": Action.ADD,
    "2": Action.CANCEL,
    "3": Action.REMOVE,
    "4": Action.EXECUTE,
    "5": Action.PRINT,  # hidden
    "6": Action.PRINT,  # a cross
    "7": Action.HALT,
}
SIDES = {"1": Side.BID, "-1": Side.ASK}
_HAS_NO_ORDER = arrays.of(action in (Action.PRINT, Action.HALT) for action in Action)
_PRICE_DECIMALS = DECIMALS - 4
# In a halt's row the price says what happened: -1 halted, 0 quoting resumed, 1 trading resumed.
_STATES = {-(10**_PRICE_DECIMALS): Action.HALT, 0: Action.HALT, 10**_PRICE_DECIMALS: Action.RESUME}
# Seconds after midnight, and five integers. Some files add the market participant.
_ROW = re.compile(rb"\d{1,5}(\.\d+)?(e\+?0?4)?,[1-7](,-?\d[\d.e+]*){3},-?1(,[^,]*)?")
# The header that people most often add.
_HEADER = re.compile(rb"(time|timestamp|seconds),(event)?type,(order)?id,size,price,direction(,[^,]*)?")
_NAME = re.compile(r"(.+?)_\d{4}-\d\d-\d\d_")


def is_row(line: bytes) -> bool:
    """Returns whether a line looks like a row of a message file."""
    return bool(_ROW.fullmatch(_plain(line)))


def is_header(line: bytes) -> bool:
    return bool(_HEADER.fullmatch(_plain(line).replace(b"_", b"")))


def _plain(line: bytes) -> bytes:
    """Returns a line in lower case, with commas as separators and no spaces, quotes or trailing `.0`."""
    cells = re.split(rb"[,;\t|]", line.lower().translate(None, b' "'))
    return b",".join(re.sub(rb"\.0+$", b"", cell) for cell in cells)


class LobsterFile(TableFeed):
    """A LOBSTER message file as a feed. Its symbol comes from the file's name."""

    format = "LOBSTER messages"
    shows_all_levels = False

    def __init__(self, table: Table) -> None:
        super().__init__(table, {name: at for at, name in enumerate(FIELDS)}, ("type", "direction"))
        table.needed = len(FIELDS)
        for line, cells in table.titles:
            if sum(map(bool, cells)) >= len(FIELDS):
                raise InputError(table.name, "this row is damaged; export the feed again", line)
        named = _NAME.match(os.path.basename(table.name))
        self.symbol = named[1] if named else ""

    def decode(self, places: memoryview, columns: Mapping[str, Column]) -> Events:
        actions = feed_cells.words(columns["type"], "type", ACTIONS)
        has_no_order = arrays.take(_HAS_NO_ORDER, actions)  # and so an id of 0 or -1
        ids = columns["order_id"].unless(has_no_order, Column.constant("0", len(places)))
        found = {
            "place": places,
            "publisher": arrays.constant(Publisher.NASDAQ, len(places)),
            "action": actions,
            "side": feed_cells.words(columns["direction"], "direction", SIDES),
            "id": feed_cells.counts(ids, "order_id"),
            "price": feed_cells.scaled(columns["price"], "price", _PRICE_DECIMALS),
            "quantity": feed_cells.counts(columns["size"], "size", 1 << 32),
            "time": feed_cells.nanoseconds(columns["time"], "time", 10**DECIMALS),
        }
        batch = EventBuilder(found).events
        for row in arrays.rows_with(found["action"], Action.HALT):
            halt = batch.at(row)
            if halt.price not in _STATES:
                raise Refused(row, "price", "is not -1, 0 or 1, as a halt's must be; export the feed again")
            halt.action, halt.quantity = _STATES[halt.price], 1
        batch.symbols[Publisher.NASDAQ, 0] = self.symbol
        return batch
