"""An adapter round a toy engine: cda-test --keep-alive -- python engine.py"""

import sys
from dataclasses import dataclass


@dataclass
class Order:
    id: str
    is_buy: bool
    quantity: int
    price: int


class Engine:
    """Put your own engine in the place of this one."""

    def __init__(self):
        self.book = []  # oldest first

    def cancel(self, order_id):
        self.book = [order for order in self.book if order.id != order_id]

    def submit(self, order):
        """Yields each resting order that this one trades with, and the quantity."""
        sign = 1 if order.is_buy else -1
        crossed = [
            each for each in self.book if each.is_buy != order.is_buy and sign * each.price <= sign * order.price
        ]
        for resting in sorted(crossed, key=lambda each: sign * each.price):
            if quantity := min(order.quantity, resting.quantity):
                order.quantity -= quantity
                resting.quantity -= quantity
                yield resting, quantity
        self.book = [each for each in [*self.book, order] if each.quantity]


def main():
    header = None
    for line in sys.stdin:
        cells = line.rstrip("\n").split(",")
        if cells == [""]:  # the end of a log
            header = None
            print(flush=True)
        elif header is None:
            header, engine = cells, Engine()
            print("bid_id,ask_id,quantity,price")
        elif (row := dict(zip(header, cells, strict=True)))["command"] == "delete":
            engine.cancel(row["id"])
        else:
            order = Order(row["id"], row["command"] == "buy", int(row["quantity"]), int(row["price"]))
            for resting, quantity in engine.submit(order):
                bid, ask = (order, resting) if order.is_buy else (resting, order)
                print(f"{bid.id},{ask.id},{quantity},{resting.price}")


main()
