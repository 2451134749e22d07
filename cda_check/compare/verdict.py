"""Runs the comparison that the rules call for."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass

import pyarrow as pa

from cda_check.compare.backlog import Backlog
from cda_check.compare.comparison import Comparison
from cda_check.compare.supply import TradeSupply
from cda_check.compare.survey import Survey
from cda_check.compare.window import Window
from cda_check.engines.interface import Engine
from cda_check.model.batches import TradeBatch
from cda_check.model.rules import Rules
from cda_check.preprocess.exchange import Exchange
from cda_check.preprocess.market import Market

Batches = Iterable[pa.RecordBatch]


@dataclass(frozen=True)
class Verdict:
    matches: bool
    position: int  # how many instructions were replayed
    line: int  # of the last of them
    symbol: int
    unseen: int  # trades believed, in a partial log
    short_delete: int


def surveyed(engine: Engine, rules: Rules, orders: Batches, trades: Batches) -> tuple[Market, Backlog, Survey]:
    """A market before its first instruction, which knows the whole trade book and when its ids enter."""
    held = list(trades)
    count = sum(rows.num_rows for rows in held)
    market = Market(engine, rules, room=count + count // 2)
    supply = map(TradeBatch, held)
    backlog = Backlog(market.orders, lambda symbol, waiting: next(supply, None), count)
    backlog.load_all()
    return market, backlog, Survey(market.orders).take(orders)


def judge(
    engine: Engine, rules: Rules, orders: Callable[[], Batches], trades: Batches, by_line: bool, to_the_end: bool
) -> Verdict:
    with ExitStack() as cleanup:
        if rules.partial:
            market, backlog, survey = surveyed(engine, rules, orders(), trades)
            comparison: Comparison = Window(market, backlog, by_line, survey)
        else:
            market = Market(engine, rules)
            comparison = Comparison(market, Backlog(market.orders, TradeSupply(trades, cleanup)), by_line)
        exchange = Exchange(comparison)
        exchange.replay(orders(), to_the_end)
        matches = comparison.finish()
    unseen = comparison.beliefs.unseen if isinstance(comparison, Window) else 0
    return Verdict(matches, market.position, market.line, market.symbol, unseen, exchange.short_delete)
