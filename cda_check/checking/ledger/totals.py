"""Sums what each order traded on the logged day and on the correct one, which has the same instructions."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.codes import DUE, GOT
from cda_check.checking.ledger.schedule import Links
from cda_check.exchange.listener import Listener
from cda_check.exchange.market import Market
from cda_check.exchange.orders import OrderTable
from cda_check.model import NONE, Side, State
from cda_check.native.id_table import IdTable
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


class Totals:
    """The totals of each order that trades on either day. The two days know an order by its birth."""

    def __init__(self, symbols: int, keeps_names: bool) -> None:
        self.table = OrderTotals()
        self.cash = WideSums()
        self.by_birth = Links()
        self.strangers: dict[tuple[int, str], int] = {}  # ids that the order log never enters, with their symbols
        self.keeps_names = keeps_names
        self.names: dict[int, str] = {}  # of the totals whose ids are text
        self.auction_prices: dict[int, int] = {}  # as logged, by the position of the uncross
        self.last_prices = LastPrices()
        self.last_prices.reserve(symbols)
        for symbol in range(symbols):
            self.last_prices.at(symbol).due = self.last_prices.at(symbol).got = NONE
        self.owners = OwnerTotals()
        self.net = WideSums()
        self.count = self.owner_count = 0

    def add_logged(self, attribution: Attribution) -> None:
        """Adds the trades that have been claimed."""
        for at in range(attribution.count):
            number = attribution.claims.at(at).number
            price = attribution.shares.price_of(number)
            self.last_prices.at(attribution.market.symbol).got = price
            if attribution.shares.is_auction and not at:
                self._note_auction(attribution.market.position, price)
            for side in range(2):
                slot = attribution.backlog.party(number, side)
                birth = attribution.market.terms.at(slot).birth
                if attribution.orders.at(slot).state == State.UNSEEN:
                    birth = attribution.schedule.first(slot)
                total = self.of(attribution.orders, slot, side, birth)
                self.add(total, GOT, attribution.backlog.trades.at(number).quantity, price)

    def of(self, orders: OrderTable, slot: int, side: int, birth: int) -> int:
        """Returns the number of the order's total on this side, which it makes if there is none."""
        self.by_birth.reserve(birth)
        first = self.by_birth.at(birth).next if birth else self._stranger(orders, slot)
        if not first:
            first = self.by_birth.at(birth).next = self._open(orders, slot, side)
        if self.table.at(first).side == side:
            return first
        if not self.table.at(first).twin:
            self.table.at(first).twin = self._open(orders, slot, side)
        return self.table.at(first).twin

    def add(self, number: int, day: int, quantity: int, price: int) -> None:
        total = self.table.at(number)
        if max(total.due, total.got) > MOST:
            self.cash.has_overflowed = True
        else:
            total.due += quantity * (day == DUE)
            total.got += quantity * (day == GOT)
            self.cash.add_product(2 * number + day, quantity, price)

    def name_owner(self, birth: int, owner: int) -> None:
        """Gives its owner to an order that the log has trading before it is entered."""
        self.by_birth.reserve(birth)
        number = self.by_birth.at(birth).next
        if number:
            self.table.at(number).owner = self.table.at(self.table.at(number).twin).owner = owner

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

    def _open(self, orders: OrderTable, slot: int, side: int) -> int:
        self.count += 1
        self.table.reserve(self.count)
        self.cash.reserve(2 * self.count + 1)
        total = self.table.at(self.count)
        total.key, total.symbol, total.side = orders.at(slot).key, orders.at(slot).symbol, side
        total.owner = 0 if orders.at(slot).state == State.UNSEEN else orders.terms.at(slot).owner
        if self.keeps_names and total.key < 0:
            self._keep_name(orders, slot)
        return self.count

    def _stranger(self, orders: OrderTable, slot: int) -> int:
        name = orders.at(slot).symbol, orders.name(slot)
        if name not in self.strangers:
            self.strangers[name] = self._open(orders, slot, Side.BID)
        return self.strangers[name]

    def _keep_name(self, orders: OrderTable, slot: int) -> None:
        self.names[self.count] = orders.name(slot)

    def _note_auction(self, position: int, price: int) -> None:
        self.auction_prices[position] = price


class CorrectDay(Listener):
    """Listens to a correct exchange, which must be no further on than the ledger, and adds its trades to the totals."""

    def __init__(self, market: Market, totals: Totals) -> None:
        super().__init__(market)
        market.terms.keep()
        self.is_book_sure = False
        self.totals = totals

    def matched(self, slot: int) -> None:
        for at in range(self.market.fill_count):
            fill = self.market.fills[at]
            for side in range(2 if fill.quantity else 0):
                party = fill.ask if side else fill.bid
                total = self.totals.of(self.market.orders, party, side, self.market.terms.at(party).birth)
                self.totals.add(total, DUE, fill.quantity, fill.price)
                self.totals.last_prices.at(self.market.symbol).due = fill.price

    def uncrossed(self, lowest: int, highest: int) -> None:
        if lowest != NONE:
            self._follow_logged_price(lowest, highest)
        self.matched(0)

    def _follow_logged_price(self, lowest: int, highest: int) -> None:
        """Prices the auction as near to the logged price as the rules allow."""
        price = self.totals.auction_prices.pop(self.market.position, self.market.low)
        self.market.low = self.market.high = min(max(price, lowest), highest)
        for at in range(self.market.fill_count):
            self.market.fills[at].price = self.market.low
