"""Databento's market-by-order records, exported as CSV, Parquet or JSON Lines."""

import re
from collections.abc import Mapping, Sequence

from cda_check.feeds.codes import DECIMALS
from cda_check.feeds.events import EventBuilder, Events
from cda_check.feeds.formats import feed_cells, mbo
from cda_check.feeds.formats.table_feed import TableFeed
from cda_check.logs.decode.cells import text_of
from cda_check.logs.decode.raw import Column, Refused
from cda_check.model import InputError
from cda_check.native import arrays, vectors
from cda_check.sources.formats.dialect import Fit
from cda_check.sources.table import Table

SIGNS = ("publisher_id", "instrument_id", "ts_event")  # every schema of Databento's has these
NEEDED = (*SIGNS, "action", "side", "price", "size", "order_id", "flags", "sequence")
OPTIONAL = ("rtype", "channel_id", "symbol")
MIN_SCALED = 10**6  # a tenth of a cent


def fit(names: Sequence[str]) -> Fit:
    """Returns how well a header fits. Any Databento schema will do, so that the wrong one is refused by name."""
    folded = set(map(_field_of, names))
    known = len(folded & set(NEEDED))
    return Fit(folded >= set(SIGNS) or ("ts_event" in folded and known >= len(NEEDED) - 2), known)


class MboTable(TableFeed):
    """A table of Databento's MBO records as a feed."""

    format = "Databento MBO"
    shows_halts = False

    def __init__(self, table: Table) -> None:
        names = list(map(_field_of, table.names))
        for name in (*NEEDED, *OPTIONAL):
            if names.count(name) > 1 or (name in names and not table.holds_plain_values(names.index(name))):
                raise InputError(table.name, f'expected one plain column "{name}"; export the feed again')
        if missing := ", ".join(f'"{name}"' for name in NEEDED if name not in names):
            raise InputError(
                table.name, f"it is Databento's, but lacks {missing}; {mbo.ASK_FOR_MBO}", table.header_line
            )
        positions = {name: names.index(name) for name in (*NEEDED, *OPTIONAL) if name in names}
        super().__init__(table, positions, ("action", "side", "symbol"))
        self.decimals = self._decimals_to_add()
        # A logger's prefix runs into the first of our columns.
        self.prefixed = [name for name, at in positions.items() if feed_cells.LOGGER.search(table.names[at])]

    def decode(self, places: memoryview, columns: Mapping[str, Column]) -> Events:
        columns = {**columns, **{name: feed_cells.after_prefix(columns[name]) for name in self.prefixed}}
        if "rtype" in columns:
            types = feed_cells.counts(columns["rtype"], "rtype")
            for row in arrays.rows_without(types, mbo.RECORD_TYPE)[:1]:
                raise Refused(row, "rtype", f"is not {mbo.RECORD_TYPE}; {mbo.ASK_FOR_MBO}")
        found = {
            "place": places,
            "publisher": feed_cells.counts(columns["publisher_id"], "publisher_id", 1 << 16),
            "instrument": feed_cells.counts(columns["instrument_id"], "instrument_id", 1 << 32),
            "action": feed_cells.words(columns["action"], "action", mbo.ACTIONS),
            "side": feed_cells.words(columns["side"], "side", mbo.SIDES),
            "id": feed_cells.counts(columns["order_id"], "order_id"),
            "price": feed_cells.scaled(columns["price"], "price", self.decimals),
            "quantity": feed_cells.counts(columns["size"], "size", 1 << 32),
            "time": feed_cells.nanoseconds(columns["ts_event"], "ts_event"),
            "sequence": feed_cells.counts(columns["sequence"], "sequence"),
            "flags": feed_cells.counts(columns["flags"], "flags", 1 << 8),
        }
        if "channel_id" in columns:
            found["channel"] = feed_cells.counts(columns["channel_id"], "channel_id", 1 << 8)
        events = EventBuilder(found).events
        if "symbol" in columns:
            _name_instruments(events, found["publisher"], found["instrument"], columns["symbol"])
        return events

    def _decimals_to_add(self) -> int:
        """Guesses the power of ten to scale prices by, as they may be decimals or scaled already.

        A mistake here could only misprint them, all alike.
        """
        for piece in self.table.pieces(self.wanted):
            cells = Column(self.table.parse(piece, self.wanted).cells[self.positions["price"]]).distinct()[0]
            try:
                prices = [price for cell in cells if (price := feed_cells.number(text_of(cell)))]
            except ValueError:  # decoding will say where
                return 0 if all(b"." not in cell for cell in cells) else DECIMALS
            if prices:
                is_whole = all(price == int(price) for price in prices)
                return 0 if is_whole and max(map(abs, prices)) >= MIN_SCALED else DECIMALS
        return DECIMALS


def _field_of(name: str) -> str:
    """Returns the field that a column's name stands for. JSON has some of the fields under `hd`."""
    if feed_cells.LOGGER.search(name) or name.startswith("#"):
        name = re.sub(feed_cells.PREFIX, "", name.strip())
    return name.strip().lower().removeprefix("hd.")


def _name_instruments(events: Events, publishers: memoryview, instruments: memoryview, column: Column) -> None:
    """Gives each instrument the symbol in its rows, which may be another on another day."""
    cells, codes = column.distinct()
    symbols, groups = list(map(_symbol, cells)), arrays.blank(column.size)
    firsts = vectors.regroup(publishers, instruments, groups)
    is_steady = len(vectors.regroup(groups, codes, arrays.blank(column.size))) == len(firsts)
    latest: dict[int, str] = {}
    for row in firsts if is_steady else range(column.size):
        symbol = symbols[codes[row]]
        if symbol and symbol != latest.get(groups[row]):
            events.name(row if groups[row] in latest else 0, publishers[row], instruments[row], symbol)
        latest[groups[row]] = symbol or latest.get(groups[row], "")


def _symbol(cell: bytes) -> str:
    text = cell.decode(errors="backslashreplace").strip()
    return "" if text in ("", "None", "nan", "NaN") else text
