"""Order logs for timing that are made without the product, and that `limit.c` can check."""

from __future__ import annotations

from collections.abc import Iterator
from math import log
from pathlib import Path
from random import Random

from bench.measure import Bench, write_expected


def day(bench: Bench, workload: str, symbols: int = 1, count: int = 0) -> tuple[Path, Path]:
    name = f"big-{workload}-{count or bench.count}-{symbols}"
    orders = bench.made(f"{name}-orders.csv", _write, workload, count or bench.count, symbols)
    return orders, bench.made(f"{name}-trades.csv", write_expected, orders)


def _write(path: Path, workload: str, count: int, symbols: int) -> None:
    """Each symbol has the same day, and they take turns at random."""
    rows = {"market": _market, "uniform": _uniform}[workload]
    days, turns = [rows(Random(1)) for _ in range(symbols)], list(range(symbols)) * (count // symbols)
    Random(2).shuffle(turns)
    ends = [f",S{symbol:02}\n" for symbol in range(symbols)] if symbols > 1 else ["\n"]
    with path.open("w") as file:
        file.write("command,id,timestamp,quantity,price" + ",symbol" * (symbols > 1) + "\n")
        file.writelines(next(days[symbol]) % time + ends[symbol] for time, symbol in enumerate(turns))


def _geometric(random: Random, chance: float) -> int:
    return 1 + int(log(1 - random.random()) / log(1 - chance))


def _market(random: Random) -> Iterator[str]:
    """Prices near a drifting mid. Nearly half of the rows delete a recent id, which may be gone."""
    ids, drift = 0, 0.0
    while True:
        choice, drift = random.random(), drift + random.gauss(0, 0.05)
        if ids and choice >= 0.52:
            yield f"delete,{max(1, ids + 1 - _geometric(random, 1 / 20))},%d,,"
        else:
            ids, (command, sign) = ids + 1, ("buy", -1) if choice < 0.26 else ("sell", 1)
            price = 100_000 + int(drift) + sign * (_geometric(random, 0.15) - 2)
            yield f"{command},{ids},%d,{1 + int(499 * random.random())},{price}"


def _uniform(random: Random) -> Iterator[str]:
    """The paper's workload: Buy, Sell and Delete a third each, at uniform prices."""
    ids, draw = 0, random.random
    while True:
        if (choice := draw()) >= 2 / 3 and ids:
            yield f"delete,{1 + int(draw() * ids)},%d,,"
        else:
            ids, command = ids + 1, "buy" if choice < 1 / 3 else "sell"
            yield f"{command},{ids},%d,{1 + int(10_000 * draw())},{10_000 + int(10_001 * draw())}"
