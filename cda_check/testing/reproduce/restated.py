"""A fault's orders and trades in our own columns, for when the log's own rows cannot show it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from cda_check.checking.diagnose.scenes import Fault, Party
from cda_check.checking.run import Run
from cda_check.exchange.batches import OrderBatch
from cda_check.logs.decode.cells import words
from cda_check.model import codes
from cda_check.model.codes import NONE
from cda_check.testing.reproduce.as_sent import Cells, keys_of, rows_with

MAX_HISTORY_SIZE = 30  # rows


class LogPair(NamedTuple):
    orders: list[Cells]
    trades: list[Cells]


class Builder:
    def __init__(self, run: Run, fault: Fault) -> None:
        self.context = run.logs.context
        self.fault = fault
        self.parties = fault.parties

    def candidates(self, history: list[Cells]) -> Iterator[LogPair]:
        """The orders' own rows keep the cause, such as an update. Their state keeps at least the symptom."""
        for orders in (history, list(self._state())):
            if orders:
                yield (self._numbered(orders) if self.fault.rule == "late-trade" else LogPair(orders, self.trades()))

    def cells(self, command: int, name: str, kind: int = 0, condition: int = 0, **numbers: int) -> Cells:
        cells = {"command": words.name("command", command), "id": name, "quantity": "", "price": ""}
        for field, value in numbers.items():
            if abs(value) < codes.BOUND:
                read = self.context.price if "price" in field else self.context.quantity
                cells[field] = f"{read(value, self.fault.symbol):f}"
        cells |= {"type": words.name("type", kind)} if kind else {}
        cells |= {"time_in_force": words.name("time_in_force", condition)} if condition else {}
        return cells

    def _state(self) -> Iterator[Cells]:
        fault = self.fault
        is_auction = fault.rule == "auction"
        orders = involved(fault)
        if is_auction:
            yield self.cells(codes.AUCTION, "")
        for order in orders:
            party = self.parties[order]
            if party.state == codes.WAITING:
                yield self._entry(party, party.type)
            elif party.state not in (codes.UNSEEN, codes.RESTING) and order != fault.incoming:
                yield self._entry(party._replace(open=party.open or fault.actual[0].quantity, time_in_force=0))
                yield self.cells(codes.DELETE, party.name)
        resting = [order for order in orders if self.parties[order].state == codes.RESTING]
        yield from (self._entry(self.parties[order]._replace(time_in_force=0)) for order in resting)
        if fault.incoming and (party := self.parties[fault.incoming]).open:
            yield self._entry(party, codes.MARKET if abs(party.price) == codes.BOUND else codes.LIMIT)
        yield from [self.cells(codes.UNCROSS, "")] * is_auction
        if not any(self.parties[order].state != codes.UNSEEN for order in orders):
            yield self.cells(codes.DELETE, self.parties[orders[0]].name if orders else "0")

    def _entry(self, party: Party, kind: int = codes.LIMIT) -> Cells:
        price = party.price if abs(party.price) < codes.BOUND or kind else 0
        numbers = {"quantity": party.open, "price": NONE if kind in (codes.MARKET, codes.STOP) else price}
        numbers |= {
            "display_quantity": party.display or NONE,
            "stop_price": party.stop_price if kind >= codes.STOP else NONE,
        }
        return self.cells(party.side, party.name, kind, party.time_in_force, **numbers)

    def trades(self) -> list[Cells]:
        symbol = self.fault.symbol
        return [
            {
                "bid_id": self.parties[row.bid].name,
                "ask_id": self.parties[row.ask].name,
                "quantity": f"{self.context.quantity(row.quantity, symbol):f}",
                "price": "" if row.price == NONE else self._price(row.price),
            }
            | ({} if row.taker == codes.NO_TAKER else {"taker_side": words.name("side", row.taker)})
            for row in self.fault.actual
        ]

    def _price(self, price: int) -> str:
        return f"{self.context.price(price, self.fault.symbol):f}" if abs(price) < codes.BOUND else "inf"

    def _numbered(self, orders: list[Cells]) -> LogPair:
        """A late trade needs a next instruction to be late for."""
        orders = [*orders, self.cells(codes.DELETE, orders[-1]["id"] or "0")]
        sequence = 0 if self.fault.bounds[1] == NONE else len(orders) + 1
        return LogPair(
            [row | {"sequence": str(number)} for number, row in enumerate(orders, 1)],
            [row | {"sequence": str(sequence)} for row in self.trades()],
        )


def involved(fault: Fault) -> list[int]:
    """The orders of its trades, each side's in their order in the book."""
    named = {order: None for row in fault.expected + fault.actual for order in row[:2]}
    expected = [order for row in fault.expected for order in row[:2]]
    listed = [order for order in fault.book[0] + fault.book[1] if order in named or fault.rule == "auction"]
    return list(dict.fromkeys([*expected, *listed, *named, *[fault.incoming] * bool(fault.incoming)]))


def names_in(fault: Fault) -> set[str]:
    orders = [*involved(fault)[:MAX_HISTORY_SIZE], *filter(fault.parties.__contains__, fault.cancelled)]
    names = {fault.parties[order].name for order in orders}
    return names | ({fault.instruction.name} if fault.instruction and fault.instruction.name else set())


def histories(run: Run) -> list[list[Cells]]:
    """For each fault, the rows up to it that name one of its orders. Empty if they are too many."""
    wanted: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
    for number, fault in enumerate(run.faults):
        for name in names_in(fault):
            wanted[fault.symbol, name].append(number)
    keys = keys_of(name for _, name in wanted)
    found: list[list[Cells]] = [[] for _ in run.faults]
    position = 0
    for batch in run.logs.orders():
        rows = OrderBatch(batch)
        for row in rows_with(batch, "id", keys):
            for number in wanted.get((rows.symbol[row], rows.id.name(row)), []):
                fault = run.faults[number]
                if position + row < fault.position and len(found[number]) <= MAX_HISTORY_SIZE:
                    found[number].append(_row_cells(Builder(run, fault), rows, row))
        position += rows.size
    return [history if len(history) <= MAX_HISTORY_SIZE else [] for history in found]


def _row_cells(builder: Builder, rows: OrderBatch, row: int) -> Cells:
    numbers = {field: getattr(rows, field)[row] for field in ("quantity", "price", "stop_price", "display_quantity")}
    cells = builder.cells(
        rows.command[row], rows.id.name(row), max(0, rows.type[row]), rows.time_in_force[row], **numbers
    )
    if rows.owner[row] and builder.context.settings.rules.self_trade != "allow":
        cells["owner"] = builder.context.owners.names[rows.owner[row]].decode(errors="backslashreplace")
    return cells
