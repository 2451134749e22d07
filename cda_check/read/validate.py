"""Whether each row's cells make sense together."""

from __future__ import annotations

import pyarrow as pa

from cda_check.model import arrays, batches
from cda_check.model.batches import OrderBatch, TradeBatch
from cda_check.model.codes import DELETE, IOC, LIMIT, MARKET, NEW, NONE, POST_ONLY, SELL, STOP, STOP_LIMIT, UPDATE
from cda_check.model.errors import BadCell
from cda_check.tables.loop import Loop

NO_SIDE = 0
TWO_SIDES = 1
NO_ID = 2
NO_QUANTITY = 3
NEGATIVE_QUANTITY = 4
NO_PRICE = 5
NO_STOP_PRICE = 6
STRAY_STOP_PRICE = 7
NO_DISPLAY = 8
TWO_CONDITIONS = 9
MARKET_POST_ONLY = 10
NO_SEQUENCE = 11
NO_BID = 12
NO_ASK = 13
NO_TRADE_PRICE = 14
NO_CANCELLED_ID = 15
FAULTS = (
    ("side", "expected buy or sell for a new order"),
    ("side", "contradicts the command"),
    ("id", "expected an id"),
    ("quantity", "is not above zero; expected a quantity above zero"),
    ("quantity", "is negative; expected the order's new quantity"),
    ("price", "is not a price; expected one for a limit order. A market order needs the type market"),
    ("stop_price", "is not a price; expected one for a stop order"),
    ("stop_price", "is on an order that is not a stop; expected the type stop or stop_limit, or no stop price"),
    ("display_quantity", "would hide the whole order, which is not modelled; expected more than zero, or nothing"),
    ("time_in_force", "contradicts the order's type"),
    ("time_in_force", "cannot apply to a market order"),
    ("sequence", "is not a number; expected one in every row, with a shared sequence"),
    ("bid_id", "expected the id of the bid"),
    ("ask_id", "expected the id of the ask"),
    ("price", "is not a price; expected one, as other trades have prices"),
    ("bid_id", "does not name one order to cancel; expected exactly one of the two ids to be 0 or empty"),
)


class Validator(Loop):
    def __init__(self, rows: pa.RecordBatch, needs_sequence: bool) -> None:
        self.lines = batches.column(rows, "line")
        self.needs_sequence = needs_sequence

    def refuse(self, row: int, fault: int) -> None:
        raise BadCell.in_row(self.lines, row, *FAULTS[fault])


def require(validator: Validator, condition: bool, row: int, fault: int) -> None:
    if not condition:
        validator.refuse(row, fault)


class OrderValidator(Validator):
    """Also settles, in place, what can be written in two ways: a new order's side, and IOC as a type."""

    def __init__(self, rows: pa.RecordBatch, needs_sequence: bool, is_paper: bool) -> None:
        self.rows = OrderBatch(rows)
        super().__init__(rows, needs_sequence)
        self.is_paper = is_paper
        self.command = arrays.view(rows.column("command"))
        self.quantity = arrays.view(rows.column("quantity"))
        if "type" in rows.schema.names:
            self.type = arrays.view(rows.column("type"))
            self.time_in_force = arrays.view(rows.column("time_in_force"))

    def loop(self) -> None:
        for row in range(self.rows.size):
            if self.rows.command[row] == NEW:
                require(self, self.rows.side[row] != NONE, row, NO_SIDE)
                self.command[row] = self.rows.side[row]
            if self.rows.type[row] >= IOC:
                condition = self.rows.time_in_force[row]
                require(self, not condition or condition == self.rows.type[row], row, TWO_CONDITIONS)
                self.time_in_force[row] = self.rows.type[row]
                self.type[row] = LIMIT
            command = self.rows.command[row]
            require(self, (command > DELETE) | (self.rows.id.key[row] != NONE), row, NO_ID)
            require(self, not self.needs_sequence or self.rows.sequence[row] != NONE, row, NO_SEQUENCE)
            if command <= SELL:
                self._check_new(row)
            elif command == UPDATE:
                require(self, not NONE < self.rows.quantity[row] < 0, row, NEGATIVE_QUANTITY)
            elif self.is_paper:
                self.quantity[row] = NONE  # filler

    def _check_new(self, row: int) -> None:
        kind = self.rows.type[row]
        require(self, self.rows.side[row] == NONE or self.rows.side[row] == self.rows.command[row], row, TWO_SIDES)
        require(self, self.rows.quantity[row] > 0, row, NO_QUANTITY)
        require(self, not NONE < self.rows.display_quantity[row] <= 0, row, NO_DISPLAY)
        if MARKET <= kind <= STOP:
            require(self, self.rows.time_in_force[row] != POST_ONLY, row, MARKET_POST_ONLY)
        else:
            require(self, self.rows.price[row] != NONE, row, NO_PRICE)
        if STOP <= kind <= STOP_LIMIT:
            require(self, self.rows.stop_price[row] != NONE, row, NO_STOP_PRICE)
        else:
            require(self, self.rows.stop_price[row] == NONE or not self.rows.stop_price[row], row, STRAY_STOP_PRICE)


class TradeValidator(Validator):
    def __init__(self, rows: pa.RecordBatch, needs_sequence: bool, needs_price: bool) -> None:
        self.rows = TradeBatch(rows)
        super().__init__(rows, needs_sequence)
        self.needs_price = needs_price
        self.is_cancel = batches.column(rows, "event")

    def loop(self) -> None:
        for row in range(self.rows.size):
            bid = self.rows.bid.key[row]
            ask = self.rows.ask.key[row]
            require(self, not self.needs_sequence or self.rows.sequence[row] != NONE, row, NO_SEQUENCE)
            if self.is_cancel[row] > 0:
                require(self, (bid == NONE or not bid) != (ask == NONE or not ask), row, NO_CANCELLED_ID)
            else:
                require(self, bid != NONE, row, NO_BID)
                require(self, ask != NONE, row, NO_ASK)
                require(self, self.rows.quantity[row] > 0, row, NO_QUANTITY)
                require(self, not self.needs_price or self.rows.price[row] != NONE, row, NO_TRADE_PRICE)
