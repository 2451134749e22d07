"""Holds each trade's time to its instruction's, for --max-delay."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.exchange.market import Market
from cda_check.model import NONE, BadCell, Command
from cda_check.model.integers import DAY, SECOND


class Deadline:
    """Tests trades against the instruction in hand. The time of the last that failed is in `time` and `fraction`."""

    def __init__(self, market: Market, backlog: Backlog) -> None:
        self.market = market
        self.backlog = backlog
        self.is_on = market.rules.max_delay is not None
        self.seconds, self.part = market.rules.delay()
        self.time = self.fraction = 0
        backlog.keeps_times = backlog.keeps_times or self.is_on

    def is_missed(self, number: int) -> bool:
        """Returns whether the trade, or either of its rows, is stamped too early or too late."""
        stamps = self.backlog.stamps.at(number)
        if self.market.rows.timestamp[self.market.row] == NONE:
            if self.market.rows.command[self.market.row] == Command.UNCROSS:  # a timetable's last has no time
                return False
            self._refuse(self.market.place)
        if stamps.time == NONE:
            self._refuse(self.backlog.trades.at(number).place)
        if stamps.other_time != NONE and self._is_outside(stamps.other_time, stamps.other_fraction):
            return True
        return self._is_outside(stamps.time, stamps.fraction)

    def _is_outside(self, time: int, fraction: int) -> bool:
        own, own_fraction = self.market.rows.timestamp[self.market.row], self.market.rows.fraction[self.market.row]
        carry = own_fraction + self.part >= SECOND
        last, last_fraction = own + self.seconds + carry, own_fraction + self.part - SECOND * carry
        made = time + DAY if time + DAY // 2 < own < DAY else time  # a time of day, just past midnight
        is_early = made < own or (made == own and fraction < own_fraction)
        if is_early or made > last or (made == last and fraction > last_fraction):
            self.time, self.fraction = time, fraction
            return True
        return False

    def _refuse(self, place: int) -> None:
        raise BadCell(place, "timestamp", "", "a time in every row, for --max-delay")
