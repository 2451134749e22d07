"""The compiled part of the diagnosis: passes over all that agrees, and calls the detective for the rest."""

from __future__ import annotations

import ctypes
from typing import TYPE_CHECKING

from cda_check.compare.backlog import Backlog
from cda_check.compare.survey import Survey
from cda_check.compare.window import Window
from cda_check.model.codes import POST_ONLY, RESTING
from cda_check.preprocess.market import Market
from cda_check.tables.records import Small, allocate, record

if TYPE_CHECKING:
    from cda_check.diagnose.detective import Detective


@record
class Case(ctypes.Structure):
    """One symbol's part in the diagnosis."""

    line: int  # of the latest instruction that made trades
    position: int
    order: Small  # the incoming order
    trade: Small  # the first trade that it claimed
    troubles: Small
    is_abandoned: Small


class Watch(Window):
    detective: Detective

    def __init__(self, market: Market, backlog: Backlog, by_line: bool, survey: Survey, symbols: int) -> None:
        super().__init__(market, backlog, by_line, survey)
        self.cases = allocate(Case, symbols)
        self.at = self.cases  # the same memory, typed for compiled code
        self.head = 0  # the next trade, as it was before the matching in hand claimed any

    def duplicate(self, order: int) -> None:
        if not self.at[self.market.symbol].is_abandoned:
            self._call("duplicate", order)

    def entering(self, order: int) -> None:
        if not self.at[self.market.symbol].is_abandoned:
            if self.beliefs.is_partial and order:
                self._catch_up(order)
            head = self.backlog.first(self.market.symbol)
            if head and not order:
                self._call("clear_way_for_uncross", order)
            elif head and not self._involves(head, order) and self.market.first_crossed(order):
                self._call("clear_way", order)
            Window.entering(self, order)

    def compare(self, order: int, lowest: int, highest: int) -> None:
        symbol = self.market.symbol
        if not self.at[symbol].is_abandoned:
            troubles = self.at[symbol].troubles
            self.head = self.backlog.first(symbol)
            Window.compare(self, order, lowest, highest)
            head = self.backlog.first(symbol)
            if troubles == self.at[symbol].troubles:
                if head != self.head and self.at[symbol].position != self.market.position:
                    self._note_turn(order)
                if head and (not order or self._involves(head, order)) and not self.beliefs.is_premature(head):
                    self._call("suspect", order)
                if troubles and self._depends_on_others(order):
                    self._call("doubt", order)

    def differs(self, order: int, lowest: int, highest: int) -> None:
        self._call_differs(order, lowest, highest)

    def early(self, order: int) -> None:
        self._call("early", order)

    def late(self) -> None:
        self._call("late", 0)

    def _involves(self, trade: int, order: int) -> bool:
        return self.backlog.at[trade].bid == order or self.backlog.at[trade].ask == order

    def _depends_on_others(self, order: int) -> bool:
        """Whether a resting order that it did not trade with could have kept it out of the book."""
        return self.market.orders.at[order].state == RESTING and (
            self.market.orders.at[order].time_in_force == POST_ONLY or self.market.orders.at[order].owner != 0
        )

    def _note_turn(self, order: int) -> None:
        symbol = self.market.symbol
        self.at[symbol].line = self.market.line
        self.at[symbol].position = self.market.position
        self.at[symbol].order = order
        self.at[symbol].trade = self.head

    def _call(self, event: str, order: int) -> None:
        getattr(self.detective, event)(order)

    def _call_differs(self, order: int, lowest: int, highest: int) -> None:
        self.detective.differs(order, lowest, highest)
