"""One faulty day gives the same findings however it is written."""

import json
from copy import copy
from random import Random

import pytest

from tests.logs.fix.test_fix import one_log, verdict
from tests.naive import KINDS, Naive, random_day

# FIX has no word for a self-trade decrement, and a day order needs a second day.
TERMS = [*KINDS, "post_only_column", "hidden", "min_quantity", "self_trade", "quote_quantity", "expire_time"]
NAMES = """command id quantity price type time_in_force stop_price display_quantity owner side post_only hidden
    min_quantity self_trade quote_quantity expire_time timestamp"""
SIDES = {"buy": 1, "sell": 2, None: None}
TYPES = {"market": 1, "limit": 2, "stop": 3, "stop_limit": 4}
LASTS = {"gtc": 1, "post_only": 1, "ioc": 3, "fok": 4}
PREVENTION = {"cancel-incoming": 1, "cancel-resting": 2, "cancel-both": 3}


class Recorded(Naive):
    """Keeps each row as it came, with its trades. Now and then a trade is logged at a wrong price."""

    def __init__(self):
        super().__init__(update_quantity="total")
        self.events, self.planted = [], []

    def take(self, row):
        row.owner = row.owner or "D"  # every message has a sender
        row.self_trade = row.self_trade if row.self_trade in PREVENTION else None
        row.timestamp = len(self.lines)
        given, done = copy(row), len(self.matchings)
        super().take(row)
        trades = [trade for _, matching in self.matchings[done:] for trade in matching]
        if trades and row.timestamp > 100 * (len(self.planted) + 1):
            self.planted.append(row.timestamp)
            trades[0] = (*trades[0][:3], trades[0][3] + 1)
        self.events.append((given, trades))


def clock(step):
    return step and f"20240102-09:30:00.{step:09}"


def cells(row):
    found = {name: getattr(row, name) for name in NAMES.split()}
    found |= {name: clock(found[name]) for name in ("timestamp", "expire_time")}
    return {name: "" if cell in (None, "limit", "gtc") else cell for name, cell in found.items()}


def as_tables(shell, events):
    orders = [cells(events[0][0]), *(cells(row).values() for row, _ in events)]
    trades = [",".join(map(str, trade)) for _, trades in events for trade in trades]
    orders = "\n".join(",".join(map(str, row)) for row in orders)
    return [shell.file("orders.csv", orders), shell.file("trades.csv", trades)], range(2, len(events) + 2)


def as_json(shell, events):
    lines, places = [], []
    for row, trades in events:
        lines.append({name: cell for name, cell in cells(row).items() if cell != ""})
        places.append(len(lines))
        for bid, ask, quantity, price in trades:
            fill = {"command": "fill", "quantity": quantity, "price": price, "match_id": len(lines)}
            lines += [fill | {"id": ask, "side": "sell"}, fill | {"id": bid, "side": "buy"}]
    return [shell.file("events.jsonl", "\n".join(map(json.dumps, lines)))], places


def as_fix(shell, events):
    lines, places, owners, names = [], [], {}, {}

    def send(client, kind, tags):
        lines.append(" ".join([client, kind, *(f"{tag}={cell}" for tag, cell in tags.items() if cell is not None)]))

    for step, (row, trades) in enumerate(events, 1):
        places.append(len(lines) + 1)
        request = f"r{step}"
        terms = {11: request, 38: row.quantity, 44: row.price, 99: row.stop_price}
        if row.command == "cancel_all":
            send(row.owner, "q", {11: request, 530: 7, 54: SIDES[row.side]})
        elif row.command in SIDES:
            owners[row.id], names[row.id] = row.owner, request
            terms |= {54: SIDES[row.command], 40: TYPES[row.type], 59: LASTS[row.time_in_force], 110: row.min_quantity}
            terms |= {111: 0 if row.hidden else row.display_quantity, 152: row.quote_quantity}
            terms |= {18: 6 if row.post_only or row.time_in_force == "post_only" else None}
            send(row.owner, "D", terms | {126: clock(row.expire_time), 2964: PREVENTION.get(row.self_trade)})
            send(row.owner, "8", {11: request, 37: row.id, 150: 0})
        else:
            is_update = row.command == "update"
            send(
                owners[row.id], "G" if is_update else "F", (terms if is_update else {11: request}) | {41: names[row.id]}
            )
            send(owners[row.id], "8", {11: request, 41: names[row.id], 37: row.id, 150: 5 if is_update else 4})
            names[row.id] = request
        for *parties, quantity, price in trades:
            for side, name in enumerate(parties, 1):
                send(owners[name], "8", {11: names[name], 37: name, 150: "F", 54: side, 32: quantity, 31: price})
    # A request is logged at the time of its row.
    steps = {line: step for step, line in enumerate(places, 1)}
    text, step = [], 0
    for line, message in enumerate(one_log("\n".join(lines), "4.4").splitlines(True), 1):
        step = steps.get(line, step)
        text.append(clock(step) + message[message.index(" : ") :])
    return [shell.file("fix.log", "".join(text))], places


@pytest.mark.parametrize("seed", range(3))
def test_tables_json_lines_and_fix_agree(shell, seed):
    day = random_day(Random(seed), 1500, Recorded(), [*TERMS, "cancel_all"])
    found = []
    for write in (as_tables, as_json, as_fix):
        logs, places = write(shell, day.events)
        report = verdict(shell, *logs, *day.flags())
        assert (report["orders"], report["trades"]) == (1500, sum(len(trades) for _, trades in day.events))
        assert [places.index(each["order_line"]) + 1 for each in report["findings"]] == day.planted, write.__name__
        for trade in (trade for finding in report["findings"] for trade in finding["actual"]):
            assert bool(trade.pop("trade_id", None)) == (write is as_json)
        found.append([[each[key] for key in ("rule", "order_id", "expected", "actual")] for each in report["findings"]])
    assert len(day.planted) >= 10
    assert found[0] == found[1] == found[2]
