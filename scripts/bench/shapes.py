"""Order logs built to make a careless engine quadratic. Four times the size should take about four times as long."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from pathlib import Path
from random import Random

from bench.measure import Bench, checking, heading, row, run

HEADER = "command,id,quantity,price,type,stop_price,symbol\n"


def shuffled(size: int) -> list[int]:
    return Random(1).sample(range(1, size + 1), size)


def one_price(size: int) -> Iterator[str]:
    """Orders at one price, deleted in random order"""
    yield from (f"buy,{order},1,100,,,A" for order in range(1, size + 1))
    yield from (f"delete,{order},,,,,A" for order in shuffled(size))


def levels(size: int) -> Iterator[str]:
    """A price level for each order, then one order that sweeps them"""
    yield from (f"sell,{order},1,{order},,,A" for order in shuffled(size))
    yield f"buy,0,{size},,market,,A"


def stops(size: int) -> Iterator[str]:
    """Waiting stops, beside as many trades that trigger none"""
    yield from (f"buy,{order},1,,stop,{order + 100},A" for order in shuffled(size))
    yield from (f"{'buy' if order % 2 else 'sell'},{size + order},1,100,,,A" for order in range(1, size + 1))


def failing_foks(size: int) -> Iterator[str]:
    """FOKs that fail against a deep book"""
    yield from (f"sell,{order},1,{order},,,A" for order in shuffled(size))
    yield from (f"buy,{size + order},{order + 1},{order},fok,,A" for order in shuffled(size))


def wide_ids(size: int) -> Iterator[str]:
    """Ids that are all multiples of 2^32"""
    yield from (f"buy,{order << 32},1,{order % 100},,,A" for order in range(1, size + 1))
    yield from (f"delete,{order << 32},,,,,A" for order in shuffled(size))


def grouped(size: int) -> Iterator[str]:
    """10n orders in 100 symbols, grouped in opposite orders in the two files"""
    for symbol in range(100):
        yield from (f"{'buy' if order % 2 else 'sell'},{order},1,100,,,S{symbol}" for order in range(size // 10))


def _logs(bench: Bench, shape: Callable[[int], Iterator[str]], size: int) -> tuple[Path, Path]:
    orders, trades = (bench.folder / f"{shape.__name__}-{size}-{log}.csv" for log in ("orders", "trades"))
    if not trades.exists():
        # In another process: a child's peak memory starts from its parent's size.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(_write, shape, size, orders, trades).result()
    return orders, trades


def _write(shape: Callable[[int], Iterator[str]], size: int, orders: Path, trades: Path) -> None:
    with orders.open("w") as file:
        file.writelines(chain([HEADER], (line + "\n" for line in shape(size))))
    has_trades = shape in (levels, stops, grouped)
    run(checking(orders, os.devnull, "--write-expected", trades, exit_code=int(has_trades)))
    if shape is grouped:
        header, *lines = trades.read_text().splitlines(keepends=True)
        trades.write_text(header + "".join(sorted(lines, key=lambda line: -int(line.rpartition("S")[2]))))


def measure(bench: Bench) -> None:
    size = bench.count // 10
    heading("Shape", f"n = {size // 4:,}", f"n = {size:,}", "Ratio", "Peak memory")
    days = {"The `sorting` workload": [bench.day("--workload", "sorting", count=2 * n) for n in (size // 4, size)]}
    for shape in (one_price, levels, stops, failing_foks, wide_ids, grouped):
        days[str(shape.__doc__)] = [_logs(bench, shape, n) for n in (size // 4, size)]
    for name, (small, large) in days.items():
        first, second = bench.in_turns({"small": checking(*small), "large": checking(*large)}).values()
        times = f"{first.seconds:.2f} s", f"{second.seconds:.2f} s", f"{second.seconds / first.seconds:.1f}"
        row(name, *times, f"{second.megabytes:.0f} MB")
