"""Runs the comparison that the rules call for."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass

from cda_check.compare.backlog import Backlog
from cda_check.compare.comparison import Comparison
from cda_check.compare.supply import TradeSupply
from cda_check.compare.survey import Survey
from cda_check.compare.unseen import Unseen
from cda_check.compare.window import Window
from cda_check.engines.interface import Engine
from cda_check.model.batches import Batches, TradeBatch
from cda_check.model.rules import Rules
from cda_check.preprocess.exchange import Exchange
from cda_check.preprocess.market import Market
from cda_check.tables.store import Store


@dataclass(frozen=True)
class Verdict:
    matches: bool
    instructions: int  # that were replayed
    trades: int  # that were claimed or excused
    unseen: int  # trades excused, in a partial log
    place: int  # of the last instruction
    symbol: int
    short_delete: int  # a place


def surveyed(engine: Engine, rules: Rules, orders: Batches, trades: Batches) -> tuple[Market, Backlog, Survey]:
    """A market before its first instruction, which knows the whole trade book and when its ids enter."""
    market = Market(engine, rules)
    supply = map(TradeBatch, trades)
    backlog = Backlog(market.orders, lambda symbol, waiting: next(supply, None))
    backlog.load_all()
    return market, backlog, Survey(market.orders.ids).take(orders)


def judge(
    engine: Engine, rules: Rules, orders: Batches, trades: Batches, preview: Batches, by_line: bool, to_the_end: bool
) -> Verdict:
    """`preview` is the orders once more. Only a partial log is read twice."""
    with closing(Store()) as store:
        if rules.partial:
            market, backlog, survey = surveyed(engine, rules, preview, trades)
            comparison: Comparison = Window(market, backlog, by_line, Unseen(market, backlog, survey))
        else:
            market = Market(engine, rules)
            backlog = Backlog(market.orders, TradeSupply(trades, store))
            comparison = Comparison(market, backlog, by_line)
        exchange = Exchange(comparison)
        exchange.replay(orders, to_the_end)
        return Verdict(
            matches=comparison.finish(),
            instructions=market.position,
            trades=backlog.loaded - backlog.waiting,
            unseen=comparison.unseen.excused if isinstance(comparison, Window) else 0,
            place=market.place,
            symbol=market.symbol,
            short_delete=exchange.deletes.first_short,
        )
