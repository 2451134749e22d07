"""Checks that each row's cells make sense together, and settles, in place, what can be written in two ways."""

from collections.abc import Mapping

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import UNUSUAL, OrderBatch, TradeBatch
from cda_check.logs.decode.raw import Refused
from cda_check.logs.needs import Need, NeedMore
from cda_check.model import BOUND, NONE, Command, Flaw, OrderType, Side, TimeInForce, TradeEvent
from cda_check.model.codes import Peg
from cda_check.native import arrays
from cda_check.native.loop import Loop

NEW_AND_OLD = "is on a new order; if the row replaces that order, make its command update with a profile's when"


class Validator(Loop):
    """A loop over one decoded batch that refuses bad rows and rewrites the others in a standard form."""

    def __init__(self, columns: Mapping[str, pa.Array], needs_sequence: bool) -> None:
        self.batch = pa.RecordBatch.from_arrays(list(columns.values()), list(columns))
        self.needs_sequence = needs_sequence

    def settled(self) -> pa.RecordBatch:
        """Runs the loop, and returns the batch as it leaves it."""
        self.run()
        return self.batch

    def writable(self, name: str) -> memoryview:
        """Returns a column to write to, which is added if the batch lacks it."""
        if name not in self.batch.schema.names:
            self.batch = self.batch.append_column(name, arrays.to_arrow(arrays.copy(batches.column(self.batch, name))))
        return batches.column(self.batch, name)

    def refuse(self, row: int, field: str, problem: str, expected: str) -> None:
        raise Refused(row, field, problem, expected)


class OrderValidator(Validator):
    """Refuses instructions that are incomplete or contradict themselves, and settles their sides and terms."""

    def __init__(self, columns: Mapping[str, pa.Array], needs_sequence: bool, is_paper: bool, is_signed: bool) -> None:
        super().__init__(columns, needs_sequence)
        self.is_paper = is_paper
        self.is_signed = is_signed
        self.has_terms = not UNUSUAL.isdisjoint(columns) or not columns.keys().isdisjoint(
            ("type", "time_in_force", "post_only")
        )
        self.has_types = "type" in columns
        self.has_pegs = not columns.keys().isdisjoint(("peg", "peg_offset"))
        self.has_hidden = "hidden" in columns or "peg" in columns
        if "peg" in columns:
            self.hidden = self.writable("hidden")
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
            if self.command[row] == Command.NEW:
                if self.rows.side[row] == NONE:
                    self.refuse(row, "side", "", "buy or sell for a new order")
                self.command[row] = self.rows.side[row]
            command = self.command[row]
            other = NONE if Command.is_new_order(command) else self.rows.orig_id.key[row]
            if Command.names_an_order(command) and self.rows.id.key[row] == NONE and other == NONE:
                self.refuse(row, "id", "", "an id")
            if self.needs_sequence and self.rows.sequence[row] == NONE:
                self.refuse(row, "sequence", "is not a number", "one in every row, with a shared sequence")
            if self.rows.anywhere[row] and not Command.may_lack_symbol(command):
                self.refuse(row, "symbol", "", "a symbol in every row but a cancel, a halt or a resume")
            if self.has_terms and Command.sets_terms(command):
                self._settle_conditions(row)
                if Command.is_new_order(command):
                    self._check_type(row)
                    if self.has_pegs:
                        self._check_peg(row)
                    self._check_terms(row)
            if Command.is_new_order(command):
                if self.quantity[row] <= 0:
                    self.refuse(
                        row,
                        "quantity",
                        "is not above zero",
                        "a quantity above zero. If the venue rejected it, use a profile's skip",
                    )
                if self.rows.price[row] == NONE and not self._is_market(row) and not self.rows.peg[row]:
                    self.refuse(
                        row, "price", "is not a price", "one for a limit order. A market order needs the type market"
                    )
                if NONE != self.rows.side[row] != command:
                    self.refuse(row, "side", "contradicts the command", "the same side, or nothing")
            elif command == Command.UPDATE:
                if NONE < self.quantity[row] < 0:
                    self.refuse(row, "quantity", "is negative", "the order's new quantity")
            elif self.is_paper:
                self.quantity[row] = NONE  # filler

    def _take_sign(self, row: int) -> None:
        if NONE < self.quantity[row] < 0:
            self.quantity[row] = -self.quantity[row]
            self.side[row] = Side.ASK
        elif self.quantity[row] > 0 and self.command[row] == Command.NEW:
            self.side[row] = Side.BID

    def _settle_conditions(self, row: int) -> None:
        """Leaves only IOC, FOK or post-only as the time in force, wherever it was written."""
        if TimeInForce.is_timed(self.time_in_force[row]):
            if (
                self.time_in_force[row] == TimeInForce.GOOD_TILL
                and self.rows.expire_time[row] <= 0
                and Command.is_new_order(self.command[row])
            ):
                self.refuse(row, "expire_time", "is not a time", "one for an order that is good till a date")
            self.is_day[row] = self.time_in_force[row] == TimeInForce.DAY
            self.time_in_force[row] = 0
        if OrderType.is_time_in_force(self.type[row]):
            self._add_condition(row, self.type[row])
            self.type[row] = NONE
        if self.rows.post_only[row] > 0:
            self._add_condition(row, TimeInForce.POST_ONLY)
        if self.rows.expire_time[row] > 0 and self.rows.timestamp[row] == NONE and not self.rows.carried[row]:
            self.refuse(row, "timestamp", "", "a time in every row, since orders expire")
        if self.has_hidden and self.rows.price[row] != NONE and not -BOUND // 2 < self.rows.price[row] < BOUND // 2:
            self._need_spare_digit()

    def _add_condition(self, row: int, condition: int) -> None:
        if 0 != self.time_in_force[row] != condition:
            self.refuse(row, "time_in_force", "contradicts the order's other terms", "the same, or nothing")
        self.time_in_force[row] = condition

    def _check_type(self, row: int) -> None:
        has_stop_price = NONE != self.rows.stop_price[row] != 0
        trails = self._check_trail(row)
        if (has_stop_price or trails) and not self.has_types:
            self.type[row] = OrderType.STOP_LIMIT if NONE != self.rows.price[row] != 0 else OrderType.STOP
        if not OrderType.is_stop(self.type[row]):
            if has_stop_price:
                self.refuse(
                    row,
                    "stop_price",
                    "is on an order that is not a stop",
                    "the type stop or stop_limit, or no stop price",
                )
            if trails:
                self._refuse_trail(row, "is on an order that is not a stop", "a type such as stop, or no trail")
        elif self.rows.stop_price[row] == NONE and not trails:
            self.refuse(row, "stop_price", "is not a price", "one for a stop order")
        if self.time_in_force[row] == TimeInForce.POST_ONLY and self._is_market(row):
            if self.rows.post_only[row] > 0:
                self.refuse(row, "post_only", "is on a market order, which cannot be post-only", "false")
            self.refuse(row, "time_in_force", "cannot be post-only for a market order", "ioc, fok or nothing")

    def _check_trail(self, row: int) -> bool:
        """Returns whether the order trails."""
        percent, amount = self.rows.trail_percent[row], self.rows.trail_amount[row]
        if NONE < percent < 0 or NONE < amount < 0:
            self._refuse_trail(row, "is negative", "the distance from the best price, whichever the side")
        if percent > 0 and amount > 0:
            self._refuse_trail(row, "is beside a trail_amount", "one or the other")
        return percent > 0 or amount > 0

    def _refuse_trail(self, row: int, problem: str, expected: str) -> None:
        field = "trail_percent" if NONE != self.rows.trail_percent[row] != 0 else "trail_amount"
        raise Refused(row, field, problem, expected)

    def _check_peg(self, row: int) -> None:
        if not self.rows.peg[row]:
            if NONE != self.rows.peg_offset[row] != 0:
                self.refuse(row, "peg_offset", "is on an order that has no peg", "a peg beside it, or no offset")
        elif OrderType.or_limit(self.type[row]) != OrderType.LIMIT:
            self.refuse(row, "peg", "is on a market order or a stop", "pegs on limit orders only")
        elif self.rows.peg[row] == Peg.MIDPOINT:
            self.hidden[row] = 1

    def _check_terms(self, row: int) -> None:
        if self.rows.hidden[row]:
            if self.rows.display_quantity[row] > 0:
                self.refuse(row, "display_quantity", "is on a hidden order", "one or the other")
        elif NONE < self.rows.display_quantity[row] <= 0:
            self.refuse(
                row,
                "display_quantity",
                "would hide the whole order",
                "more than zero, or nothing. A hidden order needs the column hidden",
            )
        if NONE < self.rows.min_quantity[row] < 0:
            self.refuse(row, "min_quantity", "is negative", "a quantity, or nothing")
        if self.rows.quote_quantity[row] > 0 and OrderType.takes_any_price(self.type[row]):
            if self.time_in_force[row] == TimeInForce.FOK or self.rows.min_quantity[row] > 0:
                self.refuse(
                    row, "quote_quantity", "is not modelled with fill-or-kill or a minimum; skip such orders", ""
                )
            if self.quantity[row] == NONE or not self.quantity[row]:
                self.quantity[row] = BOUND - 1  # only the amount limits it
        if NONE != self.rows.orig_id.key[row] != 0 and self.rows.orig_id.key[row] != self.rows.id.key[row]:
            self.refuse(row, "orig_id", NEW_AND_OLD, "")

    def _is_market(self, row: int) -> bool:
        return OrderType.has_no_limit(self.rows.type[row])

    def _need_spare_digit(self) -> None:
        """Asks for a scale with room to spare, since hidden orders are ranked by twice their price."""
        raise NeedMore(Need.DIGITS)


class TradeValidator(Validator):
    """Refuses rows of the trade log that are incomplete, and gives a flaw to a trade that no book could explain.

    Such a trade is a fault of the exchange, not of the file.
    """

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
                self.refuse(row, "sequence", "is not a number", "one in every row, with a shared sequence")
            if self.is_signed and self.quantity[row] != NONE:
                self.side[row] = Side.ASK if self.quantity[row] < 0 else Side.BID
                self.quantity[row] = max(self.quantity[row], -self.quantity[row])
            if not TradeEvent.is_trade(self.event[row]):
                if (bid == NONE or not bid) == (ask == NONE or not ask):
                    self.refuse(
                        row,
                        "bid_id",
                        "does not name one order to cancel",
                        "exactly one of the two ids to be 0 or empty",
                    )
            elif TradeEvent.is_trade(self.exec_type[row]):  # a correction need give only what it changes
                self._check_trade(row)
            if not self.quantity[row]:
                self.flaw[row] = Flaw.NO_QUANTITY
            elif self.rows.price[row] == BOUND or self.rows.price[row] == -BOUND:
                self.flaw[row] = Flaw.INFINITE_PRICE

    def _check_trade(self, row: int) -> None:
        if self.is_one_side:
            if self.order[row] == NONE:
                self.refuse(row, "order_id", "", "the id of the order")
        elif self.rows.bid.key[row] == NONE:
            self.refuse(row, "bid_id", "", "the id of the bid")
        elif self.rows.ask.key[row] == NONE:
            self.refuse(row, "ask_id", "", "the id of the ask")
        if self.quantity[row] < 0:
            self.refuse(row, "quantity", "is not above zero", "a quantity above zero")
