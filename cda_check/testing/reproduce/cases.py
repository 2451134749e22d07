"""For each finding, a few-line order book and trade book that show the same fault."""

from __future__ import annotations

import re
import shlex
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cda_check.api import check_under
from cda_check.checking.diagnose.scenes import Fault
from cda_check.checking.run import Run
from cda_check.model.errors import CheckError
from cda_check.model.report import Finding, Report
from cda_check.model.settings import Settings
from cda_check.report import atomic, text
from cda_check.report.written import table
from cda_check.testing.reproduce import as_sent, restated
from cda_check.testing.reproduce.as_sent import Cells
from cda_check.testing.reproduce.restated import Builder, LogPair

FILES = ("orders.csv", "trades.csv")
AS_SENT = "The orders are rows of the order log, as they stand there."
RESTATED = "No few rows of the order log show it, so these orders restate the book as it was. They were not sent so."


class Candidate(NamedTuple):
    pair: LogPair
    settings: Settings
    origin: str


def write(run: Run, report: Report, folder: str, inputs: list[str]) -> list[str]:
    """Returns notes on the findings that no small pair shows."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CheckError(f"--reproduce {folder} cannot be made: {error.strerror}") from error
    found = [_closest(each, finding) for each, finding in zip(_as_sent(run), report.findings, strict=True)]
    histories = [] if all(found) else restated.histories(run)
    notes = []
    for number, (fault, finding, candidate) in enumerate(zip(run.faults, report.findings, found, strict=True), 1):
        if not (candidate := candidate or _closest(_restated(run, fault, histories[number - 1]), finding)):
            notes.append(
                f"finding {number} depends on more of the day than a few lines can show, so it is not in {folder}"
            )
            continue
        place = Path(folder, f"{number:03}-{finding.rule}")
        place.mkdir(exist_ok=True)
        atomic.check_outputs({f"--reproduce ({name})": str(place / name) for name in (*FILES, "README.txt")}, inputs)
        _save(candidate.pair, place)
        command = shlex.join(["cda-check", *FILES, *candidate.settings.as_words()])
        original = text.plain(text.finding_lines(report, finding))
        readme = f"Run: {command}\n\n{candidate.origin}\n\nThe original finding:\n\n{original}"
        atomic.write_text(str(place / "README.txt"), readme)
    return notes


def _as_sent(run: Run) -> Iterator[list[Candidate]]:
    """For each fault. Only an order log of its own, whose rows are the instructions, can be cut down so."""
    logs, settings = run.logs, run.settings
    if not run.faults or logs.order_log is logs.trade_log or settings.merges_logs():
        yield from ([] for _ in run.faults)
        return
    stories = as_sent.stories(run.faults, list(map(restated.names_in, run.faults)), run.judging.excerpt("Reproducing"))
    tellings = [list(story.tellings()) if story.fault.rule != "closing-book" else [] for story in stories]
    cells: dict[int, Cells] = {}
    for side, log in enumerate((logs.order_log, logs.trade_log)):
        cells |= as_sent.cells_at(log, {place for own in tellings for each in own for place in each[side]})
    mark = settings.decimal or ("comma" if logs.order_log.notation.mark == "," else None)
    rules = replace(settings.rules, partial=False)
    settings = replace(settings, rules=rules, book=None, symbols=(), encoding=None, certify=False, decimal=mark)
    for fault, own in zip(run.faults, tellings, strict=True):
        candidates = []
        for orders, trades in own:
            if all(place in cells for place in orders):
                rows = [cells[place] for place in orders]
                ways = [[cells[place] for place in trades]] if all(place in cells for place in trades) else []
                ways += [Builder(run, fault).trades()]
                candidates += [Candidate(LogPair(rows, way), settings, AS_SENT) for way in ways]
        yield candidates


def _restated(run: Run, fault: Fault, history: list[Cells]) -> Iterator[Candidate]:
    market = run.rules.market.replace("as-traded", "sweep")
    rules = replace(run.rules, market=market, partial=False, shared_sequence=fault.rule == "late-trade")
    for pair in Builder(run, fault).candidates(history) if fault.rule != "closing-book" else ():
        yield Candidate(pair, Settings(rules=rules), RESTATED)


def _closest(candidates: Iterable[Candidate], finding: Finding) -> Candidate | None:
    """Of those with one finding under the same rule, the first that also expects the same trades, if any does."""
    closest = None
    for candidate in candidates:
        found = _check(candidate)
        if [each.rule for each in found] == [finding.rule]:
            if found[0].expected == finding.expected:
                return candidate
            closest = closest or candidate
    return closest


def _check(candidate: Candidate) -> tuple[Finding, ...]:
    with tempfile.TemporaryDirectory() as folder:
        _save(candidate.pair, Path(folder))
        try:
            return check_under(
                replace(candidate.settings, max_findings=0), *(Path(folder, name) for name in FILES)
            ).findings
        except CheckError:
            return ()


def _save(pair: LogPair, folder: Path) -> None:
    for name, rows in zip(FILES, pair, strict=True):
        header = list(dict.fromkeys(name for row in rows for name in row)) or ["bid_id", "ask_id", "quantity", "price"]
        with (
            atomic.replacing(str(folder / name)) as draft,
            table.rows_to(draft, name, list(map(_guarded, header))) as writer,
        ):
            writer.writerows([_guarded(row.get(column, "")) for column in header] for row in rows)


def _guarded(cell: str) -> str:
    return cell if re.fullmatch(r"[-+]?[\d.,]+", cell) else table.as_text(cell, "")
