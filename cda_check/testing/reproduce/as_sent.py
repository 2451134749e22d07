"""The rows that lead up to a fault, with the columns and cells that they have in the logs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.checking.diagnose.scenes import Fault
from cda_check.checking.excerpt import Excerpt
from cda_check.exchange.batches import OrderBatch, TradeBatch
from cda_check.logs.decode import kernels
from cda_check.logs.decode.raw import Column
from cda_check.logs.log import Log
from cda_check.model.codes import AUCTION, UNCROSS
from cda_check.model.places import file_of, line_of
from cda_check.native import arrays
from cda_check.native.id_column import Ids
from cda_check.sources.spans import Spans
from cda_check.sources.table import Wanted

MAX_ROWS = 30
ROUNDS = 4  # of adding the orders that those so far have traded with. Each reads the trades again

Cells = dict[str, str]


@dataclass
class Story:
    """Rows of the logs, by their places."""

    fault: Fault
    names: set[str]
    orders: dict[int, str] = field(default_factory=dict)  # each with its order's id, if it is there for that
    trades: dict[int, tuple[str, str]] = field(default_factory=dict)  # before the fault
    first_names: frozenset[str] = frozenset()

    def tellings(self) -> Iterator[tuple[list[int], list[int]]]:
        """With all whom its orders traded with, so that they are as the engine had them; and then with none."""
        for names in (self.names, self.first_names):
            orders = sorted(place for place, name in self.orders.items() if not name or name in names)
            trades = {place for place, parties in self.trades.items() if names.issuperset(parties)}
            if len(orders) <= MAX_ROWS:
                yield orders, sorted(trades | {row.place for row in self.fault.actual})


def stories(faults: Sequence[Fault], names: Sequence[set[str]], logs: Excerpt) -> list[Story]:
    found = [Story(fault, set(own), first_names=frozenset(own)) for fault, own in zip(faults, names, strict=True)]
    growing = found
    for round_number in range(ROUNDS):
        growing = growing and _add_trades(growing, logs, may_grow=round_number < ROUNDS - 1)
    _add_orders(found, logs)
    return found


def _add_trades(stories: list[Story], logs: Excerpt, may_grow: bool) -> list[Story]:
    """Returns those that have gained orders."""
    wanted, sizes = _Wanted(stories), [len(story.names) for story in stories]
    for batch in logs.trades():
        rows = TradeBatch(batch)
        for column, ids in (("bid_id", rows.bid), ("ask_id", rows.ask)):
            for row, story in wanted.among(batch, column, ids, rows.symbol):
                if not 0 < story.fault.near <= rows.place[row] and len(story.trades) < 4 * MAX_ROWS:
                    story.trades[rows.place[row]] = rows.bid.name(row), rows.ask.name(row)
    for story in stories:
        met = story.names.union(*story.trades.values())
        story.names = met if may_grow and len(met) <= MAX_ROWS else story.names
    return [story for story, size in zip(stories, sizes, strict=True) if len(story.names) > size]


def _add_orders(stories: list[Story], logs: Excerpt) -> None:
    wanted, seen = _Wanted(stories), 0
    phases: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # a symbol's auction and uncross rows
    for batch in logs.orders():
        rows = OrderBatch(batch)
        for column, ids in (("id", rows.id), ("orig_id", rows.orig_id)):
            for row, story in wanted.among(batch, column, ids, rows.symbol):
                if (rows.position[row] or seen + row + 1) <= story.fault.position and len(story.orders) < 4 * MAX_ROWS:
                    story.orders[rows.place[row]] = ids.name(row)
        for row in sorted([*arrays.rows_with(rows.command, AUCTION), *arrays.rows_with(rows.command, UNCROSS)]):
            phases[rows.symbol[row]].append((rows.place[row], rows.command[row]))
        seen += rows.size
    for story in stories:
        fault, start = story.fault, min(story.orders, default=0)
        causes = [party.left_at for party in fault.parties.values() if party.name in story.first_names]
        before = [place for place, command in phases[fault.symbol] if place < start][-1:]
        begun = [place for place in before if (place, AUCTION) in phases[fault.symbol]]
        within = [place for place, _ in phases[fault.symbol] if start < place <= fault.place]
        story.orders |= {
            place: "" for place in (fault.place, *causes, *begun, *within) if place and place not in story.orders
        }


class _Wanted:
    def __init__(self, stories: list[Story]) -> None:
        self.stories: defaultdict[tuple[int, str], list[Story]] = defaultdict(list)
        for story in stories:
            for name in story.names:
                self.stories[story.fault.symbol, name].append(story)
        self.keys = keys_of(name for _, name in self.stories)

    def among(self, batch: pa.RecordBatch, column: str, ids: Ids, symbols: memoryview) -> Iterator[tuple[int, Story]]:
        for row in rows_with(batch, column, self.keys):
            yield from ((row, story) for story in self.stories.get((symbols[row], ids.name(row)), ()))


def keys_of(names: Iterable[str]) -> pa.Array:
    column = Column(Spans.of([name.encode() for name in names]))
    keys = arrays.blank(column.size)
    kernels.ids(*column.text, True, keys)
    return arrays.to_arrow(keys)


def rows_with(batch: pa.RecordBatch, column: str, keys: pa.Array) -> list[int]:
    return pc.indices_nonzero(pc.is_in(batch[column], keys)).to_pylist() if column in batch.schema.names else []


def cells_at(log: Log, places: set[int]) -> dict[int, Cells]:
    """Of those that are rows of a table with a header."""
    found: dict[int, Cells] = {}
    for table, start in zip(log.tables, log.starts, strict=True):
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
