"""Lists each order that a wrong matching gave too much, too little or the wrong price."""

from __future__ import annotations

import ctypes
from collections.abc import Callable

import pyarrow as pa

from cda_check.checking.ledger.attribution import Attribution
from cda_check.checking.ledger.docket import Docket
from cda_check.model import BOUND, State
from cda_check.native import arrays
from cda_check.native.pages import Pages
from cda_check.native.records import record
from cda_check.native.store import Handle, Store
from cda_check.native.wide import WideSums

BATCH = 1 << 15


@record
class WrongRow(ctypes.Structure):
    """One order's part in a wrong matching. Its cash is given as the halves of a `Wide`."""

    symbol: int
    time: int
    fraction: int
    place: int
    key: int
    owner: int
    due: int
    got: int
    due_high: int
    due_low: int
    got_high: int
    got_low: int
    is_priced: int  # the log has a finite price for each of its trades
    finding: int


COLUMNS = tuple(WrongRow.__annotations__)


class WrongRowTable(Pages):
    """The `WrongRow` records that have yet to go to the store."""

    at: Callable[[int], WrongRow]
    kind = WrongRow


class WrongRows:
    """Collects the rows in batches, until it has `most` of them."""

    def __init__(self, attribution: Attribution, docket: Docket, store: Store, most: int) -> None:
        self.attribution = attribution
        self.shares = attribution.shares
        self.orders = attribution.orders
        self.docket = docket
        self.store = store
        self.most = most
        self.cash = WideSums()  # of each share, at twice its number: due, and then got
        self.unpriced = WideSums()  # of each share, the number of its trades for which the log has no finite price
        self.table = WrongRowTable()
        self.names: list[str] = []  # of the rows whose ids are text
        self.handles: list[Handle] = []
        self.count = self.total = 0

    def add(self, finding: int) -> None:
        """Adds the rows of the matching in hand, before its trades are booked."""
        if self.total < self.most:
            self.sum_cash()
            for number in range(1, self.shares.count + 1):
                if self.is_wronged(number):
                    self._add_row(number, finding)
        if self.count >= BATCH:
            self._flush()

    def is_wronged(self, number: int) -> bool:
        """Returns whether this share of a wrong matching gets a row. The cash must have been summed."""
        share = self.shares.table.at(number)
        return share.due != share.got or share.is_spoilt != 0 or not self.cash.are_equal(2 * number, 2 * number + 1)

    def due_price(self, price: int) -> int:
        """Returns what is due for a rehearsed trade at this price: in an auction, the allowed one nearest the log's."""
        if self.shares.is_auction and -BOUND < self.shares.price < BOUND:
            return min(max(self.shares.price, self.shares.rehearsal.lowest), self.shares.rehearsal.highest)
        return price

    def flush(self) -> None:
        """Moves the rows so far to the store."""
        if self.count:
            columns = {name: arrays.to_arrow(self.table.column(name, self.count)) for name in COLUMNS}
            names, keys = iter(self.names), arrays.view(columns["key"])
            if self.names:
                columns["name"] = pa.array([next(names) if key < 0 else None for key in keys], pa.string())
            self.handles.append(self.store.put(pa.record_batch(columns)))
        self.count, self.names = 0, []

    def _flush(self) -> None:
        self.flush()

    def sum_cash(self) -> None:
        """Sums what each share of the matching in hand was due to trade for, and what it did."""
        for at in range(self.shares.count + 1):
            self.unpriced.clear(at)
        for at in range(2 * self.shares.count + 2):
            self.cash.clear(at)
        for at in range(self.shares.rehearsal.fill_count):
            fill = self.shares.rehearsal.market.fills[at]
            price = self.due_price(fill.price)
            for side in range(2):
                slot = self.shares.rehearsal.origin(fill.ask if side else fill.bid)
                self.cash.add_product(2 * self.shares.find(slot, side), fill.quantity, price)
        for at in range(self.attribution.count):
            number = self.attribution.claims.at(at).number
            for side in range(2):
                share = self.shares.find(self.attribution.backlog.party(number, side), side)
                quantity = self.attribution.trades.at(number).quantity
                self.cash.add_product(2 * share + 1, quantity, self.shares.price_of(number))
                if not -BOUND < self.attribution.trades.at(number).price < BOUND:
                    self.unpriced.add(share, 0, 1)

    def _add_row(self, number: int, finding: int) -> None:
        self.table.reserve(self.count)
        row = self.table.at(self.count)
        share = self.shares.table.at(number)
        order = self.orders.at(share.slot)
        row.time, row.fraction, row.place = self.docket.time, self.docket.fraction, self.docket.place
        row.symbol, row.key, row.finding = order.symbol, order.key, finding
        row.owner = 0 if order.state == State.UNSEEN else self.orders.terms.at(share.slot).owner
        row.due, row.got = share.due, share.got
        row.due_high, row.due_low = self.cash.at(2 * number).high, self.cash.at(2 * number).low
        row.got_high, row.got_low = self.cash.at(2 * number + 1).high, self.cash.at(2 * number + 1).low
        row.is_priced = not self.unpriced.at(number).low
        if order.key < 0:
            self._keep_name(share.slot)
        self.count += 1
        self.total += 1

    def _keep_name(self, slot: int) -> None:
        self.names.append(self.orders.name(slot))
