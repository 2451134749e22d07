"""How many logs a second cda-test tries, on the example adapter in Python."""

from __future__ import annotations

import sys

from bench.measure import BIN, Bench, Command, heading, row
from bench.targets import EXAMPLES

LOGS = {"fresh": 100, "kept": 1000}


def measure(bench: Bench) -> None:
    engine = "--", sys.executable, EXAMPLES / "adapters" / "engine.py"
    flags = {"fresh": [], "kept": ["--keep-alive"]}
    found = bench.in_turns(
        {
            name: Command([BIN / "cda-test", "--logs", LOGS[name], "--seconds", 999, *flags[name], *engine])
            for name in LOGS
        }
    )
    fresh, kept = (LOGS[name] / found[name].seconds for name in LOGS)
    heading("Logs a second, kept alive", "With a fresh process for each", "Ratio", "At least")
    row(f"{kept:.0f}", f"{fresh:.0f}", f"{kept / fresh:.1f}", 5)
