"""Notices that the findings gather on orders that have one value in a column that was not read."""

from collections import Counter
from collections.abc import Sequence

from cda_check.checking.diagnose.alternative import skipping
from cda_check.checking.diagnose.scenes import Fault
from cda_check.logs.decode.cells import as_listed, is_null
from cda_check.logs.pair import Logs
from cda_check.model import Account, shown

MAX_FAULTS = 200
MAX_ROWS = 200_000
CHANCE = 0.001  # the most, that unrelated faults would gather so

Cell = tuple[str, str]  # a column's name, and a value


def hints(logs: Logs, faults: Sequence[Fault], names: Sequence[str]) -> list[str]:
    """Returns a hint if nearly all the first faults have an order with the same, otherwise rare, value."""
    if len(faults) < 3 or not names:
        return []
    involved = [_places(fault) for fault in faults[:MAX_FAULTS]]
    by_place, counts, rows = _read(logs, names, set().union(*involved))
    seen = [[by_place[place] for place in places if place in by_place] for places in involved]
    seen = list(filter(None, seen))
    size = sum(map(len, seen)) / max(1, len(seen))
    for (name, value), hits in Counter(cell for orders in seen for cell in set().union(*orders)).most_common():
        share = counts[name, value] / rows
        if 5 * hits >= 4 * len(seen) and counts[name, value] > 1 and (1 - (1 - share) ** size) ** hits < CHANCE:
            remedy = skipping(logs.settings, "", "orders", name, [value]).remedy
            return [
                f"{hits:,} of {len(seen):,} findings involve an order with {shown(value)} in column {shown(name)},"
                f" which is not read, though only {share:.0%} of the rows have that. Such orders may follow a rule that"
                f" is not modelled. If they never reach the book, leave them out with {remedy}."
            ]
    return []


def _places(fault: Fault) -> set[int]:
    """Returns the places of a fault's instruction, and of the orders whose trades differ."""
    expected, actual = ({row[:3] for row in rows} for rows in (fault.expected, fault.actual))
    slots = {slot for bid, ask, _ in expected ^ actual for slot in (bid, ask)}
    return {fault.place} | {fault.parties[slot].entered_at for slot in slots if slot in fault.parties}


def _read(logs: Logs, names: Sequence[str], places: set[int]) -> tuple[dict[int, set[Cell]], Counter[Cell], int]:
    """Returns the cells at these places, how often each cell comes in the first rows, and how many those are."""
    by_place: dict[int, set[Cell]] = {}
    counts: Counter[Cell] = Counter()
    rows = 0
    for part, stretch, wanted in logs.order_log.pieces(set()):
        raw = part.raw_by_kind(stretch, wanted, Account())["orders"]
        chosen = [row for row, place in enumerate(raw.places) if place in places]
        for at in (at for at in raw.columns if part.label(at) in names):
            cells, indices = raw.columns[at].distinct()
            for index, count in Counter(indices).most_common(100):
                counts[part.label(at), as_listed(cells[index])] += count
            for row in chosen:
                if not is_null(value := as_listed(cells[indices[row]])):
                    by_place.setdefault(raw.places[row], set()).add((part.label(at), value))
        if (rows := rows + raw.size) >= MAX_ROWS:
            break
    return by_place, counts, rows
