"""The stretch of time that some instructions cover."""

from cda_check.exchange.batches import OrderBatch
from cda_check.model import NONE


class TimeSpan:
    """The earliest and the latest of the times that it has been given, each in whole units and a fraction."""

    def __init__(self) -> None:
        self.first = self.last = NONE
        self.first_fraction = self.last_fraction = 0

    def cover(self, time: int, fraction: int) -> None:
        if time != NONE:
            if self.first == NONE or time < self.first or (time == self.first and fraction < self.first_fraction):
                self.first, self.first_fraction = time, fraction
            if time > self.last or (time == self.last and fraction > self.last_fraction):
                self.last, self.last_fraction = time, fraction

    def cover_rows(self, rows: OrderBatch) -> None:
        for row in range(rows.size):
            self.cover(rows.timestamp[row], rows.fraction[row])

    def has_length(self) -> bool:
        return self.first != self.last or self.first_fraction != self.last_fraction

    def share(self, time: int, fraction: int) -> float:
        """Returns how much of the span has passed at this time. It must have a length."""
        return self._elapsed(time, fraction) / self._elapsed(self.last, self.last_fraction)

    def _elapsed(self, time: int, fraction: int) -> float:
        whole = 2.0 * ((time >> 1) - (self.first >> 1)) + (time & 1) - (self.first & 1)  # halves cannot overflow
        return whole + (fraction - self.first_fraction) / 1e18
