"""Decides which rows of a piece go on, and as what: a profile skips some, and one file may hold orders and trades."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from enum import IntEnum

from cda_check.logs.decode import commands
from cda_check.logs.decode.cells import as_listed, words
from cda_check.logs.decode.lookup import Lookup, is_one_of
from cda_check.logs.decode.raw import RawRows
from cda_check.model import Account, Command, TradeEvent, accounts, fold
from cda_check.model.codes import Answer
from cda_check.native import arrays, vectors

GOES_ON = 0


class Said(IntEnum):
    """What a row's exec type says of its order."""

    FILLED = 0
    NO_REPORT = 1  # a correction, a bust, or a word that is not known and goes on to be refused
    ACCEPTED = 2
    REJECTED = 3
    GONE = 4  # cancelled or expired
    OTHER_REPORT = 5


_ANSWERS: dict[int | None, Said] = {Answer.ACCEPTED: Said.ACCEPTED, Answer.REJECTED: Said.REJECTED}
_IS_REPORT = arrays.of(each not in (Said.FILLED, Said.NO_REPORT) for each in Said)


def without_skipped(raw: RawRows, kind: str, lookup: Lookup, account: Account) -> RawRows:
    """Returns the rows that the profile does not skip, and enters the others in the account."""
    for name in lookup.profile.skip:
        is_skipped = _skipped_by(raw, kind, lookup, name, account)
        raw = _without(raw, is_skipped, accounts.SKIPPED, account)
    return raw


def without_reports(raw: RawRows, lookup: Lookup, account: Account) -> RawRows:
    """Returns the rows less those whose exec type only reports on an order.

    Fills stand among acknowledgements, cancels and rejections.
    """
    if "exec_type" not in lookup:
        return raw
    found = said(raw, lookup)
    if "order_id" in lookup:
        account.has_rejections |= bool(vectors.count(found, Said.REJECTED))
        account.has_endings |= bool(vectors.count(found, Said.GONE))
    return _without(raw, arrays.take(_IS_REPORT, found), accounts.REPORT, account)


def said(raw: RawRows, lookup: Lookup) -> memoryview:
    """Returns what each row's exec type has `Said`."""

    def meaning(cell: bytes) -> int:
        text = lookup.word("exec_type", as_listed(cell).encode(errors="replace"))
        if (event := words.find("exec_type", text)) != TradeEvent.REPORT:
            return Said.FILLED if event == TradeEvent.TRADE else Said.NO_REPORT
        if words.find("report", text) == Command.DELETE:
            return Said.GONE
        return _ANSWERS.get(words.find("answer", text), Said.OTHER_REPORT)

    return lookup.column(raw, "exec_type").coded("exec_type", meaning)


def without_rejected(raw: RawRows, places: Sequence[int], account: Account) -> RawRows:
    """Returns the orders less those at these places, which the reports reject. The places must rise."""
    import pyarrow.compute as pc

    if not raw.size:
        return raw
    near = places[bisect_left(places, raw.places[0]) : bisect_right(places, raw.places[-1])]
    is_rejected = pc.is_in(arrays.to_arrow(raw.places), arrays.integers(near)).cast("int64")
    return _without(raw, arrays.view(is_rejected), accounts.REJECTED, account)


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
