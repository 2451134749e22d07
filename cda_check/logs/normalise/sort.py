"""Puts a log in order, for --sort. One that is in order already is left exactly as it is."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.logs.normalise import chronology
from cda_check.logs.normalise.steps import KEYS, Direction
from cda_check.model import BadCell
from cda_check.native import arrays
from cda_check.native.store import Handle, Store

RUN = 1 << 19  # rows that are sorted in memory at once
SAMPLE = 1 << 10  # one row in so many helps to choose the buckets
_KEY = ("sort_whole", "sort_fraction", "sort_number")  # the last keeps ties in the file's order

Key = tuple[int, ...]
Reentries = dict[int, tuple[int, int]]  # by place, the time of the Delete that it undoes


def in_order(log: Batches, store: Store, note: Callable[[str], None]) -> list[Handle]:
    """Stores a log sorted by sequence, or else by time, and returns the handles of its batches."""
    sequence, time = Direction("sequence", is_for_sorting=True), Direction("timestamp", is_for_sorting=True)
    handles: list[Handle] = []
    claims: dict[tuple[int, ...], tuple[int, int]] = {}
    for rows in log:
        sequence.take(rows)
        time.take(rows)
        handles.append(store.put(rows))
        claims |= {_entry(rows, row): (whole, fraction) for row, whole, fraction in time.reentries}
    steps = sequence if sequence.filled else time
    reentries = _confirmed(claims, map(store.get, handles)) if claims and steps is time else {}
    if not steps.filled and cut.count(map(store.get, handles[:2])) > 1:
        note("there is no sequence or timestamp, so --sort leaves this file as it is")
    if not steps.back and (steps is sequence or len(reentries) == len(claims)):
        return handles
    if steps.first_blank:
        raise BadCell(steps.first_blank, steps.field, "", "a value in every row, to sort by")
    if steps is time and time.first_back and chronology.is_overnight(time.first_back):
        note(f"it seems that {chronology.NIGHT}. If so, --sort makes false findings: use --column timestamp= instead")
    if is_reversed := not steps.forward:
        note("it never steps forward, so --sort reads it as newest first and reverses it, ties included")
    keyed = _keyed(map(store.pop, handles), KEYS[steps.field], reentries, is_reversed)
    return [store.put(cut.without(rows, *_KEY)) for rows in _sorted(keyed, store)]


def _entry(rows: pa.RecordBatch, row: int) -> tuple[int, ...]:
    return tuple(batches.column(rows, name)[row] for name in ("place", "symbol", "id", "timestamp", "fraction"))


def _confirmed(claims: dict[tuple[int, ...], tuple[int, int]], log: Batches) -> Reentries:
    """Returns the claimed re-entries whose order was entered on an earlier row, at the same time.

    In a file that is out of order, a row after its id's Delete may be the order's first entry.
    """
    ids, entered, found = arrays.integers(entry[2] for entry in claims), set(), {}
    for rows in log:
        is_entry = pc.and_(pc.is_in(rows["id"], ids), cut.is_new_order(rows))
        for entry in (_entry(rows, row) for row in pc.indices_nonzero(is_entry).to_pylist()):
            if entry in claims and entry[1:] in entered:
                found[entry[0]] = claims[entry]
            entered.add(entry[1:])
    return found


def _keyed(log: Batches, names: tuple[str, ...], reentries: Reentries, is_reversed: bool) -> Iterator[pa.RecordBatch]:
    done = 0
    for rows in log:
        whole = batches.column(rows, names[0])
        fraction = batches.column(rows, names[1]) if names[1:] else arrays.constant(0, rows.num_rows)
        if reentries:  # each stays with its Delete
            whole, fraction = arrays.copy(whole), arrays.copy(fraction)
            for row, place in enumerate(batches.column(rows, "place")):
                whole[row], fraction[row] = reentries.get(place, (whole[row], fraction[row]))
        number = arrays.ramp(done, rows.num_rows)
        if is_reversed:
            number = arrays.view(pc.negate(arrays.to_arrow(number)))
        done += rows.num_rows
        yield cut.with_columns(rows, dict(zip(_KEY, (whole, fraction, number), strict=True)))


def _sorted(log: Batches, store: Store) -> Iterator[pa.RecordBatch]:
    """Yields the log's rows in the order of their keys, with few of them in memory at once.

    It sorts the log in runs, cuts each run at the same keys, and sorts each stretch between two cuts.
    """
    runs: list[list[tuple[Key, Handle]]] = []  # each run's slices, with their first keys
    samples: list[Key] = []
    for rows in map(_sort, cut.groups(log, RUN)):
        slices = [rows.slice(start, 8 * SAMPLE) for start in range(0, rows.num_rows, 8 * SAMPLE)]
        runs.append([(_key(piece, 0), store.put(piece)) for piece in slices])
        samples += [_key(rows, row) for row in range(0, rows.num_rows, SAMPLE)]
    step = max(1, RUN // SAMPLE)
    for low, high in pairwise([(), *sorted(samples)[step::step], (2**63,)]):
        parts = [_between(store.get(handle), low, high) for run in runs for handle in _touching(run, low, high)]
        yield from cut.pieces(_sort(cut.join(parts)))


def _touching(run: list[tuple[Key, Handle]], low: Key, high: Key) -> list[Handle]:
    first, last = (bisect_left(run, bound, key=lambda piece: piece[0]) for bound in (low, high))
    return [handle for _, handle in run[max(0, first - 1) : last]]


def _between(rows: pa.RecordBatch, low: Key, high: Key) -> pa.RecordBatch:
    columns = [batches.column(rows, name) for name in _KEY]
    start, end = (
        bisect_left(range(rows.num_rows), bound, key=lambda row: tuple(column[row] for column in columns))
        for bound in (low, high)
    )
    return rows.slice(start, end - start)


def _key(rows: pa.RecordBatch, row: int) -> Key:
    return tuple(batches.column(rows, name)[row] for name in _KEY)


def _sort(rows: pa.RecordBatch) -> pa.RecordBatch:
    return rows.sort_by([(name, "ascending") for name in _KEY])
