"""The terms of an order that a plain limit order does without, as the table of fields lists them."""

from __future__ import annotations

import ctypes
from typing import ClassVar

from cda_check.exchange.batches import OrderBatch
from cda_check.model import TERMS
from cda_check.native.records import WIDTHS, Small, record


class ListedTerms(ctypes.Structure):
    """A member for each of `TERMS`, named as its column. The build writes C twins of the two functions."""

    _fields_: ClassVar = [(term.name, WIDTHS[term.width]) for term in TERMS]

    @staticmethod
    def take(terms: ListedTerms, rows: OrderBatch, row: int) -> None:
        """Copies a new order's terms from its row."""
        for term in TERMS:
            setattr(terms, term.name, max(term.least, getattr(rows, term.name)[row]))

    @staticmethod
    def changed(terms: ListedTerms, rows: OrderBatch, row: int) -> int:
        """Returns the index in `TERMS` of one that this update may not change and does, or else -1."""
        for index, term in enumerate(TERMS):
            if term.must_repeat and 0 < getattr(rows, term.name)[row] != getattr(terms, term.name):
                return index
        return -1


@record
class Terms(ListedTerms):
    """An order's listed terms, and what few orders or few runs need to know of its life."""

    reserve: int  # the part of an iceberg that is not shown
    arrival: int  # among stops
    trigger: int  # the price that a waiting stop is tested against
    trailed_price: int  # the best that it has seen, or NONE until it trails
    peg_limit: int
    traded: int
    left_at: int  # a place
    finding: Small  # the finding that has put it in dispute
    birth: Small  # the position of its new-order row, which tells it from other orders with its id
