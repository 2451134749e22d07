"""The Python API, and the steps of setting up a check that the commands share with it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from cda_check.checking import outcome
from cda_check.checking.judging import Progress
from cda_check.checking.run import Run
from cda_check.logs.pair import Logs, open_files
from cda_check.logs.plan import Plan
from cda_check.logs.profiles import loading
from cda_check.model import Report, Settings, combinations, options_of, rules
from cda_check.model.report import NO_LISTS, ListsWanted, MissingLists
from cda_check.sources.files import Input

if TYPE_CHECKING:
    from cda_check.feeds.audit import Audit

MAX_TABLE_ROWS = 1_000_000  # of wrong matchings, which a report keeps whether or not anybody asks for them


def check(
    orders: Input,
    trades: Input | None = None,
    *,
    strict: bool = False,
    max_findings: int = 20,
    accept: Iterable[str | os.PathLike[str]] = (),
    allow: Iterable[str] = (),
    marks: Mapping[str, str | int | Decimal] | None = None,
    certify: bool = False,
    venue: str | os.PathLike[str] | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] = (),
    symbols: Iterable[str] = (),
    except_symbols: Iterable[str] = (),
    book: Input | None = None,
    opening_book: Input | None = None,
    in_progress: bool = False,
    sort: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    exact: bool = False,
    float32: bool = False,
    drop_zeros: bool = False,
    engine: str | None = None,
    jobs: int | None = None,
    update_priority: str | None = None,
    update_quantity: str | None = None,
    market: str | None = None,
    stop_order: str | None = None,
    self_trade: str | None = None,
    auction_price: str | None = None,
    delete_quantity: str | None = None,
    lot_size: str | int | Decimal | None = None,
    day_ends: str | None = None,
    max_delay: str | int | float | Decimal | None = None,
    killed_on_arrival: bool | None = None,
    partial: bool | None = None,
    shared_sequence: bool | None = None,
    stop_trigger: str | None = None,
    stop_entry: str | None = None,
    reached_stop: str | None = None,
    stop_update: str | None = None,
    iceberg_priority: str | None = None,
    hidden_priority: str | None = None,
    allocation: str | Sequence[str] | None = None,
    top_minimum: str | int | Decimal | None = None,
    top_maximum: str | int | Decimal | None = None,
    market_makers: str | Mapping[str, str | int | float | Decimal] | None = None,
    fifo_percent: str | int | float | Decimal | None = None,
    pro_rata_minimum: str | int | Decimal | None = None,
    reference_price: str | int | float | Decimal | Mapping[str, str | int | float | Decimal] | None = None,
    pegs: str | None = None,
) -> Report:
    """Checks a trade log against an order log. Each is a path or an Arrow table, and one may hold both.

    An order-by-order feed of CME or Nasdaq, given alone, is audited under that venue's rules.

    The keywords are the options of `cda-check`. A rule option that is left at None is the venue's, or else the default.
    Raises `CheckError` when there is no verdict, and its subclass `InputError` when a file is the cause. If only
    some symbols or `strict` stand in the way, the error's `report` has all the rest.
    """
    options = {name: value for name, value in locals().items() if name not in ("orders", "trades")}
    return check_under(settings_of(options), orders, trades, ListsWanted(MAX_TABLE_ROWS, has_harm=True))


def report_under(settings: Settings, orders: Input, trades: Input | None, listing: ListsWanted = NO_LISTS) -> Report:
    """Runs a check or an audit under settings that are already made, and returns its report, undecided or not."""
    with ExitStack() as cleanup:
        run = open_check(orders, trades, settings, cleanup)
        if isinstance(run, Run):
            return run.report(listing)
        return replace(run.report(), lists=MissingLists("a feed does not show what was due; use its findings"))


def check_under(settings: Settings, orders: Input, trades: Input | None, listing: ListsWanted = NO_LISTS) -> Report:
    """Does as `report_under`, but raises if the report is undecided, or a symbol has a value that is refused."""
    report = report_under(settings, orders, trades, listing)
    if outcome.standing(report, settings.strict) == "undecided" or any(
        each.kind == "value" for each in report.undecided
    ):
        raise outcome.error_of(report)
    return report


def open_check(
    orders: Input, trades: Input | None, settings: Settings, cleanup: ExitStack, progress: Progress | None = None
) -> Run | Audit:
    """Opens the files, and returns an audit if they are a feed, or else a check. `cleanup` closes them."""
    files = open_files(orders, trades, settings, cleanup)
    if trades is None:
        from cda_check.feeds.audit import Audit
        from cda_check.feeds.formats.registry import feeds_in

        if feeds := feeds_in(files["orders"], settings.encoding, bool(settings.venue or settings.columns)):
            return Audit(files["orders"], feeds, settings, progress)
    return Run(Logs(files, Plan(settings), cleanup), progress)


def settings_of(options: Mapping[str, Any]) -> Settings:
    """Builds the settings from options by name. An option overrides the venue's profile, unless it is None."""
    declared = options_of(Settings)
    given = {name: value for name, value in options.items() if value is not None}
    own: dict[str, Any] = {
        name: _listed(value) if declared[name].each else value for name, value in given.items() if name in declared
    }
    settings = Settings(**own)
    venue = settings.profile if settings.venue is None else loading.load(settings.venue)
    flags = {name: value for name, value in given.items() if name not in own}
    settings = replace(settings, venue_rules=venue.as_rules())
    chosen = settings.venue_rules.but(flags)
    # A flag may take away a step that the profile has options for.
    in_force = flags if "allocation" in flags else [*flags, *filter(venue.sets, rules.OPTIONS)]
    combinations.require_sense(chosen, in_force)
    if settings.drop_zeros:
        combinations.refuse_padded_patterns(chosen)
    venue = replace(venue, rules={**venue.rules, **flags})
    return replace(settings, profile=loading.with_options(venue, settings.columns, settings.ignore), rules=chosen)


def _listed(value: Any) -> tuple[Any, ...]:
    items = [value] if isinstance(value, str | os.PathLike) else value.items() if isinstance(value, Mapping) else value
    return tuple(os.fspath(item) if isinstance(item, os.PathLike) else item for item in items)
