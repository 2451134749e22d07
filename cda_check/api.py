"""The check, for Python callers."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cda_check.checking.judging import Progress
from cda_check.checking.run import Run
from cda_check.logs.pair import Logs, open_files
from cda_check.logs.profiles import loading
from cda_check.model import rules
from cda_check.model.options import options_of
from cda_check.model.report import Report
from cda_check.model.settings import Settings
from cda_check.sources.files import Input

if TYPE_CHECKING:
    from cda_check.feeds.audit import Audit


def check(orders: Input, trades: Input | None = None, **options: Any) -> Report:
    """Check a trade book against an order book. Each is a path or an Arrow table, and one may hold both.

    An order-by-order feed of CME or Nasdaq, given alone, is audited under that venue's rules.

    The options are those of `cda-check`, with underscores. `symbols` and `ignore` take lists, and `columns` a mapping.
    A rule option left out, or at None, is the venue's or else the default.
    Raises `CheckError` when there is no verdict, and its subclass `InputError` when a file is the cause.
    """
    return check_under(settings_of(options), orders, trades)


def check_under(settings: Settings, orders: Input, trades: Input | None) -> Report:
    with ExitStack() as cleanup:
        return open_check(orders, trades, settings, cleanup).report()


def open_check(
    orders: Input, trades: Input | None, settings: Settings, cleanup: ExitStack, progress: Progress | None = None
) -> Run | Audit:
    files = open_files(orders, trades, settings.book, cleanup)
    if trades is None:
        from cda_check.feeds.audit import Audit
        from cda_check.feeds.formats.recognise import feeds_in

        if feeds := feeds_in(files["orders"], settings.encoding, bool(settings.venue or settings.columns)):
            return Audit(files["orders"], feeds, settings, progress)
    return Run(Logs(files, settings, cleanup), progress)


def settings_of(options: Mapping[str, Any]) -> Settings:
    declared = options_of(Settings)
    for name in options.keys() - declared.keys() - rules.OPTIONS.keys():
        raise TypeError(f"check() got an unexpected keyword argument {name!r}")
    given = {name: value for name, value in options.items() if value is not None}
    own: dict[str, Any] = {
        name: _listed(value) if declared[name].each else value for name, value in given.items() if name in declared
    }
    settings = Settings(**own)
    venue = settings.profile if settings.venue is None else loading.load(settings.venue)
    settings = replace(settings, venue_rules=rules.Rules(**venue.rules))
    venue = replace(venue, rules={**venue.rules, **{name: value for name, value in given.items() if name not in own}})
    chosen = rules.Rules(**venue.rules)
    return replace(settings, profile=loading.with_options(venue, settings.columns, settings.ignore), rules=chosen)


def _listed(value: Any) -> tuple[Any, ...]:
    return (value,) if isinstance(value, str) else tuple(value.items() if isinstance(value, Mapping) else value)
