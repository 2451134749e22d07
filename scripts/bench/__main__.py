from __future__ import annotations

import argparse
import os
import platform
from pathlib import Path

from bench import accuracy, cliffs, feeds, following, formats, hunting, incidents, paper, shapes, targets
from bench.measure import Bench

SECTIONS = {
    "reading": targets.against_reading,
    "cliffs": cliffs.measure,
    "allocation": shapes.allocation,
    "hunting": hunting.measure,
    "faults": targets.with_faults,
    "incidents": incidents.measure,
    "follow": following.measure,
    "formats": formats.measure,
    "feeds": feeds.measure,
    "engines": targets.against_engines,
    "shapes": shapes.measure,
    "accuracy": accuracy.measure,
    "growth": targets.growth,
    "paper": paper.measure,
}
USUAL = ["reading", "cliffs", "formats", "feeds", "faults", "engines", "shapes"]


def main() -> None:
    parser = argparse.ArgumentParser("scripts/benchmark", description="Prints Markdown tables of speed and memory.")
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)} (default: {' '.join(USUAL)})")
    parser.add_argument("--count", type=int, default=10_000_000, help="orders in a day")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each command, of which the least counts")
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / ".build" / "benchmark")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - SECTIONS.keys():
        parser.error(f"no such section: {', '.join(unknown)}")
    arguments.data.mkdir(parents=True, exist_ok=True)
    print(f"{arguments.count:,} orders; {os.cpu_count()} cores; Python {platform.python_version()}")
    for section in arguments.sections or USUAL:
        SECTIONS[section](Bench(arguments.data, arguments.count, arguments.rounds))


main()
