"""Trade prices over the day, thinned to what a chart can show."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from cda_check.audit import Audit
from cda_check.model.batches import TradeBatch
from cda_check.model.codes import NONE
from cda_check.preprocess.auditor import Observer
from cda_check.preprocess.exchange import Exchange
from cda_check.preprocess.market import Market
from cda_check.read.log import Log

MOST_CHARTS = 8
STEPS = 500


@dataclass(frozen=True)
class Chart:
    symbol: str | None
    is_logged: bool  # or else these are the expected prices, because the trade book has none
    trades: int
    ranges: list[tuple[Decimal, Decimal]]  # the lowest and highest price in each step of the day
    marks: dict[int, int]  # for each finding's number, its step
    ends: tuple[str, str]  # labels for the first and the last trade


@dataclass
class Tape:
    lines: array[int] = field(default_factory=lambda: array("q"))
    prices: array[int] = field(default_factory=lambda: array("q"))


class ExpectedPrices(Observer):
    def __init__(self, market: Market, tapes: dict[int, Tape]) -> None:
        super().__init__(market)
        self.tapes = tapes

    def on_trades(self, order: int) -> None:
        if tape := self.tapes.get(self.market.symbol):
            for _, _, quantity, price in self.market.matching():
                if quantity:
                    tape.lines.append(self.market.line)
                    tape.prices.append(price)


def charts(audit: Audit) -> list[Chart]:
    """For the symbols with findings, and then the busiest."""
    logs = audit.logs
    activity: Counter[int] = Counter()
    if len(logs.context.symbols.names) > 1:
        for rows in logs.trades():
            activity.update(TradeBatch(rows).symbol)
    busiest = sorted(activity, key=lambda symbol: (-activity[symbol], logs.context.symbol_name(symbol)))
    symbols = list(dict.fromkeys([fault.symbol for fault in audit.faults] + busiest))[:MOST_CHARTS] or [0]
    tapes = {symbol: Tape() for symbol in symbols}
    log = logs.trade_log if logs.trade_log and logs.trade_log.decoder.has_prices else logs.order_log
    if log is logs.order_log:
        Exchange(ExpectedPrices(Market(audit.engine(), audit.rules), tapes)).replay(logs.orders())
    else:
        for batch in map(TradeBatch, logs.trades()):
            for symbol, line, price in zip(batch.symbol, batch.line, batch.price, strict=True):
                if symbol in tapes and price != NONE:
                    tapes[symbol].lines.append(line)
                    tapes[symbol].prices.append(price)
    return [_chart(audit, log, symbol, tape) for symbol, tape in tapes.items() if tape.lines]


def _chart(audit: Audit, log: Log, symbol: int, tape: Tape) -> Chart:
    context, is_logged, count = audit.logs.context, log is audit.logs.trade_log, len(tape.lines)
    steps = min(STEPS, count)
    edges = [step * count // steps for step in range(steps + 1)]
    ranges = [
        (context.price(min(tape.prices[start:end]), symbol), context.price(max(tape.prices[start:end]), symbol))
        for start, end in pairwise(edges)
    ]
    marks = {}
    for number, fault in enumerate(audit.faults, 1):
        if fault.symbol == symbol:
            line = (fault.actual[0].line if fault.actual else fault.near) if is_logged else fault.line
            marks[number] = min(steps - 1, bisect_left(edges, _index(tape.lines, line) + 1) - 1)
    ends = _label(log, tape.lines[0]), _label(log, tape.lines[-1])
    return Chart(context.symbol_name(symbol), is_logged, count, ranges, marks, ends)


def _index(lines: Sequence[int], line: int) -> int:
    """A sorted log's lines need not rise, so look for the line itself first."""
    if not line:
        return len(lines)
    return lines.index(line) if line in lines else bisect_left(lines, line)


def _label(log: Log, line: int) -> str:
    at = log.file.columns.fields.get("timestamp")
    time = log.cell(line, at).decode(errors="replace").strip() if at is not None and line > 0 else ""
    return f"{'trade' if log.kind == 'trades' else 'order'} line {abs(line):,}" + (f", time {time}" if time else "")
