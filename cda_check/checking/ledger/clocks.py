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

    def learn(self, number: int) -> None:
        """Hears of a right trade of the instruction in hand."""
        if self.stamps.at(number).time != NONE and self.market.rows.timestamp[self.market.row] != NONE:
            self.in_step += 1
            self.has_slipped = self.has_slipped or self._is_before(number, self.market.row)

    def is_past(self, number: int) -> bool:
        """Returns whether the trade is stamped before the symbol's next instruction, so that no later one made it."""
        if self.has_slipped or self.in_step < ENOUGH or self.stamps.at(number).time == NONE:
            return False
        for row in range(self.market.row + 1, min(self.market.rows.size, self.market.row + MAX_ROWS)):
            if self.market.rows.symbol[row] == self.market.symbol:
                return self._is_before(number, row)
        return False

    def _is_before(self, number: int, row: int) -> bool:
        trade = self.stamps.at(number)
        time = self.market.rows.timestamp[row]
        return trade.time < time or (trade.time == time and trade.fraction < self.market.rows.fraction[row])
