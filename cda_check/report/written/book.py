"""Writes the closing book as logged, in the layout that --opening-book reads."""

from collections.abc import Iterator

import pyarrow as pa

from cda_check.checking.run import Run
from cda_check.exchange import carried
from cda_check.exchange.batches import OrderBatch
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.model import BOUND, FIELDS, NONE, ORDER_COLUMNS, CheckError, Command, OrderType, Unit
from cda_check.model.fields import BOOK_VERSION, Field
from cda_check.model.integers import DAY
from cda_check.report import atomic
from cda_check.report.written import table

Cells = dict[str, str]
_ALWAYS = ("book_version", "id", "side", "quantity", "price")


def write(run: Run, path: str) -> None:
    """Writes each symbol's resting orders in queue order, and then its waiting stops. Day orders are left out."""
    from cda_check.checking.diagnose.diagnosis import book_as_logged

    if run.settings.in_progress:
        raise CheckError("--write-book needs the logs whole, so it does not go with --in-progress")
    run.judging.read_for_reports()
    logs, context = run.judging.logs, run.judging.logs.context
    market, last_time = book_as_logged(run.judging.setup(), context, run.judging.whole("Writing"))
    day_ends = None if logs.order_log.has("orders", "date") else _end_of_next_day(last_time, context)
    symbols = sorted(range(market.books.count), key=lambda symbol: context.symbol_name(symbol) or "")
    rows = list(_BookRows(context, path, day_ends).of(carried.rows_of(market, symbols)))
    used = {name for row in rows for name, cell in row.items() if cell}
    header = [name for name in FIELDS["opening"] if name in used or name in _ALWAYS]
    with atomic.replacing(path) as draft, table.rows_to(draft, path, header) as writer:
        writer.writerows([row.get(name, "") for name in header] for row in rows)


def _end_of_next_day(last_time: int, context: Context) -> int | None:
    """Returns when day orders end, if the log goes on past --day-ends into the evening of the next trading day."""
    ends = context.settings.rules.end_of_day()
    return last_time - last_time % DAY + DAY + ends if ends and last_time > DAY and last_time % DAY >= ends else None


class _BookRows:
    """Spells carried rows. Each order's row has its symbol's state, which has a row of its own if there is no order."""

    def __init__(self, context: Context, path: str, day_ends: int | None) -> None:
        self.context, self.path, self.day_ends = context, path, day_ends

    def of(self, found: list[pa.RecordBatch]) -> Iterator[Cells]:
        states: dict[int, Cells] = {}
        orders: dict[int, list[Cells]] = {}
        for rows in found:
            batch = OrderBatch(rows)
            names = [name for name in rows.schema.names if name in FIELDS["opening"] and name in ORDER_COLUMNS]
            for row, symbol in enumerate(batch.symbol):
                values = {name: getattr(batch, name)[row] for name in names}
                if batch.command[row] == Command.STATE:
                    states[symbol] = self._state(values, symbol)
                elif self.day_ends or not batch.is_day[row]:
                    orders.setdefault(symbol, []).append(self._order(values, batch, row))
        for symbol, state in states.items():
            has_state = any(cell for name, cell in state.items() if name != "symbol")
            for order in orders.get(symbol, [{}] * has_state):
                yield {"book_version": str(BOOK_VERSION)} | order | state

    def _state(self, values: dict[str, int], symbol: int) -> Cells:
        name = self.context.symbol_name(symbol)
        values = {field: value for field, value in values.items() if field != "hidden"}
        is_left_out = name is not None and self.context.why_left_out(name) is not None
        return self._cells(values | {"not_checked": is_left_out}, symbol)

    def _order(self, values: dict[str, int], batch: OrderBatch, row: int) -> Cells:
        kind, is_by_amount = values["type"], batch.quote_quantity[row] > 0
        values |= {
            "side": batch.command[row],
            "quantity": NONE if is_by_amount and values["quantity"] == BOUND - 1 else values["quantity"],
            "price": NONE if OrderType.has_no_limit(kind) else values["price"],
            "entered_as": values["entered_as"] * (values["entered_as"] != kind),
        }
        if not OrderType.is_stop(kind):
            values |= dict.fromkeys(("stop_price", "trail_percent", "trail_amount"), NONE)
        ends = [(batch.expire_time[row], batch.expire_fraction[row]), (batch.is_day[row] * (self.day_ends or 0), 0)]
        whole, fraction = min((each for each in ends if each[0] > 0), default=(NONE, 0))
        expiry = self.context.iso_time(whole, fraction) or ""
        if " " in expiry:  # a date and a plain number, which a book has as one number
            expiry = f"{whole}.{fraction:018}"
        name = table.as_text(self.context.label(batch.id.name(row)).id, self.path)
        return self._cells(values, batch.symbol[row]) | {"id": name, "expire_time": expiry}

    def _cells(self, values: dict[str, int], symbol: int) -> Cells:
        cells = {name: self._cell(FIELDS["opening"][name], values[name], symbol) for name in values.keys() - {"symbol"}}
        return cells | {"symbol": table.as_text(self.context.symbol_name(symbol) or "", self.path)}

    def _cell(self, field: Field, value: int, symbol: int) -> str:
        """Spells a value. A 0 is left empty, unless it is a price or a side."""
        if value == NONE or field.unit is Unit.TIME or not (value or field.unit is Unit.PRICE or field.name == "side"):
            return ""
        if field.unit is Unit.WORD:
            return words.name(field.name, value)
        if field.unit is Unit.NAME:
            return table.as_text(self.context.owner_name(value) or "", self.path)
        return f"{self.context.plan.scales[field.unit].decimal(value, symbol):f}"
