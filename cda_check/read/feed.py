"""Market-data feeds that keep some instructions in the trade file: cancels, and orders that traded at once.

Both files are numbered by one sequence, which puts those instructions back in their places.
"""

from __future__ import annotations

from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.model import arrays
from cda_check.model.codes import BID, BOUND, DELETE, NONE, SELL
from cda_check.model.errors import SEQUENCE_BACKWARDS, BadCell
from cda_check.read import sort, whole
from cda_check.read.cells.words import CANCEL
from cda_check.read.scales import DoesNotFit

_SHARED = ("symbol", "sequence", "time", "fraction", "quantity", "price")


@dataclass
class Feed:
    orders: pa.Table
    trades: pa.Table
    rebuilt: int = 0  # orders that only the trades show
    restored: int = 0  # orders that are listed with what was left after their trades


def merge(orders: pa.Table, trades: pa.Table, rebuilds: bool) -> Feed:
    by_symbol, signs = sort.steps(orders, ["sequence"])
    if (step := pc.index(signs, -1).as_py()) >= 0:
        lines = whole.view(by_symbol, "line")
        raise BadCell(lines[step + 1], "sequence", SEQUENCE_BACKWARDS.format(lines[step]))
    parts = [orders]
    if "event" in trades.schema.names:
        is_cancel = pc.equal(trades["event"], CANCEL)
        cancels, trades = trades.filter(is_cancel), trades.filter(pc.invert(is_cancel))
        of_bid = pc.invert(pc.is_in(cancels["bid_id"], pa.array([0, NONE])))
        parts.append(_as_orders(cancels, of_bid, pa.repeat(DELETE, cancels.num_rows)))
    if rebuilds and trades.num_rows:
        sides = _taker_sides(trades)
        has_taker = pc.not_equal(sides, NONE)
        takers = _as_orders(trades, pc.equal(sides, BID), sides).filter(has_taker)
        parts.append(takers.append_column("is_fill", pa.repeat(1, takers.num_rows)))
    merged = whole.gather(parts, also=("symbol", "id_text", "is_fill"))
    feed = Feed(merged.sort_by([("symbol", "ascending"), ("sequence", "ascending")]), trades)
    if rebuilds:
        _rebuild(feed)
    feed.orders = feed.orders.sort_by("sequence").drop_columns("is_fill")
    return feed


def _taker_sides(trades: pa.Table) -> pa.ChunkedArray:
    if "taker_side" in trades.schema.names:
        return trades["taker_side"]
    return pc.if_else(pc.equal(trades["maker_side"], NONE), NONE, pc.subtract(1, trades["maker_side"]))


def _as_orders(trades: pa.Table, is_bid: pa.ChunkedArray, commands: pa.Array) -> pa.Table:
    columns = {name: trades[name] for name in _SHARED if name in trades.schema.names}
    columns |= {"line": pc.negate(trades["line"]), "command": commands}
    for suffix in ("", "_text"):
        columns["id" + suffix] = pc.if_else(is_bid, trades["bid_id" + suffix], trades["ask_id" + suffix])
    return pa.table(columns)


def _rebuild(feed: Feed) -> None:
    """Fold each run of one incoming order's fills, and its remainder if one follows, into a single order.

    An order that is listed before its fills is not rebuilt: the replay must explain them.
    """
    table = feed.orders
    symbol, key, command, is_fill = (whole.view(table, name) for name in ("symbol", "id", "command", "is_fill"))
    quantity, price, sequence = (list(whole.view(table, name)) for name in ("quantity", "price", "sequence"))
    text = table["id_text"].to_pylist()

    def order_in(row: int) -> tuple[int, int | bytes]:
        return symbol[row], key[row] if key[row] >= 0 else text[row]

    kept: list[int] = []
    listed = set()
    for row in range(table.num_rows):
        order = order_in(row)
        if is_fill[row] == 1 and order in listed:
            continue
        if is_fill[row] != 1 and command[row] <= SELL:
            listed.add(order)
        last = kept[-1] if kept else None
        if not (
            last is not None
            and is_fill[last] == 1
            and command[row] <= SELL
            and (command[row], order) == (command[last], order_in(last))
        ):
            kept.append(row)
            continue
        total = quantity[last] + quantity[row]
        if total >= BOUND:
            raise DoesNotFit
        if is_fill[row] == 1:
            quantity[last] = total
            price[last] = (max if command[row] == BID else min)(price[last], price[row])
        else:
            quantity[row], sequence[row], kept[-1] = total, sequence[last], row
            feed.restored += 1
    feed.rebuilt = sum(is_fill[row] == 1 for row in kept)
    for name, values in (("quantity", quantity), ("price", price), ("sequence", sequence)):
        table = table.set_column(table.schema.get_field_index(name), name, arrays.integers(values))
    feed.orders = table.take(arrays.integers(kept))
