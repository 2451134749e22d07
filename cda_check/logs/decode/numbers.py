"""Decodes prices and quantities as scaled integers. A kernel takes the plain cells, and the parser the rest."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache, partial
from typing import NamedTuple

from cda_check.logs.context import Context
from cda_check.logs.decode import kernels
from cda_check.logs.decode.cells import is_null, numbers, text_of
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.raw import Column, Refused
from cda_check.model import ALL_FIELDS, BOUND, NONE, Account, LogProfile, Unit, flag, narrowed, shown
from cda_check.model.errors import Unsupported
from cda_check.native import arrays, vectors

_NO_PRICE = ("mkt", "market")


class NumberRows(NamedTuple):
    """The rows that a column of numbers belongs to."""

    places: memoryview
    symbols: memoryview
    applies: Callable[[int], bool]  # whether the field means anything in a row
    kinds: Sequence[memoryview]  # the columns on which that depends


class Numbers:
    """Decodes the prices, quantities and amounts of one kind of row."""

    def __init__(self, kind: str, profile: LogProfile, notation: Notation, context: Context) -> None:
        self.kind = kind
        self.profile = profile
        self.notation = notation
        self.context = context
        self.read = lru_cache(maxsize=1 << 16)(self._read)

    def decode(self, field: str, column: Column, rows: NumberRows, account: Account) -> memoryview:
        """Returns a column as integers at each symbol's scale, and enters its currencies in the account."""
        unit = ALL_FIELDS[field].unit
        is_money = unit in (Unit.PRICE, Unit.MONEY)  # an amount is written as a price is
        scale, shift = (
            self.context.plan.scales[unit],
            self.profile.shifts.get("price" if is_money else unit.name.lower(), 0),
        )
        if (values := column.integers()) is not None:
            kernel = partial(kernels.scale, values)
        else:
            kernel = partial(kernels.numbers, *column.text, self.notation.mark_code())
        out = arrays.blank(column.size)
        odd = scale.convert(kernel, rows.symbols, shift, out)
        if self.context.settings.float32 and values is None:  # such noise can be short enough to look plain
            odd = column.size
            vectors.scatter(arrays.constant(kernels.ODD, odd), arrays.ramp(0, odd), out)
        has_currency = False

        def parse(row: int) -> tuple[int]:
            nonlocal has_currency
            cell = column.spans.cell(row)
            text = narrowed(text_of(cell))
            if not rows.applies(row) and (text.lower() in _NO_PRICE or numbers.infinity(text)):
                return (NONE,)
            if self.kind == "trades" and is_money and (sign := numbers.infinity(text)):
                return (sign * BOUND,)
            text, currency = numbers.split_currency(text) if is_money else (text, "")
            has_currency |= bool(currency)
            value, was_noisy = self.read(text, self.notation.mark)
            if value is None:
                return (NONE,)
            value = value.scaleb(-shift, numbers.EXACT)
            if not rows.applies(row):
                return (scale.filler(value, rows.symbols[row]),)
            if was_noisy:
                self._note_noise(rows.places[row], cell, value)
            return (scale.integer(value, rows.symbols[row]),)

        if odd:
            column.mend(field, [out], parse, [*rows.kinds, *[rows.symbols] * (not scale.is_uniform())])
        if has_currency:
            _list_currencies(column, rows, account)
        return out

    def make_room(self, option: str, field: str, value: Decimal, symbol: int, row: int) -> None:
        """Makes sure that the symbol's scale for this field can hold an option's value. It may raise `NeedMore`."""
        try:
            self.context.plan.scales[ALL_FIELDS[field].unit].integer(value, symbol)
        except ValueError as error:
            raise Refused(row, field, Unsupported(f"with {flag(option)}, {error}")) from None

    def _read(self, text: str, mark: str | None) -> tuple[Decimal | None, bool]:
        if is_null(text):
            return None, False
        settings, value = self.context.settings, numbers.parse(text, mark, self.notation.point_is_usual)
        short = value if settings.exact else numbers.without_noise(value)
        return numbers.without_float32_noise(short) if settings.float32 else short, short != value

    def _note_noise(self, place: int, cell: bytes, value: Decimal) -> None:
        if self.context.is_news("noise", place):
            text = f"read {shown(cell)} as {value:f}, and other floating-point noise likewise; --exact turns this off"
            self.context.note("noise", f"{self.context.files.exact(place)}: {text}", place)


def _list_currencies(column: Column, rows: NumberRows, account: Account) -> None:
    signs: dict[str, int] = {}
    codes = column.coded(
        "price", lambda cell: signs.setdefault(numbers.split_currency(narrowed(text_of(cell)))[1], len(signs))
    )
    for row in vectors.regroup(codes, rows.symbols, arrays.blank(column.size)):
        if sign := list(signs)[codes[row]]:
            account.currencies.setdefault((rows.symbols[row], sign), rows.places[row])
