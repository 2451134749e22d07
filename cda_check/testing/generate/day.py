"""Writes a generated day: its orders, its trades, and the truth about its faults."""

import csv
import json
import sys
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from pathlib import Path
from random import Random

import pyarrow as pa

from cda_check.exchange import engines
from cda_check.logs.pair import Logs
from cda_check.model import ALL_FIELDS, CheckError, Rules, Settings, Unit
from cda_check.report import atomic
from cda_check.report.written import table
from cda_check.report.written.cells import Speller
from cda_check.report.written.expected import write_trades
from cda_check.report.written.primitives import PAPER_FILLER, PAPER_WORDS
from cda_check.testing.features import EXTRAS, columns_for, rules_for
from cda_check.testing.generate import extras
from cda_check.testing.generate.faults import FaultSchedule, FaultyExchange, Truth
from cda_check.testing.generate.featured import Featured
from cda_check.testing.generate.workloads import Workload
from cda_check.testing.rows import COLUMNS, COMPLEX_COLUMNS, Price, Row, symbol_name

OPENING = datetime(2024, 1, 2, 9, 30)
_SCRAMBLE = 0x9E3779B97F4A7C15F39CC0605CEDC835  # odd, so that no two ids meet


@dataclass(frozen=True)
class Day:
    """The options that decide a generated day."""

    count: int
    seed: int
    workload: str = "market"
    is_complex: bool = False
    symbols: int = 1
    faults: int = 0
    layout: str = "table"
    realistic: bool = False  # UUIDs, ISO timestamps and prices in cents
    extras: tuple[str, ...] = ()
    features: Sequence[str] = ()
    rules: Rules = field(default_factory=Rules)

    def __post_init__(self) -> None:
        if self.layout == "paper" and (self.is_complex or self.symbols > 1 or self.realistic):
            raise CheckError("the paper layout cannot express --complex, --symbols or --realistic")
        if self.workload == "sorting" and self.is_complex:
            raise CheckError("the sorting workload has no complex orders")
        if self.extras and not self.is_complex:
            raise CheckError("--with adds to --complex, so give that too")
        if self.features and (
            self.is_complex or self.realistic or self.layout == "paper" or self.workload == "sorting"
        ):
            raise CheckError(
                "--features decides the rows and columns by itself; leave out --complex, --realistic, --layout paper"
                " and --workload sorting"
            )

    @cached_property
    def extra_columns(self) -> list[str]:
        chosen = (each for name, each in EXTRAS.items() if name in self.extras)
        return [column for each in chosen for column in each.extra_columns or each.columns]

    def header(self) -> list[str] | None:
        if self.features:
            return list(dict.fromkeys([*columns_for(self.features), *["symbol"] * (self.symbols > 1)]))
        columns = [*COLUMNS, *(COMPLEX_COLUMNS if self.is_complex else ()), *self.extra_columns]
        columns += ["symbol"] * (self.symbols > 1)
        return None if self.layout == "paper" else columns

    def rows(self) -> Iterator[Sequence[object]]:
        """Returns the order log's rows, as cells in the order of the header."""
        workload = Workload(Random(f"orders {self.seed}").random, self.symbols, self.is_complex)
        if self.features:
            return self._featured(getattr(workload, self.workload)(sys.maxsize))
        rows: Iterator[Row] = getattr(workload, self.workload)(self.count)
        if chosen := [name for name in EXTRAS if name in self.extras]:
            rows = extras.mixed(rows, chosen, Random(f"extras {self.seed}").random, self.symbols)
        if self.layout == "paper":
            return (_in_paper(row, time) for time, row in enumerate(rows))
        if self.is_complex or self.realistic or self.symbols > 1:
            return (self._in_full(row, time) for time, row in enumerate(rows))
        return ((row.command, row.id, time, row.quantity, row.price) for time, row in enumerate(rows))

    def _featured(self, plain: Iterator[Row]) -> Iterator[Sequence[object]]:
        featured, header = Featured(self.features, Random(f"features {self.seed}").random, self.symbols), self.header()
        for time, row in enumerate(featured.rows(plain, self.count)):
            spelled = {"id": row.id or None, "timestamp": time, "symbol": symbol_name(row.symbol)}
            yield [spelled[name] if name in spelled else row.get(name) for name in header or ()]

    def _in_full(self, row: Row, time: int) -> list[object]:
        cells: list[object] = [row.command, row.id or None, time, row.quantity, row.price]
        if self.realistic:
            cells[1:] = (_uuid(row.id or None), _time(time), row.quantity, _cents(row.price))
        if self.is_complex:
            stop = _cents(row.stop_price) if self.realistic else row.stop_price
            cells += [row.type, row.time_in_force, stop, row.display_quantity, row.owner]
        cells += [self._spelled(column, row.extras.get(column)) for column in self.extra_columns]
        return [*cells, symbol_name(row.symbol)] if self.symbols > 1 else cells

    def _spelled(self, column: str, value: object) -> object:
        unit = ALL_FIELDS[column].unit
        if self.realistic and isinstance(value, int) and unit in (Unit.TIME, Unit.MONEY, Unit.PRICE):
            return _time(value) if unit is Unit.TIME else _cents(value)
        return value


def write(day: Day, orders: str, trades: str | None, truth: str | None) -> None:
    """Writes the order log, and the trade log and the truth about its faults if they have paths."""
    plan = FaultSchedule(Random(f"faults {day.seed}").random, day.faults, day.count, has_prices=day.layout != "paper")
    if day.rules.market == "rest" and day.rules.reference_price is None:
        raise CheckError("with --market rest two market orders may meet before any trade; give --reference-price too")
    with ExitStack() as files:
        draft = files.enter_context(atomic.replacing(orders))
        with table.rows_to(draft, orders, day.header()) as rows:
            rows.writerows(day.rows())
        if trades:
            write_them = _write_corrected if "corrections" in day.extras else _write_trades
            write_them(day, plan, draft, files.enter_context(atomic.replacing(trades)), trades)
        if plan.due:
            raise CheckError(f"this day has room for only {len(plan.truth)} of {day.faults} faults; raise --count")
        if truth:
            _write_truth(files.enter_context(atomic.replacing(truth)), truth, plan.truth)


def _write_trades(day: Day, plan: FaultSchedule, orders: Path, draft: Path, path: str) -> None:
    with ExitStack() as files:
        rules = rules_for([*day.extras, *day.features], day.rules)
        rules = rules.but({"lot_size": rules.lot_size or "1"}) if "quote-quantity" in day.extras else rules
        logs = Logs.open(orders, pa.table({}), Settings(rules=rules), files, "cancel-all" in day.extras)
        speller, engine = Speller(logs.context, path, day.layout), engines.named(engines.DEFAULT)()
        with logs.explaining():
            write_trades(logs, logs.orders(keep=False), engine, draft, speller, partial(FaultyExchange, plan))


def _write_corrected(day: Day, plan: FaultSchedule, orders: Path, draft: Path, path: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "trades.csv")
        _write_trades(day, plan, orders, plain, plain.name)
        with plain.open(newline="") as file:
            trades = csv.reader(file)
            header = next(trades)
            with table.rows_to(draft, path, [*header, *extras.CORRECTION_COLUMNS]) as rows:
                rows.writerows(extras.corrected(trades, header.index("quantity"), Random(f"busts {day.seed}").random))


def _write_truth(draft: Path, path: str, truth: list[Truth]) -> None:
    if path.lower().endswith((".csv", *table.PARQUET)):
        with table.rows_to(draft, path, Truth._fields) as rows:
            rows.writerows(truth)
    else:
        draft.write_text(json.dumps([fault._asdict() for fault in truth], indent=2) + "\n")


def _in_paper(row: Row, time: int) -> Sequence[object]:
    terms = PAPER_FILLER if row.command == "delete" else (row.quantity, row.price)
    return PAPER_WORDS[row.command], row.id, time, *terms


def _uuid(number: int | None) -> str | None:
    return None if number is None else str(uuid.UUID(int=number * _SCRAMBLE % 2**128))


def _time(row: int) -> str:
    return f"{_second(row // 500)}.{row % 500 * 2000:06}Z"


def _cents(price: Price | None) -> str | None:
    return None if price is None else f"{Decimal(price).scaleb(-2):f}"


@lru_cache(maxsize=4)
def _second(second: int) -> str:
    return (OPENING + timedelta(seconds=second)).isoformat()
