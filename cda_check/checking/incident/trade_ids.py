"""Fetches the ids that the trade log gives some of its trades. No verdict needs them, so decoding passes them by."""

from collections import Counter
from collections.abc import Collection

from cda_check.logs.decode.cells import as_listed, is_null
from cda_check.logs.decode.part import Part
from cda_check.logs.decode.raw import RawRows
from cda_check.logs.log import Log
from cda_check.model import FIELDS, fold
from cda_check.sources.table import Table, Wanted

FEW = 500  # places, for which it pays to ask of each piece whether it has one
_RANKS = {"id": 9, "tid": 8} | FIELDS["trades"]["match_id"].ranks


def at(log: Log, places: Collection[int]) -> dict[int, str]:
    """Returns the id of the trade at each of these places, where there is one trade and it has an id."""
    found: dict[int, str] = {}
    for part in log.parts:
        own = {place for place in places if log.part_at(place) is part}
        if own and (column := _column(part)) is not None:
            found |= _read(part.table, part.start, column, own)
        elif own and log.plan.fix:
            table = log.plan.fix.with_column("ExecID (17)")
            found |= _read(table, part.start, len(table.names) - 1, own)
    return found


def _column(part: Part) -> int | None:
    fields, table = part.lookups["trades"].columns.fields, part.table
    named = [at for field in ("match_id", "exec_id") for at in fields.get(field, ())]
    ranked = [at for at in part.unread if fold(table.names[at]) in _RANKS and table.holds_plain_values(at)]
    return next(iter(named + sorted(ranked, key=lambda at: _RANKS[fold(table.names[at])])), None)


def _read(table: Table, start: int, column: int, left: set[int]) -> dict[int, str]:
    found, wanted = {}, Wanted([column])
    for piece in table.pieces(wanted):
        if len(left) > FEW or any(table.may_hold(piece, place - start) for place in left):
            raw = RawRows.of(table.parse(piece, wanted), start)
            rows = [row for row, place in enumerate(raw.places) if place in left]
            counts = Counter(raw.places[row] for row in rows)
            for row in rows:
                if counts[raw.places[row]] == 1 and not is_null(name := as_listed(raw.columns[column].cell(row))):
                    found[raw.places[row]] = name
            left -= counts.keys()
        if not left:
            break
    return found
