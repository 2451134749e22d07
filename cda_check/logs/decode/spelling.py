"""Spells the ids and symbols of rows that are not decoded, such as reports, as decoding would compare them.

It refuses nothing: a row may have been left out for the very cell that cannot be read.
"""

import pyarrow as pa

from cda_check.logs.decode import ids
from cda_check.logs.decode.cells import text_of
from cda_check.logs.decode.cells.ids import unguarded
from cda_check.logs.decode.decoder import Decoder
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.raw import Column, RawRows, Refused
from cda_check.model import Settings, Unit
from cda_check.native import arrays
from cda_check.sources import table


def ids_in(column: Column, notation: Notation, settings: Settings) -> pa.Array:
    """Returns each id as bytes, which are equal for two spellings of one id. It may raise `NeedMore`."""
    import pyarrow.compute as pc

    try:
        found = ids.decode("id", column, notation, settings.drop_zeros, settings.profile.separators(Unit.ID))
    except Refused:  # narrow it down to the cells that must stay as they are
        if column.size == 1:
            return column.spans.to_arrow().cast(pa.binary())
        half = column.size // 2
        halves = arrays.ramp(0, half), arrays.ramp(half, column.size - half)
        return pa.concat_arrays([ids_in(Column(table.take(column.cells, rows)), notation, settings) for rows in halves])
    integers = found["id"].cast(pa.string()).cast(pa.binary())
    texts = found["id_text"].cast(pa.binary()) if "id_text" in found else b""
    return pc.if_else(pc.greater_equal(found["id"], arrays.scalar(0)), integers, texts)


def symbols_in(raw: RawRows, decoder: Decoder) -> tuple[list[str | None], memoryview]:
    """Returns the rows' few symbols, with None for an empty one, and each row's index among them."""
    has_symbols = "symbol" in decoder.lookup  # the traits do not say so for a log of reports with no fills
    cells, indices = (decoder.lookup.column(raw, "symbol") if has_symbols else Column.constant("", raw.size)).distinct()
    texts = (text_of(cell.decode(errors="replace").encode()) for cell in cells)
    return [decoder.context.symbol_as_read(unguarded(text)) or None for text in texts], indices
