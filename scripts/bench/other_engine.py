"""The same check on pyorderbook, for comparison. It knows only the generator's plain files."""

import csv
import sys
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest

from pyorderbook import Book, ask, bid


def trades_of(order_lines: Iterable[str]) -> Iterator[list[str]]:
    book, orders, names = Book(), {}, {}
    for command, name, _, quantity, price in islice(csv.reader(order_lines), 1, None):
        if command != "delete":
            order = orders[name] = (bid if command == "buy" else ask)("S", int(price), int(quantity))
            names[order.id] = name
            for trade in book.match(order).trades:
                pair = [name, names[trade.standing_order_id]][:: 1 if command == "buy" else -1]
                yield [*pair, str(trade.fill_quantity), str(int(trade.fill_price))]
        elif order := orders.pop(name, None):
            del names[order.id]
            if order.quantity:  # it raises for a filled order
                book.cancel(order)


if __name__ == "__main__":
    with open(sys.argv[1], newline="") as order_file, open(sys.argv[2], newline="") as trade_file:
        pairs = zip_longest(trades_of(order_file), islice(csv.reader(trade_file), 1, None))
        sys.exit(any(made != logged for made, logged in pairs))
