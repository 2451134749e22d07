"""What cda-explain is asked, how a typed time is put on a log's clock, and why a question may have no answer."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from cda_check.logs.decode.cells import numbers, times
from cda_check.logs.decode.raw import Refused
from cda_check.logs.needs import NeedMore
from cda_check.model import TIME_FORMATS, CheckError, Complaint, narrowed, shown
from cda_check.model.integers import DAY
from cda_check.native import arrays

Moment = tuple[int, int]  # whole units, and a fraction of one in 10^-18
SYMBOLS_LISTED = 5


@dataclass(frozen=True)
class Question:
    """What is asked, as it was typed: either `order`, perhaps with `at`, or `book_at`. The symbol is a setting."""

    order: str | None = None
    at: str | None = None
    book_at: str | None = None
    anonymise: bool = False


@dataclass(frozen=True)
class LogClock:
    """How a log tells time. Unless its times are plain numbers they count seconds, from 1970 or from midnight."""

    first: Moment  # the earliest time in the log
    last: Moment
    is_numeric: bool = False  # they are plain numbers, whose unit is not known
    day_length: int = 0  # in that unit, if a column of dates goes with them
    utc_offset: int = 0  # the profile's, in seconds
    date_order: str | None = None
    time_format: str | None = None  # a key of `TIME_FORMATS`, by which a typed number is read as the log's are
    # A log's zone is the venue's own. A feed's is UTC, or else it has no date from which to work out an offset.
    zone: Literal["venue", "utc", "unknown"] = "venue"

    @property
    def has_dates(self) -> bool:
        return self.zone == "utc" or (not self.is_numeric and self.last[0] >= 2 * DAY)


def moment_of(flag: str, text: str, clock: LogClock) -> Moment:
    """Returns the time that was typed after `flag`, on the log's clock. Refuses one that cannot be compared with it."""
    try:
        return _moment(narrowed(text).strip(), clock)
    except ValueError as error:
        raise CheckError(f"{flag} {shown(text)} {error}") from None


def only_symbol(symbols: Collection[str | None], order: str | None = None) -> str | None:
    """Returns the one symbol that has this order or, with no order, the log's one symbol. Refuses none or several."""
    if len(symbols) == 1:
        return next(iter(symbols))
    if not symbols:
        raise CheckError("there are no orders, so there is no book") if order is None else unknown_order(order)
    subject = "the input has" if order is None else f"order {shown(order)} is in"
    raise CheckError(f"{subject} several symbols, such as {_some(symbols)}; choose one with --symbol")


def unknown_order(order: str, symbols: Iterable[str] = ()) -> CheckError:
    """Returns the error for an id that no order has, among the `symbols` that were selected, if any were."""
    where = f" in {listed}; check the id and --symbol" if (listed := _some(list(symbols))) else "; check the id"
    return CheckError(f"no order has the id {shown(order)}{where}")


def not_yet_entered(order: str, at: str, first: str | None) -> CheckError:
    """Returns the error for an --at that is before the id was first used, at the time `first`."""
    since = f"it is first used at {first}, so " if first else ""
    return CheckError(f"no order had the id {shown(order)} by --at {shown(at)}; {since}give a later time")


def _some(symbols: Collection[str | None]) -> str:
    names = sorted(symbol or "" for symbol in symbols)
    return ", ".join(map(shown, names[:SYMBOLS_LISTED]))


def _moment(text: str, clock: LogClock) -> Moment:
    is_number = bool(numbers.readings(text))
    if clock.is_numeric and clock.day_length:
        return _dated_number(text, clock)
    if clock.is_numeric:
        if not is_number:
            expected = f"a number such as {clock.first[0]}, or set time.format in a profile"
            raise Complaint("cannot be compared with the log's times, which are plain numbers", expected)
        return _number(text)
    if is_number and clock.time_format:
        return _counted(_number(text), clock.time_format, clock)
    if is_number or not text or not (parts := times.split(text)):
        raise Complaint("is not a time", _example(clock))
    if not parts["hour"]:
        raise Complaint("has no time of day", _example(clock))
    if parts["date"] and not clock.has_dates:
        raise Complaint("has a date, and the log's times have none", _example(clock))
    if zone := parts["zone"]:
        if clock.zone == "unknown":
            raise Complaint("has a time zone, and the log's times have none", _example(clock))
        if clock.zone == "utc":
            times.utc_offset(zone)  # refuses a name that several zones share
    is_bare = clock.has_dates and not (parts["date"] or parts["days"])
    if is_bare:  # the date comes first, as a region's offset depends on it
        parts = times.split(f"{_date(_only_day(clock))} {text}") or parts
    try:
        whole, fraction = times.parse(parts, clock.date_order, clock.utc_offset)
    except NeedMore:
        raise Complaint("may have its day or its month first", _example(clock)) from None
    return (_only_day(clock) * DAY + whole % DAY if is_bare and zone else whole), fraction


def _number(text: str) -> Moment:
    if "," in text:
        raise Complaint("has a comma", "a number with no separators, and a point before any decimals")
    return times.of_number(numbers.parse(text, ".", True))


def _dated_number(text: str, clock: LogClock) -> Moment:
    """Returns the time for a date and a plain number. In a log of one day, the date can be left out."""
    first, last = clock.first[0] // clock.day_length, clock.last[0] // clock.day_length
    typed, _, number = text.rpartition(" ")
    days = set(times.date_readings(typed).values()) if typed else {first, last}
    if len(days) != 1 or not numbers.readings(number):
        example = f'a date and a number, such as "{_date(last)} {clock.last[0] % clock.day_length}"'
        raise Complaint("cannot be compared with the log's times", example)
    whole, fraction = _number(number)
    return days.pop() * clock.day_length + whole, fraction


def _counted(number: Moment, time_format: str, clock: LogClock) -> Moment:
    """Returns the time that a number stands for, in the format that the log's own numbers have."""
    from cda_check.logs.decode import clocks

    try:
        wholes, fractions = clocks.from_numbers(
            "timestamp", arrays.of(number[:1]), arrays.of(number[1:]), *TIME_FORMATS[time_format], clock.utc_offset
        )
    except Refused:
        raise Complaint(f"is not a possible time as {time_format}", _example(clock)) from None
    whole, is_dated = wholes[0], wholes[0] >= 2 * DAY
    if whole < 0 or (is_dated and not clock.has_dates) or (not is_dated and clock.zone == "utc"):
        raise Complaint(f"cannot be compared with the log's times when read as {time_format}", _example(clock))
    return whole + (DAY * _only_day(clock) if clock.has_dates and not is_dated else 0), fractions[0]


def _only_day(clock: LogClock) -> int:
    first, last = clock.first[0] // DAY, clock.last[0] // DAY
    if first != last:
        raise Complaint(f"has no date, and the log runs from {_date(first)} to {_date(last)}", _example(clock))
    return first


def _date(day: int) -> str:
    return (date(1970, 1, 1) + timedelta(days=min(max(day, 0), 2_900_000))).isoformat()


def _example(clock: LogClock) -> str:
    day, seconds = divmod(clock.last[0], DAY)
    time = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"one such as {_date(day)}T{time}" if clock.has_dates else f"one such as {time}"
