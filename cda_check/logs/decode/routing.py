"""Which rows of a piece go on, and as what: a profile skips some, and one file may hold orders and trades."""

from __future__ import annotations

from collections.abc import Mapping

from cda_check.logs.decode import commands
from cda_check.logs.decode.cells import as_listed, words
from cda_check.logs.decode.cells.words import fold
from cda_check.logs.decode.lookup import Lookup, is_one_of
from cda_check.logs.decode.raw import Sheet
from cda_check.model import accounts
from cda_check.model.accounts import Account
from cda_check.model.codes import FILL, REPORT
from cda_check.native import arrays, vectors

GOES_ON = 0


def without_skipped(sheet: Sheet, kind: str, lookup: Lookup, account: Account) -> Sheet:
    for name in lookup.profile.skip:
        is_skipped = _skipped_by(sheet, kind, lookup, name, account)
        sheet = _without(sheet, is_skipped, accounts.SKIPPED, account)
    return sheet


def without_reports(sheet: Sheet, lookup: Lookup, account: Account) -> Sheet:
    """Fills stand among acknowledgements, cancels and rejections. A word that is not known goes on, to be refused."""
    if "exec_type" not in lookup:
        return sheet

    def is_report(cell: bytes) -> bool:
        return (
            words.find("exec_type", lookup.word("exec_type", as_listed(cell).encode(errors="replace"))) == words.REPORT
        )

    return _without(sheet, lookup.column(sheet, "exec_type").coded("exec_type", is_report), accounts.REPORT, account)


def split(sheet: Sheet, lookups: Mapping[str, Lookup], account: Account) -> dict[str, Sheet]:
    """A row is a trade if its command says so, or if the profile skips it as an order by a column that sorts both."""
    orders, trades = lookups["orders"], lookups["trades"]
    sorting = {fold(name) for name in trades.profile.skip}
    is_trade = arrays.zeros(sheet.size)
    _mark(is_trade, commands.of(sheet, orders), FILL)
    for name in orders.profile.skip:
        if fold(name) in sorting:
            _mark(is_trade, _skipped_by(sheet, "orders", orders, name, account), 1)
    if "event" in trades:
        known = trades.profile.values.get("event", {})
        _mark(is_trade, is_one_of(trades.column(sheet, "event"), known), 1)
    rest = sheet.only(arrays.rows_with(is_trade, 0))
    is_report = arrays.zeros(rest.size)
    _mark(is_report, commands.of(rest, orders), REPORT)
    return {
        "orders": _without(rest, is_report, accounts.REPORT, account),
        "trades": sheet.only(arrays.rows_with(is_trade, 1)),
    }


def _mark(marks: memoryview, values: memoryview, value: int) -> None:
    rows = arrays.rows_with(values, value)
    vectors.scatter(arrays.constant(1, len(rows)), rows, marks)


def _skipped_by(sheet: Sheet, kind: str, lookup: Lookup, name: str, account: Account) -> memoryview:
    at = lookup.columns.position(name)
    is_skipped = is_one_of(sheet.columns[at], lookup.profile.skip[name])
    if sheet.widths is not None and "" in lookup.profile.skip[name]:  # a row that is cut short has no such cell
        for row in arrays.rows_with(is_skipped, 1):
            is_skipped[row] = sheet.widths[row] > at
    if vectors.count(is_skipped, 1):
        account.skips_met.add((kind, fold(name)))
    return is_skipped


def _without(sheet: Sheet, is_left_out: memoryview, reason: str, account: Account) -> Sheet:
    kept = sheet.only(arrays.rows_with(is_left_out, GOES_ON))
    account.leave_out(reason, sheet.size - kept.size)
    return kept
