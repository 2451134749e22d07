"""Algorithms 2 and 3 of the paper, for any number of books.

The resident orders are maps from an id to its quantity (0 if it is not resident), side, price and time.
Side `2 * book` holds a book's bids, and the next its asks. Time is the order of arrival.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import z3
from z3 import And, ForAll, If, Implies, Not, Or, Store

from proof.trusted.state import Term, Z, require

MAP = z3.ArraySort(Z, Z)


class Book(NamedTuple):
    quantity: Term
    side: Term
    price: Term
    time: Term
    clock: Term


class Matching(NamedTuple):
    """The resting order and the quantity of each trade, in order."""

    order: Term
    quantity: Term
    size: Term


_PARTS = [MAP, MAP, MAP, MAP, Z, MAP, MAP, Z]  # a book and a matching
_pair = z3.Datatype("Outcome")
_pair.declare("outcome", *((f"part{at}", sort) for at, sort in enumerate(_PARTS)))
Outcome = _pair.create()

# Match_bid and Match_ask, of a book, the trades so far, and the incoming order's side, id, price and quantity.
MATCH = z3.Function("Match", *_PARTS, Z, Z, Z, Z, Outcome)


def outcome(book: Book, trades: Matching) -> Term:
    return Outcome.outcome(*book, *trades)


def insert(book: Book, side: Term, order: Term, price: Term, quantity: Term) -> Book:
    return Book(
        Store(book.quantity, order, quantity),
        Store(book.side, order, side),
        Store(book.price, order, price),
        Store(book.time, order, book.clock),
        book.clock + 1,
    )


def with_quantity(book: Book, order: Term, quantity: Term) -> Book:
    return book._replace(quantity=Store(book.quantity, order, quantity))


def delete(book: Book, order: Term) -> Book:
    """Del_order."""
    return with_quantity(book, order, 0)


def trade(trades: Matching, order: Term, quantity: Term) -> Matching:
    at = trades.size
    return Matching(Store(trades.order, at, order), Store(trades.quantity, at, quantity), at + 1)


def is_bid(side: Term) -> Term:
    return side % 2 == 0


def opposite(side: Term) -> Term:
    return If(is_bid(side), side + 1, side - 1)


def beats(book: Book, one: Term, other: Term) -> Term:
    """Is more competitive."""
    price, other_price = book.price[one], book.price[other]
    is_better = If(is_bid(book.side[one]), price > other_price, price < other_price)
    return Or(is_better, And(price == other_price, book.time[one] < book.time[other]))


Among = Callable[[Term], Term]


def is_empty(book: Book, side: Term, among: Among = lambda _: True) -> Term:
    other = z3.Int("other")
    return ForAll(other, Not(And(_is_on(book, side, other), among(other))))


def is_most_competitive(book: Book, side: Term, best: Term, among: Among = lambda _: True) -> Term:
    other = z3.Int("other")
    is_rival = And(_is_on(book, side, other), among(other), other != best)
    return And(_is_on(book, side, best), among(best), ForAll(other, Implies(is_rival, beats(book, best, other))))


def _is_on(book: Book, side: Term, order: Term) -> Term:
    return And(book.quantity[order] != 0, book.side[order] == side)


def definition_at(terms: Sequence[Term]) -> Term:
    """Returns `definition` of the parts of a book and a matching, and its other five arguments."""
    sorts = [term.sort() for term in terms if z3.is_expr(term)]
    require(sorts == [*_PARTS, Z, Z, Z, Z, Z] and len(sorts) == len(terms), "the paper is unfolded at the wrong sorts")
    return definition(Book(*terms[:5]), Matching(*terms[5:8]), *terms[8:])


def definition(book: Book, trades: Matching, side: Term, order: Term, price: Term, quantity: Term, best: Term) -> Term:
    """Match_bid and Match_ask, line by line. It holds for any `best`, as at most one is the most competitive."""
    rests = outcome(insert(book, side, order, price, quantity), trades)
    has = book.quantity[best]
    is_apart = If(is_bid(side), price < book.price[best], book.price[best] < price)
    both_fill = outcome(delete(book, best), trade(trades, best, quantity))
    incoming_fills = outcome(with_quantity(book, best, has - quantity), trade(trades, best, quantity))
    goes_on = MATCH(*delete(book, best), *trade(trades, best, has), side, order, price, quantity - has)
    cases = If(is_apart, rests, If(has == quantity, both_fill, If(has > quantity, incoming_fills, goes_on)))
    result = MATCH(*book, *trades, side, order, price, quantity)
    return Implies(
        quantity > 0,
        And(
            Implies(is_empty(book, opposite(side)), result == rests),
            Implies(is_most_competitive(book, opposite(side), best), result == cases),
        ),
    )
