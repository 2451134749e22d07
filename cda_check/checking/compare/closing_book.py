"""Compares the venue's closing book with ours. An order that was lost and never traded shows in no other way."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from cda_check.exchange.market import Market
from cda_check.logs.closing_book import Listed
from cda_check.model import OrderType, State


class Difference(NamedTuple):
    """An order on which the two books disagree. `listed` is None if the venue's book lacks it."""

    symbol: int
    name: str
    slot: int  # 0 if we have no such order
    listed: Listed | None


class ClosingBook(NamedTuple):
    """The orders that the venue lists as resting at the end."""

    orders: Mapping[tuple[int, str], list[Listed]]  # by symbol and id
    name_of: Callable[[str], str]  # an order's id, as the book has it

    def differences(self, market: Market) -> Iterator[Difference]:
        """Yields each order on which this book and the market's disagree.

        The book may list a waiting stop or a hidden order or not, and all of an iceberg or its slice.
        """
        left = {key: list(rows) for key, rows in self.orders.items()}
        for symbol in range(market.books.count):
            for slot in market.live_orders(symbol):
                order, name = market.orders.at(slot), self.name_of(market.orders.name(slot))
                rows = left.get((symbol, name))
                listed = rows.pop(0) if rows else None
                if listed is None:
                    is_right = order.state != State.RESTING or bool(market.terms.at(slot).hidden)
                else:
                    is_priced = order.price == listed.price or OrderType.takes_any_price(order.type)
                    is_right = (
                        is_priced
                        and listed.side == order.side
                        and (listed.quantity in (order.open, market.visible(slot)) or _is_a_slice(market, slot, listed))
                    )
                if not is_right:
                    yield Difference(symbol, name, slot, listed)
        extra = [Difference(symbol, name, 0, listed) for (symbol, name), rows in left.items() for listed in rows]
        # A window of the day does not show every order that is left.
        yield from sorted(
            [] if market.rules.partial else extra, key=lambda found: found.listed.place if found.listed else 0
        )


def _is_a_slice(market: Market, slot: int, listed: Listed) -> bool:
    """Returns whether the row could give what is left of a slice that keeps its place, which we do not follow."""
    order, rules = market.orders.at(slot), market.policies.rules_of(market.orders.at(slot).symbol)
    return rules.iceberg_priority == "keep" and 0 < listed.quantity <= min(
        order.open, market.terms.at(slot).display_quantity
    )
