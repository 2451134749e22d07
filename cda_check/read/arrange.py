"""Brings whole logs into the order and form in which the exchange lived them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.model.codes import NONE
from cda_check.read import feed, sort, timetable
from cda_check.read.feed import Feed
from cda_check.read.options import ReadOptions


def arrange(orders: pa.Table, trades: pa.Table, options: ReadOptions, note: Callable[[str, str], None]) -> Feed:
    """`note` takes the kind of log, and what to say of it."""
    venue = options.venue
    by_sequence = options.sort and sort.keys_of(orders) == ["sequence"]
    if options.sort:
        orders = sort.in_order(orders, 1, partial(note, "orders"))
        trades = sort.in_order(trades, -1, partial(note, "trades"))
    logs = feed.merge(orders, trades, venue.rebuilds) if venue.is_feed() and trades.num_rows else Feed(orders, trades)
    if venue.auctions:
        logs.orders = timetable.with_auctions(logs.orders, venue.auctions, logs.trades, venue.rules.partial)
    if "time" in logs.orders.schema.names:
        # The replay checks that time rises. That cannot be asked across two files' clocks, or against a sequence.
        is_comparable = pc.and_(pc.greater(logs.orders["line"], 0), not by_sequence)
        times = pc.if_else(is_comparable, logs.orders["time"], NONE)
        logs.orders = logs.orders.set_column(logs.orders.schema.get_field_index("time"), "time", times)
    return logs
