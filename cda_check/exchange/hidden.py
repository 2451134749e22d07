"""Hidden orders, which rest behind all that is displayed at their price."""

from cda_check.exchange.engines.port import Port
from cda_check.exchange.orders import OrderTable
from cda_check.exchange.policy import Policies
from cda_check.exchange.relay import Relay
from cda_check.model import BOUND, Side


class Ranks(Relay):
    """A relay that gives the engine a rank for each price: twice the price, and one bit that puts hidden last."""

    def __init__(self, inner: Port, orders: OrderTable, policies: Policies) -> None:
        super().__init__(inner)
        self.orders = orders
        self.policies = policies

    def submit(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        """Matches the order like any other, and then moves a hidden remainder to its hidden rank."""
        Relay.submit(self, book, side, order, _rank(side, price, False), quantity)
        if self._yields(book, order):
            for at in range(self.taken):
                quantity -= self.takes[at].quantity
            if quantity:
                self.inner.delete(order)
                self.rest(book, side, order, price, quantity)

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        self.inner.rest(book, side, order, _rank(side, price, self._yields(book, order)), quantity)

    def price_of(self, side: int, price: int) -> int:
        """Returns the price by which the engine knows a displayed order's."""
        return _rank(side, price, False)

    def _yields(self, book: int, order: int) -> bool:
        return self.orders.terms.at(order).hidden != 0 and not self.policies.at(book).hides_in_turn


def _rank(side: int, price: int, is_hidden: bool) -> int:
    return 2 * price + ((side == Side.BID) != is_hidden) if -BOUND < price < BOUND else price


def unranked(side: int, rank: int) -> tuple[int, bool]:
    """Returns the price that a rank stands for, and whether the order is hidden."""
    return (rank >> 1, (side == Side.BID) != bool(rank & 1)) if abs(rank) < BOUND else (rank, False)
