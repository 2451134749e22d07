"""What each owner lost or gained, and how that is defined."""

from collections.abc import Sequence
from decimal import Decimal
from functools import reduce

from cda_check.logs.decode.cells.numbers import EXACT
from cda_check.model import Report, counted
from cda_check.model.report import MarkPrice, OwnerHarm
from cda_check.report import wording
from cda_check.report.html.markup import NOTHING, Markup, TableColumns, facts, note, section, tag

MAX_AT_EACH_END = 40  # owners. Those between the largest losses and the largest gains share a row
MAX_SYMBOLS_OF_OWNER = 4
MAX_MARKS = 100

_DEFINITION = (
    "The correct day is compared with the logged one, on the same instructions. A bid's loss is the quantity that it "
    "missed, valued at the mark, less the cash that it did not pay for it: (due quantity - actual quantity) "
    "\N{MULTIPLICATION SIGN} mark - (due cash - actual cash). An ask's is the negative of that. In each symbol, losses "
    "and gains cancel."
)
_LIMITS = (
    "Had the day gone correctly, members might have sent other orders. An owner's total adds up its symbols, whatever "
    "their currency."
)


def render(report: Report) -> Markup:
    if report.harm is None:
        is_due = report.wrong_matchings and not report.feed
        return section("Harm", tag("p", "It could not be worked out from these logs.")) if is_due else NOTHING
    if not report.harm:
        unharmed = "Each order traded the same quantity, for the same cash, as on the correct day."
        return section("Harm", tag("p", unharmed)) if report.finding_count else NOTHING
    terms = [("Definition", _DEFINITION), ("Marks", _marks(report.marks)), ("Limits", _LIMITS)]
    return section("Harm", _table(report.harm), tag("div", facts(terms), class_="note"), _cut_note(report.harm))


def _table(owners: Sequence[OwnerHarm]) -> Markup:
    decimals = wording.cash_decimals(
        loss for harm in owners for loss in (harm.loss, *(loss for _, loss in harm.loss_by_symbol))
    )
    has_symbols = any(symbol for harm in owners for symbol, _ in harm.loss_by_symbol)
    columns = TableColumns(
        ("Owner", "word"),
        ("Orders", "number"),
        ("Lost", "number"),
        ("Gained", "number"),
        ("Loss by symbol (a gain is negative)" * has_symbols, "prose aside"),
    )

    def row(name: str, group: Sequence[OwnerHarm], by_symbol: str = "", kind: str | None = None) -> Markup:
        lost = reduce(EXACT.add, (harm.loss for harm in group if harm.loss > 0), Decimal())
        gained = reduce(EXACT.subtract, (harm.loss for harm in group if harm.loss < 0), Decimal())
        amounts = f"{lost:,.{decimals}f}" if lost or not gained else "", f"{gained:,.{decimals}f}" if gained else ""
        return columns.row((name, f"{sum(harm.orders for harm in group):,}", *amounts, by_symbol), kind)

    def own_rows(group: Sequence[OwnerHarm]) -> list[Markup]:
        return [row(wording.owner_name(harm), [harm], _by_symbol(harm, decimals)) for harm in group]

    if between := _between(owners):
        others = row(counted(len(between), "other"), between)
        rows = [*own_rows(owners[:MAX_AT_EACH_END]), others, *own_rows(owners[-MAX_AT_EACH_END:])]
    else:
        rows = own_rows(owners)
    return columns.table([*rows, row("Total", owners, kind="total")] if len(owners) > 1 else rows, "harm")


def _between(owners: Sequence[OwnerHarm]) -> Sequence[OwnerHarm]:
    return owners[MAX_AT_EACH_END:-MAX_AT_EACH_END]


def _cut_note(owners: Sequence[OwnerHarm]) -> Markup:
    return note("--json lists every owner, and --write-harm every order.") if _between(owners) else NOTHING


def _by_symbol(harm: OwnerHarm, decimals: int) -> str:
    largest = sorted(harm.loss_by_symbol, key=lambda each: each[1].copy_abs(), reverse=True)
    named = [f"{symbol} {loss:z,.{decimals}f}" for symbol, loss in largest if symbol]
    return wording.listed(named, MAX_SYMBOLS_OF_OWNER, "; ")


def _marks(marks: Sequence[MarkPrice]) -> str:
    sentences = []
    for is_given, origin in ((True, "As given"), (False, "The last logged price")):
        if prices := [f"{mark.symbol or ''} {mark.price:f}".lstrip() for mark in marks if mark.is_given == is_given]:
            sentences.append(f"{origin}: {wording.listed(prices, MAX_MARKS)}.")
    return " ".join(sentences) or "None"
