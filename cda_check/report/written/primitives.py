"""Writes the primitives: the stream of Buy, Sell and Delete that the exchange gives to its engine."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from cda_check.checking.replay import replay
from cda_check.exchange.engines.interface import Engine, Matching
from cda_check.exchange.exchange import Exchange
from cda_check.exchange.hidden import unranked
from cda_check.exchange.listener import Listener
from cda_check.exchange.market import Market
from cda_check.logs.decode.cells import words
from cda_check.logs.pair import Logs
from cda_check.model import BOUND, CheckError, Command
from cda_check.report.written import table
from cda_check.report.written.cells import Speller
from cda_check.sources.formats.dialect import PAPER_ORDERS

PAPER_WORDS = {"buy": "Buy", "sell": "Sell", "delete": "Del"}
PAPER_FILLER = ("1", "0")  # a Del's quantity and price


class WrittenOrder(NamedTuple):
    """An order as it was last written, so that it can be deleted or written again."""

    name: str  # an order that is renamed without losing priority keeps its first id here
    book: int
    side: int
    price: int
    stamp: int


class Tap:
    """Stands in front of an engine, and writes down what it is told."""

    exchange: Exchange

    def __init__(self, engine: Engine, speller: Speller, rows: table.RowWriter, has_symbols: bool) -> None:
        self.engine = engine
        self.speller = speller
        self.rows = rows
        self.has_symbols = has_symbols
        self.stamps = count()
        self.entries: dict[int, WrittenOrder] = {}  # by slot, which is reused: so this stays as small as the book
        # What is open of each hidden order, by book, side and price.
        self.hidden: defaultdict[tuple[int, int, int], dict[int, int]] = defaultdict(dict)

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        matching = self.engine.enter(book, side, order, price, quantity)
        for resting, traded in matching if self.hidden else ():
            self._set_hidden(resting, self._hidden_at(resting).get(resting, 0) - traded)
        if abs(price) < BOUND:
            self._write_entry(book, side, order, self._unranked(side, price)[0], quantity)
            if quantity > sum(traded for _, traded in matching):
                self._requeue_hidden(order)
        elif matching:  # a market order is a limit at its last fill's price
            self._write_entry(book, side, order, self.entries[matching[-1][0]].price, quantity)
        else:
            self.entries.pop(order, None)
        return matching

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.engine.rest(book, side, order, price, quantity)
        price, is_hidden = self._unranked(side, price)
        self._write_entry(book, side, order, price, quantity)
        if is_hidden:
            self.hidden[book, side, price][order] = quantity
        else:
            self._requeue_hidden(order)

    def delete(self, order: int) -> None:
        self.engine.delete(order)
        if order in self.entries:
            self._set_hidden(order, 0)
            self._write_delete(self.entries.pop(order))

    def reduce(self, order: int, quantity: int) -> None:
        self.engine.reduce(order, quantity)
        self._set_hidden(order, quantity)
        self._write_delete(self.entries[order])
        self._write_order(self.entries[order], quantity)

    def best(self, book: int, side: int) -> int:
        return self.engine.best(book, side)

    def behind(self, order: int) -> int:
        return self.engine.behind(order)

    def quantity(self, order: int) -> int:
        return self.engine.quantity(order)

    def set_auction(self, book: int, collecting: bool) -> None:
        raise CheckError(f"{self.speller.path}: a call auction cannot be written as Buy, Sell and Delete")

    def _unranked(self, side: int, price: int) -> tuple[int, bool]:
        return unranked(side, price) if self.exchange.ranks else (price, False)

    def _slot(self, order: int) -> int:
        return self.exchange.renames.slot_of(order) if self.exchange.renames else order

    def _hidden_at(self, order: int) -> dict[int, int]:
        return self.hidden.get(self.entries[order][1:4], {})

    def _set_hidden(self, order: int, quantity: int) -> None:
        """Sets an order's open quantity, if it is a hidden order."""
        if order in (level := self._hidden_at(order)):
            level[order] = quantity
            if not quantity:
                del level[order]

    def _requeue_hidden(self, displayed: int) -> None:
        """Writes the hidden orders at this order's price again, behind it, as a primitive has no rank but its price."""
        for order, quantity in self._hidden_at(displayed).items():
            self._write_delete(self.entries[order])
            self.entries[order] = self.entries[order]._replace(stamp=next(self.stamps))
            self._write_order(self.entries[order], quantity)

    def _write_entry(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        name = self.speller.id(self.exchange.market, self._slot(order))
        self.entries[order] = WrittenOrder(name, book, side, price, next(self.stamps))
        self._write_order(self.entries[order], quantity)

    def _write_order(self, entry: WrittenOrder, quantity: int) -> None:
        terms = self.speller.quantity(quantity, entry.book), self.speller.price(entry.price, entry.book)
        self._write(entry.side, entry, entry.stamp, *terms)

    def _write_delete(self, entry: WrittenOrder) -> None:
        filler = PAPER_FILLER if self.speller.is_paper else ("", "")
        self._write(Command.DELETE, entry, next(self.stamps), *filler)

    def _write(self, command: int, entry: WrittenOrder, *cells: object) -> None:
        word, symbol = words.name("command", command), self.speller.symbol(entry.book)
        row = [PAPER_WORDS[word] if self.speller.is_paper else word, entry.name, *cells]
        self.rows.writerows([[*row, symbol] if self.has_symbols else row])


def write_primitives(
    logs: Logs, orders: Iterable[pa.RecordBatch], engine: Engine, draft: Path, speller: Speller
) -> None:
    """Replays the orders, and writes what the engine is told to `draft`."""
    if logs.settings.rules.allocates() or logs.settings.rules.any_is("market", "rest"):
        cause = "an allocation, or a market order that waits, cannot be written as Buy, Sell and Delete"
        raise CheckError(f"{speller.path}: {cause}; leave --write-primitives out")
    has_symbols = logs.has_symbols() and not speller.is_paper
    header = None if speller.is_paper else [*PAPER_ORDERS, *["symbol"] * has_symbols]
    with table.rows_to(draft, speller.path, header) as rows:
        tap = Tap(engine, speller, rows, has_symbols)
        tap.exchange = Exchange(Listener(Market(tap, logs.settings.rules, logs.context)))
        replay(orders, tap.exchange)
