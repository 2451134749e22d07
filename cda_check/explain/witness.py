"""A ledger that calls plain Python only for the instructions that concern one order or its queue."""

from __future__ import annotations

from typing import Any, Protocol

from cda_check.checking.ledger.ledger import Ledger
from cda_check.exchange.expiry import Expiry
from cda_check.model import NONE, Command, OrderType, State


class Narrator(Protocol):
    """Hears what the witness sees. `log_story.py` says what each event means."""

    def on_row(self, _: int, /) -> None: ...
    def on_matching(self, finding: int, /) -> None: ...
    def on_leaving(self, slot: int, /) -> None: ...
    def on_stop(self, slot: int, /) -> None: ...
    def on_move(self, slot: int, /) -> None: ...
    def on_new_day(self, _: int, /) -> None: ...
    def on_expiry(self, slot: int, /) -> None: ...
    def after_row(self, _: int, /) -> None: ...


class Witness(Ledger):
    """Watches for the ids with one key in one symbol, and for the order in the slot `watched`."""

    narrator: Narrator | None
    expiry: Expiry  # the exchange's

    def __init__(self, *parts: Any) -> None:
        super().__init__(*parts)
        self.symbol = self.key = NONE
        self.narrator = None
        self.watched = self.begun_at = 0
        self.stirred_at = 0  # the position of the instruction of which the narrator is hearing
        self.time, self.fraction = NONE, 0  # of the symbol's latest instruction
        self.is_expiring = False  # the orders that leave do so by the clock
        self.has_ended = False  # no instruction is in hand any more

    def watch(self, symbol: int, key: int = NONE, narrator: Narrator | None = None) -> None:
        """Starts to watch. With no narrator, it only keeps the symbol's time."""
        self.symbol, self.key, self.narrator = symbol, key, narrator

    def instruction(self) -> None:
        if self.market.symbol == self.symbol:
            self._settle()
        self.begun_at = self.market.position
        Ledger.instruction(self)
        if self.market.symbol == self.symbol:
            if self.expiry.is_on and not self.market.rows.anywhere[self.market.row]:
                self._pass_time(self.market.row)
            if self._is_concerned(self.market.row):
                self._stir()

    def leaving(self, slot: int) -> None:
        Ledger.leaving(self, slot)
        if self.is_expiring:
            if self._is_in_queue(slot):
                self.stirred_at = self.market.position
                self._narrate("on_expiry", slot)
        elif self._is_in_queue(slot) and self.begun_at == self.market.position:  # or else a delete has told of it
            self._stir()
            self._narrate("on_leaving", slot)

    def moving(self, slot: int) -> None:
        if self._is_in_queue(slot):
            self._stir()
            self._narrate("on_move", slot)

    def entering(self, slot: int) -> None:
        is_stop = slot != 0 and OrderType.is_stop(self.market.orders.at(slot).listed_type)
        if self.market.orders.is_live(self.watched) and self.market.symbol == self.symbol:
            if not slot or slot == self.watched or is_stop:
                self._stir()
            if is_stop:
                self._narrate("on_stop", slot)
        Ledger.entering(self, slot)

    def judged(self, finding: int) -> None:
        is_concerned = self._is_in_queue(self.shares.incoming)
        for number in range(1, self.shares.count + 1):
            slot = self.shares.table.at(number).slot
            is_concerned = is_concerned or self._is_in_queue(slot) or self._is_own(slot)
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
        self.has_ended = True

    def own_parties(self) -> list[int]:
        """Lists the orders of the matching in hand that are watched or have the id."""
        slots = [self.shares.table.at(number).slot for number in range(1, self.shares.count + 1)]
        return [slot for slot in dict.fromkeys(slots) if self._is_own(slot)]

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

    def _pass_time(self, row: int) -> None:
        """Expires orders just before the exchange would, so that they are told apart from the row, and before it."""
        self.is_expiring = True
        if NONE != self.market.book.day < self.market.rows.day[row]:
            self._narrate("on_new_day", 0)
        time, fraction = self.market.rows.timestamp[row], self.market.rows.fraction[row]
        self.expiry.advance(self.symbol, time, fraction, self.market.rows.day[row])
        self._settle()
        self.is_expiring = False
        self.time, self.fraction = time, fraction

    def _is_concerned(self, row: int) -> bool:
        if self.market.rows.id.key[row] == self.key or self.unseen.is_partial:  # excused trades pass unheard
            return self.market.rows.id.key[row] == self.key or self.market.orders.is_live(self.watched)
        if Command.is_new_order(self.market.rows.command[row]):
            return self.market.rows.price[row] == self.market.orders.at(self.watched).price and self._is_hidden()
        if not Command.names_an_order(self.market.rows.command[row]):
            return False
        return self._is_in_queue(self.market.named(self.symbol, row)) or self._is_hidden()

    def _is_own(self, slot: int) -> bool:
        """Returns whether this is the watched order, or has the id though it is yet to come or has been replaced."""
        order = self.market.orders.at(slot)
        return slot != 0 and (slot == self.watched or (order.key == self.key and order.symbol == self.symbol))

    def _is_hidden(self) -> bool:
        return self.market.orders.is_live(self.watched) and self.market.yields(self.watched)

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
        if self.narrator:
            getattr(self.narrator, event)(number)
