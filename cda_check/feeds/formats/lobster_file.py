"""LOBSTER's message file: one Nasdaq stock's events within its best few price levels."""

import os
import re
from collections.abc import Mapping

from cda_check.feeds.codes import DECIMALS, NO_SIDE, Action, Publisher
from cda_check.feeds.events import EventBuilder, Events
from cda_check.feeds.formats import feed_cells
from cda_check.feeds.formats.lobster_layout import Layout
from cda_check.feeds.formats.table_feed import TableFeed
from cda_check.logs.decode.raw import Column, Refused
from cda_check.model import InputError, Side
from cda_check.native import arrays
from cda_check.sources.blocks import Text
from cda_check.sources.formats.csv_file import CsvFile

ACTIONS = {
    "1": Action.ADD,
    "2": Action.CANCEL,
    "3": Action.REMOVE,
    "4": Action.EXECUTE,
    "5": Action.PRINT,  # hidden
    "6": Action.PRINT,  # a cross
    "7": Action.HALT,
}
_IS_CROSS = {word: word == "6" for word in ACTIONS}
SIDES = {"1": Side.BID, "-1": Side.ASK}
_HAS_NO_ORDER = arrays.of(action in (Action.PRINT, Action.HALT) for action in Action)
_PRICE_DECIMALS = DECIMALS - 4
# In a halt's row the price says what happened: -1 halted, 0 quoting resumed, 1 trading resumed.
_STATES = {-(10**_PRICE_DECIMALS): Action.HALT, 0: Action.HALT, 10**_PRICE_DECIMALS: Action.RESUME}
_NAME = re.compile(r"(.+?)_\d{4}-\d\d-\d\d_")


def is_named(path: str) -> bool:
    """Returns whether a file has a name that LOBSTER gives to message files."""
    return bool(re.match(_NAME.pattern + r"\d+_\d+_message", os.path.basename(path)))


class LobsterFile(TableFeed):
    """A LOBSTER message file as a feed. Its symbol comes from the file's name."""

    format = "LOBSTER messages"
    shows_all_levels = shows_away_prices = False
    max_step_back = 10**6  # times may be in milliseconds

    def __init__(self, text: Text, layout: Layout) -> None:
        table = CsvFile(text, layout.dialect)
        if layout.damaged_line:
            cause = "this row is damaged, or a title of numbers; export the feed again, or take the title out"
            raise InputError(table.name, cause, layout.damaged_line)
        scopes = {name: at for name, (at, _) in layout.scopes.items()}
        super().__init__(table, layout.positions | scopes, ("type", "direction"))
        table.needed = max(self.positions.values()) + 1
        self.layout = layout
        named = _NAME.match(os.path.basename(table.name))
        self.symbol = named[1] if named else ""

    def decode(self, places: memoryview, columns: Mapping[str, Column]) -> Events:
        for name, (_, first) in self.layout.scopes.items():
            if (row := columns[name].first_difference(Column.constant(first, len(places)))) >= 0:
                raise Refused(row, name, "is not that of the first row; give each stock's day as a file of its own")
        times = feed_cells.after_prefix(columns["time"]) if self.layout.has_prefix else columns["time"]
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
            "time": feed_cells.nanoseconds(times, "time", 10**DECIMALS),
        }
        batch = EventBuilder(found).events
        for row in arrays.rows_with(found["action"], Action.HALT):
            halt = batch.at(row)
            if halt.price not in _STATES:
                raise Refused(row, "price", "is not -1, 0 or 1, as a halt's must be; export the feed again")
            halt.action, halt.quantity = _STATES[halt.price], 1
        types = feed_cells.words(columns["type"], "type", _IS_CROSS)
        for row in arrays.rows_with(types, 1):
            batch.at(row).side = NO_SIDE
        batch.symbols[Publisher.NASDAQ, 0] = self.symbol
        return batch
