"""Decodes the columns of a feed that was saved as a table. A program wrote them, so their spellings are few."""

import re
from collections.abc import Mapping
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.feeds.codes import DECIMALS
from cda_check.logs.decode import kernels
from cda_check.logs.decode.cells import as_listed, is_null, numbers, text_of, times
from cda_check.logs.decode.raw import Column, Refused
from cda_check.logs.needs import NeedMore
from cda_check.model import NONE
from cda_check.native import arrays
from cda_check.sources.spans import Spans

LARGEST = 2**63 - 1
LOGGER = re.compile(r"\d\d:\d\d:\d\d|\b(TRACE|DEBUG|INFO)\b")  # the signs of a logger's prefix
PREFIX = r"^.*(\s|\]|>|[A-Za-z]:)"  # the part of such a prefix that is in the same cell as a value
_POINT = ord(".")


def counts(column: Column, field: str, bound: int = LARGEST) -> memoryview:
    """Decodes whole numbers from 0 to below the bound, and refuses any other cell, even an empty one."""
    if pa.types.is_floating(column.type) and field.endswith("id"):
        column = _without_rounded(column, field)
    values = column.integers() or scaled(column, field, 0)
    if not kernels.are_keys(values, bound) or len(arrays.rows_with(values, NONE)):
        row = next(row for row, value in enumerate(values) if not 0 <= value < bound)
        raise Refused(
            row, field, f"is not a whole number from 0 to below 2^{(bound - 1).bit_length()}; export the feed again"
        )
    return values


def scaled(column: Column, field: str, decimals: int) -> memoryview:
    """Returns each number times 10^decimals. An empty cell is NONE, as is the largest integer, which means none."""
    out, shifts = arrays.blank(column.size), arrays.constant(decimals, column.size)
    values = column.integers()
    if kernels.scale(values, shifts, out) if values else kernels.numbers(*column.text, _POINT, shifts, out):
        column.mend(field, [out], lambda row: [_scaled(text_of(column.spans.cell(row)), decimals)])
    return out


def words(column: Column, field: str, codes: Mapping[str, int]) -> memoryview:
    """Returns each cell's code, and refuses a word that has none."""

    def code(cell: bytes) -> int:
        if (word := as_listed(cell)) not in codes:
            raise ValueError(f"is not one of {', '.join(codes)}; export the feed again")
        return codes[word]

    return column.coded(field, code)


def nanoseconds(column: Column, field: str, unit: int = 1) -> memoryview:
    """Returns times in nanoseconds, from dates or from numbers that count `unit` each. An empty cell is 0."""
    if pa.types.is_timestamp(column.type):
        ticks = column.typed().cast(pa.timestamp("ns", column.type.tz), safe=False).cast(pa.int64())
        return arrays.view(ticks.fill_null(0))
    wholes, fractions = arrays.blank(column.size), arrays.blank(column.size)
    if kernels.times(*column.text, _POINT, 0, wholes, fractions):
        column.mend(field, [wholes, fractions], lambda row: _time(text_of(column.spans.cell(row))))
    whole, fraction = pc.max_element_wise(arrays.to_arrow(wholes), arrays.scalar(0)), arrays.to_arrow(fractions)
    if unit == 1 and not any(b":" in column.cell(row) for row in (0, column.size // 2, column.size - 1)):
        return arrays.view(whole)
    second = arrays.scalar(10**DECIMALS)
    return arrays.view(pc.add(pc.multiply(whole, second), pc.divide(fraction, second)))


def after_prefix(column: Column) -> Column:
    """Returns the cells without what a logger has put before each."""
    return Column(Spans.of_arrow(pc.replace_substring_regex(column.spans.to_arrow(), PREFIX, "")))


def number(text: str) -> Decimal | None:
    """Parses one number. Returns None if the cell is empty or stands for infinity."""
    if is_null(text) or numbers.infinity(text):
        return None
    return numbers.without_noise(numbers.parse(text, "."))


def _scaled(text: str, decimals: int) -> int:
    if (value := number(text)) is None:
        return NONE
    value = value.scaleb(decimals, numbers.EXACT)
    if value != int(value):
        raise ValueError(f"has more than {decimals} decimals; export the feed again")
    if abs(value) >= LARGEST - 1:
        raise ValueError("is too large; export the feed again")
    return int(value)


def _time(text: str) -> tuple[int, int]:
    try:
        if not is_null(text) and (parts := times.split(text)) and parts["hour"]:
            return times.parse(parts, None, 0)
    except NeedMore:
        raise ValueError("is not an ISO 8601 time; export the feed again") from None
    return times.of_number(number(text) or Decimal(0))


def _without_rounded(column: Column, field: str) -> Column:
    """Refuses a column of floating-point ids that may be rounded: a double holds only 53 bits, and a float 24."""
    exact = 2**53 if column.type == pa.float64() else 2**24
    if (row := pc.index(pc.greater_equal(column.typed(), float(exact)), True).as_py()) >= 0:
        raise Refused(row, field, "was saved as a floating-point number, which has lost digits; export the feed again")
    return column
