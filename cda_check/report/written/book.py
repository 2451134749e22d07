"""Writes the closing book as logged, in the layout that --opening-book reads."""

from collections.abc import Iterator

from cda_check.checking.run import Run
from cda_check.exchange.market import Market
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.model import BOUND, FIELDS, NONE, CheckError, OrderType, State, Unit
from cda_check.model.fields import BOOK_VERSION, Field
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
    context = run.judging.logs.context
    market = book_as_logged(run.judging.setup(), context, run.judging.whole("Writing"))
    symbols = sorted(range(market.books.count), key=lambda symbol: context.symbol_name(symbol) or "")
    rows = [row for symbol in symbols for row in _BookRows(market, context, symbol, path)]
    used = {name for row in rows for name, cell in row.items() if cell}
    header = [name for name in FIELDS["opening"] if name in used or name in _ALWAYS]
    with atomic.replacing(path) as draft, table.rows_to(draft, path, header) as writer:
        writer.writerows([row.get(name, "") for name in header] for row in rows)


class _BookRows:
    """The rows of one symbol. Each has the symbol's state, which has a row of its own if there is no order."""

    def __init__(self, market: Market, context: Context, symbol: int, path: str) -> None:
        self.market, self.context, self.symbol, self.path = market, context, symbol, path

    def __iter__(self) -> Iterator[Cells]:
        market, book = self.market, self.market.books.at(self.symbol)
        state = self._cells({"last_price": book.last_price, "in_auction": book.collecting})
        name = table.as_text(self.context.symbol_name(self.symbol) or "", self.path)
        slots = [slot for slot in market.live_orders(self.symbol) if not market.terms.at(slot).is_day]
        is_waiting = {slot: market.orders.at(slot).state == State.WAITING for slot in slots}
        slots.sort(key=lambda slot: market.terms.at(slot).arrival * is_waiting[slot])
        for order in map(self._order, slots) if slots else [{}] * any(state.values()):
            yield {"book_version": str(BOOK_VERSION), "symbol": name} | state | order

    def _order(self, slot: int) -> Cells:
        order, terms = self.market.orders.at(slot), self.market.terms.at(slot)
        values = {field.name: getattr(terms, field.name) for field in FIELDS["opening"].values() if field.is_term}
        values |= {
            "side": order.side,
            "quantity": NONE if terms.quote_quantity and order.open == BOUND - 1 else order.open,
            "price": NONE if OrderType.has_no_limit(order.type) else order.price,
            "stop_price": terms.stop_price if OrderType.is_stop(order.type) else NONE,
            "type": order.type,
            "time_in_force": order.time_in_force,
            "entered_as": order.listed_type * (order.listed_type != order.type),
            "shown_quantity": self.market.visible(slot) if terms.reserve else 0,
            "traded_quantity": terms.traded,
        }
        cells = self._cells(values)
        cells["expire_time"] = self.context.iso_time(terms.expire_time or NONE, terms.expire_fraction) or ""
        if " " in cells["expire_time"]:  # a date and a plain number, which a book has as one number
            cells["expire_time"] = f"{terms.expire_time}.{terms.expire_fraction:018}"
        name = self.context.label(self.market.orders.name(slot)).id
        return cells | {"id": table.as_text(name, self.path)}

    def _cells(self, values: dict[str, int]) -> Cells:
        return {name: self._cell(FIELDS["opening"][name], value) for name, value in values.items()}

    def _cell(self, field: Field, value: int) -> str:
        """Spells a value. A 0 is left empty, unless it is a price or a side."""
        if value == NONE or field.unit is Unit.TIME or not (value or field.unit is Unit.PRICE or field.name == "side"):
            return ""
        if field.unit is Unit.WORD:
            return words.name(field.name, value)
        if field.unit is Unit.NAME:
            return table.as_text(self.context.owner_name(value) or "", self.path)
        return f"{self.context.plan.scales[field.unit].decimal(value, self.symbol):f}"
