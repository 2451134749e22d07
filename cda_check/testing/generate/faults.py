"""An exchange that goes wrong on purpose, and remembers where."""

from collections import deque
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from cda_check.exchange.market import Market
from cda_check.model import BOUND, OrderType, Side, State, TimeInForce, line_of
from cda_check.report.written.cells import Speller
from cda_check.report.written.expected import Recorder, Trades
from cda_check.testing.features import Draw

ENGINE_FAULTS = ("skips-best", "overfills", "trades-deleted", "trades-through-limit", "leaves-crossed")
LOG_FAULTS = ("row-lost", "row-doubled", "wrong-quantity", "wrong-price", "wrong-id")
PATIENCE = 300  # entries to wait for a chance at one kind of fault, before trying another


class Truth(NamedTuple):
    """One fault that was made: its kind, and the instruction at which it happened."""

    kind: str
    symbol: str | None
    order_line: int
    order_id: str


class FaultSchedule:
    """When each fault falls due, and its kind. One comes in each stretch of the first nine tenths of the day."""

    def __init__(self, draw: Draw, faults: int, count: int, has_prices: bool) -> None:
        self.draw = draw
        self.due = deque(int((fault + draw()) * 0.9 * count / faults) for fault in range(faults))
        kinds = [kind for kind in ENGINE_FAULTS + LOG_FAULTS if has_prices or kind != "wrong-price"]
        self.kinds = deque(sorted(kinds, key=lambda _: draw()))
        self.truth: list[Truth] = []


class FaultyExchange(Recorder):
    """A recorder that makes the scheduled faults. After one of the engine, it carries on from the wrong state."""

    def __init__(
        self, plan: FaultSchedule, market: Market, speller: Speller, write: Callable[[Trades, Market], None]
    ) -> None:
        super().__init__(market, speller, write)
        self.plan = plan
        self.touched: set[tuple[int, str]] = set()  # two faults on one order would be one finding
        self.watched: deque[int] = deque()  # pinned, so that they are still known once deleted
        self.waited = self.last_place = 0
        self.wants_entries = bool(plan.due)

    def on_entry(self, order: int, /) -> None:
        plan = self.plan
        if not plan.due or self.market.position < plan.due[0]:
            self.wants_entries = bool(plan.due) and plan.due[0] - self.market.position < PATIENCE
            return
        self.waited += 1
        if self.waited % PATIENCE == 0:
            plan.kinds.rotate(-1)
        kind = plan.kinds[0]
        if kind in ENGINE_FAULTS and self._is_fresh(order):
            side = self.market.orders.at(order).side
            best = self.market.best(self.market.symbol, 1 - side)
            nearest = [best, self.market.behind(best) if best else 0]
            if all(self._is_untouched(other) and self._has_limit(other) for other in nearest if other):
                getattr(self, "_" + kind.replace("-", "_"))(order, *nearest)

    def on_trades(self, order: int, /) -> None:
        plan, trades = self.plan, self.trades()
        self.wants_entries = bool(plan.due) and plan.due[0] - self.market.position < PATIENCE
        names = {(self.market.symbol, name) for trade in trades for name in trade[:2]}
        is_due = plan.due and self.market.position >= plan.due[0] and plan.kinds[0] in LOG_FAULTS
        if is_due and trades and self._is_fresh(order) and not names & self.touched:
            self._corrupt(trades, int(plan.draw() * len(trades)), plan.kinds[0])
            self._record(order)
        if self.last_place == self.market.place:
            self.touched |= names
        self.write(trades, self.market)

    def _skips_best(self, order: int, best: int, second: int) -> None:
        leaves_some = self._open(order) < self.market.visible(best) + self.market.visible(second)
        at = self.market.orders.at
        is_shared = self.market.rules.allocates() and at(best).price == at(second).price
        if second and self._crosses(order, second) and leaves_some and not is_shared:
            self._trade(order, second, min(self._open(order), self.market.visible(second)), best)

    def _overfills(self, order: int, best: int, _: int) -> None:
        if best and self._crosses(order, best) and self._open(best) < self._open(order):
            self._trade(order, best, min(self._open(order), 2 * self._open(best)))

    def _trades_through_limit(self, order: int, best: int, _: int) -> None:
        if best and not self._crosses(order, best):
            self._trade(order, best, min(self._open(order), self.market.visible(best)))

    def _leaves_crossed(self, order: int, best: int, second: int) -> None:
        found = self.market.orders.at(order)
        if (
            best
            and self._crosses(order, best)
            and found.type == OrderType.LIMIT
            and found.time_in_force == TimeInForce.GTC
        ):
            self.market.rest(order)
            self._record(order, best, second)

    def _trades_deleted(self, order: int, best: int, _: int) -> None:
        orders = self.market.orders
        for other in self.watched:
            found = orders.at(other)
            is_opposite = found.symbol == self.market.symbol and found.side != orders.at(order).side
            if (
                is_opposite
                and found.state == State.DELETED
                and self._crosses(order, other)
                and self._is_untouched(other)
                and self._has_limit(other)
            ):
                self._trade(order, other, min(self._open(order), found.open))
                return
        if best and best not in self.watched:
            orders.at(best).pins += 1
            self.watched.append(best)
            if len(self.watched) > 100:
                orders.at(self.watched[0]).pins -= 1
                self.market.orders.retire(self.watched.popleft())

    def _trade(self, order: int, resting: int, quantity: int, *passed: int) -> None:
        orders = self.market.orders
        bid, ask = (order, resting) if orders.at(order).side == Side.BID else (resting, order)
        self.market.record(bid, ask, quantity, orders.at(resting).price)
        self.market.print_price(orders.at(resting).price)
        self.market.execute(resting, quantity)
        self.market.count_traded(order, quantity)
        orders.at(order).open -= quantity
        self._record(order, resting, *passed)

    def _corrupt(self, trades: Trades, row: int, kind: str) -> None:
        trade, step = trades[row], 1 + int(self.plan.draw() * 5)
        if kind == "row-lost":
            del trades[row]
        elif kind == "row-doubled":
            trades.insert(row, trade)
        elif kind == "wrong-id":
            side = self.plan.draw() < 0.5
            name = trade[side]
            trade[side] = str(int(name) + 10**12) if name.isdigit() else name[:-1] + "x"
        else:
            column = 2 if kind == "wrong-quantity" else 3
            value = Decimal(trade[column])
            trade[column] = f"{value - step if value > step and self.plan.draw() < 0.5 else value + step:f}"

    def _record(self, order: int, *others: int) -> None:
        market, plan = self.market, self.plan
        symbol = self.speller.context.symbol_name(market.symbol)
        plan.truth.append(Truth(plan.kinds[0], symbol, line_of(market.place), market.orders.name(order)))
        plan.due.popleft()
        plan.kinds.rotate(-1)
        self.touched |= {(market.symbol, market.orders.name(other)) for other in (order, *others) if other}
        self.waited, self.last_place = 0, market.place

    def _is_fresh(self, order: int) -> bool:
        """Returns whether this is the instruction's own order, rather than a stop, and no fault has been near it."""
        is_own = self.market.orders.at(order).entered_at == self.market.place != self.last_place
        return is_own and self._is_untouched(order)

    def _is_untouched(self, order: int) -> bool:
        return (self.market.symbol, self.market.orders.name(order)) not in self.touched

    def _has_limit(self, order: int) -> bool:
        return -BOUND < self.market.orders.at(order).price < BOUND

    def _crosses(self, order: int, other: int) -> bool:
        return self.market.accepts(order, self.market.orders.at(other).price)

    def _open(self, order: int) -> int:
        return self.market.orders.at(order).open
