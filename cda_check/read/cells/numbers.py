"""Exact decimals, in the spellings of several countries."""

from __future__ import annotations

import re
from decimal import ROUND_HALF_EVEN, Context, Decimal

from cda_check.read.cells import Unsettled

LONGEST_NUMBER = 100
EXACT = Context(prec=1000)
_FIFTEEN_DIGITS = Context(prec=15, rounding=ROUND_HALF_EVEN)
_SPACERS = " '\u2019\u00a0\u202f\u2009"


def _pattern(mark: str, grouper: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<grouper>[{grouper}{_SPACERS}])\d{{3}}(?:(?P=grouper)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{grouper}]\d\d)+[{grouper}]\d{{3}}"
    return re.compile(
        rf"(?P<sign>[-+\u2212]?)(?=[{mark}]?\d)(?P<whole>\d*|{thousands}|{lakhs})"
        rf"(?:[{mark}](?P<fraction>\d*))?(?:[eE](?P<exponent>[-+]?\d{{1,3}}))?",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, Decimal]:
    """The cell's value under each decimal mark that makes it a number."""
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= LONGEST_NUMBER and (parts := pattern.fullmatch(text)):
            sign = "" if parts["sign"] in ("", "+") else "-"
            whole = re.sub(r"\D", "", parts["whole"])
            found[mark] = Decimal(f"{sign}0{whole}.{parts['fraction'] or ''}E{parts['exponent'] or 0}")
    return found


def parse(text: str, mark: str | None, point_is_usual: bool = True) -> Decimal:
    """With no mark known, a cell must read the same under both, or have the point that is usual."""
    found = readings(text)
    if not found:
        if len(text) > LONGEST_NUMBER:
            raise ValueError(f"is longer than {LONGEST_NUMBER} characters, the limit for a number")
        raise ValueError("is not a number; expected a decimal such as 12 or 99.5")
    if mark is None:
        if "," in text or ("." in text and not point_is_usual):
            raise Unsettled("decimal")
        mark = "."
    if mark not in found:
        name = "point" if mark == "." else "comma"
        raise ValueError(f"is not a number in a file with a decimal {name}; if that is wrong, use --decimal")
    return found[mark]


def without_noise(value: Decimal) -> Decimal:
    """The short decimal of which this is a double's sloppy print, or else the value itself."""
    _, digits, exponent = value.normalize(EXACT).as_tuple()
    if len(digits) < 16 or int(exponent) >= 0:
        return value
    short = _FIFTEEN_DIGITS.normalize(value)
    if len(short.as_tuple().digits) > 12:
        return value
    to_double = EXACT.subtract(value, Decimal(float(value))).copy_abs()
    return short if to_double < EXACT.subtract(value, short).copy_abs() else value


def places_of(value: Decimal) -> int:
    """How many decimals the value needs. It is negative for a multiple of ten."""
    return -int(value.normalize(EXACT).as_tuple().exponent)
