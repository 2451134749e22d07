"""Gives each market order the kind that best explains the rows after it, for a venue that does not log the kind."""

from bisect import bisect_right
from functools import partial
from itertools import takewhile

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import OrderBatch
from cda_check.logs import cutting as cut
from cda_check.model import Command, OrderType, TimeInForce
from cda_check.native import arrays

MAX_PRICES = 5  # that one kind takes


def step(rows: pa.RecordBatch, is_last: bool) -> tuple[pa.RecordBatch, pa.RecordBatch]:
    """Sets the kind of each market order, and returns the rows that are done and those that must wait.

    Market orders are few, so this is plain Python. The replay still checks every trade of the kind chosen.
    """
    markets = arrays.rows_with(batches.column(rows, "type"), OrderType.MARKET)
    if not markets:
        return rows, rows.slice(0, 0)
    changed = {name: arrays.copy(batches.column(rows, name)) for name in ("type", "time_in_force", "price")}
    found, asks, waits = OrderBatch(rows), batches.column(rows, "ask_id"), arrays.zeros(rows.num_rows)
    of_symbol: dict[int, memoryview] = {}

    def is_fill_of(key: int, row: int) -> bool:
        return found.command[row] == Command.FILL and key in (found.id.key[row], asks[row])

    for row in (row for row in markets if Command.is_new_order(found.command[row]) and not waits[row]):
        symbol, key = found.symbol[row], found.id.key[row]
        if symbol not in of_symbol:
            of_symbol[symbol] = arrays.rows_with(found.symbol, symbol)
        later = of_symbol[symbol][bisect_right(of_symbol[symbol], row) :]
        fills = list(takewhile(partial(is_fill_of, key), later))
        if len(fills) == len(later) and not is_last:
            for at in (row, *later):
                waits[at] = 1
            continue
        is_cancelled = any(
            found.command[at] == Command.DELETE and found.id.key[at] == key for at in later[len(fills) :][:1]
        )
        prices = list(dict.fromkeys(found.price[at] for at in fills))
        for name, value in _kind(prices, is_cancelled).items():
            changed[name][row] = value
    rows = cut.with_columns(rows, changed)
    return cut.having(rows, waits, 0), cut.having(rows, waits, 1)


def _kind(prices: list[int], is_cancelled: bool) -> dict[str, int]:
    if len(prices) == 1 or not (prices or is_cancelled):
        return {"type": OrderType.TO_LIMIT}
    if not (prices and is_cancelled):
        return {"time_in_force": TimeInForce.FOK}  # it filled wholly, or was cancelled because it could not
    return (
        {"type": OrderType.LIMIT, "time_in_force": TimeInForce.IOC, "price": prices[-1]}
        if len(prices) == MAX_PRICES
        else {}
    )
