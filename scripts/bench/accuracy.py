"""How well the diagnosis finds the generator's faults."""

from __future__ import annotations

import json
from collections import Counter

from bench.measure import BIN, Bench, Command, checking, heading, row, run

DAYS, ORDERS, FAULTS = 20, 100_000, 100


def measure(bench: Bench) -> None:
    orders, trades, truth, report = (
        bench.folder / f"accuracy-{name}" for name in ("o.csv", "t.csv", "truth", "report")
    )
    made: Counter[str] = Counter()
    exact: Counter[str] = Counter()
    findings = 0
    for seed in range(1001, 1001 + DAYS):
        shape = ["--count", ORDERS, "--seed", seed, "--complex", "--faults", FAULTS, "--truth", truth]
        run(Command([BIN / "cda-gen", orders, trades, *shape]))
        run(checking(orders, trades, "--max-findings", 0, "--json", report, exit_code=1))
        lines = [finding["order_line"] for finding in json.loads(report.read_text())["findings"]]
        findings += len(lines)
        for fault in json.loads(truth.read_text()):
            made[fault["kind"]] += 1
            exact[fault["kind"]] += fault["order_line"] in lines
    heading("Fault", "Made", "Reported at the exact line")
    for kind in sorted(made):
        row(f"`{kind}`", made[kind], exact[kind])
    row("All", f"{made.total():,}", f"{exact.total():,} ({exact.total() / made.total():.1%})")
    print(f"\n{findings:,} findings for {made.total():,} faults.")
