"""Gathers the rows that lead up to a fault: those of its orders, and of the orders that they traded with."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.checking.diagnose.scenes import Fault, TradeRow
from cda_check.checking.excerpt import Excerpt
from cda_check.exchange.batches import OrderBatch, TradeBatch
from cda_check.logs.context import Context
from cda_check.logs.decode import kernels
from cda_check.logs.decode.raw import Column
from cda_check.logs.log import Log
from cda_check.model import BOUND, NONE, Command, file_of, line_of
from cda_check.native import arrays
from cda_check.native.id_column import Ids
from cda_check.sources.spans import Spans
from cda_check.sources.table import Wanted
from cda_check.testing.reproduce.restated import Cells, Restater, involved

MAX_ROWS = 30
ROUNDS = 4  # of adding the orders that those so far have traded with


class StoryRow(NamedTuple):
    """A row of either log, in our own columns."""

    place: int
    names: tuple[str, ...]  # the orders for whose sake it is here. Empty if it must stay
    cells: Cells


@dataclass
class Story:
    """One fault, and the rows of both logs that lead up to it."""

    fault: Fault
    restater: Restater
    own_names: frozenset[str]  # of the fault's orders
    names: set[str]  # and of their partners
    orders: dict[int, StoryRow] = field(default_factory=dict)  # by position
    trades: dict[int, StoryRow] = field(default_factory=dict)  # by place, before the fault

    def rows_of(self, names: frozenset[str]) -> tuple[list[StoryRow], list[StoryRow]]:
        """Returns these orders' rows, and their trades with each other followed by the fault's."""
        orders = [row for _, row in sorted(self.orders.items()) if names.issuperset(row.names)]
        trades = {place: row for place, row in self.trades.items() if names.issuperset(row.names)}
        faulty = self.faulty_trades()
        earlier = [trades[place] for place in sorted(trades.keys() - {row.place for row in faulty})]
        return orders, earlier + faulty

    def faulty_trades(self) -> list[StoryRow]:
        """Returns the fault's logged trades."""
        parties = self.fault.parties
        return [
            StoryRow(row.place, (), self.restater.trade(parties[row.bid].name, parties[row.ask].name, row))
            for row in self.fault.actual
        ]


def gather(faults: Sequence[Fault], logs: Excerpt, context: Context) -> list[Story]:
    """Returns each fault's story."""
    found = [
        Story(fault, Restater(context, fault.symbol), frozenset(own), own)
        for fault in faults
        for own in [_names(fault)]
    ]
    _add_triggers([story for story in found if _has_stop(story.fault)], logs)
    growing = found
    for round_number in range(ROUNDS):
        growing = growing and _add_trades(growing, logs, may_grow=round_number < ROUNDS - 1)
    _add_orders(found, logs, context)
    return found


def _names(fault: Fault) -> set[str]:
    orders = [*involved(fault)[:MAX_ROWS], *filter(fault.parties.__contains__, fault.cancelled)]
    names = {fault.parties[order].name for order in orders}
    return names | ({fault.instruction.name} if fault.instruction and fault.instruction.name else set())


def _has_stop(fault: Fault) -> bool:
    return any(fault.parties[order].terms.stop_price not in (0, NONE) for order in involved(fault))


def _add_triggers(stories: list[Story], logs: Excerpt) -> None:
    """Adds the orders of the symbol's last trade before the fault, which may have triggered its stop."""
    last: dict[int, tuple[str, str]] = {}
    for rows in map(TradeBatch, logs.trades() if stories else ()):
        for number, story in enumerate(stories):
            own = arrays.rows_with(rows.symbol, story.fault.symbol)
            if before := bisect_left(own, story.fault.near or BOUND, key=rows.place.__getitem__):
                last[number] = rows.bid.name(own[before - 1]), rows.ask.name(own[before - 1])
    for number, names in last.items():
        stories[number].names.update(names)


def _add_trades(stories: list[Story], logs: Excerpt, may_grow: bool) -> list[Story]:
    """Adds the earlier trades of each story's orders, and returns the stories that have gained orders so."""
    wanted, sizes = _WantedIds(stories), [len(story.names) for story in stories]
    for batch in logs.trades():
        rows = TradeBatch(batch)
        for column, ids in (("bid_id", rows.bid), ("ask_id", rows.ask)):
            for row, story in wanted.among(batch, column, ids, rows.symbol):
                if not 0 < story.fault.near <= rows.place[row] and len(story.trades) < 4 * MAX_ROWS:
                    names = rows.bid.name(row), rows.ask.name(row)
                    cells = story.restater.trade(*names, TradeRow(0, 0, rows.quantity[row], rows.price[row]))
                    story.trades[rows.place[row]] = StoryRow(rows.place[row], names, cells)
    for story in stories:
        met = story.names.union(*(row.names for row in story.trades.values()))
        story.names = met if may_grow and len(met) <= MAX_ROWS else story.names
    return [story for story, size in zip(stories, sizes, strict=True) if len(story.names) > size]


def _add_orders(stories: list[Story], logs: Excerpt, context: Context) -> None:
    """Adds the rows that name each story's orders, those that removed them, and its auctions."""
    wanted, seen = _WantedIds(stories), 0
    causes = [
        {
            story.fault.place,
            *(party.terms.left_at for party in story.fault.parties.values() if party.name in story.own_names),
        }
        for story in stories
    ]
    places = arrays.integers(set[int]().union(*causes))
    others: defaultdict[int, dict[int, StoryRow]] = defaultdict(dict)  # by symbol and position
    for batch in logs.orders():
        rows = OrderBatch(batch)
        for column, ids in (("id", rows.id), ("orig_id", rows.orig_id)):
            for row, story in wanted.among(batch, column, ids, rows.symbol):
                position = rows.position[row] or seen + row + 1
                if position <= story.fault.position and len(story.orders) < 4 * MAX_ROWS:
                    story.orders[position] = StoryRow(rows.place[row], (ids.name(row),), story.restater.row(rows, row))
        for row in {*_rows_with(batch, "place", places), *_rows_with(batch, "command", _PHASES)}:
            cells, symbol = (
                Restater(context, rows.symbol[row]).row(rows, row),
                -1 if rows.anywhere[row] else rows.symbol[row],
            )
            others[symbol][rows.position[row] or seen + row + 1] = StoryRow(rows.place[row], (), cells)
        seen += rows.size
    for story, own in zip(stories, causes, strict=True):
        start, near = min(story.orders, default=0), others[story.fault.symbol] | others[-1]
        phases = sorted(at for at, row in near.items() if row.cells["command"] in ("auction", "uncross"))
        begun = [at for at in phases if at < start][-1:]
        kept = [at for at in begun if near[at].cells["command"] == "auction"] + [at for at in phases if start < at]
        kept += [at for at, row in near.items() if row.place in own]
        story.orders = {at: near[at] for at in kept if at <= story.fault.position} | story.orders


_PHASES = arrays.integers([Command.AUCTION, Command.UNCROSS, Command.HALT, Command.RESUME])


class _WantedIds:
    """Finds the rows that name an order of any story."""

    def __init__(self, stories: list[Story]) -> None:
        self.stories: defaultdict[tuple[int, str], list[Story]] = defaultdict(list)
        for story in stories:
            for name in story.names:
                self.stories[story.fault.symbol, name].append(story)
        column = Column(Spans.of([name.encode() for _, name in self.stories]))
        keys = arrays.blank(column.size)
        kernels.ids(*column.text, True, keys)
        self.keys = arrays.to_arrow(keys)

    def among(self, batch: pa.RecordBatch, column: str, ids: Ids, symbols: memoryview) -> Iterator[tuple[int, Story]]:
        for row in _rows_with(batch, column, self.keys):
            yield from ((row, story) for story in self.stories.get((symbols[row], ids.name(row)), ()))


def _rows_with(batch: pa.RecordBatch, column: str, keys: pa.Array) -> list[int]:
    return pc.indices_nonzero(pc.is_in(batch[column], keys)).to_pylist() if column in batch.schema.names else []


def cells_at(log: Log, places: set[int]) -> dict[int, Cells]:
    """Returns the log's own cells at these places, where they are rows of a table with a header."""
    found: dict[int, Cells] = {}
    for table, start in zip(log.plan.tables, log.plan.starts, strict=True):
        lines = {line_of(place) for place in places if file_of(place) == file_of(start)}
        columns = [at for at, name in enumerate(table.names) if name and table.holds_plain_values(at)]
        for piece in table.pieces(Wanted(columns)) if lines and not (table.is_paper or table.lacks_header) else ():
            if any(table.may_hold(piece, line) for line in lines):
                rows = table.parse(piece, Wanted(columns))
                for row, line in enumerate(rows.lines):
                    if line in lines:
                        cells = {table.names[at]: Column(rows.cells[at]).cell(row) for at in columns}
                        found[start + line] = {name: cell.decode(errors="replace") for name, cell in cells.items()}
    return found
