"""Saves each failure as a folder, and says what went wrong in it."""

import os
import shlex
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from cda_check.api import check_under
from cda_check.model import CHOICES, CheckError, Rules, Settings, counted, flag
from cda_check.report import atomic, text
from cda_check.report.text import Line
from cda_check.testing import rows
from cda_check.testing.features import in_order
from cda_check.testing.hunt.command import EngineRun
from cda_check.testing.hunt.hunt import Failure, Hunt, HuntSettings
from cda_check.testing.hunt.model import expected_trades
from cda_check.testing.hunt.trial import RULES, UNREADABLE

LAST_LINES = 15  # of standard error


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
    names: Counter[str] = Counter()
    for failure in sorted(hunt.failures.values(), key=lambda each: (len(each.trial.log), each.kind)):
        features = in_order(failure.trial.features)
        names[name := "-".join([failure.kind, *features])] += 1
        folder = out / (name if names[name] == 1 else f"{name}-{names[name]}")
        try:
            lines = _save(hunt, failure, folder)
        except OSError as error:
            raise CheckError(f"{folder} cannot be written: {error.strerror}; give another --out") from error
        cases.append(Case(folder.name, failure.kind, (features or ["limit"])[-1], lines))
    return cases


def _save(hunt: Hunt, failure: Failure, folder: Path) -> list[Line]:
    trial, rules = failure.trial, hunt.habits.rules
    orders = rows.as_csv(trial.log, hunt.columns)
    expected = [
        "bid_id,ask_id,quantity,price",
        *(",".join(map(str, each)) for each in expected_trades(trial.log, rules)),
    ]
    folder.mkdir(parents=True, exist_ok=True)
    files = {
        "orders.csv": orders.encode(),
        "trades.csv": trial.outcome.trades,
        "expected.csv": "".join(line + "\n" for line in expected).encode(),
        "stderr.txt": trial.outcome.errors.encode(),
        "repeat.sh": _script(hunt.plan, rules).encode(errors="surrogateescape"),
    }
    for name, content in files.items():
        with atomic.replacing(str(folder / name)) as draft:
            draft.write_bytes(content)
    (folder / "repeat.sh").chmod(0o755)

    size = counted(len(trial.log), "row") + ("" if failure.is_shrunk else ", when time to shrink it ran out")
    lines = [Line([(str(folder) + os.sep, "bold cyan"), (f"  {size}", "")]), Line()]
    lines += [
        Line([(f"  {number:>3}  ", "dim"), (row, "" if number > 1 else "dim")])
        for number, row in enumerate(orders.splitlines(), 1)
    ]
    lines += [
        Line(),
        *verdict(trial.outcome, folder / "orders.csv", folder / "trades.csv", replace(hunt.plan.settings, rules=rules)),
    ]
    if not trial.trouble and (other := hunt.habits.explaining(trial)):
        differing = " ".join(
            f"{flag(name)} {getattr(other, name)}"
            for name in CHOICES
            if getattr(other, name) != getattr(rules, name) and name in trial.options
        )
        remark = f"Alone, this would be right with {differing}. But other runs rule that out, so no one setting fits."
        lines += [Line(), Line([("  " + remark, "yellow")], 2)]
    lines += [
        Line(),
        Line([("  Repeat it with ", "dim"), (shlex.quote(os.path.join(os.curdir, folder, "repeat.sh")), "")]),
    ]
    atomic.write_text(str(folder / "finding.txt"), text.plain(lines))
    return lines


def verdict(outcome: EngineRun, orders: Path, trades: Path, settings: Settings) -> list[Line]:
    """Returns lines that say what is wrong with a run, or none if it is right."""
    if outcome.trouble:
        return [*_trouble(outcome.trouble, f"The engine {outcome.remark}."), *error_lines(outcome.errors)]
    try:
        report = check_under(settings, orders, trades)
    except CheckError as error:
        return [*_trouble(UNREADABLE, str(error)), *error_lines(outcome.errors)]
    found = [line for finding in report.findings[:1] for line in text.finding_lines(report, finding)]
    return [*found, *error_lines(outcome.errors)] if found else []


def _trouble(kind: str, message: str) -> list[Line]:
    return [Line([(kind, "bold red")]), Line([("  " + message, "")], 2)]


def error_lines(errors: str) -> Iterator[Line]:
    """Yields the end of the engine's standard error under a title, if it wrote any."""
    if lines := errors.strip("\r\n").expandtabs(4).splitlines():
        title = "The end of its standard error:" if len(lines) > LAST_LINES else "Its standard error:"
        yield from (Line(), Line([("  " + title, "dim")]))
        yield from (Line([("    " + line[:300], "")]) for line in lines[-LAST_LINES:])


def _script(plan: HuntSettings, rules: Rules) -> str:
    settings = replace(plan.settings, rules=rules.only(RULES), venue_rules=plan.settings.venue_rules.only(RULES))
    flags = [*settings.as_words(), "--timeout", f"{plan.timeout:g}"]
    return (
        "#!/bin/sh\n"
        "# Runs the engine on these orders again. It exits 1 while the failure is there, and 0 once it is gone.\n"
        'here=$(cd "$(dirname "$0")" && pwd)\n'
        f"cd {shlex.quote(os.getcwd())} || exit 2\n"
        f'exec cda-test --replay "$here/orders.csv" {shlex.join([*flags, "--", *plan.command])}\n'
    )
