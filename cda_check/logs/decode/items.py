"""The rows that come from the items of a list, such as the fills in one taker's record."""

from collections.abc import Iterable

from cda_check.logs.decode import columns
from cda_check.logs.decode.lookup import Lookup, is_blank_or_zero
from cda_check.logs.decode.raw import RawRows
from cda_check.model import PARTIES, Account, InputError, LogProfile, accounts, line_of, shown
from cda_check.native import arrays, vectors
from cda_check.sources.table import EMPTY_LIST, Table

_ONE_FORM = "Put every one in the list"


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
    if kind == "orders" and not columns.match(kind, _outer_names(table), lookup.profile).missing:
        return raw  # the records are orders themselves, and the list is for their fills
    _refuse_trades_beside_empty_lists(raw, kind, lookup, table)
    filled = raw.only(arrays.rows_without(raw.items, EMPTY_LIST))
    account.leave_out(accounts.REPORT, raw.size - filled.size)
    return filled


def list_columns(table: Table) -> list[int]:
    """Returns the indices of the columns whose cells show whether a record has items in a list that is not spread."""
    unspread = table.lists.keys() - set(table.spread) if table.is_keyed else ()
    return [at for at, name in enumerate(table.names) if name in unspread]


def which_item(raw: RawRows, row: int, column: str | None, table: Table) -> str:
    """Returns the words that say which item of its list a row's cell is in, or none if it is in no list."""
    number = 0 if raw.items is None else raw.items[row]
    return f"in item {number} of the list, " if number > 0 and is_within(column or "", table.spread) else ""


def mixed_forms(raw: RawRows, row: int, field: str, kind: str, lookup: Lookup, table: Table) -> InputError | None:
    """Returns the error for a row that lacks an id because it lists its items, while another record does not."""
    for at in list_columns(table) if field in PARTIES else ():
        name = table.names[at]
        within = columns.match(kind, table.lists[name], lookup.profile).fields
        if at in raw.columns and raw.columns[at].cell(row) and field in within:
            cells = lookup.column(raw, field)
            other = next((each for each in range(raw.size) if cells.cell(each).strip()), None)
            if other is None:
                cause = f"this record lists its {kind} in {shown(name)}, but another has its {field} outside that list"
                return InputError(table.name, f"{cause}. {_ONE_FORM}", line_of(raw.places[row]))
            line = line_of(raw.places[row])
            cause = f"this record has its {field} outside {shown(name)}, the list in which line {line} has it"
            return InputError(table.name, f"{cause}. {_ONE_FORM}", line_of(raw.places[other]))
    return None


def _outer_names(table: Table) -> list[str]:
    """Returns the table's names, with an empty one in place of each that is within a spread list."""
    return ["" if is_within(name, table.spread) else name for name in table.names]


def _refuse_trades_beside_empty_lists(raw: RawRows, kind: str, lookup: Lookup, table: Table) -> None:
    """Refuses a record with an empty list that names both orders of a trade itself, since that is no mere report."""
    if kind != "trades" or raw.items is None or not vectors.count(raw.items, EMPTY_LIST):
        return
    outer = _outer_names(table)
    fields = columns.match(kind, outer, LogProfile()).fields
    for field in PARTIES:  # under the venue's own names, the record's `of` stands for an item's `hits.of`
        name = lookup.columns.name_of(field) or ""
        bare = name.removeprefix(table.spread[-1] + ".")
        fields |= {field: [outer.index(bare)]} if bare and bare in outer else {}
    for pair in (("bid_id", "ask_id"), ("maker_id", "taker_id")):
        own = [raw.columns[at] for field in pair for at in fields.get(field, [])[:1] if at in raw.columns]
        is_listed = any(is_within(lookup.columns.name_of(field) or "", table.spread) for field in pair)
        for row in arrays.rows_with(raw.items, EMPTY_LIST) if is_listed and len(own) == len(pair) else ():
            if not any(is_blank_or_zero(column.cell(row)) for column in own):
                cause = f"this record names both orders of a trade, but its list {shown(table.spread[-1])} is empty"
                raise InputError(table.name, f"{cause}. {_ONE_FORM}", line_of(raw.places[row]))
