"""Sums what each order traded on the logged day and on the correct one, which has the same instructions."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.checking.ledger.codes import DUE, GOT
from cda_check.checking.ledger.parts import Parts
from cda_check.checking.ledger.schedule import Links
from cda_check.model import NONE, Side
from cda_check.native.id_table import IdTable
from cda_check.native.loop import Loop
from cda_check.native.pages import Pages
from cda_check.native.records import Small, record
from cda_check.native.wide import WideSums

MOST = 1 << 62


@record
class OrderTotal(ctypes.Structure):
    """What one order traded on one side. Its cash is in `Totals.cash`, at twice its number plus DUE or GOT."""

    key: int
    due: int
    got: int
    symbol: Small
    owner: Small
    side: Small
    twin: Small  # the same order's total on the other side, if the log has it there too


@record
class OwnerTotal(ctypes.Structure):
    """One owner's orders in one symbol whose totals differ. `Totals.net` has their quantity and cash, due less got."""

    symbol: int
    owner: int
    orders: int


@record
class LastPrice(ctypes.Structure):
    """A symbol's last price on each day, if it has traded there."""

    due: int
    got: int


class OrderTotals(Pages):
    """The `OrderTotal` records, from 1."""

    at: Callable[[int], OrderTotal]
    kind = OrderTotal


class OwnerTotals(Pages):
    """The `OwnerTotal` records, from 1."""

    at: Callable[[int], OwnerTotal]
    kind = OwnerTotal


class LastPrices(Pages):
    """The `LastPrice` of each symbol."""

    at: Callable[[int], LastPrice]
    kind = LastPrice


class Totals(Loop):
    """The totals of each order that trades on either day. The two days know an order by its birth."""

    def __init__(self, symbols: int) -> None:
        self.table = OrderTotals()
        self.cash = WideSums()
        self.by_birth = Links()
        self.strangers: dict[tuple[int, str], int] = {}  # ids that the order log never enters, with their symbols
        self.names: dict[int, str] = {}  # of the totals whose ids are text
        self.last_prices = LastPrices()
        self.last_prices.reserve(symbols)
        for symbol in range(symbols):
            self.last_prices.at(symbol).due = self.last_prices.at(symbol).got = NONE
        self.owners = OwnerTotals()
        self.net = WideSums()
        self.count = self.owner_count = 0

    def take(self, parts: Parts, day: int) -> None:
        """Adds these parts of the day DUE or GOT."""
        self.parts, self.day = parts, day
        self.run()

    def loop(self) -> None:
        for at in range(self.parts.count):
            part = self.parts.table.at(at)
            number = self._total_of(at)
            total = self.table.at(number)
            if self.day == DUE:
                self.last_prices.at(part.symbol).due = part.price
            else:
                self.last_prices.at(part.symbol).got = part.price
            if max(total.due, total.got) > MOST:
                self.cash.has_overflowed = True
            else:
                total.due += part.quantity * (self.day == DUE)
                total.got += part.quantity * (self.day == GOT)
                self.cash.add_product(2 * number + self.day, part.quantity, part.price)

    def name_owner(self, birth: int, owner: int) -> None:
        """Gives its owner to an order that the log has trading before it is entered."""
        self.by_birth.reserve(birth)
        number = self.by_birth.at(birth).next
        while number:
            total = self.table.at(number)
            total.owner = total.owner or owner
            number = total.twin

    def differs(self, number: int) -> bool:
        total = self.table.at(number)
        return total.due != total.got or not self.cash.are_equal(2 * number + DUE, 2 * number + GOT)

    def differing(self) -> list[int]:
        """Lists the totals that differ."""
        return [number for number in range(1, self.count + 1) if self.differs(number)]

    def sum_by_owner(self) -> None:
        """Fills `owners` and `net`, once both days have ended. An ask counts as the negative of a bid."""
        numbers = IdTable()
        for number in range(1, self.count + 1):
            if self.differs(number):
                total = self.table.at(number)
                own = numbers.find_number(total.symbol, total.owner) or numbers.add_number(total.symbol, total.owner)
                self.owners.reserve(own)
                self.net.reserve(2 * own + 1)
                self.owners.at(own).symbol, self.owners.at(own).owner = total.symbol, total.owner
                self.owners.at(own).orders += 1
                sign = 1 if total.side == Side.BID else -1
                self.net.add_product(2 * own, total.due - total.got, sign)
                due, got = self.cash.at(2 * number + DUE), self.cash.at(2 * number + GOT)
                self.net.add(2 * own + 1, sign * due.high, sign * due.low)
                self.net.add(2 * own + 1, -sign * got.high, -sign * got.low)
        self.owner_count = numbers.used

    def _total_of(self, at: int) -> int:
        """Returns the number of the total that this part belongs to, which it makes if there is none."""
        part = self.parts.table.at(at)
        self.by_birth.reserve(part.birth)
        first = self.by_birth.at(part.birth).next if part.birth else self._stranger(at)
        if not first:
            first = self.by_birth.at(part.birth).next = self._open(at)
        if self.table.at(first).side == part.side:
            return first
        if not self.table.at(first).twin:
            self.table.at(first).twin = self._open(at)
        return self.table.at(first).twin

    def _open(self, at: int) -> int:
        self.count += 1
        self.table.reserve(self.count)
        self.cash.reserve(2 * self.count + 1)
        part = self.parts.table.at(at)
        total = self.table.at(self.count)
        total.key, total.symbol, total.side, total.owner = part.key, part.symbol, part.side, part.owner
        if self.parts.keeps_names and total.key < 0:
            self._keep_name(at)
        return self.count

    def _stranger(self, at: int) -> int:
        name = self.parts.table.at(at).symbol, self.parts.names[at]
        if name not in self.strangers:
            self.strangers[name] = self._open(at)
        return self.strangers[name]

    def _keep_name(self, at: int) -> None:
        self.names[self.count] = self.parts.names[at]
