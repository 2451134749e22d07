"""Whether the findings come from a rule option that is set wrongly, rather than from the exchange."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pyarrow as pa

from cda_check import engines
from cda_check.compare.verdict import Batches, judge
from cda_check.diagnose.diagnosis import Diagnosis, diagnose
from cda_check.engines.interface import Engine
from cda_check.model.errors import BadCell
from cda_check.model.rules import CHOICES, Rules, flag
from cda_check.read.logs import Logs

# A wrong option mostly fails within a few rows. All trials together replay the log, and this many rows more.
SPARE_ROWS = 2_000_000
SAMPLE = 100_000  # orders on which findings are counted

PARTIAL = "Trades name orders that the order log never enters. If it covers only part of the day, use --partial."


def suggest(logs: Logs, rules: Rules, diagnosis: Diagnosis, order_count: int) -> list[str]:
    budget = order_count + SPARE_ROWS
    matching: list[str] = []
    better: list[tuple[int, str]] = []
    baseline = sum(fault.position <= SAMPLE for fault in diagnosis.faults)
    for text, other in _alternatives(logs, rules, diagnosis) if logs.trade_log or order_count <= SAMPLE else ():
        try:
            if budget >= order_count:
                verdict = judge(_engine(), other, logs.orders, logs.trades(), logs.by_line, False)
                budget -= order_count if other.partial else verdict.position
                if verdict.matches:
                    matching.append(f"These logs match with {text}.")
            if not matching and baseline > 1 and 2 * (count := _count(logs, other, order_count)) < baseline:
                scope = "" if order_count <= SAMPLE else f" in the first {SAMPLE:,} orders"
                better.append((count, f"With {text}, the findings{scope} fall from {baseline:,} to {count:,}."))
        except BadCell:
            continue  # the order book makes no sense under that option
    found = matching or [text for _, text in sorted(better)[:1]]
    return found + ([PARTIAL] if diagnosis.looks_partial else [])


def _alternatives(logs: Logs, rules: Rules, diagnosis: Diagnosis) -> Iterator[tuple[str, Rules]]:
    survey = diagnosis.survey
    matters = {
        "update_priority": lambda: survey.has_updates,
        "update_quantity": lambda: survey.has_updates,
        "market": lambda: survey.has_market,
        "stop_order": lambda: survey.has_stops,
        "delete_quantity": lambda: survey.has_delete_quantities,
        "self_trade": logs.read_owners,  # last, because it makes the order book be read again
    }
    for option, applies in matters.items():
        for value in CHOICES[option] if applies() else ():
            if value != getattr(rules, option):
                change: dict[str, Any] = {option: value}
                yield f"{flag(option)} {value}", replace(rules, **change)


def _count(logs: Logs, rules: Rules, order_count: int) -> int:
    is_whole = order_count <= SAMPLE
    orders = list(_first(logs.orders(), SAMPLE))
    trades = logs.trades() if is_whole else _first(logs.trades(), 2 * SAMPLE)
    found = diagnose(_engine(), rules, logs, lambda: orders, trades, is_whole)
    return SAMPLE if found.is_unrelated else len(found.faults)


def _first(batches: Batches, count: int) -> Iterator[pa.RecordBatch]:
    for rows in batches:
        yield rows.slice(0, count)
        if (count := count - rows.num_rows) <= 0:
            return


def _engine() -> Engine:
    return engines.named(engines.DEFAULT)()
