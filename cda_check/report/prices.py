"""Trade prices over the day, thinned to what a chart can show."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice, pairwise

from cda_check.checking.replay import replay
from cda_check.checking.run import Run
from cda_check.exchange.batches import TradeBatch
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.listener import Observer
from cda_check.exchange.market import Market
from cda_check.logs.log import Log
from cda_check.model import BOUND, NONE, line_of

MAX_CHARTS = 8
STEPS = 500


@dataclass(frozen=True)
class Chart:
    """One symbol's trade prices, and where its findings fall among them."""

    symbol: str | None
    is_logged: bool  # or else these are the expected prices, because the trade log has none
    trades: int
    ranges: list[tuple[Decimal, Decimal]]  # the lowest and highest price in each step of the day
    marks: dict[int, int]  # for each finding's number, its step
    ends: tuple[str, str]  # labels for the first and the last trade


@dataclass
class Tape:
    """The place and price of each of one symbol's trades."""

    places: array[int] = field(default_factory=lambda: array("q"))
    prices: array[int] = field(default_factory=lambda: array("q"))


class ExpectedPrices(Observer):
    """Fills the tapes from a replay, for a trade log that has no prices."""

    def __init__(self, market: Market, tapes: dict[int, Tape]) -> None:
        super().__init__(market)
        self.tapes = tapes

    def on_trades(self, order: int, /) -> None:
        if tape := self.tapes.get(self.market.symbol):
            for _, _, quantity, price in self.market.matching():
                if quantity:
                    tape.places.append(self.market.place)
                    tape.prices.append(price)


def charts(run: Run) -> list[Chart]:
    """Returns up to `MAX_CHARTS` charts: for the symbols with findings, and then for the busiest."""
    logs = run.logs
    activity: Counter[int] = Counter()
    if len(logs.context.symbols.names) > 1:
        for rows in logs.trades(keep=False):
            activity.update(TradeBatch(rows).symbol)
    busiest = sorted(activity, key=lambda symbol: (-activity[symbol], logs.context.symbol_name(symbol)))
    symbols = list(dict.fromkeys([fault.symbol for fault in run.faults] + busiest))[:MAX_CHARTS] or [0]
    tapes = {symbol: Tape() for symbol in symbols}
    is_logged = any(TradeBatch(rows).price[0] != NONE for rows in islice(logs.trades(keep=False), 1))
    if not is_logged:
        replay(logs.orders(keep=False), Exchange(ExpectedPrices(run.judging.setup().market(), tapes)))
    else:
        for batch in map(TradeBatch, logs.trades(keep=False)):
            for symbol, place, price in zip(batch.symbol, batch.place, batch.price, strict=True):
                if symbol in tapes and abs(price) < BOUND:
                    tapes[symbol].places.append(place)
                    tapes[symbol].prices.append(price)
    return [_chart(run, is_logged, symbol, tape) for symbol, tape in tapes.items() if tape.places]


def _chart(run: Run, is_logged: bool, symbol: int, tape: Tape) -> Chart:
    log = run.logs.trade_log if is_logged else run.logs.order_log
    context, count = run.logs.context, len(tape.places)
    steps = min(STEPS, count)
    edges = [step * count // steps for step in range(steps + 1)]
    ranges = [
        (context.price(min(tape.prices[start:end]), symbol), context.price(max(tape.prices[start:end]), symbol))
        for start, end in pairwise(edges)
    ]
    marks = {}
    for number, fault in enumerate(run.faults, 1):
        if fault.symbol == symbol:
            place = (fault.actual[0].place if fault.actual else fault.near) if is_logged else fault.place
            marks[number] = min(steps - 1, bisect_left(edges, _index(tape.places, place) + 1) - 1)
    ends = _label(log, is_logged, tape.places[0]), _label(log, is_logged, tape.places[-1])
    return Chart(context.symbol_name(symbol), is_logged, count, ranges, marks, ends)


def _index(places: Sequence[int], place: int) -> int:
    """Returns where a place falls in a tape. A sorted log's places need not rise, so an exact match is tried first."""
    if not place:
        return len(places)
    return places.index(place) if place in places else bisect_left(places, place)


def _label(log: Log, is_logged: bool, place: int) -> str:
    part, time = log.part_at(place), ""
    if part and (found := part.find(place)):
        raw, row, kind = found
        lookup = part.decoders[kind].lookup
        time = (
            lookup.column(raw, "timestamp").cell(row).decode(errors="replace").strip() if "timestamp" in lookup else ""
        )
    return f"{'trade' if is_logged else 'order'} line {line_of(place):,}" + (f", time {time}" if time else "")
