"""What a log's first rows show: whether it has symbols, whether its times need its dates, and which guesses hold."""

from __future__ import annotations

from contextlib import suppress

from cda_check.decode import times
from cda_check.decode.cells import Unsettled, numbers, words
from cda_check.decode.cells.times import DAY, split
from cda_check.decode.decoder import Decoder, Traits
from cda_check.decode.sheet import Refused, Sheet

# Nanoseconds since midnight stay below this, and days times this stay within 64 bits.
_ANY_DAY = 10**14
_SINCE_1970 = ((10**9, 41 * 10**8), (10**12, 41 * 10**11), (_ANY_DAY, 2**63))  # seconds, milliseconds, finer


def study(sheet: Sheet, decoder: Decoder) -> Traits:
    lookup = decoder.lookup
    barred = {field for field in lookup.columns.on_trial if not _is_borne_out(field, sheet, decoder)}
    has_symbols = "symbol" in lookup and any(cell.strip() for cell in lookup.column(sheet, "symbol").distinct()[0])
    is_dated = "timestamp" in lookup and "date" in lookup and "date" not in barred
    day_length = _day_length(sheet, decoder) if is_dated else 0
    return Traits(has_symbols, day_length, frozenset(barred), decoder.traits.is_paper)


def _is_borne_out(field: str, sheet: Sheet, decoder: Decoder) -> bool:
    lookup = decoder.lookup
    column = lookup.column(sheet, field)
    if field in ("maker_id", "taker_id"):  # beside a bid and an ask, they may be the firms
        parties = [lookup.column(sheet, name) for name in ("bid_id", "ask_id")]
        return any(column.cell(row) == party.cell(row) for party in parties for row in range(min(sheet.size, 100)))
    try:
        with suppress(Unsettled):
            if field in words.SPELLINGS:
                column.coded(field, lambda cell: decoder.word(field, cell))
            elif field == "date":
                decoder.times.days(column)
    except Refused:
        return False
    return True


def _day_length(sheet: Sheet, decoder: Decoder) -> int:
    column = decoder.lookup.column(sheet, "timestamp")
    text = times.first_text(column)
    if not times.is_numeric(column):
        parts = split(text)
        return DAY if "duration" in str(column.type) or (parts and not parts["date"]) else 0
    if decoder.settings.profile.time_format:
        return DAY
    value = min(numbers.readings(text).values())
    return 0 if any(low <= value < high for low, high in _SINCE_1970) else _ANY_DAY
