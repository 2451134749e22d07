"""The project's speed and memory targets."""

from __future__ import annotations

import platform
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from bench import big_day, shanghai
from bench.measure import Bench, Command, checking, heading, ratio, ratio_heading, reading, row, run

EXAMPLES = Path(__file__).parents[2] / "examples"
GROWING = ("--workload", "growing")


class Work(NamedTuple):
    name: str
    logs: tuple[Path, Path] | None
    most: float | None = None  # times reading
    megabytes: int | None = None
    flags: tuple[str, ...] = ()
    exit_code: int = 0
    like: tuple[Path, Path] | None = None  # the same rows as CSV, for the baseline


def against_reading(bench: Bench) -> None:
    ratio_heading("Work", "Reading")
    one, many = big_day.day(bench, "market"), big_day.day(bench, "market", 50)
    one_short, growing = (many[0], without_a_trade(many[1])), bench.day(*GROWING)
    works = [
        Work("`market`", one, 1.0, 400),
        Work("`uniform`", big_day.day(bench, "uniform"), 1.3, 400),
        Work("`market`, 50 symbols", many, 1.0, 400),
        Work("The same with one trade missing", one_short, 2.0, 500, exit_code=1),
        Work("The same, clean, `--partial`", many, 2.0, 500, ("--partial",)),
        Work("The same, clean, `--sort`", many, 4.0, 1000, ("--sort",)),
        Work("The Shanghai day as 50 symbols, `--venue sse`", shanghai.day(bench.folder), 1.5, 400, ("--venue", "sse")),
        Work("One symbol, Parquet", bench.day(*GROWING, suffix="parquet"), like=growing),
        Work("One symbol, decimal prices, text ids and ISO times", bench.day(*GROWING, "--realistic")),
    ]
    for work in works:
        if not work.logs:
            print(f"left out, as CDA_CHECK_DATA names no real logs: {work.name}", file=sys.stderr)
            continue
        check = checking(*work.logs, *work.flags, exit_code=work.exit_code)
        found = bench.in_turns({"check": check, "read": reading(*work.like or work.logs)})
        ratio(work.name, found["check"], found["read"], work.most, work.megabytes)
    ratio_heading("Run", "Baseline")
    _against_the_limit(bench, one)
    found = bench.in_turns({"certify": checking(*one, "--certify"), "plain": checking(*one)})
    ratio("`--certify`, against a plain check", found["certify"], found["plain"], 3)
    imports = Command([sys.executable, "-c", "import pyarrow.csv, rich.console, click"])
    found = bench.in_turns({"check": checking(EXAMPLES / "orders.csv", EXAMPLES / "trades.csv"), "imports": imports})
    ratio("The example, against imports alone", found["check"], found["imports"], 2)


def _against_the_limit(bench: Bench, logs: tuple[Path, Path]) -> None:
    program = bench.folder / "limit"
    if platform.machine() != "x86_64" or not shutil.which("cc"):
        print("left out, as limit.c needs x86-64 and a C compiler", file=sys.stderr)
        return
    run(Command(["cc", "-O3", "-mpopcnt", "-o", program, Path(__file__).with_name("limit.c")]))
    found = bench.in_turns({"check": checking(*logs), "limit": Command([program, *logs])})
    ours, limit = (each._replace(seconds=each.processor) for each in found.values())
    ratio("`market`: processor time, against `limit.c`", ours, limit, 2.5)


def without_a_trade(trades: Path) -> Path:
    short = trades.with_stem(trades.stem + "-short")
    if not short.exists():
        # Not through memory: a child's peak starts at its parent's.
        shutil.copy(trades, short)
        with trades.open("rb") as whole, short.open("r+b") as file:
            whole.seek(trades.stat().st_size // 2)
            whole.readline()
            file.seek(whole.tell())
            whole.readline()
            shutil.copyfileobj(whole, file)
            file.truncate()
    return short


def with_faults(bench: Bench) -> None:
    ratio_heading("Trade log", "Clean run")
    orders, trades = bench.day()
    empty = bench.folder / "empty.csv"
    empty.write_text("bid_id,ask_id,quantity,price\n")
    cases = {
        "One trade missing": (without_a_trade(trades), 3),
        "1,000 faults": (bench.day("--faults", 1000)[1], 3),
        "Empty": (empty, 5),
        "From another day": (bench.day(seed=2)[1], 5),
    }
    commands = {name: checking(orders, path, exit_code=1) for name, (path, _) in cases.items()}
    found = bench.in_turns({"clean": checking(orders, trades), **commands})
    for name, (_, most) in cases.items():
        ratio(name, found[name], found["clean"], most)


def against_engines(bench: Bench) -> None:
    whole, tenth = bench.day(), bench.day(count=bench.count // 10)
    found = bench.in_turns(
        {
            "whole": checking(*whole),
            "tree": checking(*whole, "--engine", "tree"),
            "tenth": checking(*tenth),
            "other": Command([sys.executable, Path(__file__).with_name("other_engine.py"), *tenth]),
        }
    )
    heading("Run", "Orders", "Time", "`native`", "Ratio", "Target")
    for name, slow, fast, target in (
        ("`--engine tree`", "tree", "whole", "at least 10"),
        ("`pyorderbook`", "other", "tenth", "at least 20"),
    ):
        count = bench.count if fast == "whole" else bench.count // 10
        times = found[slow].seconds, found[fast].seconds
        row(name, f"{count:,}", f"{times[0]:.2f} s", f"{times[1]:.2f} s", f"{times[0] / times[1]:.1f}", target)


def growth(bench: Bench) -> None:
    ratio_heading("Growth", "A tenth of it")
    days = {"long": bench.day(count=10 * bench.count), "usual": bench.day()}
    found = bench.in_turns({name: checking(*day) for name, day in days.items()})
    ratio(f"{10 * bench.count:,} `market` orders", found["long"], found["usual"], 12)
    found = bench.in_turns(
        {name: checking(orders, without_a_trade(trades), exit_code=1) for name, (orders, trades) in days.items()}
    )
    ratio("The same with one trade missing", found["long"], found["usual"], 12)
