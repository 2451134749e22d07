"""A ledger that calls plain Python only for the instructions that concern one order or its queue."""

from __future__ import annotations

from typing import Any, Protocol

from cda_check.checking.ledger.ledger import Ledger
from cda_check.model import NONE, Command, State


class Narrator(Protocol):
    """Hears what the witness sees. `log_story.py` says what each event means."""

    def on_row(self, _: int, /) -> None: ...
    def on_matching(self, finding: int, /) -> None: ...
    def on_leaving(self, slot: int, /) -> None: ...
    def after_row(self, _: int, /) -> None: ...


class Witness(Ledger):
    """Watches for the ids with one key in one symbol, and for the order in the slot `watched`."""

    narrator: Narrator

    def __init__(self, *parts: Any) -> None:
        super().__init__(*parts)
        self.symbol = self.key = NONE
        self.watched = self.begun_at = 0
        self.stirred_at = 0  # the position of the instruction of which the narrator is hearing

    def watch(self, symbol: int, key: int, narrator: Narrator) -> None:
        self.symbol, self.key, self.narrator = symbol, key, narrator

    def instruction(self) -> None:
        if self.market.symbol == self.symbol:
            self._settle()
        self.begun_at = self.market.position
        Ledger.instruction(self)
        if self.market.symbol == self.symbol and self._is_concerned(self.market.row):
            self._stir()

    def leaving(self, slot: int) -> None:
        Ledger.leaving(self, slot)
        if self._is_in_queue(slot) and self.begun_at == self.market.position:  # or else a delete has told of it
            self._stir()
            self._narrate("on_leaving", slot)

    def entering(self, slot: int) -> None:
        is_own_auction = not slot and self.market.symbol == self.symbol
        if self.market.orders.is_live(self.watched) and (slot == self.watched or is_own_auction):
            self._stir()
        Ledger.entering(self, slot)

    def judged(self, finding: int) -> None:
        is_concerned = self._is_in_queue(self.shares.incoming)
        for number in range(1, self.shares.count + 1):
            is_concerned = is_concerned or self._is_in_queue(self.shares.table.at(number).slot)
        for copy in range(1, self.due.copies + 1):  # self-trade prevention leaves no share
            is_concerned = is_concerned or self._is_in_queue(self.due.origin(copy))
        if is_concerned:
            self._stir()
            self._narrate("on_matching", finding)

    def matched(self, slot: int) -> None:
        if self._is_in_queue(slot):  # it may have gone ahead of a hidden order
            self._stir()

    def end(self) -> None:
        """Tells the narrator that the last instruction is over."""
        self._settle()
        self.begun_at = self.market.position

    def standing(self) -> tuple[int, int]:
        """Returns the watched order's rank at its price, and the quantity shown ahead of it. It must be resting."""
        order = self.market.orders.at(self.watched)
        leaving = self.market.books.at(self.symbol).leaving
        rank, ahead, slot = 1, 0, self.market.best(self.symbol, order.side)
        while slot != self.watched:
            if self.market.orders.at(slot).price == order.price and slot != leaving:
                rank, ahead = rank + 1, ahead + self.market.visible(slot)
            slot = self.market.behind(slot)
        return rank, ahead

    def _is_concerned(self, row: int) -> bool:
        if self.market.rows.id.key[row] == self.key or self.unseen.is_partial:  # excused trades pass unheard
            return self.market.rows.id.key[row] == self.key or self.market.orders.is_live(self.watched)
        if Command.is_new_order(self.market.rows.command[row]):
            return self.market.rows.price[row] == self.market.orders.at(self.watched).price and self._is_hidden()
        if not Command.names_an_order(self.market.rows.command[row]):
            return False
        return self._is_in_queue(self.market.named(self.symbol, row)) or self._is_hidden()

    def _is_hidden(self) -> bool:
        return self.market.orders.is_live(self.watched) and self.market.terms.at(self.watched).hidden != 0

    def _is_in_queue(self, slot: int) -> bool:
        """Returns whether this is the watched order, or has its side and price while that rests."""
        own = self.market.orders.at(self.watched)
        other = self.market.orders.at(slot)
        is_alike = other.symbol == own.symbol and other.side == own.side and other.price == own.price
        return slot != 0 and (slot == self.watched or (own.state == State.RESTING and is_alike))

    def _settle(self) -> None:
        if self.stirred_at:
            self.stirred_at = 0
            self._narrate("after_row", 0)

    def _stir(self) -> None:
        if self.stirred_at != self.market.position:
            self._settle()
            self.stirred_at = self.market.position
            self._narrate("on_row", 0)

    def _narrate(self, event: str, number: int) -> None:
        getattr(self.narrator, event)(number)
