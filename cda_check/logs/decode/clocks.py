"""Converts the times that take arithmetic: typed ones, numbers in a profile's format, and those beside a date."""

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.logs.decode.cells.times import date_readings
from cda_check.logs.decode.raw import Refused
from cda_check.model import NONE
from cda_check.model.integers import DAY
from cda_check.native import arrays

_UNITS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_SECONDS_OF_A_CLOCK = 10**6  # HHMMSS


def from_ticks(cells: pa.Array, utc_offset: int) -> tuple[memoryview, memoryview]:
    """Returns seconds and fractions from a typed column of times. One with a zone gets `utc_offset` added."""
    per_second = _UNITS[cells.type.unit]
    ticks = cells.view(pa.int32() if cells.type.bit_width == 32 else pa.int64()).cast(pa.int64())
    seconds, rest = _divide(ticks, per_second)
    if getattr(cells.type, "tz", None):
        seconds = pc.add(seconds, utc_offset)
    return arrays.view(seconds.fill_null(NONE)), arrays.view(pc.multiply(rest, 10**18 // per_second).fill_null(0))


def from_numbers(
    field: str, wholes: memoryview, fractions: memoryview | None, decimals: int, is_clock: bool, utc_offset: int
) -> tuple[memoryview, memoryview]:
    """Returns seconds and fractions from numbers with `decimals` digits after the seconds."""
    seconds, ticks = _divide(_nullable(wholes), 10**decimals)
    rest = pc.multiply(ticks, 10 ** (18 - decimals)).fill_null(0)
    if fractions is not None:
        rest = pc.add(rest, pc.divide(arrays.to_arrow(fractions), 10**decimals))
    if is_clock:
        seconds = _from_digits(field, seconds)
    else:  # a count that is longer than a day began in 1970, in UTC
        seconds = pc.if_else(pc.greater(seconds, DAY), pc.add(seconds, utc_offset), seconds)
    return arrays.view(seconds.fill_null(NONE)), arrays.view(rest)


def on_days(clocks: memoryview, days: memoryview, day_length: int, zero_is_blank: bool) -> memoryview:
    """Returns each time of day added to its row's date. A time of two days or more has a date of its own."""
    times = _nullable(clocks)
    times = pc.if_else(pc.equal(times, 0), None, times) if zero_is_blank else times
    dated = pc.add(times, pc.multiply(arrays.to_arrow(days), day_length))
    return arrays.view(pc.if_else(pc.less(times, 2 * day_length), dated, times).fill_null(NONE))


def day_numbers(seconds: memoryview, day_ends: int, dates: memoryview | None) -> memoryview:
    """Returns a number for each row's trading day. It rises at the time `day_ends`, and when the date changes."""
    numbers = pc.divide(pc.add(_nullable(seconds), 2 * DAY - day_ends), DAY)
    return arrays.view((numbers if dates is None else pc.add(numbers, arrays.to_arrow(dates))).fill_null(NONE))


def _from_digits(field: str, digits: pa.Array) -> pa.Array:
    """Returns seconds from numbers of the form HHMMSS, which may follow YYYYMMDD."""
    dates, clocks = _divide(digits, _SECONDS_OF_A_CLOCK)
    rest, seconds = _divide(clocks, 100)
    hours, minutes = _divide(rest, 100)
    distinct = pc.unique(dates).drop_null()
    found = [date_readings(f"{date:08}").get("day-first") if date else 0 for date in distinct.to_pylist()]
    days = pa.array(found, pa.int64()).take(pc.index_in(dates, distinct))
    is_wrong = pc.or_(pc.greater(hours, 23), pc.greater(pc.max_element_wise(minutes, seconds), 59))
    is_wrong = pc.or_(pc.or_(is_wrong, pc.less(digits, 0)), pc.is_null(days))
    if (row := pc.index(is_wrong, True).as_py()) >= 0:
        raise Refused(row, field, "is not a possible time in the profile's time.format; correct that key")
    return pc.add(pc.multiply(pc.add(pc.multiply(pc.add(pc.multiply(days, 24), hours), 60), minutes), 60), seconds)


def _nullable(values: memoryview) -> pa.Array:
    column = arrays.to_arrow(values)
    return pc.if_else(pc.equal(column, NONE), None, column)


def _divide(values: pa.Array, divisor: int) -> tuple[pa.Array, pa.Array]:
    quotients = pc.divide(values, divisor)
    return quotients, pc.subtract(values, pc.multiply(quotients, divisor))
