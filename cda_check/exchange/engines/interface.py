"""The interface that every engine has."""

from __future__ import annotations

from typing import Protocol

# Each trade of a matching, in the order made: (resting order, quantity).
Matching = list[tuple[int, int]]


class Engine(Protocol):
    """Matches limit orders in any number of books. Orders are positive integers, unique among all resting orders.

    An order's time is the moment of the call that enters it.
    """

    def enter(self, book: int, side: int, order: int, price: int, quantity: int) -> Matching:
        """Carries out a Buy or Sell: matches the incoming order, rests what is left, and returns the trades."""

    def rest(self, book: int, side: int, order: int, price: int, quantity: int) -> None:
        """Puts an order in the book without matching it."""

    def delete(self, order: int) -> None:
        """Carries out a Delete: removes the order, if it is resting."""

    def reduce(self, order: int, quantity: int) -> None:
        """Lowers a resting order's quantity to this positive one. It keeps its priority."""

    def best(self, book: int, side: int) -> int:
        """Returns the most competitive resting order, or 0."""

    def behind(self, order: int) -> int:
        """Returns the next most competitive resting order, or 0."""

    def quantity(self, order: int) -> int:
        """Returns what a resting order has open."""

    def set_auction(self, book: int, collecting: bool) -> None:
        """Announces that the book may be crossed until further notice, or no longer."""
