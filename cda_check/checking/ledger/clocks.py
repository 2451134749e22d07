"""Learns whether the two logs' clocks can be compared, since a time can then settle which instruction made a trade."""

from cda_check.checking.compare.backlog import Backlog
from cda_check.exchange.market import Market
from cda_check.model import NONE

ENOUGH = 8  # right trades, none of them stamped before its instruction
MAX_ROWS = 64  # among which to look for the symbol's next instruction


class TwoClocks:
    """Goes by trade times only as long as no right trade has been stamped before its instruction."""

    def __init__(self, market: Market, backlog: Backlog) -> None:
        self.market = market
        self.stamps = backlog.stamps
        self.in_step = 0
        self.has_slipped = False
        self.has_lagged = False  # a right trade has been stamped no earlier than a later instruction

    def learn(self, number: int) -> None:
        """Hears of a right trade of the instruction in hand."""
        if self.stamps.at(number).time != NONE and self.market.rows.timestamp[self.market.row] != NONE:
            self.in_step += 1
            self.has_slipped = self.has_slipped or self._is_before(number, self.market.row)
            self.has_lagged = self.has_lagged or self.has_slipped or self._is_of_later_time(number)

    def is_past(self, number: int) -> bool:
        """Returns whether the trade is stamped before the symbol's next instruction, so that no later one made it."""
        if not self._can_tell(number):
            return False
        row = self._next_row()
        return row != 0 and self._is_before(number, row)

    def is_ahead(self, number: int) -> bool:
        """Returns whether the trade has the time of a later instruction, as no right trade has had."""
        return self._can_tell(number) and not self.has_lagged and self._is_of_later_time(number)

    def _can_tell(self, number: int) -> bool:
        return not self.has_slipped and self.in_step >= ENOUGH and self.stamps.at(number).time != NONE

    def _is_of_later_time(self, number: int) -> bool:
        now, row = self.market.row, self._next_row()
        is_same_time = self.market.rows.timestamp[row] == self.market.rows.timestamp[now]
        is_same_time = is_same_time and self.market.rows.fraction[row] == self.market.rows.fraction[now]
        return row != 0 and not is_same_time and not self._is_before(number, row)

    def _next_row(self) -> int:
        """Returns the row of the symbol's next instruction, or 0 if it is not near."""
        for row in range(self.market.row + 1, min(self.market.rows.size, self.market.row + MAX_ROWS)):
            if self.market.rows.symbol[row] == self.market.symbol:
                return row
        return 0

    def _is_before(self, number: int, row: int) -> bool:
        trade = self.stamps.at(number)
        time = self.market.rows.timestamp[row]
        return trade.time < time or (trade.time == time and trade.fraction < self.market.rows.fraction[row])
