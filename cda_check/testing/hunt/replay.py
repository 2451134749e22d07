"""cda-test --replay: runs the engine once, on a log that is given."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cda_check.api import check_under
from cda_check.model import CheckError, Settings
from cda_check.report import text
from cda_check.report.text import Line
from cda_check.sources import scratch
from cda_check.testing import rows
from cda_check.testing.features import HUNTED
from cda_check.testing.hunt import cases, doubts, runner, summary
from cda_check.testing.hunt.accepted import logs_in
from cda_check.testing.hunt.command import EngineCommand, EngineRun
from cda_check.testing.hunt.habits import Habits
from cda_check.testing.hunt.hunt import HuntSettings
from cda_check.testing.hunt.trial import Trial


def lines(plan: HuntSettings, engine: EngineCommand, given: Path) -> tuple[list[Line], bool]:
    """Returns the report, and whether it is of a failure. A kept engine gets each log in turn; the last is judged."""
    try:
        content = given.read_bytes()
    except OSError as error:
        raise CheckError(f"{given} cannot be read: {error.strerror}") from error
    logs = [log.encode("latin-1") for log in logs_in(content.decode("latin-1"))] if plan.keep_alive else [content]
    orders = given if len(logs) == 1 else _written(engine.probe.with_name("last-log.csv"), logs[-1])
    check_under(plan.settings, orders, _written(engine.trades, b""))  # a log that we cannot read is no failure
    for log in logs:
        if (outcome := engine.run(log, plan.timeout)).trouble:
            break
    trades = _written(engine.trades, outcome.trades)
    orders = _without_rejected(orders, outcome, engine) if outcome.rejected else orders
    habits = _habits(plan.settings, outcome, orders, trades)
    settings = replace(plan.settings, rules=habits.rules)
    found = cases.verdict(outcome, orders, trades, settings)
    unchecked = [] if found else doubts.of_trades(check_under(settings, orders, trades))
    fails = bool(found or (plan.strict and unchecked))
    remarks = [*((each.label, each.text) for each in unchecked), *summary.learned(habits)]
    head = Line([("FAIL", "bold red") if fails else ("PASS", "bold green"), (f"  {given}", "")])
    return [head, *[Line()] * bool(found), *found, *(text.labelled(*each) for each in remarks)], fails


def _habits(settings: Settings, outcome: EngineRun, orders: Path, trades: Path) -> Habits:
    habits = Habits(settings, HUNTED)
    with suppress(CheckError):
        if not outcome.trouble:
            habits.learn(Trial((), outcome, runner.read(orders, trades, settings), HUNTED))
    return habits


def _without_rejected(orders: Path, outcome: EngineRun, engine: EngineCommand) -> Path:
    try:
        log, columns = rows.from_csv(orders.read_text())
    except ValueError:
        raise CheckError(
            "the engine rejected orders, which --replay allows only in a log that cda-test saved"
        ) from None
    judged = rows.as_csv(runner.accepted(log, outcome.rejected), columns)
    return _written(engine.probe.with_name("accepted.csv"), judged.encode())


def _written(path: Path, content: bytes) -> Path:
    with scratch.writing("the engine's logs"):
        path.write_bytes(content)
    return path
