"""Order logs built to make a careless engine quadratic. Four times the size should take about four times as long."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from random import Random
from typing import Any

from bench.measure import Bench, checking, heading, ratio, ratio_heading, row, write_expected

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


def one_lots(size: int) -> Iterator[str]:
    """One level, from which a tenth as many orders take one lot each, by `top,pro-rata,levelling,fifo`"""
    yield from (f"buy,{order},{1 + order % 50},100,,,A" for order in range(1, size + 1))
    yield from (f"sell,{size + order},1,100,,,A" for order in range(1, size // 10 + 1))


FLAGS = {one_lots: ("--allocation", "top,pro-rata,levelling,fifo")}


def _logs(bench: Bench, shape: Callable[[int], Iterator[str]], size: int) -> tuple[object, ...]:
    orders = bench.made(f"{shape.__name__}-{size}-orders.csv", _write_orders, shape, size)
    return (
        orders,
        bench.made(f"{shape.__name__}-{size}-trades.csv", _write_trades, shape, orders),
        *FLAGS.get(shape, ()),
    )


def _write_orders(orders: Path, shape: Callable[[int], Iterator[str]], size: int) -> None:
    with orders.open("w") as file:
        file.writelines(chain([HEADER], (line + "\n" for line in shape(size))))


def _write_trades(trades: Path, shape: Callable[[int], Iterator[str]], orders: Path) -> None:
    write_expected(trades, orders, *FLAGS.get(shape, ()))
    if shape is grouped:
        header, *lines = trades.read_text().splitlines(keepends=True)
        trades.write_text(header + "".join(sorted(lines, key=lambda line: -int(line.rpartition("S")[2]))))


def allocation(bench: Bench) -> None:
    flags = "--allocation", "pro-rata,fifo"
    orders, by_time = bench.day("--workload", "crowded")
    shared = bench.made(f"{bench.count}-pro-rata-trades.csv", write_expected, orders, *flags)
    found = bench.in_turns({"shared": checking(orders, shared, *flags), "by time": checking(orders, by_time)})
    ratio_heading("Work", "By time")
    ratio("Pro-rata, with 100 orders at a level", found["shared"], found["by time"], 3)
    _table(bench, {}, [one_lots])


def measure(bench: Bench) -> None:
    size = bench.count // 10
    days = {"The `sorting` workload": [bench.day("--workload", "sorting", count=2 * n) for n in (size // 4, size)]}
    _table(bench, days, [one_price, levels, stops, failing_foks, wide_ids, grouped])


def _table(bench: Bench, days: dict[str, list[Any]], shapes: list[Callable[[int], Iterator[str]]]) -> None:
    size = bench.count // 10
    heading("Shape", f"n = {size // 4:,}", f"n = {size:,}", "Ratio", "Peak memory")
    for shape in shapes:
        days[str(shape.__doc__)] = [_logs(bench, shape, n) for n in (size // 4, size)]
    for name, (small, large) in days.items():
        first, second = bench.in_turns({"small": checking(*small), "large": checking(*large)}).values()
        times = f"{first.seconds:.2f} s", f"{second.seconds:.2f} s", f"{second.seconds / first.seconds:.1f}"
        row(name, *times, f"{second.megabytes:.0f} MB")
