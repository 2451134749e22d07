"""Decodes a column of timestamps as whole units and fractions. A kernel takes plain cells, and the parser the rest."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import pyarrow as pa

from cda_check.logs.decode import kernels
from cda_check.logs.decode.cells import as_listed, is_null, numbers, text_of, times
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.raw import Column, RawRows, Refused
from cda_check.logs.needs import NeedMore
from cda_check.model import ALL_FIELDS, NONE, TIME_FORMATS, Complaint, Settings, narrowed
from cda_check.model.fields import TIMES
from cda_check.model.integers import DAY
from cda_check.native import arrays, vectors
from cda_check.sources.spans import Spans

SHOWN = {"shown_time": "timestamp", "shown_fraction": "fraction"}  # with the names that they have at last


class Moments(NamedTuple):
    """A column of times, as whole units and fractions of one in 10^-18."""

    wholes: memoryview
    fractions: memoryview | None = None  # None if all are 0


class Times:
    """Decodes a log's timestamps, expiry times, dates and sequence numbers."""

    def __init__(self, settings: Settings, notation: Notation) -> None:
        self.profile = settings.profile
        self.notation = notation
        self.utc_offset = self.profile.utc_offset or 0
        self.day_ends = settings.rules.end_of_day()
        self.has_opening_book = settings.opening_book is not None  # which may have day orders

    def of(self, raw: RawRows, lookup: Lookup, day_length: int, has_days: bool = True) -> dict[str, memoryview]:
        """Returns every column of a batch that tells time, by name."""
        values = {}
        has_day_orders = has_days and ("time_in_force" in lookup or self.has_opening_book)
        days = self.days(lookup.column(raw, "date")) if day_length or (has_day_orders and "date" in lookup) else None
        if "sequence" in lookup:
            values["sequence"] = self.sequence(lookup.column(raw, "sequence"))
        for field in TIMES:
            if field in lookup:
                wholes, fractions = self.moments(field, lookup.column(raw, field))
                if day_length and days is not None:
                    from cda_check.logs.decode import clocks

                    wholes = clocks.on_days(wholes, days, day_length, zero_is_blank=field == "expire_time")
                values |= {field: wholes} | ({} if fractions is None else {ALL_FIELDS[field].fraction: fractions})
        if "expire_time" in lookup and "timestamp" in lookup and not self.profile.time_format:
            require_alike(lookup.column(raw, "timestamp"), lookup.column(raw, "expire_time"), day_length)
        if has_day_orders and self.day_ends is not None and raw.size:
            values["day"] = self._days_by_clock(raw, lookup, values, days)
        elif has_day_orders and days is not None:
            values["day"] = days
        return values

    def _days_by_clock(
        self, raw: RawRows, lookup: Lookup, values: dict[str, memoryview], days: memoryview | None
    ) -> memoryview:
        from cda_check.logs.decode import clocks

        if "timestamp" not in lookup or (is_numeric(lookup.column(raw, "timestamp")) and not self.profile.time_format):
            raise Refused(0, "timestamp", "is no time of day", "one for --day-ends. Set time.format in a profile")
        return clocks.day_numbers(values["timestamp"], self.day_ends or 0, days)

    def sequence(self, column: Column) -> memoryview:
        """Returns a column's sequence numbers, and refuses one that is not whole."""
        wholes, fractions = self._read("sequence", column, takes_numbers=True)
        if fractions is not None:
            expected = "one as a sequence. To do without, use --column sequence="
            raise Refused(arrays.rows_without(fractions, 0)[0], "sequence", "is not a whole number", expected)
        return wholes

    def moments(self, field: str, column: Column) -> Moments:
        """Returns a column's times in seconds, unless they are numbers whose unit the profile does not give."""
        profile = self.profile
        if profile.has_auctions() and profile.utc_offset is None and column.size and _has_zone(column):
            raise Refused(0, field, "has a time zone, and the profile's auctions have none; set time.utc_offset in it")
        found = self._read(field, column, takes_numbers=not profile.has_auctions() or bool(profile.time_format))
        if profile.time_format and is_numeric(column):
            from cda_check.logs.decode import clocks  # it loads Arrow's compute module, which is slow to import

            return Moments(*clocks.from_numbers(field, *found, *TIME_FORMATS[profile.time_format], self.utc_offset))
        return found

    def shown(self, rows: pa.RecordBatch, column: Column) -> pa.RecordBatch:
        """Returns the batch with times that are only to be shown, if they can be read. No stage looks at these."""
        with suppress(Refused, NeedMore):
            wholes, fractions = self._read("timestamp", column, takes_numbers=False)
            for name, cells in zip(SHOWN, (wholes, fractions or arrays.zeros(column.size)), strict=True):
                rows = rows.append_column(name, arrays.to_arrow(cells))
        return rows

    def days(self, column: Column) -> memoryview:
        """Returns a column's dates as days since 1970."""
        return column.coded("date", self._day)

    def _read(self, field: str, column: Column, takes_numbers: bool) -> Moments:
        if takes_numbers and (values := column.integers()) is not None:
            return Moments(values)
        if pa.types.is_temporal(column.type) and hasattr(column.type, "unit"):
            from cda_check.logs.decode import clocks

            wholes, fractions = clocks.from_ticks(column.typed(), self.utc_offset)
        else:
            wholes, fractions = arrays.blank(column.size), arrays.blank(column.size)
            mark = self.notation.mark_code() if takes_numbers else -1
            if kernels.times(*column.text, mark, self.utc_offset, wholes, fractions):
                self._mend(field, column, takes_numbers, wholes, fractions)
        return Moments(wholes, None if kernels.are_keys(fractions, 1) else fractions)

    def _mend(self, field: str, column: Column, takes_numbers: bool, wholes: memoryview, fractions: memoryview) -> None:
        """Parses the odd cells. Of those that differ only in their seconds it parses one, so that any form is fast."""
        rows = arrays.rows_with(wholes, kernels.ODD)
        odd, size = column.spans if len(rows) == column.size else column.spans.take(rows), len(rows)
        head_ends, tail_starts = arrays.blank_offsets(size), arrays.blank_offsets(size)
        seconds, parts, groups = arrays.blank(size), arrays.blank(size), arrays.blank(size)
        kernels.cut_seconds(odd.data, odd.starts, odd.ends, head_ends, tail_starts, seconds, parts)
        heads, tails = Spans(odd.data, odd.starts, head_ends), Spans(odd.data, tail_starts, odd.ends)
        minutes, rests = [], []
        for first in vectors.regroup(Column(heads).distinct()[1], Column(tails).distinct()[1], groups):
            try:
                whole, fraction = self._parse(field, odd.cell(first), takes_numbers)
            except ValueError as error:
                raise Refused(rows[first], field, error) from None
            minutes.append(whole - seconds[first])
            rests.append(fraction - parts[first])
        for out, own, shared in ((wholes, seconds, minutes), (fractions, parts, rests)):
            vectors.add(own, arrays.take(arrays.of(shared), groups))
            vectors.scatter(own, rows, out)

    def _parse(self, field: str, cell: bytes, takes_numbers: bool) -> tuple[int, int]:
        if is_null(text := narrowed(text_of(cell))):
            return NONE, 0
        if numbers.readings(text):
            if not takes_numbers:
                raise ValueError("is a number, and auctions need the time of day; set time.format in the profile")
            return times.of_number(numbers.parse(text, self.notation.mark, self.notation.point_is_usual))
        if not (parts := times.split(text)):
            expected = "a number, a date and time, or a time of day such as 09:30:00"
            raise Complaint("is not a time", f"{expected}. To do without, use --column {field}=")
        return times.parse(parts, self.notation.date_order, self.utc_offset)

    def _day(self, cell: bytes) -> int:
        text = narrowed(as_listed(cell))
        if re.fullmatch(r"[2-7]\d{4}", text):
            return int(text) - times.EXCEL_1970
        if not (parts := times.split(text)) or not parts["date"]:
            raise Complaint("is not a date", "one such as 2024-01-31. To do without, use --column date=")
        return times.parse(times.split(parts["date"]) or parts, self.notation.date_order, 0)[0] // DAY


def first_text(column: Column) -> str:
    """Returns the first cell that is neither null nor 0. With none, it returns "0" if the first is that, or else ""."""
    for cells in (map(column.cell, range(min(column.size, 10))), _all_cells(column)):
        if found := next(
            (text for cell in cells if not is_null(text := narrowed(as_listed(cell))) and text != "0"), ""
        ):
            return found
    return "0" if column.size and as_listed(column.cell(0)) == "0" else ""


def _all_cells(column: Column) -> Iterator[bytes]:
    yield from column.distinct()[0]


def require_alike(stamps: Column, expiries: Column, day_length: int) -> None:
    """Refuses expiry times that are not of the form of the timestamps."""

    def form(column: Column) -> str:
        parts = times.split(first_text(column))
        is_clock = "duration" in str(column.type) or (parts and not parts["date"])
        return (
            "a number" if is_numeric(column) else "a time of day" if is_clock and not day_length else "a date and time"
        )

    if (text := first_text(expiries)) not in ("", "0") and first_text(stamps):
        row = arrays.rows_with(expiries.coded("", lambda cell: narrowed(as_listed(cell)) == text), 1)[0]
        if form(stamps) != form(expiries):
            raise Refused(row, "expire_time", "cannot be compared with the timestamps", f"{form(stamps)}")
        if (parts := times.split(text)) and not parts["hour"] and not is_numeric(expiries):
            raise Refused(row, "expire_time", "could mean the start or the end of that day", "a time too")


def is_numeric(column: Column) -> bool:
    """Returns whether a column's times are plain numbers, going by its first value."""
    return not pa.types.is_temporal(column.type) and bool(numbers.readings(first_text(column)))


def _has_zone(column: Column) -> bool:
    """Returns whether a column's times have a zone other than UTC, going by its first value."""
    parts = times.split(first_text(column))
    return bool(parts and parts["zone"] and not re.fullmatch("z|(utc|gmt)?[-+:0]*( utc)?", parts["zone"].lower()))
