"""The three properties of Garg and Sarswat, as predicates over one step. They are slow, and meant to be read."""

from collections.abc import Collection
from typing import NamedTuple


class LimitOrder(NamedTuple):
    """A bid or an ask, either as an instruction or resting in the book."""

    id: int
    is_bid: bool
    price: int
    time: int
    quantity: int


class Delete(NamedTuple):
    """The instruction to remove the order with this id."""

    id: int


class Transaction(NamedTuple):
    """A trade between the bid and the ask with these ids."""

    bid: int
    ask: int
    quantity: int


Book = frozenset[LimitOrder]
Instruction = LimitOrder | Delete
Matching = Collection[Transaction]


def absorb(before: Book, instruction: Instruction) -> Book:
    """Returns the orders that take part in the step: the book with the new order, or without the deleted one."""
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
    """Returns the quantity that the order trades in the matching."""
    return sum(trade.quantity for trade in matching if order.id == (trade.bid if order.is_bid else trade.ask))


def positive_spread(before: Book, instruction: Instruction, matching: Matching, after: Book) -> bool:
    """Returns whether no bid and ask that remain could trade."""
    return not any(tradable(bid, ask) for bid in after for ask in after)


def price_time_priority(before: Book, instruction: Instruction, matching: Matching, after: Book) -> bool:
    """Returns whether, for each order that trades, every more competitive order is filled."""
    orders = absorb(before, instruction)
    return all(
        traded(better, matching) == better.quantity
        for order in orders
        if traded(order, matching)
        for better in orders
        if more_competitive(better, order)
    )


def conservation(before: Book, instruction: Instruction, matching: Matching, after: Book) -> bool:
    """Returns whether trades are between tradable orders and within their quantities, and all the rest remains."""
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
    """Returns whether the step has all three properties."""
    return all(has(before, instruction, matching, after) for has in PROPERTIES)
