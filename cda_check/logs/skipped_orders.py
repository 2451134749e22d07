"""Finds the orders that a profile skips by their ids. The user has left them out by name, so they were not invented."""

from collections.abc import Iterator

import pyarrow as pa

from cda_check.logs import cutting as cut
from cda_check.logs.decode import kernels, spelling
from cda_check.logs.decode.lookup import is_one_of
from cda_check.logs.decode.part import Part
from cda_check.logs.decode.raw import Column, RawRows
from cda_check.logs.log import Log
from cda_check.model import NONE
from cda_check.native import arrays


def of(log: Log) -> list[pa.RecordBatch]:
    """Returns the `symbol` and `id` of such orders' rows. The logs must have been decoded, to number the symbols.

    An id that the profile lists and the log lacks is not among them.
    """
    if log.skipped is None:  # every hint's trial asks
        log.skipped = list(_found(log))
    return log.skipped


def _found(log: Log) -> Iterator[pa.RecordBatch]:
    for part, raw in log.all_rows():
        lookup = part.lookups["orders"]
        for name in lookup.skips_by_id():
            values = lookup.profile.skip[name]
            skipped = raw.only(arrays.rows_with(lookup.meets(raw, {name: values}), 1))
            # Where several columns may hold the id, this one need not be the row's.
            named = skipped.only(arrays.rows_with(is_one_of(lookup.column(skipped, "id"), values), 1))
            if named.size:
                yield _decoded(part, named)


def _decoded(part: Part, raw: RawRows) -> pa.RecordBatch:
    decoder, keys = part.decoders["orders"], arrays.blank(raw.size)
    texts = spelling.ids_in(decoder.lookup.column(raw, "id"), decoder.notation, decoder.settings)
    kernels.ids(*Column(texts).text, True, keys)
    names, indices = spelling.symbols_in(raw, decoder)
    codes = (part.context.symbols.codes.get(name or "", NONE) if decoder.traits.has_symbols else 0 for name in names)
    symbols = arrays.take(arrays.of(codes), indices)
    rows = pa.record_batch({"symbol": arrays.to_arrow(symbols), "id": arrays.to_arrow(keys), "id_text": texts})
    return cut.take(rows, arrays.rows_without(symbols, NONE))
