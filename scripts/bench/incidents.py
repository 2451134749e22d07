"""Days on which a bug lasts from open to close, against the clean run of the same orders."""

from __future__ import annotations

import sys
from collections import deque
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from random import Random

from bench.measure import Bench, checking, heading, row
from bench.targets import without_a_trade

LOGS = ("orders", "right", "newest-first", "own-limit")
SYMBOLS = ("ACME", "BOLT", "CIRR", "DYNE")
OWNERS = 40
RECENT = 2000  # a cancel picks among this many orders, which bounds the books
MID = 5000  # cents
OPEN, LENGTH = 34_200 * 10**6, 23_400 * 10**6  # microseconds


class Book:
    """One symbol's limit orders. A cancelled order stays in its queue, with nothing open, until a match reaches it."""

    def __init__(self, is_newest_first: bool) -> None:
        self.turn = -1 if is_newest_first else 0
        # By signed price, so that the best of either side is the lowest.
        self.sides: dict[int, dict[int, deque[int]]] = {1: {}, -1: {}}
        self.open: dict[int, int] = {}

    def enter(self, order: int, sign: int, quantity: int, price: int) -> list[tuple[int, int, int]]:
        """Returns each trade's resting order, quantity and price. `sign` is 1 for a bid and -1 for an ask."""
        trades, levels = [], self.sides[-sign]
        while quantity and levels and (best := min(levels)) <= sign * price:
            queue = levels[best]
            resting = queue[self.turn]
            left = self.open.pop(resting, 0)
            if traded := min(quantity, left):
                trades.append((resting, traded, sign * best))
                quantity -= traded
            if left > traded:
                self.open[resting] = left - traded
            else:
                del queue[self.turn]
                if not queue:
                    del levels[best]
        if quantity:
            self.open[order] = quantity
            self.sides[sign].setdefault(-sign * price, deque()).append(order)
        return trades


def write_day(count: int, paths: dict[str, Path]) -> None:
    """Writes one order log, and the trades that a right exchange and two faulty ones make of it."""
    random = Random(1).random
    books = {symbol: (Book(False), Book(True)) for symbol in SYMBOLS}
    recent = [(0, SYMBOLS[0], "")] * RECENT
    with ExitStack() as stack:
        orders, *logs = (stack.enter_context(paths[log].open("w")) for log in LOGS)
        right, newest_first, own_limit = logs
        orders.write("timestamp,symbol,command,id,quantity,price,owner\n")
        for log in logs:
            log.write("timestamp,symbol,bid_id,ask_id,quantity,price\n")
        for order in range(1, count + 1):
            time, at = _time(OPEN + order * LENGTH // count), int(random() * RECENT)
            old, symbol, owner = recent[at]
            # Unless it is gone from both books, the order that is picked is cancelled.
            if books[symbol][0].open.pop(old, 0) + books[symbol][1].open.pop(old, 0):
                orders.write(f"{time},{symbol},delete,{old},,,{owner}\n")
                continue
            symbol, owner = SYMBOLS[int(random() * len(SYMBOLS))], f"M{1 + int(random() * OWNERS):02}"
            recent[at] = order, symbol, owner
            sign, quantity = 1 if random() < 0.5 else -1, 10 + 10 * int(random() * 20)
            price = MID + sign * (int(random() * 10) - 7)
            orders.write(f"{time},{symbol},{'buy' if sign > 0 else 'sell'},{order},{quantity},{price / 100},{owner}\n")
            due, unfair = (book.enter(order, sign, quantity, price) for book in books[symbol])
            for log, trades, limit in ((right, due, 0), (newest_first, unfair, 0), (own_limit, due, price)):
                for resting, traded, paid in trades:
                    bid, ask = (order, resting) if sign > 0 else (resting, order)
                    log.write(f"{time},{symbol},{bid},{ask},{traded},{(limit or paid) / 100}\n")


def _time(microseconds: int) -> str:
    seconds, part = divmod(microseconds, 10**6)
    return f"2024-01-02T{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{part:06}"


def _day(bench: Bench) -> dict[str, Path]:
    """The logs, which are kept for the next run."""
    paths = {log: bench.folder / f"incidents-{bench.count}-{log}.csv" for log in LOGS}
    if not all(path.exists() for path in paths.values()):
        print(f"generating {paths['orders'].name}", file=sys.stderr)
        drafts = {log: path.with_suffix(".part") for log, path in paths.items()}
        # In another process: a child's peak memory starts from its parent's size.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_day, bench.count, drafts).result()
        for log, draft in drafts.items():
            draft.replace(paths[log])
    return paths


def measure(bench: Bench) -> None:
    paths = _day(bench)
    faulty = {
        "One trade missing": without_a_trade(paths["right"]),
        "Newest first, all day": paths["newest-first"],
        "Trades at the incoming limit, all day": paths["own-limit"],
    }
    commands = {name: checking(paths["orders"], trades, exit_code=1) for name, trades in faulty.items()}
    found = bench.in_turns({"Right": checking(paths["orders"], paths["right"]), **commands})
    heading("Trade log", "Checking", "Ratio to the clean run", "Peak MB")
    for name, (seconds, megabytes) in found.items():
        row(name, f"{seconds:.2f} s", f"{seconds / found['Right'].seconds:.2f}", f"{megabytes:.0f}")
