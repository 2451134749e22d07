"""The Buy, Sell and Delete stream that the preprocessor hands to the engine."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from cda_check.decode.cells import words
from cda_check.engines.interface import Engine, Front, Matching
from cda_check.logs import Logs
from cda_check.model.codes import BOUND, DELETE
from cda_check.model.errors import CheckError
from cda_check.preprocess.exchange import Exchange
from cda_check.preprocess.listener import Listener
from cda_check.preprocess.market import Market
from cda_check.read.dialect import PAPER_ORDERS
from cda_check.write import table
from cda_check.write.cells import Speller

PAPER_WORDS = {"buy": "Buy", "sell": "Sell", "delete": "Del"}
PAPER_FILLER = ("1", "0")  # a Del's quantity and price


class Entry(NamedTuple):
    book: int
    side: int
    price: int
    stamp: int


class Tap(Front):
    """Stands in front of an engine, and writes down what it is told."""

    market: Market

    def __init__(self, engine: Engine, speller: Speller, rows: table.Rows, has_symbols: bool) -> None:
        super().__init__(engine)
        self.speller = speller
        self.rows = rows
        self.has_symbols = has_symbols
        self.stamps = count()
        self.entries: dict[int, Entry] = {}  # by slot, which is reused: so this stays as small as the book

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        matching = self.engine.enter(book, side, order, price, quantity)
        if abs(price) < BOUND:
            self._write_entry(book, side, order, price, quantity)
        elif matching:  # a market order is a limit at its last fill's price
            self._write_entry(book, side, order, self.entries[matching[-1][0]].price, quantity)
        else:
            self.entries.pop(order, None)
        return matching

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.engine.rest(book, side, order, price, quantity)
        self._write_entry(book, side, order, price, quantity)

    def delete(self, order: int) -> None:
        self.engine.delete(order)
        if entry := self.entries.pop(order, None):
            self._write_delete(order, entry)

    def reduce(self, order: int, quantity: int) -> None:
        self.engine.reduce(order, quantity)
        self._write_delete(order, self.entries[order])
        self._write_order(order, self.entries[order], quantity)

    def set_auction(self, book: int, collecting: bool) -> None:
        raise CheckError(f"{self.speller.path}: a call auction cannot be written as Buy, Sell and Delete")

    def _write_entry(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.entries[order] = Entry(book, side, price, next(self.stamps))
        self._write_order(order, self.entries[order], quantity)

    def _write_order(self, order: int, entry: Entry, quantity: int) -> None:
        terms = self.speller.quantity(quantity, entry.book), self.speller.price(entry.price, entry.book)
        self._write(entry.side, order, entry.book, entry.stamp, *terms)

    def _write_delete(self, order: int, entry: Entry) -> None:
        filler = PAPER_FILLER if self.speller.is_paper else ("", "")
        self._write(DELETE, order, entry.book, next(self.stamps), *filler)

    def _write(self, command: int, order: int, book: int, *cells: object) -> None:
        word, symbol = words.name("command", command), self.speller.symbol(book)
        row = [PAPER_WORDS[word] if self.speller.is_paper else word, self.speller.id(self.market, order), *cells]
        self.rows.writerows([[*row, symbol] if self.has_symbols else row])


def write_primitives(
    logs: Logs, orders: Iterable[pa.RecordBatch], engine: Engine, draft: Path, speller: Speller
) -> None:
    has_symbols = logs.has_symbols() and not speller.is_paper
    header = None if speller.is_paper else [*PAPER_ORDERS, *["symbol"] * has_symbols]
    with table.rows_to(draft, speller.path, header) as rows:
        tap = Tap(engine, speller, rows, has_symbols)
        tap.market = Market(tap, logs.settings.rules)
        Exchange(Listener(tap.market)).replay(orders)
