"""For each finding, writes an order log and a trade log of a few lines that show the same fault."""

import re
import shlex
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cda_check.checking.run import Run
from cda_check.logs.pair import Logs
from cda_check.model import NONE, CheckError, Finding, Report, Settings, State, Trade
from cda_check.report import atomic, text
from cda_check.report.written import table
from cda_check.sources import scratch
from cda_check.testing.reproduce import stories
from cda_check.testing.reproduce.restated import Cells, involved
from cda_check.testing.reproduce.stories import MAX_ROWS, Story
from cda_check.testing.shrink import shrink

FILES = ("orders.csv", "trades.csv")
AS_SENT = "The orders are rows of the order log, as they stand there."
RESTATED = "The orders are those of the order log, in the columns of cda-check."
FROM_THE_BOOK = "These orders were not sent: they restate the book as it was, since no few real rows show the fault."


class Reproduction(NamedTuple):
    """A small pair of logs, the settings to check it under, and a sentence on where its orders come from."""

    orders: list[Cells]
    trades: list[Cells]
    settings: Settings
    origin: str


class Symptom(NamedTuple):
    """The one finding of a small pair of logs."""

    rule: str
    expected: tuple[Trade, ...]
    parties: frozenset[tuple[object, ...]]  # each one's id, state, side, price and open quantity

    def states(self) -> set[object]:
        """Returns which of its orders' states come of a row that was left out, unless the original fault has them."""
        return {party[1] for party in self.parties} & {State.UNSEEN, State.WAITING}


Maker = Callable[[frozenset[str]], Reproduction | None]  # from the rows of these orders


def write(run: Run, report: Report, folder: str, inputs: list[str]) -> list[str]:
    """Writes a folder for each detailed finding, and returns notes on those that no small pair shows."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CheckError(f"--reproduce {folder} cannot be made: {error.strerror}") from error
    found = stories.gather(run.faults, run.judging.excerpt("Reproducing"), run.logs.context) if run.faults else []
    sent, notes = _own_cells(run, found), []
    for number, (story, finding) in enumerate(zip(found, report.findings, strict=True), 1):
        if story.fault.rule == "closing-book" or not (case := _smallest(story, _makers(run, story, sent), finding)):
            notes.append(
                f"finding {number} depends on more of the day than a few lines can show, so it is not in {folder}"
            )
            continue
        target = Path(folder, f"{number:03}-{finding.rule}")
        target.mkdir(exist_ok=True)
        atomic.check_outputs({f"--reproduce ({name})": str(target / name) for name in (*FILES, "README.txt")}, inputs)
        _save(case, target)
        command = shlex.join(["cda-check", *FILES, *case.settings.as_words()])
        original = text.plain(text.finding_lines(report, finding))
        readme = f"Run: {command}\n\n{case.origin}\n\nThe original finding:\n\n{original}"
        atomic.write_text(str(target / "README.txt"), readme)
    return notes


def _own_cells(run: Run, found: list[Story]) -> dict[int, Cells]:
    """Returns the stories' rows as they were sent. That takes an order log of its own, whose rows are instructions."""
    logs = run.logs
    if logs.order_log is logs.trade_log or run.settings.merges_logs():
        return {}
    rows = [story.rows_of(frozenset(story.names)) for story in found]
    orders, trades = ({row.place for each in rows for row in each[side]} for side in (0, 1))
    return stories.cells_at(logs.order_log, orders) | stories.cells_at(logs.trade_log, trades)


def _makers(run: Run, story: Story, sent: Mapping[int, Cells]) -> Iterator[list[Maker]]:
    """Yields the ways to write the story down, the most faithful first."""
    mark = run.settings.decimal or ("comma" if run.logs.order_log.plan.notation.mark == "," else None)
    rules = replace(run.rules, partial=False, restates=False)  # no flag could repeat the latter
    own = replace(run.settings, rules=rules, book=None, symbols=(), encoding=None, certify=False, decimal=mark)
    own = replace(own, opening_book=None)  # a reproduction must stand alone, so it enters those orders itself
    is_late = story.fault.rule == "late-trade"
    ours = Settings(
        rules=replace(rules, market=rules.market.replace("as-traded", "sweep"), shared_sequence=is_late, day_ends=None)
    )

    def as_sent(restates_trades: bool, names: frozenset[str]) -> Reproduction | None:
        orders, trades = story.rows_of(names)
        places = dict.fromkeys(row.place for row in orders)
        if len(places) > MAX_ROWS or not sent.keys() >= {
            *places,
            *(row.place for row in trades if not restates_trades),
        }:
            return None
        cells = (
            [row.cells for row in trades]
            if restates_trades
            else [sent[at] for at in sorted({row.place for row in trades})]
        )
        return Reproduction([sent[place] for place in sorted(places)], cells, own, AS_SENT)

    def restated(orders: list[Cells], trades: list[Cells], origin: str) -> Reproduction | None:
        if is_late and orders:  # a late trade needs a next instruction to be late for
            orders = [*orders, story.restater.delete(orders[-1]["id"] or "0")]
            sequence = 0 if story.fault.bounds[1] == NONE else len(orders) + 1
            orders = [row | {"sequence": str(number)} for number, row in enumerate(orders, 1)]
            trades = [row | {"sequence": str(sequence)} for row in trades]
        return Reproduction(orders, trades, ours, origin) if orders else None

    def from_rows(names: frozenset[str]) -> Reproduction | None:
        orders, trades = ([row.cells for row in rows] for rows in story.rows_of(names))
        return restated(orders, trades, RESTATED) if len(orders) <= MAX_ROWS else None

    def from_the_book(_: frozenset[str]) -> Reproduction | None:
        trades = [row.cells for row in story.faulty_trades()]
        return restated(list(story.restater.book(story.fault)), trades, FROM_THE_BOOK)

    yield [partial(as_sent, False), partial(as_sent, True)]
    yield [from_rows, from_the_book]


def _smallest(story: Story, groups: Iterator[list[Maker]], finding: Finding) -> Reproduction | None:
    """Returns the first pair that breaks the same rule, shrunk. One that also expects the same trades comes first."""
    starts = dict.fromkeys([frozenset(story.names), story.own_names])
    states = {story.fault.parties[order].state for order in involved(story.fault)}
    for makers in groups:
        closest = None
        for make, names in ((make, names) for make in makers for names in starts):
            if (symptom := _symptom(make(names))) and symptom.rule == finding.rule and symptom.states() <= states:
                closest = (make, names, symptom) if not closest or symptom.expected == finding.expected else closest
                if symptom.expected == finding.expected:
                    break
        if closest:
            return _shrunk(story, *closest)
    return None


def _shrunk(story: Story, make: Maker, names: frozenset[str], symptom: Symptom) -> Reproduction | None:
    """Leaves out each partner without which the fault's own orders still stand as they did."""

    def fewer(names: frozenset[str]) -> Iterator[frozenset[str]]:
        yield story.own_names
        yield from (names - {name} for name in sorted(names - story.own_names))

    return make(shrink(names, lambda names: _symptom(make(names)) == symptom, [fewer], frozenset.__lt__))


def _symptom(case: Reproduction | None) -> Symptom | None:
    if case is None:
        return None
    with ExitStack() as cleanup:
        with scratch.writing("a reproduction"):
            folder = cleanup.enter_context(scratch.Folder())
            _save(case, Path(folder))
        try:
            logs = Logs.open(Path(folder, FILES[0]), Path(folder, FILES[1]), replace(case.settings, jobs=1), cleanup)
            run = Run(logs, gives_hints=False)
            report = run.report()
        except CheckError:
            return None
    if report.finding_count != 1:
        return None
    parties = frozenset(run.faults[0].parties[order][:5] for order in involved(run.faults[0]))
    return Symptom(report.findings[0].rule, report.findings[0].expected, parties)


def _save(case: Reproduction, folder: Path) -> None:
    for name, rows in zip(FILES, (case.orders, case.trades), strict=True):
        header = list(dict.fromkeys(name for row in rows for name in row)) or ["bid_id", "ask_id", "quantity", "price"]
        with (
            atomic.replacing(str(folder / name)) as draft,
            table.rows_to(draft, name, list(map(_guarded, header))) as writer,
        ):
            writer.writerows([_guarded(row.get(column, "")) for column in header] for row in rows)


def _guarded(cell: str) -> str:
    return cell if re.fullmatch(r"[-+]?[\d.,]+", cell) else table.as_text(cell, "")
