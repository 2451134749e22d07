"""The project's speed and memory targets."""

from __future__ import annotations

import sys
from pathlib import Path

from bench.measure import Bench, Command, checking, heading, ratio, ratio_heading, reading, row

EXAMPLES = Path(__file__).parents[2] / "examples"
WIDE = ("--symbols", 2000, "--complex", "--realistic")


def against_reading(bench: Bench) -> None:
    ratio_heading("Logs", "Baseline")
    market = bench.day()
    found = bench.in_turns(
        {"csv": checking(*market), "read": reading(*market), "parquet": checking(*bench.day(suffix="parquet"))}
    )
    ratio("CSV, `market`, against reading", found["csv"], found["read"], 1.5)
    ratio("Parquet, `market`, against CSV", found["parquet"], found["csv"], 1)
    for name, flags, most in (("`uniform`", ("--workload", "uniform"), 2.2), ("2,000 symbols", WIDE, 3)):
        day = bench.day(*flags)
        found = bench.in_turns({"check": checking(*day), "read": reading(*day)})
        ratio(f"CSV, {name}, against reading", found["check"], found["read"], most)
    imports = Command([sys.executable, "-c", "import pyarrow.csv, rich.console, click"])
    found = bench.in_turns({"check": checking(EXAMPLES / "orders.csv", EXAMPLES / "trades.csv"), "imports": imports})
    ratio("The example, against imports alone", found["check"], found["imports"], 2)


def with_faults(bench: Bench) -> None:
    ratio_heading("Trade book", "Clean run")
    orders, trades = bench.day()
    empty = bench.folder / "empty.csv"
    empty.write_text("bid_id,ask_id,quantity,price\n")
    cases = {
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
            "certify": checking(*tenth, "--certify"),
        }
    )
    heading("Run", "Orders", "Time", "`native`", "Ratio", "Target")
    for name, slow, fast, target in (
        ("`--engine tree`", "tree", "whole", "at least 10"),
        ("`pyorderbook`", "other", "tenth", "at least 20"),
        ("`--certify`", "certify", "tenth", "at most 60"),
    ):
        count = bench.count if fast == "whole" else bench.count // 10
        times = found[slow].seconds, found[fast].seconds
        row(name, f"{count:,}", f"{times[0]:.2f} s", f"{times[1]:.2f} s", f"{times[0] / times[1]:.1f}", target)


def growth(bench: Bench) -> None:
    ratio_heading("Growth", "A tenth of it")
    found = bench.in_turns({"long": checking(*bench.day(count=10 * bench.count)), "usual": checking(*bench.day())})
    ratio(f"{10 * bench.count:,} `market` orders", found["long"], found["usual"], 12)
