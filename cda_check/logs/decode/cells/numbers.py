"""Parses numbers as exact decimals, in the spellings of several countries."""

import re
import struct
from decimal import ROUND_HALF_EVEN, Context, Decimal

from cda_check.logs.needs import Need, NeedMore
from cda_check.model import Complaint

MAX_NUMBER_SIZE = 100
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


_CURRENCY = r"([A-Z]{0,2}[$£¥\u20a0-\u20bf]|[A-Z]{3}|元|円|kr|zł)"
_PREFIXED = re.compile(rf"([-+\u2212]?){_CURRENCY}\s?([-\d.,].*)")
_SUFFIXED = re.compile(rf"(.*\d)\s?{_CURRENCY}")
_INFINITE = re.compile(
    r"[-+]?(inf(inity)?|∞|1\.#INF0*|1\.797\d*e\+?308|3\.402\d*e\+?0?38|922337203685477580[78]|18446744073709551615)",
    re.IGNORECASE,
)
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, Decimal]:
    """Returns the cell's value under each decimal mark that makes it a number."""
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= MAX_NUMBER_SIZE and (parts := pattern.fullmatch(text)):
            sign = "" if parts["sign"] in ("", "+") else "-"
            whole = re.sub(r"\D", "", parts["whole"])
            found[mark] = Decimal(f"{sign}0{whole}.{parts['fraction'] or ''}E{parts['exponent'] or 0}")
    return found


def parse(text: str, mark: str | None, point_is_usual: bool = True) -> Decimal:
    """Returns a cell's value under this decimal mark.

    With no mark known, a cell must read the same under both, or have the point that is usual. Any other needs more.
    """
    found = readings(text)
    if not found:
        if len(text) > MAX_NUMBER_SIZE:
            raise ValueError(f"is longer than {MAX_NUMBER_SIZE} characters, the limit for a number")
        raise Complaint("is not a number", "a decimal such as 12 or 99.5")
    if mark is None:
        if "," in text or ("." in text and not point_is_usual):
            raise NeedMore(Need.DECIMAL_MARK)
        mark = "."
    if mark not in found:
        name = "point" if mark == "." else "comma"
        raise ValueError(f"is not a number in a file with a decimal {name}; if that is wrong, use --decimal")
    return found[mark]


def without_noise(value: Decimal) -> Decimal:
    """Returns the short decimal of which this is a double's sloppy print, or else the value itself."""
    _, digits, exponent = value.normalize(EXACT).as_tuple()
    if len(digits) < 16 or int(exponent) >= 0:
        return value
    short = _FIFTEEN_DIGITS.normalize(value)
    if len(short.as_tuple().digits) > 12:
        return value
    to_double = EXACT.subtract(value, Decimal(float(value))).copy_abs()
    return short if to_double < EXACT.subtract(value, short).copy_abs() else value


def without_float32_noise(value: Decimal) -> Decimal:
    """Returns the decimal of at most seven digits that prints as this one from a 32-bit float, or else the value."""
    digits = len(value.normalize(EXACT).as_tuple().digits)
    if digits < 8 or not 1e-30 < abs(value) < 1 << 24:
        return value
    short = Context(prec=7).normalize(value)
    single = Decimal(struct.unpack("f", struct.pack("f", float(short)))[0])
    return short if Context(prec=min(digits, 15)).plus(single) == _FIFTEEN_DIGITS.plus(value) else value


def infinity(text: str) -> int:
    """Returns 1 or -1 if the text stands for an infinity of that sign, and otherwise 0.

    The largest number of some machine types counts too, since engines use it for that.
    """
    return (-1 if text.startswith("-") else 1) * bool(_INFINITE.fullmatch(text))


def split_currency(text: str) -> tuple[str, str]:
    """Returns the number, and its currency's sign or code if it has one."""
    if found := _PREFIXED.fullmatch(text):
        return found[1] + found[3], found[2]
    if found := _SUFFIXED.fullmatch(text):
        return found[1], found[2]
    return text, ""


def plain(value: Decimal) -> Decimal:
    """Returns the number with no exponent, no zeros at the end of its decimals, and no sign if it is 0."""
    return Decimal(format(value.normalize(EXACT), "f")) if value else Decimal(0)


def decimals_of(value: Decimal) -> int:
    """Returns how many decimals the value needs. That is negative for a multiple of ten."""
    return -int(value.normalize(EXACT).as_tuple().exponent)
