"""The simulator's exchange as an engine that has every feature."""

import csv
from decimal import Decimal
from fractions import Fraction

from tests.naive import Order
from tests.simulator.exchange import played

WORDS = ("command", "id", "symbol", "type", "time_in_force", "owner", "broker", "customer", "hidden", "peg")


def trades_of(lines, *rules):
    rules = {name: int(value) if value.isdigit() else value for name, value in (rule.split("=") for rule in rules)}
    reader = csv.DictReader(lines)
    cells = ({name: _value(name, cell) for name, cell in row.items() if cell} for row in reader)
    trades = played(
        [Order(**{"id": "", "symbol": "S0001"} | row) for row in cells], {"pegs": "own-book"} | rules
    ).trades()
    found = [["bid_id", "ask_id", "quantity", "price", "symbol"]]
    found += [
        [each.bid, each.ask, each.quantity, Decimal(round(each.price * 1000)) / 1000, each.symbol] for each in trades
    ]
    return "".join(",".join(map(str, row[: 4 + ("symbol" in reader.fieldnames)])) + "\n" for row in found)


def _value(name, cell):
    return cell if name in WORDS else Fraction(cell) if "price" in name or "." in cell else int(cell)
