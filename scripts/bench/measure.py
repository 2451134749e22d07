"""Runs commands in turns, and makes the logs that they need."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

BIN = Path(sys.executable).parent
READ = "import sys, pyarrow.csv; tables = [pyarrow.csv.read_csv(path) for path in sys.argv[1:]]"


class Command(NamedTuple):
    words: Sequence[object]
    exit_code: int = 0


class Result(NamedTuple):
    seconds: float
    megabytes: float
    processor: float  # seconds, of all cores


def checking(*arguments: object, exit_code: int = 0) -> Command:
    return Command([BIN / "cda-check", *arguments], exit_code)


def reading(*paths: Path) -> Command:
    return Command([sys.executable, "-c", READ, *paths])


def write_expected(trades: Path, orders: Path, *flags: object) -> None:
    words = [BIN / "cda-check", orders, os.devnull, "--write-expected", trades, *map(str, flags)]
    subprocess.run(words, stdout=subprocess.DEVNULL, check=False)


def run(command: Command) -> Result:
    start = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command.words], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != command.exit_code:
        sys.exit(f"exit code {process.returncode} from {process.args}")
    return Result(
        seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6, usage.ru_utime + usage.ru_stime
    )


@dataclass
class Bench:
    folder: Path
    count: int
    rounds: int

    def in_turns(self, commands: Mapping[str, Command]) -> dict[str, Result]:
        """The least times and the peak memory of each. A busy host only ever adds time."""
        results: dict[str, list[Result]] = {name: [] for name in commands}
        for _ in range(self.rounds):
            for name, command in commands.items():
                results[name].append(run(command))
        columns = {name: list(zip(*found, strict=True)) for name, found in results.items()}
        return {name: Result(min(own[0]), max(own[1]), min(own[2])) for name, own in columns.items()}

    def made(self, name: str, write: Callable[..., None], *arguments: object) -> Path:
        """A file that `write` makes from its path and these arguments. It is kept for the next run."""
        if not (path := self.folder / name).exists():
            print(f"generating {name}", file=sys.stderr)
            with ProcessPoolExecutor(1) as pool:  # a child's peak memory starts from its parent's size
                pool.submit(write, draft := path.with_stem("draft"), *arguments).result()
            draft.rename(path)
        return path

    def day(self, *flags: object, count: int = 0, seed: int = 1, suffix: str = "csv") -> tuple[Path, Path]:
        """Generated logs, which are kept for the next run."""
        count = count or self.count
        name = "-".join(str(part).lstrip("-") for part in (count, seed, *flags))
        orders, trades = (self.folder / f"{name}-{log}.{suffix}" for log in ("orders", "trades"))
        if not (orders.exists() and trades.exists()):
            print(f"generating {orders.name}", file=sys.stderr)
            run(Command([BIN / "cda-gen", orders, trades, "--count", count, "--seed", seed, *flags]))
        return orders, trades


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ratio(name: str, ours: Result, base: Result, most: float | None, megabytes: int | None = None) -> None:
    times = ours.seconds / base.seconds
    seconds = f"{ours.seconds:.2f} s", f"{base.seconds:.2f} s"
    row(
        name,
        *seconds,
        f"{times:.2f}",
        _target(times, most),
        f"{ours.megabytes:.0f}",
        _target(ours.megabytes, megabytes),
    )


def _target(found: float, most: float | None) -> str:
    return "" if most is None else f"{most:,g}" + ("" if found <= most else ": **missed**")


def ratio_heading(title: str, base: str) -> None:
    heading(title, "Checking", base, "Ratio", "At most", "Peak MB", "At most")
