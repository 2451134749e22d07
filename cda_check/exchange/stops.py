"""Stop orders: waiting outside the book, perhaps trailing the price, then queuing to enter it."""

from fractions import Fraction
from math import ceil

from cda_check.exchange.orders import OrderTable
from cda_check.exchange.policy import Policies
from cda_check.model import BOUND, NONE, OrderType, Side, State, Units
from cda_check.model.codes import StopOrder
from cda_check.native.queues import PriorityQueues

TO_ENTER = 0
HELD = 1  # remainders that wait for the stops which they have triggered
BY_ARRIVAL = 2  # sorts the stops that one matching triggers
BY_PRICE = 3  # and then, with one queue for each side, sorts them again
WAITING = 5  # from here on, each side of each symbol has a queue for a falling price and one for a rising price


class Stops:
    """Holds the waiting stops, nearest first, and the triggered ones, in the order in which they enter."""

    def __init__(self, orders: OrderTable, policies: Policies, units: Units) -> None:
        self.orders = orders
        self.policies = policies
        self.units = units
        self.queues = PriorityQueues()
        self.trailing = PriorityQueues()  # for each side of each symbol, the first to need a new best price first
        self.has_trailing = False
        self.arrivals = self.triggered = 0

    def wait(self, slot: int, trailed_price: int) -> None:
        """Puts a stop among the waiting ones. With no stop price, the next price starts its trailing."""
        terms = self.orders.terms.at(slot)
        self.arrivals += 1
        terms.arrival = self.arrivals
        self.orders.at(slot).state = State.WAITING
        terms.trigger, terms.trailed_price = terms.stop_price, NONE
        if self.trails(slot):
            self.has_trailing = True
            if terms.stop_price == NONE or not terms.stop_price:
                terms.trigger = -BOUND if self._waits_for_rise(slot) else BOUND
        if trailed_price != NONE and self.trails(slot):
            self._trail(slot, trailed_price)
        else:
            self._file(slot)

    def hold(self, slot: int) -> None:
        """Queues a remainder to enter again once no stop is left to. The latest goes first."""
        self.orders.at(slot).state = State.TRIGGERED
        self.queues.push(HELD, slot, -self.queues.clock)

    def remove(self, slot: int) -> None:
        self.queues.discard(slot)
        self.trailing.discard(slot)

    def trails(self, slot: int) -> bool:
        trail: int = max(self.orders.terms.at(slot).trail_percent, self.orders.terms.at(slot).trail_amount)
        return trail > 0

    def are_waiting(self, symbol: int) -> bool:
        first = self._queue_of(symbol, Side.BID, False)
        return (
            self.queues.first(first)
            + self.queues.first(first + 1)
            + self.queues.first(first + 2)
            + self.queues.first(first + 3)
            > 0
        )

    def reached(self, symbol: int, side: int, low: int, high: int) -> list[int]:
        """Lists the side's waiting stops that trades between these prices would reach."""
        queues = self._queue_of(symbol, side, False), self._queue_of(symbol, side, True)
        return [
            slot for queue in queues for slot in self.queues.front(queue, lambda slot: self.is_reached(slot, low, high))
        ]

    def is_reached(self, slot: int, low: int, high: int) -> bool:
        """Returns whether trades between these prices would trigger the stop, or start its trailing."""
        trigger: int = self.orders.terms.at(slot).trigger
        return high >= trigger if self._waits_for_rise(slot) else low <= trigger

    def test(self, symbol: int, side: int, price: int) -> None:
        """Shows a price to one side's stops. Those that it triggers wait for `release`."""
        while (stop := self.trailing.first(2 * symbol + side)) and self._is_better(stop, price):
            self._trail(stop, price)
        for rises in range(2):
            while (stop := self.queues.first(self._queue_of(symbol, side, rises != 0))) and self.is_reached(
                stop, price, price
            ):
                if self.trails(stop) and self.orders.terms.at(stop).trailed_price == NONE:
                    self._trail(stop, price)
                else:
                    self.orders.at(stop).state = State.TRIGGERED
                    self.triggered += 1
                    self.trailing.discard(stop)
                    self.queues.push(BY_ARRIVAL, stop, self.orders.terms.at(stop).arrival)

    def release(self, symbol: int) -> None:
        """Queues to enter the stops that have been triggered together."""
        order = self.policies.at(symbol).stop_order
        while stop := self.queues.first(BY_ARRIVAL):
            side, trigger = self.orders.at(stop).side, self.orders.terms.at(stop).trigger
            if order == StopOrder.ARRIVAL:
                self.queues.push(TO_ENTER, stop, 0)
            else:
                is_lowest_first = (side == Side.BID) == (order == StopOrder.PRICE)
                self.queues.push(BY_PRICE + side, stop, trigger if is_lowest_first else -trigger)
        while stop := self.queues.first(BY_PRICE + Side.BID) or self.queues.first(BY_PRICE + Side.ASK):
            self.queues.push(TO_ENTER, stop, 0)

    def pop(self) -> int:
        """Takes the next triggered stop, or else a remainder, off its queue. Returns 0 if there is neither."""
        return self.queues.pop(TO_ENTER) or self.queues.pop(HELD)

    def _is_better(self, slot: int, price: int) -> bool:
        seen: int = self.orders.terms.at(slot).trailed_price
        return price < seen if self.orders.at(slot).side == Side.BID else price > seen

    def _trail(self, slot: int, price: int) -> None:
        """Makes this the best price that the stop has seen: the lowest for a buy, and the highest for a sell."""
        order, terms = self.orders.at(slot), self.orders.terms.at(slot)
        gap = terms.trail_amount if terms.trail_amount > 0 else self._part(slot, price)
        terms.trailed_price = price
        terms.trigger = min(BOUND, price + gap) if order.side == Side.BID else max(-BOUND, price - gap)
        self.trailing.push(2 * order.symbol + order.side, slot, -price if order.side == Side.BID else price)
        self._file(slot)

    def _part(self, slot: int, price: int) -> int:
        """Returns the stop's percentage of a price, rounded up: a price that falls short of it does not trigger."""
        percent = self.units.percent(self.orders.terms.at(slot).trail_percent, self.orders.at(slot).symbol)
        return min([BOUND, ceil(abs(Fraction(percent) * price) / 100)])

    def _file(self, slot: int) -> None:
        order, trigger = self.orders.at(slot), self.orders.terms.at(slot).trigger
        rises = self._waits_for_rise(slot)
        self.queues.push(self._queue_of(order.symbol, order.side, rises), slot, trigger if rises else -trigger)

    def _waits_for_rise(self, slot: int) -> bool:
        order = self.orders.at(slot)
        is_reversed = OrderType.is_if_touched(order.type) and self.orders.terms.at(slot).trailed_price == NONE
        return (order.side == Side.BID) != is_reversed

    def _queue_of(self, symbol: int, side: int, rises: bool) -> int:
        return WAITING + 4 * symbol + 2 * side + rises
