"""Whether each row's cells make sense together. It also settles, in place, what can be written in two ways."""

from __future__ import annotations

from collections.abc import Mapping

import pyarrow as pa

from cda_check.decode.sheet import Refused
from cda_check.model import arrays, batches
from cda_check.model.batches import OrderBatch, TradeBatch
from cda_check.model.codes import (
    BOUND,
    DELETE,
    INFINITE_PRICE,
    IOC,
    MARKET,
    NEW,
    NO_QUANTITY,
    NONE,
    POST_ONLY,
    SELL,
    STOP,
    STOP_LIMIT,
    UPDATE,
)
from cda_check.tables.loop import Loop

ABOVE_ZERO = "is not above zero; expected a quantity above zero. If the venue rejected it, use a profile's skip"
NEEDS_PRICE = "is not a price; expected one for a limit order. A market order needs the type market"
STRAY_STOP = "is on an order that is not a stop; expected the type stop or stop_limit, or no stop price"
NO_DISPLAY = "would hide the whole order, which is not modelled; expected more than zero, or nothing"
NEEDS_SEQUENCE = "is not a number; expected one in every row, with a shared sequence"
ONE_TO_CANCEL = "does not name one order to cancel; expected exactly one of the two ids to be 0 or empty"


class Validator(Loop):
    def __init__(self, columns: Mapping[str, pa.Array], needs_sequence: bool) -> None:
        self.batch = pa.RecordBatch.from_arrays(list(columns.values()), list(columns))
        self.needs_sequence = needs_sequence

    def settled(self) -> pa.RecordBatch:
        self.run()
        return self.batch

    def writable(self, name: str) -> memoryview:
        """The column, which is added if the batch lacks it."""
        if name not in self.batch.schema.names:
            self.batch = self.batch.append_column(name, arrays.to_arrow(arrays.copy(batches.column(self.batch, name))))
        return batches.column(self.batch, name)

    def refuse(self, row: int, field: str, cause: str) -> None:
        raise Refused(row, field, cause)


class OrderValidator(Validator):
    def __init__(self, columns: Mapping[str, pa.Array], needs_sequence: bool, is_paper: bool) -> None:
        super().__init__(columns, needs_sequence)
        self.is_paper = is_paper
        self.command = self.writable("command")
        self.quantity = self.writable("quantity")
        if "type" in columns:
            self.type = self.writable("type")
            self.time_in_force = self.writable("time_in_force")
        self.rows = OrderBatch(self.batch)

    def loop(self) -> None:
        for row in range(self.rows.size):
            if self.command[row] == NEW:
                if self.rows.side[row] == NONE:
                    self.refuse(row, "side", "expected buy or sell for a new order")
                self.command[row] = self.rows.side[row]
            if self.rows.type[row] >= IOC:
                self._move_condition(row)
            command = self.command[row]
            if (command <= DELETE) & (self.rows.id.key[row] == NONE):
                self.refuse(row, "id", "expected an id")
            if self.needs_sequence and self.rows.sequence[row] == NONE:
                self.refuse(row, "sequence", NEEDS_SEQUENCE)
            if command <= SELL:
                self._check_new(row)
            elif command == UPDATE:
                if NONE < self.quantity[row] < 0:
                    self.refuse(row, "quantity", "is negative; expected the order's new quantity")
            elif self.is_paper:
                self.quantity[row] = NONE  # filler

    def _move_condition(self, row: int) -> None:
        if 0 != self.time_in_force[row] != self.type[row]:
            self.refuse(row, "time_in_force", "contradicts the order's type; expected the same, or nothing")
        self.time_in_force[row] = self.type[row]
        self.type[row] = NONE

    def _check_new(self, row: int) -> None:
        kind = self.rows.type[row]
        stop_price = self.rows.stop_price[row]
        if NONE != self.rows.side[row] != self.command[row]:
            self.refuse(row, "side", "contradicts the command; expected the same side, or nothing")
        if self.quantity[row] <= 0:
            self.refuse(row, "quantity", ABOVE_ZERO)
        if NONE < self.rows.display_quantity[row] <= 0:
            self.refuse(row, "display_quantity", NO_DISPLAY)
        if not MARKET <= kind <= STOP:
            if self.rows.price[row] == NONE:
                self.refuse(row, "price", NEEDS_PRICE)
        elif self.rows.time_in_force[row] == POST_ONLY:
            self.refuse(row, "time_in_force", "cannot apply to a market order; expected ioc, fok or nothing")
        if not STOP <= kind <= STOP_LIMIT:
            if NONE != stop_price != 0:
                self.refuse(row, "stop_price", STRAY_STOP)
        elif stop_price == NONE:
            self.refuse(row, "stop_price", "is not a price; expected one for a stop order")


class TradeValidator(Validator):
    """A trade that no book could explain is a fault of the exchange, not of the file. It gets a flaw."""

    def __init__(self, columns: Mapping[str, pa.Array], needs_sequence: bool) -> None:
        super().__init__(columns, needs_sequence)
        self.flaw = self.writable("flaw")
        self.is_cancel = batches.column(self.batch, "event")
        self.rows = TradeBatch(self.batch)

    def loop(self) -> None:
        for row in range(self.rows.size):
            bid = self.rows.bid.key[row]
            ask = self.rows.ask.key[row]
            if self.needs_sequence and self.rows.sequence[row] == NONE:
                self.refuse(row, "sequence", NEEDS_SEQUENCE)
            if self.is_cancel[row] > 0:
                if (bid == NONE or not bid) == (ask == NONE or not ask):
                    self.refuse(row, "bid_id", ONE_TO_CANCEL)
                continue
            if bid == NONE:
                self.refuse(row, "bid_id", "expected the id of the bid")
            if ask == NONE:
                self.refuse(row, "ask_id", "expected the id of the ask")
            if self.rows.quantity[row] < 0:
                self.refuse(row, "quantity", "is not above zero; expected a quantity above zero")
            if not self.rows.quantity[row]:
                self.flaw[row] = NO_QUANTITY
            elif self.rows.price[row] == BOUND or self.rows.price[row] == -BOUND:
                self.flaw[row] = INFINITE_PRICE
