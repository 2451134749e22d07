"""What was checked, by which version and under which rules, and what was not."""

from collections.abc import Iterator

from cda_check.model import CHOICES, Report, Rules, counted, flag
from cda_check.model.report import InputFile
from cda_check.report import wording
from cda_check.report.clock import Clock
from cda_check.report.html.markup import NOTHING, Markup, TableColumns, facts, note, section, tag
from cda_check.version import __version__

_PROPERTIES = (
    "Positive spread: no bid and ask that could trade are left in the book. Price-time priority: the better price "
    "trades first, and at one price the earlier order. Conservation: an order trades no more than it has open, and "
    "within its limit."
)
_FILES = TableColumns(("File", "name"), ("Bytes", "number"), ("SHA-256", "digest"))


def checked(report: Report, clock: Clock) -> Markup:
    files = _FILES.table(map(_file_row, report.inputs), "files") if report.inputs else NOTHING
    return section("What was checked", facts(_scope(report, clock)), files)


def not_checked(report: Report) -> Markup:
    limits = list(wording.limits(report))
    if report.trades_not_judged and all(caveat.count != report.trades_not_judged for caveat in report.caveats):
        share = f"{report.trades_not_judged:,} of {counted(report.trades, wording.trade_noun(report))}"
        limits.insert(0, ("Not judged", share))
    said = {text for _, text in limits}
    limits += [("Note", text) for text in report.notes if text not in said]
    if report.feed:
        always = "A feed shows only what the venue publishes, so nothing here speaks for orders that it hides."
    else:
        always = "The logs are judged against each other, which cannot show that they are a true and complete record."
        if not any(words.split()[0] == flag("max_delay") for words in report.rule_flags):
            always += " The times at which trades are stamped do not decide the verdict."
    return section("What was not checked", facts(limits) or tag("p", "This run has no caveats."), note(always))


def _scope(report: Report, clock: Clock) -> Iterator[tuple[str, str]]:
    if report.order_file == report.trade_file:
        yield "File", report.order_file
    else:
        yield "Order log", report.order_file
        yield "Trade log", report.trade_file
    yield from wording.coverage(report, clock)
    if symbols := [name for name in report.findings_by_symbol if name]:
        yield "Symbols", wording.listed(symbols)
    if not report.feed:
        yield "Rules", _PROPERTIES
        if report.rule_flags:
            yield "Options set", " ".join(report.rule_flags)
        chosen, defaults = {words.split()[0] for words in report.rule_flags}, Rules()
        rest = [f"{name.replace('_', ' ')}: {getattr(defaults, name)}" for name in CHOICES if flag(name) not in chosen]
        if rest:
            yield "Defaults", "; ".join(rest).capitalize()
    yield "Checked by", f"cda-check {__version__}" + ("" if report.feed else f", on its {report.engine} engine")


def _file_row(file: InputFile) -> Markup:
    size = "" if file.size is None else f"{file.size:,}"
    return _FILES.row((file.name, size, file.sha256 or "none: not a stored file"))
