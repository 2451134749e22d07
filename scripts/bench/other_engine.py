"""Replays an order book through pyorderbook, for comparison. It does not even read the trades."""

import csv
import sys

from pyorderbook import Book, ask, bid

book, orders = Book(), {}
with open(sys.argv[1], newline="") as file:
    rows = csv.reader(file)
    next(rows)
    for command, name, _, quantity, price in rows:
        if command != "delete":
            orders[name] = (bid if command == "buy" else ask)("S", int(price), int(quantity))
            book.match(orders[name])
        elif (order := orders.pop(name, None)) and order.quantity:
            book.cancel(order)
