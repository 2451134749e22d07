"""The sentences and tables of one finding, which the text, JUnit and HTML reports share."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import partial, reduce
from typing import NamedTuple

from cda_check.logs.decode.cells.numbers import EXACT, decimals_of
from cda_check.model import Finding, Report, RestingOrder, Trade
from cda_check.model.report import LogNames

MAX_DIFF_ROWS = 20
MAX_CITED = 5  # of the lines or ids behind one row
DISPUTE_MARK = "*"
DISPUTE_NOTE = f"{DISPUTE_MARK} In dispute: an earlier finding has this order, so the exchange's book may differ."

_Key = tuple[str, str, Decimal | None]  # bid, ask, price


class DiffRow(NamedTuple):
    """One row of a finding's table of expected and logged trades."""

    sign: str  # "-" expected only, "+" logged only, "" both
    bid: str
    ask: str
    quantity: str
    price: str
    remark: str


DIFF_HEADER = DiffRow("", "bid", "ask", "quantity", "price", "")


def place(report: Report | LogNames, finding: Finding) -> str:
    """Returns a finding's `file:line`: in the order log, or in the trade log if it has only trade lines."""
    if finding.order_line is None and finding.trade_lines:
        return f"{finding.trade_file or report.trade_file}:{finding.trade_lines[0]}"
    return (finding.order_file or report.order_file) + (f":{finding.order_line}" if finding.order_line else "")


def sequel(finding: Finding) -> str:
    """Returns a sentence on the wrong matchings that follow from a finding, or "" if none does."""
    more = finding.wrong_matchings - 1
    if more < 1:
        return ""
    return f"{more:,} more wrong {'matching follows' if more == 1 else 'matchings follow'} from it."


def diff(report: Report | LogNames, finding: Finding) -> list[DiffRow]:
    """Returns a finding's expected and logged trades, compared in canonical form.

    The table is cut to a readable length, and rows that differ are the last to go.
    """
    expected, actual = _compared(finding)
    # With no row that differs, the fault is in what the table lacks, such as the aggressor or a sequence number.
    is_fault_elsewhere = _totals(expected) == _totals(actual)
    row, rows, log = partial(_row, _book_decimals(finding)), [], "feed" if report.feed else "log"
    for key in expected | actual:
        should, did = expected.get(key, []), actual.get(key, [])
        where = _where(report, finding, did)
        steps = "".join(f": {trade.steps}" for trade in should if trade.steps)
        if should and did and _total(should) == _total(did):
            if any(trade.price not in (None, should[0].price) for trade in did):
                remark = "the right quantity"
            else:
                remark = "the right orders and quantity" if is_fault_elsewhere else "as expected"
            rows.append(row("", key, did, f"{remark}{steps} ({where})"))
        else:
            rows += [row("-", key, should, "expected" + steps + f", not in the {log}" * (not did))] if should else []
            rows += [row("+", key, did, f"in the {log} ({where})" + ", not expected" * (not should))] if did else []
    if len(rows) <= MAX_DIFF_ROWS:
        return rows
    kept = sorted(sorted(range(len(rows)), key=lambda at: not rows[at].sign)[:MAX_DIFF_ROWS])
    return [*(rows[at] for at in kept), DiffRow("", "", "", "", "", f"and {len(rows) - len(kept):,} more rows")]


def resting_cells(finding: Finding, order: RestingOrder) -> tuple[str, str, str, str]:
    """Returns a resting order's name, quantity, price and line, for a finding's table of the book."""
    name = f"{DISPUTE_MARK} " * order.in_dispute + _named(order.id, order.owner)
    price = "market" if order.is_market else _price(order.price, _book_decimals(finding))
    return name, f"{order.quantity:f}", price, str(order.line or "")


def has_dispute(finding: Finding) -> bool:
    """Returns whether a finding's book needs `DISPUTE_NOTE`."""
    return any(order.in_dispute for order in finding.bids + finding.asks)


def _compared(finding: Finding) -> tuple[dict[_Key, list[Trade]], dict[_Key, list[Trade]]]:
    """Returns the expected and the logged trades, grouped so that like keys are to have like quantities."""

    def grouped(by_price: bool) -> tuple[dict[_Key, list[Trade]], dict[_Key, list[Trade]]]:
        return _canonical(finding.expected, finding.rule, by_price), _canonical(finding.actual, finding.rule, by_price)

    if finding.rule == "auction":
        # An auction may allow other prices than ours, so the price is known to be wrong only if nothing else is.
        expected, actual = grouped(by_price=False)
        if _totals(expected) != _totals(actual):
            return expected, actual
    return grouped(by_price=any(trade.price is not None for trade in finding.actual))


def _canonical(trades: Sequence[Trade], rule: str, by_price: bool) -> dict[_Key, list[Trade]]:
    groups: defaultdict[_Key, list[Trade]] = defaultdict(list)
    for trade in trades:
        price = trade.price if by_price else None
        if rule == "auction":  # the exchange may pair orders as it likes
            groups[trade.bid_id, "", price].append(trade)
            groups["", trade.ask_id, price].append(trade)
        else:
            groups[trade.bid_id, trade.ask_id, price].append(trade)
    return groups


def _total(trades: Sequence[Trade]) -> Decimal:
    return reduce(EXACT.add, (trade.quantity for trade in trades))


def _totals(groups: dict[_Key, list[Trade]]) -> dict[_Key, Decimal]:
    return {key: _total(trades) for key, trades in groups.items()}


def _where(report: Report | LogNames, finding: Finding, trades: Sequence[Trade]) -> str:
    """Returns the lines of these logged trades, and their ids if they have any."""
    where = _cited(report.unit if report.feed else "trade line", (str(trade.line) for trade in trades))
    where += f" of {finding.trade_file}" if finding.trade_file not in (None, report.trade_file) else ""
    ids = [trade.trade_id for trade in trades if trade.trade_id]
    return f"{where}; {_cited('trade id', ids)}" if ids else where


def _cited(noun: str, values: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(values))
    more = f" and {len(distinct) - MAX_CITED:,} more" * (len(distinct) > MAX_CITED)
    return f"{noun}{'s' * (len(distinct) > 1)} {', '.join(distinct[:MAX_CITED])}{more}"


def _row(decimals: int, sign: str, key: _Key, trades: Sequence[Trade], remark: str) -> DiffRow:
    bid, ask = _named(key[0], trades[0].bid_owner), _named(key[1], trades[0].ask_owner)
    prices = sorted({trade.price for trade in trades if trade.price is not None})
    price = " to ".join(dict.fromkeys(_price(each, decimals) for each in prices[:1] + prices[-1:]))
    return DiffRow(sign, bid, ask, f"{_total(trades):f}", price, remark)


def _named(order: str, owner: str | None) -> str:
    return f"{order} ({owner})" if order and owner else order


def _book_decimals(finding: Finding) -> int:
    return max((decimals_of(order.price) for order in finding.bids + finding.asks), default=0)


def _price(price: Decimal, decimals: int) -> str:
    """Formats a price with at least this many decimals, so that a column of prices lines up."""
    return f"{price:.{max(0, decimals, decimals_of(price))}f}"
