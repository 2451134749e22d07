"""Timestamps, as whole units and a fraction of one in 10^-18. Dates and clocks count seconds."""

from __future__ import annotations

import math
import re
from datetime import date
from decimal import Decimal
from functools import lru_cache

from cda_check.read.cells import Unsettled
from cda_check.read.cells.numbers import EXACT

DAY = 86_400
_MONTHS = ["january", "february", "march", "april", "may", "june", "july"]
_MONTHS += ["august", "september", "october", "november", "december"]

_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,30}))?)?"
    r"[ \u202f]?(?P<half>[ap]\.?m\.?)? ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?(?: utc)?)?"
)
_DATE = r"(?P<date>\d{8}|\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}|[a-z]{3,9}\.? \d\d?,? \d{4}|\d{4}年\d\d?月\d\d?日)"
_MOMENT = re.compile(rf"(?:{_DATE}(?:$|[-t_d]|,? +))?(?:{_CLOCK})?", re.ASCII | re.IGNORECASE)
_COMPACT = re.compile(r"(\d{8}T\d\d)(\d\d)(\d\d.*)", re.ASCII)


def of_number(value: Decimal) -> tuple[int, int]:
    whole = math.floor(value)
    if abs(whole) >= 2**63 - 2:
        raise ValueError("is beyond 2^63, the limit for a timestamp or a sequence")
    return whole, int(EXACT.subtract(value, whole).scaleb(18, EXACT))


def split(text: str) -> re.Match[str] | None:
    return _MOMENT.fullmatch(_COMPACT.sub(r"\1:\2:\3", text)) if len(text) < 100 else None


def parse(parts: re.Match[str], date_order: str | None, shift: int) -> tuple[int, int]:
    """A time with a zone is moved to UTC, and then by `shift` seconds."""
    seconds = 0
    if parts["date"]:
        days = date_readings(parts["date"])
        if date_order is None and days and days.get("day-first") != days.get("month-first"):
            raise Unsettled("date_order")
        if not days or (date_order is not None and date_order not in days):
            order = f" when read {date_order} (see --date-order)" if days else ""
            raise ValueError(f"is not a possible date{order}")
        seconds = DAY * days[date_order or "day-first"]
    if not parts["hour"]:
        return seconds, 0
    hour, minute, second = int(parts["hour"]), int(parts["minute"]), int(parts["second"] or 0)
    is_midnight = (hour, minute, second) == (24, 0, 0)
    if (hour > (12 if parts["half"] else 23) and not is_midnight) or minute > 59 or second > 60:
        raise ValueError("is not a possible time of day")
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"][0] in "pP" else 0)
    seconds += 3600 * hour + 60 * minute + second
    if parts["zone"]:
        seconds += shift - utc_offset(parts["zone"])
    if second == 60:  # a leap second must not overtake the next one
        return seconds - 1, 10**18 - 1
    return seconds, int((parts["fraction"] or "")[:18].ljust(18, "0"))


def utc_offset(zone: str) -> int:
    if not (offset := re.search(r"([-+])(\d\d):?(\d\d)?", zone)):
        return 0
    hours, minutes = int(offset[2]), int(offset[3] or 0)
    if hours > 23 or minutes > 59:
        raise ValueError("has an impossible time zone")
    return (3600 * hours + 60 * minutes) * (-1 if offset[1] == "-" else 1)


@lru_cache(maxsize=4096)
def date_readings(text: str) -> dict[str, int]:
    """Days since 1970 under each date order that makes it a date."""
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
