"""Decides which rows of a piece go on, and as what: a profile skips some, and one file may hold orders and trades."""

from collections.abc import Collection, Mapping

from cda_check.logs.decode import commands
from cda_check.logs.decode.cells import as_listed, words
from cda_check.logs.decode.lookup import Lookup, is_one_of
from cda_check.logs.decode.raw import RawRows
from cda_check.model import Account, Command, TradeEvent, accounts, fold
from cda_check.model.codes import Answer
from cda_check.native import arrays, vectors

GOES_ON = 0


def without_skipped(raw: RawRows, kind: str, lookup: Lookup, account: Account) -> RawRows:
    """Returns the rows that the profile does not skip, and enters the others in the account."""
    for name in lookup.profile.skip:
        is_skipped = _skipped_by(raw, kind, lookup, name, account)
        raw = _without(raw, is_skipped, accounts.SKIPPED, account)
    return raw


def without_reports(raw: RawRows, lookup: Lookup, account: Account) -> RawRows:
    """Returns the rows less those whose exec type only reports on an order.

    Fills stand among acknowledgements, cancels and rejections. A word that is not known goes on, to be refused.
    """
    if "exec_type" not in lookup:
        return raw

    account.has_rejections |= "order_id" in lookup and bool(vectors.count(answers(raw, lookup), Answer.REJECTED))
    account.has_endings |= "order_id" in lookup and bool(vectors.count(reported(raw, lookup), Command.DELETE))

    def is_report(cell: bytes) -> bool:
        return (
            words.find("exec_type", lookup.word("exec_type", as_listed(cell).encode(errors="replace")))
            == TradeEvent.REPORT
        )

    return _without(raw, lookup.column(raw, "exec_type").coded("exec_type", is_report), accounts.REPORT, account)


def answers(raw: RawRows, lookup: Lookup) -> memoryview:
    """Returns the `Answer` that each row's exec type gives."""

    def answer(cell: bytes) -> int:
        return words.find("answer", lookup.word("exec_type", as_listed(cell).encode(errors="replace"))) or Answer.OTHER

    return lookup.column(raw, "exec_type").coded("exec_type", answer)


def reported(raw: RawRows, lookup: Lookup) -> memoryview:
    """Returns what each row's exec type reports: NEW, FILL, DELETE for an order's end, or else REPORT."""

    def command(cell: bytes) -> int:
        text = lookup.word("exec_type", as_listed(cell).encode(errors="replace"))
        if words.find("exec_type", text) == TradeEvent.TRADE:
            return Command.FILL
        if words.find("answer", text) == Answer.ACCEPTED:
            return Command.NEW
        return Command.DELETE if words.find("report", text) == Command.DELETE else Command.REPORT

    return lookup.column(raw, "exec_type").coded("exec_type", command)


def without_rejected(raw: RawRows, places: Collection[int], account: Account) -> RawRows:
    """Returns the orders less those at these places, which the reports reject."""
    return _without(raw, arrays.of(place in places for place in raw.places), accounts.REJECTED, account)


def split(raw: RawRows, lookups: Mapping[str, Lookup], account: Account) -> dict[str, RawRows]:
    """Splits the rows of one file into orders and trades, and leaves out reports.

    A row is a trade if its command says so, if the profile lists its event, or if the profile skips it as an order by a
    column that sorts both kinds.
    """
    orders, trades = lookups["orders"], lookups["trades"]
    sorting = {fold(name) for name in trades.profile.skip}
    is_trade = arrays.zeros(raw.size)
    _mark(is_trade, commands.of(raw, orders), Command.FILL)
    for name in orders.profile.skip:
        if fold(name) in sorting:
            _mark(is_trade, _skipped_by(raw, "orders", orders, name, account), 1)
    if "event" in trades:
        known = trades.profile.values.get("event", {})
        _mark(is_trade, is_one_of(trades.column(raw, "event"), known), 1)
    rest = raw.only(arrays.rows_with(is_trade, 0))
    is_report = arrays.zeros(rest.size)
    _mark(is_report, commands.of(rest, orders), Command.REPORT)
    return {
        "orders": _without(rest, is_report, accounts.REPORT, account),
        "trades": raw.only(arrays.rows_with(is_trade, 1)),
    }


def _mark(marks: memoryview, values: memoryview, value: int) -> None:
    rows = arrays.rows_with(values, value)
    vectors.scatter(arrays.constant(1, len(rows)), rows, marks)


def _skipped_by(raw: RawRows, kind: str, lookup: Lookup, name: str, account: Account) -> memoryview:
    at = lookup.columns.position(name)
    is_skipped = is_one_of(raw.columns[at], lookup.profile.skip[name])
    if raw.widths is not None and "" in lookup.profile.skip[name]:  # a row that is cut short has no such cell
        for row in arrays.rows_with(is_skipped, 1):
            is_skipped[row] = raw.widths[row] > at
    if vectors.count(is_skipped, 1):
        account.skips_met.add((kind, fold(name)))
    return is_skipped


def _without(raw: RawRows, is_left_out: memoryview, reason: str, account: Account) -> RawRows:
    kept = raw.only(arrays.rows_with(is_left_out, GOES_ON))
    account.leave_out(reason, raw.size - kept.size)
    return kept
