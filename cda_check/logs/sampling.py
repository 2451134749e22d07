"""Infers the plan of one log from its header and first rows, and its notation from whichever cell shows it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from cda_check.logs.context import Context
from cda_check.logs.decode import columns, headers, notation, traits
from cda_check.logs.decode.cells import numbers
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.part import Part, RawByKind
from cda_check.logs.decode.raw import RawRows
from cda_check.logs.log import Log
from cda_check.logs.needs import Need, NeedMore
from cda_check.logs.plan import LogPlan, Traits
from cda_check.model import NUMBERS, Account, BadCell, File, InputError, narrowed, place
from cda_check.model.fields import TIMES
from cda_check.native import arrays, vectors
from cda_check.sources.files import LogFiles
from cda_check.sources.formats.dialect import Fit


def draft(files: LogFiles, kinds: Sequence[str], context: Context) -> LogPlan:
    """Opens the files as tables, and returns a plan that knows nothing of their rows yet."""
    settings, profile = context.settings, context.settings.profile.logs[kinds[0]]

    def fit(names: Sequence[str]) -> Fit:
        found = columns.match(kinds[0], names, profile)
        return Fit(not found.missing, len(found.used()))

    tables = list(files.tables(fit, settings.encoding, profile.has_header))
    names = [files.name if table.is_numbered_through else table.name for table in tables]
    starts = [place(context.files.add(File(name, files.name, "orders" in kinds)), 0) for name in names]
    given = Notation.given(tables[0].separator if tables else "", settings)
    return LogPlan(files, tables, starts, given, dict.fromkeys(kinds, Traits()))


def studied(plan: LogPlan, context: Context) -> LogPlan:
    """Returns the plan with what the first rows show.

    Where rows name their own columns and the first lack some, it reads them all.
    """
    with suppress(NeedMore):
        return _study(plan, context, has_all_names=not any(table.is_keyed for table in plan.tables))
    return surveyed(plan, context)


def surveyed(plan: LogPlan, context: Context) -> LogPlan:
    """Reads every line for the names of its cells, and studies the first rows again."""
    for table in plan.tables:
        table.survey()
    return _study(plan, context, has_all_names=True)


def with_date_order(log: Log) -> LogPlan:
    """Returns the log's plan with the date order that its cells show. Refuses the log if the order is left unclear."""
    found = notation.date_order(_sightings(log, (*TIMES, "date")))
    if isinstance(found, BadCell):
        raise found
    return replace(log.plan, notation=replace(log.plan.notation, date_order=found))


def with_decimal_mark(log: Log, other: Log) -> LogPlan:
    """Returns the log's plan with the decimal mark of the first number that shows one.

    If this log leaves it unclear, the other log may show it, provided that both have the same separator.
    """
    found = notation.decimal_mark(_sightings(log, (*NUMBERS, "timestamp")))
    if isinstance(found, BadCell) and other.plan.notation.separator == log.plan.notation.separator:
        found = notation.evident_mark(_sightings(other, NUMBERS)) or found
    if isinstance(found, BadCell):
        raise found
    return replace(log.plan, notation=replace(log.plan.notation, mark=found))


def _study(plan: LogPlan, context: Context, has_all_names: bool) -> LogPlan:
    """Matches the columns, looks at the first rows, and matches again by what they show, until nothing changes."""
    plan = replace(plan, traits=dict.fromkeys(plan.traits, Traits()), filled=frozenset(), with_values=frozenset())
    steps = [_blanks] * (len(plan.traits) > 1) + [_traits]
    while steps:
        step, found, account = steps.pop(0), dict(plan.traits), Account()
        first = _first_rows(_matched(plan, context, has_all_names), account)
        found |= {kind: step(part, kind, raw) for kind, (part, raw) in first.items()}
        # Barring a guess may bring another column into play.
        steps += [_traits] * any(found[kind].barred != plan.traits[kind].barred for kind in found)
        plan = replace(
            plan, traits=found, filled=plan.filled.union(first), with_values=plan.with_values | account.ignored
        )
    log = _matched(plan, context, has_all_names)
    _require_sides(log)
    _require_same_fields(log)
    return plan


def _matched(plan: LogPlan, context: Context, has_all_names: bool) -> Log:
    log = Log(plan, context)
    for part in log.parts:
        for kind in (kind for kind in log.kinds if kind in plan.filled or kind == log.kinds[0]):
            if not has_all_names and part.lookups[kind].columns.missing:
                raise NeedMore(Need.COLUMNS)
            part.check(kind)
    return log


def _raw_rows(log: Log, account: Account) -> Iterator[tuple[Part, RawByKind]]:
    return ((part, part.raw_by_kind(stretch, wanted, account)) for part, stretch, wanted in log.pieces(set()))


def _first_rows(log: Log, account: Account) -> dict[str, tuple[Part, RawRows]]:
    found: dict[str, tuple[Part, RawRows]] = {}
    for part, by_kind in _raw_rows(log, account):
        found = {kind: (part, raw) for kind, raw in by_kind.items() if raw.size} | found
        if len(found) == len(log.kinds):
            break
    return found


def _blanks(part: Part, kind: str, raw: RawRows) -> Traits:
    filled = {at for at, column in raw.columns.items() if column.has_values()}
    return Traits(blank=frozenset(name for at, name in enumerate(part.table.names) if at not in filled))


def _traits(part: Part, kind: str, raw: RawRows) -> Traits:
    with part.explaining(raw, kind):
        return traits.study(raw, part.decoders[kind])


def _require_sides(log: Log) -> None:
    is_unsigned = "orders" in log.plan.filled and not log.plan.traits["orders"].is_signed
    if is_unsigned and not any(log.has("orders", field) for field in ("command", "side", "type")):
        headers.refuse_sideless(log.plan.tables[0], log.context.settings)


def _require_same_fields(log: Log) -> None:
    for part in log.parts[1:]:
        for kind, lookup in part.lookups.items():
            if odd := lookup.columns.fields.keys() ^ log.lookup(kind).columns.fields.keys():
                cause = f"its columns differ from those of {log.plan.tables[0].name}: only one has a {min(odd)}"
                raise InputError(part.table.name, f"{cause}. Give each part the same", part.table.header_line)


def _sightings(log: Log, fields: Sequence[str]) -> Iterator[notation.Sighting]:
    """Yields each distinct cell of these fields, a piece of the file at a time."""
    for part, by_kind in _raw_rows(log, Account()):
        for kind, raw in by_kind.items():
            for name in filter(part.lookups[kind].__contains__, fields):
                cells, indices = part.lookups[kind].column(raw, name).distinct()
                firsts = vectors.regroup(indices, indices, arrays.blank(raw.size))
                for cell, row in zip(cells, firsts, strict=True):
                    text = narrowed(cell.decode(errors="replace")).strip()
                    yield raw.places[row], name, numbers.split_currency(text)[0]
