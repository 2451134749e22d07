"""Writes the trade log of a correct exchange, from the order log alone."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pyarrow as pa

from cda_check.checking.replay import replay
from cda_check.exchange.engines.interface import Engine
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.listener import Observer
from cda_check.exchange.market import Market
from cda_check.logs.pair import Logs
from cda_check.report.written import table
from cda_check.report.written.cells import Speller

Trades = list[list[str]]  # bid id, ask id, quantity, and in the table layout price


class Recorder(Observer):
    """Spells each matching and passes it on."""

    def __init__(self, market: Market, speller: Speller, write: Callable[[Trades, Market], None]) -> None:
        super().__init__(market)
        self.speller = speller
        self.write = write

    def on_trades(self, order: int, /) -> None:
        self.write(self.trades(), self.market)

    def trades(self) -> Trades:
        """Returns the cells of the matching in hand, a row for each trade."""
        market, spell, symbol = self.market, self.speller, self.market.symbol
        return [
            [spell.id(market, bid), spell.id(market, ask), spell.quantity(quantity, symbol)]
            + ([] if spell.is_paper else [spell.price(price, symbol)])
            for bid, ask, quantity, price in market.matching()
            if quantity
        ]


def write_trades(
    logs: Logs,
    orders: Iterable[pa.RecordBatch],
    engine: Engine,
    draft: Path,
    speller: Speller,
    recorder: Callable[[Market, Speller, Callable[[Trades, Market], None]], Recorder] = Recorder,
) -> None:
    """Replays the orders, and writes their trades to `draft`. cda-gen passes a `recorder` that makes faults."""
    rules = logs.settings.rules
    has_symbols = logs.has_symbols()
    header = ["bid_id", "ask_id", "quantity", "price"] + ["symbol"] * has_symbols + ["sequence"] * rules.shared_sequence
    if speller.is_paper:
        with draft.open("w", encoding="ascii", newline="") as file:

            def write_line(trades: Trades, market: Market) -> None:
                speller.symbol(market.symbol)
                file.write(";".join(map(",".join, trades)) + "\n" * bool(trades))

            replay(orders, Exchange(recorder(Market(engine, rules, logs.context), speller, write_line)))
        return
    with table.rows_to(draft, speller.path, header) as rows:

        def write_rows(trades: Trades, market: Market) -> None:
            rest = [speller.symbol(market.symbol)] if has_symbols else []
            rest += [str(market.sequence())] if rules.shared_sequence else []
            rows.writerows([trade + rest for trade in trades] if rest else trades)

        replay(orders, Exchange(recorder(Market(engine, rules, logs.context), speller, write_rows)))
