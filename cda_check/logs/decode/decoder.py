"""Turns rows of one kind into a batch of valid rows."""

from functools import lru_cache, partial

import pyarrow as pa

from cda_check.logs.context import Context
from cda_check.logs.decode import commands, ids, opening
from cda_check.logs.decode.cells import as_listed, is_null, text_of, words
from cda_check.logs.decode.cells.ids import unguarded
from cda_check.logs.decode.cells.owners import owner_of
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.numbers import NumberRows, Numbers
from cda_check.logs.decode.raw import Column, RawRows, Refused
from cda_check.logs.decode.times import Times
from cda_check.logs.decode.validate import OrderValidator, TradeValidator
from cda_check.logs.needs import Need, NeedMore
from cda_check.logs.plan import Traits
from cda_check.model import NONE, Account, Command, Complaint, OrderType, TradeEvent, Unit, accounts, fields
from cda_check.native import arrays, vectors
from cda_check.native.texts import MAX_ID_SIZE

Values = dict[str, memoryview]
NO_SYMBOL = -1
_REPLACEMENTS = {field.replaces: name for name, field in fields.ALL_FIELDS.items() if field.replaces}


class Decoder:
    """Decodes one kind of row of one table, field by field."""

    def __init__(self, kind: str, lookup: Lookup, traits: Traits, notation: Notation, context: Context) -> None:
        self.kind = kind
        self.lookup = lookup
        self.traits = traits
        self.notation = notation
        self.context = context
        self.settings = context.settings
        self.numbers = Numbers(kind, lookup.profile, notation, context)
        self.times = Times(self.settings, notation)
        rules = self.settings.rules
        self.reduces = rules.any_is("delete_quantity", "reduce")
        self.has_numbers_in_rules = any(each.lot_size or each.reference_price is not None for each in rules.variants)
        self.rules_of = lru_cache(None)(rules.of)
        self.word = lru_cache(1 << 12)(self._word)
        self.symbol = lru_cache(None)(self._symbol)
        self.owner = lru_cache(None)(lambda cell: context.owners.code(self._owner(cell)))

    def selected(self, raw: RawRows, account: Account) -> RawRows:
        """Returns the rows of the symbols that are checked, and enters the others in the account."""
        if not (self.settings.symbols or self.settings.except_symbols or self.context.plan.undecided):
            return raw
        reasons = [None, accounts.OTHER_SYMBOL, accounts.UNDECIDED]
        found = self.symbol_cells(raw).coded(
            "symbol", lambda cell: reasons.index(self.context.why_left_out(self.symbol_name(cell)))
        )
        for code, reason in enumerate(reasons):
            account.leave_out(str(reason), vectors.count(found, code) if reason else 0)
        kept = raw.only(arrays.rows_with(found, 0))
        if self.kind == "orders" and self.traits.has_symbols:
            is_blank = self.symbol_cells(kept).coded("symbol", lambda cell: self.symbol_name(cell) is None)
            blank = kept.only(arrays.rows_with(is_blank, 1))
            account.roaming_deletes += vectors.count(commands.of(blank, self.lookup), Command.DELETE)
        return kept

    def symbol_cells(self, raw: RawRows) -> Column:
        """Returns the rows' symbols, which are empty if the log has none."""
        return self.lookup.column(raw, "symbol") if self.traits.has_symbols else Column.constant("", raw.size)

    def symbol_name(self, cell: bytes) -> str | None:
        """Returns the symbol that a cell names, or None for an empty one."""
        code = self.symbol(cell) if self.traits.has_symbols else NO_SYMBOL
        return None if code == NO_SYMBOL else self.context.symbols.names[code]

    def decode(self, raw: RawRows, account: Account) -> pa.RecordBatch:
        """Returns the rows as a batch, validated unless they are the closing book's. It may raise `NeedMore`."""
        values, settings = {"place": raw.places}, self.settings
        if "book_version" in self.lookup:
            opening.require_known_version(self.lookup.column(raw, "book_version"))
        self._add_words(raw, values)
        self._add_names(raw, values)
        self._add_numbers(raw, values, account)
        values |= self.times.of(raw, self.lookup, self.traits.day_length, self.kind == "orders")
        if "sequence" not in values and self.lookup.columns.is_shared and settings.needs_sequence():
            values["sequence"] = raw.places
        columns = {name: arrays.to_arrow(found) for name, found in values.items()}
        for field, column in self._ids(raw, values).items():
            columns |= ids.decode(
                field, column, self.notation, settings.drop_zeros, settings.profile.separators(Unit.ID)
            )
        if self.kind == "book":
            return pa.record_batch(columns)
        if self.kind == "opening":
            return OrderValidator(opening.as_orders(columns), False, False, False).settled()
        if self.kind == "orders":
            validator = OrderValidator(columns, settings.needs_sequence(), self.traits.is_paper, self.traits.is_signed)
            return validator.settled()
        if columns.keys() & {"maker_id", "taker_id", "maker_side"}:
            from cda_check.logs.decode import roles  # it loads Arrow's compute module, which is slow to import

            columns = roles.settle(columns)
        return TradeValidator(columns, settings.needs_sequence(), self.traits.is_signed).settled()

    def _add_words(self, raw: RawRows, values: Values) -> None:
        lookup = self.lookup
        if self.kind == "orders":
            commands.require_known(raw, lookup)
            values["command"] = commands.of(raw, lookup)
        for field in words.SPELLINGS:
            if field in lookup and field != "command":
                values[field] = lookup.column(raw, field).coded(field, partial(self.word, field))

    def _word(self, field: str, cell: bytes) -> int:
        text = self.lookup.word(field, cell)
        is_verb = self.kind == "orders" and "command" not in self.lookup and field in ("type", "side")
        if is_verb and words.find(field, text) is None:
            meant = words.find("command", text), words.find("command", self.lookup.word("command", cell))
            if meant != (None, None):
                return NONE
        return words.parse(field, text)

    def _add_names(self, raw: RawRows, values: Values) -> None:
        lookup, context = self.lookup, self.context
        if "symbol" in lookup:
            symbols = values["symbol"] = lookup.column(raw, "symbol").coded("symbol", self.symbol)
            if vectors.count(symbols, NO_SYMBOL):
                rows = arrays.rows_with(symbols, NO_SYMBOL)
                self._check_lack_of_symbols(rows, values)
                values["anywhere"] = arrays.zeros(raw.size)
                vectors.scatter(arrays.constant(1, len(rows)), rows, values["anywhere"])
                vectors.scatter(arrays.constant(0, len(rows)), rows, symbols)
        if "owner" in lookup:
            if context.plan.reads_owners or "self_trade" in lookup or self.kind == "opening":
                if clash := lookup.columns.clashes.get("owner"):
                    raise Refused(0, "owner", f"is in one of two columns: {clash}")
                values["owner"] = lookup.column(raw, "owner").coded("owner", self.owner)
            elif vectors.count(values["command"], Command.CANCEL_ALL):
                raise NeedMore(Need.OWNERS)
        if "broker" in lookup:
            values["broker"] = lookup.column(raw, "broker").coded("broker", self.owner)

    def _check_lack_of_symbols(self, rows: memoryview, values: Values) -> None:
        """Refuses these rows, which have no symbol, where a later stage needs one. A halt of all is given each."""
        is_refused = self.kind != "orders" or self.settings.merges_logs()
        for row in rows:
            is_of_all = not is_refused and values["command"][row] in (Command.HALT, Command.RESUME)
            if is_of_all and not self.context.plan.has_halts_of_all:
                raise NeedMore(Need.HALTS)
            if not is_of_all and (is_refused or self.settings.profile.has_auctions()):
                raise Refused(row, "symbol", "", "a symbol in every row")

    def _add_numbers(self, raw: RawRows, values: Values, account: Account) -> None:
        symbols = values.get("symbol") or arrays.constant(0, raw.size)
        kinds = [values[name] for name in ("command", "type", "event", "anywhere") if name in values]
        for field in filter(self.lookup.__contains__, fields.NUMBERS):
            rows = NumberRows(raw.places, symbols, partial(self._applies, field, values), kinds)
            values[field] = self.numbers.decode(field, self._current(raw, field, values), rows, account)
        if "anywhere" in values and not self.context.plan.scales[fields.Unit.QUANTITY].is_uniform():
            rows_without = arrays.rows_with(values["anywhere"], 1)
            if self.reduces and vectors.count(arrays.take(values["command"], rows_without), Command.DELETE):
                raise Refused(rows_without[0], "symbol", "", "one, since each symbol has its own decimals")
            vectors.scatter(arrays.constant(NONE, len(rows_without)), rows_without, values["quantity"])
        if self.kind in ("orders", "opening") and self.has_numbers_in_rules:
            for row in vectors.regroup(symbols, symbols, arrays.blank(raw.size)):
                self._make_room_for_rules(symbols[row], row, "quote_quantity" in values)

    def _make_room_for_rules(self, symbol: int, row: int, has_amounts: bool) -> None:
        rules = self.rules_of(self.context.symbol_name(symbol))
        if (lot := rules.lot()) and (has_amounts or rules.allocates()):
            self.numbers.make_room("lot_size", "quantity", lot, symbol, row)
        if (price := rules.number("reference_price")) is not None:
            self.numbers.make_room("reference_price", "price", price, symbol, row)

    def _applies(self, field: str, values: Values, row: int) -> bool:
        reduces = field == "quantity" and self.reduces and not self.traits.is_paper
        if self.kind != "orders":
            return reduces or "event" not in values or values["event"][row] == TradeEvent.TRADE
        kind = values["type"][row] if "type" in values else NONE
        if field == "price" and OrderType.has_no_limit(kind):
            return False
        command = values["command"][row]
        return fields.FIELDS["orders"][field].commands(command) or (reduces and command == Command.DELETE)

    def _current(self, raw: RawRows, field: str, values: Values) -> Column:
        """Returns a field's cells, with an update's taken from a column of their own, such as new_price, if given."""
        column = self.lookup.column(raw, field)
        if (replacement := _REPLACEMENTS.get(field, "")) not in self.lookup:
            return column
        new = self.lookup.column(raw, replacement)
        return column.unless(self._is_update_with(new, values), new)

    def _ids(self, raw: RawRows, values: Values) -> dict[str, Column]:
        lookup = self.lookup
        found = {field: self._current(raw, field, values) for field in fields.IDS if field in lookup}
        for field in found.keys() - fields.PARTIES:
            found[field] = found[field].without_nulls()
        if "new_id" in lookup:
            is_renamed = self._is_update_with(lookup.column(raw, "new_id"), values)
            found["orig_id"] = found.get("orig_id", Column.constant("", raw.size)).unless(
                is_renamed, lookup.column(raw, "id")
            )
        return found

    def _is_update_with(self, new: Column, values: Values) -> memoryview:
        is_given, groups = new.coded("", lambda cell: not is_null(as_listed(cell))), arrays.blank(new.size)
        firsts = vectors.regroup(values["command"], is_given, groups)
        return arrays.take(
            arrays.of(values["command"][row] == Command.UPDATE and is_given[row] for row in firsts), groups
        )

    def _owner(self, cell: bytes) -> bytes:
        """Returns the owner that a cell names. A book that we wrote may have it guarded against spreadsheets."""
        is_guarded = "book_version" in self.lookup
        return owner_of(
            unguarded(cell.decode(errors="surrogateescape")).encode(errors="surrogateescape") if is_guarded else cell
        )

    def _symbol(self, cell: bytes) -> int:
        name = self.context.symbol_as_read(unguarded(text_of(cell)))
        if not name:
            return NO_SYMBOL if self.traits.has_symbols else 0
        if not self.traits.has_symbols:
            raise Complaint("is a symbol, but the first rows have none", "one in every row, or --column symbol=")
        if len(name) > MAX_ID_SIZE:
            raise ValueError(f"is longer than {MAX_ID_SIZE:,} characters, the limit for a symbol")
        code = self.context.symbols.code(name)
        if code and (other := self.context.plan.lacks_symbols):
            advice = "name it with --column symbol=NAME, or log each symbol in files of its own"
            raise ValueError(f"is a second symbol, but {other} has no symbol column; {advice}")
        return code
