"""Adds the `auction` and `uncross` rows that a profile's timetable implies."""

from __future__ import annotations

from collections.abc import Sequence

import pyarrow as pa

from cda_check.model import arrays
from cda_check.model.codes import AUCTION, NONE, UNCROSS
from cda_check.model.errors import BadCell
from cda_check.read import whole
from cda_check.read.cells.times import DAY


def with_auctions(
    orders: pa.Table, auctions: Sequence[tuple[int, int]], trades: pa.Table, is_partial: bool
) -> pa.Table:
    """An added row takes the line of the order that it follows, or for `auction` precedes."""
    symbols, times, lines = (whole.view(orders, name) for name in ("symbol", "time", "line"))
    ends: dict[int, int] = {}  # for each symbol that is collecting, when that ends
    began: dict[int, int] = {}
    last_line: dict[int, int] = {}
    added: list[tuple[int, int, int]] = []  # symbol, command, line
    places: list[int] = []

    def add(symbol: int, command: int, line: int) -> None:
        places.append(orders.num_rows + len(added))
        added.append((symbol, command, line))

    for row, (symbol, time) in enumerate(zip(symbols, times, strict=True)):
        if time == NONE:
            raise BadCell(lines[row], "timestamp", "expected a time in every row, for the profile's auctions")
        if symbol in ends and time >= ends[symbol]:
            add(symbol, UNCROSS, last_line[symbol])
            del ends[symbol]
        for start, end in auctions:
            # A row from the trade file may lag, and must not begin an auction again.
            if start <= time % DAY < end and time - time % DAY + start > began.get(symbol, NONE):
                began[symbol], ends[symbol] = time - time % DAY + start, time - time % DAY + end
                add(symbol, AUCTION, lines[row])
        places.append(row)
        last_line[symbol] = lines[row]
    latest = dict(zip(whole.view(trades, "symbol"), whole.view(trades, "time"), strict=True)) if is_partial else {}
    for symbol in sorted(ends, key=lambda symbol: abs(last_line[symbol])):
        # A window may close before the auction does. Then no trade has been made since it began.
        if not is_partial or latest.get(symbol, NONE) > began[symbol]:
            add(symbol, UNCROSS, last_line[symbol])
    extra = {name: arrays.integers(row[at] for row in added) for at, name in enumerate(("symbol", "command", "line"))}
    return whole.gather([orders, pa.table(extra)]).take(arrays.integers(places))
