"""The three properties of Garg and Sarswat, as predicates over one step. They are slow, and meant to be read."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple


class LimitOrder(NamedTuple):
    id: int
    is_bid: bool
    price: int
    time: int
    quantity: int


class Delete(NamedTuple):
    id: int


class Transaction(NamedTuple):
    bid: int
    ask: int
    quantity: int


Book = frozenset[LimitOrder]
Instruction = LimitOrder | Delete
Matching = Collection[Transaction]


def absorb(before: Book, instruction: Instruction) -> Book:
    """The orders that take part in the step."""
    if isinstance(instruction, Delete):
        return frozenset(order for order in before if order.id != instruction.id)
    return before | {instruction}


def tradable(bid: LimitOrder, ask: LimitOrder) -> bool:
    return bid.is_bid and not ask.is_bid and bid.price >= ask.price


def more_competitive(order: LimitOrder, other: LimitOrder) -> bool:
    better_price = order.price > other.price if order.is_bid else order.price < other.price
    earlier = order.price == other.price and order.time < other.time
    return order.is_bid == other.is_bid and (better_price or earlier)


def traded(order: LimitOrder, matching: Matching) -> int:
    return sum(trade.quantity for trade in matching if order.id == (trade.bid if order.is_bid else trade.ask))


def positive_spread(before: Book, instruction: Instruction, matching: Matching, after: Book) -> bool:
    """No bid and ask that remain could trade."""
    return not any(tradable(bid, ask) for bid in after for ask in after)


def price_time_priority(before: Book, instruction: Instruction, matching: Matching, after: Book) -> bool:
    """If an order trades, every more competitive order is filled."""
    orders = absorb(before, instruction)
    return all(
        traded(better, matching) == better.quantity
        for order in orders
        if traded(order, matching)
        for better in orders
        if more_competitive(better, order)
    )


def conservation(before: Book, instruction: Instruction, matching: Matching, after: Book) -> bool:
    """Trades are between tradable orders and within their quantities, and all that is not traded remains."""
    orders = absorb(before, instruction)
    pairs = {(bid.id, ask.id) for bid in orders for ask in orders if tradable(bid, ask)}
    left = {order._replace(quantity=order.quantity - traded(order, matching)) for order in orders}
    return (
        all(trade.quantity > 0 and (trade.bid, trade.ask) in pairs for trade in matching)
        and all(order.quantity >= 0 for order in left)
        and after == {order for order in left if order.quantity}
    )


PROPERTIES = (positive_spread, price_time_priority, conservation)


def holds(before: Book, instruction: Instruction, matching: Matching, after: Book) -> bool:
    return all(has(before, instruction, matching, after) for has in PROPERTIES)
