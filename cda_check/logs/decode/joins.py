"""Joins the cells of several columns into one id or name, as when each client numbers its own orders."""

from collections.abc import Sequence
from functools import reduce

from cda_check.logs.decode import ids
from cda_check.logs.decode.raw import Column
from cda_check.model import ALL_FIELDS, PARTIES, Unit
from cda_check.model.profile import SEPARATOR
from cda_check.sources.spans import Spans


def joined(field: str, parts: Sequence[Column], separator: str | None) -> Column:
    """Returns each row's cells with the separator between them.

    An id is empty if any of its parts is, and a name if all are. With no separator given, one within a part is
    escaped, so that different parts never make the same text.
    """
    import pyarrow.compute as pc

    is_id = ALL_FIELDS[field].unit is Unit.ID
    tidy = [ids.spelled(field, part.without_nulls() if is_id and field not in PARTIES else part) for part in parts]
    cells = [part.to_arrow() for part in tidy]
    is_empty = reduce(pc.or_ if is_id else pc.and_, [pc.equal(part, b"") for part in cells])
    for mark in ("\\", SEPARATOR) if separator is None else ():
        cells = [pc.replace_substring(part, mark, "\\" + mark) for part in cells]
    whole = pc.binary_join_element_wise(*cells, (SEPARATOR if separator is None else separator).encode())
    return Column(Spans.of_arrow(pc.if_else(is_empty, b"", whole)))
