"""Spells decoded rows, and the book at a fault, in our own columns."""

from collections.abc import Iterator, Mapping

from cda_check.checking.diagnose.scenes import Fault, Party, TradeRow
from cda_check.exchange.batches import OrderBatch
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.model import BOUND, FIELDS, NO_TAKER, NONE, Command, OrderType, State, Unit
from cda_check.model.fields import Field

Cells = dict[str, str]

_SPELLED = [
    field
    for field in FIELDS["orders"].values()
    if field.is_term or field.name in ("quantity", "price", "side", "type", "time_in_force")
]


class Restater:
    """Writes the rows of one symbol."""

    def __init__(self, context: Context, symbol: int) -> None:
        self.context = context
        self.symbol = symbol

    def row(self, rows: OrderBatch, row: int) -> Cells:
        """Returns an instruction with every field that it has. Its time is kept only where orders expire."""
        values = {name: getattr(rows, name)[row] for field in _SPELLED for name in (field.name, field.fraction) if name}
        cells = self._instruction(rows.command[row], rows.id.name(row), values)
        cells |= {"orig_id": rows.orig_id.name(row)} if rows.orig_id.name(row) else {}
        if "expire_time" in rows.names and rows.timestamp[row] != NONE:
            cells["timestamp"] = _time(rows.timestamp[row], rows.fraction[row])
        return cells

    def trade(self, bid: str, ask: str, row: TradeRow) -> Cells:
        """Returns the cells of a trade between the orders with these ids."""
        quantity, price = (self._spelled(FIELDS["trades"][name], row._asdict()) for name in ("quantity", "price"))
        cells = {
            "bid_id": bid,
            "ask_id": ask,
            "quantity": quantity,
            "price": "inf" if abs(row.price) == BOUND else price,
        }
        return cells | ({} if row.taker in (NO_TAKER, NONE) else {"taker_side": words.name("side", row.taker)})

    def book(self, fault: Fault) -> Iterator[Cells]:
        """Yields orders that bring about the book as it was, and then the instruction. They keep the symptom."""
        parties, orders, is_auction = fault.parties, involved(fault), fault.rule == "auction"
        yield from [self._instruction(Command.AUCTION, "", {})] * is_auction
        for order in orders:
            party = parties[order]
            if party.state == State.WAITING:
                yield self._entry(party, party.type)
            elif party.state not in (State.UNSEEN, State.RESTING) and order != fault.incoming:
                yield self._entry(party._replace(open=party.open or fault.actual[0].quantity, time_in_force=0))
                yield self.delete(party.name)
        resting = [parties[order] for order in orders if parties[order].state == State.RESTING]
        yield from (self._entry(party._replace(time_in_force=0)) for party in resting)
        if fault.incoming and (party := parties[fault.incoming]).open:
            yield self._entry(party, OrderType.MARKET if abs(party.price) == BOUND else OrderType.LIMIT)
        yield from [self._instruction(Command.UNCROSS, "", {})] * is_auction
        if all(parties[order].state == State.UNSEEN for order in orders):
            yield self.delete(parties[orders[0]].name if orders else "0")

    def delete(self, name: str) -> Cells:
        return self._instruction(Command.DELETE, name, {})

    def _entry(self, party: Party, kind: int = OrderType.LIMIT) -> Cells:
        price = NONE if OrderType.takes_any_price(kind) else party.price if abs(party.price) < BOUND or kind else 0
        values = {"quantity": party.open, "price": price, "type": kind, "time_in_force": party.time_in_force}
        for field in (field for field in _SPELLED if field.is_term and field.unit in (Unit.QUANTITY, Unit.WORD)):
            values[field.name] = getattr(party.terms, field.name) or NONE
        values["stop_price"] = party.terms.stop_price if OrderType.is_stop(kind) else NONE
        return self._instruction(party.side, party.name, values)

    def _instruction(self, command: int, name: str, values: Mapping[str, int]) -> Cells:
        cells = {field.name: self._spelled(field, values) for field in _SPELLED if field.name in values}
        given = {column: cell for column, cell in cells.items() if cell}
        return {"command": words.name("command", command), "id": name, "quantity": "", "price": ""} | given

    def _spelled(self, field: Field, values: Mapping[str, int]) -> str:
        value = values[field.name]
        if value in (NONE, field.default) or (field.name == "type" and value == OrderType.LIMIT):
            return ""
        if field.unit is Unit.WORD:
            return words.name(field.name, value)
        if field.unit is Unit.NAME:
            return self.context.owners.names[value].decode(errors="backslashreplace")
        if field.unit is Unit.TIME:
            return _time(value, values[field.fraction])
        return f"{self.context.plan.scales[field.unit].decimal(value, self.symbol):f}" if abs(value) < BOUND - 1 else ""


def involved(fault: Fault) -> list[int]:
    """Returns the orders of the fault's trades, each side's in their order in the book."""
    named = {order: None for row in fault.expected + fault.actual for order in row[:2]}
    expected = [order for row in fault.expected for order in row[:2]]
    listed = [order for order in fault.book[0] + fault.book[1] if order in named or fault.rule == "auction"]
    return list(dict.fromkeys([*expected, *listed, *named, *[fault.incoming] * bool(fault.incoming)]))


def _time(whole: int, fraction: int) -> str:
    return f"{whole}.{fraction:018}".rstrip("0").rstrip(".")
