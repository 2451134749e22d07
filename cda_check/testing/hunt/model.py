"""A correct exchange that takes one row at a time, so that a log can be aimed at its book."""

from __future__ import annotations

from typing import NamedTuple

from cda_check.checking.replay import replay
from cda_check.exchange import batches, engines
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.listener import Observer
from cda_check.exchange.market import Market
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.logs.decode.validate import OrderValidator
from cda_check.logs.plan import Plan
from cda_check.model import Rules, Settings, State
from cda_check.native import arrays
from cda_check.testing import features
from cda_check.testing.rows import OrderLog, Row

_COLUMNS = [name for name in features.columns_for(features.HUNTED) if name != "timestamp"]


class Live(NamedTuple):
    """An order that rests in the model's book, or a stop that waits."""

    id: int
    side: int
    price: int
    open: int
    shown: int
    is_waiting: bool  # a stop


class ModelTrade(NamedTuple):
    """A trade that the model made, with its orders' ids."""

    bid: int
    ask: int
    quantity: int
    price: int


class Arrival(NamedTuple):
    """One order's meeting with the book, and the trades that it made."""

    id: int
    waiting: frozenset[int]  # the stops that no trade has triggered yet
    trades: list[ModelTrade]


class Model(Observer):
    """A correct exchange for one symbol, whose book can be read between rows."""

    def __init__(self, rules: Rules) -> None:
        market = Market(engines.named(engines.DEFAULT)(), rules, Context(Plan(Settings(rules=rules))))
        super().__init__(market, wants_entries=True)
        self.owners: dict[str | None, int] = {None: 0}
        self.entries: list[Arrival] = []
        self.exchange = Exchange(self)

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *_: object) -> None:
        del self.exchange  # a cycle would hold the tables until Python collects it

    def take(self, row: Row) -> list[Arrival]:
        """Carries out one row, and returns the arrivals that it caused, those of triggered stops too."""
        cells = {name: row.get(name) for name in _COLUMNS} | {"place": self.exchange.instructions + 1}
        cells["owner"] = self.owners.setdefault(row.owner, len(self.owners))
        cells |= {name: words.parse(name, row.get(name)) for name in words.SPELLINGS if cells.get(name)}
        columns = {
            name: arrays.integers([batches.default(name) if cell is None else cell]) for name, cell in cells.items()
        }
        self.entries = []
        replay([OrderValidator(columns, False, False, False).settled()], self.exchange)
        return self.entries

    def book(self) -> dict[int, Live]:
        """Returns the live orders by id. Each side's are in order, best first."""
        market = self.market
        orders = ((market.orders.at(slot), market.visible(slot)) for slot in market.live_orders(0))
        return {
            order.key: Live(order.key, order.side, order.price, order.open, shown, order.state == State.WAITING)
            for order, shown in orders
        }

    def on_entry(self, slot: int, /) -> None:
        waiting = frozenset(order.id for order in self.book().values() if order.is_waiting)
        self.entries.append(Arrival(self.market.orders.at(slot).key, waiting, []))

    def on_trades(self, slot: int, /) -> None:
        at = self.market.orders.at
        made = (ModelTrade(at(bid).key, at(ask).key, *terms) for bid, ask, *terms in self.market.matching())
        self.entries[-1].trades.extend(trade for trade in made if trade.quantity)


def expected_trades(log: OrderLog, rules: Rules) -> list[ModelTrade]:
    with Model(rules) as model:
        return [trade for row in log for entry in model.take(row) for trade in entry.trades]
