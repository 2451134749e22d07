"""Decodes a column of ids as keys: an integer's own value, or a hash of the text, which then goes with it."""

from collections.abc import Sequence
from contextlib import suppress

import pyarrow as pa

from cda_check.logs.decode import kernels
from cda_check.logs.decode.cells import ids, name_of, text_of
from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.raw import Column, Refused
from cda_check.logs.needs import Need, NeedMore
from cda_check.model import BOUND
from cda_check.native import arrays, vectors
from cda_check.sources.spans import Spans


def decode(
    field: str, column: Column, notation: Notation, drop_zeros: bool, separators: Sequence[str] = ()
) -> dict[str, pa.Array]:
    """Returns the field's column of keys and, if any id is not an integer, its `_text` column.

    `drop_zeros` reaches each part of an id between `separators`, whether this log joins it or has it whole.
    """
    column = _whole(field, column)
    keys = column.integers()
    if keys is not None and kernels.are_keys(keys, BOUND):
        return {field: arrays.to_arrow(keys)}
    keys, spans = arrays.blank(column.size), column.spans
    odd, texts = kernels.ids(*column.text, False, keys)
    if odd or (drop_zeros and texts):
        rows = arrays.ramp(0, column.size) if drop_zeros else arrays.rows_with(keys, kernels.ODD)
        spans = _tidied(field, spans, rows, notation, drop_zeros, separators)
        tidy, found = Column(spans.take(rows)), arrays.blank(len(rows))  # the others are not: 12.0 is still so spelled
        texts += kernels.ids(*tidy.text, True, found)[1]
        vectors.scatter(found, rows, keys)
    return {field: arrays.to_arrow(keys)} | ({field + "_text": spans.to_arrow()} if texts else {})


def spelled(field: str, column: Column) -> Spans:
    """Returns a part of a joined id as text, spelled alike whether it was saved as text, an integer or a float."""
    import pyarrow.compute as pc

    spans = _whole(field, column).spans
    is_odd = pc.match_substring_regex(spans.to_arrow(), r"[^\w:/-]").cast(pa.int64())
    rows = arrays.rows_with(arrays.view(is_odd), 1)
    return _tidied(field, spans, rows, Notation("", ".", None), False) if len(rows) else spans


def _whole(field: str, column: Column) -> Column:
    """Returns a column of floats or decimals as integers if all are whole, and any other as it is."""
    if pa.types.is_floating(column.type):
        return Column(_whole_floats(field, column.typed()))
    if pa.types.is_decimal(column.type):
        with suppress(pa.ArrowInvalid):  # as text, a zero with decimals would be 0E-9
            return Column(column.typed().cast(pa.decimal256(76, 0)))
    return column


def _tidied(
    field: str, spans: Spans, rows: memoryview, notation: Notation, drop_zeros: bool, separators: Sequence[str] = ()
) -> Spans:
    cells = spans.to_arrow().to_pylist()
    for row in rows:
        try:
            name = name_of(text_of(cells[row]))
            if not _is_as_typed(name, notation):
                name = ids.parse(name, notation.groupers())
        except ValueError as error:
            raise Refused(row, field, error) from None
        cells[row] = (ids.without_zeros(name, separators) if drop_zeros else name).encode(errors="replace")
    return Spans.of(cells)


def _is_as_typed(name: str, notation: Notation) -> bool:
    """Returns whether an id such as 1.100 keeps its mark. Only both logs can show that, so it may raise `NeedMore`."""
    if not (mark := ids.mark_in(name)):
        return False
    if notation.id_marks is None:
        raise NeedMore(Need.ID_MARKS)
    return mark in notation.id_marks


def _whole_floats(field: str, column: pa.Array) -> pa.Array:
    """Returns a column of floats as integers if all are whole. Refuses one that is too large to be exact.

    A data frame turns integer ids into floats as soon as one is missing.
    """
    import pyarrow.compute as pc

    exact_below = 2.0 ** {16: 11, 32: 24, 64: 53}[column.type.bit_width]
    cells = column.cast(pa.float64())
    cells = pc.if_else(pc.is_nan(cells), None, cells)
    if (row := pc.index(pc.greater_equal(pc.abs(cells), exact_below), True).as_py()) >= 0:
        raise Refused(row, field, "is a float too large to hold an id exactly", "ids saved as integers or text")
    return cells.cast(pa.int64()) if pc.all(pc.equal(pc.floor(cells), cells), min_count=0).as_py() else cells
