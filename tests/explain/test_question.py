"""A typed time on a log's clock."""

import pytest

from cda_check.explain.question import LogClock, moment_of
from cda_check.model import CheckError

HOUR, DAY = 3600, 86_400
JULY_1 = 19_905 * DAY  # of 2024
NUMBERS = LogClock((5, 0), (900, 0), is_numeric=True)
HOURS = LogClock((9 * HOUR, 0), (16 * HOUR, 0))
ONE_DATE = LogClock((JULY_1 + 9 * HOUR, 0), (JULY_1 + 16 * HOUR, 0))
TWO_DATES = LogClock(ONE_DATE.first, (JULY_1 + DAY, 0))
SHANGHAI = LogClock(ONE_DATE.first, ONE_DATE.last, utc_offset=8 * HOUR, time_format="HHMMSSfff")
UTC = LogClock(ONE_DATE.first, ONE_DATE.last, time_format="nanoseconds", zone="utc")


@pytest.mark.parametrize(
    ("clock", "text", "whole", "fraction"),
    [
        (NUMBERS, " 12.5", 12, 5 * 10**17),
        (HOURS, "10:00:01.25", 10 * HOUR + 1, 25 * 10**16),
        (HOURS, "2:00 pm", 14 * HOUR, 0),
        (ONE_DATE, "10:00", JULY_1 + 10 * HOUR, 0),
        (ONE_DATE, "10:00+02:00", JULY_1 + 8 * HOUR, 0),
        (ONE_DATE, "10:00 America/New_York", JULY_1 + 14 * HOUR, 0),
        (TWO_DATES, "2024-07-02T10:00", JULY_1 + DAY + 10 * HOUR, 0),
        (SHANGHAI, "2024-07-01T02:00Z", JULY_1 + 10 * HOUR, 0),
        (SHANGHAI, "23:00Z", JULY_1 + 7 * HOUR, 0),
        (SHANGHAI, "100000500", JULY_1 + 10 * HOUR, 5 * 10**17),
        (UTC, f"{JULY_1}000000001", JULY_1, 10**9),
    ],
)
def test_a_time_is_put_on_the_clock(clock, text, whole, fraction):
    assert moment_of("--at", text, clock) == (whole, fraction)


@pytest.mark.parametrize(
    ("clock", "text", "words"),
    [
        (NUMBERS, "10:00", "plain numbers"),
        (NUMBERS, "1,500", "has a comma"),
        (NUMBERS, "1e30", "beyond"),
        (HOURS, "", "is not a time"),
        (HOURS, "1000", "is not a time"),
        (HOURS, "2024-07-01 10:00", "has a date"),
        (ONE_DATE, "2024-07-01", "no time of day"),
        (ONE_DATE, "01/07/2024 10:00", "day or its month"),
        (ONE_DATE, "2024-02-30 10:00", "not a possible date"),
        (ONE_DATE, "10:00 XYZ", "not known"),
        (TWO_DATES, "10:00", "from 2024-07-01 to 2024-07-02"),
        (SHANGHAI, "99000000", "not a possible time"),
        (UTC, "1000", "cannot be compared"),
        (UTC, "10:00 CST", "not known"),
    ],
)
def test_a_time_that_cannot_be_compared_is_refused(clock, text, words):
    with pytest.raises(CheckError, match=f'^--at "{text}" .*{words}'):
        moment_of("--at", text, clock)
