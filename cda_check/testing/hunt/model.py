"""A correct exchange that takes one row at a time, so that a log can be aimed at its book."""

from __future__ import annotations

from typing import NamedTuple

from cda_check.checking.replay import replay
from cda_check.exchange import batches, engines
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.listener import Observer
from cda_check.exchange.market import Market
from cda_check.model import Rules, State
from cda_check.testing.hunt.plain import PlainLogs, unscaled
from cda_check.testing.rows import OrderLog, Price, Row


class Live(NamedTuple):
    """An order that rests in the model's book, or a stop that waits."""

    id: int
    side: int
    price: Price
    open: int
    shown: int
    is_waiting: bool  # a stop


class ModelTrade(NamedTuple):
    """A trade that the model made, with its orders' ids."""

    bid: int
    ask: int
    quantity: int
    price: Price


class Arrival(NamedTuple):
    """One order's meeting with the book, and the trades that it made. An uncross has the id 0."""

    id: int
    waiting: frozenset[int]  # the stops that no trade has triggered yet
    trades: list[ModelTrade]


class Model(Observer):
    """A correct exchange for one symbol, whose book can be read between rows. It may raise `BadCell`."""

    def __init__(self, plain: PlainLogs, rules: Rules) -> None:
        super().__init__(Market(engines.named(engines.DEFAULT)(), rules, plain.context), wants_entries=True)
        self.plain = plain
        self.names = [name for name in plain.coders if name != "symbol"]
        self.entries: list[Arrival] = []
        self.known: dict[int, Live] = {}  # by slot: the live orders that have not changed since they were last read
        self.slots: dict[int, int] = {}  # by id
        self.exchange = Exchange(self)
        # Each row is written into one batch, as a new batch would cost ten times the row's own work.
        self.validator = plain.validator((Row("delete", 1),), self.names)
        self.exchange.take(batch := self.validator.settled())
        self.cells = [
            (name, batches.column(batch, name), plain.coders.get(name, int), batches.default(name))
            for name in batch.schema.names
        ]

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *_: object) -> None:
        del self.exchange  # a cycle would hold the tables until Python collects it

    def take(self, row: Row) -> list[Arrival]:
        """Carries out one row, and returns the arrivals that it caused, those of triggered stops too."""
        for name, column, coder, empty in self.cells:
            cell = self.exchange.instructions + 1 if name == "place" else row.get(name)
            column[0] = empty if cell is None else coder(cell)
        self.known.pop(self.slots.get(row.id, 0), None)
        self.entries = []
        self.validator.run()
        self.exchange.run()
        self.exchange.finish()
        return self.entries

    def take_blindly(self, log: OrderLog) -> None:
        """Carries out a long log at once. After that the model can only show its book."""
        self.wants_entries, self.known = False, {}
        replay([self.plain.validator(log, self.names).settled()], self.exchange)

    def book(self) -> dict[int, Live]:
        """Returns the live orders by id. Each side's are in order, best first."""
        self.known = {slot: self.known.get(slot) or self._live(slot) for slot in self.market.live_orders(0)}
        return {order.id: order for order in self.known.values()}

    def on_entry(self, slot: int, /) -> None:
        at = self.market.orders.at
        waiting = frozenset(at(stop).key for stop in self.market.waiting_stops(0))
        self.known.pop(slot, None)
        self.entries.append(Arrival(at(slot).key if slot else 0, waiting, []))

    def on_trades(self, slot: int, /) -> None:
        for bid, ask, quantity, price in self.market.matching() if self.wants_entries else ():
            ids = [self.market.orders.at(each).key for each in (bid, ask)]
            self.known.pop(bid, None)
            self.known.pop(ask, None)
            if quantity:
                self.entries[-1].trades.append(ModelTrade(ids[0], ids[1], quantity, unscaled(price)))

    def _live(self, slot: int) -> Live:
        order = self.market.orders.at(slot)
        self.slots[order.key] = slot
        price, shown = unscaled(order.price), self.market.visible(slot)
        return Live(order.key, order.side, price, order.open, shown, order.state == State.WAITING)
