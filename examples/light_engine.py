"""lightmatchingengine as a command: cda-test -- python examples/light_engine.py"""

import csv
import sys

from lightmatchingengine.lightmatchingengine import LightMatchingEngine, Side

engine, theirs, ours = LightMatchingEngine(), {}, {}  # it numbers the orders itself
print("bid_id,ask_id,quantity,price")
for row in csv.DictReader(sys.stdin):
    if row["command"] == "delete":
        if row["id"] in theirs:
            engine.cancel_order(theirs[row["id"]], "S")
        continue
    side = Side.BUY if row["command"] == "buy" else Side.SELL
    order, trades = engine.add_order("S", int(row["price"] or 0), int(row["quantity"]), side)  # 0 is a market order
    theirs[row["id"]], ours[order.order_id] = order.order_id, row["id"]
    for fill in trades:
        if fill.trade_side != side:  # the resting order's
            bid, ask = (row["id"], ours[fill.order_id]) if side == Side.BUY else (ours[fill.order_id], row["id"])
            print(bid, ask, fill.trade_qty, fill.trade_price, sep=",")
