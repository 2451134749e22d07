"""Lets time pass between a symbol's instructions. The exchange itself looks at the clock only when a row comes."""

from cda_check.explain.question import Moment
from cda_check.explain.witness import Witness
from cda_check.logs.context import Context
from cda_check.model import NONE
from cda_check.model.integers import DAY


class ExpiryClock:
    """Says when the orders of the witness's symbol expire, and expires them in that order."""

    def __init__(self, witness: Witness, context: Context) -> None:
        self.witness = witness
        self.market = witness.market
        self.day_ends = self.market.rules.end_of_day()
        self.day_length = context.plan.logs["orders"].traits["orders"].day_length

    def expiry_of(self, slot: int, by: Moment) -> Moment:
        """Returns when an order expired that has done so by this time. It is NONE if the log does not say."""
        terms, end = self.market.terms.at(slot), self._end_of_day()
        ends = [(terms.expire_time, terms.expire_fraction)] if terms.expire_time else []
        ends += [end] if terms.is_day and end else []
        if not ends or min(ends) > by:
            return NONE, 0
        return max(min(ends), (self.witness.time, self.witness.fraction))  # it may have arrived too late

    def pass_within_day(self, until: Moment) -> None:
        """Expires the orders whose time comes by then, and before the day ends."""
        self.witness.expiry.advance(self.witness.symbol, *min(until, self._end_of_day() or until), NONE)

    def pass_to(self, until: Moment) -> None:
        """Expires the orders whose time or day is over by then. No instruction may follow."""
        self.pass_within_day(until)
        day, end = self.market.books.at(self.witness.symbol).day, self._end_of_day()
        is_over = day != NONE and end is not None and end <= until
        self.witness.expiry.advance(self.witness.symbol, *until, day + is_over)

    def _end_of_day(self) -> Moment | None:
        """Returns when the day of the latest instruction ends: at --day-ends, or when its time needs a new date."""
        time, ends = self.witness.time, []
        if time != NONE and self.day_ends is not None:
            ends.append(time + DAY - (time - self.day_ends) % DAY)
        if time != NONE and self.day_length:
            ends.append(time + self.day_length - time % self.day_length)
        return (min(ends), 0) if ends else None
