"""Writes a report's times for people."""

import re
from dataclasses import dataclass

from cda_check.model import Report

_DATE = re.compile(r"(\d{4}-\d\d-\d\d)[T ]")
_FRACTION = re.compile(r"(?<=:\d\d)\.\d+")


@dataclass(frozen=True)
class Clock:
    """Writes times without the date, if all that a report has are of one date."""

    date: str | None

    @classmethod
    def of(cls, report: Report) -> "Clock":
        times = [report.first_time, report.last_time]
        times += [finding.time for finding in report.findings]
        times += [period.start for period in report.timeline]
        times += [time for pattern in report.patterns for time in (pattern.first_time, pattern.last_time)]
        dates = {found[1] if (found := _DATE.match(time)) else None for time in times if time}
        return cls(dates.pop() if len(dates) == 1 else None)

    def exact(self, time: str | None) -> str:
        """Returns a time with all its decimals, or "" for none."""
        return _DATE.sub("" if self.date else r"\1 ", time or "", count=1)

    def to_the_second(self, time: str | None) -> str:
        """Returns a time of day without its decimals. A plain number, whose unit is unknown, stays whole."""
        return _FRACTION.sub("", self.exact(time))

    def span(self, first: str | None, last: str | None) -> str:
        """Returns "10:00:38 to 14:17:38", or "at 10:00:38" if both ends are alike, or "" if there are no times."""
        ends = list(dict.fromkeys(self.to_the_second(time) for time in (first, last) if time))
        if not ends:
            return ""
        unit = "" if ":" in ends[0] else "time "  # a bare number would pass for a count
        return "at " * (len(ends) == 1) + unit + " to ".join(ends)
