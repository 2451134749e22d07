"""Refuses a row of delimited text that has too many cells, or lacks one that it needs."""

from collections import Counter

from cda_check.logs.decode import commands
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.raw import RawRows
from cda_check.model import Command, InputError, counted, line_of
from cda_check.model.profile import Join, is_occasional, names_in
from cda_check.native import arrays, vectors
from cda_check.sources.table import Table


def check(raw: RawRows, kind: str, lookup: Lookup, table: Table) -> None:
    """Refuses the first row that is too long or is cut short.

    A delete may end after its id, and a row of a file with several kinds after its own columns. Any row may end
    before the columns that the profile reads only in other rows, and before optional ones if the file's writer
    evidently leaves empty last cells off.
    """
    is_orders = kind == "orders" and not table.is_paper
    codes = commands.of(raw, lookup) if is_orders else arrays.constant(0, raw.size)
    widths = raw.widths or codes
    rules = [(lookup.meets(raw, rule.cells), rule) for rule in lookup.profile.when if rule.columns]
    groups = arrays.blank(raw.size)
    firsts = vectors.regroup(codes, widths, groups)
    for meets, _ in rules:
        coarser, groups = groups, arrays.blank(raw.size)
        firsts = vectors.regroup(coarser, meets, groups)
    for row in firsts:
        width, line = widths[row], line_of(raw.places[row])
        if width > table.width:
            counts = f"{counted(width, 'cell')}; expected {table.width}"
            raise InputError(table.name, f'the row has {counts}. A cell with "{table.separator}" needs quotes', line)
        names = [
            name for meets, rule in rules if meets[row] for each in rule.columns.values() for name in names_in(each)
        ]
        own = {lookup.columns.position(name) for name in names}
        needed = _needed(lookup, table, own, codes[row] == Command.DELETE and is_orders)
        if width < needed and not _ends_by_habit(raw, row, kind, lookup, table, own):
            cause = f"the row is cut short: it has {counted(width, 'cell')}; expected {needed}"
            advice = "Complete it, or begin it with # if it is a comment"
            raise InputError(table.name, f"{cause}. {advice}", line, table.names[width])


def _needed(lookup: Lookup, table: Table, own: set[int], is_delete: bool) -> int:
    """Returns the least number of cells in a row. `own` are the columns that a `when` reads in this one."""
    found = lookup.columns
    ids = {at for name in ("id", "orig_id") for at in found.fields.get(name, ())}
    if is_delete and (ids or own):
        return min(max(ids | own) + 1, table.needed)
    always = {at for positions in found.fields.values() for at in positions}
    always |= {found.position(name) for rule in lookup.profile.when for name in rule.cells}
    elsewhere = {
        found.position(name)
        for rule in lookup.profile.when
        for each in rule.columns.values()
        for name in names_in(each)
    } - (always | own)
    if found.is_shared:
        return min(max(found.used() - elsewhere, default=table.needed) + 1, table.needed)
    # From the first column that is only for other rows, those that nothing reads may be absent too.
    last = max(always | own, default=0)
    return min((at for at in elsewhere if at > last), default=table.needed)


def _ends_by_habit(raw: RawRows, row: int, kind: str, lookup: Lookup, table: Table, own: set[int]) -> bool:
    """Returns whether a short row lacks only optional cells, in a file whose writer leaves empty last cells off.

    Such a writer ends no row with an empty cell. A row that alone is so short could still have been cut, if it is
    the file's last or if nothing reads what it lacks.
    """
    assert raw.widths is not None
    width, found = raw.widths[row], lookup.columns
    lacking = {name: positions for name, positions in found.fields.items() if max(positions, default=0) >= width}
    for name, positions in lacking.items():
        has_another = min(positions) < width and not isinstance(lookup.profile.columns.get(name), Join)
        if not (is_occasional(kind, name) or has_another):
            return False
    if table.is_paper or max(own, default=0) >= width or _is_padded(raw, table):
        return False
    is_read = found.used().issuperset(range(width, table.needed))
    return Counter(raw.widths)[width] > 1 or (is_read and raw.places[row] != raw.unended)


def _is_padded(raw: RawRows, table: Table) -> bool:
    """Returns whether some row has every cell, though its last is empty."""
    last = raw.columns.get(table.needed - 1)
    if last is None or raw.widths is None:
        return False
    is_empty = last.coded("", lambda cell: not cell)
    return any(raw.widths[row] >= table.needed for row in arrays.rows_with(is_empty, 1))
