"""What each row of an order log does. With no command column, its type or its side says."""

from __future__ import annotations

from cda_check.decode.cells import is_null, words
from cda_check.decode.lookup import Lookup
from cda_check.decode.sheet import Refused, Sheet
from cda_check.model import arrays, vectors
from cda_check.model.codes import FILL

UNKNOWN = -1


def of(sheet: Sheet, lookup: Lookup) -> memoryview:
    """It refuses nothing, since a row that has no command may be a footer."""
    if sheet.commands is None:
        field = field_of(lookup)
        sheet.commands = lookup.column(sheet, field).coded(field, lambda cell: _command(lookup, field, cell))
    return sheet.commands


def field_of(lookup: Lookup) -> str:
    return "command" if "command" in lookup else "side"


def require_known(sheet: Sheet, lookup: Lookup) -> None:
    commands, field = of(sheet, lookup), field_of(lookup)
    if vectors.count(commands, UNKNOWN):
        row = arrays.rows_with(commands, UNKNOWN)[0]
        try:
            text = lookup.word(field, lookup.column(sheet, field).spans.cell(row))
        except ValueError as error:
            raise Refused(row, field, error) from None
        cause = "" if is_null(text) else f"is not a known {field}; "
        raise Refused(row, field, f"{cause}expected {words.known(field)}")
    if vectors.count(commands, FILL):
        advice = "leave such rows out with a profile's skip"
        raise Refused(arrays.rows_with(commands, FILL)[0], field, f"is a trade, in the order log; {advice}")


def _command(lookup: Lookup, field: str, cell: bytes) -> int:
    """A profile may list the codes of a side that serves as the command under either name."""
    try:
        codes = (words.find("command", lookup.word(name, cell)) for name in (field, "command"))
        return next((code for code in codes if code is not None), UNKNOWN)
    except ValueError:
        return UNKNOWN
