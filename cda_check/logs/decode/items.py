"""The rows that come from the items of a list, such as the fills in one taker's record."""

from collections.abc import Iterable

from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.raw import RawRows
from cda_check.model import Account, InputError, accounts, line_of, shown
from cda_check.native import arrays, vectors
from cda_check.sources.table import EMPTY_LIST, Table


def is_within(name: str, lists: Iterable[str]) -> bool:
    """Returns whether a column belongs to the items of one of these lists."""
    return any(name.startswith(each + ".") for each in lists)


def kept(raw: RawRows, kind: str, lookup: Lookup, table: Table, account: Account) -> RawRows:
    """Returns the rows less the records whose list of trades or orders is empty, which it enters in the account.

    Refuses a record that the list would repeat, since its kind of row reads nothing in the items.
    """
    if raw.items is None:
        return raw
    if not any(is_within(table.names[at], table.spread) for at in lookup.columns.used()):
        if vectors.count(raw.items, 2):
            cause = f"each item of {shown(table.spread[0])} is a row, but no column of the {kind} is in that list"
            advice = (
                "Give the file twice, as the order log and as the trade log, with a profile's skip for the other's rows"
            )
            raise InputError(table.name, f"{cause}. {advice}", line_of(raw.places[arrays.rows_with(raw.items, 2)[0]]))
        return raw
    quantities = [table.names[at] for at in lookup.columns.fields.get("quantity", ())]
    if not all(is_within(name, table.spread) for name in quantities):
        return raw
    filled = raw.only(arrays.rows_without(raw.items, EMPTY_LIST))
    account.leave_out(accounts.REPORT, raw.size - filled.size)
    return filled
