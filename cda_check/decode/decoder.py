"""Turns rows of one kind into a batch of valid rows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache, partial

import pyarrow as pa

from cda_check.decode import commands, fields, ids
from cda_check.decode.cells import text_of, words
from cda_check.decode.cells.ids import unguarded
from cda_check.decode.cells.owners import owner_of
from cda_check.decode.context import Context
from cda_check.decode.habits import Habits
from cda_check.decode.lookup import Lookup
from cda_check.decode.numbers import Numbers, Setting
from cda_check.decode.sheet import Sheet
from cda_check.decode.times import Times
from cda_check.decode.validate import OrderValidator, TradeValidator
from cda_check.model import accounts, arrays
from cda_check.model.accounts import Account
from cda_check.model.codes import AUCTION, DELETE, MARKET, STOP, UNCROSS
from cda_check.tables.texts import LONGEST_ID

Values = dict[str, memoryview]


@dataclass(frozen=True)
class Traits:
    """What a log's first rows show of one kind of row."""

    has_symbols: bool = False
    day_length: int = 0  # in the timestamps' units, if they need the date column
    barred: frozenset[str] = frozenset()  # guessed fields that the rows do not bear out
    is_paper: bool = False


class Decoder:
    def __init__(self, kind: str, lookup: Lookup, traits: Traits, habits: Habits, context: Context) -> None:
        self.kind = kind
        self.lookup = lookup
        self.traits = traits
        self.habits = habits
        self.context = context
        self.settings = context.settings
        self.numbers = Numbers(kind, lookup.profile, habits, context)
        self.times = Times(self.settings.profile, habits)
        self.word = lru_cache(1 << 12)(lambda field, cell: words.parse(field, lookup.word(field, cell)))
        self.symbol = lru_cache(None)(self._symbol)
        self.owner = lru_cache(None)(lambda cell: context.owners.code(owner_of(cell)))

    def selected(self, sheet: Sheet, account: Account) -> Sheet:
        if not (self.settings.symbols and self.traits.has_symbols):
            return sheet
        names, wanted = self.context.symbols.names, set(map(self.context.symbol_as_read, self.settings.symbols))
        is_wanted = self.lookup.column(sheet, "symbol").coded("symbol", lambda cell: names[self.symbol(cell)] in wanted)
        kept = sheet.only(arrays.rows_with(is_wanted, 1))
        account.leave_out(accounts.OTHER_SYMBOL, sheet.size - kept.size)
        return kept

    def decode(self, sheet: Sheet, account: Account) -> pa.RecordBatch:
        values = {"place": sheet.places}
        self._add_words(sheet, values)
        self._add_numbers(sheet, values, account)
        self._add_times(sheet, values)
        columns = {name: arrays.to_arrow(found) for name, found in values.items()}
        for field in filter(self.lookup.__contains__, fields.IDS):
            columns |= ids.decode(field, self.lookup.column(sheet, field), self.habits, self.settings.drop_zeros)
        if self.kind == "orders":
            return OrderValidator(columns, self.settings.needs_sequence(), self.traits.is_paper).settled()
        if self.kind == "trades" and columns.keys() & {"maker_id", "taker_id", "maker_side"}:
            from cda_check.decode import roles  # it loads Arrow's compute module, which is slow to import

            columns = roles.settle(columns)
        return TradeValidator(columns, self.settings.needs_sequence()).settled()

    def _add_words(self, sheet: Sheet, values: Values) -> None:
        lookup, verb = self.lookup, None
        if self.kind == "orders":
            commands.require_known(sheet, lookup)
            values["command"], verb = commands.of(sheet, lookup), commands.field_of(lookup)
        for field in words.SPELLINGS:
            if field in lookup and field != verb:
                values[field] = lookup.column(sheet, field).coded(field, partial(self.word, field))
        if "symbol" in lookup:
            values["symbol"] = lookup.column(sheet, "symbol").coded("symbol", self.symbol)
        if "owner" in lookup and self.settings.rules.self_trade != "allow":
            values["owner"] = lookup.column(sheet, "owner").coded("owner", self.owner)

    def _add_numbers(self, sheet: Sheet, values: Values, account: Account) -> None:
        symbols = values.get("symbol") or arrays.constant(0, sheet.size)
        kinds = [values[name] for name in ("command", "type", "event") if name in values]
        for field in filter(self.lookup.__contains__, fields.NUMBERS):
            rows = Setting(sheet.places, symbols, partial(self._applies, field, values), kinds)
            values[field] = self.numbers.decode(field, self.lookup.column(sheet, field), rows, account)

    def _applies(self, field: str, values: Values, row: int) -> bool:
        reduces = field == "quantity" and self.settings.rules.delete_quantity == "reduce" and not self.traits.is_paper
        if self.kind != "orders":
            return reduces or "event" not in values or values["event"][row] == words.TRADE
        if field == "price" and "type" in values and values["type"][row] in (MARKET, STOP):
            return False
        return values["command"][row] not in ((AUCTION, UNCROSS) if reduces else (AUCTION, UNCROSS, DELETE))

    def _add_times(self, sheet: Sheet, values: Values) -> None:
        if "sequence" in self.lookup:
            values["sequence"] = self.times.sequence(self.lookup.column(sheet, "sequence"))
        if "timestamp" in self.lookup:
            values["time"], fractions = self.times.moments("timestamp", self.lookup.column(sheet, "timestamp"))
            if fractions is not None:
                values["fraction"] = fractions
        if self.traits.day_length:
            from cda_check.decode import clocks

            days = self.times.days(self.lookup.column(sheet, "date"))
            values["time"] = clocks.on_days(values["time"], days, self.traits.day_length)

    def _symbol(self, cell: bytes) -> int:
        name = self.context.symbol_as_read(unguarded(text_of(cell)))
        if name and not self.traits.has_symbols:
            raise ValueError(
                "is a symbol, but the first rows have none; expected one in every row, or --column symbol="
            )
        if not name and self.traits.has_symbols:
            raise ValueError("expected a symbol in every row")
        if len(name) > LONGEST_ID:
            raise ValueError(f"is longer than {LONGEST_ID:,} characters, the limit for a symbol")
        code = self.context.symbols.code(name) if name else 0
        if code and (other := self.context.lacks_symbols):
            raise ValueError(f"is a second symbol, but {other} has no symbol column; name it with --column symbol=NAME")
        return code
