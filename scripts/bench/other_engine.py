"""The same check on pyorderbook, for comparison. It knows only the generator's plain files."""

import csv
import sys

from pyorderbook import Book, ask, bid

book, orders, names = Book(), {}, {}
with open(sys.argv[1], newline="") as order_file, open(sys.argv[2], newline="") as trade_file:
    rows, logged = csv.reader(order_file), csv.reader(trade_file)
    next(rows), next(logged)
    for command, name, _, quantity, price in rows:
        if command != "delete":
            order = orders[name] = (bid if command == "buy" else ask)("S", int(price), int(quantity))
            names[order.id] = name
            for trade in book.match(order).trades:
                pair = [name, names[trade.standing_order_id]][:: 1 if command == "buy" else -1]
                if next(logged, None) != [*pair, str(trade.fill_quantity), str(int(trade.fill_price))]:
                    sys.exit(1)
        elif order := orders.pop(name, None):
            del names[order.id]
            if order.quantity:
                book.cancel(order)
    sys.exit(next(logged, None) is not None)
