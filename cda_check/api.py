"""The check, for Python callers."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from cda_check.audit import Audit
from cda_check.model.report import Report
from cda_check.read import venue as venues
from cda_check.read.files import Input
from cda_check.read.logs import Logs
from cda_check.read.options import ReadOptions, available_cores


def check(
    orders: Input,
    trades: Input,
    *,
    engine: str | None = None,
    max_findings: int = 20,
    certify: bool = False,
    venue: str | os.PathLike[str] | None = None,
    update_priority: str | None = None,
    update_quantity: str | None = None,
    market: str | None = None,
    stop_order: str | None = None,
    self_trade: str | None = None,
    delete_quantity: str | None = None,
    partial: bool | None = None,
    shared_sequence: bool | None = None,
    symbols: Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    sort: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    exact: bool = False,
    jobs: int | None = None,
) -> Report:
    """Check a trade book against an order book. Each is a path or an Arrow table.

    The options are those of `cda-check`. A rule option left at None is the venue's, or else the default.
    Raises `CheckError` when there is no verdict, and its subclass `InputError` when a file is the cause.
    """
    options = read_options(
        venue=venue,
        symbols=symbols,
        columns=columns,
        sort=sort,
        encoding=encoding,
        decimal=decimal,
        date_order=date_order,
        exact=exact,
        jobs=jobs,
        update_priority=update_priority,
        update_quantity=update_quantity,
        market=market,
        stop_order=stop_order,
        self_trade=self_trade,
        delete_quantity=delete_quantity,
        partial=partial,
        shared_sequence=shared_sequence,
    )
    with ExitStack() as cleanup:
        return Audit(Logs(orders, trades, options, cleanup), engine, max_findings, certify).report()


def read_options(
    venue: str | os.PathLike[str] | None = None,
    symbols: Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    sort: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    exact: bool = False,
    jobs: int | None = None,
    **rules: Any,
) -> ReadOptions:
    profile = venues.Venue() if venue is None else venues.load(venue)
    chosen = replace(profile.rules, **{option: value for option, value in rules.items() if value is not None})
    return ReadOptions(
        venue=replace(profile, rules=chosen).with_columns(columns or {}),
        symbols=frozenset([symbols] if isinstance(symbols, str) else symbols),
        sort=sort,
        encoding=encoding,
        decimal=decimal,
        date_order=date_order,
        exact=exact,
        jobs=available_cores() if jobs is None else jobs,
    )
