"""Times that take more than one cell, or a profile's word, to understand."""

from __future__ import annotations

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.model import arrays
from cda_check.model.codes import NONE
from cda_check.read.cells.times import DAY, date_readings
from cda_check.read.convert import Column

_SECONDS_OF_A_CLOCK = 10**6  # HHMMSS


def from_numbers(
    column: Column, values: Mapping[str, memoryview], places: int, is_clock: bool, utc_offset: int
) -> dict[str, memoryview]:
    """Seconds and fractions, from numbers with `places` digits after the seconds."""
    seconds, ticks = _divide(_nullable(values["time"]), 10**places)
    fractions = pc.multiply(ticks, 10 ** (18 - places)).fill_null(0)
    if "fraction" in values:
        fractions = pc.add(fractions, pc.divide(arrays.to_arrow(values["fraction"]), 10**places))
    if is_clock:
        seconds = _from_digits(column, seconds)
    else:  # a count that is longer than a day began in 1970, in UTC
        seconds = pc.if_else(pc.greater(seconds, DAY), pc.add(seconds, utc_offset), seconds)
    return {"time": arrays.view(seconds.fill_null(NONE)), "fraction": arrays.view(fractions)}


def on_days(clocks: memoryview, days: memoryview) -> memoryview:
    return arrays.view(pc.add(_nullable(clocks), arrays.to_arrow(days)).fill_null(NONE))


def _from_digits(column: Column, digits: pa.Array) -> pa.Array:
    """HHMMSS, which may follow YYYYMMDD."""
    dates, clocks = _divide(digits, _SECONDS_OF_A_CLOCK)
    rest, seconds = _divide(clocks, 100)
    hours, minutes = _divide(rest, 100)
    distinct = pc.unique(dates).drop_null()
    found = [date_readings(f"{date:08}").get("day-first") if date else 0 for date in distinct.to_pylist()]
    days = pa.array(found, pa.int64()).take(pc.index_in(dates, distinct))
    is_wrong = pc.or_(pc.greater(hours, 23), pc.greater(pc.max_element_wise(minutes, seconds), 59))
    is_wrong = pc.or_(pc.or_(is_wrong, pc.less(digits, 0)), pc.is_null(days))
    if (row := pc.index(is_wrong, True).as_py()) >= 0:
        raise column.bad(row, "is not a possible time in the profile's time.format")
    return pc.add(pc.multiply(pc.add(pc.multiply(pc.add(pc.multiply(days, 24), hours), 60), minutes), 60), seconds)


def _nullable(values: memoryview) -> pa.Array:
    column = arrays.to_arrow(values)
    return pc.if_else(pc.equal(column, NONE), None, column)


def _divide(values: pa.Array, divisor: int) -> tuple[pa.Array, pa.Array]:
    quotients = pc.divide(values, divisor)
    return quotients, pc.subtract(values, pc.multiply(quotients, divisor))
