"""Finds the rows that use something which bears on matching and is not modelled."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from cda_check.logs.decode.cells import as_listed, is_null, words
from cda_check.logs.decode.decoder import Decoder
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.raw import Column, RawRows
from cda_check.model import FIELDS, fold, shown, unread
from cda_check.native import arrays, vectors

Cause = Callable[[bytes], str | None]  # says why a cell leaves its symbol undecided, if it does
_OWN_BOOK = "If pegs follow the venue's own book, give --pegs own-book. "
_REMEDY = "Leave the symbol out with --except-symbol or, if this has no bearing on your venue, waive it with --ignore"


def first_rows(raw: RawRows, decoder: Decoder, columns: Sequence[int]) -> list[tuple[int, str | None, int, str]]:
    """Returns each symbol's first such row in each of these unread columns, and in the order's type.

    Each comes with its symbol, the column's index and the cause.
    """
    found = []
    for at, column, cause in _watched(raw, decoder, columns):
        rows = arrays.rows_with(column.coded("", partial(_has, cause)), 1)
        if len(rows):
            cells, symbols = decoder.symbol_cells(raw).distinct()
            symbols = arrays.take(symbols, rows)
            for first in vectors.regroup(symbols, symbols, arrays.blank(len(rows))):
                symbol = decoder.symbol_name(cells[symbols[first]])
                found.append((rows[first], symbol, at, str(cause(column.cell(rows[first])))))
    return sorted(found, key=lambda each: each[0])


def _watched(raw: RawRows, decoder: Decoder, columns: Sequence[int]) -> Iterator[tuple[int, Column, Cause]]:
    lookup = decoder.lookup
    for at in columns if raw.size else ():
        if decoder.kind == "orders" or lookup.columns.names[at] == unread.SAYS_WHAT:
            yield at, raw.columns[at], partial(_of_column, lookup.columns.names[at])
    for field in ("type", "time_in_force") if raw.size else ():
        for at in lookup.columns.fields.get(field, [])[:1]:
            yield at, lookup.column(raw, field), partial(_of_word, lookup, field)


def _has(cause: Cause, cell: bytes) -> bool:
    return cause(cell) is not None


def _of_column(name: str, cell: bytes) -> str | None:
    if is_null(text := as_listed(cell)) or not unread.is_real(name, text):
        return None
    is_peg = any(fold(name) in FIELDS["orders"][field].ranks for field in ("peg", "peg_offset"))
    return f"{shown(text)} bears on matching, and is not modelled. {_OWN_BOOK * is_peg}{_REMEDY}"


def _of_word(lookup: Lookup, field: str, cell: bytes) -> str | None:
    text = as_listed(cell)
    complaint = words.unsupported(words.plain_type(lookup.profile.values.get(field, {}).get(text) or text, lookup))
    return f"{shown(text)} {complaint}" if complaint else None
