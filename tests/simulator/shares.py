"""Allocation, written straight from the rules: each step looks at the whole level."""

from fractions import Fraction
from math import ceil


def shares(level, quantity, rules, broker=""):
    """Returns what each order of a level, which is in time order, gets of this quantity."""
    got, lot, steps = dict.fromkeys(level, 0), rules.get("lot_size", 1), rules.get("allocation", "fifo").split(",")
    tops, served = [order for order in level if getattr(order, "is_top", False)], []

    def left():
        return quantity - sum(got.values())

    def still_open(order):
        return order.shown - got[order]

    def give(orders, most):
        for order in orders:
            part = min(most, left(), still_open(order))
            got[order] += part
            most -= part

    for step in steps:
        before, total = left(), sum(map(still_open, level))
        if step == "top":
            give(tops, rules.get("top_maximum", before))
        elif step == "market-makers":
            for owner, percent in rules["market_makers"].items():
                own = [order for order in level if order.owner == owner and order not in tops]
                give(own, before * percent // 100 // lot * lot)
        elif step == "same-broker":
            give([order for order in level if broker and order.broker == broker], before)
        elif step == "customer":
            give([order for order in level if order.customer], before)
        elif step == "split":
            give(level, ceil(Fraction(before * rules["fifo_percent"], 100 * lot)) * lot)
        elif step == "pro-rata":
            parts = {order: before * still_open(order) // total // lot * lot for order in level if total}
            served = [order for order, part in parts.items() if part >= max(1, rules.get("pro_rata_minimum", 0))]
            for order in served:
                give([order], parts[order])
        elif step == "levelling":
            for order in sorted((order for order in level if order not in served), key=still_open, reverse=True):
                give([order], lot * (left() >= lot))
        else:
            give(level, before)
    return [(order, part) for order, part in got.items() if part]
