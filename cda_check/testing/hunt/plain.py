"""Turns our own rows, and trades in the plainest CSV, straight into batches. Reading files would cost far more."""

import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import Any

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.logs.decode.scales import Scale
from cda_check.logs.decode.validate import OrderValidator
from cda_check.logs.plan import Plan
from cda_check.model import ALL_FIELDS, Settings, Unit
from cda_check.native import arrays
from cda_check.testing.rows import OrderLog, Price, cells_of, symbol_name

MAX_SYMBOLS = 3
DECIMALS = 3  # of a price: cents, and the midpoints between them
SCALE = 1000
_ID = rb"[1-9]\d{0,16}"
_TRADE_CELLS = {
    b"bid_id": _ID,
    b"ask_id": _ID,
    b"quantity": _ID,
    b"price": rb"\d{1,15}(?:\.\d{1,3})?",
    b"symbol": rb"S000[1-3]",
}


def _scaled(price: Price) -> int:
    return int(price * SCALE)


def unscaled(price: int) -> Price:
    return Decimal(price) / SCALE if price % SCALE else price // SCALE


class PlainLogs:
    """Knows the integer for each cell of logs with these columns."""

    def __init__(self, columns: Sequence[str], settings: Settings) -> None:
        decimals = {unit: DECIMALS * (unit is Unit.PRICE) for unit in Unit if unit.is_decimal()}
        scales = {unit: Scale(dict.fromkeys(range(MAX_SYMBOLS), decimals[unit])) for unit in decimals}
        self.context = Context(Plan(settings, scales=scales))
        self.has_symbols = "symbol" in columns
        for symbol in range(MAX_SYMBOLS * self.has_symbols):
            self.context.symbols.code(symbol_name(symbol))
        self.coders = {name: self._coder(name) for name in columns if name != "timestamp"}

    def validator(self, log: OrderLog, names: Collection[str]) -> OrderValidator:
        """Returns the validator of a batch that has these columns of the log."""
        columns = {"place": arrays.to_arrow(arrays.ramp(1, len(log)))}
        for name in names:
            coder, empty = self.coders[name], batches.default(name)
            columns[name] = arrays.integers([empty if cell is None else coder(cell) for cell in cells_of(log, name)])
        return OrderValidator(columns, False, False, False)

    def orders(self, log: OrderLog) -> list[pa.RecordBatch]:
        return [self.validator(log, self.coders).settled()]

    def trades(self, text: bytes) -> list[pa.RecordBatch] | None:
        """Returns the trades, or None unless they have just our own columns, and plain numbers in them."""
        header, _, body = (text.replace(b"\r\n", b"\n").rstrip(b"\n") + b"\n").partition(b"\n")
        names = header.split(b",")
        if sorted(names) != sorted(_TRADE_CELLS.keys() - [b"symbol"] * (not self.has_symbols)):
            return None
        found = _line_pattern(header).findall(body)
        if len(found) != body.count(b"\n"):
            return None
        columns = {"place": arrays.to_arrow(arrays.ramp(1, len(found)))}
        for at, name in enumerate(map(bytes.decode, names)):
            cells = (line[at].decode() for line in found)
            columns[name] = arrays.integers(map(self.coders.get(name, int), map(_READERS.get(name, str), cells)))
        return [pa.record_batch(columns)] if found else []

    def _coder(self, name: str) -> Callable[[Any], int]:
        if name in words.SPELLINGS:
            return cache(partial(words.parse, name))
        if ALL_FIELDS[name].unit is Unit.NAME:
            return cache(self.context.symbols.code if name == "symbol" else self.context.owner_code)
        return _scaled if ALL_FIELDS[name].unit is Unit.PRICE else int


_READERS: dict[str, Callable[[str], object]] = {"price": Decimal}


@cache
def _line_pattern(header: bytes) -> re.Pattern[bytes]:
    return re.compile(b"^%s\n" % b",".join(b"(%s)" % _TRADE_CELLS[name] for name in header.split(b",")), re.M)
