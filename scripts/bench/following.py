"""How soon --follow catches up and then prints a finding, and what it costs while the logs are still. Linux only."""

from __future__ import annotations

import os
import shutil
import statistics
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from bench.measure import BIN, Bench, checking, heading, row, run
from bench.targets import GROWING

STILL_SECONDS = 2
TICK = 0.05


class Followed(NamedTuple):
    catching_up: float  # seconds
    idle_share: float  # of one core
    delay: float  # seconds from a wrong trade to its finding
    megabytes: float


def measure(bench: Bench) -> None:
    heading("Logs", "Plain check", "Catching up", "Ratio", "Peak MB", "Of a core, while still", "A finding takes")
    days = {
        "A growing book": bench.day(*GROWING),
        "A growing book, 50 symbols": bench.day(*GROWING, "--symbols", 50),
        "A steady book": bench.day(),
        "A steady book, a tenth as long": bench.day(count=bench.count // 10),
    }
    for name, logs in days.items():
        pairs = [(run(checking(*logs)).seconds, _follow(*logs)) for _ in range(bench.rounds)]
        plain = statistics.median(seconds for seconds, _ in pairs)
        found = Followed(*map(statistics.median, zip(*(followed for _, followed in pairs), strict=True)))
        times = f"{plain:.2f} s", f"{found.catching_up:.2f} s", f"{found.catching_up / plain:.2f}"
        row(name, *times, f"{found.megabytes:.0f}", f"{found.idle_share:.1%}", f"{found.delay:.2f} s")


def _follow(orders: Path, trades: Path) -> Followed:
    """Follows the logs less their last trade, and then appends that with ten times the quantity."""
    growing = Path(shutil.copy(trades, trades.with_name("followed-trades.csv")))
    with growing.open("r+b") as file:
        names = file.readline().rstrip().split(b",")
        file.seek(-1000, os.SEEK_END)
        last = file.readlines()[-1]
        file.truncate(file.seek(-len(last), os.SEEK_END))
        cells = last.rstrip().split(b",")
        cells[names.index(b"quantity")] += b"0"
        words = [BIN / "cda-check", orders, growing, "--follow"]
        with subprocess.Popen(words, stdout=subprocess.PIPE) as process:
            catching_up = _until_still(process.pid)
            megabytes, before = _peak(process.pid), _processor_time(process.pid)
            time.sleep(STILL_SECONDS)
            idle_share = (_processor_time(process.pid) - before) / STILL_SECONDS
            began = time.perf_counter()
            file.write(b",".join(cells) + b"\n")
            file.flush()
            assert process.stdout and process.stdout.readline()
            delay = time.perf_counter() - began
            process.terminate()
            process.communicate()
    growing.unlink()
    return Followed(catching_up, idle_share, delay, megabytes)


def _until_still(process: int) -> float:
    """Waits until the process has been nearly idle for a second, and returns for how long it was busy."""
    began = busy_until = time.perf_counter()
    while time.perf_counter() - busy_until < 1:
        before = _processor_time(process)
        time.sleep(TICK)
        if _processor_time(process) - before > TICK / 2:
            busy_until = time.perf_counter()
    return busy_until - began


def _processor_time(process: int) -> float:
    user, system = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _peak(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
