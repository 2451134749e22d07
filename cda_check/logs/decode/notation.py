"""A log's decimal mark and date order. They are settled by evidence or by the user, never by a guess."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from cda_check.logs.decode.cells import numbers, times
from cda_check.model import ALL_FIELDS, DECIMAL_MARKS, BadCell, Settings, Unit

Sighting = tuple[int, str, str]  # place, field, text


@dataclass(frozen=True)
class Notation:
    """How a log writes its numbers and dates. None stands for what nothing has shown yet."""

    separator: str
    mark: str | None
    date_order: str | None
    id_marks: str | None = ""  # those that both logs have in the same ids, and that so are part of them

    @classmethod
    def given(cls, separator: str, settings: Settings) -> Notation:
        """Returns the notation that the settings give. A table with no separator always has a decimal point."""
        return cls(separator, DECIMAL_MARKS.get(settings.decimal or "") if separator else ".", settings.date_order)

    @property
    def point_is_usual(self) -> bool:
        """Returns whether a point may be taken for the decimal mark until a cell shows otherwise.

        Semicolons are the sign of a country where 1.234 may be a thousand and more.
        """
        return self.separator != ";"

    def mark_code(self) -> int:
        """Returns the decimal mark as the byte that the kernels take, or 0 if none can be assumed."""
        return ord(self.mark) if self.mark else ord(".") if self.point_is_usual else 0

    def groups_like(self, other: Notation) -> bool:
        """Returns whether the two logs have the same thousands marks, and no later cell is likely to change them."""
        is_settled = all(each.mark or each.separator == "," for each in (self, other))
        return is_settled and self.groupers() == other.groupers()

    def groupers(self) -> str:
        """Returns the marks that can stand between thousands."""
        if self.mark:
            return "," if self.mark == "." else "."
        return "," if self.point_is_usual else ",."


def evident_mark(sightings: Iterable[Sighting]) -> str | None:
    """Returns the mark of the first cell that is a number under only one mark, or None."""
    readings = (numbers.readings(text) for _, _, text in sightings)
    return next((next(iter(found)) for found in readings if len(found) == 1), None)


def decimal_mark(sightings: Iterable[Sighting]) -> str | BadCell:
    """Returns the mark that the first unambiguous number shows.

    With no such number, it returns the cell to complain of, or a point if that is safe.
    """
    ambiguous: dict[tuple[str, bool], int] = {}
    has_integers = set()
    for place, field, text in sightings:
        found = numbers.readings(text)
        if len(found) == 1:
            return next(iter(found))
        if len(set(found.values())) == 2:
            ambiguous.setdefault((field, "," in text), place)
        elif found and abs(found["."]) > 1:  # 0 and 1 are fillers
            has_integers.add(field)
    for (field, has_comma), place in ambiguous.items():
        # A price column in which every number has a point and three decimals has no thousands.
        if has_comma or field in has_integers or ALL_FIELDS[field].unit in (Unit.QUANTITY, Unit.MONEY):
            cause = "could have decimals or thousands, and no other number shows which"
            return BadCell(place, field, f"{cause}; use --decimal point or --decimal comma")
    return "."


def date_order(sightings: Iterable[Sighting]) -> str | BadCell:
    """Returns the order that the first unambiguous date shows.

    With no such date, it returns day-first if the choice leaves the rows' order alone and no order expires. Else it
    returns the cell to complain of.
    """
    dates: dict[tuple[int, int], tuple[int, str]] = {}
    has_expiries = False
    for place, field, text in sightings:
        parts = times.split(text)
        found = times.date_readings(parts["date"]) if parts and parts["date"] else {}
        has_expiries |= field == "expire_time" and bool(parts)
        if len(found) == 1:
            return next(iter(found))
        if found:
            dates.setdefault((found["day-first"], found["month-first"]), (place, field))
    for earlier, later in pairwise(sorted(dates)):
        if earlier[1] > later[1]:
            cause = "could be day-first or month-first, and that changes the order of the rows"
            return BadCell(*max(dates[earlier], dates[later]), f"{cause}; use --date-order day-first or month-first")
    for readings, cell in dates.items() if has_expiries else ():
        if len(set(readings)) > 1:
            cause = "could be day-first or month-first, and that changes when orders expire"
            return BadCell(*cell, f"{cause}; use --date-order day-first or month-first")
    return "day-first"
