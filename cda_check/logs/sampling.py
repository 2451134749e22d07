"""Infers the plan of one log from its header and first rows, and its notation from whichever cell shows it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from cda_check.logs import keyed_logs
from cda_check.logs.context import Context
from cda_check.logs.decode import headers, notation, traits
from cda_check.logs.decode.cells import ids, numbers
from cda_check.logs.decode.items import is_within
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.part import Part, RawByKind, profile_for
from cda_check.logs.decode.raw import RawRows
from cda_check.logs.log import Log
from cda_check.logs.needs import Need, NeedMore
from cda_check.logs.plan import LogPlan, Plan, Traits
from cda_check.model import KINDS, NUMBERS, PARTIES, Account, BadCell, File, InputError, narrowed, place, shown
from cda_check.model.fields import TIMES
from cda_check.native import arrays, vectors
from cda_check.sources.files import LogFiles

MARKED_IDS = 10_000  # of the trade log, that are looked for in the order log


def draft(files: LogFiles, kinds: Sequence[str], context: Context) -> LogPlan:
    """Opens the files as tables, and returns a plan that knows nothing of their rows yet."""
    settings, profile = context.settings, context.settings.profile.logs[kinds[0]]
    is_ours = kinds[0] == "opening" and any(source.start().startswith(b"book_version,") for source, _ in files.sources)
    if kinds[0] == "opening" and files.sources and not any(source.start() for source, _ in files.sources):
        raise InputError(files.name, "it is empty, as after a failed copy; a book with no orders still has its header")
    if is_ours:  # so it is not spelled as the venue's logs are
        settings = replace(settings, encoding=None, decimal="point")
    tables = list(files.tables(headers.judge_for(kinds[0], profile), settings.encoding, profile.has_header))
    names = [files.name if table.is_numbered_through else table.name for table in tables]
    starts = [
        place(context.files.add(File(name, files.name, "orders" in kinds, kinds[0] not in KINDS)), 0) for name in names
    ]
    given = Notation.given(tables[0].separator if tables else "", settings)
    given = replace(given, id_marks=".," if is_ours else None) if len(kinds) == 1 else given
    keyed_logs.spread_lists(tables, _profiles(kinds, context), may_guess=False)
    return LogPlan(files, tables, starts, given, dict.fromkeys(kinds, Traits()))


def studied(plan: LogPlan, context: Context) -> LogPlan:
    """Returns the plan with what the first rows show.

    Where rows name their own columns and the first lack some, or a list may hold them, it reads them all.
    """
    profiles = _profiles(list(plan.traits), context)
    if not any(keyed_logs.guessed_lists(table, profiles) for table in plan.tables[-1:] if table.lists):
        with suppress(NeedMore):
            return _study(plan, context, has_all_names=not any(table.is_keyed for table in plan.tables))
    return surveyed(plan, context)


def surveyed(plan: LogPlan, context: Context) -> LogPlan:
    """Reads every line for the names of its cells, and studies the first rows again."""
    for table in plan.tables:
        table.survey()
    profiles, spread = _profiles(list(plan.traits), context), [table.spread for table in plan.tables]
    keyed_logs.spread_lists(plan.tables, profiles, may_guess=True)
    if spread != [table.spread for table in plan.tables]:
        return surveyed(plan, context)
    keyed = [table for table in plan.tables if table.is_keyed]
    if keyed and (absent := keyed_logs.absent_today(keyed[-1], profiles)):
        names = ", ".join(map(shown, absent))
        context.note_on(plan.files.name, f"no record has {names}, which the profile names; read as empty")
        for table in keyed:
            table.add_columns(absent)
    kind = next(iter(profiles))
    for table in keyed if context.settings.in_progress and kind in KINDS else ():
        table.add_columns(keyed_logs.yet_to_come(keyed[-1], kind, profiles[kind]))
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


def with_id_marks(context: Context) -> Plan:
    """Returns the plan with the marks that are part of ids: those in an id that both logs spell alike.

    Otherwise 1.100 would be 1100 among semicolons, and another id in a log that has a decimal point.
    """
    plan = context.plan
    orders, trades = (Log(plan.logs[kind], context) for kind in KINDS)
    marks = ""
    if orders.plan is not trades.plan and not orders.plan.notation.groups_like(trades.plan.notation):
        marked = (text for _, _, text in chain(_sightings(trades, PARTIES), _reported_ids(trades)) if ids.mark_in(text))
        traded = set(islice(marked, MARKED_IDS))
        entered = _sightings(orders, ["id"]) if traded else ()
        marks = next((ids.mark_in(text) for _, _, text in entered if text in traded), "")
        if "opening" in plan.logs and traded:  # an earlier day may have read them as numbers, and written them so
            carried = {text for _, _, text in _sightings(Log(plan.logs["opening"], context), ["id"])}
            is_as_numbers = carried.isdisjoint(traded) and any(ids.parse(text, ".,") in carried for text in traded)
            marks = "" if is_as_numbers else marks
    for log in set(plan.logs.values()):
        plan = plan.with_log(replace(log, notation=replace(log.notation, id_marks=marks)))
    return plan


def _profiles(kinds: Sequence[str], context: Context) -> keyed_logs.Profiles:
    return {kind: profile_for(kind, len(kinds) > 1, context.settings) for kind in kinds}


def _study(plan: LogPlan, context: Context, has_all_names: bool) -> LogPlan:
    """Matches the columns, looks at the first rows, and matches again by what they show, until nothing changes."""
    unknown = Traits(blank=keyed_logs.outside_lists(plan.tables[0])) if plan.tables else Traits()
    plan = replace(plan, traits=dict.fromkeys(plan.traits, unknown), filled=frozenset(), with_values=frozenset())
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
    blank = frozenset(name for at, name in enumerate(part.table.names) if at not in filled)
    has_items = any(is_within(part.table.names[at], part.table.spread) for at in filled)
    return Traits(blank=blank | keyed_logs.outside_lists(part.table) if has_items else blank)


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
                yield from _distinct(raw, part.lookups[kind], name)


def _reported_ids(log: Log) -> Iterator[notation.Sighting]:
    """Yields the ids in a log of execution reports, which has some that no fill has."""
    for part, raw in log.reports() if log.has("trades", "exec_type") and log.has("trades", "order_id") else ():
        yield from _distinct(raw, part.lookups["trades"], "order_id")


def _distinct(raw: RawRows, lookup: Lookup, field: str) -> Iterator[notation.Sighting]:
    cells, indices = lookup.column(raw, field).distinct()
    firsts = vectors.regroup(indices, indices, arrays.blank(raw.size))
    for cell, row in zip(cells, firsts, strict=True):
        text = narrowed(cell.decode(errors="replace")).strip()
        yield raw.places[row], field, numbers.split_currency(text)[0]
