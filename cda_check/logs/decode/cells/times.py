"""Parses timestamps as whole units and a fraction of one in 10^-18. Dates and clocks count seconds."""

import math
import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from cda_check.logs.decode.cells.numbers import EXACT
from cda_check.logs.needs import Need, NeedMore
from cda_check.model import Complaint
from cda_check.model.integers import DAY

_MONTHS = ["january", "february", "march", "april", "may", "june", "july"]
_MONTHS += ["august", "september", "october", "november", "december"]

_ZONE = r"z|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?(?: utc)?|[a-z]{3,4}|[a-z]+/[-\w/]+"
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,30}))?)?"
    rf"[ \u202f]?(?P<half>(?!america/)[ap]\.?m\.?)? ?(?P<zone>{_ZONE})?(?:\[[-+\w/]+\])?"
)
_DATE = r"(?P<date>\d{8}|\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}|[a-z]{3,9}\.? \d\d?,? \d{4}|\d{4}年\d\d?月\d\d?日)"
_DAYS = r"\+?(?P<days>\d{1,4})(?:d| days?,? | )"  # a span of time, from kdb+, pandas or Oracle
_MOMENT = re.compile(rf"(?:{_DATE}(?:$|[-t_d]|,? +(?:at )?)|{_DAYS})?(?:{_CLOCK})?", re.ASCII | re.IGNORECASE)
_RESPELLINGS = [
    (re.compile(pattern, re.ASCII | re.IGNORECASE), spelling)
    for pattern, spelling in (
        (r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", ""),
        (r"^([a-z]{3}) +(\d\d?) (\d\d:\S+(?: \S+)?) (\d{4})$", r"\1 \2 \4 \3"),  # Java's Date, and C's
        (r"^(\d{8}T\d\d)(\d\d)(\d\d)", r"\1:\2:\3"),
        (r"^(\S+[-/]\w+[- ])(\d\d?)\.(\d\d)\.(\d\d)", r"\1\2:\3:\4"),  # Oracle and Db2
    )
]
# Hours east of UTC. A name that several zones share is taken for the venue's own time.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3}
_ZONES |= {"hkt": 8, "sgt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "sast": 2, "brt": -3}
_ZONES |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_SHARED_NAMES = ("cst", "cdt", "ist")
EXCEL_1970 = 25_569  # its serial number for that day


def of_number(value: Decimal) -> tuple[int, int]:
    """Returns a numeric timestamp's whole units and fraction."""
    whole = math.floor(value)
    if abs(whole) >= 2**63 - 2:
        raise ValueError(
            "is beyond 2^63, the limit for a time or a sequence; to do without, use --column timestamp= or sequence="
        )
    return whole, int(EXACT.subtract(value, whole).scaleb(18, EXACT))


def split(text: str) -> re.Match[str] | None:
    """Returns the named parts of a date, a time or both, or None if the text is in no known form."""
    if len(text) >= 100:
        return None
    if found := _MOMENT.fullmatch(text):
        return found
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)
    return _MOMENT.fullmatch(text)


def parse(parts: re.Match[str], date_order: str | None, shift: int) -> tuple[int, int]:
    """Returns the seconds and the fraction of a time that `split` has taken apart.

    A time with a zone is moved to UTC, and then by `shift` seconds.
    """
    seconds = DAY * int(parts["days"] or 0)
    if parts["date"]:
        days = date_readings(parts["date"])
        if date_order is None and days and days.get("day-first") != days.get("month-first"):
            raise NeedMore(Need.DATE_ORDER)
        if not days or (date_order is not None and date_order not in days):
            order = f" when read {date_order} (see --date-order)" if days else ""
            raise Complaint(f"is not a possible date{order}", "one such as 2024-01-31")
        seconds = DAY * days[date_order or "day-first"]
    if not parts["hour"]:
        return seconds, 0
    hour, minute, second = int(parts["hour"]), int(parts["minute"]), int(parts["second"] or 0)
    is_midnight = (hour, minute, second) == (24, 0, 0)
    if (hour > (12 if parts["half"] else 23) and not is_midnight) or minute > 59 or second > 60:
        raise Complaint("is not a possible time of day", "one from 00:00:00 to 23:59:59")
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"][0] in "pP" else 0)
    seconds += 3600 * hour + 60 * minute + second
    if parts["zone"] and parts["zone"].lower() not in _SHARED_NAMES:
        seconds += shift - utc_offset(parts["zone"], seconds)
    if second == 60:  # a leap second must not overtake the next one
        return seconds - 1, 10**18 - 1
    return seconds, int((parts["fraction"] or "")[:18].ljust(18, "0"))


def utc_offset(zone: str, local: int = 0) -> int:
    """Returns a zone's offset east of UTC, in seconds. A region's offset depends on the `local` time."""
    if "/" in zone:
        return _region_offset(zone.lower(), local // 900 * 900)
    if not (offset := re.search(r"([-+])(\d\d):?(\d\d)?", zone)):
        if zone.lower() not in _ZONES:
            raise Complaint("has a time zone that is not known", "an offset such as +01:00")
        return 3600 * _ZONES[zone.lower()]
    hours, minutes = int(offset[2]), int(offset[3] or 0)
    if hours > 23 or minutes > 59:
        raise ValueError("has an impossible time zone")
    return (3600 * hours + 60 * minutes) * (-1 if offset[1] == "-" else 1)


@lru_cache(maxsize=4096)
def _region_offset(region: str, local: int) -> int:
    from zoneinfo import ZoneInfo, available_timezones

    if not (name := next((name for name in available_timezones() if name.lower() == region), None)):
        raise Complaint("has a time zone that is not known", "an offset such as +01:00")
    offset = ZoneInfo(name).utcoffset(datetime(1970, 1, 1) + timedelta(seconds=local))
    return int(offset.total_seconds()) if offset else 0


@lru_cache(maxsize=4096)
def date_readings(text: str) -> dict[str, int]:
    """Returns the days since 1970 under each date order that makes the text a date."""
    words = [text[:4], text[4:6], text[6:]] if text.isdigit() else re.findall(r"[0-9]+|[a-z]+", text.lower())
    if len(words) != 3:
        return {}
    first, second, third = words
    if len(first) == 4 and first.isdigit():
        day_first = month_first = first, second, third
    elif first.isalpha():
        day_first = month_first = third, first, second
    elif second.isalpha():
        day_first = month_first = third, second, first
    else:
        day_first, month_first = (third, second, first), (third, first, second)
    found = {"day-first": _days(*day_first), "month-first": _days(*month_first)}
    return {order: days for order, days in found.items() if days is not None}


def _days(year: str, month: str, day: str) -> int | None:
    named = [number for number, name in enumerate(_MONTHS, 1) if len(month) > 2 and name.startswith(month)]
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return (date(century + int(year), named[0] if named else int(month), int(day)) - date(1970, 1, 1)).days
    except ValueError:
        return None
