"""Works out which logged trades belong to which instruction, when they are not the expected ones."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile

from cda_check.checking.diagnose.scenes import Fault, TradeRow, traded
from cda_check.checking.diagnose.screening import Screening
from cda_check.model import NONE, Side, State

# How many trades past the next one to search for an order's own. A fault rarely leaves more strays than this,
# and each search costs Python time.
LOOK_AHEAD = 200
# An order's trade is taken to be missing once this many that could be later instructions' stand before it. One or two
# may be strays of an earlier fault.
MAX_UNCERTAIN = 2


def fit(row: TradeRow, scene: Fault) -> tuple[bool, bool, bool]:
    """Returns how well an unexpected trade suits a scene: in its price, in its quantity, and in having company."""
    if scene.incoming not in row[:2]:
        return False, False, False
    incoming, resting = scene.parties[scene.incoming], scene.parties[row.bid + row.ask - scene.incoming]
    left = incoming.open - sum(fill.quantity for fill in scene.expected)
    is_doubled = any(row[:3] == fill[:3] for fill in scene.expected)
    return row.price == resting.price, is_doubled or row.quantity == min(left, resting.open), bool(scene.expected)


class Attribution:
    """Answers questions about the trades in the backlog, without taking any off it."""

    def __init__(self, screening: Screening) -> None:
        self.market = screening.market
        self.backlog = screening.backlog
        self.disputed_trades = screening.disputed_trades
        self.unseen = screening.unseen
        self.survey = screening.survey
        self.by_line = screening.canonical.by_line
        # By symbol, the next trades if nothing has expected them so far, with the scene where they came up.
        self.suspects: dict[int, dict[int, Fault]] = {}

    def row(self, trade: int) -> TradeRow:
        """Returns the trade with this number as a `TradeRow`."""
        found = self.backlog.trades.at(trade)
        bid, ask = self.backlog.party(trade, Side.BID), self.backlog.party(trade, Side.ASK)
        terms = found.quantity, found.price, found.place, found.sequence, found.taker, found.flaw, found.last_sequence
        return TradeRow(bid, ask, *terms)

    def waiting(self, symbol: int) -> Iterator[int]:
        """Yields the symbol's trades that are in the backlog, in order."""
        trade = self.backlog.first(symbol)
        while trade:
            yield trade
            trade = self.backlog.after(symbol, trade)

    def between(self, first: int, end: int) -> Iterator[int]:
        """Yields a symbol's trades from `first` up to but not including `end`, or to the last if that is 0.

        A trade that has left the backlog still points at the one that followed it.
        """
        while first and not 0 < end <= first:
            yield first
            first = self.backlog.trades.at(first).next

    def is_premature(self, trade: int) -> bool:
        """Returns whether one of the trade's orders has yet to appear in the order log."""
        return not self.unseen.has_entered(trade)

    def may_come_later(self, trade: int) -> bool:
        """Returns whether one of the trade's orders will meet the book again."""
        return any(
            self.survey.last(order) > self.market.position
            or self.market.orders.at(order).state in (State.WAITING, State.TRIGGERED)
            for order in self.row(trade)[:2]
        )

    def has_unknown(self, trade: int) -> bool:
        """Returns whether the trade has an id that the order log never enters."""
        return not all(self.survey.first(order) for order in self.row(trade)[:2])

    def can_trust(self, trade: int) -> bool:
        """Returns whether a disputed or an unseen order explains the trade, so that it can be taken on trust."""
        if not self.disputed_trades.has_disputed(trade):
            return self.unseen.fits_resting(trade)
        return not self.is_premature(trade) and (self.unseen.involves(trade) or not self.has_unknown(trade))

    def has(self, trade: int, order: int) -> bool:
        """Returns whether the trade has this order and is not premature. Order 0, an uncross, is in every trade."""
        return (not order or order in self.row(trade)[:2]) and not self.is_premature(trade)

    def finds_own_trade(self, order: int, best: int) -> bool:
        """Returns whether a trade of this order comes soon in the backlog.

        Past a trade that could be a later instruction's, it must be the expected one, with `best`.
        """
        symbol = self.market.symbol
        uncertain = 0
        for trade in islice(self.waiting(symbol), LOOK_AHEAD):
            if self.has(trade, order):
                return not uncertain or best in self.row(trade)[:2] or not self.may_come_later(trade)
            if self.may_come_later(trade) and trade not in self.suspects.get(symbol, {}):
                uncertain += not self.can_trust(trade)
                if uncertain > MAX_UNCERTAIN:
                    break
        return False

    def is_due_suspect(self, trade: int, best: int) -> bool:
        """Returns whether the trade is a suspect that cannot wait: it has `best`, or no later entry can explain it."""
        is_suspect = trade in self.suspects.get(self.market.symbol, {})
        return is_suspect and (best in self.row(trade)[:2] or not self.may_come_later(trade))

    def is_misnamed(self, trade: int, order: int, best: int) -> bool:
        """Returns whether this is the order's first trade, with another id instead of the order's."""
        orders, row = self.market.orders, self.row(trade)
        side = orders.at(order).side
        if row[1 - side] != best or row.price not in (NONE, orders.at(best).price):
            return False
        following = self.backlog.after(self.market.symbol, trade)
        if row.quantity != min(orders.at(order).open, self.market.visible(best)) or (
            following and {order, best} == set(self.row(following)[:2])
        ):
            return False
        suspect = self.suspects.get(self.market.symbol, {}).get(trade)
        if suspect is None:
            return True
        other = suspect.parties[row[side]]
        could_rest = other.state not in (State.UNSEEN, State.FILLED) and other.side == side
        return row[side] != suspect.incoming and not (could_rest and row.price in (NONE, other.price))

    def logged_matching(self, order: int) -> list[int]:
        """Returns the next trades that the log seems to give as the incoming order's matching."""
        waiting = self.waiting(self.market.symbol)
        if self.by_line and (head := self.backlog.first(self.market.symbol)):
            line = list(takewhile(lambda trade: self.row(trade).place == self.row(head).place, waiting))
            if any(self.has(trade, order) for trade in line):
                return line
            waiting = iter(line)
        side = self.market.orders.at(order).side
        due = traded(TradeRow(*fill) for fill in self.market.matching())
        trades: list[int] = []
        between = 0  # an uncertain trade, which counts if more of the order's own follow
        for trade in waiting:
            row = self.row(trade)
            fills_gap = 0 < row.quantity <= due[row[1 - side], 1 - side]
            if self.has(trade, order) and not self._is_later_meeting(trade, order, due):
                trades += [between, trade] if between else [trade]
                between = 0
            elif between or not (fills_gap or order in row[:2]):
                break
            elif row.quantity == due[row[1 - side], 1 - side] and not self.may_come_later(trade):
                trades.append(trade)
            else:
                between = trade
            due.subtract(traded([row]))
        return trades

    def _is_later_meeting(self, trade: int, order: int, due: Counter[tuple[int, int]]) -> bool:
        """Returns whether the order may rest first, and make this trade when it or the other enters again."""
        orders, row = self.market.orders, self.row(trade)
        side, other = orders.at(order).side, row.bid + row.ask - order
        if not self.may_come_later(trade) or due[other, 1 - side] > 0:
            return False
        if not self.market.orders.is_live(other):
            return self.survey.last(other) > self.market.position
        if orders.at(other).state == State.RESTING and self.market.accepts(order, orders.at(other).price):
            return due[order, side] <= 0
        return row.price != orders.at(other).price if row.price != NONE else due[order, side] > 0

    def logged_auction(self) -> list[int]:
        """Returns the next trades that the log seems to give as the uncross's matching."""
        volume = sum(quantity for _, _, quantity, _ in self.market.matching())
        trades: list[int] = []
        for trade in self.waiting(self.market.symbol):
            row = self.row(trade)
            is_same_price = not trades or row.price == self.row(trades[0]).price
            if self.may_come_later(trade) and (volume <= 0 or not is_same_price):
                break
            if self.is_premature(trade):
                following = self.backlog.after(self.market.symbol, trade)
                if not following or self.is_premature(following):
                    break
            trades.append(trade)
            volume -= row.quantity
        return trades
