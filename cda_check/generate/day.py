"""Writes a generated day: its orders, its trades, and the truth about its faults."""

from __future__ import annotations

import json
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache, partial
from pathlib import Path
from random import Random

import pyarrow as pa

from cda_check import engines
from cda_check.generate.faults import Plan, Saboteur, Truth
from cda_check.generate.workloads import COLUMNS, COMPLEX_COLUMNS, Row, Workload
from cda_check.logs import Logs
from cda_check.model.errors import CheckError
from cda_check.model.settings import Settings
from cda_check.write import atomic, table
from cda_check.write.cells import Speller
from cda_check.write.expected import write_trades
from cda_check.write.primitives import PAPER_FILLER, PAPER_WORDS

OPENING = datetime(2024, 1, 2, 9, 30)
_SCRAMBLE = 0x9E3779B97F4A7C15F39CC0605CEDC835  # odd, so that no two ids meet


@dataclass(frozen=True)
class Day:
    count: int
    seed: int
    workload: str = "market"
    is_complex: bool = False
    symbols: int = 1
    faults: int = 0
    layout: str = "table"
    realistic: bool = False  # UUIDs, ISO timestamps and prices in cents

    def __post_init__(self) -> None:
        if self.layout == "paper" and (self.is_complex or self.symbols > 1 or self.realistic):
            raise CheckError("the paper layout cannot express --complex, --symbols or --realistic")
        if self.workload == "sorting" and self.is_complex:
            raise CheckError("the sorting workload has no complex orders")

    def header(self) -> list[str] | None:
        columns = [*COLUMNS, *(COMPLEX_COLUMNS if self.is_complex else ()), *["symbol"] * (self.symbols > 1)]
        return None if self.layout == "paper" else columns

    def rows(self) -> Iterator[Sequence[object]]:
        workload = Workload(Random(f"orders {self.seed}").random, self.symbols, self.is_complex)
        rows: Iterator[Row] = getattr(workload, self.workload)(self.count)
        if self.layout == "paper":
            return (_in_paper(row, time) for time, row in enumerate(rows))
        if self.is_complex or self.realistic or self.symbols > 1:
            return (self._in_full(row, time) for time, row in enumerate(rows))
        return ((row.command, row.id, time, row.quantity, row.price) for time, row in enumerate(rows))

    def _in_full(self, row: Row, time: int) -> list[object]:
        cells: list[object] = [row.command, row.id, time, row.quantity, row.price]
        if self.realistic:
            cells[1:] = (
                _uuid(row.id),
                f"{_second(time // 500)}.{time % 500 * 2000:06}Z",
                row.quantity,
                _cents(row.price),
            )
        if self.is_complex:
            stop = _cents(row.stop_price) if self.realistic else row.stop_price
            cells += [row.type, row.time_in_force, stop, row.display_quantity, row.owner]
        return [*cells, f"S{row.symbol + 1:04}"] if self.symbols > 1 else cells


def write(day: Day, orders: str, trades: str | None, truth: str | None) -> None:
    plan = Plan(Random(f"faults {day.seed}").random, day.faults, day.count, has_prices=day.layout != "paper")
    with ExitStack() as files:
        draft = files.enter_context(atomic.replacing(orders))
        with table.rows_to(draft, orders, day.header()) as rows:
            rows.writerows(day.rows())
        if trades:
            logs = Logs.open(draft, pa.table({}), Settings(), files)
            speller, engine = Speller(logs.context, trades, day.layout), engines.named(engines.DEFAULT)()
            target = files.enter_context(atomic.replacing(trades))
            write_trades(logs, logs.orders(), engine, target, speller, partial(Saboteur, plan))
        if plan.due:
            raise CheckError(f"this day has room for only {len(plan.truth)} of {day.faults} faults; raise --count")
        if truth:
            _write_truth(files.enter_context(atomic.replacing(truth)), truth, plan.truth)


def _write_truth(draft: Path, path: str, truth: list[Truth]) -> None:
    if path.lower().endswith((".csv", *table.PARQUET)):
        with table.rows_to(draft, path, Truth._fields) as rows:
            rows.writerows(truth)
    else:
        draft.write_text(json.dumps([fault._asdict() for fault in truth], indent=2) + "\n")


def _in_paper(row: Row, time: int) -> Sequence[object]:
    terms = PAPER_FILLER if row.command == "delete" else (row.quantity, row.price)
    return PAPER_WORDS[row.command], row.id, time, *terms


def _uuid(number: int) -> str:
    return str(uuid.UUID(int=number * _SCRAMBLE % 2**128))


def _cents(price: int | None) -> str | None:
    return None if price is None else f"{'-' * (price < 0)}{abs(price) // 100}.{abs(price) % 100:02}"


@lru_cache(maxsize=1)
def _second(second: int) -> str:
    return (OPENING + timedelta(seconds=second)).isoformat()
