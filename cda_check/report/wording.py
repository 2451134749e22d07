"""The sentences and tables that the text, JUnit and HTML reports share."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial, reduce
from typing import NamedTuple

from cda_check.checking import outcome
from cda_check.logs.decode.cells.numbers import EXACT, decimals_of
from cda_check.model import Finding, Report, RestingOrder, Trade, accounts, counted

MAX_DIFF_ROWS = 20
MAX_SYMBOLS = 30
CAVEAT = "Caveat"
UNDECIDED = "Undecided"

# Headers and blank lines go without saying, and the other reasons are caveats.
_LEFT_OUT = {
    accounts.TITLE: "title line",
    accounts.COMMENT: "comment",
    accounts.UNITS: "units line",
    accounts.FOOTER: "footer line",
    accounts.REPORT: "report",
    accounts.OTHER_MESSAGE: "other message",
    accounts.REJECTED: "rejected request",
    "failed-cancel": "failed request",
    "resent": "resent message",
}
UNRELATED = (
    "The files do not seem to belong together: almost nothing agrees. "
    "Check that they are of the same day and symbols, and that both are complete."
)


class DiffRow(NamedTuple):
    """One row of a finding's table of expected and logged trades."""

    sign: str  # "-" expected only, "+" logged only, "" both
    bid: str
    ask: str
    quantity: str
    price: str
    remark: str


def headline(report: Report) -> str:
    """Returns the sentence after the verdict: how much was read, and what was found."""
    read = f"{counted(report.orders, 'order')} and {counted(report.trades, _trade(report))}"
    if report.verdict == "undecided":
        if not report.undecided:
            return f"{read} match as far as they were checked, but --strict allows no caveat"
        if not report.findings_by_symbol:
            return "nothing could be judged"
        return f"{read} match, but {counted(len(report.undecided), 'symbol')} could not be judged"
    if report.verdict == "match":
        unasked = sum(not caveat.asked for caveat in report.caveats)
        is_whole = not (report.trades_not_judged or report.feed)
        verdict = "the logs match" if is_whole else f"every {_trade(report)} that can be judged is right"
        return f"{read}; {verdict}" + (f", with {counted(unasked, 'caveat')}" if unasked else "")
    return f"{'at least ' * bool(report.not_judged['unrelated'])}{counted(report.finding_count, 'finding')} in {read}"


def place(report: Report, finding: Finding) -> str:
    """Returns a finding's `file:line`: in the order log, or in the trade log if it has only trade lines."""
    if finding.order_line is None and finding.trade_lines:
        return f"{finding.trade_file or report.trade_file}:{finding.trade_lines[0]}"
    return (finding.order_file or report.order_file) + (f":{finding.order_line}" if finding.order_line else "")


def cut_notice(report: Report) -> str | None:
    """Returns the notice that only some findings are shown, or None if all are."""
    if len(report.findings) == report.finding_count:
        return None
    shown = f"{len(report.findings):,} of {report.finding_count:,}"
    return f"Showing the first {shown} findings; --max-findings 0 shows all."


def advice(report: Report) -> list[str]:
    """Returns what to try before blaming the exchange."""
    return [UNRELATED] * report.unrelated + list(report.suggestions)


def summary(report: Report) -> Iterator[tuple[str, str]]:
    """Yields the label and text of each line of the summary."""
    if report.feed:
        yield "Feed", report.feed
    if report.finding_count:
        yield "By rule", _listed(report.findings_by_rule)
        if by_symbol := {name: count for name, count in report.findings_by_symbol.items() if name and count}:
            yield "By symbol", _listed(dict(sorted(by_symbol.items(), key=lambda item: -item[1])))
    if len(report.findings_by_symbol) > 1:
        clean = sum(not count for count in report.findings_by_symbol.values())
        yield "Symbols", f"{len(report.findings_by_symbol):,} checked, {clean:,} without findings"
    if report.trades_not_judged or report.feed:
        yield "Checked", counted(report.trades - report.trades_not_judged, _trade(report))
    for log in report.rows:
        if left_out := [
            counted(log.left_out[reason], noun) for reason, noun in _LEFT_OUT.items() if reason in log.left_out
        ]:
            yield "Left out", f"{log.file}: {', '.join(left_out)}"
    if report.steps_certified is not None:
        rest = f"; {report.steps_not_certified:,} in call auctions are not" if report.steps_not_certified else ""
        yield "Certified", f"{counted(report.steps_certified, 'step')} of the {report.engine} engine{rest}"
    if report.rule_flags:
        yield "Rules", " ".join(report.rule_flags)
    for caveat in report.caveats:
        yield "Waived" if caveat.asked and caveat.kind == "columns-ignored" else CAVEAT, caveat.message
    for each in report.undecided[:MAX_SYMBOLS]:
        yield UNDECIDED, outcome.message(each)
    if len(report.undecided) > MAX_SYMBOLS:
        yield UNDECIDED, f"and {len(report.undecided) - MAX_SYMBOLS:,} more symbols, which --json lists"


def diff(report: Report, finding: Finding) -> list[DiffRow]:
    """Returns a finding's expected and logged trades, compared in canonical form.

    The table is cut to a readable length, and rows that differ are the last to go.
    """
    has_prices = finding.rule != "auction" and any(trade.price is not None for trade in finding.actual)
    expected, actual = (_canonical(trades, finding.rule, has_prices) for trades in (finding.expected, finding.actual))
    row, rows, log = partial(_row, _book_decimals(finding)), [], "feed" if report.feed else "log"
    for key in expected | actual:
        should, did = expected.get(key, []), actual.get(key, [])
        lines = ", ".join(dict.fromkeys(str(trade.line) for trade in did[:5]))
        where = f"{report.unit if report.feed else 'trade line'}{'s' * (',' in lines)} {lines}"
        where += f" of {finding.trade_file}" if finding.trade_file not in (None, report.trade_file) else ""
        if should and did and _total(should) == _total(did):
            rows.append(row("", key, did, f"as expected ({where})"))
        else:
            rows += [row("-", key, should, "expected" + f", not in the {log}" * (not did))] if should else []
            rows += [row("+", key, did, f"in the {log} ({where})" + ", not expected" * (not should))] if did else []
    if len(rows) <= MAX_DIFF_ROWS:
        return rows
    kept = sorted(sorted(range(len(rows)), key=lambda at: not rows[at].sign)[:MAX_DIFF_ROWS])
    return [*(rows[at] for at in kept), DiffRow("", "", "", "", "", f"and {len(rows) - len(kept):,} more rows")]


def resting_cells(finding: Finding, order: RestingOrder) -> tuple[str, str, str, str]:
    """Returns a resting order's id, quantity, price and line, for a finding's table of the book."""
    return order.id, f"{order.quantity:f}", _price(order.price, _book_decimals(finding)), str(order.line or "")


_Key = tuple[str, str, Decimal | None]


def _trade(report: Report) -> str:
    return "execution" if report.feed else "trade"


def _canonical(trades: Sequence[Trade], rule: str, has_prices: bool) -> dict[_Key, list[Trade]]:
    groups: defaultdict[_Key, list[Trade]] = defaultdict(list)
    for trade in trades:
        if rule == "auction":  # the exchange may pair orders as it likes
            groups[trade.bid_id, "", None].append(trade)
            groups["", trade.ask_id, None].append(trade)
        else:
            groups[trade.bid_id, trade.ask_id, trade.price if has_prices else None].append(trade)
    return groups


def _total(trades: Sequence[Trade]) -> Decimal:
    return reduce(EXACT.add, (trade.quantity for trade in trades))


def _row(decimals: int, sign: str, key: _Key, trades: Sequence[Trade], remark: str) -> DiffRow:
    return DiffRow(sign, key[0], key[1], f"{_total(trades):f}", _price(trades[0].price, decimals), remark)


def _book_decimals(finding: Finding) -> int:
    return max((decimals_of(order.price) for order in finding.bids + finding.asks), default=0)


def _price(price: Decimal | None, decimals: int) -> str:
    """Formats a price with at least this many decimals, so that a column of prices lines up."""
    return "" if price is None else f"{price:.{max(0, decimals, decimals_of(price))}f}"


def _listed(counts: Mapping[str, int]) -> str:
    shown = ", ".join(f"{name} ({count:,})" for name, count in list(counts.items())[:MAX_SYMBOLS])
    return shown + (f" and {len(counts) - MAX_SYMBOLS:,} more" if len(counts) > MAX_SYMBOLS else "")
