"""Random order logs. Only `Random.random` is used, whose sequence Python promises never to change."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cda_check.testing.features import Draw
from cda_check.testing.rows import Row

WORKLOADS = ("market", "growing", "uniform", "sorting", "crowded")

MID = 10_000
MAX_OPEN = 400  # uncancelled orders that the market workload remembers for each symbol
CROWD = 110  # uncancelled orders at each price of the crowded workload, of which about 100 have yet to fill
RECENT = 5_000  # orders among which the growing workload picks one to cancel


@dataclass(slots=True)
class OrderFlow:
    """One symbol's orders. It does not know which have traded, so some cancels come too late, as in real logs."""

    mid: int = MID
    recent: list[Row] = field(default_factory=list)
    ids: int = 0


class Workload:
    """Draws a day's rows. Each name in `WORKLOADS` is one of its methods."""

    def __init__(self, draw: Draw, symbols: int, is_complex: bool) -> None:
        self.draw = draw
        self.flows = [OrderFlow() for _ in range(symbols)]
        self.is_complex = is_complex

    def below(self, bound: int) -> int:
        """Draws a whole number from 0 to below the bound."""
        return int(self.draw() * bound)

    def market(self, count: int) -> Iterator[Row]:
        """Yields orders priced near a drifting mid. Nearly half the rows cancel a recent order."""
        draw, flows = self.draw, self.flows
        for _ in range(count):
            symbol = int(draw() * len(flows))
            flow, choice = flows[symbol], draw()
            if self.is_complex and flow.recent and choice > 0.9:
                yield self._update(flow)
            elif len(flow.recent) >= MAX_OPEN or (len(flow.recent) > 8 and choice < 0.45):
                yield self._cancel(flow)
            else:
                yield self._near_mid(symbol)

    def growing(self, count: int) -> Iterator[Row]:
        """Yields rows as `market` does, but cancels pick recent ids blindly. Many miss, and many orders stay."""
        draw, flows = self.draw, self.flows
        for _ in range(count):
            symbol = int(draw() * len(flows))
            flow, choice = flows[symbol], draw()
            if self.is_complex and flow.recent and choice > 0.9:
                yield self._update(flow)
            elif flow.ids and choice < 0.45:
                yield Row("delete", self._id(symbol, flow.ids - 1 - self.below(min(flow.ids, RECENT))), symbol=symbol)
            else:
                yield self._near_mid(symbol)
                del flow.recent[:-MAX_OPEN]

    def uniform(self, count: int) -> Iterator[Row]:
        """Yields Buy, Sell and Delete a third each, at uniform prices, so that the book grows deep."""
        draw, flows = self.draw, self.flows
        for _ in range(count):
            symbol = int(draw() * len(flows))
            flow, choice = flows[symbol], draw()
            if self.is_complex and flow.recent and draw() < 0.1:
                yield self._update(flow)
            elif choice < 1 / 3 and flow.ids:
                yield Row("delete", self._id(symbol, int(draw() * flow.ids)), symbol=symbol)
            else:
                yield self._new(symbol, 1 if draw() < 0.5 else -1, 1 + int(draw() * 2 * MID))
                del flow.recent[:-MAX_OPEN]

    def sorting(self, count: int) -> Iterator[Row]:
        """Yields the paper's lower bound: unit bids at random prices, then unit asks that take them in sorted order."""
        for row in range(count):
            symbol, is_bid = row % len(self.flows), row < (count + 1) // 2
            price = 1 + self.below(10 * count) if is_bid else 0
            yield Row("buy" if is_bid else "sell", row + 1, 1, price, symbol=symbol)

    def crowded(self, count: int) -> Iterator[Row]:
        """Yields a market that suits pro-rata: two prices a side, with 100 orders at each. One row in 20 trades."""
        draw, flows = self.draw, self.flows
        for _ in range(count):
            symbol = int(draw() * len(flows))
            flow, choice, side = flows[symbol], draw(), 1 if draw() < 0.5 else -1
            if self.is_complex and flow.recent and choice > 0.9:
                yield self._update(flow)
            elif choice < 0.05:
                yield self._new(symbol, side, MID + side)
            elif len(flow.recent) > 4 * CROWD:
                yield self._cancel(flow)
            else:
                yield self._new(symbol, side, MID - side * (1 + self.below(2)))

    def _id(self, symbol: int, number: int) -> int:
        return number * len(self.flows) + symbol + 1

    def _near_mid(self, symbol: int) -> Row:
        flow, draw = self.flows[symbol], self.draw
        if draw() < 0.02:
            flow.mid = max(100, flow.mid + (1 if draw() < 0.5 else -1))
        side = 1 if draw() < 0.5 else -1
        away = int(draw() * draw() * 24) - 3
        return self._new(symbol, side, flow.mid - side * away)

    def _new(self, symbol: int, side: int, price: int) -> Row:
        flow = self.flows[symbol]
        row = Row("buy" if side > 0 else "sell", self._id(symbol, flow.ids), 1 + self.below(100), price, symbol=symbol)
        flow.ids += 1
        if not self.is_complex or self._complicate(row, side, price):
            flow.recent.append(row)
        return row

    def _complicate(self, row: Row, side: int, price: int) -> bool:
        """Gives an order an owner, and at times another type. Returns whether it may stay, to be cancelled later."""
        row.owner = f"firm{self.below(20)}"
        choice = self.draw()
        if choice < 0.02:
            row.type, row.price = "market", None
        elif choice < 0.08:
            row.time_in_force, row.price = "ioc" if choice < 0.06 else "fok", price + side * self.below(8)
        elif choice < 0.10:
            row.time_in_force = "post_only"
        elif choice < 0.12:
            row.display_quantity = 5 + self.below(20)
        elif choice < 0.14:
            row.stop_price = price + side * self.below(12)
            row.type, row.price = ("stop", None) if choice < 0.13 else ("stop_limit", row.stop_price + side * 2)
        return choice >= 0.08

    def _cancel(self, flow: OrderFlow) -> Row:
        index = self.below(len(flow.recent))
        order, flow.recent[index] = flow.recent[index], flow.recent[-1]
        flow.recent.pop()
        return Row("delete", order.id, symbol=order.symbol)

    def _update(self, flow: OrderFlow) -> Row:
        order, choice = flow.recent[self.below(len(flow.recent))], self.draw()
        row = Row("update", order.id, symbol=order.symbol)
        if order.stop_price is not None and choice < 0.5:
            row.stop_price = order.stop_price + self.below(7) - 3
        elif order.price is not None and choice < 0.5:
            row.price = order.price + self.below(9) - 4
        if choice >= 0.4:
            row.quantity = 1 + self.below(100)
        return row
