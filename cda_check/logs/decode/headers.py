"""Judges whether a file's columns fit, and refuses one whose columns do not, with the remedy that suits it."""

from collections.abc import Sequence

from cda_check.logs.decode.columns import NAMED, Columns, match
from cda_check.model import InputError, LogProfile, Settings, shown, simplest
from cda_check.sources.formats.dialect import Fit, Judge
from cda_check.sources.table import Table

_OTHER = {"orders": "trades", "trades": "orders"}
_SWAPPED = {
    "orders": "this looks like a trade log, so the files are in the wrong order; give ORDERS first, then TRADES",
    "trades": "this looks like an order log; expected the trade log, which comes second",
}
_NUMBERED = "; or number them in a profile with header = false, which --write-profile FILE begins"


def judge_for(kind: str, profile: LogProfile) -> Judge:
    """Returns the test of how well a row of names would serve as the header of this kind of log."""

    def fit(names: Sequence[str]) -> Fit:
        found = match(kind, names, profile)
        has_command = any(map(found.fields.get, ("command", "type", "side"))) or bool(found.consulted)
        return Fit(not found.missing, len(found.used()), has_command)

    return fit


def refuse_sideless(table: Table, settings: Settings) -> None:
    """Refuses an order log in which nothing tells a buy from a sell."""
    columns = match("orders", table.names, settings.profile.logs["orders"])
    columns.missing.append('"command" or "side"')
    raise InputError(table.name, _why_missing(table, "orders", columns, settings), table.header_line)


def check(table: Table, kind: str, columns: Columns, settings: Settings) -> None:
    """Refuses a table that is the other log, or whose columns are missing, ambiguous or not of plain values."""
    if kind == "trades" and not columns.is_shared and _is_order_log(table, settings):
        raise InputError(table.name, _SWAPPED[kind], table.header_line)
    if columns.missing:
        raise InputError(table.name, _why_missing(table, kind, columns, settings), table.header_line)
    for field, clash in columns.clashes.items():
        if not columns.is_shared and (field != "owner" or settings.rules.needs_owners()):
            raise InputError(table.name, clash, table.header_line)
    for at in columns.used():
        if not table.holds_plain_values(at):
            cause = "holds lists or records, or shares its name; expected one column of plain values"
            raise InputError(table.name, cause, column=table.names[at])


def _is_order_log(table: Table, settings: Settings) -> bool:
    """Returns whether a table whose columns would serve for fills has commands, and so is an order log."""
    orders, trades = (match(kind, table.names, settings.profile.logs[kind]) for kind in _OTHER)
    is_guessed = trades.ranks.get("order_id", NAMED) != NAMED and "exec_type" not in trades.fields
    return "order_id" in trades.fields and is_guessed and not orders.missing and orders.ranks.get("command", 1) <= 0


def _why_missing(table: Table, kind: str, columns: Columns, settings: Settings) -> str:
    if kind in _OTHER and not columns.is_shared:
        other = match(_OTHER[kind], table.names, settings.profile.logs[_OTHER[kind]])
        # An order log with strange names would serve for one row a side, so that shape shows nothing.
        if not other.missing and "order_id" not in other.fields:
            return _SWAPPED[kind]
    if kind == "orders" and columns.is_shared and not table.is_keyed:
        trades = match("trades", table.names, settings.profile.logs["trades"])
        if not trades.missing and "order_id" not in trades.fields:
            return "this looks like a trade log, with no orders; give the order log first, and then this one"
    within = [name for each, names in table.lists.items() if each not in table.spread for name in names]
    header = shown(", ".join([*table.names, *within]), 200)
    if "\ufffd" in header:
        return f"the header {header} is not UTF-8; name the file's encoding, for example --encoding gbk"
    if len(table.names) == 1 and table.separator and not table.lacks_header:
        advice = "Expected CSV, JSON or Key=Value lines; move any other file out of a folder of parts"
        return f"{header} is one column, since no comma, semicolon, tab or pipe divides it. {advice}"
    if table.lacks_header:
        advice = f"Add one that names its columns, such as {','.join(simplest(kind))}{_NUMBERED}"
        return f"there is no header: the first row is {header}. {advice}"
    advice = f"Name it with --column {kind}.FIELD=NAME, or make a --venue profile with --write-profile FILE"
    if within and table.is_keyed:
        advice += f". A name that goes through a list, such as {shown(within[0])}, makes a row of each item"
    return f"there is no column {', '.join(columns.missing)} among {header}. {advice}"
