"""Saves each failure as a folder, and says what went wrong in it."""

import os
import shlex
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import pyarrow as pa

from cda_check.api import check_under
from cda_check.exchange import engines
from cda_check.logs.pair import Logs
from cda_check.model import BadCell, CheckError, Finding, Report, Settings, counted, flag
from cda_check.report import atomic, text
from cda_check.report.text import Line
from cda_check.report.written.cells import Speller
from cda_check.report.written.expected import write_trades
from cda_check.testing import rows
from cda_check.testing.features import HUNTED, in_order
from cda_check.testing.hunt.accepted import ALL_LOGS, ORDERS, SCRIPT
from cda_check.testing.hunt.command import EngineRun
from cda_check.testing.hunt.hunt import Hunt
from cda_check.testing.hunt.known import Failure
from cda_check.testing.hunt.runner import accepted
from cda_check.testing.hunt.signs import TRAITS
from cda_check.testing.hunt.trial import RULES, UNREADABLE, WRONG_PRICE

LAST_LINES = 15  # of standard error
LISTED = 12  # lines at each end of a log


@dataclass(frozen=True)
class Case:
    """A saved failure: its folder's name, and the lines that describe it."""

    name: str
    kind: str
    feature: str  # the least common one that it needs
    lines: list[Line]


def save(hunt: Hunt, out: Path) -> list[Case]:
    """Writes a folder under `out` for each failure, and returns the cases, shortest log first."""
    cases: list[Case] = []
    taken = {Path(saved.folder).resolve() for saved in hunt.plan.accepted}
    for failure in sorted(hunt.known.found(), key=lambda each: (len(each.trial.log), each.kind)):
        implied = {name for own in failure.trial.features for name in HUNTED[own].implies}
        features, kind = in_order(failure.trial.features - implied), _kind(hunt, failure)
        name = "-".join([kind, *features, *["after-other-logs"] * bool(failure.earlier)])
        folders = (out / (f"{name}-{number}" if number > 1 else name) for number in count(1))
        folder = next(each for each in folders if each.resolve() not in taken)
        taken.add(folder.resolve())
        try:
            lines = _save(hunt, failure, folder)
        except OSError as error:
            raise CheckError(f"{folder} cannot be written: {error.strerror}; give another --out") from error
        cases.append(Case(folder.name, kind, (features or ["limit"])[-1], lines))
    return cases


def _kind(hunt: Hunt, failure: Failure) -> str:
    """Returns the rule of the finding that the folder will show."""
    with suppress(CheckError):
        if not failure.trial.trouble:
            return next((finding.rule for finding in _findings(hunt.check(failure.trial), failure)), failure.kind)
    return failure.kind


def _findings(report: Report, failure: Failure | None) -> list[Finding]:
    """Returns the first finding. A wrong price is passed over if the failure was found with no regard to prices."""
    skips_prices = failure is not None and failure.kind != WRONG_PRICE
    return sorted(report.findings, key=lambda each: skips_prices and each.rule == WRONG_PRICE)[:1]


def _save(hunt: Hunt, failure: Failure, folder: Path) -> list[Line]:
    trial, columns = failure.trial, hunt.runner.columns
    settings = replace(hunt.plan.settings, rules=hunt.habits.rules)
    logs = [rows.as_csv(log, columns) for log in (*failure.earlier, trial.log)]
    judged = rows.as_csv(accepted(trial.log, trial.outcome.rejected), columns)
    files = {
        ORDERS: logs[-1].encode(),
        ALL_LOGS: "\n".join(logs).encode() if failure.earlier else None,
        "accepted.csv": judged.encode() if judged != logs[-1] else None,
        "trades.csv": trial.outcome.trades,
        "stderr.txt": trial.outcome.errors.encode(),
        SCRIPT: _script(hunt, failure).encode(errors="surrogateescape"),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).unlink(missing_ok=True)
        if content is not None:
            with atomic.replacing(str(folder / name)) as draft:
                draft.write_bytes(content)
    (folder / SCRIPT).chmod(0o755)
    orders = folder / ("accepted.csv" if files["accepted.csv"] else ORDERS)
    _write_expected(orders, folder / "expected.csv", settings)

    size = counted(len(trial.log), "row") + ("" if failure.is_shrunk else ", when time to shrink it ran out")
    lines = [Line([(str(folder) + os.sep, "bold cyan"), (f"  {size}", "")]), Line(), *_listing(logs[-1]), Line()]
    lines += verdict(trial.outcome, orders, folder / "trades.csv", settings, failure)
    for remark in _remarks(hunt, failure):
        lines += [Line(), Line([("  " + remark, "yellow")], 2)]
    lines += [Line(), Line([("  Repeat it with ", "dim"), (shlex.quote(os.path.join(os.curdir, folder, SCRIPT)), "")])]
    atomic.write_text(str(folder / "finding.txt"), text.plain(lines))
    return lines


def _write_expected(orders: Path, path: Path, settings: Settings) -> None:
    with ExitStack() as files, suppress(BadCell):
        logs = Logs.open(orders, pa.table({}), Settings(rules=settings.rules), files)
        draft, speller = files.enter_context(atomic.replacing(str(path))), Speller(logs.context, str(path), "table")
        write_trades(logs, logs.orders(keep=False), engines.named(engines.DEFAULT)(), draft, speller)


def _listing(log: str) -> Iterator[Line]:
    lines = log.splitlines()
    for number, row in enumerate(lines, 1):
        if number <= LISTED or number > len(lines) - LISTED:
            yield Line([(f"  {number:>3}  ", "dim"), (row, "" if number > 1 else "dim")])
        elif number == LISTED + 1:
            yield Line([("       ...", "dim")])


def _remarks(hunt: Hunt, failure: Failure) -> Iterator[str]:
    trial, rules = failure.trial, hunt.habits.rules
    if rejected := sorted(trial.outcome.rejected & {row.id for row in trial.log}):
        yield f"The engine said that it rejected {', '.join(map(str, rejected[:10]))}."
    if (traits := sorted(failure.cause & TRAITS)) and not failure.is_flaky:
        yield f"It {'seems to' if failure.is_shrunk else 'may'} need: {', '.join(traits)}."
    if failure.earlier:
        logs = counted(len(failure.earlier), "earlier log")
        yield f"Alone in a fresh process, this log is right. It fails only after {logs}, as in {ALL_LOGS}."
        if not (trial.trouble or trial.outcome.trades):
            yield "Its answer was empty. Does it end each answer with just one empty line?"
    elif failure.is_flaky:
        yield "A fresh process did not repeat this, even after the same earlier logs."
    elif failure.is_lawful and (other := hunt.habits.explaining(trial)):
        differing = " ".join(each for each in other.flags(rules) if not each.endswith(" None"))
        yield f"Alone, this would be right with {differing}. But other runs rule that out, so no one setting fits."


def verdict(
    outcome: EngineRun, orders: Path, trades: Path, settings: Settings, failure: Failure | None = None
) -> list[Line]:
    """Returns lines that say what is wrong with a run, or none if it is right."""
    if outcome.trouble:
        return [*_trouble(outcome.trouble, f"The engine {outcome.remark}."), *error_lines(outcome.errors)]
    try:
        report = check_under(settings, orders, trades)
    except CheckError as error:
        return [*_trouble(UNREADABLE, str(error)), *error_lines(outcome.errors)]
    found = [line for finding in _findings(report, failure) for line in text.finding_lines(report, finding)]
    return [*found, *error_lines(outcome.errors)] if found else []


def _trouble(kind: str, message: str) -> list[Line]:
    return [Line([(kind, "bold red")]), Line([("  " + message, "")], 2)]


def error_lines(errors: str) -> Iterator[Line]:
    """Yields the end of the engine's standard error under a title, if it wrote any."""
    if lines := errors.strip("\r\n").expandtabs(4).splitlines():
        title = "The end of its standard error:" if len(lines) > LAST_LINES else "Its standard error:"
        yield from (Line(), Line([("  " + title, "dim")]))
        yield from (Line([("    " + line[:300], "")]) for line in lines[-LAST_LINES:])


def _script(hunt: Hunt, failure: Failure) -> str:
    plan, rules = hunt.plan, hunt.habits.rules
    settings = replace(plan.settings, rules=rules.only(RULES), venue_rules=plan.settings.venue_rules.only(RULES))
    flags = settings.as_words()
    for name in ("allocation", *filter(RULES.__contains__, failure.trial.options)):  # or --replay would learn another
        flags += [flag(name), getattr(rules, name)] * (flag(name) not in flags)
    flags += ["--keep-alive"] * plan.keep_alive + ["--timeout", f"{plan.timeout:g}"]
    log = ALL_LOGS if failure.earlier else ORDERS
    return (
        "#!/bin/sh\n"
        "# Runs the engine on these orders again. It exits 1 while the failure is there, and 0 once it is gone.\n"
        'here=$(cd "$(dirname "$0")" && pwd)\n'
        f"cd {shlex.quote(os.getcwd())} || exit 2\n"
        f'exec cda-test --replay "$here/{log}" {shlex.join([*flags, "--", *plan.command])}\n'
    )
