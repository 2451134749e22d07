"""Reads the times that decide whether an expiry report was due."""

import re
from datetime import datetime, timedelta

_MOMENT = re.compile(rb"(\d{4})-?(\d\d)-?(\d\d)(?:[-T ](\d\d):(\d\d):(\d\d))?")
_1970 = datetime(1970, 1, 1)


def seconds_of(text: bytes) -> int:
    """Returns the first date in the text, with its time if it has one, in whole seconds since 1970, or else 0."""
    found = _MOMENT.search(text)
    try:
        moment = datetime(*map(int, found.groups(b"0"))) if found else _1970  # type: ignore[arg-type]
    except ValueError:
        return 0
    return (moment - _1970) // timedelta(seconds=1)


def end_of(date: bytes, day_ends: int | None) -> bytes:
    """Returns the time at which an ExpireDate is over: when day orders end, or else at midnight.

    What is no date comes back as it is, for decoding to refuse.
    """
    if not (start := seconds_of(date) if len(date) == 8 else 0):
        return date
    moment = _1970 + timedelta(seconds=start)
    if moment.year < datetime.max.year:  # the year 9999 stands for never
        moment += timedelta(seconds=day_ends or 86_400)
    return f"{moment:%Y%m%d-%H:%M:%S}".encode()
