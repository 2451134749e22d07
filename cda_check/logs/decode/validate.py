"""Whether each row's cells make sense together. It also settles, in place, what can be written in two ways."""

from __future__ import annotations

from collections.abc import Mapping

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import TERMS, OrderBatch, TradeBatch
from cda_check.logs.decode.cells import Unsettled
from cda_check.logs.decode.cells.words import TRADE
from cda_check.logs.decode.raw import Refused
from cda_check.model.codes import (
    ASK,
    BID,
    BOUND,
    CANCEL_ALL,
    DAY_ORDER,
    DELETE,
    FOK,
    GOOD_TILL,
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
    TO_LIMIT,
    UPDATE,
)
from cda_check.native import arrays
from cda_check.native.loop import Loop

ABOVE_ZERO = "is not above zero; expected a quantity above zero. If the venue rejected it, use a profile's skip"
NEEDS_PRICE = "is not a price; expected one for a limit order. A market order needs the type market"
STRAY_STOP = "is on an order that is not a stop; expected the type stop or stop_limit, or no stop price"
NO_DISPLAY = "would hide the whole order; expected more than zero, or nothing. A hidden order needs the column hidden"
NEEDS_SEQUENCE = "is not a number; expected one in every row, with a shared sequence"
ONE_TO_CANCEL = "does not name one order to cancel; expected exactly one of the two ids to be 0 or empty"
NEW_AND_OLD = "is on a new order; if the row replaces that order, make its command update with a profile's when"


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
    def __init__(self, columns: Mapping[str, pa.Array], needs_sequence: bool, is_paper: bool, is_signed: bool) -> None:
        super().__init__(columns, needs_sequence)
        self.is_paper = is_paper
        self.is_signed = is_signed
        self.has_terms = not TERMS.isdisjoint(columns) or not columns.keys().isdisjoint(
            ("type", "time_in_force", "post_only")
        )
        self.has_types = "type" in columns
        self.has_hidden = "hidden" in columns
        self.post_only = batches.column(self.batch, "post_only")
        self.command = self.writable("command")
        self.quantity = self.writable("quantity")
        if is_signed:
            self.side = self.writable("side")
        if self.has_terms:
            self.type = self.writable("type")
            self.time_in_force = self.writable("time_in_force")
            self.is_day = self.writable("is_day")
        self.rows = OrderBatch(self.batch)

    def loop(self) -> None:
        for row in range(self.rows.size):
            if self.is_signed:
                self._take_sign(row)
            if self.command[row] == NEW:
                if self.rows.side[row] == NONE:
                    self.refuse(row, "side", "expected buy or sell for a new order")
                self.command[row] = self.rows.side[row]
            command = self.command[row]
            other = self.rows.orig_id.key[row] if command > SELL else NONE
            if command <= DELETE and self.rows.id.key[row] == NONE and other == NONE:
                self.refuse(row, "id", "expected an id")
            if self.needs_sequence and self.rows.sequence[row] == NONE:
                self.refuse(row, "sequence", NEEDS_SEQUENCE)
            if self.rows.anywhere[row] and command != DELETE and command != CANCEL_ALL:
                self.refuse(row, "symbol", "expected a symbol in every row but a cancel")
            if self.has_terms and command <= UPDATE:
                self._settle_conditions(row)
                if command <= SELL:
                    self._check_type(row)
                    self._check_terms(row)
            if command <= SELL:
                if self.quantity[row] <= 0:
                    self.refuse(row, "quantity", ABOVE_ZERO)
                if self.rows.price[row] == NONE and not self._is_market(row):
                    self.refuse(row, "price", NEEDS_PRICE)
                if NONE != self.rows.side[row] != command:
                    self.refuse(row, "side", "contradicts the command; expected the same side, or nothing")
            elif command == UPDATE:
                if NONE < self.quantity[row] < 0:
                    self.refuse(row, "quantity", "is negative; expected the order's new quantity")
            elif self.is_paper:
                self.quantity[row] = NONE  # filler

    def _take_sign(self, row: int) -> None:
        if NONE < self.quantity[row] < 0:
            self.quantity[row] = -self.quantity[row]
            self.side[row] = ASK
        elif self.quantity[row] > 0 and self.command[row] == NEW:
            self.side[row] = BID

    def _settle_conditions(self, row: int) -> None:
        """Leaves only IOC, FOK or post-only as the time in force, wherever it was written."""
        if self.time_in_force[row] >= DAY_ORDER:
            if self.time_in_force[row] == GOOD_TILL and self.rows.expire_time[row] <= 0 and self.command[row] <= SELL:
                self.refuse(row, "expire_time", "is not a time; expected one for an order that is good till a date")
            self.is_day[row] = self.time_in_force[row] == DAY_ORDER
            self.time_in_force[row] = 0
        if IOC <= self.type[row] <= POST_ONLY:
            self._add_condition(row, self.type[row])
            self.type[row] = NONE
        if self.post_only[row] > 0:
            self._add_condition(row, POST_ONLY)
        if self.rows.expire_time[row] > 0 and self.rows.time[row] == NONE:
            self.refuse(row, "timestamp", "expected a time in every row, since orders expire")
        if self.has_hidden and self.rows.price[row] != NONE and not -BOUND // 2 < self.rows.price[row] < BOUND // 2:
            self._need_spare_digit()

    def _add_condition(self, row: int, condition: int) -> None:
        if 0 != self.time_in_force[row] != condition:
            self.refuse(row, "time_in_force", "contradicts the order's other terms; expected the same, or nothing")
        self.time_in_force[row] = condition

    def _check_type(self, row: int) -> None:
        has_stop_price = NONE != self.rows.stop_price[row] != 0
        if has_stop_price and not self.has_types:
            self.type[row] = STOP_LIMIT if NONE != self.rows.price[row] != 0 else STOP
        if not STOP <= self.type[row] <= STOP_LIMIT:
            if has_stop_price:
                self.refuse(row, "stop_price", STRAY_STOP)
        elif self.rows.stop_price[row] == NONE:
            self.refuse(row, "stop_price", "is not a price; expected one for a stop order")
        if self.time_in_force[row] == POST_ONLY and self._is_market(row):
            if self.post_only[row] > 0:
                self.refuse(row, "post_only", "is on a market order, which cannot be post-only; expected false")
            self.refuse(row, "time_in_force", "cannot be post-only for a market order; expected ioc, fok or nothing")

    def _check_terms(self, row: int) -> None:
        if self.rows.hidden[row]:
            if self.rows.display_quantity[row] > 0:
                self.refuse(row, "display_quantity", "is on a hidden order; expected one or the other")
        elif NONE < self.rows.display_quantity[row] <= 0:
            self.refuse(row, "display_quantity", NO_DISPLAY)
        if NONE < self.rows.min_quantity[row] < 0:
            self.refuse(row, "min_quantity", "is negative; expected a quantity, or nothing")
        if self.rows.quote_quantity[row] > 0 and MARKET <= self.type[row] <= STOP:
            if self.time_in_force[row] == FOK or self.rows.min_quantity[row] > 0:
                self.refuse(row, "quote_quantity", "is not modelled with fill-or-kill or a minimum; skip such orders")
            if self.quantity[row] == NONE or not self.quantity[row]:
                self.quantity[row] = BOUND - 1  # only the amount limits it
        if NONE != self.rows.orig_id.key[row] != 0 and self.rows.orig_id.key[row] != self.rows.id.key[row]:
            self.refuse(row, "orig_id", NEW_AND_OLD)

    def _is_market(self, row: int) -> bool:
        return MARKET <= self.rows.type[row] <= STOP or self.rows.type[row] >= TO_LIMIT

    def _need_spare_digit(self) -> None:
        """Hidden orders are ranked by twice their price."""
        raise Unsettled("digits")


class TradeValidator(Validator):
    """A trade that no book could explain is a fault of the exchange, not of the file. It gets a flaw."""

    def __init__(self, columns: Mapping[str, pa.Array], needs_sequence: bool, is_signed: bool) -> None:
        super().__init__(columns, needs_sequence)
        self.is_one_side = "order_id" in columns
        self.is_signed = is_signed
        self.flaw = self.writable("flaw")
        self.quantity = self.writable("quantity")
        if is_signed:
            self.side = self.writable("side")
        self.event = batches.column(self.batch, "event")
        self.exec_type = batches.column(self.batch, "exec_type")
        self.order = batches.column(self.batch, "order_id")
        self.rows = TradeBatch(self.batch)

    def loop(self) -> None:
        for row in range(self.rows.size):
            bid = self.rows.bid.key[row]
            ask = self.rows.ask.key[row]
            if self.needs_sequence and self.rows.sequence[row] == NONE:
                self.refuse(row, "sequence", NEEDS_SEQUENCE)
            if self.is_signed and self.quantity[row] != NONE:
                self.side[row] = ASK if self.quantity[row] < 0 else BID
                self.quantity[row] = max(self.quantity[row], -self.quantity[row])
            if self.event[row] > TRADE:
                if (bid == NONE or not bid) == (ask == NONE or not ask):
                    self.refuse(row, "bid_id", ONE_TO_CANCEL)
            elif self.exec_type[row] <= TRADE:  # a correction need give only what it changes
                self._check_trade(row)
            if not self.quantity[row]:
                self.flaw[row] = NO_QUANTITY
            elif self.rows.price[row] == BOUND or self.rows.price[row] == -BOUND:
                self.flaw[row] = INFINITE_PRICE

    def _check_trade(self, row: int) -> None:
        if self.is_one_side:
            if self.order[row] == NONE:
                self.refuse(row, "order_id", "expected the id of the order")
        elif self.rows.bid.key[row] == NONE:
            self.refuse(row, "bid_id", "expected the id of the bid")
        elif self.rows.ask.key[row] == NONE:
            self.refuse(row, "ask_id", "expected the id of the ask")
        if self.quantity[row] < 0:
            self.refuse(row, "quantity", "is not above zero; expected a quantity above zero")
