"""Studies a log's first rows: whether it has symbols, whether its times need its dates, and which guesses hold."""

from contextlib import suppress

from cda_check.logs.decode import commands, times
from cda_check.logs.decode.cells import as_listed, is_null, numbers, words
from cda_check.logs.decode.cells.times import split
from cda_check.logs.decode.decoder import Decoder
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.raw import Column, RawRows, Refused
from cda_check.logs.needs import NeedMore
from cda_check.logs.plan import Traits
from cda_check.model import Command, fold, narrowed
from cda_check.model.integers import DAY
from cda_check.native import arrays, vectors

# Nanoseconds since midnight stay below this, and days times this stay within 64 bits.
_ANY_DAY = 10**14
_SINCE_1970 = ((10**9, 41 * 10**8), (10**12, 41 * 10**11), (_ANY_DAY, 2**63))  # seconds, milliseconds, finer


def study(raw: RawRows, decoder: Decoder) -> Traits:
    """Returns the traits that these first rows show."""
    lookup = decoder.lookup
    barred = {field for field in lookup.columns.on_trial if not _is_borne_out(field, raw, decoder)}
    has_symbols = "symbol" in lookup and any(cell.strip() for cell in lookup.column(raw, "symbol").distinct()[0])
    is_dated = "timestamp" in lookup and "date" in lookup and "date" not in barred
    has_sides = "side" in lookup or (decoder.kind != "orders" and "order_id" not in lookup)
    has_times = "timestamp" in lookup and not decoder.settings.profile.time_format
    return Traits(
        has_symbols=has_symbols,
        day_length=_day_length(raw, decoder) if is_dated else 0,
        barred=decoder.traits.barred | barred,
        blank=decoder.traits.blank,
        is_signed=not has_sides and "quantity" in lookup and _has_negatives(raw, decoder),
        has_unitless_times=has_times and times.is_numeric(lookup.column(raw, "timestamp")),
    )


def _has_negatives(raw: RawRows, decoder: Decoder) -> bool:
    """Returns whether negative quantities mark the sells. A file whose commands give the sides has no use for signs."""
    if decoder.kind == "orders" and any(
        vectors.count(commands.of(raw, decoder.lookup), side) for side in (Command.BUY, Command.SELL)
    ):
        return False
    texts = (narrowed(as_listed(cell)) for cell in decoder.lookup.column(raw, "quantity").distinct()[0])
    return any(text.startswith("-") and not is_null(text) for text in texts)


def _is_borne_out(field: str, raw: RawRows, decoder: Decoder) -> bool:
    lookup = decoder.lookup
    column = lookup.column(raw, field)
    if field in ("maker_id", "taker_id"):  # beside a bid and an ask, they may be the firms
        parties = [lookup.column(raw, name) for name in ("bid_id", "ask_id")]
        roles = (lookup.column(raw, name) for name in ("maker_id", "taker_id") if name in lookup)
        return any(_shares_ids(role, parties) for role in roles)
    if field == "counterparty_id":
        name = fold(str(lookup.columns.name_of(field)))
        return (
            _shares_ids(column, [lookup.column(raw, "order_id")]) or "order" in name or _is_one_row_a_trade(raw, lookup)
        )
    if field == "match_id":  # an id that differs on every row of its symbol pairs nothing
        ids = column.distinct()[1]
        symbols = lookup.column(raw, "symbol").distinct()[1] if "symbol" in lookup else ids
        return column.has_values() and len(vectors.regroup(ids, symbols, arrays.blank(raw.size))) < raw.size
    if field == "command":
        known = raw.size - vectors.count(commands.of(raw, lookup), commands.UNKNOWN)
        return 2 * known > raw.size
    if field in ("self_trade", "exec_type") and lookup.columns.ranks[field] <= 0 and _has_known_word(field, column):
        return True  # so that any other word is refused
    try:
        with suppress(NeedMore):
            if field in words.SPELLINGS:
                column.coded(field, lambda cell: decoder.word(field, cell))
            elif field == "date":
                decoder.times.days(column)
    except Refused:
        return False
    return True


def _is_one_row_a_trade(raw: RawRows, lookup: Lookup) -> bool:
    """Returns whether each row seems to be a whole trade, since neighbouring rows mostly differ in quantity.

    A firm's id would stand beside both rows of a trade, and those rows have one quantity.
    """
    if "quantity" not in lookup or "match_id" in lookup:
        return False
    quantities = lookup.column(raw, "quantity")
    pairs = range(0, min(raw.size, 200) - 1, 2)
    return 2 * sum(quantities.cell(row) == quantities.cell(row + 1) for row in pairs) < max(1, len(pairs))


def _has_known_word(field: str, column: Column) -> bool:
    texts = (as_listed(cell) for cell in column.distinct()[0])
    return any(not is_null(text) and words.find(field, text) is not None for text in texts)


def _shares_ids(column: Column, others: list[Column]) -> bool:
    ids = {as_listed(cell) for cell in column.distinct()[0]}
    return any(as_listed(cell) in ids for other in others for cell in other.distinct()[0])


def _day_length(raw: RawRows, decoder: Decoder) -> int:
    if decoder.lookup.columns.fields["timestamp"] == decoder.lookup.columns.fields["date"]:
        return 0
    column = decoder.lookup.column(raw, "timestamp")
    text = times.first_text(column)
    if not times.is_numeric(column):
        parts = split(text)
        return DAY if "duration" in str(column.type) or (parts and not parts["date"]) else 0
    if decoder.settings.profile.time_format:
        return DAY
    value = min(numbers.readings(text).values())
    return 0 if any(low <= value < high for low, high in _SINCE_1970) else _ANY_DAY
