"""Finds the command of each row of an order log. With no command column, its type or its side says."""

from cda_check.logs.decode.cells import is_null, words
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.raw import RawRows, Refused
from cda_check.model import Command, fold
from cda_check.native import arrays, vectors

UNKNOWN = -1
BLANK = -2


def of(raw: RawRows, lookup: Lookup) -> memoryview:
    """Returns each row's command, or UNKNOWN. It refuses nothing, since a row with no command may be a footer."""
    if raw.commands is None:
        raw.commands = _read(raw, lookup, "command") if "command" in lookup else _from_type_and_side(raw, lookup)
    return raw.commands


def field_of(lookup: Lookup) -> str:
    """Returns the field that says what a row does: the command, or else the side, the type or the quantity."""
    return next((field for field in ("command", "side", "type") if field in lookup), "quantity")


def require_known(raw: RawRows, lookup: Lookup) -> None:
    """Refuses a row whose command is unknown, or is a trade or a report."""
    commands, field = of(raw, lookup), field_of(lookup)
    if vectors.count(commands, UNKNOWN):
        row = arrays.rows_with(commands, UNKNOWN)[0]
        try:
            text = lookup.word(field, lookup.column(raw, field).cell(row))
        except ValueError as error:
            raise Refused(row, field, error) from None
        spelled_as = field if field in words.SPELLINGS else "command"
        raise Refused(row, field, words.unknown(field, "" if is_null(text) else text, spelled_as))
    for code, what in ((Command.FILL, "is a trade, in the order log"), (Command.REPORT, "only reports on an order")):
        if vectors.count(commands, code):
            advice = "Give a log of both orders and trades as the only log, or use a profile's skip for such rows"
            raise Refused(arrays.rows_with(commands, code)[0], field, f"{what}. {advice}")


def _read(raw: RawRows, lookup: Lookup, field: str, if_blank: int = UNKNOWN) -> memoryview:
    """Returns the command that each cell of a field spells.

    A profile may list the codes of a side that serves as the command under either name.
    """
    is_report = fold(lookup.columns.name_of(field) or "") in ("exectype", "executiontype")

    def command(cell: bytes) -> int:
        try:
            texts = [lookup.word(name, cell) for name in (field, "command")]
        except ValueError:
            return UNKNOWN
        codes = [words.find(table, text) for table in ["report"] * is_report + ["command"] for text in texts]
        return next((code for code in codes if code is not None), if_blank if is_null(texts[0]) else UNKNOWN)

    return lookup.column(raw, field).coded(field, command)


def _from_type_and_side(raw: RawRows, lookup: Lookup) -> memoryview:
    """Returns each row's command, in a log that has no column for it.

    A type such as CANCEL is the command. Otherwise the side is; and with no side, every row is a new order.
    """
    if "side" in lookup:
        sides = _read(raw, lookup, "side", BLANK if "type" in lookup else UNKNOWN)
    else:
        sides = lookup.column(raw, "id").coded("id", lambda cell: Command.NEW if cell.strip() else UNKNOWN)
    if "type" not in lookup:
        return sides
    types, groups = _read(raw, lookup, "type"), arrays.blank(raw.size)

    def command(row: int) -> int:
        if types[row] not in (UNKNOWN, Command.NEW):
            return types[row]
        return UNKNOWN if sides[row] == BLANK else sides[row]

    return arrays.take(arrays.of(map(command, vectors.regroup(types, sides, groups))), groups)
