"""Spells a feed's prices and times, which the audit holds as integers."""

from datetime import date, timedelta
from decimal import Decimal

from cda_check.feeds.codes import DAY, DECIMALS
from cda_check.logs.decode.cells.numbers import EXACT


def as_decimal(price: int) -> Decimal:
    """Returns a price with no more decimals than it needs."""
    return Decimal(f"{Decimal(price).scaleb(-DECIMALS, EXACT).normalize(EXACT):f}")


def as_time(time: int, has_dates: bool) -> str | None:
    """Returns a time as ISO 8601 has it, in UTC if it has a date, or None for a record that has no time."""
    if time < 0 or (has_dates and not time):
        return None
    day, since_midnight = divmod(time, DAY) if has_dates else (0, time)
    seconds, fraction = divmod(since_midnight, 10**9)
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if fraction:
        text += f".{fraction:09}".removesuffix("000").removesuffix("000")
    return f"{date(1970, 1, 1) + timedelta(days=day)}T{text}" if has_dates else text
