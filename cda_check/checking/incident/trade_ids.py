"""Fetches the ids that the trade log gives some of its trades. No verdict needs them, so decoding passes them by."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection

from cda_check.logs.decode.cells import as_listed, is_null
from cda_check.logs.decode.part import Part
from cda_check.logs.decode.raw import RawRows
from cda_check.logs.log import Log
from cda_check.model import FIELDS, file_of, fold, line_of
from cda_check.sources.table import Wanted

_RANKS = {"id": 9, "tid": 8} | FIELDS["trades"]["match_id"].ranks


def at(log: Log, places: Collection[int]) -> dict[int, str]:
    """Returns the id of the trade at each of these places, where there is one trade and it has an id."""
    found: dict[int, str] = {}
    for part in log.parts:
        lines = sorted(line_of(place) for place in places if file_of(place) == file_of(part.start))
        if lines and (column := _column(part)) is not None:
            found |= _read(part, column, lines)
    return found


def _column(part: Part) -> int | None:
    fields, table = part.lookups["trades"].columns.fields, part.table
    named = [at for field in ("match_id", "exec_id") for at in fields.get(field, ())]
    ranked = [at for at in part.unread if fold(table.names[at]) in _RANKS and table.holds_plain_values(at)]
    return next(iter(named + sorted(ranked, key=lambda at: _RANKS[fold(table.names[at])])), None)


def _read(part: Part, column: int, lines: list[int]) -> dict[int, str]:
    found, wanted, first = {}, Wanted([column]), line_of(part.start)
    places = {part.start - first + line for line in lines}
    for piece in part.table.pieces(wanted):
        if part.table.may_hold(piece, lines[0] - first):
            raw = RawRows.of(part.table.parse(piece, wanted), part.start)
            rows = [row for row, place in enumerate(raw.places) if place in places]
            counts = Counter(raw.places[row] for row in rows)
            for row in rows:
                if counts[raw.places[row]] == 1 and not is_null(name := as_listed(raw.columns[column].cell(row))):
                    found[raw.places[row]] = name
            lines = lines[max(1, bisect_left(lines, line_of(max(raw.places, default=0)) + 1)) :]
        if not lines:
            break
    return found
