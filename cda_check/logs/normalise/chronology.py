"""Checks that a log is in order. The one step back that orders may take, a re-entry, is marked for the exchange."""

from collections.abc import Callable, Iterator

import pyarrow as pa

from cda_check.exchange.batches import Batches
from cda_check.logs.cutting import with_columns
from cda_check.logs.normalise.steps import Direction, StepBack
from cda_check.model import BadCell, line_of
from cda_check.model.codes import Reentry
from cda_check.model.integers import DAY
from cda_check.native import arrays

HOUR = 3600
_SORT = "If the file is out of order, use --sort"
NIGHT = "an evening is followed by its morning, as where a night session has the date of the next trading day"


def checked(orders: Batches, is_sorted: bool, note: Callable[[str], None]) -> Iterator[pa.RecordBatch]:
    """Yields the instructions with their re-entries marked, and refuses a log whose time or sequence runs backwards.

    Once the user has had it sorted by its sequence, its times are not held against it.
    """
    sequence, time = Direction("sequence"), Direction("timestamp")
    for rows in orders:
        sequence.take(rows)
        time.take(rows)
        is_lenient = is_sorted and bool(sequence.filled)
        if time.first_back and not is_lenient:
            raise BadCell(time.first_back.place, "timestamp", _why(time.first_back))
        if back := sequence.first_back:
            cause = f"is lower than on line {line_of(back.earlier_place)}: the sequence runs backwards"
            raise BadCell(back.place, "sequence", f"{cause}. {_SORT}; if it restarts, use --column sequence=")
        if time.reentries:
            marks = arrays.zeros(rows.num_rows)
            for row, _, _ in time.reentries:
                marks[row] = Reentry.MAY if is_lenient else Reentry.MUST
            rows = with_columns(rows, {"reenters": marks})
        yield rows
    if time.first_back:
        note("in the order of its sequence, time runs backwards; if the sequence restarts, use --column sequence=")


def refuse_newest_first(trades: Batches) -> None:
    """Refuses a trade log that steps back and never forward, since its mismatch is no fault of the exchange."""
    sequence, time = Direction("sequence"), Direction("timestamp")
    for rows in trades:
        sequence.take(rows)
        time.take(rows)
        steps = sequence if sequence.filled else time
        if steps.forward or not steps.filled:
            return
    steps = sequence if sequence.filled else time
    if (back := steps.first_back) and not (steps is time and is_overnight(back)):
        raise BadCell(
            back.place, steps.field, "is earlier than the trade before: the trades are newest first. Use --sort"
        )


def is_overnight(back: StepBack) -> bool:
    """Returns whether time steps back by six hours or more from an evening, within one date."""
    same_day = back.whole // DAY == back.earlier_whole // DAY
    return same_day and back.earlier_whole % DAY >= 17 * HOUR and back.earlier_whole - back.whole >= 6 * HOUR


def _why(back: StepBack) -> str:
    cause = f"is earlier than on line {line_of(back.earlier_place)}: time runs backwards"
    if is_overnight(back):
        return f"{cause}. It seems that {NIGHT}. If the rows are in order, use --column timestamp= and do not sort"
    return f"{cause}. {_SORT}; if it is in order, use --column timestamp="
