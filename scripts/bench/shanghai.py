"""A real exchange's feed at a realistic size: one stock's day, repeated as many interleaved symbols."""

from __future__ import annotations

import gzip
import os
from pathlib import Path

SYMBOLS = 50


def day(folder: Path) -> tuple[Path, Path] | None:
    """None where the real logs are absent."""
    source = Path(os.environ.get("CDA_CHECK_DATA", ""), "sse")
    if not source.is_dir():
        return None
    orders, trades = folder / "shanghai-orders.csv", folder / "shanghai-trades.csv"
    if not trades.exists():
        _repeat(source / "entrust.csv.gz", orders)
        _repeat(source / "trade.csv.gz", trades)
    return orders, trades


def _repeat(source: Path, target: Path) -> None:
    with gzip.open(source, "rt") as lines, target.open("w") as file:
        file.write(header := next(lines))
        symbol, sequence = (header.rstrip().split(",").index(name) for name in ("SecurityID", "BizIndex"))
        for line in lines:
            cells = line.rstrip().split(",")
            first = int(cells[sequence]) * SYMBOLS
            for copy in range(SYMBOLS):
                cells[symbol], cells[sequence] = str(600_000 + copy), str(first + copy)
                file.write(",".join(cells) + "\n")
