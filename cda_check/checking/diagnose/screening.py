"""The compiled part of the diagnosis: passes over all that agrees, and hands the rest to plain Python."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Protocol

from cda_check.checking.compare.backlog import Backlog
from cda_check.checking.compare.comparison import Comparison
from cda_check.checking.compare.survey import Survey
from cda_check.checking.compare.unseen import Unseen
from cda_check.checking.diagnose.disputed_trades import DisputedTrades
from cda_check.exchange.market import Market
from cda_check.model import State, TimeInForce
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record


class Differences(Protocol):
    """Hears what does not pass the screening. Each event has the order in hand, which is 0 for an uncross.

    `FaultFinder` implements it, and says what each event means.
    """

    def duplicate(self, order: int, /) -> None: ...
    def clear_way(self, order: int, /) -> None: ...
    def clear_way_for_uncross(self, order: int, /) -> None: ...
    def suspect(self, order: int, /) -> None: ...
    def doubt(self, order: int, /) -> None: ...
    def early(self, order: int, /) -> None: ...
    def late(self, order: int, /) -> None: ...
    def differs(self, order: int, lowest: int, highest: int, /) -> None: ...


@record
class SymbolProgress(ctypes.Structure):
    """One symbol's part in the diagnosis."""

    place: int  # of the latest instruction that made trades
    position: int
    order: Small  # the incoming order
    trade: Small  # the first trade that it claimed
    troubles: Small
    is_abandoned: Small


class ProgressTable(Pages):
    """The `SymbolProgress` of each symbol."""

    at: Callable[[int], SymbolProgress]
    kind = SymbolProgress

    def __init__(self, count: int) -> None:
        super().__init__()
        self.count = count
        self.reserve(count)


class Screening(Comparison):
    """A comparison that does not halt: it takes what it can on trust, and reports the rest to `differences`."""

    differences: Differences

    def __init__(self, market: Market, backlog: Backlog, by_line: bool, survey: Survey, symbols: int) -> None:
        super().__init__(market, backlog, by_line)
        market.terms.keep()
        self.is_book_sure = False
        self.survey = survey
        self.unseen = Unseen(market, backlog, survey)
        self.disputed_trades = DisputedTrades(market, backlog, self.unseen)
        self.symbols = ProgressTable(symbols)
        self.head = 0  # the next trade, as it was before the matching in hand claimed any

    def instruction(self) -> None:
        Comparison.instruction(self)
        if self.unseen.is_partial:
            self.unseen.before_instruction()

    def leaving(self, slot: int) -> None:
        if self.unseen.is_partial:
            self.unseen.before_delete(slot)

    def missed(self, slot: int) -> None:
        self.unseen.on_update(slot)
        self.disputed_trades.on_update(slot)

    def duplicate(self, slot: int) -> None:
        if not self.symbols.at(self.market.symbol).is_abandoned:
            self._call("duplicate", slot)

    def entering(self, slot: int) -> None:
        if self.symbols.at(self.market.symbol).is_abandoned:
            pass
        elif slot:
            if self.unseen.is_partial:
                self.unseen.catch_up(slot)
            head = self.backlog.first(self.market.symbol)
            if head and not self._involves(head, slot) and self.market.first_crossed(slot):
                self._call("clear_way", slot)
            if self.unseen.is_partial:
                self.unseen.on_entry(slot)
            self.disputed_trades.on_entry(slot)
        else:
            self._call("clear_way_for_uncross", slot)
            if self.unseen.is_partial:
                self.unseen.on_uncross()
            self.disputed_trades.on_uncross()

    def compare(self, slot: int, lowest: int, highest: int) -> None:
        progress = self.symbols.at(self.market.symbol)
        if not progress.is_abandoned:
            troubles = progress.troubles
            self.head = self.backlog.first(self.market.symbol)
            Comparison.compare(self, slot, lowest, highest)
            head = self.backlog.first(self.market.symbol)
            if troubles == progress.troubles:
                if head != self.head and progress.position != self.market.position:
                    progress.place = self.market.place
                    progress.position = self.market.position
                    progress.order = slot
                    progress.trade = self.head
                if head and (not slot or self._involves(head, slot)) and self.unseen.has_entered(head):
                    self._call("suspect", slot)
                if troubles and self._depends_on_others(slot):
                    self._call("doubt", slot)

    def differs(self, slot: int, lowest: int, highest: int) -> None:
        self._call_differs(slot, lowest, highest)

    def early(self, slot: int) -> None:
        self._call("early", slot)

    def late(self) -> None:
        self._call("late", 0)

    def _involves(self, number: int, slot: int) -> bool:
        trade = self.backlog.trades.at(number)
        return trade.bid == slot or trade.ask == slot

    def _depends_on_others(self, slot: int) -> bool:
        """Returns whether a resting order that this one did not trade with could have kept it out of the book."""
        order = self.market.orders.at(slot)
        return order.state == State.RESTING and (
            order.time_in_force == TimeInForce.POST_ONLY or self.market.terms.at(slot).owner != 0
        )

    def _call(self, event: str, slot: int) -> None:
        getattr(self.differences, event)(slot)

    def _call_differs(self, slot: int, lowest: int, highest: int) -> None:
        self.differences.differs(slot, lowest, highest)
